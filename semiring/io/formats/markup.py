"""What GML and GraphML share: vertices and edges that have attributes."""

from __future__ import annotations

import re
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from semiring.algebra.elements import OBJECT, objects
from semiring.graph.columns import Columns, Spelling
from semiring.graph.core import Graph
from semiring.graph.edges import EdgeTable, attribute_columns
from semiring.io import parsing
from semiring.io.source import Source
from semiring.matrix.labels import number_vertices

Attributes = dict[str, Any]


@dataclass
class Edge:
    tail: str
    head: str
    directed: bool
    line: int
    attributes: Attributes = field(default_factory=dict)


def graph_of(source: Source, nodes: dict[str, Attributes], edges: list[Edge]) -> Graph:
    names = dict(zip(nodes, _names(source, nodes), strict=True))
    order = list(names.values())
    order = sorted(order) if all(isinstance(name, int) for name in order) else order
    ends = number_vertices([names[e.tail] for e in edges], [names[e.head] for e in edges], order)
    columns, spellings = attribute_columns([edge.attributes for edge in edges]), {}
    for name, values in columns.items():
        if values.dtype == OBJECT and all(isinstance(x, str | None) for x in values):
            cells = objects([x or "" for x in values])
            columns[name], spellings[name] = parsing.numbers(cells, "."), Spelling.of(cells)
    both_ways = np.array([not edge.directed for edge in edges], bool)
    lines = np.array([edge.line for edge in edges], np.int64)
    graph = source.graph(EdgeTable(*ends, both_ways, columns, lines, spellings))
    is_unturned = np.array_equal(graph._tails, ends[1]) and np.array_equal(
        graph._both_ways, both_ways
    )
    marks = {
        name: x for name, x in columns.items() if is_unturned and name not in list(graph.columns)
    }
    return replace(graph, columns=Columns({**columns, **graph.columns})) if marks else graph


def _names(source: Source, nodes: dict[str, Attributes]) -> list[Any]:
    """A vertex goes by its id; or if the ids are mere serial numbers, by its label or its name."""
    ids = list(nodes)
    for word in ("label", "name") if all(re.fullmatch(r"n?\d+", x) for x in ids) else ():
        given = [str(node[word]) for node in nodes.values() if node.get(word) is not None]
        if given and len(set(given)) == len(ids):
            ids = given
        elif given and word == "label":
            source.warn("some labels repeat or are missing, so the vertices go by their ids")
        if given:
            break
    names = parsing.labels(ids)
    return names if len(set(names)) == len(names) else list(nodes)
