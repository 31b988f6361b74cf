"""Weights that multiply along a path."""

from __future__ import annotations

import math
import numbers
from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import inf
from typing import TYPE_CHECKING, Any

import numpy as np

from semiring.extend import (
    UNCHANGED,
    Algebra,
    Array,
    DivergenceError,
    ElementError,
    Encoding,
    Job,
    Leaks,
    TooLargeError,
    UnfaithfulError,
    Weights,
    close,
    objects,
    plain,
    quote,
)

from .chains import EPSILON, NO_LIMIT, SMALL_LOOP, Chances, LogChances, is_nearly_one, leaks_of
from .interval import LARGEST, Interval, are_floats, extent
from .pairs import as_tuple
from .ranges import BITS, GAINING, Discounted, InRange, WideMaxTimes, Widened, WideReal, widened
from .tropical import SLACKS

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy

LEAST_LEAK = {"float64": 1e-280, "float32": 1e-30, "object": 0}


class Multiplicative(Interval):
    zero = 0.0
    one = 1.0
    _range = (0, LARGEST)
    _domain = "the finite numbers from 0 up"
    _typical = (0, 1.5)
    _rounding = 1e-9

    def mul(self, a: float, b: float) -> float:
        return a * b


class MaxTimes(Multiplicative, frozen=True):
    """(max, ×): the probability of a most reliable path."""

    properties = frozenset({"commutative", "idempotent", "selective", "cancellative"})
    _rounding = 1e-12

    def add(self, a: float, b: float) -> float:
        return a if a > b else b

    def star(self, a: float) -> float:
        if a > 1:
            raise DivergenceError(GAINING)
        return self.one

    def mean(self, a: float, count: int) -> float:
        """A root that is a short decimal comes out as one."""
        if isinstance(count, np.ndarray):
            return a ** (1 / count)
        root: float = a if count == 1 else 1 / a if count == -1 else a ** (1 / count)
        if count == 1 or not isinstance(root, float):
            return root
        short = float(f"{root:.12g}")
        return short if close(short, root, 5e-16) else root

    def encodings(self, job: Job) -> Sequence[Encoding]:
        if job.factors == 1 or not are_floats(job):
            return [UNCHANGED]
        slacks = SLACKS if job.factors is None else ()
        wide = (Widened(WideMaxTimes(), self.dtype, slack) for slack in (0, *slacks))
        return [InRange(job), *(Discounted(job, slack) for slack in slacks), *wide]


class Real(Multiplicative, frozen=True):
    """(+, ×) on non-negative numbers. The closure is (I − A)⁻¹ where the series converges."""

    properties = frozenset({"commutative", "cancellative"})

    def add(self, a: float, b: float) -> float:
        return a + b

    def star(self, a: float) -> float:
        if not a < inf:
            raise UnfaithfulError
        if is_nearly_one(a, self.dtype):
            raise DivergenceError(NO_LIMIT)
        return 1 / (1 - a) if a else self.one

    def leaks(self, weights: Weights) -> Leaks | None:
        return leaks_of(weights, Chances(self.dtype)) if weights.values.dtype.kind == "f" else None

    def star_by_leak(self, a: float, leak: float) -> float:
        if a < SMALL_LOOP:
            return self.star(a)
        if not LEAST_LEAK[self.dtype] < leak < inf:
            raise UnfaithfulError
        return 1 / leak

    def encodings(self, job: Job) -> Sequence[Encoding]:
        return [InRange(job), Widened(WideReal(), self.dtype)] if are_floats(job) else [UNCHANGED]


class Log(Interval, frozen=True):
    """`Real` on logarithms, for products too small or too large for a float."""

    zero = -inf
    one = 0.0
    properties = frozenset({"commutative"})
    _range = (-inf, inf)
    _domain = "the numbers and ±∞"
    _typical = (-20, 2)
    _rounding = 1e-9

    def add(self, a: float, b: float) -> float:
        high, low = max(a, b), min(a, b)
        if low == -inf or high == inf:
            return high
        return high + math.log1p(math.exp(low - high))

    def mul(self, a: float, b: float) -> float:
        return -inf if a == -inf or b == -inf else a + b

    def star(self, a: float) -> float:
        if a >= -32 * EPSILON[self.dtype]:
            raise DivergenceError(NO_LIMIT)
        return -math.log(-math.expm1(a)) if a > -1 else -math.log1p(-math.exp(a))

    def equal(self, a: float, b: float) -> bool:
        rounding = 1e-5 if self.dtype == "float32" else self._rounding
        return close(a, b, rounding, rounding)

    def leaks(self, weights: Weights) -> Leaks | None:
        if weights.values.dtype.kind != "f":
            weights = weights.holding(weights.values.astype(float))
        found = leaks_of(weights, LogChances(self.dtype), self.zero)
        with np.errstate(divide="ignore"):
            return found and replace(found, values=np.log(found.values))

    def star_by_leak(self, a: float, leak: float) -> float:
        return self.star(a) if a < math.log(SMALL_LOOP) or leak == -inf else -leak

    def encodings(self, job: Job) -> Sequence[Encoding]:
        if not (job.large and are_floats(job)) or job.factors == 1:
            return [UNCHANGED]
        lows, highs = zip(*job.summaries(extent), strict=True)
        if (
            any(array.max(initial=0) == inf for array in job.arrays)
            or max(-min(lows), *highs) > 1e12
        ):
            return [UNCHANGED]
        wide = WideExponentials(WideReal(), self.dtype)
        shift = max(*highs, -1e12) if job.factors == len(job.arrays) == 2 else 0
        return [Exponentials(job, shift, self.dtype), wide] if max(highs) - shift < 700 else [wide]


