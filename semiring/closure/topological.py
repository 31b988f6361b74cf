"""The strong components in topological order, for every closed semiring.

An acyclic graph takes one pass, O(m) a row. Small components are eliminated, all at once, and their
factors are acyclic too. A large one gets the method that suits it.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import pairwise

import numpy as np

from semiring.closure.factors import Factors
from semiring.closure.method import NANOSECOND, ClosureJob, Leaking, Method, Solver
from semiring.closure.ordering import Ordering, minimum_degree
from semiring.elements.arrays import Array
from semiring.errors import DivergenceError
from semiring.kernels import sparse, structure
from semiring.runtime.ragged import Cells, concatenate
from semiring.storage import (
    Block,
    Dense,
    Pattern,
    Sparse,
    Table,
    densified,
    flipped,
    sparsified,
    table,
)
from semiring.storage.arithmetic import add, multiply
from semiring.storage.combining import products
from semiring.storage.dense import ALL
from semiring.storage.pattern import inverse
from semiring.support.threads import bands

BATCH_WORK = 1 << 22
SMALL = 100  # vertices, in a component that is never worth a method of its own


class Sweep:
    """One pass over an acyclic graph."""

    def __init__(self, edges: Sparse, job: ClosureJob) -> None:
        self.edges, self.is_sparse = edges, job.reach is not None
        self.work_per_row = 3 * (edges.shape[0] + edges.count()) * job.share
        self.batch = max(1, int(max(BATCH_WORK, 8 * job.n * self.is_sparse) // self.work_per_row))

    def rows(self, seeds: Block) -> Table:
        if self.is_sparse:
            return self._sparse_rows(sparsified(seeds))
        engine, order = self.edges.engine, self.edges.pattern.topological_order
        rows = seeds.to_cells() if isinstance(seeds, Sparse) else seeds.to_cells().copy()
        for i in range(len(rows)):
            engine.run(sparse.sweep, rows[i], order, *self.edges.arrays(), work=self.work_per_row)
        return table(engine, rows)

    def _sparse_rows(self, seeds: Sparse) -> Sparse:
        (height, n), engine = seeds.shape, self.edges.engine
        work = height * self.work_per_row + n
        counts = self.edges.pattern.count_reached(seeds.pattern, math.inf, work)
        assert counts is not None

        def fill(_: slice, *result: Cells) -> None:
            arrays = *result, *seeds.arrays(), *self.edges.arrays(), (n,)
            engine.run(sparse.sweep_sparse, *arrays, work=work + counts.sum())

        return Sparse.filled(engine, counts, n, fill, [slice(0, height)], 0)


class Unrolled:
    """The factors U* L* of each component, with the edges between those, as one acyclic graph.

    A vertex on a cycle gets a twin, where its paths arrive. They go up through U among the twins,
    round its loops to the vertex itself, and down through L.
    """

    def __init__(self, job: ClosureJob, inner: Sparse, outer: Sparse, ordering: Ordering) -> None:
        engine, n, order = inner.engine, job.n, ordering.order
        factors = Factors(inner, ordering, _leaks_without(job.leaks, outer))
        cyclic = np.flatnonzero(inner.pattern.degrees())
        self.arrival = np.arange(n)
        self.arrival[cyclic] = n + np.arange(len(cyclic))
        early, late = ordering.later.rows(), ordering.later.columns
        tails, heads, weights = outer.entries()
        upward = products(engine, factors.stars[early], factors.upper)
        arcs = [
            (self.arrival[order[early]], self.arrival[order[late]], upward),
            (self.arrival[cyclic], cyclic, factors.stars[ordering.rank[cyclic]]),
            (order[late], order[early], factors.lower),
            (tails, self.arrival[heads], weights),
        ]
        shape = (n + len(cyclic),) * 2
        entries = map(concatenate, zip(*arcs, strict=True))
        self.sweep = Sweep(Sparse.from_entries(engine, shape, *entries), job)
        self.batch, self.work_per_row = self.sweep.batch, self.sweep.work_per_row

    def rows(self, seeds: Block) -> Table:
        (height, n), (rows, columns, values) = seeds.shape, sparsified(seeds).entries()
        shape = height, self.sweep.edges.shape[0]
        arrived = Sparse.from_entries(
            self.sweep.edges.engine, shape, rows, self.arrival[columns], values
        )
        found = self.sweep.rows(arrived).take(ALL, slice(n))
        return found if isinstance(found, Sparse) else found.copy()


class InTurn:
    """Each large component, and each run of small ones between those, by a solver of its own."""

    def __init__(self, job: ClosureJob, is_large: Array) -> None:
        component = job.sparse.pattern.components
        self.order = structure.stable_order(component, job.n)
        self.rank, self.batch, self.work_per_row = inverse(self.order), 8, 10 * (job.n + job.edges)
        tails, heads, weights = job.sparse.entries()
        a = Sparse.from_entries(
            job.steps.engine, (job.n,) * 2, self.rank[tails], self.rank[heads], weights
        )
        starts, large = structure.starts_of(component, len(is_large)), np.flatnonzero(is_large)
        cuts = np.unique(np.concatenate([[0, job.n], starts[large], starts[large + 1]])).tolist()
        run = np.repeat(np.arange(len(cuts) - 1), np.diff(cuts))
        inner, self.outer = _apart(a, run)
        leaks = job.leaks and replace(job.leaks, row=job.leaks.row.take(ALL, self.order))
        leaks = _leaks_without(leaks, self.outer)
        self.solvers: list[tuple[slice, Solver]] = []
        for k in (slice(*ends) for ends in pairwise(cuts)):
            pattern, entries = inner.pattern.of_rows(k)
            square = Pattern((k.stop - k.start,) * 2, pattern.starts, pattern.columns - k.start)
            steps = Sparse(a.engine, square, inner.cells[entries])
            own = leaks and replace(leaks, row=leaks.row.take(ALL, k))
            part = ClosureJob(steps, job.rows, job.name, own, job.sums_chances, rivals=job.rivals)
            assert job.rivals
            with self._blaming(k):
                prepare = job.rivals if k.start in starts[large] else _prepare
                self.solvers.append((k, prepare(part)))

    @contextmanager
    def _blaming(self, k: slice) -> Iterator[None]:
        try:
            yield
        except DivergenceError as error:
            error._renumber(self.order[k])
            raise

    def rows(self, seeds: Block) -> Table:
        engine = self.outer.engine
        x = Dense(engine, seeds.to_cells()[:, self.order].copy())
        for k, solver in self.solvers:
            given = table(engine, x.cells[:, k].copy())
            for band in bands(len(x.cells), solver.batch or len(x.cells)):
                with self._blaming(k):
                    x.cells[band, k] = solver.rows(given.take(band, ALL)).to_cells()
            if (leaving := self.outer.take(k, ALL)).count():
                x.add_at(*multiply(sparsified(x.take(ALL, k)), leaving).entries())
        return table(engine, x.cells[:, self.rank].copy())


def _apart(a: Sparse, part: Array) -> tuple[Sparse, Sparse]:
    """The edges inside the parts, and those between them."""
    inside = np.repeat(part, a.pattern.degrees()) == part[a.pattern.columns]
    return a.where(inside), a.where(~inside)


def _leaks_without(leaks: Leaking | None, edges: Sparse) -> Leaking | None:
    """What leaves by these edges is lost to the rest as well."""
    if leaks is None:
        return None
    ones = Dense(edges.engine, edges.engine.ones((1, edges.shape[0])))
    lost = multiply(ones, flipped(edges) if leaks.axis else edges).using(leaks.row.engine)
    return replace(leaks, row=densified(add(leaks.row, lost)))


def _prepare(job: ClosureJob) -> Solver:
    a = job.sparse
    if a.pattern.is_acyclic:
        return Sweep(a, job)
    sizes = np.bincount(a.pattern.components)
    if (is_large := sizes > max(SMALL, job.n // 8)).any():
        return InTurn(job, is_large)
    inner, outer = _apart(a, a.pattern.components)
    size = job.n + job.edges
    budgets = (math.inf, math.inf) if sizes.max() <= SMALL else (3000 * size, 12 * size)
    if ordering := minimum_degree(inner.pattern, *budgets):
        return Unrolled(job, inner, outer, ordering)
    return InTurn(job, sizes > SMALL)


def _cost(job: ClosureJob, rival: float) -> float:
    size = job.n + job.edges
    terms = size * job.share * job.scalar_term
    passes = job.all_rows(2 * terms + 5000 * NANOSECOND if job.reach is None else 8 * terms)
    if job.is_acyclic:
        return passes + size * 10 * NANOSECOND
    fixed = size * 200 * NANOSECOND + 0.002
    if not isinstance(job.steps, Sparse) or fixed + 3 * passes >= rival:
        return math.inf
    largest = np.bincount(job.steps.pattern.components).max() / job.n
    return math.inf if largest > 0.9 else fixed + 3 * passes + min(rival, 1e6) * float(largest) ** 2


_TOO_COSTLY = "the graph is not far enough from one strong component for that to pay"
METHOD = Method("topological", _prepare, _cost, sparse_seeds=True, too_costly=_TOO_COSTLY)
