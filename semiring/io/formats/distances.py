"""Distance tables: a row and a column for each vertex."""

from __future__ import annotations

import numpy as np

from semiring.elements.arrays import OBJECT, Array, objects
from semiring.graph import numerals
from semiring.graph.columns import Spelling
from semiring.graph.conventions import TOTALS, key
from semiring.graph.edges import EdgeTable
from semiring.io import parsing
from semiring.io.layout import filled_width
from semiring.io.rows import WHITE_SPACE, Row
from semiring.io.source import Source
from semiring.io.table import Table
from semiring.matrix.labels import Labels
from semiring.support.text import counted, quote


def read(source: Source, rows: list[Row], delimiter: str | None, certain: bool) -> EdgeTable:
    """`rows` have labels along the top and the side. Unless `certain`, 0 and 1 are no distances."""
    line, across = rows[0][0], rows[0][1][1 : filled_width(rows[0][1])]
    table = Table.of_rows(
        source, rows[1:], len(across) + 1, delimiter, pad=delimiter != WHITE_SPACE
    )
    order = _row_order(table, across, line)
    if len(table) != len(across):
        sizes = f"{counted(len(across), 'column')} and {counted(len(table), 'row')}"
        raise source.error(
            f"a distance table must be square, and this has {sizes}; is it cut short?", line
        )
    n = len(across)
    cells = objects([cell for row in zip(*table.columns[1:], strict=True) for cell in row])
    filled = np.flatnonzero([cell.casefold() not in numerals.BLANKS for cell in cells])
    tails, heads, lines = order[filled // n], filled % n, table.lines[filled // n]
    weights = Table(source, [cells[filled]], lines, delimiter).values(0)
    zeros = np.array([w == 0 for w in weights], bool) if weights.dtype == OBJECT else weights == 0
    apart = tails != heads
    adjacency = not certain and n > 2 and set(weights.tolist()) == {0, 1}
    _say_how_read(source, n * n - n - int(apart.sum()), int((zeros & apart).sum()), adjacency)
    kept = ~zeros if adjacency else apart | ~zeros  # a zero on the diagonal is no loop
    if source.options.directed is False:
        kept &= _not_mirrored(tails, heads, weights.tolist())
    if len(set(across)) < n or "" in across:
        raise source.error("a label in the top row is blank or repeats", line)
    if across and TOTALS.fullmatch(key(across[-1])):
        source.warn(
            f"{quote(across[-1])} was read as a vertex; if it holds totals, remove it", line
        )
    vertices = Labels.checked(parsing.labels(across))
    spellings = {"weight": Spelling.of(cells[filled])}
    edges = EdgeTable(vertices, tails, heads, False, {"weight": weights}, lines, spellings)
    return source.oriented(edges.rows(kept))


def _row_order(table: Table, across: list[str], line: int) -> Array:
    """The position of each row's vertex along the top."""
    unused = {name: i for i, name in enumerate(across)}
    order, unanswered = [], set(across) - set(table.columns[0])
    if 2 * len(unanswered) >= len(across):  # then the two sides name different things
        unanswered = set()
    for row, name in enumerate(table.columns[0]):
        if row < len(across) and across[row] in unanswered and name not in across:
            table.source.warn(
                f"the row label {quote(name)} was taken for {quote(across[row])}, which has its "
                "place along the top",
                int(table.lines[row]),
            )
            name = across[row]
        if name not in unused:
            problem = "repeats" if name in across else f"is not among the labels on line {line}"
            problem += "; a table needs one row and one column for each vertex"
            raise table.error(row, f"the row label {quote(name)} {problem}")
        order.append(unused.pop(name))
    return np.array(order, np.int64)


def _not_mirrored(tails: Array, heads: Array, weights: list[object]) -> Array:
    """An undirected edge that both triangles give is one edge."""
    edges = list(zip(tails.tolist(), heads.tolist(), weights, strict=True))
    upper = {edge for edge in edges if edge[0] < edge[1]}
    return np.array([(v, u, weight) not in upper for u, v, weight in edges], bool)


def _say_how_read(source: Source, blanks: int, zeros: int, adjacency: bool) -> None:
    said = []
    if blanks:
        mirror = "; for one triangle of a symmetric table, give directed=False"
        advice = mirror if source.options.directed is None else ""
        said.append(f"{counted(blanks, 'blank cell')} as no edge{advice}")
    if zeros and adjacency:
        advice = "as it holds only 0 and 1; for distances, give format='table'"
        said.append(f"{counted(zeros, 'zero')} as no edge, {advice}")
    elif zeros:
        said.append(
            f"{counted(zeros, 'zero')} as edges of weight 0; leave a cell blank for no edge"
        )
    if said:
        source.warn("off the diagonal of this distance table, read " + ". Read ".join(said))
