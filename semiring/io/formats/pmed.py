"""The p-median files of the OR-Library: `n m p`, and then undirected edges `u v cost`."""

from __future__ import annotations

import numpy as np

from semiring.graph.edges import EdgeTable
from semiring.io.formats import numbered
from semiring.io.source import Source


def read(source: Source) -> EdgeTable:
    if not (lines := numbered.content(source, ("#",))):
        raise source.error("the file is empty")
    n, m, _ = numbered.counts(
        source, lines[0], lines[0][1].split(), ("vertices", "edges", "medians")
    )
    source.check_vertex_count(n, lines[0][0])
    source.check_count(m, len(lines) - 1, "edges", lines[0][0])
    table = numbered.tabulate(source, lines[1:], 3)
    edges = numbered.edges(table, n, ["cost"], undirected=True)
    pairs = np.minimum(edges.tails, edges.heads) * n + np.maximum(edges.tails, edges.heads)
    _, from_the_end = np.unique(pairs[::-1], return_index=True)  # a pair's last cost holds
    return source.oriented(edges.rows(np.sort(m - 1 - from_the_end)))
