"""What `networkx.write_edgelist` writes: two vertices and a dictionary on each line."""

from __future__ import annotations

import ast
import re
from typing import Any

import numpy as np

from semiring.elements.arrays import objects
from semiring.graph.edges import EdgeTable, attribute_columns
from semiring.io.formats import numbered
from semiring.io.parsing import number_ends
from semiring.io.source import Line, Source
from semiring.support.text import quote

_EDGE = re.compile(r"(?!#)(.+?)([ ,;\t|])(\{(?:['\"].*)?\})[ \t]*$", re.MULTILINE)
_NAMED = {"inf": np.inf, "nan": np.nan, "True_": True, "False_": False}


def recognises(head: str) -> bool:
    found = _EDGE.match(re.sub(r"\A\s*(?:#.*\n)*", "", head)[:10_000])
    return found is not None and found[2] in found[1]


def read(source: Source) -> EdgeTable:
    lines = numbered.content(source, ("#",))
    edges = [_edge(source, line) for line in lines]
    ends = number_ends(*(objects([edge[end] for edge in edges]) for end in (0, 1)))
    columns, numbers = attribute_columns([e[2] for e in edges]), np.array([n for n, _ in lines])
    return source.oriented(EdgeTable(*ends, False, columns, numbers))


class _Plain(ast.NodeTransformer):
    """NumPy's scalars as the values that they hold. Nothing is run."""

    def visit_Call(self, node: ast.Call) -> Any:
        is_numpy = re.fullmatch(r"(np|numpy)\.(u?int|float|str_|bool)\w*", ast.unparse(node.func))
        return self.visit(node.args[0]) if is_numpy and len(node.args) == 1 else node

    def visit_Name(self, node: ast.expr) -> Any:
        name = ast.unparse(node).removeprefix("np.")
        return ast.Constant(_NAMED[name]) if name in _NAMED else node

    visit_Attribute = visit_Name  # noqa: N815


def _edge(source: Source, line: Line) -> tuple[str, str, dict[str, Any]]:
    try:
        if found := _EDGE.match(line[1]):
            tail, head = found[1].split(found[2])
            attributes = _Plain().visit(ast.parse(found[3], mode="eval"))
            return tail, head, {**ast.literal_eval(attributes)}
    except (ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
        pass
    raise source.error(
        f"{quote(line[1])} is not two vertices and a plain dictionary. If a label has a space in "
        "it, write the file with another delimiter",
        line[0],
    )
