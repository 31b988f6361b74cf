"""DIMACS files for shortest paths, maximum flow and minimum-cost flow."""

from __future__ import annotations

import re

from semiring.graph.edges import EdgeTable
from semiring.io.formats import numbered
from semiring.io.source import Source
from semiring.support.text import quote

COLUMNS = {"sp": ("weight",), "max": ("capacity",), "min": ("lower", "capacity", "cost")}


def recognises(head: str) -> bool:
    problem = re.search(
        r"^\s*p[ \t]+(sp|max|min|edge|col|asn)[ \t]+\d+[ \t]+\d+\s*$",
        head,
        re.MULTILINE | re.IGNORECASE,
    )
    return problem is not None


def read(source: Source) -> EdgeTable:
    lines = numbered.content(source, ("c", "C", "#"))
    words = lines[0][1].casefold().split() if lines else []
    if len(words) < 2 or words[0] != "p" or words[1] not in COLUMNS:
        problem = "expected the problem line: 'p sp', 'p max' or 'p min', with two counts"
        raise source.error(problem, lines[0][0] if lines else 1)
    n, m = numbered.counts(source, lines[0], words[2:], ("vertices", "arcs"))
    source.check_vertex_count(n, lines[0][0])
    for number, line in lines[1:]:
        if line[0] not in "aAnN" or line[1:2] not in " \t":
            raise source.error(f"expected an arc ('a') or a node ('n'), not {quote(line)}", number)
    arcs = [(number, line[2:]) for number, line in lines[1:] if line[0] in "aA"]
    source.check_count(m, len(arcs), "arcs", lines[0][0])
    table = numbered.tabulate(source, arcs, 2 + len(COLUMNS[words[1]]))
    return source.oriented(numbered.edges(table, n, COLUMNS[words[1]]))
