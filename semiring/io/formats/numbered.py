"""What the formats share that give a count of vertices, and then edges between 1 … n."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from semiring.graph.edges import EdgeTable
from semiring.io import fast_path
from semiring.io.rows import WHITE_SPACE, split_rows
from semiring.io.source import Line, Source
from semiring.io.table import Table
from semiring.matrix.labels import Labels
from semiring.support.text import quote


def content(source: Source, comment_starts: tuple[str, ...]) -> list[Line]:
    stripped = ((number, line.strip()) for number, line in source.lines())
    return [
        (number, line) for number, line in stripped if line and not line.startswith(comment_starts)
    ]


def counts(source: Source, line: Line, words: Sequence[str], meaning: Sequence[str]) -> list[int]:
    if len(words) != len(meaning) or not all(re.fullmatch("[0-9]{1,30}", word) for word in words):
        raise source.error(
            f"expected the counts of {', '.join(meaning)}; found {quote(line[1])}", line[0]
        )
    return list(map(int, words))


def tabulate(source: Source, lines: list[Line], width: int) -> Table:
    table = fast_path.read(source, "\n".join(text for _, text in lines), 1, width, WHITE_SPACE, ())
    if table is None:
        return Table.of_rows(source, split_rows(source, lines, WHITE_SPACE), width, WHITE_SPACE)
    return replace(table, lines=np.array([number for number, _ in lines])[table.lines - 1])


def edges(table: Table, n: int, names: Sequence[str], undirected: bool = False) -> EdgeTable:
    """From columns tail, head, and then those with these names."""
    ends = Labels(range(1, n + 1)), table.positions(0, n), table.positions(1, n)
    return table.edges(ends, dict(enumerate(names, 2)), undirected)
