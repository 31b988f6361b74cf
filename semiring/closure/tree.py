"""Many small questions to one set of factors: single entries, blocks, and their paths."""

from __future__ import annotations

import threading
from collections.abc import Callable
from functools import cached_property
from itertools import repeat
from typing import Any

import numpy as np

from semiring.closure import residual
from semiring.closure.closer import Closer
from semiring.closure.factors import Factors, batch_for, swept
from semiring.closure.method import ClosureJob
from semiring.closure.ordering import Ordering, minimum_degree
from semiring.compiler import dispatch
from semiring.elements.arrays import Array
from semiring.elements.encodings import guards_range
from semiring.kernels import ordering as ordering_kernels
from semiring.kernels import tree
from semiring.runtime.calls import Repeated
from semiring.runtime.ragged import Cells, Ragged, concatenate, items_of
from semiring.storage import Dense, Pattern, Sparse, Table
from semiring.storage.blocks import blank_table
from semiring.storage.encoded import Stage, attempt
from semiring.support.threads import bands

PAIRS_AT_ONCE = 2048
# Its vertices and its weight; and where those do not tell, a function for its edges' weights.
Walk = tuple[list[int], Any, Callable[[], list[Any]] | None]


def good_ordering(pattern: Pattern) -> Ordering | None:
    """One whose factors are within a constant of the graph's size, if that is soon found."""
    n, m = pattern.shape[0], len(pattern)
    if not n or m > max(50 * n, 10_000):
        return None
    if pattern.ordering is None or pattern.ordering.acyclic:  # which has no tree
        found = minimum_degree(pattern, 3000 * (n + m) + 1e7, 40 * (n + m) + 1e5)
        pattern.ordering = pattern.ordering or found
        return found
    return pattern.ordering  # type: ignore[no-any-return]


