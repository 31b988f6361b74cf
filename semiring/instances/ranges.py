"""Encodings for weights that multiply, and so can leave the range of a float."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from math import inf

import numpy as np

from semiring.extend import (
    Algebra,
    Array,
    DivergenceError,
    Encoding,
    Job,
    TooLargeError,
    UnfaithfulError,
    warn,
)

from .chains import NO_LIMIT, SMALL_LOOP, is_nearly_one

GAINING = "a cycle whose product is above 1 makes paths ever better"
BITS = 128
BASE = 2.0**BITS
WIDE = np.dtype([("f0", float), ("f1", float)], align=True)

Wide = tuple[float, float]  # (e, m) stands for m · BASE**e, with 1 ≤ m < BASE


def least_positive(values: Array) -> float:
    least = values.min(initial=inf)
    return float(least if least > 0 else values.min(initial=inf, where=values > 0))


def _greatest(values: Array) -> float:
    return float(values.max(initial=1))


@dataclass(frozen=True)
class InRange(Encoding):
    """The floats themselves, as long as nothing overflows or underflows.

    A path whose weight underflows has a prefix within one edge of doing so, so whole rows of a
    closure show it.
    """

    job: Job = field(compare=False, repr=False)

    def least_weights(self) -> list[float]:
        return self.job.summaries(least_positive)

    def gain(self) -> float:
        """The logarithm of the most by which a later factor can raise one that underflowed."""
        is_one_product = (self.job.factors or 0) <= 2
        return 0 if is_one_product else math.log(max(self.job.summaries(_greatest)))

    def tiny(self, values: Array) -> float:
        return float(np.finfo(values.dtype).tiny)

    def verify(self, values: Array) -> None:
        low, high = float(values.min(initial=inf)), float(values.max(initial=1))
        tiny, factors = self.tiny(values), self.job.factors
        hides_zeros = low == 0 or values.ndim == 1
        if factors is None:
            low = least_positive(values) * min(1, *self.least_weights()) if hides_zeros else low
            low /= high
        elif (
            hides_zeros
            or low < tiny
            or math.log(low) - math.log(tiny) < (factors - 1) * self.gain()
        ):
            least = [min(x, 1) for x in self.least_weights()]
            low = math.prod(least) if factors == len(least) else min(least) ** factors
        if not (high < inf and (low >= tiny or factors == 1)):
            raise UnfaithfulError


@dataclass(frozen=True)
class Discounted(InRange):
    """Each rate is lower by some units in its last place, which rounding may have added."""

    slack: float

    @property
    def forgiving(self) -> bool:
        return True

    def encode(self, values: Array) -> Array:
        return values * (1 - self.slack * np.finfo(values.dtype).eps)  # type: ignore[no-any-return]


def _normal(e: float, m: float) -> Wide:
    return (e + 1, m * (1 / BASE)) if m >= BASE else (e, m)


class _WideProducts(Algebra[Wide]):
    zero = (-inf, 0.0)
    one = (0.0, 1.0)
    dtype = "float64"

    def mul(self, a: Wide, b: Wide) -> Wide:
        return _normal(a[0] + b[0], a[1] * b[1])


@dataclass(frozen=True)
class WideMaxTimes(_WideProducts):
    properties = frozenset({"commutative", "idempotent", "selective", "cancellative"})

    def add(self, a: Wide, b: Wide) -> Wide:
        return max(a, b)

    def star(self, a: Wide) -> Wide:
        if a > self.one:
            raise DivergenceError(GAINING)
        return self.one


@dataclass(frozen=True)
class WideReal(_WideProducts):
    properties = frozenset({"commutative", "cancellative"})

    def add(self, a: Wide, b: Wide) -> Wide:
        e = max(a[0], b[0])
        return _normal(e, _at(e, a) + _at(e, b))

    def star(self, a: Wide) -> Wide:
        if a[0] >= 0 or is_nearly_one(_at(0.0, a), "float64"):
            raise DivergenceError(NO_LIMIT)
        return 0.0, 1 / (1 - _at(0.0, a))

    def star_by_leak(self, a: Wide, leak: Wide) -> Wide:
        if a[0] < 0 and _at(0.0, a) < SMALL_LOOP:
            return self.star(a)
        if leak[1] == 0:
            raise DivergenceError(NO_LIMIT)
        return _normal(-leak[0] - 1, BASE / leak[1])


def _at(e: float, a: Wide) -> float:
    """The m with which `a` has an exponent that is no less than its own."""
    return a[1] if a[0] == e else a[1] * (1 / BASE) if a[0] + 1 == e else 0.0


def widened(mantissas: Array, exponents: Array) -> Array:
    """From mantissas between 1 and 2, or 0, and powers of two."""
    wide = np.empty(mantissas.shape, WIDE)
    whole = np.floor(exponents / BITS)  # far quicker than `divmod`, and as exact
    wide["f0"] = np.where(mantissas, whole, -inf)
    wide["f1"] = np.ldexp(mantissas, (exponents - BITS * whole).astype(np.int32))
    return wide


@dataclass(frozen=True)
class Widened(Encoding):
    """Floats with an exponent of any size."""

    wide: Algebra[Wide]
    original: str
    slack: float = 0

    @property
    def semiring(self) -> Algebra[Wide]:
        return self.wide

    @property
    def forgiving(self) -> bool:
        return self.slack != 0

    def encode(self, values: Array) -> Array:
        discount = 1 - self.slack * float(np.finfo(self.original).eps)
        mantissas, exponents = np.frexp(values.astype(float) * discount)
        return widened(2 * mantissas, exponents - 1)

    def decode(self, values: Array) -> Array:
        with np.errstate(over="ignore", under="ignore"):
            exponents = BITS * np.clip(values["f0"], -16, 16).astype(int)
            floats: Array = np.ldexp(values["f1"], exponents).astype(self.original)
        if floats.max(initial=0) == inf:
            raise TooLargeError(
                f"a result overflows {self.original}. Ask only for the entries that you need, with "
                "sources= and targets=; or compute with logarithms, in Log() or MaxPlus()"
            )
        if np.count_nonzero(floats) < np.count_nonzero(values["f1"]):
            warn(
                f"a weight that is not 0 underflows: it rounds to 0 in {self.original}. To keep "
                "it, compute with logarithms, in Log() or MaxPlus()"
            )
        return floats
