"""Telling a distance table from an edge list, and giving it labels along the top and the side."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import numpy as np

from semiring.graph import columns, numerals
from semiring.graph.conventions import TOTALS, key
from semiring.graph.evidence import has_fractions, named_ends
from semiring.io.layout import SAMPLE, filled_width
from semiring.io.rows import Row
from semiring.io.source import Source
from semiring.support.text import quote

Cells = list[list[str]]
Labeller = Callable[[list[Row]], list[Row]]


def find_labeller(source: Source, sample: list[Row], certain: bool) -> Labeller | None:
    """What puts these rows in the standard form; or None, unless it is `certain` to be a table."""
    grid, header = [cells for _, cells in sample], source.options.header
    if not certain and (source.options.endpoints or named_ends(grid[0], letters=False)):
        return None
    labelled, both = _has_both(_aligned(sample)), partial(_both, source)
    if not header and _is_square(grid) and (header is False or grid[0][0] or not labelled):
        empty_diagonal = _has_empty_diagonal(grid)
        if (
            _holds_no_edges(grid)
            or (empty_diagonal and len(grid) > 3)
            or (certain and (empty_diagonal or not labelled))
        ):
            if grid[0][1:4] == ["1", "2", "3"] and header is None:
                source.warn(
                    "the first row was read as distances; if it holds labels, give header=True"
                )
            return _number_both
        if len(grid) > 3 or (empty_diagonal and len(grid) == 3):
            source.warn("these rows were read as edges; if they are a table, give format='table'")
    side, beside = [row[0] for row in grid], [row[1:] for row in grid]
    if not (header or labelled) and _names_then_distances(side, beside, 1):
        return _copy_side
    if labelled or (header is not False and _is_rectangle(grid)):
        return both
    if _names_then_distances(grid[0][: filled_width(grid[0])], grid[1:]):
        return _copy_top
    if _names_then_distances(beside[0], beside[1:], 1):
        return _drop_side if _counts_up(side[1:]) else both
    if not certain and not (header and _is_square(grid) and _has_empty_diagonal(grid)):
        return None
    named_rows = not side[0] or not all(map(_is_weight, side[1:])) or side[1:] == beside[0]
    return both if named_rows else _copy_top


def is_triangle(sample: list[Row]) -> bool:
    """Its first rows are so short that they would pass for a title."""
    grid = [cells for _, cells in sample]
    growing = all(len(row) == i for i, row in enumerate(grid, 1))
    return growing and len(grid) > 3 and _is_square(grid) and _has_empty_diagonal(grid)


def _is_weight(cell: str) -> bool:
    return numerals.looks_numeric(cell) or cell.casefold() in numerals.BLANKS


def _is_square(grid: Cells) -> bool:
    """Of weights alone. A full sample may be the top of a larger square."""
    wide_enough = max(map(len, grid), default=0) >= len(grid) > 0
    fits = wide_enough and (len(grid) >= SAMPLE - 20 or max(map(filled_width, grid)) <= len(grid))
    return fits and all(_is_weight(cell) for row in grid for cell in row[:SAMPLE])


def _has_empty_diagonal(grid: Cells) -> bool:
    diagonal = (row[i].casefold() for i, row in enumerate(grid) if i < len(row))
    return all(
        cell in numerals.BLANKS or numerals.parse(cell.replace(",", "."), ".") in (0, np.inf)
        for cell in diagonal
    )


def _counts_up(cells: list[str]) -> bool:
    return any(cells == list(map(str, range(first, first + len(cells)))) for first in (0, 1))


def _names_then_distances(names: list[str], grid: Cells, ends: int = 2) -> bool:
    """If the rows were edges, so many of their `ends` would be in the grid."""
    are_words = not any(_is_weight(name) or columns.is_measure(name) for name in names)
    fits = len(set(names)) == len(names) and (len(names) == len(grid) or len(grid) >= SAMPLE - 20)
    if not (fits and _is_square(grid)):
        return False
    if _holds_no_edges(grid, ends):
        return are_words or _counts_up(names)
    are_names = are_words or (len(names) > 3 and _counts_up(names))
    return len(names) > 2 and are_names and _has_empty_diagonal(grid)


def _holds_no_edges(grid: Cells, ends: int = 2) -> bool:
    """Whether a square of numbers starts with fractions, or has the rows of a Markov chain."""
    rows = ([numerals.parse(cell.replace(",", "."), ".") or 0 for cell in row] for row in grid)
    starts = [cell for row in grid for cell in row[:ends]]
    is_chain = all("." in cell for cell in starts) and all(abs(sum(x) - 1) < 1e-9 for x in rows)
    return len(grid) > 3 - ends and (is_chain or has_fractions(starts))


def _is_rectangle(grid: Cells) -> bool:
    """Names above numbers alone, some of which name rows too, as in a table of sectors."""
    top, body = grid[0][1 : filled_width(grid[0])], grid[1:]
    side = [row[0] for row in body]
    are_names = len(top) > 1 and not any(map(_is_weight, top + side))
    are_numbers = all(_is_weight(cell) for row in body for cell in row[1:])
    is_filled = all(len(row) > 2 and row[1] for row in body)
    return are_names and are_numbers and is_filled and not set(side).isdisjoint(top)


def without_captions(source: Source, rows: list[Row]) -> list[Row]:
    """A distance table without a short title above it, or a row of units under its labels."""
    if len(rows) < 4 or source.options.endpoints or any(named_ends(x, False) for _, x in rows[:2]):
        return rows
    for skipped, what in enumerate(("a title", "units")):
        line, cells = rows[skipped]
        rest = rows[:skipped] + rows[skipped + 1 :]
        is_short = filled_width(cells) < filled_width(rest[0][1]) and cells[0] not in rest[0][1]
        is_units = cells[0] not in rest[0][1][1:] and not any(map(_is_weight, filter(None, cells)))
        is_whole = len(rest) == filled_width(rest[0][1]) or len(rows) >= SAMPLE - 20
        if (is_units if skipped else is_short) and is_whole and _has_both(rest):
            source.warn(f"this line was taken for {what} and skipped", line)
            return rest
    return rows


def _has_both(rows: list[Row]) -> bool:
    top, body = rows[0][1][: filled_width(rows[0][1])], [cells for _, cells in rows[1:]]
    down = [row[0] for row in body]
    if not top or len(set(down)) < len(down) or len(set(top)) < len(top):
        return False
    if 2 * sum(all(map(_is_weight, row[1:])) for row in body) <= len(body):
        return False
    if _lacks_corner(rows):
        return True
    # 1 2 3 / 2 3 5 / 3 1 4 and a b 5 / b a 3 are edge lists, as are rows that pandas numbers.
    is_edge = len(top) == 3 and top[0] and not _is_weight(top[1]) and _is_weight(top[2])
    is_indexed = len(down) >= len(top) and _counts_up(down)
    if numerals.looks_numeric(top[0]) or is_edge or is_indexed:
        return False
    shared = len(set(down) & set(top[1:]))
    return 2 * shared > len(down) and (len(top) > 3 or not top[0] or set(down) == set(top[1:]))


def _lacks_corner(rows: list[Row]) -> bool:
    top = rows[0][1][: filled_width(rows[0][1])]
    return all(cells[0] in top and len(cells) > len(top) for _, cells in rows[1:])


def _aligned(rows: list[Row]) -> list[Row]:
    """The rows' names first, spelt alike along the top, and no column of notes or captions."""
    top, *body = (cells for _, cells in rows)
    heads = [key(cell) for cell in top]
    if len(body) < 2 or any(len(cells) != len(top) for cells in body):
        return rows
    side = [cells[0] for cells in body]
    if top[1:] == [f"X{name}" for name in side]:  # as R renames numbers
        return [(rows[0][0], ["", *side]), *rows[1:]]
    above_diagonal = (cell for i, row in enumerate(body) for cell in row[i + 2 :])
    if side[:-1] == top[2:] and not any(above_diagonal):
        return _with_diagonal(rows)
    if len(set(filter(None, heads))) < len(list(filter(None, heads))):
        return rows
    for first in (i for i, cell in enumerate(body[0]) if not _is_weight(cell)):
        names = {key(cells[first]): cells[first] for cells in body if not _is_total(cells, heads)}
        others = [i for i, head in enumerate(heads) if head and i != first]
        are_distinct = len(names) == sum(not _is_total(cells, heads) for cells in body)
        if are_distinct and (kept := _headed_by(list(names), heads, others)):
            # A column of distances with no row is a sign of a file that was cut short.
            kept += [
                i for i in others if i > kept[-1] and _is_vertex(heads[i], [row[i] for row in body])
            ]
            spelt = [names.get(head, cell) for head, cell in zip(heads, top, strict=True)]
            arranged = ([cells[i] for i in (first, *kept)] for cells in (spelt, *body))
            lines = zip((line for line, _ in rows), arranged, strict=True)
            return [(n, cells) for n, cells in lines if n == rows[0][0] or key(cells[0]) in names]
    return rows


