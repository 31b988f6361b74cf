"""The columns of an edge table, and what their names say about them."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from semiring.algebra.elements import OBJECT, Array, is_number
from semiring.errors import InputError
from semiring.support.text import listing, quote

ENDS = (
    ("source", "target"),
    ("from", "to"),
    ("src", "dst"),
    ("src", "dest"),
    ("src", "tgt"),
    ("source", "destination"),
    ("source", "dest"),
    ("origin", "destination"),
    ("origin", "dest"),
    ("tail", "head"),
    ("init", "term"),
    ("node1", "node2"),
    ("nodea", "nodeb"),
    ("vertex1", "vertex2"),
    ("start", "end"),
)
LETTER_ENDS = (("u", "v"), ("a", "b"), ("i", "j"))  # these could as well be vertices
MEASURES = {
    "cost": ("cost", "distance", "dist", "length", "time", "traveltime", "freeflowtime", "km"),
    "capacity": ("capacity", "cap", "flow", "bandwidth", "width", "linkspeedraw"),
    "weight": ("weight", "value"),
}
CONNECTED = "connected"  # a column of 0 and 1, which is how a Boolean matrix is written
_YES, _NO = ("1", "true", "yes", "y", "t"), ("0", "false", "no", "n", "f")
_ONE_WAY = {
    "type": (("directed",), ("undirected", "mutual")),
    "direction": (("directed",), ("undirected", "both")),
    "directed": (_YES, _NO),
    "isdirected": (_YES, _NO),
    "oneway": (_YES, _NO),
    "undirected": (_NO, _YES),
    "bidirectional": (_NO, _YES),
}


class Unclear(str):
    """A cell that looks like a number but cannot be read as just one. It is an error if used."""

    reason: str


def key(name: object) -> str:
    """A name without its case, spaces and punctuation."""
    return re.sub(r"[\W_]+", "", str(name).casefold())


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

    def obvious(self, measure: str, taken: Sequence[str], alone: bool) -> str | None:
        """The one column that can be meant. With `alone`, it need not be named for `measure`."""
        numeric = self.numeric()  # one that is named for weights counts even if it holds words
        names = [
            name for name in self if name not in taken and (name in numeric or is_measure(name))
        ]
        if alone and len(names) == 1:
            return names[0]
        for wanted in (measure, "weight") if measure != "capacity" or alone else (measure,):
            if matching := [name for name in names if key(name) in MEASURES[wanted]]:
                return matching[0] if len(matching) == 1 else None
        return None


class UnknownColumnError(InputError, KeyError):
    __str__ = InputError.__str__


def find_column(names: Sequence[Any], wanted: Any) -> int:
    if wanted in names:
        return names.index(wanted)
    matching = [i for i, name in enumerate(names) if key(name) == key(wanted)]
    if len(matching) != 1:
        known = f"the columns are {listing(names, 30)}" if names else "there are none"
        raise UnknownColumnError(f"there is no column {quote(wanted)}; {known}")
    return matching[0]


def _has_numbers(values: Array) -> bool:
    if values.dtype == OBJECT:
        given = [x for x in values[:1000] if x is not None]
        return 2 * sum(is_number(x) or isinstance(x, Unclear) for x in given) >= len(given) > 0
    return not len(values) or not np.isnan(values).all()


def is_id(name: object) -> bool:
    ends_in_id = re.search(r"(?:^|[\W_])(?i:id)$|[a-z]I[dD]$", str(name))
    return bool(ends_in_id) or key(name) in ("", "link", "edge", "key", "index", "no", "unnamed0")


def is_measure(name: object) -> bool:
    return any(key(name) in names for names in MEASURES.values())


def named_ends(names: Sequence[Any], letters: bool) -> tuple[int, int] | None:
    """The columns of the two ends, where their names tell: from/to, from_node_id/to_node_id, …"""
    keys = list(map(key, names))
    by_osmnx = LETTER_ENDS[:1] * ({"u", "v", "key"} <= set(keys))  # its from and to mean otherwise
    for first, second in by_osmnx + ENDS + LETTER_ENDS * letters:
        if first in keys and second in keys:
            return keys.index(first), keys.index(second)
    pairs = {}
    for first, second in ENDS:
        for i, name in enumerate(keys):
            for rest in {name.removeprefix(first), name.removesuffix(first)} - {name}:
                partner = second + rest if name.startswith(first) else rest + second
                if partner in keys and not re.search("time|date|lat|lon|^[xyz]$", rest):
                    pairs[i, keys.index(partner)] = rest
    likely = [pair for pair, rest in pairs.items() if re.search("id|node|vertex", rest)] or list(
        pairs
    )
    return likely[0] if len(likely) == 1 else None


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


def ask_for_ends(names: Sequence[Any]) -> str:
    return (
        f"it is not clear which of the columns {listing(names, 30)} hold the ends of an edge; "
        "name them with endpoints=('first', 'second')"
    )


def direction_marks(name: str, values: Array) -> Array | None:
    """For a column that tells which edges go one way: 1 for those, 0 for both ways, else −1."""
    if key(name) not in _ONE_WAY:
        return None
    one_way, both_ways = _ONE_WAY[key(name)]
    meaning = dict.fromkeys(one_way, 1) | dict.fromkeys(both_ways, 0)
    words = (str(x).casefold().removesuffix(".0") for x in values.tolist())
    marks = np.fromiter((meaning.get(word, -1) for word in words), np.int8, len(values))
    return marks if (marks >= 0).any() else None
