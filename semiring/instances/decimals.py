"""Encodings for weights that add up: short decimals as whole numbers, and as narrow integers."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from math import inf
from typing import Any

import numpy as np

from semiring.extend import Algebra, Array, Encoding, Job, UnfaithfulError, aligned

CHUNK = 1 << 15  # several passes over this many numbers stay in cache


@dataclass(frozen=True)
class Decimals:
    """Finite weights that are whole once multiplied by `scale`, and their range."""

    scale: float
    least: float
    greatest: float


def find_decimals(job: Job) -> Decimals | None:
    """The smallest power of ten that makes every weight whole, if there is one that fits."""
    scale, least, greatest = 1.0, 0.0, 0.0
    for operand in sorted(range(len(job.arrays)), key=lambda i: job.arrays[i].size):
        if not (found := job.each(_decimals, operand)):
            return None
        scale = max(scale, found.scale)
        least, greatest = min(least, found.least), max(greatest, found.greatest)
    fits = max(greatest, -least) * scale <= min(map(_exact_up_to, job.arrays), default=0)
    return Decimals(scale, least, greatest) if fits else None


def _exact_up_to(values: Array) -> float:
    return 2.0**24 if values.dtype == np.float32 else 2.0**53


def _decimals(values: Array) -> Decimals | None:
    scale, least, greatest, limit = 1.0, 0.0, 0.0, _exact_up_to(values)
    for chunk in _chunks(values):
        for x in chunk[:4].tolist() if values.dtype == np.float64 else ():  # a quick look first
            digits, _, exponent = repr(x).partition("e")
            if len(digits.strip("-0.")) > 16 and x * 16 % 1:
                return None
            places = len(digits.partition(".")[2].rstrip("0")) - int(exponent or 0)
            scale = max(scale, 10.0 ** min(places, 23))
        low, high = chunk.min(), chunk.max()
        if low == -inf or high == inf:
            chunk = chunk[np.isfinite(chunk)]
            low, high = chunk.min(initial=0), chunk.max(initial=0)
        least, greatest = min(least, float(low)), max(greatest, float(high))
        while True:
            if scale > 1e22 or (largest := max(greatest, -least) * scale) > limit:
                return None
            tried = [chunk[:64], chunk] if len(chunk) > 1024 else [chunk]  # a few often refute it
            if all(_are_whole(x, scale, largest) for x in tried):
                break
            scale *= 10
    return Decimals(scale, least, greatest)


def _are_whole(values: Array, scale: float, largest: float) -> bool:
    if scale == 1:
        return bool((np.rint(values) == values).all())
    whole = Scaled(scale).encode(values)
    # Any float is a decimal of so many digits, so such a one counts only if its last is 0.
    doubtful = _exact_up_to(values) / (2 if values.dtype == np.float32 else 8)
    if (
        largest > doubtful
        and ((abs(whole) > doubtful) & (whole % 10 != 0) & (values * 16 % 1 != 0)).any()
    ):
        return False
    return bool((Scaled(scale).decode(whole) == values).all())


def _chunks(values: Array) -> Iterator[Array]:
    flat = values.ravel(order="K")
    return (flat[start : start + CHUNK] for start in range(0, flat.size, CHUNK))


@dataclass(frozen=True)
class Scaled(Encoding):
    """Decimals times a power of ten, on which float addition is exact."""

    scale: float

    def encode(self, values: Array) -> Array:
        scaled = np.multiply(values, self.scale, dtype=float)
        return np.rint(scaled, out=scaled).astype(values.dtype, copy=False)

    def decode(self, values: Array) -> Array:
        return np.divide(values, self.scale, dtype=float).astype(values.dtype, copy=False)


@dataclass(frozen=True)
class Capped(Algebra[int]):
    """Min-plus on unsigned integers. ∞ is half the range, so that no sum of two wraps."""

    dtype: Any

    one = 0
    properties = frozenset({"commutative", "idempotent", "selective", "absorptive"})

    def __post_init__(self) -> None:
        vars(self)["zero"] = int(np.iinfo(self.dtype).max) // 2

    def add(self, a: int, b: int) -> int:
        return a if a < b else b

    def mul(self, a: int, b: int) -> int:
        return min((a + b) & (2 * self.zero + 1), self.zero)

    def star(self, a: int) -> int:
        return 0

    def add_product(self, c: int, a: int, b: int) -> int:
        """As c is within the cap, the product needs none. The mask keeps the lanes narrow."""
        return min(c, (a + b) & (2 * self.zero + 1))


WIDTHS = Capped("uint16"), Capped("uint32")


@dataclass(frozen=True)
class Narrowed(Encoding):
    """Non-negative decimals as narrow integers, of which more fit a vector register.

    A path that reaches the cap has a prefix within one edge of it. So whole rows of a closure
    with no such entry are exact.
    """

    capped: Capped
    scale: float
    original: str
    longest_edge: int = field(compare=False)

    @property
    def semiring(self) -> Capped:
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

    def verify(self, values: Array) -> None:
        if values.max(initial=0) < (risky := self.capped.zero - self.longest_edge):
            return
        if (values - risky).min() < self.longest_edge:  # a safe value wraps to a high one
            raise UnfaithfulError

    def decode(self, values: Array) -> Array:
        lengths = aligned(values.shape, np.dtype(self.original))
        values = values.view(f"i{values.itemsize}")  # processors convert signed integers faster
        if self.scale == 1:
            lengths[...] = values
        else:  # in float64, so as to round once
            np.divide(values, self.scale, out=lengths, dtype=float)
        if values.max(initial=0) == self.capped.zero:
            lengths[values == self.capped.zero] = inf
        return lengths
