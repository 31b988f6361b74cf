"""Shortest and longest paths."""

from __future__ import annotations

from dataclasses import dataclass
from math import inf
from typing import Any

import numpy as np

from semiring.algebra.base import Algebra
from semiring.algebra.elements import EXACT_FLOATS, Array
from semiring.algebra.encodings import (
    CHUNK,
    UNCHANGED,
    Encoding,
    SaturatedError,
    Scaled,
    find_decimals,
)
from semiring.errors import DivergenceError
from semiring.instances.interval import LARGEST, Interval
from semiring.support.memory import aligned


class Tropical(Interval):
    """Weights add up along a path, so scaling them all by a power of ten changes nothing."""

    properties = frozenset({"commutative", "idempotent", "selective", "cancellative"})
    one = 0  # adding 0.0 would round a large integer
    _measures = ("cost",)
    _largest_whole = EXACT_FLOATS // 4096  # so that the sum of a long path fits too
    _rounding = 1e-12

    def mul(self, a: float, b: float) -> float:
        return a + b

    def _encodings(self, arrays: list[Array], narrow: bool) -> list[Encoding]:
        subclassed = type(self) not in (MinPlus, MaxPlus)  # then the operations may be any
        if subclassed or any(array.dtype.kind != "f" for array in arrays):
            return [UNCHANGED]
        if not (decimals := find_decimals(arrays)):
            return [UNCHANGED]
        exact = UNCHANGED if decimals.scale == 1 else Scaled(decimals.scale)
        if not narrow or self.zero < 0 or decimals.least < 0:
            return [exact]
        # Above 2**24, float32 rounds where integers would not.
        widths = (np.uint16,) if self.dtype == "float32" else (np.uint16, np.uint32)
        narrowed = [
            Narrowed(Capped(width), decimals.scale, int(decimals.greatest), self.dtype)
            for width in widths
            if decimals.greatest * 8 < Capped(width).zero
        ]
        return [*narrowed, exact]


class MinPlus(Tropical):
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


class MaxPlus(Tropical):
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
class Capped(Algebra[int]):
    """Min-plus on unsigned integers. ∞ is half the range, so that no sum of two wraps."""

    dtype: Any

    one = 0
    properties = frozenset({"commutative", "selective", "absorptive"})

    def __post_init__(self) -> None:
        vars(self)["zero"] = int(np.iinfo(self.dtype).max) // 2

    def add(self, a: int, b: int) -> int:
        return a if a < b else b

    def mul(self, a: int, b: int) -> int:
        return min(a + b, self.zero)

    def star(self, a: int) -> int:
        return 0

    def _add_product(self, c: int, a: int, b: int) -> int:
        """c + a · b. As c is within the cap, the product needs none."""
        length, best = self.dtype(a + b), self.dtype(c)
        return length if length < best else best  # type: ignore[no-any-return]


@dataclass(frozen=True)
class Narrowed(Encoding):
    """Non-negative decimals as narrow integers, of which more fit a vector register.

    A path that reaches the cap has a prefix within one edge of it. So whole rows of a closure
    with no such entry are exact, and `decode` checks that.
    """

    capped: Capped
    scale: float
    longest_edge: int
    original: str

    def semiring(self, original: object) -> Capped:
        return self.capped

    def encode(self, values: Array) -> Array:
        flat = values.reshape(-1)
        whole = np.empty(flat.size, self.capped.dtype)
        for start in range(0, flat.size, CHUNK):
            chunk = flat[start : start + CHUNK]
            if self.scale != 1:
                chunk = Scaled(self.scale).encode(chunk)
            whole[start : start + CHUNK] = np.minimum(chunk, self.capped.zero)
        return whole.reshape(values.shape)

    def decode(self, values: Array) -> Array:
        lengths = aligned(values.shape, np.dtype(self.original))
        lengths[...] = values
        if self.scale != 1:
            lengths /= self.scale
        if values.max(initial=0) >= (risky := self.capped.zero - self.longest_edge):
            infinite = values == self.capped.zero
            if np.count_nonzero(values >= risky) > np.count_nonzero(infinite):
                raise SaturatedError
            lengths[infinite] = inf
        return lengths
