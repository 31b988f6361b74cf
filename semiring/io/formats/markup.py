"""What the formats share that list vertices and edges, each with its attributes."""

from __future__ import annotations

import re
from collections.abc import Container
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from semiring.elements.arrays import OBJECT, objects
from semiring.graph.columns import Spelling
from semiring.graph.edges import EdgeTable, attribute_columns
from semiring.io import parsing
from semiring.io.source import Source
from semiring.matrix.labels import in_usual_order, number_vertices
from semiring.support.text import quote

Attributes = dict[str, Any]


@dataclass
class Edge:
    tail: Any
    head: Any
    directed: bool
    line: int = 0  # 0 where the parser does not tell
    attributes: Attributes = field(default_factory=dict)


def edge_table(
    source: Source,
    nodes: dict[Any, Attributes],
    edges: list[Edge],
    texts: Container[str] = (),
    typed_ids: bool = False,
) -> EdgeTable:
    """Text is read as numbers where it can be, but for the attributes `texts`."""
    for edge in edges:
        for end in (end for end in (edge.tail, edge.head) if end not in nodes):
            raise source.error(f"no node has the id {quote(end)}", edge.line or None)
    names = dict(zip(nodes, nodes if typed_ids else vertex_names(source, nodes), strict=True))
    order = in_usual_order(list(names.values()))
    ends = number_vertices([names[e.tail] for e in edges], [names[e.head] for e in edges], order)
    columns, spellings = attribute_columns([edge.attributes for edge in edges]), {}
    for name, values in columns.items():
        if (
            name not in texts
            and values.dtype == OBJECT
            and all(isinstance(x, str | None) for x in values)
        ):
            cells = objects([x or "" for x in values])
            columns[name], spellings[name] = parsing.numbers(cells, "."), Spelling.of(cells)
    both_ways = np.array([not edge.directed for edge in edges], bool)
    lines = np.array([edge.line for edge in edges], np.int64)
    table = EdgeTable(*ends, both_ways, columns, lines if lines.all() else None, spellings)
    table = source.oriented(table)
    if np.array_equal(table.tails, ends[1]) and np.all(table.both_ways == both_ways):
        # A column of directions that changed nothing stays, as any other attribute does.
        return replace(table, columns={**columns, **table.columns})
    return table


def vertex_names(source: Source, nodes: dict[str, Attributes]) -> list[Any]:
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