class Tree:
    """Its answers raise `UnfaithfulError` where they leave the encoding that suited the factors."""

    def __init__(self, edges: Sparse, ordering: Ordering) -> None:
        closer = Closer(edges, len(ordering.order))

        def factored(stage: Stage) -> tuple[Stage, ClosureJob, Factors]:
            job = closer.job(stage)
            return stage, job, Factors(job.sparse, ordering, job.leaks)

        # One entry cannot show that a narrow encoding held, as a whole row does.
        work = 10 * len(ordering.later)
        self.stage, self._job, self.factors = attempt(factored, [edges], None, work, narrow=False)
        if residual.can_cancel(self.stage.home):
            residual.probe(self._job.steps, self.factors.rows)
        self.engine, self.ordering = self.stage.engine, ordering
        self.is_guarded = guards_range(self.stage.encoding)
        self._height = int(ordering.tree[2].max()) + 1
        for_each_ancestor = 2 + 5 * len(ordering.later) // len(ordering.order)
        self._work = min(self._height * for_each_ancestor, work + 1)
        self._local = threading.local()

    @cached_property
    def _sweep_up(self) -> Repeated:
        factors, worsening = self.factors, self.engine.has("idempotent") and self._job.absorbed
        arcs = factors.stars, factors.upper, factors.lower, self.ordering.later.starts
        return Repeated(self.engine, tree.entries, *arcs, *self.ordering.tree, int(worsening))

    def _entries(self, ranks: Array) -> tuple[Cells, Cells]:
        out, labels = self.engine.zeros((len(ranks),)), self.engine.zeros((2, self._height))
        self._sweep_up(out, labels, ranks, work=len(ranks) * self._work)
        return out, labels

    def _decoded(self, block: Table) -> Table:
        self.stage.verify(block)
        return self.stage.decode(block)

    def _single(self, u: int, v: int) -> tuple[Cells, Cells, Array]:
        """`_entries` of one pair, and its ranks. Once compiled, each thread keeps its arrays."""
        rank = self.ordering.rank
        if ready := getattr(self._local, "entry", None):
            ask, out, labels, ranks = ready
            ranks[0, 0], ranks[0, 1] = rank[u], rank[v]
            ask()
            return out, labels, ranks
        out, labels = self._entries(ranks := rank[[[u, v]]])
        if (call := self._sweep_up.call).is_direct:
            self._local.entry = call.ready(out, labels, ranks), out, labels, ranks
        return out, labels, ranks

    def entry(self, u: int, v: int) -> Any:
        """As users see it."""
        out, _, _ = self._single(u, v)
        self.stage.verify_items(items := items_of(out))
        return self.engine.of_weights(self.stage.weights(items))

    def entries(self, sources: Array, targets: Array) -> Table:
        """A column with the entry for each pair."""
        ranks = self.ordering.rank[np.stack([sources, targets], axis=1)]
        out = self.engine.zeros((len(ranks), 1))

        def fill(band: slice) -> None:
            out[band, 0] = self._entries(ranks[band])[0]

        parts = bands(len(ranks), max(8, PAIRS_AT_ONCE // self.engine.steps**2))
        self.engine.each(fill, parts, len(ranks) * self._work, "answering")
        return self._decoded(Dense(self.engine, out))

    def block(self, sources: Array, targets: Array) -> Table:
        """Sweeps over just the ancestors of the sources and the targets."""
        engine, rank, (_, parent, _) = self.engine, self.ordering.rank, self.ordering.tree
        marked, ends = np.zeros(len(rank), bool), rank[np.concatenate([sources, targets])]
        dispatch.run(ordering_kernels.mark_ancestors, parent, ends, marked, work=len(ends) * 10)
        kept, place = np.flatnonzero(marked), np.cumsum(marked) - 1
        rows, arcs = self.ordering.later.of_rows(kept)
        pattern = Pattern((len(kept),) * 2, rows.starts, place[rows.columns])
        factors = self.factors.among(kept, pattern, arcs)
        first, last = place[rank[sources]], place[rank[targets]]
        out = blank_table(self.stage.home, (len(sources), len(targets)))

        def fill(band: slice) -> None:
            height = band.stop - band.start
            seeds = engine.ones((height,)), np.arange(height), first[band]
            out.put(band, self._decoded(swept(engine, factors, height, seeds, last)))

        parts = bands(len(sources), batch_for(engine, len(kept)))
        engine.each(fill, parts, len(sources) * (len(kept) + 2 * len(pattern)), "closing")
        return out

    @cached_property
    def _unfold(self) -> Repeated:
        later, (_, parent, depth) = self.ordering.later, self.ordering.tree
        earlier, earlier_arcs = later.transposition
        arcs, items = _with_starts(concatenate([self.factors.upper, self.factors.lower]))
        patterns = later.starts, later.columns, earlier.starts, earlier.columns, earlier_arcs
        known, edges = np.zeros((len(arcs), 2), np.int64), self._job.sparse.split().arrays()
        leading = arcs, items, known, *patterns, *edges, self.ordering.order, parent, depth
        return Repeated(self.engine.of_items, tree.unfold, *leading)

    def _unfolded(self, labels: Cells, wanted: Array, ranks: Array) -> list[int]:
        """The vertices of a walk that has the one weight in `wanted`; or none."""
        if ready := getattr(self._local, "path", None):
            ask, path = ready
            return path[: ask()].tolist()  # type: ignore[no-any-return]
        path = np.empty(len(self.ordering.order), np.int64)
        work_space = np.empty((2, self._height), np.int64), np.empty((3 * self._height + 2, 3), int)
        rest = *_with_starts(labels.reshape(-1)), wanted, ranks, path, *work_space
        length = self._unfold(*rest, work=self._work)
        if hasattr(self._local, "entry") and (call := self._unfold.call).code:
            self._local.path = call.ready(*rest), path  # on the arrays that `_single` keeps
        return path[:length].tolist()  # type: ignore[no-any-return]

    def paths(self, u: int, v: int) -> list[Walk] | None:
        """Where `add` chooses, or keeps unbeaten items; or None if the factors do not show them."""
        (out, labels, ranks), engine = self._single(u, v), self.engine
        wanted = items_of(out)
        self.stage.verify_items(wanted)
        if not engine.nonzero(out)[0]:
            return []
        walks = [self._unfolded(labels, wanted[i : i + 1], ranks) for i in range(len(wanted))]
        if not all(walks):
            return None
        return list(zip(map(_without_loops, walks), self.stage.weights(wanted), repeat(None)))


def _with_starts(cells: Cells) -> tuple[Array, Array]:
    """All the items, and where those of each cell start. A single weight is one item."""
    if isinstance(cells, Ragged):
        return cells.items(), np.append(0, np.cumsum(cells.lengths()))
    return cells, np.arange(len(cells) + 1)


def _without_loops(walk: list[int]) -> list[int]:
    """A best walk can go round a cycle that costs nothing."""
    if len(set(walk)) == len(walk):
        return walk
    last = dict(zip(walk, range(len(walk)), strict=True))
    path = walk[:1]
    while path[-1] != walk[-1]:
        path.append(walk[last[path[-1]] + 1])
    return path
