"""A path whose weight is the closure's entry."""

from __future__ import annotations

from typing import Any

import numpy as np

from semiring.algebra.elements import Array
from semiring.closure.query import between, without_exits
from semiring.closure.relaxation import LabelCorrecting
from semiring.closure.search import BestFirst
from semiring.errors import DivergenceError
from semiring.kernels import vectors
from semiring.storage import Block, Sparse, sparsified
from semiring.storage.blocks import diagonal_matrix
from semiring.storage.encoded import decode, encode, encodings
from semiring.storage.entrywise import absorbed, covers


def best_path(a: Block, u: int, v: int, passable: Array | None) -> tuple[list[int], Any] | None:
    """The vertices and the weight of a best simple path, in a selective semiring."""
    edges = sparsified(a)
    if passable is not None and not passable[u]:  # a path may leave u, but only once
        edges, passable = edges.where(edges.pattern.columns != u), passable.copy()
        passable[u] = True
    edges = sparsified(without_exits(edges, passable))
    engine, encoding = edges.engine, encodings([edges])[-1]
    edges = sparsified(encode(edges, encoding, engine))
    if absorbed(edges):
        solver: BestFirst | LabelCorrecting = BestFirst(edges)
    else:
        useful = np.zeros(a.shape[0], bool)
        useful[between(edges, np.array([u]), np.array([v]))] = True
        edges = edges.where(useful[edges.pattern.columns])
        solver = LabelCorrecting(edges)
    best = solver.rows(diagonal_matrix(engine, np.array([u]), a.shape[0]))
    if not engine.nonzero(best.to_cells()[0, v : v + 1])[0]:
        return None

    # A tree of the edges that best paths use has no cycle, not even one of weight `one`.
    parent = _tight(edges, best.to_cells()[0]).pattern.search_tree(np.array([u]))
    if parent[v] < 0:
        raise DivergenceError("no simple path is as good as going round a cycle", v)
    path = [v]
    while path[-1] != u:
        path.append(int(parent[path[-1]]))
    return path[::-1], decode(best, encoding, engine).to_cells()[0, v : v + 1].tolist()[0]


def _tight(edges: Sparse, best: Array) -> Sparse:
    """The edges with best[tail] · weight = best[head]."""
    engine, (tails, heads, weights) = edges.engine, edges.entries()
    extended = best[tails]
    engine.run(vectors.multiply_at, extended, np.arange(len(tails)), weights, work=len(tails))
    return edges.where(covers(engine, extended, best[heads]) & engine.nonzero(extended))
