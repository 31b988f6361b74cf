"""Which columns of an edge list hold the ends, and which of its rows are no edges."""

from __future__ import annotations

import re
from itertools import combinations

from semiring.errors import InputError
from semiring.graph import columns
from semiring.graph.conventions import TOTALS, key
from semiring.io.parsing import BLANKS, looks_numeric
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
    words = [i for i in used if not any(map(looks_numeric, cells[i]))]
    if header and (ends := columns.named_ends(names, letters=True)):
        are_dates = key(names[ends[0]]) == "start" and len(set(words) - set(ends)) > 1
        if not (are_dates and ends[0] > 1):
            return ends
    if not header and len(used) > 1:
        if (len(words) > 3 and delimiter == WHITE_SPACE) or set(cells[1]) & {"--", "<->", "<-"}:
            raise InputError(f"{columns.ask_for_ends(names)}, or put labels with spaces in quotes")
        # A running number or a weight can come before two columns of names.
        first, second = words[:2] if len(words) > 1 and used[0] not in words else used[:2]
        _point_out_rivals(source, {i: set(cells[i]) for i in used}, words, (first, second))
        return first, second
    if header and not header[0] and len(used) > 2:  # the row names of R or pandas
        used = [i for i in used if i]
    candidates = [i for i in used if not columns.is_measure(names[i])]
    if len(candidates) > 2:
        words = [i for i in candidates if not all(map(looks_numeric, cells[i]))]
        if len(words) == 2:
            candidates = words
        else:
            first, second, *_ = sorted(candidates, key=lambda i: key(names[i]) == "id")
            if set(cells[first]) & set(cells[second]) and not columns.is_id(names[first]):
                candidates = [first, second]
    if len(candidates) != 2:
        raise InputError(columns.ask_for_ends(names))
    return candidates[0], candidates[1]


def _point_out_rivals(
    source: Source, values: dict[int, set[str]], words: list[int], ends: tuple[int, int]
) -> None:
    """The two ends of edges draw on the same vertices, so a pair that shares none is in doubt."""
    first, second = ends
    if len(values) == 2 or values[first] & values[second]:
        return
    rivals = (
        pair for pair in combinations(words or values, 2) if values[pair[0]] & values[pair[1]]
    )
    is_mixed = (first in words) != (second in words)
    rival = next(rivals, None) if words or len(values) > 4 else None
    if rival or (is_mixed and len(words) > 1):
        source.warn(
            f"there is no header, and the columns at positions {first} and {second} were taken for "
            "the ends of an edge; if that is wrong, give others, as in "
            f"endpoints={rival or (*words[:2],)}"
        )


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
