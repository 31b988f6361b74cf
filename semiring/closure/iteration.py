"""Gauss and Seidel's iteration, for a matrix whose every row, or every column, leaks.

If each leaks a share δ or more, a round shrinks what is missing by 1 − δ at least. It stops when a
round changes no digit, which leaves a relative error of about ε / δ in the sum of a row.
"""

from __future__ import annotations

import math

from semiring.closure import elimination
from semiring.closure.method import NANOSECOND, ClosureJob, Method
from semiring.kernels import sparse
from semiring.storage import Block, Dense, Table
from semiring.storage.entrywise import equal_to_rounding
from semiring.support.progress import report

LEAST_LEAK = 1e-3  # which keeps twelve digits
TO_UNDERFLOW, TO_ROUNDING = 750, 20  # rounds, times the leak
TASK_TERMS = 1 << 25


class Iterating:
    batch = 1

    def __init__(self, job: ClosureJob) -> None:
        assert job.leaks
        self.job, self.entering, self.leak = job, job.sparse.transposed(), job.leaks.least
        self.work_per_row = (job.n + job.edges) * TO_ROUNDING / self.leak

    def rows(self, seeds: Block) -> Table:
        engine, given = self.entering.engine, seeds.to_cells()
        out, most = given.copy(), math.ceil(TO_UNDERFLOW / self.leak)
        rounds = max(1, min(most, TASK_TERMS // (self.job.n + self.job.edges)))
        usual = math.ceil(TO_ROUNDING / self.leak)
        for x, first in zip(out, given.copy(), strict=True):
            arrays = x, first, *self.entering.arrays()
            for done in range(0, most, rounds):
                if engine.run(sparse.iterate, *arrays, rounds, work=self.work_per_row):
                    break
                report("iterating", min(done + rounds, usual - 1), usual)
            else:  # the last digit flickers; or the weights are too small for any float to bound
                last = Dense(engine, x[None].copy())
                engine.run(sparse.iterate, *arrays, 1, work=self.work_per_row)
                if not equal_to_rounding(last, Dense(engine, x[None])):
                    return elimination.METHOD.prepare(self.job).rows(seeds)
        report("iterating", usual, usual)
        return Dense(engine, out)


def _objection(job: ClosureJob) -> str | None:
    if job.leaks is None or job.leaks.least < LEAST_LEAK:
        return f"it needs every row, or every column, of chances to sum to {1 - LEAST_LEAK} at most"
    return None


def _cost(job: ClosureJob, _: float) -> float:
    rounds = TO_ROUNDING / max(job.leaks.least if job.leaks else 0, LEAST_LEAK)
    per_row = (job.n + job.edges) * rounds * job.scalar_term + 50_000 * NANOSECOND
    return per_row * job.rows / min(job.threads, max(job.rows, 1)) + job.edges * 30 * NANOSECOND


METHOD = Method("iteration", Iterating, _cost, _objection, sparse_seeds=True)
