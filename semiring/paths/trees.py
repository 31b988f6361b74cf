"""The best weights from or to one vertex, with the tree of their paths, inside one encoding."""

from __future__ import annotations

import numpy as np

from semiring.closure import chooser
from semiring.closure.method import ClosureJob, rows_with_parents
from semiring.closure.query import between, without_exits
from semiring.compiler import dispatch
from semiring.elements.arrays import Array
from semiring.kernels import walks
from semiring.runtime.ragged import Cells
from semiring.storage import Sparse, flipped, sparsified
from semiring.storage.blocks import diagonal_matrix
from semiring.storage.entrywise import absorbed


def useful(edges: Sparse, u: int, v: int, passable: Array | None) -> Sparse:
    """The edges that a walk from u to v may take, less any cycle elsewhere that may diverge."""
    if passable is not None and not passable[u]:  # a path may leave u, but only once
        edges, passable = edges.where(edges.pattern.columns != u), passable.copy()
        passable[u] = True
    edges = sparsified(without_exits(edges, passable))
    if edges.pattern.is_acyclic or absorbed(edges):
        return edges
    return on_the_way(edges, u, v)


def on_the_way(edges: Sparse, u: int, v: int) -> Sparse:
    kept = np.zeros(edges.shape[0], bool)
    kept[between(edges, np.array([u]), np.array([v]))] = True
    return edges.where(kept[edges.pattern.columns] & kept[edges.pattern.rows()])


def towards(edges: Sparse, v: int, with_tree: bool = True) -> tuple[Cells, Array]:
    """The best weight from each vertex to v, and the vertex after each on that path."""
    backward, n = sparsified(flipped(edges)), edges.shape[0]
    backward.engine.expect(n + edges.count())
    solver = chooser.prepared(ClosureJob(backward, 1, parents=True))[1]
    seeds = diagonal_matrix(backward.engine, np.array([v]), n)
    row, after = (
        rows_with_parents(solver, backward, seeds) if with_tree else (solver.rows(seeds), None)
    )
    return row.to_cells()[0], np.arange(0) if after is None else after[0]


def traced(parents: Array, v: int) -> list[int]:
    """The vertices from its root to v."""
    vertices = np.empty(len(parents), np.int64)
    count = dispatch.run(walks.trace, parents, v, vertices, work=len(parents))
    return vertices[:count][::-1].tolist()  # type: ignore[no-any-return]
