"""Edge lists, in text with any delimiter or in the rows of a spreadsheet."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import chain, islice

import numpy as np

from semiring.elements.arrays import objects
from semiring.errors import InputError
from semiring.graph.directions import unanswered
from semiring.graph.edges import EdgeTable
from semiring.graph.numerals import BLANKS, looks_numeric
from semiring.io import fast_path, layout, shapes
from semiring.io.ends import find_ends, is_arrow, only_edges
from semiring.io.formats import distances
from semiring.io.rows import WHITE_SPACE, Row, split_rows
from semiring.io.source import Source
from semiring.io.table import Table
from semiring.support.text import quote

_KIND = re.compile(r"^(# Undirected graph|% ?(sym|bip) )", re.MULTILINE)  # as SNAP and KONECT say


def read(source: Source, kind: str | None = None) -> EdgeTable:
    """`kind` is "edges" or "table", or None to tell by looking."""
    delimiter = layout.find_delimiter(source)
    rows = split_rows(source, layout.without_comments(source, delimiter), delimiter)
    return from_rows(source, rows, kind, delimiter)


def from_rows(
    source: Source, rows: Iterable[Row], kind: str | None, delimiter: str | None
) -> EdgeTable:
    rest = iter(rows)
    sample = list(islice(rest, layout.SAMPLE))
    if not sample:
        raise source.error("the file is empty")
    sample = layout.with_row_names_heading(sample)
    start = 0 if shapes.is_triangle(sample) else layout.title_rows(source, sample)
    certain = kind == "table"
    if kind != "edges":
        top = shapes.without_captions(source, sample[start:])
        if label := shapes.find_labeller(source, top, certain):
            return distances.read(source, label([*top, *rest]), delimiter, certain)
    found = layout.edge_list_layout(source, sample, start)
    if found.width < 2:
        raise source.error(
            "an edge needs two fields, and there is one here. If they are there, give delimiter=",
            sample[start][0],
        )
    body = [cells for _, cells in sample[found.start :]]
    names, (line, first) = _names(found), sample[-1]
    is_lone = len(body) == 1 and not found.names and source.options.header is None and not kind
    if is_lone and found.width > 2 and (not first[0] or not any(map(looks_numeric, first))):
        raise source.error("this looks like a header with no rows; if not, give header=False", line)
    try:
        ends = find_ends(source, names, found.names, body, delimiter)
    except InputError as error:
        raise source.error(str(error), sample[start][0]) from None
    table = None
    if delimiter and body:
        table = fast_path.read(
            source, source.text, sample[found.start][0], found.width, delimiter, ends
        )
    if table is None:
        rows, pad = chain(sample[found.start :], rest), delimiter != WHITE_SPACE
        table = Table.of_rows(source, rows, found.width, delimiter, pad)
    table = only_edges(table, ends)
    _refuse_repeated_header(table, names, ends, found.names is not None)
    others = [i for i in range(found.width) if i not in ends and not is_arrow(body, i)]
    if found.names is None and len(others) == 1:
        names[others[0]] = "weight"
    unnamed = [i for i in others if found.names and not found.names[i]]
    kept = {i: names[i] for i in others if i not in unnamed or (i and any(table.columns[i]))}
    comment = _KIND.search(source.text[:2000])
    if comment and "bip" in comment[0]:
        table = _with_sides_apart(table, ends)
    edges = table.edges(table.number_ends(ends), kept)
    if any(table.columns[i].dtype.hasobject for i in ends):
        _point_out_near_twins(source, edges.vertices.values)
    if comment:
        edges = replace(
            edges, both_ways=unanswered(edges, np.ones(len(table), bool), by_weight=True)
        )
    return source.oriented(edges)


def _with_sides_apart(table: Table, ends: tuple[int, int]) -> Table:
    table.source.warn(
        "the graph is bipartite and each side has its own numbers, so the vertices were named "
        "L1, L2, … and R1, R2, …"
    )
    columns = list(table.columns)
    for side, end in zip("LR", ends, strict=True):
        columns[end] = objects([f"{side}{label}" for label in columns[end].tolist()])
    return replace(table, columns=columns, codes={})


def _names(found: layout.Layout) -> list[str]:
    names: dict[str, None] = {}
    for i, given in enumerate(found.names or [""] * found.width, 1):
        name = " ".join(given.split()) or f"column{i}"
        names[f"{name}_{i}" if name in names else name] = None
        if len(names) < i:
            names[f"{name}_{i}_{len(names)}"] = None
    return list(names)


def _point_out_near_twins(source: Source, labels: Sequence[object]) -> None:
    """Bern and BERN stay two vertices, but are more likely one name typed twice."""
    strays = list(islice((x for x in labels if not looks_numeric(str(x))), 4))
    if 0 < len(strays) < min(4, len(labels)) and all(str(x).casefold() in BLANKS for x in strays):
        source.warn(
            f"{quote(strays[0])} was read as a vertex, which makes all labels text; if it stands "
            "for a missing end, remove those rows"
        )
    first: dict[str, str] = {}
    for name in (x for x in labels if isinstance(x, str) and len(x) > 3 and x[:-1].isalpha()):
        key = unicodedata.normalize("NFKC", name).casefold().strip().removesuffix(".")
        if (twin := first.setdefault(key, name)) != name:
            source.warn(f"{quote(twin)} and {quote(name)} were read as two different vertices")
            return


def _refuse_repeated_header(
    table: Table, names: list[str], ends: Sequence[int], named: bool
) -> None:
    """Files that were joined end to end would otherwise gain an edge from "source" to "target"."""
    if named and all(table.columns[i].dtype.kind == "O" and len(names[i]) > 1 for i in ends):
        again = np.flatnonzero(table.columns[ends[0]] == names[ends[0]])
        for row in again.tolist():
            if [str(cells[row]) for cells in table.columns] == names:
                raise table.error(row, "the header comes again here; remove this line")
