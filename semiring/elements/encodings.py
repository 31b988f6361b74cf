"""The one mechanism for speed and for range: do a job in other numbers, and map the result back."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from semiring.elements import forms
from semiring.elements.arrays import (
    EXACT_FLOATS,
    FLOAT,
    OBJECT,
    Array,
    has_integer_above,
    part_of,
    shaped_like,
    tuple_dtype,
    zipped,
)
from semiring.elements.forms import Form, Record
from semiring.errors import TooLargeError

if TYPE_CHECKING:
    from semiring.algebra.base import Algebra

T = TypeVar("T")


@dataclass
class Job:
    """What a semiring is shown, for it to offer encodings.

    `arrays` holds the stored elements of each operand. `factors` is how many of them each product
    has, or None for a closure. `large` says whether the job would repay a change of dtype.
    """

    arrays: Sequence[Array]
    factors: int | None
    large: bool
    _memos: Sequence[dict[Any, Any]] = field(default=(), repr=False)

    def each(self, summarise: Callable[[Array], T], operand: int) -> T:
        """`summarise(arrays[operand])`, which a matrix remembers for its later jobs."""
        memo = self._memos[operand] if self._memos else {}
        if summarise not in memo:
            memo[summarise] = summarise(self.arrays[operand])
        summary: T = memo[summarise]
        return summary

    def summaries(self, summarise: Callable[[Array], T]) -> list[T]:
        """`each` for every operand."""
        return [self.each(summarise, operand) for operand in range(len(self.arrays))]


@dataclass(frozen=True)
class Encoding:
    """A map of arrays of elements that respects both operations. This base class changes nothing.

    Equal encodings must map alike. One that is `forgiving` is tried only if the one before it
    diverged, which rounding may have caused. Any other is tried if the one before was unfaithful.
    """

    @property
    def semiring(self) -> Algebra[Any] | None:
        """The semiring in which the encoded values are combined, if that is another."""
        return None

    @property
    def forgiving(self) -> bool:
        """Whether it is only for a job that diverged in the encoding before it."""
        return False

    def encode(self, values: Array) -> Array:
        """The numbers that stand for these elements."""
        return values

    def verify(self, values: Array) -> None:
        """Raise `UnfaithfulError` unless these results are right. A closure gives whole rows."""

    def decode(self, values: Array) -> Array:
        """The elements that these numbers stand for."""
        return values


@dataclass(frozen=True)
class WithoutNan(Encoding):
    """For a semiring that says nothing of its range."""

    def verify(self, values: Array) -> None:
        for name in values.dtype.names or ():
            self.verify(values[name])
        if values.dtype.kind == "f" and values.size and np.isnan(values.max()):
            raise TooLargeError(
                f"a result is NaN: a weight overflows {values.dtype}, or an operation computes "
                "∞ − ∞ or 0 · ∞. Scale the weights down, or have `mul` test for zero first"
            )


UNCHANGED, WITHOUT_NAN = Encoding(), WithoutNan()


@dataclass(frozen=True)
class ByPart(Encoding):
    """An encoding for each member of a tuple."""

    parts: tuple[Encoding, ...]
    rebuilt: Algebra[Any] | None = field(compare=False)

    @property
    def semiring(self) -> Algebra[Any] | None:
        return self.rebuilt

    @property
    def forgiving(self) -> bool:
        return any(part.forgiving for part in self.parts)

    def encode(self, values: Array) -> Array:
        return self._apply("encode", values)

    def decode(self, values: Array) -> Array:
        return self._apply("decode", values)

    def verify(self, values: Array) -> None:
        for position, part in enumerate(self.parts):
            if type(part).verify is not Encoding.verify:
                part.verify(_column(values, position, part))

    def _apply(self, direction: str, values: Array) -> Array:
        changed = {
            position: getattr(part, direction)(_column(values, position, part))
            for position, part in enumerate(self.parts)
            if changes_values(part)
        }
        if values.dtype.names and values.size and self.rebuilt is None:
            # NumPy copies a structured array field by field, and raw bytes much faster.
            result = np.ascontiguousarray(values).view(np.uint8).copy().view(values.dtype)
            for position, column in changed.items():
                result[values.dtype.names[position]] = column
            return result
        columns = [changed.get(i, part_of(values, i)) for i in range(len(self.parts))]
        dtypes = [column.dtype for column in columns]
        return zipped(columns, tuple_dtype(dtypes) if values.dtype.names else OBJECT)


def _column(values: Array, position: int, encoding: Encoding = UNCHANGED) -> Array:
    """One part of each tuple. Floats are floats, even where another part needs objects."""
    column = part_of(values, position)
    if column.dtype != OBJECT:
        return column
    if encoding.semiring and column.size and isinstance(column.flat[0], tuple):
        return column.astype(encoded_form(encoding, forms.OBJECTS).dtype)
    rounded = forms.of_numbers(column.reshape(-1)) == forms.Machine(FLOAT, declared=False)
    return column.astype(float) if rounded or changes_values(encoding) else column


def _are_small_integers(column: Array) -> bool:
    flat = column.reshape(-1)
    is_whole = column.dtype == OBJECT and isinstance(forms.of_numbers(flat), forms.Exact)
    return is_whole and not has_integer_above(flat, EXACT_FLOATS)


def _job_of_part(job: Job, position: int) -> Job:
    columns = [_column(array, position) for array in job.arrays]
    memos = [memo.setdefault(position, {}) for memo in job._memos]
    if any(x.dtype == FLOAT for x in columns):  # whole numbers will meet those as floats
        columns = [x.astype(float) if _are_small_integers(x) else x for x in columns]
    return Job(columns, job.factors, False, memos)


def by_part(s: Algebra[Any], job: Job) -> list[Encoding]:
    """The parts' own offers, in step. A part that has run out of them stays with its last."""
    ladders = [  # the lists inside a tuple are objects, with no array of items to encode
        [[UNCHANGED]] if part.item_semiring else _rungs(part.encodings(_job_of_part(job, i)))
        for i, part in enumerate(s.part_semirings)
    ]
    offered: list[Encoding] = []
    for rung in _in_step(ladders):
        for parts in _in_step(rung):
            targets = [e.semiring or part for e, part in zip(parts, s.part_semirings, strict=True)]
            rebuilt = s.with_parts(*targets) if any(e.semiring for e in parts) else None
            offered.append(ByPart(parts, rebuilt))
    return offered


