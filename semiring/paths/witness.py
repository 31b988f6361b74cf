"""The paths behind an entry of the closure, and the cycle that leaves it with none."""

from __future__ import annotations

from collections import defaultdict
from contextlib import suppress
from functools import reduce
from typing import Any

import numpy as np

from semiring.closure import chooser
from semiring.closure.method import ClosureJob
from semiring.closure.query import Query, between, without_exits
from semiring.closure.relaxation import LabelCorrecting
from semiring.closure.tree import Walk
from semiring.elements.arrays import Array
from semiring.elements.structure import hashable, same
from semiring.errors import DivergenceError
from semiring.kernels import walks
from semiring.runtime.ragged import concatenate
from semiring.storage import Block, Dense, Sparse, sparsified
from semiring.storage.blocks import diagonal_matrix
from semiring.storage.encoded import Stage, attempt
from semiring.storage.entrywise import absorbed

EVERY_VERTEX = np.zeros(0, bool)


def best_paths(a: Block, u: int, v: int, passable: Array | None) -> list[Walk]:
    """One for each item of the entry; or in a selective semiring, a best simple path or none."""
    edges = sparsified(a)
    if u == v and passable is not None and not passable[u]:
        return _round_trips(edges, u, passable)
    find = _listed if a.engine.holds_lists else _best
    return attempt(
        lambda stage: find(stage, edges, u, v, passable), [edges], None, edges.count(), narrow=False
    )


def _round_trips(edges: Sparse, u: int, passable: Array) -> list[Walk]:
    """They may not pass u, so they end at a copy of it. An edge of weight one stays put."""
    n, (tails, heads, cells) = edges.shape[0], edges.entries()
    ends = np.append(tails, u), np.append(np.where(heads == u, n, heads), n)
    cells = concatenate([cells, edges.engine.ones((1,))])
    apart = Sparse.from_entries(edges.engine, (n + 1, n + 1), *ends, cells)
    found = best_paths(apart, u, n, np.append(passable, False))
    one = edges.engine.of_items.algebra.one
    empty = next((i for i, (walk, x) in enumerate(found) if len(walk) == 2 and same(x, one)), None)
    return [(walk[:-1] + [u] * (i != empty), x) for i, (walk, x) in enumerate(found)]


def _useful(edges: Sparse, u: int, v: int, passable: Array | None) -> Sparse:
    """The edges of the walks from u to v, since a cycle elsewhere cannot matter."""
    if passable is not None and not passable[u]:  # a path may leave u, but only once
        edges, passable = edges.where(edges.pattern.columns != u), passable.copy()
        passable[u] = True
    edges = sparsified(without_exits(edges, passable))
    useful = np.zeros(edges.shape[0], bool)
    useful[between(edges, np.array([u]), np.array([v]))] = True
    return edges.where(useful[edges.pattern.columns] & useful[edges.pattern.rows()])


def _best(stage: Stage, given: Sparse, u: int, v: int, passable: Array | None) -> list[Walk]:
    edges: Any = stage.encode(given, remember=True)
    engine, n, mask = stage.engine, edges.shape[0], EVERY_VERTEX if passable is None else passable
    work = 5 * (n + edges.count())
    if absorbed(edges):
        best, keys = engine.zeros((n,)), engine.uninitialised((edges.count() + 2,))
        engine.run(walks.search_to, best, keys, *edges.arrays(), mask, u, v, work=work)
    else:
        edges = _useful(edges, u, v, passable)
        best = LabelCorrecting(edges).rows(diagonal_matrix(engine, np.array([u]), n)).to_cells()[0]
    stage.verify(Dense(engine, best[np.newaxis]))
    if not engine.nonzero(best[v : v + 1])[0]:
        return []
    path = np.empty(n, np.int64)
    length = engine.run(walks.follow_tight, best, *edges.arrays(), mask, u, v, path, work=work)
    if not length:
        raise DivergenceError("no simple path is as good as going round a cycle", v)
    return [(path[:length][::-1].tolist(), *stage.weights(best[v : v + 1]))]


def _listed(stage: Stage, given: Sparse, u: int, v: int, passable: Array | None) -> list[Walk]:
    lists = _useful(sparsified(stage.encode(given, remember=True)), u, v, passable)
    edges, s, n = lists.split(), stage.engine.interpreted, lists.shape[0]
    if not (worsening := absorbed(lists)):  # this raises if a cycle improves the walks for ever
        job = ClosureJob(lists, 1)
        start = diagonal_matrix(lists.engine, np.array([u]), n)
        chooser.choose(job, "auto").prepare(job).rows(start)
    ties = s.one  # as many as a list keeps of equal weights
    most = Query.closure(lists, np.array([u]), None, None, reflexive=True).longest_list()
    while len(ties) < min(len(ties := s.add(ties, ties)), most):
        pass
    engine, room, count = edges.engine, len(ties), -1
    while count < 0:
        room *= 4
        labels, keys = (engine.uninitialised((room * x,)) for x in (n, 1 + edges.count() // 4))
        ends, parents = np.empty((2, len(labels)), np.int64)
        arrays = labels, ends, parents, keys, *edges.arrays(), u, v, len(ties), int(worsening)
        count = engine.run(walks.list_walks, *arrays, work=10 * len(ties) * (n + edges.count()))
    stage.verify(Dense(engine, labels[:count]))
    arrived = np.flatnonzero(ends[:count] == v)
    by_weight, weights = defaultdict(list), engine.elements(labels[arrived])
    for walk, weight in zip(arrived.tolist(), weights, strict=True):
        by_weight[hashable(weight)].append(walk)
    entry = reduce(s.add, ((weight,) for weight in weights), s.zero)
    chosen = [by_weight[hashable(weight)].pop(0) for weight in entry]
    traced = (_traced(ends, parents, i) for i in chosen)
    return list(zip(traced, stage.weights(labels[chosen]), strict=True))


def _traced(ends: Array, parents: Array, walk: int) -> list[int]:
    vertices = []
    while walk >= 0:
        vertices.append(int(ends[walk]))
        walk = parents[walk]
    return vertices[::-1]


def diverging_cycle(a: Block, error: DivergenceError, passable: Array | None) -> list[int] | None:
    """In a selective semiring, a cycle with no star in the strong component of the blamed vertex.

    A method that saw the cycle itself may have seen it backwards, in the transpose.
    """
    if a.engine.holds_lists or not a.engine.has("selective"):
        return None
    vertex: Any = error.vertex
    if error.cycle:
        among = np.unique(np.array(error.cycle))
        inner = DivergenceError(vertex=int(np.searchsorted(among, vertex)))
        cycle = diverging_cycle(a.take(among, among), inner, None)
        return among[cycle].tolist() if cycle else None
    edges = _useful(sparsified(without_exits(a, passable)), vertex, vertex, None)
    found: list[list[int] | None] = [None]

    def search(stage: Stage) -> None:
        solver = LabelCorrecting(sparsified(stage.encode(edges)))
        best = diagonal_matrix(stage.engine, np.array([vertex]), a.shape[0]).to_cells()[0]
        if cycle := solver.improving_cycle(best):
            try:
                solver.go_round(cycle)
            except DivergenceError:  # a more forgiving encoding may find one beyond all rounding
                found.append(cycle)
                raise

    with suppress(DivergenceError):
        attempt(search, [edges], None, edges.count(), narrow=False)
    return found[-1]
