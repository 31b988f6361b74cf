"""Distance tables: a row and a column for each vertex."""

from __future__ import annotations

import numpy as np

from semiring import columns
from semiring.elements import OBJECT, Array, objects
from semiring.graph import Graph
from semiring.interop.tables import EdgeTable
from semiring.io import numbers
from semiring.io.layout import SAMPLE, filled_width
from semiring.io.source import Source
from semiring.io.table import Row, Table
from semiring.labels import Labels
from semiring.text import counted, quote


def _is_weight(cell: str) -> bool:
    return numbers.looks_numeric(cell) or cell.casefold() in numbers.BLANKS


def _is_nothing(cell: str) -> bool:
    return cell.casefold() in numbers.BLANKS or numbers.parse(cell.replace(",", "."), ".") in (
        0,
        np.inf,
    )


def _has_empty_diagonal(rows: list[list[str]], size: int) -> bool:
    square = len(rows) == size or len(rows) >= SAMPLE - 20
    return square and all(_is_nothing(row[i]) for i, row in enumerate(rows[:size]) if i < len(row))


def _in_standard_form(rows: list[Row]) -> list[Row]:
    """With named rows: their names first, spelt alike along the top, and no column of notes."""
    top, *body = (cells for _, cells in rows)
    heads = [cell.casefold() for cell in top]
    if len(body) < 2 or len(set(heads)) < len(heads) or any(len(c) != len(top) for c in body):
        return rows
    for first in range(len(top)):
        if _is_weight(body[0][first]):
            continue
        names = {cells[first].casefold(): cells[first] for cells in body}
        if len(names) == len(body) and set(names) <= set(heads) - {heads[first]}:
            kept = [
                i
                for i, head in enumerate(heads)
                if head in names or any(numbers.looks_numeric(cells[i]) for cells in body)
            ]
            spelt = [names.get(head, cell) for head, cell in zip(heads, top, strict=True)]
            lines = (line for line, _ in rows)
            arranged = ([cells[i] for i in (first, *kept)] for cells in (spelt, *body))
            return list(zip(lines, arranged, strict=True))
    return rows


def is_table(source: Source, rows: list[Row]) -> bool:
    rows = _in_standard_form(rows)
    top, body = rows[0][1][: filled_width(rows[0][1])], [cells for _, cells in rows[1:]]
    if source.options.endpoints is not None or not body or columns.named_ends(top, letters=False):
        return False
    down = [row[0] for row in body]
    if len(set(down)) == len(down) and len(set(top)) == len(top):
        mostly_weights = sum(all(map(_is_weight, row[1:])) for row in body) * 2 > len(body)
        # With a number in the corner, 1 2 3 / 2 3 5 / 3 1 4 is an edge list.
        has_corner = not numbers.looks_numeric(top[0]) and 2 * len(set(down) & set(top[1:])) > len(
            down
        )
        lacks_corner = set(down) == set(top) and all(len(row) > len(top) for row in body)
        if mostly_weights and (
            lacks_corner
            or (
                has_corner
                and (len(top) > 3 or not top[0] or set(down) == set(top[1:]))
                and not _ends_in_weight(top)
            )
        ):
            return True
    if not all(_is_weight(cell) for row in body for cell in row):
        return False
    if not any(map(_is_weight, top)):
        return (
            len(top) > 2
            and not any(map(columns.is_measure, top))
            and _has_empty_diagonal(body, len(top))
        )
    size = len(body[0])
    if _has_empty_diagonal([rows[0][1], *body], size) and len(body) < size and size > 2:
        if size == 3:
            source.warn(
                "these three rows were read as edges; if they are a table, give format='table'"
            )
        return size > 3
    return False


def _ends_in_weight(top: list[str]) -> bool:
    """Whether the top row is rather an edge, such as a b 5."""
    return len(top) == 3 and bool(top[0]) and not _is_weight(top[1]) and _is_weight(top[2])


