"""A question about a closure, cut down to the part of the graph that can matter to it."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from semiring.closure import bounded, chooser
from semiring.closure.closer import Closer
from semiring.closure.counting import Walks, require_lists
from semiring.closure.method import Answer, ClosureJob, Request
from semiring.elements.arrays import FLOAT, Array
from semiring.elements.forms import Machine
from semiring.errors import DivergenceError
from semiring.runtime.engine import Engine
from semiring.storage import Block, Dense, Pattern, Sparse, flipped, sparsified, table
from semiring.storage.arithmetic import add, size_of
from semiring.storage.blocks import diagonal_matrix, zero_table
from semiring.storage.dense import ALL
from semiring.storage.encoded import exactly
from semiring.storage.entrywise import absorbed, as_good_as
from semiring.storage.pattern import sorted_entries
from semiring.storage.vetting import GOLDEN, vet
from semiring.support.memory import fits, require_memory

SAMPLED_ROWS = 48
LARGE_TABLE = 1 << 24  # bytes, below which a result may as well be dense
SHORT_LIST = 10_000


def without_exits(a: Block, passable: Array | None) -> Block:
    """Drop the edges that leave a vertex which no path may pass."""
    if passable is None or passable.all():
        return a
    edges = sparsified(a)
    return edges.where(passable[edges.pattern.rows()])


def with_sources_apart(pattern: Pattern, passable: Array | None) -> tuple[Pattern, Array, Array]:
    """Each vertex that no path may pass leaves its exits to a new vertex, which nothing enters.

    Returns that pattern, the old number of each of its entries, and where each vertex's paths
    start.
    """
    n = pattern.shape[0]
    starts = np.arange(n)
    if passable is None:
        return pattern, starts[:0], starts
    starts[~passable] = n + np.arange(n - passable.sum())
    size = 2 * n - int(passable.sum())
    apart, order, _ = sorted_entries((size, size), starts[pattern.rows()], pattern.columns)
    return apart, order, starts


def between(steps: Sparse, starts: Array, targets: Array | None) -> Array:
    """The vertices on some walk from `starts` to `targets`. Cycles elsewhere cannot matter."""
    useful = steps.pattern.reached(starts)
    if targets is not None:
        useful &= steps.pattern.transposition[0].reached(targets)
    return np.flatnonzero(useful)


@dataclass
class Query:
    """A request to the closure of `steps`.

    If some vertices are `kept`, all refers to those alone. With `backward`, the answer is the
    transpose of what was asked.
    """

    steps: Block
    request: Request
    size: int
    kept: Array | None = None
    backward: bool = False
    partial: bool = False  # some vertices may have no bearing on the answer
    from_own: bool = False  # the seeds are the `own` rows of `steps`, so they stand for I · A*

    @classmethod
    def closure(
        cls,
        a: Block,
        sources: Array | None,
        targets: Array | None,
        passable: Array | None,
        reflexive: bool,
    ) -> Query:
        """A⁺ is A · A*: a path is any first edge, and then edges that leave passable vertices."""
        n = a.shape[0]
        if targets is not None and len(targets) < (n if sources is None else len(sources)):
            by_rows = cls.closure(flipped(a), targets, sources, passable, reflexive)
            return replace(by_rows, backward=True)
        own = (np.arange(n) if sources is None else sources) if reflexive else None
        seeds, steps = a if sources is None else a.take(sources, ALL), without_exits(a, passable)
        partial = sources is not None or targets is not None
        request = Request(seeds, own, targets)
        return cls(steps, request, n, partial=partial, from_own=reflexive and steps is a)

    @classmethod
    def solve(cls, a: Block, b: Block, side: str = "left") -> Query:
        """A* · B is the transpose of Bᵀ · (Aᵀ)*."""
        if side == "right":
            return cls(a, Request(b), a.shape[0], partial=True)
        return cls(flipped(a), Request(flipped(b)), a.shape[0], backward=True, partial=True)

    def asking(self, **changes: Any) -> Query:
        return replace(self, request=replace(self.request, **changes))

    @property
    def shape(self) -> tuple[int, int]:
        seeds, targets = self.request.seeds, self.request.targets
        return seeds.shape[0], self.size if targets is None else len(targets)

    def _keeps_to_itself(self, method: str) -> bool:
        """Whether the method meets only what the seeds reach, or no cycle that diverges."""
        limit = self.request.limit and self.request.limit.to_cells()[0]
        job = ClosureJob(self.steps, self.shape[0], limit=limit, parents=self.request.parents)
        found, _ = chooser.shortcut(job) or (None, None)
        return found in ("search", "topological") and method in ("auto", found)

    def _pruned(self, method: str) -> Query:
        if not self.partial or self._keeps_to_itself(method):
            return self
        own = self.request.own
        steps, seeds = sparsified(self.steps), sparsified(self.request.seeds)
        starts = np.concatenate([seeds.pattern.columns, [] if own is None else own])
        kept = between(steps, np.unique(starts), self.request.targets)
        if len(kept) == self.size:
            return self
        own = None if own is None else self._places(kept)[own]
        query = self.asking(seeds=seeds.take(ALL, kept), own=own)
        return replace(query, steps=steps.take(kept, kept), kept=kept, from_own=False)

    def _places(self, kept: Array) -> Array:
        places = np.full(self.size, -1)
        places[kept] = np.arange(len(kept))
        return places

    def _reach(self) -> float | None:
        """If the result is best kept sparse, how long its rows are, going by a few of them."""
        (height, width), engine, seeds = self.shape, self.steps.engine, self.request.seeds
        if not isinstance(self.steps, Sparse) or height == 1 or self.request.parents:
            return None
        if self.request.limit and engine.has("selective") and absorbed(self.steps):
            return self.size / 16  # which only the search will tell
        if (dense := engine.table_bytes(height, width)) < LARGE_TABLE:
            return None
        rows = np.unique((np.arange(SAMPLED_ROWS) * GOLDEN % 1 * height).astype(np.int64))
        each = (engine.cell_bytes + 8) * width / self.size
        most = dense / height / each / (8 if fits(dense) else 1)
        sample = sparsified(seeds.take(rows, ALL)).pattern
        work = len(rows) * (self.steps.count() + self.size)
        counts = self.steps.pattern.count_reached(sample, most * len(rows), work)
        if counts is None:
            return None
        require_memory(np.median(counts) * height * each, f"a sparse {height:,} × {width:,} result")
        return float(counts.mean())

    def plan(self) -> chooser.Plan:
        closer = Closer(self._pruned("auto").steps, self.shape[0], reach=self._reach())
        closer.settle_leaks()
        return closer.attempt(lambda stage: chooser.plan(closer.job(stage)))

    def answer(self, method: str) -> Answer:
        chooser.check_method(method)
        if (reach := self._reach()) is None:
            self.steps.engine.require_result(*self.shape)
        if self.request.parents:
            require_memory(8 * math.prod(self.shape), "the parents")
        self.refuse_vast_lists()
        query = self
        if self.from_own and (reach is not None or self.request.parents):
            assert self.request.own is not None
            seeds = diagonal_matrix(self.steps.engine, self.request.own, self.size)
            query = self.asking(seeds=seeds, own=None)
        query = query._pruned(method)
        try:
            rows, parents = query._rows(method, reach)
        except DivergenceError as error:
            if query.kept is not None:
                error._renumber(query.kept)
            raise
        return Answer(flipped(rows) if self.backward else rows, parents)

    def refuse_vast_lists(self) -> None:
        """Of the k best walks, for a large k, by counting the walks first."""
        engine = self.steps.engine
        if (engine.keeps or 1) > SHORT_LIST:
            counting = Engine(Walks(float(engine.keeps or 1)), Machine(FLOAT))
            given = sparsified(self.steps), sparsified(self.request.seeds)
            steps, seeds = (x.holding(counting, x.cells.lengths().astype(float)) for x in given)
            counts = replace(self.asking(seeds=seeds), steps=steps).answer("auto").block
            require_lists(sparsified(counts).cells, engine.cell_bytes)

    def bounded(self, most_edges: int) -> Block:
        """The answer over the paths of at most so many edges, in the storage of the question."""
        seeds, own, targets = self.request.seeds, self.request.own, self.request.targets
        height, n = seeds.shape
        if most_edges >= n and self.steps.engine.has("idempotent") and absorbed(self.steps):
            found = self.answer("auto").block  # no walk beats a simple path
            return sparsified(found) if isinstance(seeds, Sparse) else found
        sources = np.arange(n) if height == n else own
        if isinstance(self.steps, Sparse) and targets is None and sources is not None:
            bounded.require_room(self.steps, sources, most_edges)

        def paths(seeds: Block, steps: Block, *limits: Block) -> Block:
            total = bounded.short_paths(seeds, steps, most_edges)
            if own is not None:
                total = add(total, diagonal_matrix(steps.engine, own, n))
            total = total if targets is None else total.take(ALL, targets)
            return as_good_as(total, limits[0].to_cells()[0]) if limits else total

        work = height * size_of(self.steps) * most_edges.bit_length()
        vet([self.steps], work, laws=True)
        operands = seeds, self.steps, *filter(None, [self.request.limit])
        is_dense = isinstance(self.steps, Dense)
        found = exactly(paths, *operands, factors=max(most_edges, 3), work=work, narrow=is_dense)
        return flipped(found) if self.backward else found

    def _rows(self, method: str, reach: float | None) -> Answer:
        engine, shape, targets = self.steps.engine, self.shape, self.request.targets
        parents = np.full(shape, -1) if self.request.parents else None
        if 0 in shape or self.steps.shape[0] == 0:
            return Answer((zero_table if reach is None else Sparse.empty)(engine, shape), parents)
        closer = Closer(self.steps, shape[0], method, reach)
        if self.kept is None:
            return closer.apply(self.request)
        places = self._places(self.kept)[ALL if targets is None else targets]
        reached = np.flatnonzero(places >= 0)
        targets = None if targets is None else places[reached]
        part, before = closer.apply(replace(self.request, targets=targets))
        if parents is not None and before is not None:
            parents[:, reached] = np.append(self.kept, -1)[before]
        if isinstance(part, Sparse):
            return Answer(part.renumbered(reached, shape[1]), parents)
        cells = part.engine.zeros(shape)
        cells[:, reached] = part.to_cells()
        return Answer(table(part.engine, cells), parents)
