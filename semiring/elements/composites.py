"""Forms for small arrays, for sets and wide integers as bits, and for objects that are carried.

The last three hold for the members of one job, since set operations and choices make no new ones.
"""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction
from functools import cached_property, partial
from itertools import chain
from operator import attrgetter
from typing import Any

import numpy as np

from semiring.elements.arrays import OBJECT, Array, DType, distinct, objects, tuple_dtype
from semiring.elements.forms import INTEGER, OBJECTS, Form, Listed, Machine, UnfaithfulError
from semiring.elements.structure import canonical_key, fingerprint, hashable
from semiring.support.memory import without_collection

MOST_NUMBERS = 64  # in an array
MOST_WORDS = 32  # of 64 bits
_SHAPE, _DTYPE = attrgetter("shape"), attrgetter("dtype")
WORDS = Machine(INTEGER, declared=False)


class _Uniform(Form):
    """A cell is so many numbers of one dtype."""

    @cached_property
    def dtype(self) -> DType:  # type: ignore[override]
        return tuple_dtype([part.dtype for part in self.parts])

    def _cells(self, rows: Array) -> Array:
        return np.ascontiguousarray(rows).view(self.dtype).reshape(len(rows))

    def _rows(self, cells: Array) -> Array:
        return np.array(cells).view(self.parts[0].dtype).reshape(len(cells), len(self.parts))


@dataclass(frozen=True)
class Shaped(_Uniform):
    """NumPy arrays of one shape."""

    shape: tuple[int, ...]
    number: DType

    @classmethod
    def of(cls, arrays: Array) -> Form:
        (shape, *others), dtypes = set(map(_SHAPE, arrays)), set(map(_DTYPE, arrays))
        dtype = np.result_type(*dtypes) if all(x.kind in "biuf" for x in dtypes) else OBJECT
        is_exact = len(dtypes) == 1 or all(
            np.abs(x).max() <= 2**53 for x in arrays if x.dtype.kind in "iu" and x.size
        )
        fits = shape and 0 < math.prod(shape) <= MOST_NUMBERS and not others and is_exact
        return cls(shape, dtype) if fits and dtype.char in "?bhilqBHILQd" else OBJECTS

    @property
    def parts(self) -> tuple[Form, ...]:  # type: ignore[override]
        return (Machine(self.number, declared=False),) * math.prod(self.shape)

    def with_parts(self, parts: Iterable[Form]) -> Form:
        return replace(self, number=np.result_type(*(part.dtype for part in parts)))

    def split(self, element: Any) -> Sequence[Any]:
        return self.pack(objects([element])).tolist()[0]  # type: ignore[no-any-return]

    def build(self, parts: Iterable[Any]) -> Any:
        return np.array(list(parts), self.number).reshape(self.shape)

    def pack(self, values: Array) -> Array:
        if set(map(type, values)) - {np.ndarray} or set(map(_SHAPE, values)) - {self.shape}:
            raise UnfaithfulError
        stack = np.array(values.tolist()) if len(values) else np.zeros(0, self.number)
        if not np.can_cast(stack.dtype, self.number):
            raise UnfaithfulError
        return self._cells(stack.astype(self.number).reshape(len(values), len(self.parts)))

    def unpack(self, cells: Array) -> Array:
        return np.fromiter(self._rows(cells).reshape(-1, *self.shape), OBJECT, len(cells))


class Bitset(_Uniform):
    """An element is a whole number of `width` words, in two's complement."""

    width: int

    @property
    def parts(self) -> tuple[Form, ...]:  # type: ignore[override]
        return (WORDS,) * self.width

    def words_of(self, elements: list[Any]) -> Array:
        """A row for each."""
        raise NotImplementedError

    def elements_of(self, rows: Array) -> Iterable[Any]:
        """For rows of words."""
        raise NotImplementedError

    def split(self, element: Any) -> Sequence[Any]:
        return self.words_of([element])[0].tolist()  # type: ignore[no-any-return]

    def build(self, parts: Iterable[Any]) -> Any:
        return next(iter(self.elements_of(np.array([list(parts)], "<i8"))))

    def pack(self, values: Array) -> Array:
        kept, which = distinct(values.astype(OBJECT, copy=False))
        return self._cells(self.words_of(kept)[which])

    def unpack(self, cells: Array) -> Array:
        whole = self._rows(cells).view(f"V{8 * self.width}")[:, 0].tolist()
        first = {key: i for i, key in enumerate(dict.fromkeys(whole))}
        rows = np.frombuffer(b"".join(first), INTEGER).reshape(-1, self.width)
        with without_collection():
            made = np.fromiter(self.elements_of(rows), OBJECT, len(rows))
        values: Array = made[np.fromiter(map(first.__getitem__, whole), np.intp, len(whole))]
        return values


