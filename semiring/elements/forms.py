"""How elements are stored: each form maps them, one to one, to cells of a NumPy dtype.

Records become flat tuples of numbers, finite semirings become indices, and Python's integers become
machine numbers. Work whose results leave the form raises `UnfaithfulError`, and is redone on
objects.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from operator import itemgetter
from typing import Any

import numpy as np

from semiring.elements.arrays import (
    EXACT_FLOATS,
    FLOAT,
    OBJECT,
    Array,
    DType,
    distinct,
    has_integer_above,
    objects,
    spares,
    tuple_dtype,
    zipped,
)
from semiring.elements.structure import (
    assembled,
    attributes,
    fingerprint,
    has_only_a_dict,
    hashable,
    is_mutable,
)
from semiring.support.memory import without_collection

INTEGER = np.dtype(np.int64)
MOST_MEMBERS = 256
LARGEST_WHOLE = EXACT_FLOATS // 4096  # so that the sum of a long path fits a float too


class UnfaithfulError(Exception):
    """A value has left the range in which an encoding is exact, so another must be tried."""


class Form:
    """A tree. Each leaf stores one number, and a node `split`s its elements into `parts`."""

    dtype: DType
    parts: tuple[Form, ...] = ()

    def split(self, element: Any) -> Sequence[Any]:
        raise NotImplementedError

    def build(self, parts: Iterable[Any]) -> Any:
        """The inverse of `split`."""
        raise NotImplementedError

    def with_parts(self, parts: Iterable[Form]) -> Form:
        return self

    @property
    def leaves(self) -> list[Form]:
        return [leaf for part in self.parts for leaf in part.leaves] or [self]

    @property
    def nodes(self) -> list[Form]:
        return [self, *(node for part in self.parts for node in part.nodes)]

    def map(self, change: Callable[[Form], Form]) -> Form:
        """The tree with `change` applied to each node, from the leaves up."""
        return change(self.with_parts([part.map(change) for part in self.parts]))

    def flatten(self, element: Any) -> list[Any]:
        """The number that each leaf stores."""
        if not self.parts:
            return [element]
        pairs = zip(self.parts, self.split(element), strict=True)
        return [number for part, x in pairs for number in part.flatten(x)]

    def unflatten(self, numbers: Iterator[Any]) -> Any:
        """The element that the next numbers stand for."""
        if not self.parts:
            return next(numbers)
        return self.build([part.unflatten(numbers) for part in self.parts])

    def pack(self, values: Array) -> Array:
        """Cells for a vector of elements."""
        raise NotImplementedError

    def unpack(self, cells: Array) -> Array:
        """The elements in a vector of cells, as a new vector of objects."""
        return cells.astype(OBJECT)

    def shown(self, cells: Array) -> Array:
        """The same as users get them, in which plain numbers keep their dtype."""
        return self.unpack(cells)

    def verify(self, cells: Array) -> None:
        """Raise `UnfaithfulError` if machine code may have rounded what should be exact."""

    def box(self, element: object) -> Array:
        """One element as a cell of no dimensions, which NumPy broadcasts whole."""
        return self.pack(objects([element])).reshape(())


@dataclass(frozen=True)
class Objects(Form):
    """Python's own objects, of which the operations may know the `sentinels` by `is`."""

    reason: str = field(default="", compare=False)  # where cells could have held the values
    sentinels: tuple[Any, ...] = field(default=(), compare=False)
    dtype = OBJECT

    def pack(self, values: Array) -> Array:
        return values.astype(OBJECT, copy=False)

    def shown(self, cells: Array) -> Array:
        return spares(cells.astype(OBJECT))


OBJECTS = Objects()


def _kinds(values: Array) -> set[type]:
    kinds = set(map(type, values if values.dtype == OBJECT else values[:1]))
    return {
        type(kind(0).item()) if issubclass(kind, np.number | np.bool_) else kind for kind in kinds
    }