def _rungs(offered: Sequence[Encoding]) -> list[list[Encoding]]:
    """Each encoding together with the forgiving ones that follow it."""
    rungs: list[list[Encoding]] = []
    for encoding in offered:
        rungs += [] if encoding.forgiving else [[]]
        rungs[-1].append(encoding)
    return rungs


def _in_step(lists: Sequence[Sequence[T]]) -> list[tuple[T, ...]]:
    return [tuple(x[min(i, len(x) - 1)] for x in lists) for i in range(max(map(len, lists)))]


@dataclass(frozen=True)
class OfLists(Encoding):
    """An encoding of items in another semiring, with the semiring of the lists of those."""

    item: Encoding
    rebuilt: Algebra[Any] = field(compare=False)

    @property
    def semiring(self) -> Algebra[Any]:
        return self.rebuilt

    @property
    def forgiving(self) -> bool:
        return self.item.forgiving

    def encode(self, values: Array) -> Array:
        return self.item.encode(values)

    def verify(self, values: Array) -> None:
        self.item.verify(values)

    def decode(self, values: Array) -> Array:
        return self.item.decode(values)


def by_item(s: Algebra[Any], item: Algebra[Any], job: Job) -> list[Encoding]:
    """The offers of the items' semiring. Merging lists gains nothing from a narrower dtype."""
    offered = item.encodings(replace(job, large=False))
    return [OfLists(e, s.with_parts(e.semiring)) if e.semiring else e for e in offered]


def changes_values(encoding: Encoding) -> bool:
    if isinstance(encoding, ByPart):
        return any(map(changes_values, encoding.parts))
    return type(encoding).encode is not Encoding.encode


def encoded_form(encoding: Encoding, given: Form) -> Form:
    """How values of the `given` form are stored once they are encoded."""
    if isinstance(encoding, ByPart):
        if not isinstance(given, Record):
            return given
        return forms.record(map(encoded_form, encoding.parts, given.parts), given)
    if isinstance(encoding, OfLists):
        return encoded_form(encoding.item, given)
    if (s := encoding.semiring) is None:
        return given
    return forms.of_dtype(shaped_like(s.one, np.dtype(s.dtype)))


def guards_range(encoding: Encoding) -> bool:
    """Whether it must see whole rows to tell that no weight has left its range."""
    if isinstance(encoding, ByPart | OfLists):
        parts = encoding.parts if isinstance(encoding, ByPart) else [encoding.item]
        return any(map(guards_range, parts))
    return type(encoding).verify not in (Encoding.verify, WithoutNan.verify)