@dataclass(frozen=True)
class Exponentials(InRange):
    """Logarithms as the reals that they stand for, each divided by e**shift."""

    shift: float
    original: str

    @property
    def semiring(self) -> Real:
        return Real()

    def least_weights(self) -> list[float]:
        return [math.exp(min(low - self.shift, 0)) for low, _ in self.job.summaries(extent)]

    def gain(self) -> float:
        return max(0, *(high - self.shift for _, high in self.job.summaries(extent)))

    def tiny(self, values: Array) -> float:
        return 1e-290  # so that terms which underflow cannot matter

    def encode(self, values: Array) -> Array:
        reals = np.subtract(values, self.shift, dtype=float)
        return np.exp(reals, out=reals)

    def decode(self, values: Array) -> Array:
        with np.errstate(divide="ignore"):
            logs: Array = np.log(values)
        logs += 2 * self.shift
        return logs.astype(self.original, copy=False)


@dataclass(frozen=True)
class WideExponentials(Widened):
    def encode(self, values: Array) -> Array:
        present = values > -inf
        exponents, rest = np.divmod(np.where(present, values, 0).astype(float), math.log(2))
        return widened(np.minimum(np.exp(rest), 2 - 2.0**-52) * present, exponents)

    def decode(self, values: Array) -> Array:
        mantissas, exponents = np.frexp(values["f1"])
        with np.errstate(divide="ignore"):
            logs: Array = np.log(2 * mantissas) + (BITS * values["f0"] + exponents - 1) * math.log(
                2
            )
        return logs.astype(self.original, copy=False)


Moments = tuple[float, float]


@dataclass(frozen=True)
class Expectation(Algebra[Moments]):
    """Pairs (p, p·v). The closure holds each total probability beside its expected total of v."""

    lawful = True
    zero = (0.0, 0.0)
    one = (1.0, 0.0)
    dtype = "float64"
    properties = frozenset({"commutative"})
    measures = ("weight", "weight")

    def add(self, a: Moments, b: Moments) -> Moments:
        return a[0] + b[0], a[1] + b[1]

    def mul(self, a: Moments, b: Moments) -> Moments:
        return a[0] * b[0], a[0] * b[1] + a[1] * b[0]

    def star(self, a: Moments) -> Moments:
        if is_nearly_one(a[0], self.dtype):
            raise DivergenceError(NO_LIMIT)
        return _visiting(a, 1 / (1 - a[0]))

    def leaks(self, weights: Weights) -> Leaks | None:
        values = weights.values
        chances = (
            values["f0"] if values.dtype.names else np.vectorize(lambda x: x[0], [float])(values)
        )
        found = leaks_of(weights.holding(chances), Chances(self.dtype))
        return found and replace(found, values=objects([(p, 0.0) for p in found.values.tolist()]))

    def star_by_leak(self, a: Moments, leak: Moments) -> Moments:
        if a[0] < SMALL_LOOP:
            return self.star(a)
        if not leak[0] > 1e-150:
            raise TooLargeError("the expected number of visits to a vertex overflows float64")
        return _visiting(a, 1 / leak[0])

    def equal(self, a: Moments, b: Moments) -> bool:
        return close(a, b, 1e-9, 1e-12 * max(a[0], b[0]))

    def as_element(self, value: Any) -> Moments:
        p, moment = map(plain, as_tuple(value, 2))
        if not issubclass(type(moment), numbers.Real) or not abs(moment) < inf:
            raise ElementError(f"{quote(moment)} is not a finite number")
        return _REAL.as_element(p), moment

    def carrier(self) -> SearchStrategy[Moments]:
        """A Hypothesis strategy that draws elements, for the law check."""
        from hypothesis import strategies as st

        return st.tuples(_REAL.carrier(), st.integers(-9, 9).map(float))


_REAL = Real()


def _visiting(a: Moments, visits: float) -> Moments:
    return visits, visits * a[1] * visits
