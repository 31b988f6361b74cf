"""The names of the vertices along one axis of a matrix."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from contextlib import suppress
from functools import cached_property
from itertools import product
from typing import Any, TypeAlias

import numpy as np

from semiring.elements.arrays import Array
from semiring.errors import InputError
from semiring.support.results import Label as Label
from semiring.support.text import counted, listing, quote

Vertices: TypeAlias = Iterable[Hashable] | None


class Labels:
    """An axis that was given no labels has 0, 1, 2, …, and takes on any that it meets."""

    def __init__(self, values: Sequence[Hashable], given: bool = True) -> None:
        self.values = values
        self.given = given

    @classmethod
    def numbered(cls, size: int) -> Labels:
        return cls(range(size), given=False)

    @classmethod
    def checked(cls, values: Iterable[Hashable], size: int | None = None) -> Labels:
        if not isinstance(values, Iterable):
            raise InputError(f"labels must be a list of vertices, not {quote(values)}")
        if isinstance(values, range):
            labels = cls(values)
        else:
            if isinstance(values, np.ndarray) and values.dtype.kind not in "mM":
                values = values.tolist()
            listed = tuple(values)
            if not set(map(type, listed)) <= {int, str}:
                listed = tuple(map(_checked_label, listed))
            labels = cls(listed)
            if len(labels._positions) < len(listed):
                raise InputError(f"the label {quote(Counter(listed).most_common(1)[0][0])} repeats")
        if size is not None and len(labels) != size:
            given = counted(len(labels), "label")
            raise InputError(f"{given} for {counted(size, 'vertex', 'vertices')}")
        return labels

    def __len__(self) -> int:
        return len(self.values)

    @cached_property
    def as_tuple(self) -> tuple[Label, ...]:
        return tuple(self.values)

    @cached_property
    def _positions(self) -> dict[Hashable, int]:
        return dict(zip(self.values, range(len(self)), strict=True))

    def find(self, label: Label) -> int | None:
        if isinstance(self.values, range):
            if type(label) is int and label in self.values:
                return self.values.index(label)
            label = as_label(label)
            numeric = isinstance(label, int | float) and label % 1 == 0
            return self.values.index(int(label)) if numeric and int(label) in self.values else None
        try:
            found = self._positions.get(label)
            return self._positions.get(as_label(label)) if found is None else found
        except TypeError:
            return None

    def position(self, label: Label) -> int:
        if (position := self.find(label)) is None:
            known = listing(map(quote, self.values), limit=6)
            is_text = isinstance(label, str) and label in map(str, self.values)
            named = quote(label) + ", which is text" * is_text
            raise UnknownVertexError(f"there is no vertex {named}; the vertices are {known}")
        return position

    def positions(self, labels: Any) -> Array:
        """Of several labels, or of a single one."""
        if isinstance(labels, np.ndarray) and labels.dtype.kind in "iu" and labels.ndim == 1:
            known = self.values if isinstance(self.values, range) and len(labels) else range(0)
            if known and known.step == 1 and known[0] <= labels.min() <= labels.max() <= known[-1]:
                return labels.astype(np.int64) - known.start
            labels = labels.tolist()
        labels = as_label(labels)
        several = isinstance(labels, Iterable) and not isinstance(labels, str | bytes)
        if isinstance(labels, tuple) and self.find(labels) is not None:
            several = all(self.find(label) is not None for label in labels)
        listed = list(labels) if several else [labels]
        if len(listed) == len(self) > 2 and all(isinstance(x, bool | np.bool_) for x in listed):
            raise InputError("give a list of the vertices, not a mask of True and False")
        found = np.fromiter(map(self.position, listed), np.int64)
        return np.sort(found) if isinstance(labels, set | frozenset) else found

    def chosen(self, labels: Any) -> tuple[Array | None, Labels]:
        """The positions and the axis of some labels. None or `:` is all, with no positions."""
        if labels is None or (isinstance(labels, slice) and labels == slice(None)):
            return None, self
        if isinstance(labels, slice):
            raise InputError(
                "give a list of labels, or `:` for all; A[i:j, k:m] slices by position"
            )
        positions = self.positions(labels)
        return positions, Labels.checked(self.take(positions).values)

    def times(self, other: Labels) -> Labels:
        return Labels(tuple(product(self.values, other.values)))

    def mask(self, labels: Any) -> Array:
        chosen = np.zeros(len(self), bool)
        chosen[self.positions(labels)] = True
        return chosen

    def take(self, positions: Array | slice) -> Labels:
        if isinstance(positions, slice):
            return Labels(self.values[positions])
        return Labels(tuple([self.values[i] for i in positions.tolist()]))

    def part(self, positions: Array | slice) -> Labels:
        """As `take`, but an axis that was given no labels is numbered afresh."""
        taken = self.take(positions)
        return taken if self.given else Labels.numbered(len(taken))

    def agrees(self, other: Labels) -> bool:
        if self is other:
            return True
        if not (self.given and other.given):
            return len(self) == len(other)
        return self.values == other.values or self.as_tuple == other.as_tuple

    def shared_with(self, other: Labels) -> Labels:
        """The labels of an axis that two operands have in common."""
        if not self.agrees(other):
            pairs = enumerate(zip(self.values, other.values, strict=True))
            i, (ours, theirs) = next((i, pair) for i, pair in pairs if pair[0] != pair[1])
            raise InputError(
                f"the labels disagree at position {i}: {quote(ours)} and {quote(theirs)}. "
                "Build both matrices with the same labels="
            )
        return self if self.given else other


class UnknownVertexError(InputError, KeyError):
    __str__ = InputError.__str__  # KeyError would put the message in quotes


def square(rows: Labels, columns: Labels, action: str) -> Labels:
    """The vertices of a matrix that must have the same on both axes."""
    if rows is not columns and len(rows) != len(columns):
        shape = len(rows), len(columns)
        raise InputError(f"{action} needs a square matrix, and this has shape {shape}")
    return rows.shared_with(columns)


def in_usual_order(names: list[Any]) -> list[Any]:
    """Ascending if all are integers, and else as they come."""
    return sorted(names) if all(isinstance(name, int) for name in names) else names


def as_label(label: Any) -> Any:
    """Python's own value for a scalar of NumPy, PyTorch or their kin, inside tuples too."""
    if type(label) is tuple:
        return tuple(map(as_label, label))
    if isinstance(label, np.datetime64 | np.timedelta64) and type(label.item()) is int:
        coarser = label.astype(f"{label.dtype.char}8[us]")  # finer ones would become integers
        return coarser.item() if coarser == label else label
    return label.item() if getattr(label, "ndim", None) == 0 and hasattr(label, "item") else label