def read(source: Source, rows: list[Row], delimiter: str | None) -> Graph:
    rows = _in_standard_form(rows)
    line, top = rows[0][0], rows[0][1][: filled_width(rows[0][1])]
    down = [cells[0] for _, cells in rows[1:]]
    labelled_rows = bool(down) and (
        not top[0]
        or not all(map(_is_weight, down))
        or set(down) == set(top[1:])
        or set(down) == set(top)
    )
    if (
        all(map(_is_weight, top))
        and len(rows) == len(rows[-1][1])
        and (not labelled_rows or _has_empty_diagonal([c for _, c in rows], len(rows)))
        and set(down) != set(top[1:])
    ):
        across, body, labelled_rows = [str(i) for i in range(len(rows))], rows, False
    else:
        body = rows[1:]
        has_corner = labelled_rows and (not top[0] or top[0] not in down)
        across = top[has_corner:]
    table = Table.of_rows(
        source, body, len(across) + labelled_rows, delimiter, pad=delimiter != " "
    )
    order = _row_order(table, across, line) if labelled_rows else np.arange(len(across))
    if len(table) != len(across):
        sizes = f"{counted(len(across), 'column')} and {counted(len(table), 'row')}"
        raise source.error(
            f"a distance table must be square, and this has {sizes}; is it cut short?", line
        )
    n = len(across)
    cells = objects(
        [cell for row in zip(*table.columns[labelled_rows:], strict=True) for cell in row]
    )
    filled = np.flatnonzero([cell.casefold() not in numbers.BLANKS for cell in cells])
    tails, heads, lines = order[filled // n], filled % n, table.lines[filled // n]
    weights = Table(source, [cells[filled]], lines, delimiter).values(0)
    zeros = np.array([w == 0 for w in weights], bool) if weights.dtype == OBJECT else weights == 0
    _say_how_read(
        source, n * n - n - int((tails != heads).sum()), int((zeros & (tails != heads)).sum())
    )
    kept = ~(zeros & (tails == heads))  # a zero on the diagonal is no loop
    if source.options.directed is False:
        kept &= _not_mirrored(tails, heads, weights.tolist())
    if len(set(across)) < n or "" in across:
        raise source.error("a label in the top row is blank or repeats", line)
    vertices = Labels.checked(numbers.labels(across))
    edges = EdgeTable(
        vertices,
        tails[kept],
        heads[kept],
        source.options.directed is False,
        {"weight": weights[kept]},
    )
    return Graph._of(edges, _source=source.name, _lines=lines[kept])


def _row_order(table: Table, across: list[str], line: int) -> Array:
    """The position of each row's vertex along the top."""
    unused = {name: i for i, name in enumerate(across)}
    order = []
    for row, name in enumerate(table.columns[0]):
        if name not in unused:
            problem = "repeats" if name in across else f"is not among the labels on line {line}"
            raise table.error(row, f"the row label {quote(name)} {problem}")
        order.append(unused.pop(name))
    return np.array(order, np.int64)


def _not_mirrored(tails: Array, heads: Array, weights: list[object]) -> Array:
    """An undirected edge that both triangles give is one edge."""
    edges = list(zip(tails.tolist(), heads.tolist(), weights, strict=True))
    upper = {edge for edge in edges if edge[0] < edge[1]}
    return np.array([(v, u, weight) not in upper for u, v, weight in edges], bool)


def _say_how_read(source: Source, blanks: int, zeros: int) -> None:
    said = []
    if blanks:
        mirror = "; for one triangle of a symmetric table, give directed=False"
        advice = mirror if source.options.directed is None else ""
        said.append(f"{counted(blanks, 'blank cell')} as no edge{advice}")
    if zeros:
        said.append(
            f"{counted(zeros, 'zero')} as edges of weight 0; leave a cell blank for no edge"
        )
    if said:
        source.warn("off the diagonal of this distance table, read " + ". Read ".join(said))
