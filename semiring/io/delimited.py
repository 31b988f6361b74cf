"""Edge lists, in text with any delimiter or in the rows of a spreadsheet."""

from __future__ import annotations

import unicodedata
from collections.abc import Iterable, Sequence
from itertools import chain, islice

import numpy as np

from semiring import columns
from semiring.elements import Array
from semiring.errors import InputError
from semiring.graph import Graph
from semiring.interop.tables import EdgeTable, take_directions
from semiring.io import distances, layout, tidy
from semiring.io.numbers import looks_numeric
from semiring.io.source import Source
from semiring.io.table import WHITE_SPACE, Row, Table, split_rows
from semiring.text import quote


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
    start = layout.title_rows(source, sample)
    if kind == "table" or (kind is None and distances.is_table(source, sample[start:])):
        return distances.read(source, [*sample[start:], *rest], delimiter)
    found = layout.edge_list_layout(source, sample, start)
    if found.width < 2:
        raise source.error(
            "an edge needs two fields, and there is one here. If they are there, give delimiter=",
            sample[start][0],
        )
    body = [cells for _, cells in sample[found.start :]]
    names = _names(found)
    try:
        ends = _ends(source, names, found.names is not None, body)
    except InputError as error:
        raise source.error(str(error), sample[start][0]) from None
    table = None
    if delimiter and body:
        table = tidy.read(source, source.text, sample[found.start][0], found.width, delimiter, ends)
    if table is None:
        rows, pad = chain(sample[found.start :], rest), delimiter != WHITE_SPACE
        table = Table.of_rows(source, rows, found.width, delimiter, pad)
    _refuse_repeated_header(table, names, ends, found.names is not None)
    others = [i for i in range(found.width) if i not in ends]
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
    return graph_of(table, EdgeTable(*numbered, _both_ways(table, arrays), arrays))


def graph_of(table: Table, edges: EdgeTable, lines: Array | None = None) -> Graph:
    return Graph._of(
        edges, _source=table.source.name, _lines=table.lines if lines is None else lines
    )


def _both_ways(table: Table, arrays: dict[str, Array]) -> object:
    source = table.source
    return take_directions(
        arrays, source.options.directed, lambda row: f"{source.name}, line {table.lines[row]}"
    )


def _names(found: layout.Layout) -> list[str]:
    names: dict[str, None] = {}
    for i, given in enumerate(found.names or [""] * found.width, 1):
        name = " ".join(given.split()) or f"column{i}"
        names[f"{name}_{i}" if name in names else name] = None
        if len(names) < i:
            names[f"{name}_{i}_{len(names)}"] = None
    return list(names)


def _ends(source: Source, names: list[str], named: bool, body: list[list[str]]) -> tuple[int, int]:
    if source.options.endpoints is not None:
        return columns.chosen_ends(names, source.options.endpoints)
    if named and (ends := columns.named_ends(names, letters=True)):
        return ends
    cells = [[row[i] for row in body if i < len(row) and row[i]] for i in range(len(names))]
    used = [i for i in range(len(names)) if cells[i] or not body]
    if not named and len(used) > 1:
        words = [i for i in used if not any(map(looks_numeric, cells[i]))]
        # A running number or a weight can come before two columns of names.
        return (
            (words[0], words[1]) if len(words) > 1 and used[0] not in words else (used[0], used[1])
        )
    candidates = [i for i in used if not columns.is_measure(names[i])]
    if len(candidates) > 2:
        words = [i for i in candidates if not all(map(looks_numeric, cells[i]))]
        if len(words) == 2:
            candidates = words
        else:
            candidates = [i for i in candidates if columns.key(names[i]) != "id"]
            first, second = candidates[:2]
            if set(cells[first]) & set(cells[second]) and not columns.is_id(names[first]):
                candidates = [first, second]
    if len(candidates) != 2:
        raise InputError(columns.ask_for_ends(names))
    return candidates[0], candidates[1]


def _point_out_near_twins(source: Source, labels: Sequence[object]) -> None:
    """Bern and BERN stay two vertices, but are more likely one name typed twice."""
    first: dict[str, str] = {}
    for name in (x for x in labels if isinstance(x, str) and len(x) > 3 and x[:-1].isalpha()):
        key = unicodedata.normalize("NFKC", name).casefold().removesuffix(".")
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
