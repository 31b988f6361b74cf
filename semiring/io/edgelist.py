"""What `networkx.write_edgelist` writes: two vertices and a dictionary on each line."""

from __future__ import annotations

import ast
import re
from typing import Any

import numpy as np

from semiring.algebra.elements import objects
from semiring.graph.core import Graph
from semiring.graph.tables import EdgeTable, attribute_columns
from semiring.io import numbered
from semiring.io.numbers import number_ends
from semiring.io.source import Line, Source
from semiring.support.text import quote

_EDGE = re.compile(r"([^\s#]\S*) (\S+) (\{(?:'.*)?\})$", re.MULTILINE)


def recognises(head: str) -> bool:
    return bool(_EDGE.match(re.sub(r"\A(?:#.*\n)+", "", head)))


def read(source: Source) -> Graph:
    lines = numbered.content(source, ("#",))
    edges = [_edge(source, line) for line in lines]
    ends = number_ends(*(objects([edge[end] for edge in edges]) for end in (0, 1)))
    table = EdgeTable(*ends, source.options.directed is False, attribute_columns(edges))
    return Graph._of(table, _source=source.name, _lines=np.array([number for number, _ in lines]))


def _edge(source: Source, line: Line) -> tuple[str, str, dict[str, Any]]:
    try:
        if found := _EDGE.match(line[1]):
            return found[1], found[2], {**ast.literal_eval(found[3])}
    except (ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
        pass
    raise source.error(f"{quote(line[1])} is not two vertices and a plain dictionary", line[0])