def _is_total(cells: list[str], heads: list[str]) -> bool:
    first = key(next(filter(None, cells)))
    return bool(TOTALS.fullmatch(first)) and first not in heads


def _is_vertex(head: str, cells: list[str]) -> bool:
    return not TOTALS.fullmatch(head) and any(map(numerals.looks_numeric, cells))


def _headed_by(names: list[str], heads: list[str], others: list[int]) -> list[int]:
    """The columns for these rows: those with their names, or a run in which most have them."""
    if len(named := [i for i in others if heads[i] in names]) == len(names):
        return named
    for start in range(len(others) - len(names) + 1):
        run = others[start : start + len(names)]
        if 2 * sum(heads[i] == name for i, name in zip(run, names, strict=True)) > len(names):
            return run
    return []


def _point_out_dropped(source: Source, before: list[Row], after: list[Row]) -> None:
    """Columns and rows of numbers that are not those of a vertex."""
    (line, top), *body = before
    kept, lines = set(map(key, after[0][1])), {number for number, _ in after}
    for i, head in enumerate(top):
        cells = [row[i] for _, row in body if i < len(row)]
        is_lost = key(head) not in kept and any(map(numerals.looks_numeric, cells))
        if is_lost and len(after[0][1]) < len(top) and not _counts_up(cells):
            source.warn(f"the column {quote(head)} is no vertex, so it was left out", line)
    for number in (number for number, _ in body if number not in lines):
        source.warn("this row was taken for totals, and skipped", number)


