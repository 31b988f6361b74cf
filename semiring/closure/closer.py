"""A* ready for use: a method, run in the first faithful encoding, a batch of rows at a time."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from semiring.algebra.base import overrides
from semiring.algebra.leaks import Weights
from semiring.closure import chooser, residual
from semiring.closure.method import ClosureJob, Leaking, Solver
from semiring.closure.relaxation import LabelCorrecting
from semiring.elements.arrays import Array
from semiring.errors import DivergenceError
from semiring.storage import Bits, Block, Dense, Sparse, Table, sparsified
from semiring.storage.arithmetic import size_of
from semiring.storage.blocks import blank_table
from semiring.storage.dense import ALL
from semiring.storage.encoded import Prepared, Stage, attempt
from semiring.support.threads import bands

T = TypeVar("T")


def find_leaks(steps: Block) -> Leaking | None:
    engine = steps.engine
    if isinstance(steps, Bits) or not steps.shape[0] or not overrides(engine.algebra, "leaks"):
        return None
    ends = steps.entries()[:2] if isinstance(steps, Sparse) else None
    if not (found := engine.algebra.leaks(Weights(steps.shape[0], steps.cells, ends))):
        return None
    return Leaking(Dense(engine, engine.cells(found.values)[np.newaxis]), found.axis, found.least)


class Closer:
    def __init__(self, steps: Block, rows: int, method: str = "auto") -> None:
        """`rows` is how many rows will be asked for, which guides the choice of method."""
        self.steps, self.rows, self.method = steps, rows, method
        self._prepared = Prepared[tuple[ClosureJob, bool, Solver]]()

    @cached_property
    def leaks(self) -> Leaking | None:
        return find_leaks(self.steps)

    def settle_leaks(self) -> DivergenceError | None:
        """Go on without leaks if looking for them shows a divergence, and return that."""
        try:
            self.leaks = find_leaks(self.steps)
        except DivergenceError as error:
            self.leaks = None
            return error
        return None

    def attempt(self, run: Callable[[Stage], T], *others: Block) -> T:
        n = self.steps.shape[0]
        work = self.rows * (n + size_of(self.steps))
        return attempt(
            run, [self.steps, *others], None, work, narrow=self.rows * n >= 30_000 or self.rows == n
        )

    def job(self, stage: Stage) -> ClosureJob:
        stage.engine.expect(self.rows * self.steps.shape[0])
        leaks = self.leaks and replace(self.leaks, row=stage.encode(self.leaks.row))
        steps = stage.encode(self.steps, remember=self.rows == 1 and isinstance(self.steps, Sparse))
        return ClosureJob(steps, self.rows, self.steps.engine.algebra.name, leaks)

    def prepare(self) -> None:
        self.attempt(self._solver)

    def _solver(self, stage: Stage) -> tuple[ClosureJob, bool, Solver]:
        """The encoded job, whether its method takes sparse seeds, and its solver, made once."""

        def prepare() -> tuple[ClosureJob, bool, Solver]:
            method = chooser.choose(job := self.job(stage), self.method)
            solver = method.prepare(job)
            if residual.can_cancel(stage.home):
                residual.probe(job.steps, solver.rows)
            return job, method.sparse_seeds, solver

        return self._prepared.at(stage.key, prepare)

    def apply(self, seeds: Block, own: Array | None = None, columns: Array | None = None) -> Table:
        """seeds · A*, in these columns, with `one` added at (i, own[i]) unless own[i] is −1."""
        others = [] if seeds is self.steps else [seeds]
        suspects: list[tuple[Any, ...]] = []

        def run(stage: Stage) -> Table:
            try:
                if suspects:  # a forgiving encoding is of no use if it leaves that cycle to blame
                    LabelCorrecting(self.job(stage).sparse).go_round(suspects.pop())
                return self._apply(stage, seeds, own, columns)
            except DivergenceError as error:
                suspects.extend([error.cycle] if error.cycle else [])
                raise

        return self.attempt(run, *others)

    def _apply(self, stage: Stage, seeds: Block, own: Array | None, columns: Array | None) -> Table:
        job, sparse, solver = self._solver(stage)
        engine, height = job.steps.engine, seeds.shape[0]
        if seeds is self.steps:
            seeds = job.sparse if sparse else job.steps
        else:
            seeds = stage.encode(sparsified(seeds) if sparse else seeds).using(engine)

        def solve(band: slice) -> Table:
            rows = solver.rows(seeds if band == slice(0, height) else seeds.take(band, ALL))
            if own is not None:
                where = np.flatnonzero(own[band] >= 0)
                ones = engine.ones(where.shape)
                if engine.holds_lists and engine.chooses and job.absorbed:  # 1 + a = 1
                    rows.cells[where, own[band][where]] = ones
                else:
                    rows.add_at(where, own[band][where], ones)
            stage.verify(rows)
            return stage.decode(rows if columns is None else rows.take(ALL, columns))

        batches, work = bands(height, solver.batch or height), height * solver.work_per_row
        engine.expect(work)
        if len(batches) == 1:
            return solve(batches[0])
        out = blank_table(stage.home, (height, seeds.shape[1] if columns is None else len(columns)))
        engine.each(lambda band: out.put(band, solve(band)), batches, work, "closing")
        return out
