"""Edge lists, in text with any delimiter or in the rows of a spreadsheet."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Sequence
from itertools import chain, islice

import numpy as np

from semiring.algebra.elements import Array
from semiring.errors import InputError
from semiring.graph import columns
from semiring.graph.core import Graph
from semiring.graph.tables import EdgeTable, take_directions, unanswered
from semiring.io import distances, layout, shapes, tidy
from semiring.io.numbers import looks_numeric
from semiring.io.source import Source
from semiring.io.table import WHITE_SPACE, Row, Table, split_rows
from semiring.support.text import quote

_UNDIRECTED = re.compile(r"^(# Undirected graph|% sym )", re.MULTILINE)  # as SNAP and KONECT put it


def read(source: Source, kind: str | None = None) -> Graph:
    """`kind` is "edges" or "table", or None to tell by looking."""
    delimiter = layout.find_delimiter(source)
    rows = split_rows(source, layout.without_comments(source, delimiter), delimiter)
    return from_rows(source, rows, kind, delimiter)


def from_rows(
    source: Source, rows: Iterable[Row], kind: str | None, delimiter: str | None
) -> Graph:
    rest = iter(rows)
    sample = list(islice(rest, layout.SAMPLE))
    if not sample:
        raise source.error("the file is empty")
    sample = layout.with_row_names_heading(sample)
    start, certain = (
        0 if shapes.is_triangle(sample) else layout.title_rows(source, sample),
        kind == "table",
    )
    if kind != "edges" and (label := shapes.find_labeller(source, sample[start:], certain)):
        return distances.read(source, label([*sample[start:], *rest]), delimiter, certain)
    found = layout.edge_list_layout(source, sample, start)
    if found.width < 2:
        raise source.error(
            "an edge needs two fields, and there is one here. If they are there, give delimiter=",
            sample[start][0],
        )
    body = [cells for _, cells in sample[found.start :]]
    names = _names(found)
    try:
        ends = _ends(source, names, found.names, body, delimiter)
    except InputError as error:
        raise source.error(str(error), sample[start][0]) from None
    table = None
    if delimiter and body:
        table = tidy.read(source, source.text, sample[found.start][0], found.width, delimiter, ends)
    if table is None:
        rows, pad = chain(sample[found.start :], rest), delimiter != WHITE_SPACE
        table = Table.of_rows(source, rows, found.width, delimiter, pad)
    _refuse_repeated_header(table, names, ends, found.names is not None)
    others = [i for i in range(found.width) if i not in ends and not _is_arrow(body, i)]
    if found.names is None and len(others) == 1:
        names[others[0]] = "weight"
    unnamed = [i for i in others if found.names and not found.names[i]]
    arrays = {
        names[i]: table.values(i)
        for i in others
        if i not in unnamed or (i and any(table.columns[i]))
    }
    numbered = table.number_ends(ends)
    if table.columns[ends[0]].dtype.hasobject:
        _point_out_near_twins(source, numbered[0].values)
    return graph_of(table, EdgeTable(*numbered, _both_ways(table, arrays, *numbered[1:]), arrays))


def graph_of(table: Table, edges: EdgeTable, lines: Array | None = None) -> Graph:
    return Graph._of(
        edges, _source=table.source.name, _lines=table.lines if lines is None else lines
    )


def _both_ways(table: Table, arrays: dict[str, Array], tails: Array, heads: Array) -> object:
    source = table.source
    both_ways = take_directions(
        arrays,
        source.options.directed,
        (tails, heads),
        lambda row: f"{source.name}, line {table.lines[row]}",
    )
    if source.options.directed is None and _UNDIRECTED.search(source.text[:2000]):
        return both_ways | unanswered(tails, heads)
    return both_ways


def _names(found: layout.Layout) -> list[str]:
    names: dict[str, None] = {}
    for i, given in enumerate(found.names or [""] * found.width, 1):
        name = " ".join(given.split()) or f"column{i}"
        names[f"{name}_{i}" if name in names else name] = None
        if len(names) < i:
            names[f"{name}_{i}_{len(names)}"] = None
    return list(names)


def _is_arrow(body: list[list[str]], column: int) -> bool:
    return column == 1 and bool(body) and all(row[1:2] in (["->"], ["→"]) for row in body)


def _ends(
    source: Source,
    names: list[str],
    header: list[str] | None,
    body: list[list[str]],
    delimiter: str | None,
) -> tuple[int, int]:
    if source.options.endpoints is not None:
        return columns.chosen_ends(names, source.options.endpoints)
    cells = [[row[i] for row in body if i < len(row) and row[i]] for i in range(len(names))]
    used = [i for i in range(len(names)) if (cells[i] or not body) and not _is_arrow(body, i)]
    words = [i for i in used if not any(map(looks_numeric, cells[i]))]
    if header and (ends := columns.named_ends(names, letters=True)):
        are_dates = columns.key(names[ends[0]]) == "start" and len(set(words) - set(ends)) > 1
        if not (are_dates and ends[0] > 1):
            return ends
    if not header and len(used) > 1:
        if (len(words) > 3 and delimiter == WHITE_SPACE) or set(cells[1]) & {"--", "<->", "<-"}:
            raise InputError(f"{columns.ask_for_ends(names)}, or put labels with spaces in quotes")
        # A running number or a weight can come before two columns of names.
        first, second = words[:2] if len(words) > 1 and used[0] not in words else used[:2]
        return first, second
    if header and not header[0] and len(used) > 2:  # the row names of R or pandas
        used = [i for i in used if i]
    candidates = [i for i in used if not columns.is_measure(names[i])]
    if len(candidates) > 2:
        words = [i for i in candidates if not all(map(looks_numeric, cells[i]))]
        if len(words) == 2:
            candidates = words
        else:
            first, second, *_ = sorted(candidates, key=lambda i: columns.key(names[i]) == "id")
            if set(cells[first]) & set(cells[second]) and not columns.is_id(names[first]):
                candidates = [first, second]
    if len(candidates) != 2:
        raise InputError(columns.ask_for_ends(names))
    return candidates[0], candidates[1]


def _point_out_near_twins(source: Source, labels: Sequence[object]) -> None:
    """Bern and BERN stay two vertices, but are more likely one name typed twice."""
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
            if all(
                str(cells[row]) == name for cells, name in zip(table.columns, names, strict=True)
            ):
                raise table.error(row, "the header comes again here; remove this line")
