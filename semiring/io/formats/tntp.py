"""TNTP network files, as in Transportation Networks for Research."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from semiring.graph.conventions import key
from semiring.graph.edges import EdgeTable
from semiring.graph.evidence import named_ends
from semiring.io.parsing import number_ends
from semiring.io.rows import WHITE_SPACE, Row
from semiring.io.source import Source
from semiring.io.table import Table
from semiring.support.text import counted, quote

# The usual columns, in order, and how the files' headers begin each name.
COLUMNS = {
    "capacity": "cap",
    "length": "len|dist",
    "free_flow_time": "free|fft|ftime|time|t0",
    "b": "b$|alpha",
    "power": "pow|beta",
    "speed": "speed",
    "toll": "toll",
    "link_type": "type|linktype",
}
ZONES = "a path may start or end at a zone but not pass it"


def recognises(head: str) -> bool:
    return bool(
        re.search(r"^\s*<(NUMBER OF \w+|END OF METADATA)>", head, re.MULTILINE | re.IGNORECASE)
    )


def read(source: Source) -> EdgeTable:
    metadata: dict[str, tuple[int, str]] = {}
    links: list[tuple[int, str]] = []
    header = ""
    for number, line in source.lines():
        if tag := re.match(r"\s*<([^>]*)>(.*)", line):
            metadata[tag[1].strip().upper()] = number, tag[2].strip(" \t;")
        elif line.lstrip().startswith("~") and not links:
            header = line.strip(" \t~;") or header
        elif metadata and line.strip(" \t;") and not line.lstrip().startswith(("~", "#")):
            links.append((number, line))
    has_uncounted_links = links and metadata.keys() >= {"END OF METADATA", "NUMBER OF NODES"}
    if "NUMBER OF LINKS" not in metadata and not has_uncounted_links:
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
    ends = number_ends(*(table.positions(end, 2**62, first=0) for end in (0, 1)))
    edges = source.oriented(table.edges(ends, _names(header, len(table.columns))))
    passable = np.array(edges.vertices.values) >= _number(source, metadata, "FIRST THRU NODE", 0)[0]
    if passable.all():
        return edges
    source.warn(
        f"{counted(int((~passable).sum()), 'vertex is a zone', 'vertices are zones')}: {ZONES}. "
        "Give through=graph.through for paths, and use graph.subgraph(graph.through) for centres "
        "and bottlenecks"
    )
    return replace(edges, passable=passable)


def _names(header: str, width: int) -> dict[int, str]:
    """The header's own where they are not the usual ones. Some headers leave the last one out."""
    usual = [*COLUMNS, *(f"column{i}" for i in range(11, width + 1))]
    names = dict(zip(range(2, width), usual, strict=False))
    splits = [cell.strip() for cell in header.split("\t") if cell.strip()], header.split()
    given = next(
        (x for x in splits if len(x) in (width, width - 1) and named_ends(x, True) == (0, 1)), []
    )
    own = {
        i: next((name for name, start in COLUMNS.items() if re.match(start, key(word))), word)
        for i, word in enumerate(given[2:], 2)
    }
    is_whole = len(given) == width or all(names[i] == name for i, name in own.items())
    return names | own if is_whole and len(set((names | own).values())) == len(names) else names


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
