"""The columns of an edge table, and what their names say about them."""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from semiring.elements.arrays import OBJECT, Array
from semiring.elements.structure import is_number
from semiring.errors import InputError
from semiring.graph.conventions import IDENTIFIERS, MEASURES, MOMENTS, WAYS_BACK, key
from semiring.graph.durations import are_durations
from semiring.support.text import listing, quote


class Unclear(str):
    """A cell that looks like a number but cannot be read as just one. It is an error if used."""

    reason: str


class Spelling:
    """The cells of a column as its file has them, in which 01 is not 1."""

    def __init__(self, text: str | bytes, starts: Array, ends: Array) -> None:
        self.text, self.starts, self.ends = text, starts, ends

    @classmethod
    def of(cls, cells: Sequence[str] | Array) -> Spelling:
        ends = np.cumsum(np.fromiter(map(len, cells), np.int64, len(cells)))
        return cls("".join(cells), np.append(0, ends)[:-1], ends)

    def __getitem__(self, rows: Array) -> Spelling:
        return Spelling(self.text, self.starts[rows], self.ends[rows])

    def cells(self) -> list[str]:
        pieces = (self.text[i:j] for i, j in zip(self.starts, self.ends, strict=True))
        return [x.decode().strip() if isinstance(x, bytes) else x for x in pieces]


class Columns(Mapping[str, Array]):
    """Read-only arrays by name, in any letter case. A blank is NaN, or None among objects."""

    def __init__(self, arrays: Mapping[str, Array]) -> None:
        self._arrays = dict(arrays)
        for array in self._arrays.values():
            array.flags.writeable = False

    def __getitem__(self, name: str) -> Array:
        return self._arrays[self.name_of(name)]

    def __iter__(self) -> Iterator[str]:
        return iter(self._arrays)

    def __len__(self) -> int:
        return len(self._arrays)

    def __repr__(self) -> str:
        return f"Columns({listing(map(quote, self), 50)})"

    def name_of(self, name: str) -> str:
        names = list(self)
        return names[find_column(names, name)]

    def numeric(self) -> list[str]:
        """The columns that could hold weights."""
        return [name for name, values in self.items() if _has_numbers(values) and not is_id(name)]

    def durations(self) -> list[str]:
        """The columns of spans of time, but for those that are named for moments."""
        names = (name for name in self if not MOMENTS.search(key(name)))
        return [name for name in names if are_durations(self[name])]


class UnknownColumnError(InputError, KeyError):
    __str__ = InputError.__str__


def find_column(names: Sequence[Any], wanted: Any) -> int:
    if not isinstance(wanted, Hashable):
        raise InputError(
            f"a column is given by its name, not as a {type(wanted).__name__}. For computed "
            "weights, add them to graph.to_pandas() and use Graph.from_pandas"
        )
    if wanted in names:
        return names.index(wanted)
    matching = [i for i, name in enumerate(names) if key(name) == key(wanted)]
    matching = matching or [i for i, name in enumerate(names) if key(wanted) in _stems(name)]
    if len(matching) != 1:
        known = f"the columns are {listing(names, 30)}" if names else "there are none"
        raise UnknownColumnError(f"there is no column {quote(wanted)}; {known}")
    return matching[0]


def _has_numbers(values: Array) -> bool:
    if values.dtype.kind == "m":
        return False
    if values.dtype == OBJECT:
        given = [x for x in values[:1000] if x is not None]
        return 2 * sum(is_number(x) or isinstance(x, Unclear) for x in given) >= len(given) > 0
    return not len(values) or not np.isnan(values).all()


def is_id(name: object) -> bool:
    ends_in_id = re.search(r"(?:^|[\W_])(?i:id)$|[a-z]I[dD]$", str(name))
    return bool(ends_in_id) or key(name) in IDENTIFIERS


def is_measure(name: object, measures: Iterable[str] = MEASURES) -> bool:
    return any(_stems(name).intersection(MEASURES[measure]) for measure in measures)


def _stems(name: object) -> set[str]:
    """The key, with and without a mark for the way there."""
    found = (re.fullmatch(there.format("(.*)"), key(name)) for there, _ in WAYS_BACK)
    return {match[1] for match in found if match}


def chosen_ends(names: Sequence[Any], endpoints: Any) -> tuple[int, int]:
    """`endpoints` holds two names, or two positions from 0."""
    if not isinstance(endpoints, tuple | list) or len(endpoints) != 2:
        raise InputError(f"endpoints must name two columns, not {quote(endpoints)}")
    endpoints = [int(x) if str(x).isdecimal() and x not in names else x for x in endpoints]
    tail, head = (
        end if type(end) is int and 0 <= end < len(names) else find_column(names, end)
        for end in endpoints
    )
    if tail == head:
        raise InputError("endpoints must name two different columns")
    return tail, head
