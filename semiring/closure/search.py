"""Best-first search from each source: Dijkstra's algorithm, O(m log n) a row.

It needs a + b to be a or b, and no edge to make a path better. A front is searched pair by pair.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from semiring.closure.components import Condensation
from semiring.closure.method import NANOSECOND, Answer, ClosureJob, Method, Solver
from semiring.elements.arrays import Array
from semiring.kernels import search, structure
from semiring.runtime.ragged import Cells, Ragged, concatenate
from semiring.storage import Block, Pattern, Sparse, Table, densified, sparsified, table
from semiring.storage.dense import ALL
from semiring.storage.entrywise import as_good_as
from semiring.support.memory import require_memory

BATCH_WORK = 1 << 20


class BestFirst:
    def __init__(self, job: ClosureJob) -> None:
        self.job, self.engine, self.edges = job, job.steps.engine, job.sparse.split()
        is_bounded = job.limit is not None and not self.engine.holds_lists
        self.limit: Cells = job.limit if is_bounded else self.edges.engine.zeros((0,))
        self.most = self.engine.keeps or 1
        is_front = self.engine.chooses and not self.engine.has("selective")
        self.in_order = not is_front or len(self.edges.engine.algebra.part_semirings) == 2
        self.work_per_row = (10 * job.n + self.edges.count()) * self.most * job.share
        self.batch = max(1, int(max(BATCH_WORK, 20 * job.n * (job.share < 1)) // self.work_per_row))
        self._labels_per_vertex = 32 if self.most == 1 and self.engine.holds_lists else self.most

    def rows(self, seeds: Block) -> Table:
        return self._answer(seeds, with_parents=False).block

    def rows_with_parents(self, seeds: Block) -> Answer:
        return self._answer(seeds, with_parents=True)

    def _answer(self, seeds: Block, with_parents: bool) -> Answer:
        (height, n), engine, given = seeds.shape, self.engine, sparsified(seeds).split()
        if len(self.limit):
            given = sparsified(as_good_as(given, self.limit))
        labels: Cells
        cells, labels, before = self._settle(given, with_parents)
        parents = np.full(seeds.shape, -1) if with_parents else None
        if parents is not None:
            parents.reshape(-1)[cells] = before
        if not self.in_order:  # a later label may dominate an earlier one
            points = Ragged.from_lengths(np.ones(len(cells), np.int64), labels)
            fronts = Sparse.from_entries(engine, seeds.shape, *np.divmod(cells, n), points)
            return Answer(densified(fronts) if self.job.reach is None else fronts)
        if engine.holds_lists:
            order = structure.stable_order(cells, height * n)
            firsts = np.flatnonzero(np.diff(cells := cells[order], prepend=-1))
            labels = Ragged.from_lengths(np.diff(firsts, append=len(order)), labels[order])
            cells = cells[firsts]
        elif self.job.reach is not None:
            cells, labels = cells[order := np.argsort(cells)], labels[order]
        if self.job.reach is not None:
            pattern = Pattern(seeds.shape, cells.searchsorted(np.arange(height + 1) * n), cells % n)
            return Answer(Sparse(engine, pattern, labels), parents)
        out = engine.zeros((height * n,))
        out[cells] = labels
        return Answer(table(engine, out.reshape(height, n)), parents)

    def _settle(self, seeds: Sparse, with_parents: bool) -> Sequence[Array]:
        """The cell, the label and perhaps the parent of all that settles."""
        engine, (height, n), done = self.edges.engine, seeds.shape, 0
        parts: list[Sequence[Array]] = []
        target = self.job.target if height == 1 else -1
        while done < height or not parts:
            room, rest = self._labels_per_vertex, seeds.take(slice(done, height), ALL)
            size = int(room * (n + (height - done - 1) * n * self.job.share)) + 1
            require_memory(size * (engine.cell_bytes + 16), "the labels of this search")
            labels, (cells, parents) = engine.uninitialised((size,)), np.empty((2, size), np.int64)
            queued = rest.count() + max(self.most, room // 32) * self.edges.count()
            keys = engine.uninitialised((queued + 1,))
            ends = np.zeros(height - done + 1, np.int64)
            found = labels, cells, parents[: size * with_parents], ends[1:]
            options = self.limit, target, self.most * self.in_order, keys, (n,), (n,)
            arguments = *found, *rest.arrays(), *self.edges.arrays(), *options
            work = (height - done) * self.work_per_row * room / self.most
            count = ends[rows := engine.run(search.best_first, *arguments, work=work)]
            cells = cells[:count] + done * n if done else cells[:count]
            parts.append((cells, labels[:count], parents[: count * with_parents]))
            self._labels_per_vertex *= 1 if rows or not height else 4
            done += rows
        return parts[0] if len(parts) == 1 else [concatenate(x) for x in zip(*parts, strict=True)]


def _on_bits(job: ClosureJob) -> bool:
    return job.boolean and job.reach is None and not job.parents


def _prepare(job: ClosureJob) -> Solver:
    return Condensation(job.sparse) if _on_bits(job) else BestFirst(job)


def _objection(job: ClosureJob) -> str | None:
    engine = job.steps.engine
    if not (engine.keeps or job.boolean):
        return f"it needs a selective semiring, and {job.name} is not known to be one"
    if not job.absorbed:
        return "an edge, such as a negative one, is better than `one` and so improves a path"
    return None


def _cost(job: ClosureJob, _: float) -> float:
    if _on_bits(job):
        return Condensation.cost(job)
    heap = 6 * math.log2(job.n * job.share + 2) * (1 + math.log2(1 + job.edges / max(job.n, 1)) / 3)
    per_row = (job.n * heap + job.edges * 2) * job.share * job.scalar_term / 1.5
    if job.steps.engine.holds_lists:
        per_row /= 5
    return job.all_rows(per_row) + job.edges * 20 * NANOSECOND


METHOD = Method("search", _prepare, _cost, _objection, sparse_seeds=True)