def _with_diagonal(rows: list[Row]) -> list[Row]:
    """A lower triangle that has no row for the first vertex, and no column for the last."""
    (line, top), *body = rows
    padded = ((number, [*cells, ""]) for number, cells in body)
    return [(line, [*top, body[-1][1][0]]), (line, [top[1]] + [""] * len(top)), *padded]


def _both(source: Source, rows: list[Row]) -> list[Row]:
    (line, top), *body = aligned = _aligned(rows)
    _point_out_dropped(source, rows, aligned)
    return [(line, ["", *top]), *body] if body and _lacks_corner(aligned) else aligned


def _copy_top(rows: list[Row]) -> list[Row]:
    (line, top), *body = rows
    names = top + [""] * len(body)
    return [(line, ["", *top]), *((n, [names[i], *cells]) for i, (n, cells) in enumerate(body))]


def _drop_side(rows: list[Row]) -> list[Row]:
    return _copy_top([(line, cells[1:]) for line, cells in rows])


def _copy_side(rows: list[Row]) -> list[Row]:
    return [(rows[0][0], ["", *(cells[0] for _, cells in rows)]), *rows]


def _number_both(rows: list[Row]) -> list[Row]:
    if is_triangle(rows):
        rows = [(line, cells + [""] * (len(rows) - len(cells))) for line, cells in rows]
    return _copy_top([(rows[0][0], list(map(str, range(len(rows))))), *rows])
