"""A question about a closure, cut down to the part of the graph that can matter to it."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from semiring.algebra.base import Algebra
from semiring.closure import bounded, chooser
from semiring.closure.closer import Closer
from semiring.closure.method import ClosureJob
from semiring.elements.arrays import FLOAT, Array
from semiring.elements.forms import Machine
from semiring.errors import DivergenceError, TooLargeError
from semiring.runtime.engine import Engine
from semiring.storage import Block, Dense, Pattern, Sparse, Table, flipped, sparsified, table
from semiring.storage.arithmetic import add, size_of
from semiring.storage.blocks import diagonal_matrix, zero_table
from semiring.storage.dense import ALL
from semiring.storage.encoded import exactly
from semiring.storage.entrywise import absorbed
from semiring.storage.pattern import sorted_entries
from semiring.storage.vetting import vet
from semiring.support.memory import require_memory

SHORT_LIST, LONGEST_LIST = 10_000, 1 << 24


@dataclass(frozen=True)
class _Walks(Algebra[float]):
    """How many there are, up to `most`."""

    most: float
    zero, one, dtype, lawful = 0.0, 1.0, "float64", True

    def add(self, a: float, b: float) -> float:
        return min(a + b, self.most)

    def mul(self, a: float, b: float) -> float:
        return min(a * b, self.most)

    def star(self, a: float) -> float:
        return self.most if a else 1.0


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
    """seeds · steps*, in some columns, with `one` added at (i, own[i]).

    `steps`, `seeds` and `own` refer only to the `kept` vertices. With `backward`, the answer is
    the transpose of what was asked.
    """

    steps: Block
    seeds: Block
    own: Array | None
    columns: Array | None
    size: int
    kept: Array | None = None
    backward: bool = False
    partial: bool = False  # some vertices may have no bearing on the answer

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
            query = cls.closure(flipped(a), targets, sources, passable, reflexive)
            query.backward = True
            return query
        own = (np.arange(n) if sources is None else sources) if reflexive else None
        seeds = a if sources is None else a.take(sources, ALL)
        query = cls(without_exits(a, passable), seeds, own, targets, n)
        query.partial = sources is not None or targets is not None
        return query

    @classmethod
    def solve(cls, a: Block, b: Block) -> Query:
        """A* · B is the transpose of Bᵀ · (Aᵀ)*."""
        return cls(flipped(a), flipped(b), None, None, a.shape[0], backward=True, partial=True)

    def _pruned(self, method: str) -> Query:
        if not self.partial or self._is_one_search(method):
            return self
        steps, seeds = sparsified(self.steps), sparsified(self.seeds)
        starts = np.concatenate([seeds.pattern.columns, [] if self.own is None else self.own])
        kept = between(steps, np.unique(starts), self.columns)
        if len(kept) == self.size:
            return self
        own = None if self.own is None else self._places(kept)[self.own]
        steps, seeds = steps.take(kept, kept), seeds.take(ALL, kept)
        return Query(steps, seeds, own, self.columns, self.size, kept, self.backward)

    def _is_one_search(self, method: str) -> bool:
        """A search keeps to what it can reach by itself, and meets no cycle that diverges."""
        job = ClosureJob(self.steps, self.seeds.shape[0])
        return method in ("auto", "search") and chooser.is_one_search(job)

    def _places(self, kept: Array) -> Array:
        places = np.full(self.size, -1)
        places[kept] = np.arange(len(kept))
        return places

    def plan(self) -> chooser.Plan:
        closer = Closer(self._pruned("auto").steps, self.seeds.shape[0])
        closer.settle_leaks()
        return closer.attempt(lambda stage: chooser.plan(closer.job(stage)))

    def answer(self, method: str) -> Block:
        shape = self.seeds.shape[0], self.size if self.columns is None else len(self.columns)
        chooser.check_method(method)
        self.steps.engine.require_result(*shape)
        self.longest_list()
        query = self._pruned(method)
        try:
            rows = query._rows(shape, method)
        except DivergenceError as error:
            if query.kept is not None and isinstance(error.vertex, int):
                error.vertex = int(query.kept[error.vertex])
                error.cycle = error.cycle and tuple(query.kept[np.array(error.cycle)].tolist())
            raise
        return flipped(rows) if self.backward else rows

    def longest_list(self) -> int:
        """Of lists that keep an item for each walk, as the k best do. Vast ones are refused."""
        engine = self.steps.engine
        if not engine.holds_lists or engine.has("idempotent"):
            return 1
        if (most := engine.algebra.room(1 << 31, 1 << 31)) < SHORT_LIST:  # type: ignore[attr-defined]
            return int(most)
        counting = Engine(_Walks(float(most)), Machine(FLOAT))
        given = sparsified(self.steps), sparsified(self.seeds)
        steps, seeds = (x.holding(counting, x.cells.lengths().astype(float)) for x in given)
        counts = sparsified(replace(self, steps=steps, seeds=seeds).answer("auto")).cells
        longest = int(counts.max(initial=1))
        if longest > LONGEST_LIST:
            raise TooLargeError(
                f"an entry would list {longest - (longest == most):,} walks, and the most is "
                f"{LONGEST_LIST:,}. Ask for fewer"
            )
        require_memory(counts.sum() * engine.cell_bytes, "these lists", "Ask for fewer walks")
        return longest

    def within(self, most_edges: int) -> Block:
        """The answer over the paths of at most so many edges, in the storage of the question."""
        height, n = self.seeds.shape
        if most_edges >= n and self.steps.engine.has("idempotent") and absorbed(self.steps):
            found = self.answer("auto")  # no walk beats a simple path
            return sparsified(found) if isinstance(self.seeds, Sparse) else found
        if isinstance(self.steps, Sparse) and self.columns is None:
            sources = np.arange(n) if height == n else self.own
            bounded.require_room(
                self.steps, np.arange(0) if sources is None else sources, most_edges
            )

        def paths(seeds: Block, steps: Block) -> Block:
            total = bounded.short_paths(seeds, steps, most_edges)
            if self.own is not None:
                total = add(total, diagonal_matrix(steps.engine, self.own, n))
            return total if self.columns is None else total.take(ALL, self.columns)

        work = height * size_of(self.steps) * most_edges.bit_length()
        vet([self.steps], work, laws=True)
        found = exactly(
            paths,
            self.seeds,
            self.steps,
            factors=max(most_edges, 3),
            work=work,
            narrow=isinstance(self.steps, Dense),
        )
        return flipped(found) if self.backward else found

    def _rows(self, shape: tuple[int, int], method: str) -> Block:
        engine = self.steps.engine
        if 0 in shape or self.steps.shape[0] == 0:
            return zero_table(engine, shape)  # type: ignore[no-any-return]
        closer = Closer(self.steps, shape[0], method)
        if self.kept is None:
            return closer.apply(self.seeds, self.own, self.columns)  # type: ignore[no-any-return]
        places = self._places(self.kept)[ALL if self.columns is None else self.columns]
        reached = np.flatnonzero(places >= 0)
        part: Table = closer.apply(
            self.seeds, self.own, None if self.columns is None else places[reached]
        )
        cells = part.engine.zeros(shape)
        cells[:, reached] = part.to_cells()
        return table(part.engine, cells)  # type: ignore[no-any-return]
