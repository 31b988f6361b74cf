"""Bellman and Ford's search from each source, for edges that improve a path. O(m n) a row at worst.

It is what remains for a graph with negative edges that is too large to be dense and too tangled
to factor.
"""

from __future__ import annotations

import math

from semiring.closure.method import Job, Method
from semiring.errors import DivergenceError
from semiring.kernels import search
from semiring.storage import Block, Table, sparsified, table


class LabelCorrecting:
    batch = 1

    def __init__(self, steps: Block) -> None:
        self.edges = sparsified(steps)
        self.work_per_row = 10 * (steps.shape[0] + self.edges.count())

    def rows(self, seeds: Block) -> Table:
        engine, pattern = self.edges.engine, self.edges.pattern
        out = seeds.to_cells().copy()
        for best in out:
            arrays = best, self.edges.cells, pattern.starts, pattern.columns
            if (vertex := engine.run(search.correct_labels, *arrays, work=self.work_per_row)) >= 0:
                reason = "a cycle, such as a negative one, makes paths ever better"
                raise DivergenceError(reason, int(vertex))
        return table(engine, out)


def _objection(job: Job) -> str | None:
    s = job.steps.engine.algebra
    if not s._has("selective"):
        return f"it needs a selective semiring, and {s.name} does not declare that property"
    return None


def _cost(job: Job, _: float) -> float:
    passes = 10 * math.log2(job.n + 2)
    return (job.n + job.edges) * passes * job.scalar_term * job.rows + 0.01


METHOD = Method("relaxation", LabelCorrecting, _cost, _objection, sparse=True, vectorised=False)