def _has_finite_floats(values: Array) -> bool:
    """Whether there is a float other than ±∞, which may stand beside whole numbers."""
    return any(isinstance(x, float | np.floating) and not math.isinf(x) for x in values)


@dataclass(frozen=True)
class Machine(Form):
    """Machine numbers. A `declared` dtype is the user's promise, so results wrap or round to it."""

    dtype: DType
    declared: bool = True

    def pack(self, values: Array) -> Array:
        if values.dtype != self.dtype and not self.declared:
            allowed = (
                {bool} if self.dtype == bool else {bool, int, float, type(self.dtype.type().item())}
            )
            if not _kinds(values) <= allowed or has_integer_above(values, EXACT_FLOATS):
                raise UnfaithfulError
        try:
            return values.astype(self.dtype, copy=False)
        except (TypeError, ValueError, OverflowError):
            raise UnfaithfulError from None

    def shown(self, cells: Array) -> Array:
        return cells.copy()


TRUTHS = Machine(np.dtype(bool), declared=False)


@dataclass(frozen=True)
class Exact(Form):
    """Python's integers while they fit: in int64, or in float64 where ±∞ may join them."""

    dtype: DType
    as_floats: bool = False  # how users get them

    def pack(self, values: Array) -> Array:
        kinds = _kinds(values)
        if not kinds <= {bool, int, float} or (float in kinds and _has_finite_floats(values)):
            raise UnfaithfulError
        try:
            cells = values.astype(self.dtype)
        except OverflowError:
            raise UnfaithfulError from None
        self.verify(cells)
        return cells

    def unpack(self, cells: Array) -> Array:
        if self.dtype == INTEGER:
            return cells.astype(OBJECT)
        self.verify(cells)
        infinite = ~np.isfinite(cells)
        values: Array = np.where(infinite, 0, cells).astype(INTEGER).astype(OBJECT)
        values[infinite] = cells[infinite]
        return values

    def unflatten(self, numbers: Iterator[Any]) -> Any:
        return int(x) if math.isfinite(x := next(numbers)) else x

    def shown(self, cells: Array) -> Array:
        return cells.copy() if self.as_floats else self.unpack(cells)

    def verify(self, cells: Array) -> None:
        if self.dtype != FLOAT or not cells.size or max(cells.max(), -cells.min()) < EXACT_FLOATS:
            return
        if np.count_nonzero(np.abs(cells) >= EXACT_FLOATS) > np.count_nonzero(np.isinf(cells)):
            raise UnfaithfulError


@dataclass(frozen=True)
class Listed(Form):
    """Each element by its place in a list. `keys` are the fingerprints of the `members`."""

    members: tuple[Any, ...] = field(compare=False)
    keys: tuple[Hashable, ...]

    @cached_property
    def places(self) -> dict[Hashable, int]:
        return {key: place for place, key in enumerate(self.keys)}

    def place(self, value: Any) -> int:
        try:
            return self.places[fingerprint(value)]
        except (KeyError, TypeError, RecursionError):
            raise UnfaithfulError from None

    def flatten(self, element: Any) -> list[Any]:
        return [self.place(element)]

    def unflatten(self, numbers: Iterator[Any]) -> Any:
        return self.members[next(numbers)]

    def pack(self, values: Array) -> Array:
        kept, which = distinct(values)
        cells: Array = np.fromiter(map(self.place, kept), self.dtype, len(kept))[which]
        return cells

    def unpack(self, cells: Array) -> Array:
        values: Array = self._vector[cells]
        return values

    @cached_property
    def _vector(self) -> Array:
        return objects(self.members)


