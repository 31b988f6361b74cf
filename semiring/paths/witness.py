"""The paths behind an entry of the closure, and the cycle that leaves it with none."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from itertools import islice, repeat
from typing import Any

import numpy as np

from semiring.closure import chooser
from semiring.closure.method import EVERY_VERTEX, ClosureJob
from semiring.closure.query import Query, without_exits
from semiring.closure.relaxation import LabelCorrecting
from semiring.closure.tree import Walk
from semiring.elements.arrays import Array, part_of, zipped
from semiring.elements.forms import Record
from semiring.elements.structure import hashable, same
from semiring.errors import DivergenceError
from semiring.kernels import walks
from semiring.paths.ranking import ranked
from semiring.paths.trees import on_the_way, towards, traced, useful
from semiring.runtime.engine import Engine
from semiring.runtime.ragged import Cells, concatenate
from semiring.storage import Block, Dense, Sparse, sparsified
from semiring.storage.blocks import diagonal_matrix
from semiring.storage.encoded import Stage, attempt
from semiring.storage.entrywise import absorbed
from semiring.support.memory import require_memory

FEW = 30  # vertices, for which no search needs a guide


def best_paths(a: Block, u: int, v: int, passable: Array | None) -> list[Walk]:
    """One for each item of the entry; or in a selective semiring, a best simple path or none."""
    edges, engine = sparsified(a), a.engine
    if engine.holds_lists and not engine.chooses and engine.keeps:
        Query.closure(a, np.array([u]), np.array([v]), passable, True).refuse_vast_lists()
        return list(islice(ranked_walks(a, u, v, passable, simple=False), engine.keeps))
    if u == v and passable is not None and not passable[u]:
        return list(_round_trips(edges, u, passable, best_paths))
    find = _listed if engine.holds_lists else _best
    return attempt(
        lambda stage: find(stage, edges, u, v, passable), [edges], None, edges.count(), narrow=False
    )


def ranked_walks(a: Block, u: int, v: int, passable: Array | None, simple: bool) -> Iterator[Walk]:
    edges = sparsified(a)
    if u == v and passable is not None and not passable[u] and not simple:
        return _round_trips(edges, u, passable, partial(ranked_walks, simple=False))
    return ranked(useful(edges, u, v, passable), u, v, simple)


def _round_trips(
    edges: Sparse, u: int, passable: Array, find: Callable[..., Any]
) -> Iterator[Walk]:
    """They may not pass u, so they end at a copy of it. An edge of weight one stays put."""
    n, (tails, heads, cells) = edges.shape[0], edges.entries()
    ends = np.append(tails, u), np.append(np.where(heads == u, n, heads), n)
    cells = concatenate([cells, edges.engine.ones((1,))])
    apart = Sparse.from_entries(edges.engine, (n + 1, n + 1), *ends, cells)
    one, has_stayed = edges.engine.of_items.algebra.one, False
    for walk, weight, steps in find(apart, u, n, np.append(passable, False)):
        stays = not has_stayed and len(walk) == 2 and same(weight, one)
        has_stayed |= stays
        yield ([u], weight, None) if stays else ([*walk[:-1], u], weight, steps)


def _best(stage: Stage, given: Sparse, u: int, v: int, passable: Array | None) -> list[Walk]:
    edges: Any = stage.encode(given, remember=True)
    engine, n, mask = stage.engine, edges.shape[0], EVERY_VERTEX if passable is None else passable
    work = 5 * (n + edges.count())
    if not edges.pattern.is_acyclic and absorbed(edges):
        best, keys = engine.zeros((n,)), engine.uninitialised((edges.count() + 2,))
        engine.run(walks.search_to, best, keys, *edges.arrays(), mask, u, v, work=work)
    else:
        edges = useful(edges, u, v, passable)
        solver = chooser.prepared(ClosureJob(edges, 1, parents=True))[1]
        best = solver.rows(diagonal_matrix(engine, np.array([u]), n)).to_cells()[0]
    stage.verify(Dense(engine, best[np.newaxis]))
    if not engine.nonzero(best[v : v + 1])[0]:
        return []
    parents = np.full(n, -1)
    engine.run(
        walks.follow_tight, best, *edges.arrays(), mask, np.array([u]), v, parents, work=work
    )
    if parents[v] < 0:
        raise DivergenceError("no simple path is as good as going round a cycle", v)
    return [(traced(parents, v), stage.weights(best[v : v + 1])[0], None)]


def _ideals(lists: Sparse, v: int) -> Cells | None:
    """For a front, the best that each criterion alone can do from each vertex to v.

    Walks may be compared with that added, unless it can make a tie that a worse way on breaks.
    """
    items, form = lists.engine.of_items, lists.engine.form
    parts = items.algebra.part_semirings
    if not (lists.engine.chooses and parts and isinstance(form, Record) and lists.shape[0] > FEW):
        return None
    engines = list(map(Engine, parts, form.parts))
    if not all(
        x.has("selective") and (x.has("cancellative") or x.has("bottleneck")) for x in engines
    ):
        return None
    rows, columns, points = lists.split().entries()
    found = []
    for i, engine in enumerate(engines):
        edges = Sparse(engine, lists.pattern, weights := part_of(points, i).copy())
        if len(points) > lists.count():
            edges = Sparse.from_entries(engine, lists.shape, rows, columns, weights)
        found.append(towards(edges, v, with_tree=False)[0])
    return zipped(found, items.dtype)


def _listed(stage: Stage, given: Sparse, u: int, v: int, passable: Array | None) -> list[Walk]:
    lists = useful(sparsified(stage.encode(given, remember=True)), u, v, passable)
    s, n = stage.engine.interpreted, lists.shape[0]
    if not (worsening := absorbed(lists)) and not lists.pattern.is_acyclic:
        start = diagonal_matrix(lists.engine, np.array([u]), n)
        chooser.prepared(ClosureJob(lists, 1))[1].rows(start)  # raises if a cycle improves for ever
    if (onward := _ideals(lists, v)) is None:
        lists = on_the_way(lists, u, v)
    ties = s.one  # as many as a list keeps of equal weights
    while len(ties) < len(ties := s.add(ties, ties)):
        pass
    edges, worsening = lists.split(), worsening or onward is not None
    engine, room, count = edges.engine, len(ties), -1
    onward = engine.ones((n,)) if onward is None else onward
    is_pair = worsening and lists.engine.chooses and len(engine.algebra.part_semirings) == 2
    options = u, v, len(ties), 1 if is_pair else -1, int(worsening)
    while count < 0:
        room *= 4
        require_memory(room * n * (2 * engine.cell_bytes + 24), "the labels of this search")
        sizes = n, n, 1 + edges.count() // 4
        labels, bounds, keys = (engine.uninitialised((room * x,)) for x in sizes)
        ends, parents = np.empty((2, len(labels)), np.int64)
        arrays = labels, bounds, ends, parents, keys, *edges.arrays(), onward, *options
        count = engine.run(walks.list_walks, *arrays, work=10 * room * (n + edges.count()))
    stage.verify(Dense(engine, labels[:count]))
    arrived = np.flatnonzero(ends[:count] == v)
    by_weight, weights = defaultdict(list), engine.elements(labels[arrived])
    for walk, weight in zip(arrived.tolist(), weights, strict=True):
        by_weight[hashable(weight)].append(walk)
    entry = _sum(s, [(weight,) for weight in weights])
    chosen = [by_weight[hashable(weight)].pop(0) for weight in entry]
    parents[0] = 0
    vertices = (ends[traced(parents[:count], i)].tolist() for i in chosen)
    return list(zip(vertices, stage.weights(labels[chosen]), repeat(None)))


def _sum(s: Any, terms: list[Any]) -> Any:
    """By halves, since a sum of lists takes as long as they are."""
    if len(terms) < 2:
        return terms[0] if terms else s.zero
    return s.add(_sum(s, terms[: len(terms) // 2]), _sum(s, terms[len(terms) // 2 :]))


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
    edges = on_the_way(sparsified(without_exits(a, passable)), vertex, vertex)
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