def _checked_label(label: Any) -> Hashable:
    label = as_label(label)
    try:
        hash(label)
    except TypeError:
        raise InputError(f"{quote(label)} cannot label a vertex, as it is not hashable") from None
    if label is None or (isinstance(label, float) and label != label):
        raise InputError(f"{label} cannot label a vertex")
    return label  # type: ignore[no-any-return]


def number_vertices(
    tails: Sequence[Label], heads: Sequence[Label], labels: Iterable[Hashable] | None = None
) -> tuple[Labels, Array, Array]:
    """Label the ends of edges: as given, else ascending if integers, else by first appearance."""
    if not (kinds := {*map(type, tails), *map(type, heads)}) <= {int, str}:
        tails, heads = list(map(as_label, tails)), list(map(as_label, heads))
    if labels is None and len(tails) > 100 and kinds == {int}:
        with suppress(OverflowError):
            return number_integers(*(np.fromiter(x, np.int64, len(x)) for x in (tails, heads)))
    if labels is None:
        try:
            seen = dict.fromkeys(end for pair in zip(tails, heads, strict=True) for end in pair)
        except TypeError:
            seen = dict.fromkeys(map(_checked_label, [*tails, *heads]))
        labels = in_usual_order(list(seen))
    vertices = Labels.checked(labels)
    try:
        ends = [
            np.fromiter(map(vertices._positions.__getitem__, x), np.int64) for x in (tails, heads)
        ]
    except (KeyError, TypeError):
        stray = next(end for end in [*tails, *heads] if vertices.find(end) is None)
        raise InputError(f"an edge ends at {quote(stray)}, which is not in labels") from None
    return vertices, ends[0], ends[1]


def number_integers(tails: Array, heads: Array) -> tuple[Labels, Array, Array]:
    ends = np.concatenate([tails, heads], dtype=np.int64)
    least, greatest = int(ends.min()), int(ends.max())
    if greatest - least >= 8 * len(ends):
        names, places = np.unique(ends, return_inverse=True)
        return Labels(tuple(names.tolist())), places[: len(tails)], places[len(tails) :]
    ends -= least
    present = np.zeros(greatest - least + 1, bool)
    present[ends] = True
    if present.all():
        return Labels(range(least, greatest + 1)), ends[: len(tails)], ends[len(tails) :]
    places = (np.cumsum(present) - 1)[ends]
    names = np.flatnonzero(present) + least
    return Labels(tuple(names.tolist())), places[: len(tails)], places[len(tails) :]
