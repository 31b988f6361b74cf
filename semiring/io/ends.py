"""Which columns of an edge list hold the ends, and which of its rows are no edges."""

from __future__ import annotations

import re

from semiring.errors import InputError
from semiring.graph import columns, evidence
from semiring.graph.conventions import TOTALS, key
from semiring.graph.numerals import BLANKS, looks_numeric
from semiring.io.rows import WHITE_SPACE
from semiring.io.source import Source
from semiring.io.table import Table

_NO_LABEL = re.compile(r"|[-–—]|[\[(].*[\])]")  # what a row of units has under the ends


def is_arrow(body: list[list[str]], column: int) -> bool:
    return column == 1 and bool(body) and all(row[1:2] in (["->"], ["→"]) for row in body)


def find_ends(
    source: Source,
    names: list[str],
    header: list[str] | None,
    body: list[list[str]],
    delimiter: str | None,
) -> tuple[int, int]:
    if source.options.endpoints is not None:
        return columns.chosen_ends(names, source.options.endpoints)
    cells = [[row[i] for row in body if i < len(row) and row[i]] for i in range(len(names))]
    used = [i for i in range(len(names)) if (cells[i] or not body) and not is_arrow(body, i)]
    if header or len(used) < 2:
        has_row_names = header and not header[0] and len(used) > 2  # as R and pandas write them
        return evidence.ends_with_header(
            names, cells, [i for i in used if i or not has_row_names], source.warn
        )
    words = [i for i in used if not any(map(looks_numeric, cells[i]))]
    if (len(words) > 3 and delimiter == WHITE_SPACE) or set(cells[1]) & {"--", "<->", "<-"}:
        raise InputError(f"{evidence.unclear_ends(names)}, or put labels with spaces in quotes")
    return evidence.ends_without_header(names, cells, used, source.warn)


def only_edges(table: Table, ends: tuple[int, int]) -> Table:
    """Without a first row of units, or last rows of totals."""
    skipped = {}

    def row(i: int) -> tuple[list[str], list[str]]:
        cells = [str(column[i]) for column in table.columns]
        return [cells[j] for j in ends], [x for j, x in enumerate(cells) if j not in ends]

    if len(table) > 1:
        labels, others = row(0)
        has_units = any(x.casefold() not in BLANKS for x in others)
        if (
            all(map(_NO_LABEL.fullmatch, labels))
            and has_units
            and not any(map(looks_numeric, others))
        ):
            skipped[0] = "units"
    for i in range(len(table) - 1, 0, -1):
        labels, others = row(i)
        is_total = any(TOTALS.match(key(x)) for x in labels + others)
        if all(labels) or not (is_total or (i == len(table) - 1 and not any(labels))):
            break
        skipped[i] = "totals"
    for i, what in skipped.items():
        table.source.warn(f"this row was taken for {what}, and skipped", int(table.lines[i]))
    return table.without(list(skipped)) if skipped else table
