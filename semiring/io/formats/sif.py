"""Cytoscape's simple interaction format: a vertex, a kind of edge, and those that it enters."""

from __future__ import annotations

from typing import Any

import numpy as np

from semiring.elements.arrays import objects
from semiring.graph.edges import EdgeTable
from semiring.io.formats import numbered
from semiring.io.parsing import labels
from semiring.io.source import Source
from semiring.matrix.labels import number_vertices


def read(source: Source) -> EdgeTable:
    delimiter = "\t" if "\t" in source.text else None  # with tabs, a label may have spaces
    seen: dict[str, None] = {}
    edges: list[tuple[Any, ...]] = []
    for number, line in numbered.content(source, ("# ",)):
        tail, *rest = filter(None, map(str.strip, line.split(delimiter)))
        if len(rest) == 1:
            raise source.error("this interaction has no target; is the file cut short?", number)
        seen |= dict.fromkeys([tail, *rest[1:]])
        edges += [(tail, head, rest[0], number) for head in rest[1:]]
    if not seen:
        raise source.error("the file is empty")
    name = dict(zip(seen, labels(seen), strict=True))
    vertices = number_vertices(list(name.values()), list(name.values()))[0]
    tails, heads = (vertices.positions([name[edge[end]] for edge in edges]) for end in (0, 1))
    kinds, lines = objects([edge[2] for edge in edges]), np.array([edge[3] for edge in edges], int)
    return source.oriented(EdgeTable(vertices, tails, heads, False, {"interaction": kinds}, lines))
