"""Gauss and Seidel's iteration, for a series of non-negative terms that converges quickly.

If each row, or each column, leaks a share δ or more, a round shrinks what is missing by 1 − δ at
least. Otherwise the rounds themselves show the rate, and if that is too slow another method takes
over. It stops when a round changes no digit, which leaves a relative error of about ε / δ.
"""

from __future__ import annotations

import math

import numpy as np

from semiring.closure import elimination
from semiring.closure.method import NANOSECOND, ClosureJob, Method, Solver
from semiring.errors import DivergenceError
from semiring.kernels import sparse
from semiring.runtime.ragged import Cells
from semiring.storage import Block, Dense, Table
from semiring.storage.arithmetic import multiply
from semiring.storage.entrywise import equal_to_rounding
from semiring.support.lazy import lazy
from semiring.support.progress import report

LEAST_LEAK = 1e-3  # which keeps twelve digits
TO_UNDERFLOW, TO_ROUNDING = 750, 20  # rounds, times the leak
TASK_TERMS = 1 << 25
UNKNOWN_ROUNDS = 100  # a guess, where the leaks do not tell
MOST_HOPS = 25


def _leak(job: ClosureJob) -> float:
    return job.leaks.least if job.leaks and job.leaks.least >= LEAST_LEAK else 0


class Iterating:
    batch = 1

    def __init__(self, job: ClosureJob) -> None:
        self.job, self.entering, leak = job, job.sparse.transposed(), _leak(job)
        self.usual = math.ceil(TO_ROUNDING / leak) if leak else UNKNOWN_ROUNDS
        # With no bound, it may take a small part of the n³ that is the alternative.
        affordable = min(TO_ROUNDING / LEAST_LEAK, 1000 + job.n**3 / 1000 / (job.n + job.edges))
        self.most = math.ceil(TO_UNDERFLOW / leak if leak else affordable)
        self.work_per_row = (job.n + job.edges) * self.usual

    @lazy
    def _other(self) -> Solver:
        return (self.job.rivals or elimination.METHOD.prepare)(self.job)

    def rows(self, seeds: Block) -> Table:
        given = seeds.to_cells()
        out = given.copy()
        if "_other" not in vars(self) and all(map(self._settles, out, given.copy())):
            return Dense(self.entering.engine, out)
        return self._other.rows(seeds)

    def _settles(self, x: Cells, first: Cells) -> bool:
        engine, arrays = self.entering.engine, (x, first, *self.entering.arrays())
        rounds = max(1, min(self.usual, TASK_TERMS // (self.job.n + self.job.edges)))
        for done in range(rounds, self.most + rounds, rounds):
            settled = engine.run(sparse.iterate, *arrays, rounds, work=self.work_per_row)
            if not (_leak(self.job) or settled) and done >= self.usual:
                self._refuse_growth(x)
            report("iterating", self.usual if settled else min(done, self.usual - 1), self.usual)
            if settled:
                return True
        last = Dense(engine, x[None].copy())  # the last digit may flicker
        engine.run(sparse.iterate, *arrays, 1, work=self.work_per_row)
        return bool(_leak(self.job)) and equal_to_rounding(last, Dense(engine, x[None]))

    def _refuse_growth(self, x: Cells) -> None:
        """After Collatz and Wielandt: A* diverges if y A > y wherever some y is not zero."""
        engine = self.entering.engine
        y = x.copy()
        for _ in range(8 if engine.numeric and np.isfinite(x.max()) else 0):
            onward = multiply(self.entering, Dense(engine, y[:, None])).to_cells()[:, 0]
            support = engine.nonzero(y)
            if not (grows := support & (onward > y * (1 + 1e-9 * np.sign(y)))).any():
                return
            if (grows == support).all():
                inside = self.job.sparse.where(grows[self.job.sparse.pattern.columns]).pattern
                component = inside.components
                vertex = int(np.where(grows, np.bincount(component)[component], 0).argmax())
                raise DivergenceError("the cycles through it weigh 1 or more in all", vertex)
            y[~grows] = engine.zero


def _objection(job: ClosureJob) -> str | None:
    if not (_leak(job) or job.sums_chances):
        return "it needs a semiring of non-negative numbers with `leaks`, such as Real() or Log()"
    return None


def _cost(job: ClosureJob, rival: float) -> float:
    def seconds(rounds: float) -> float:
        per_row = (job.n + job.edges) * rounds * job.scalar_term + 50_000 * NANOSECOND
        return job.all_rows(per_row) + job.edges * 30 * NANOSECOND

    rounds = TO_ROUNDING / _leak(job) if _leak(job) else UNKNOWN_ROUNDS
    if _objection(job) or seconds(rounds) >= rival:
        return seconds(rounds if _leak(job) else TO_ROUNDING / LEAST_LEAK)
    hops = job.sparse.pattern.depth  # a round may get just one hop further
    if not _leak(job) and (hops > MOST_HOPS or job.rows > 8):
        rounds = TO_ROUNDING / LEAST_LEAK
    return seconds(max(rounds, hops))


METHOD = Method("iteration", Iterating, _cost, _objection, sparse_seeds=True)
