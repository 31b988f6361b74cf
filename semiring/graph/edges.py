"""The edge table that every source of a graph fills."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from semiring.elements.arrays import EXACT_FLOATS, OBJECT, Array, objects
from semiring.elements.structure import has_nan, plain
from semiring.graph.columns import Spelling
from semiring.matrix.labels import Labels


@dataclass(frozen=True)
class EdgeTable:
    vertices: Labels
    tails: Array
    heads: Array
    both_ways: Any  # for each edge, or for all
    columns: Mapping[str, Array]
    lines: Array | None = None  # of its file
    spellings: Mapping[str, Spelling] = field(default_factory=dict)
    passable: Array | None = None  # the vertices that a path may pass, if not all
    start: Any = None  # of an automaton
    finals: Mapping[Any, Any] = field(default_factory=dict)

    def rows(self, chosen: Array) -> EdgeTable:
        return replace(
            self,
            tails=self.tails[chosen],
            heads=self.heads[chosen],
            both_ways=np.broadcast_to(self.both_ways, len(self.tails))[chosen],
            columns={name: values[chosen] for name, values in self.columns.items()},
            lines=None if self.lines is None else self.lines[chosen],
            spellings={name: cells[chosen] for name, cells in self.spellings.items()},
        )


def is_undirected(both_ways: Array) -> bool:
    return bool(len(both_ways) and both_ways.all())


def column_of(values: Sequence[Any]) -> Array:
    """The plainest array that holds these values unchanged. None is a blank."""
    cells = list(map(plain, values))
    kinds = set(map(type, cells))
    largest = max((abs(x) for x in cells if type(x) is int), default=0)
    if kinds == {bool} or (kinds == {int} and largest < 2**63):
        return np.array(cells)
    if kinds <= {int, float, type(None)} and largest <= EXACT_FLOATS:
        return np.array(cells, float)
    return objects(cells)


def attribute_columns(edges: Sequence[Mapping[Any, Any]]) -> dict[str, Array]:
    """A column for each attribute that any edge has."""
    names = dict.fromkeys(name for data in edges for name in data)
    return {str(name): column_of([data.get(name) for data in edges]) for name in names}


def blanks(values: Array) -> Array:
    if values.dtype == OBJECT:
        return np.array([x is None or has_nan(x) for x in values], bool)
    return np.asarray(np.isnan(values))
