"""Pajek's networks: vertices 1 … n, and sections of arcs, of undirected edges, or of a matrix.

NetworkX's reader is not used: it loses the arcs of a mixed graph, and reads no lists.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import partial
from typing import Any

from semiring.graph.edges import EdgeTable
from semiring.graph.numerals import parse
from semiring.io.formats import numbered
from semiring.io.formats.markup import Attributes, Edge, edge_table
from semiring.io.rows import WHITE_SPACE, Row, split_rows
from semiring.io.source import Source
from semiring.support.text import quote

_OF_EDGES = ("*arcs", "*edges", "*arcslist", "*edgeslist", "*matrix")
_OF_VERTICES = ("*partition", "*vector", "*permutation", "*cluster", "*hierarchy")
_DRAWING = frozenset("w c p s a ap l lp lr lphi lc la fos font h1 h2 a1 a2 k1 k2".split())  # noqa: SIM905
Section = tuple[Row, list[Row]]  # its heading, and its rows


def recognises(head: str) -> bool:
    return bool(re.match(r"\s*(?:[%#].*\n)*+\*(vertices|network)\b", head, re.IGNORECASE))


def read(source: Source) -> EdgeTable:
    ((line, words), listed), *sections = _sections(source)
    meaning = ("vertices", "those of the first mode")[: max(len(words) - 1, 1)]
    n, *first_mode = numbered.counts(source, (line, " ".join(words)), words[1:], meaning)
    source.check_vertex_count(n, line)
    nodes: dict[str, Attributes] = {str(i): {"label": i} for i in range(1, n + 1)}
    for line, cells in listed:
        nodes[_vertex(source, n, line, cells[0])] = {"label": cells[:2][-1]}
    if not sections:
        raise source.error("it has no *Arcs, *Edges or *Matrix; is the file cut short?")
    edges = [edge for x in sections for edge in _edges(source, x, n, *first_mode)]
    if any("weight" in edge.attributes for edge in edges):
        for edge in edges:
            edge.attributes.setdefault("weight", 1)
    named = {x[1][1:]: x[-1] for (_, x), _ in sections if len(x) > 2 and x[1].startswith(":")}
    for own in (edge.attributes for edge in edges if "relation" in edge.attributes):
        own["relation"] = named.get(own["relation"], own["relation"])
    return edge_table(source, nodes, edges, texts=("label", "relation"))


def _sections(source: Source) -> list[Section]:
    """That of the vertices, and those of edges. A project's partitions and vectors are skipped."""
    sections: list[Section] = []
    is_skipping = False
    for line, cells in split_rows(source, numbered.content(source, ("%", "#")), WHITE_SPACE):
        word = cells[0].casefold()
        is_skipping = word in _OF_VERTICES or (is_skipping and word != "*network")
        if is_skipping or (word == "*network" and not sections):
            continue
        if word in (_OF_EDGES if sections else ("*vertices",)):
            sections.append(((line, cells), []))
        elif word in ("*network", "*vertices"):
            raise source.error("it holds several networks; keep one", line)
        elif not sections or word.startswith("*"):
            expected = "*Arcs, *Edges or *Matrix" if sections else "*Vertices"
            raise source.error(f"Pajek has {expected} here, not {quote(cells[0])}", line)
        else:
            sections[-1][1].append((line, cells))
    if not sections:
        raise source.error("this is not a Pajek file: it has no *Vertices")
    return sections


def _edges(source: Source, section: Section, n: int, first_mode: int = 0) -> Iterator[Edge]:
    (top, (heading, *name)), rows = section
    kind = heading.casefold()
    is_directed = not kind.startswith("*edges") and not (kind == "*matrix" and first_mode)
    relation = {"relation": name[0][1:]} if name and name[0].startswith(":") else {}
    if kind == "*matrix":
        source.check_count(first_mode or n, len(rows), "rows", top)
    for row, (line, cells) in enumerate(rows, 1):
        vertex, weight = partial(_vertex, source, n, line), partial(_weight, source, line)
        found: list[tuple[str, str, Attributes]]
        if kind == "*matrix":  # in which 0 is no arc
            source.check_count(n - first_mode, len(cells), "columns", line)
            weights = enumerate(map(weight, cells), first_mode + 1)
            found = [(str(row), str(head), {"weight": w}) for head, w in weights if w]
        elif kind.endswith("list"):
            found = [(vertex(cells[0]), vertex(head), {}) for head in cells[1:]]
        else:
            own = {"relation": cells.pop(0)[:-1]} if cells[0].endswith(":") else {}
            if len(cells) < 2:
                raise source.error("this edge has one end; is the file cut short?", line)
            rest = cells[2:]  # a weight, and then how to draw it, in pairs
            if rest and rest[0] not in _DRAWING:
                own["weight"] = weight(rest.pop(0))
            if len(rest) % 2 or any(parse(word, ".") is not None for word in rest[::2]):
                raise source.error(f"{quote(' '.join(rest))} is no part of an edge", line)
            if label := dict(zip(rest[::2], rest[1::2], strict=True)).get("l"):
                own["label"] = label
            found = [(vertex(cells[0]), vertex(cells[1]), own)]
        yield from (Edge(u, v, is_directed, line, relation | own) for u, v, own in found)


def _vertex(source: Source, n: int, line: int, word: str) -> str:
    if not (re.fullmatch("[0-9]{1,18}", word) and 1 <= int(word) <= n):
        raise source.error(
            f"{quote(word)} is not a vertex: those are the whole numbers from 1 to {n:,}", line
        )
    return str(int(word))


def _weight(source: Source, line: int, word: str) -> Any:
    if "," in word or (number := parse(word, ".")) is None:
        raise source.error(f"the weight {quote(word)} is not a number", line)
    return number