def _width(bits: int) -> int:
    """Few widths, so that jobs share their machine code."""
    words = max(1, -(-bits // 64))
    return words if words <= 4 else -(-words // 4) * 4


@dataclass(frozen=True)
class Wide(Bitset):
    """Integers of any size, whose bits are combined and never added."""

    width: int

    @classmethod
    def of(cls, numbers: Iterable[int]) -> Form:
        width = _width(1 + max(map(int.bit_length, numbers)))
        return cls(width) if width <= MOST_WORDS else OBJECTS

    def words_of(self, elements: list[Any]) -> Array:
        spell = partial(int.to_bytes, length=8 * self.width, byteorder="little", signed=True)
        try:
            return np.frombuffer(b"".join(map(spell, elements)), INTEGER).reshape(-1, self.width)
        except (TypeError, OverflowError):
            raise UnfaithfulError from None

    def elements_of(self, rows: Array) -> Iterator[Any]:
        return (int.from_bytes(row.tobytes(), "little", signed=True) for row in rows)


@dataclass(frozen=True)
class Subsets(Bitset):
    """Sets, with a bit for each member of a `universe`, which is in canonical order."""

    universe: tuple[Hashable, ...]
    kind: type

    @classmethod
    def of(cls, sets: list[Any], kind: type) -> Form:
        if len(universe := set().union(*sets)) > 64 * MOST_WORDS:
            return OBJECTS
        if not set(map(type, chain.from_iterable(sets))) <= {int, str}:
            members = distinct(objects(list(chain.from_iterable(sets))))[0]
            if len(set(map(fingerprint, members))) > len(universe):  # equal, and yet not the same
                return OBJECTS
        return cls(tuple(sorted(universe, key=canonical_key)), kind)

    @property
    def width(self) -> int:  # type: ignore[override]
        return _width(len(self.universe))

    @cached_property
    def places(self) -> dict[Hashable, int]:
        return {member: place for place, member in enumerate(self.universe)}

    def words_of(self, elements: list[Any]) -> Array:
        if set(map(type, elements)) - {set, frozenset}:
            raise UnfaithfulError
        try:
            places = np.fromiter(map(self.places.__getitem__, chain.from_iterable(elements)), int)
        except KeyError:
            raise UnfaithfulError from None
        rows = np.repeat(np.arange(len(elements)), np.fromiter(map(len, elements), int))
        words = np.zeros(len(elements) * self.width, INTEGER)
        np.add.at(words, rows * self.width + (places >> 6), 1 << (places & 63))
        return words.reshape(-1, self.width)

    def elements_of(self, rows: Array) -> Iterator[Any]:
        universe = objects(self.universe)
        for start in range(0, len(rows), 1 << 12):
            bits = np.unpackbits(
                rows[start : start + (1 << 12)].view(np.uint8), 1, bitorder="little"
            )
            which, places = np.nonzero(bits.view(bool))
            members = universe[places].tolist()
            ends = which.searchsorted(np.arange(len(bits) + 1)).tolist()
            yield from map(self.kind, map(members.__getitem__, map(slice, ends, ends[1:])))

    def unpack(self, cells: Array) -> Array:
        values = super().unpack(cells)
        return objects(list(map(set, values))) if self.kind is set else values


@dataclass(frozen=True)
class Interned(Listed):
    """Objects that are only carried. If they are `ordered`, so are their places."""

    ordered: bool
    dtype = np.dtype(np.int32)

    @classmethod
    def of(cls, values: list[Any]) -> Form:
        try:
            members = list({fingerprint(x): x for x in _without_repeats(values)}.values())
            if len(set(map(hashable, members))) < len(members):  # equal, and yet not the same
                return OBJECTS
        except (TypeError, RecursionError):
            return OBJECTS
        if ordered := _have_total_order(members):
            members.sort()
        return cls(tuple(members), tuple(map(fingerprint, members)), ordered)

    def pack(self, values: Array) -> Array:
        if set(map(type, values)) == {str} and self.places.keys() >= set(values):
            return np.fromiter(map(self.places.__getitem__, values), self.dtype, len(values))
        return super().pack(values.astype(OBJECT, copy=False))


def _without_repeats(values: list[Any]) -> Iterable[Any]:
    return (
        dict.fromkeys(values) if set(map(type, values)) == {str} else distinct(objects(values))[0]
    )


def _have_total_order(values: Sequence[Any]) -> bool:
    kinds = set(map(type, values))
    if kinds == {tuple}:
        return _have_total_order(list(chain.from_iterable(values)))
    is_one_kind = len(kinds) == 1 and next(iter(kinds)) in (str, bytes, date, timedelta, Decimal)
    return is_one_kind or kinds <= {bool, int, float, Fraction}
