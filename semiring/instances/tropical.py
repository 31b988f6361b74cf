"""Shortest and longest paths."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import copysign, inf
from typing import Any

import numpy as np

from semiring.extend import UNCHANGED, Array, DivergenceError, Encoding, Job, TooLargeError

from .decimals import WIDTHS, Narrowed, Scaled, find_decimals
from .interval import EXACT_FLOATS, LARGEST, Interval, are_floats, extent

SLACKS = (4, 32)  # units in the last place, by which each weight may have been rounded


class Tropical(Interval):
    """Weights add up along a path, so scaling them all changes nothing."""

    properties = frozenset({"commutative", "idempotent", "selective", "cancellative"})
    one = 0  # adding 0.0 would round a large integer
    measures = ("cost",)
    _largest_whole = EXACT_FLOATS // 4096  # so that the sum of a long path fits too
    _rounding = 1e-12

    def mul(self, a: float, b: float) -> float:
        try:
            return a + b
        except TypeError:  # a Decimal adds only to integers and to its own kind, and not to ∞
            common: Any = float if float in (type(a), type(b)) else Fraction
            return common(a) + common(b)  # type: ignore[no-any-return]

    def mean(self, a: float, count: int) -> float:
        """A short decimal is divided as the decimal that it stands for."""
        if isinstance(count, np.ndarray):
            return a / count
        if count == -1:
            return -a
        if self.dtype == "object" and not isinstance(a, float):
            return Fraction(a) / count
        return float(Fraction(str(np.float32(a)) if self.dtype == "float32" else str(a)) / count)

    def encodings(self, job: Job) -> Sequence[Encoding]:
        if job.factors == 1 or not are_floats(job):
            return [UNCHANGED]
        if not (decimals := find_decimals(job)):
            return self._for_rounded(job)
        exact = UNCHANGED if decimals.scale == 1 else Scaled(decimals.scale)
        if not job.large or (job.factors or 2) > 2 or self.zero < 0 or decimals.least < 0:
            return [exact]
        longest, stored = round(decimals.greatest * decimals.scale), job.arrays[0].dtype.name
        # Above 2**24, float32 rounds where integers would not.
        widths = [w for w in WIDTHS[: 1 if self.dtype == "float32" else 2] if longest * 8 < w.zero]
        return [*(Narrowed(w, decimals.scale, stored, longest) for w in widths), exact]

    def _for_rounded(self, job: Job) -> list[Encoding]:
        largest, shrink = (3e38, 2.0**-28) if self.dtype == "float32" else (LARGEST, 2.0**-60)
        operands = sorted(range(len(job.arrays)), key=lambda i: job.arrays[i].size)
        ends = (job.each(extent, operand) for operand in operands)
        huge = (max(-low, high) > largest * shrink for low, high in ends)
        scale = shrink if (all if job.factors == len(operands) else any)(huge) else 1
        slacks = [copysign(slack, self.zero) for slack in SLACKS if job.factors is None]
        return [UNCHANGED if scale == 1 else Rounded(scale), *(Rounded(scale, x) for x in slacks)]


class MinPlus(Tropical, frozen=True):
    """(min, +): the length of a shortest path."""

    zero = inf
    _range = (-LARGEST, inf)
    _domain = "the numbers and +∞"

    def add(self, a: float, b: float) -> float:
        return a if a < b else b

    def star(self, a: float) -> float:
        if a < 0:
            raise DivergenceError("a negative cycle makes paths ever shorter")
        return self.one


class MaxPlus(Tropical, frozen=True):
    """(max, +): the length of a longest path, such as the critical path of a schedule."""

    zero = -inf
    _range = (-inf, LARGEST)
    _domain = "the numbers and -∞"
    _typical = (-40, 8)

    def add(self, a: float, b: float) -> float:
        return a if a > b else b

    def star(self, a: float) -> float:
        if a > 0:
            raise DivergenceError("a positive cycle makes paths ever longer")
        return self.one


@dataclass(frozen=True)
class Rounded(Encoding):
    """Floats times a power of two, so that no sum overflows on the way.

    With `slack`, each is worse by so many units in its last place, so that a cycle still improves
    only if the rounding of its weights cannot explain that.
    """

    scale: float
    slack: float = 0

    @property
    def forgiving(self) -> bool:
        return self.slack != 0

    def encode(self, values: Array) -> Array:
        values = values * self.scale
        if not self.slack:
            return values
        return values + abs(values) * (self.slack * np.finfo(values.dtype).eps)

    def decode(self, values: Array) -> Array:
        low, high = extent(values)
        if max(-low, high) > float(np.finfo(values.dtype).max) * self.scale:
            raise TooLargeError(
                f"the weight of a path overflows {values.dtype}. Scale the weights down; and for "
                "no edge write None, not a large number"
            )
        return values / self.scale
