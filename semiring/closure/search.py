"""Best-first search from each source: Dijkstra's algorithm, O(m log n) a row.

It needs a + b to be a or b, and no edge to make a path better. A front is searched pair by pair.
"""

from __future__ import annotations

import math

import numpy as np

from semiring.closure.components import Condensation
from semiring.closure.method import NANOSECOND, ClosureJob, Method, Solver
from semiring.elements.arrays import Array
from semiring.kernels import search, structure
from semiring.runtime.ragged import Ragged
from semiring.storage import Block, Sparse, Table, sparsified, table

BATCH_WORK = 1 << 20


class BestFirst:
    def __init__(self, steps: Block) -> None:
        self.engine = steps.engine
        self.edges = sparsified(steps).split()
        self.work_per_row = 10 * steps.shape[0] + self.edges.count()
        self.batch = max(1, BATCH_WORK // max(self.work_per_row, 1))
        self._labels_per_vertex = 32 if self.engine.holds_lists else 1

    def rows(self, seeds: Block) -> Table:
        (height, n), engine = seeds.shape, self.engine
        cells, labels = self._settle(sparsified(seeds).split())
        if engine.holds_lists:
            lengths = np.bincount(cells, minlength=height * n).reshape(height, n)
            in_order = labels.take(structure.stable_order(cells, height * n))
            return table(engine, Ragged.from_lengths(lengths, in_order))
        out = engine.zeros((height * n,))
        out[cells] = labels
        return table(engine, out.reshape(height, n))

    def _settle(self, seeds: Sparse) -> tuple[Array, Array]:
        engine, (height, n) = self.edges.engine, seeds.shape
        graph = *seeds.arrays(), *self.edges.arrays()
        work = height * self.work_per_row
        while True:
            room = self._labels_per_vertex
            labels = engine.uninitialised((height * n * room,))
            cells = np.empty(len(labels), np.int64)
            heap = (seeds.count() + max(1, room // 32) * self.edges.count() + 1,)
            count = engine.run(
                search.best_first, labels, cells, *graph, (n,), (n,), heap, work=work
            )
            if count >= 0:
                return cells[:count], labels[:count]
            self._labels_per_vertex = 4 * room


def _prepare(job: ClosureJob) -> Solver:
    return Condensation(job.sparse) if job.boolean else BestFirst(job.sparse)


def _objection(job: ClosureJob) -> str | None:
    engine = job.steps.engine
    if not (engine.chooses or job.boolean):
        return f"it needs a selective semiring, and {job.name} is not known to be one"
    if engine.holds_lists and len(engine.of_items.algebra.part_semirings) > 2:
        return "it keeps one last point for each vertex, which serves two criteria but not more"
    if not job.absorbed:
        return "an edge, such as a negative one, is better than `one` and so improves a path"
    return None


def _cost(job: ClosureJob, _: float) -> float:
    if job.boolean:
        return Condensation.cost(job)
    heap = 6 * math.log2(job.n + 2) * (1 + math.log2(1 + job.edges / max(job.n, 1)) / 3)
    per_row = (job.n * heap + job.edges * 2) * job.scalar_term / 1.5
    if job.steps.engine.holds_lists:
        per_row /= 5
    return per_row * job.rows / min(job.threads, max(job.rows, 1)) + job.edges * 20 * NANOSECOND


METHOD = Method("search", _prepare, _cost, _objection, sparse_seeds=True)
