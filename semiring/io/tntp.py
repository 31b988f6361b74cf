"""TNTP network files, as in Transportation Networks for Research."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from semiring.graph.core import Graph
from semiring.graph.tables import EdgeTable
from semiring.io.delimited import graph_of
from semiring.io.numbers import number_ends
from semiring.io.source import Source
from semiring.io.table import WHITE_SPACE, Row, Table
from semiring.support.text import counted, quote

# By position: the files' own headers differ, and some leave a name out.
COLUMNS = ("capacity", "length", "free_flow_time", "b", "power", "speed", "toll", "link_type")
ZONES = "a path may start or end at a zone but not pass it"


def recognises(head: str) -> bool:
    return bool(
        re.search(r"^\s*<(NUMBER OF \w+|END OF METADATA)>", head, re.MULTILINE | re.IGNORECASE)
    )


def read(source: Source) -> Graph:
    metadata: dict[str, tuple[int, str]] = {}
    links: list[tuple[int, str]] = []
    for number, line in source.lines():
        if tag := re.match(r"\s*<([^>]*)>(.*)", line):
            metadata[tag[1].strip().upper()] = number, tag[2].strip(" \t;")
        elif metadata and line.strip(" \t;") and not line.lstrip().startswith(("~", "#")):
            links.append((number, line))
    if "NUMBER OF LINKS" not in metadata and not (
        links and "END OF METADATA" in metadata and "NUMBER OF NODES" in metadata
    ):
        raise source.error(
            "this is no TNTP network, as it has no <NUMBER OF LINKS>. Files of nodes, trips and "
            "flows are not graphs; the network is usually called *_net.tntp"
        )
    source.check_vertex_count(*_number(source, metadata, "NUMBER OF NODES", 0))
    claimed, where = _number(source, metadata, "NUMBER OF LINKS", len(links))
    source.check_count(claimed, len(links), "links", where)
    if len(links) > 1 and ";" in links[0][1] and ";" not in links[-1][1] and ";" in links[-2][1]:
        raise source.error(
            "the last link has no closing ';', so the file is cut short", links[-1][0]
        )
    table = _table(source, links)
    names = [*COLUMNS, *(f"column{i}" for i in range(11, len(table.columns) + 1))]
    arrays = {
        name: table.values(i) for i, name in zip(range(2, len(table.columns)), names, strict=False)
    }
    vertices, tails, heads = number_ends(*(table.positions(end, 2**62, first=0) for end in (0, 1)))
    graph = graph_of(
        table, EdgeTable(vertices, tails, heads, source.options.directed is False, arrays)
    )
    passable = np.array(vertices.values) >= _number(source, metadata, "FIRST THRU NODE", 0)[0]
    if passable.all():
        return graph
    source.warn(
        f"{counted(int((~passable).sum()), 'vertex is a zone', 'vertices are zones')}: {ZONES}. "
        "Give through=graph.through for paths, and use graph.subgraph(graph.through) for centres "
        "and bottlenecks"
    )
    return replace(graph, _passable=passable)


def _number(
    source: Source, metadata: dict[str, tuple[int, str]], tag: str, default: int
) -> tuple[int, int]:
    line, text = metadata.get(tag, (1, str(default)))
    if not re.fullmatch(r"-?[0-9]{1,30}", text):
        raise source.error(f"<{tag}> should be a whole number, not {quote(text)}", line)
    return int(text), line


def _table(source: Source, links: list[tuple[int, str]]) -> Table:
    bodies = [(number, line.partition(";")[0].strip()) for number, line in links]
    width = max([2, *(len(line.split()) for _, line in bodies[:200])])
    rows: list[Row] = []
    for (number, line), (_, raw) in zip(bodies, links, strict=True):
        cells = line.split()
        if len(cells) < width and "\t" in line:  # only the tabs show where the blank field is
            cells = [cell.strip() for cell in line.split("\t")]
            cells += [""] * (width - len(cells)) * raw.partition(";")[0].endswith("\t\t")
        rows.append((number, cells))
    return Table.of_rows(source, rows, width, WHITE_SPACE)
