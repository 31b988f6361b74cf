"""Exact stand-ins for the data at hand: whole numbers for short decimals."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from semiring.algebra.elements import FLOAT, Array, field, zipped
from semiring.algebra.protocol import Semiring

CHUNK = 1 << 15  # several passes over this many numbers stay in cache


class SaturatedError(Exception):
    """A result may have outgrown a narrow encoding, so the next one must be tried."""


@dataclass(frozen=True)
class Encoding:
    """A one-to-one map that respects both operations. This base class changes nothing."""

    def semiring(self, original: Semiring[Any]) -> Semiring[Any]:
        """The semiring in which the encoded values are combined."""
        return original

    def encode(self, values: Array) -> Array:
        return values

    def decode(self, values: Array) -> Array:
        return values


UNCHANGED = Encoding()


@dataclass(frozen=True)
class Scaled(Encoding):
    """Decimals times a power of ten, on which float addition is exact."""

    scale: float

    def encode(self, values: Array) -> Array:
        scaled = values.astype(FLOAT)
        scaled *= self.scale
        return np.rint(scaled, out=scaled).astype(values.dtype, copy=False)

    def decode(self, values: Array) -> Array:
        decimals: Array = values.astype(FLOAT, copy=False) / self.scale
        return decimals.astype(values.dtype, copy=False)


@dataclass(frozen=True)
class ByField(Encoding):
    """An encoding for each member of a tuple."""

    parts: tuple[Encoding, ...]

    def encode(self, values: Array) -> Array:
        return self._apply("encode", values)

    def decode(self, values: Array) -> Array:
        return self._apply("decode", values)

    def _apply(self, direction: str, values: Array) -> Array:
        if values.dtype.names and values.size:
            # NumPy copies a structured array field by field, and raw bytes much faster.
            result = np.ascontiguousarray(values).view(np.uint8).copy().view(values.dtype)
            for name, part in zip(values.dtype.names, self.parts, strict=True):
                if part != UNCHANGED:
                    result[name] = getattr(part, direction)(values[name])
            return result
        members = []
        for position, part in enumerate(self.parts):
            member = field(values, position)
            member = member.astype(FLOAT) if isinstance(part, Scaled) else member
            members.append(getattr(part, direction)(member))
        return zipped(members, values.dtype)


@dataclass(frozen=True)
class Decimals:
    """Finite weights that are whole once multiplied by `scale`, and their range after that."""

    scale: float
    least: float
    greatest: float


def find_decimals(arrays: list[Array]) -> Decimals | None:
    """The smallest power of ten that makes every weight whole, if there is one that fits."""
    digits, least, greatest = 0, 0.0, 0.0
    for chunk in _chunks(arrays):
        low, high = chunk.min(), chunk.max()
        if np.isinf(low) or np.isinf(high):
            chunk = chunk[np.isfinite(chunk)]
            low, high = chunk.min(initial=0), chunk.max(initial=0)
        least, greatest = min(least, float(low)), max(greatest, float(high))
        limit = 2.0**23 if chunk.dtype == np.float32 else 2.0**50
        while True:
            if digits > 22 or max(greatest, -least) * 10.0**digits > limit:
                return None
            if _whole(chunk[:64], 10.0**digits) and _whole(chunk, 10.0**digits):
                break
            digits += 1
    scale = 10.0**digits
    return Decimals(scale, round(least * scale), round(greatest * scale))


def _whole(values: Array, scale: float) -> bool:
    if scale == 1:
        return np.array_equal(np.rint(values), values)
    encoding = Scaled(scale)
    return np.array_equal(encoding.decode(encoding.encode(values)), values)


def _chunks(arrays: list[Array]) -> Iterator[Array]:
    for array in arrays:
        flat = array.ravel(order="K")
        for start in range(0, flat.size, CHUNK):
            yield flat[start : start + CHUNK]