@dataclass(frozen=True)
class Finite(Listed):
    """The list has all the elements of the semiring."""

    dtype = np.dtype(np.uint8)

    @classmethod
    def of(cls, values: Iterable[Any]) -> Finite:
        distinct = {fingerprint(value): value for value in values}
        return cls(tuple(distinct.values()), tuple(distinct))

    def __setstate__(self, state: dict[str, Any]) -> None:
        members = state["members"]  # whose fingerprints another release may make otherwise
        vars(self).update(members=members, keys=tuple(map(fingerprint, members)))

    @cached_property
    def alike(self) -> Array:
        """Which two members are equal, as they may be though a field differs."""
        first: dict[Hashable, int] = {}
        classes = [first.setdefault(hashable(x), i) for i, x in enumerate(self.members)]
        table: Array = np.equal.outer(classes, classes)
        return table

    @cached_property
    def has_equal_members(self) -> bool:
        return int(self.alike.sum()) > len(self.members)

    def shown(self, cells: Array) -> Array:
        values = self.unpack(cells)
        return spares(values) if any(map(is_mutable, self.members)) else values


@dataclass(frozen=True)
class Record(Form):
    """A tuple, a named tuple, or an instance whose attributes have these `names`."""

    parts: tuple[Form, ...] = field()
    kind: type = tuple
    names: tuple[str, ...] = ()

    @cached_property
    def dtype(self) -> DType:  # type: ignore[override]
        return tuple_dtype([part.dtype for part in self.parts])

    def split(self, value: Any) -> Sequence[Any]:
        if type(value) is self.kind:
            held: Any = attributes(value) if self.names else value
            if len(held) == len(self.parts) and all(name in held for name in self.names):
                return [held[name] for name in self.names] or tuple(held)
        raise UnfaithfulError

    def build(self, parts: Iterable[Any]) -> Any:
        return assembled(self.kind, parts, self.names)

    def with_parts(self, parts: Iterable[Form]) -> Form:
        return record(parts, self)

    def columns(self, values: Array) -> list[Array]:
        if values.dtype.names:
            return [values[name] for name in values.dtype.names]
        rows, keys = values.tolist(), self.names or range(len(self.parts))
        if set(map(type, rows)) - {self.kind}:
            raise UnfaithfulError
        if self.names:
            rows = list(map(vars if has_only_a_dict(self.kind) else attributes, rows))
        with suppress(KeyError):
            if set(map(len, rows)) <= {len(keys)}:
                return [np.fromiter(map(itemgetter(k), rows), OBJECT, len(rows)) for k in keys]
        raise UnfaithfulError

    def pack(self, values: Array) -> Array:
        if values.dtype == OBJECT and len(values) > 1000:  # most are zero, in many a table
            kept, which = distinct(values)
            if 2 * len(kept) < len(values):
                return self.pack(objects(kept))[which]
        pairs = zip(self.parts, self.columns(values), strict=True)
        return zipped([part.pack(column) for part, column in pairs], self.dtype)

    def _joined(self, cells: Array, read: Callable[[Form, Array], Array]) -> Array:
        pairs = zip(self.parts, self.columns(cells), strict=True)
        rows = zip(*(read(part, column).tolist() for part, column in pairs), strict=True)
        build = self.build if self.names else partial(tuple.__new__, self.kind)
        with without_collection():
            return np.fromiter(rows if self.kind is tuple else map(build, rows), OBJECT, len(cells))

    def unpack(self, cells: Array) -> Array:
        return self._joined(cells, lambda part, column: part.unpack(column))

    def shown(self, cells: Array) -> Array:
        return self._joined(cells, lambda part, column: part.shown(column))

    def verify(self, cells: Array) -> None:
        for part, column in zip(self.parts, self.columns(cells), strict=True):
            part.verify(column)


@dataclass(frozen=True)
class Nullable(Form):
    """None, which may stand for zero, or else an element of another form."""

    inner: Form

    @property
    def parts(self) -> tuple[Form, ...]:  # type: ignore[override]
        return TRUTHS, self.inner

    def split(self, element: Any) -> Sequence[Any]:
        return True, element

    def flatten(self, element: Any) -> list[Any]:
        return [False] * len(self.leaves) if element is None else super().flatten(element)

    def build(self, parts: Iterable[Any]) -> Any:
        is_present, element = parts
        return element if is_present else None

    def with_parts(self, parts: Iterable[Form]) -> Form:
        _, inner = parts
        return nullable(inner)

    @cached_property
    def dtype(self) -> DType:  # type: ignore[override]
        return tuple_dtype([np.dtype(bool), self.inner.dtype])

    def pack(self, values: Array) -> Array:
        cells = np.zeros(len(values), self.dtype)
        cells["f0"] = present = np.array([value is not None for value in values], bool)
        cells["f1"][present] = self.inner.pack(values[present])
        return cells

    def unpack(self, cells: Array) -> Array:
        values = np.full(len(cells), None)
        values[cells["f0"]] = self.inner.unpack(cells["f1"][cells["f0"]])
        return values

    def verify(self, cells: Array) -> None:
        self.inner.verify(cells["f1"])


def record(parts: Iterable[Form], like: Record | None = None) -> Form:
    """A tuple of these parts, or a record `like` another; or objects, if a part needs those."""
    if OBJECTS in (parts := tuple(parts)):
        return OBJECTS
    return replace(like, parts=parts) if like else Record(parts)


def nullable(inner: Form) -> Form:
    return OBJECTS if inner == OBJECTS else Nullable(inner)


def of_dtype(dtype: DType, declared: bool = True) -> Form:
    if dtype.names:
        return record(of_dtype(dtype[name], declared) for name in dtype.names)
    return OBJECTS if dtype == OBJECT else Machine(dtype, declared)


def is_bare(form: Form) -> bool:
    """Whether a cell is the element itself, as Numba would take it: numbers, or tuples of them."""
    if isinstance(form, Record):
        return form.kind is tuple and all(map(is_bare, form.parts))
    return isinstance(form, Machine | Exact)


def of_numbers(values: Array) -> Form:
    """The narrowest form that holds these numbers without rounding."""
    kinds = _kinds(values)
    if not kinds <= {bool, int, float, complex}:
        return OBJECTS
    if kinds == {bool}:
        return TRUTHS
    if kinds <= {bool, int}:
        return OBJECTS if has_integer_above(values, 2**63 - 1) else Exact(INTEGER)
    rounded = complex in kinds or _has_finite_floats(values)
    if has_integer_above(values, EXACT_FLOATS if rounded else LARGEST_WHOLE):
        return OBJECTS
    if rounded or int not in kinds:
        return Machine(np.dtype(complex if complex in kinds else float), declared=False)
    return Exact(FLOAT)


def joined(a: Form, b: Form) -> Form:
    """A form for the elements of both."""
    if a == b:
        return a
    if isinstance(a, Record) and isinstance(b, Record):
        alike = (a.kind, a.names, len(a.parts)) == (b.kind, b.names, len(b.parts))
        return record(map(joined, a.parts, b.parts), a) if alike else OBJECTS
    if isinstance(a, Nullable) or isinstance(b, Nullable):
        return nullable(joined(getattr(a, "inner", a), getattr(b, "inner", b)))
    if type(a) is type(b) and getattr(a, "shape", 0) == getattr(b, "shape", 1):
        return a.with_parts(a.parts + b.parts)
    if isinstance(a, Machine | Exact) and isinstance(b, Machine | Exact):
        dtype = np.result_type(a.dtype, b.dtype)
        if all(isinstance(form, Exact) or form.dtype == bool for form in (a, b)):
            return Exact(dtype, any(getattr(form, "as_floats", False) for form in (a, b)))
        return Machine(dtype, declared=False)
    return OBJECTS


def converted(cells: Array, old: Form, new: Form) -> Array:
    """Cells of any shape in another form."""
    if old == new:
        return cells
    flat = cells.reshape(-1)
    if isinstance(old, Machine | Exact) and isinstance(new, Machine):
        values = flat
    elif isinstance(old, Finite):
        return new.pack(objects(old.members))[cells]
    elif isinstance(new, Finite) and (isinstance(old, Machine) or old == Exact(INTEGER)):
        values = flat
    else:
        values = old.unpack(flat)
    return new.pack(values).reshape(cells.shape)
