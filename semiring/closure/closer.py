"""A* ready for use: a method, run in the first faithful encoding, a batch of rows at a time."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from semiring.algebra.base import Algebra, overrides
from semiring.algebra.leaks import Weights
from semiring.closure import chooser, residual
from semiring.closure.method import (
    Answer,
    ClosureJob,
    Leaking,
    Method,
    Request,
    Solver,
    rows_with_parents,
)
from semiring.closure.relaxation import LabelCorrecting
from semiring.elements.arrays import Array
from semiring.elements.encodings import guards_range
from semiring.elements.structure import is_number
from semiring.errors import DivergenceError
from semiring.storage import Bits, Block, Dense, Sparse, Table, densified, sparsified
from semiring.storage.arithmetic import add, size_of
from semiring.storage.blocks import Stack, blank_table
from semiring.storage.dense import ALL
from semiring.storage.encoded import Prepared, Stage, attempt
from semiring.storage.entrywise import as_good_as
from semiring.support.threads import bands

T = TypeVar("T")


def _sums_chances(s: Algebra[Any]) -> bool:
    return overrides(s, "leaks") and not s.part_semirings and is_number(s.one)


def find_leaks(steps: Block) -> Leaking | None:
    engine = steps.engine
    if isinstance(steps, Bits) or not steps.shape[0] or not overrides(engine.algebra, "leaks"):
        return None
    if isinstance(steps, Sparse) and steps.pattern.is_acyclic:  # it needs no star
        return None
    ends = steps.entries()[:2] if isinstance(steps, Sparse) else None
    if not (found := engine.algebra.leaks(Weights(steps.shape[0], steps.cells, ends))):
        return None
    return Leaking(Dense(engine, engine.cells(found.values)[np.newaxis]), found.axis, found.least)


class Closer:
    def __init__(
        self, steps: Block, rows: int, method: str = "auto", reach: float | None = None
    ) -> None:
        """`rows` is how many rows will be asked for. With a `reach`, they will be sparse."""
        self.steps, self.rows, self.method, self.reach = steps, rows, method, reach
        self._prepared = Prepared[tuple[ClosureJob, Method, Solver]]()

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
        work, cells = self.rows * (n + size_of(self.steps)), self.rows * n
        repeats = n > 1000 and overrides(self.steps.engine.algebra, "leaks")
        repeats = repeats and not (isinstance(self.steps, Sparse) and self.steps.pattern.is_acyclic)
        is_long = self.rows > 1 and cells >= 30_000 and self.reach is None
        narrow = is_long or repeats or self.rows == n  # other numbers are worth a pass or two
        return attempt(run, [self.steps, *others], None, work * (30 if repeats else 1), narrow)

    def job(self, stage: Stage, request: Request | None = None) -> ClosureJob:
        stage.engine.expect(self.rows * self.steps.shape[0])
        leaks = self.leaks and replace(self.leaks, row=stage.encode(self.leaks.row))
        steps = stage.encode(self.steps, remember=self.rows == 1 and isinstance(self.steps, Sparse))
        s = self.steps.engine.algebra
        job = ClosureJob(steps, self.rows, s.name, leaks, _sums_chances(s), self.reach)
        if request and (request.limit or request.parents or self.rows == 1):
            job.limit = request.limit and stage.encode(request.limit).to_cells()[0]
            job.parents, targets = request.parents, request.targets
            if targets is not None and self.rows == len(targets) == 1:
                job.target = -1 if guards_range(stage.encoding) else int(targets[0])
        return job

    def prepare(self) -> None:
        self.attempt(self._solver)

    def _solver(
        self, stage: Stage, request: Request | None = None
    ) -> tuple[ClosureJob, Method, Solver]:
        """Made once, so a closer that is asked again must not have been given a limit."""

        def prepare() -> tuple[ClosureJob, Method, Solver]:
            method, solver = chooser.prepared(job := self.job(stage, request), self.method)
            if residual.can_cancel(stage.home):
                residual.probe(job.steps, lambda seeds: densified(solver.rows(seeds)))
            return job, method, solver

        return self._prepared.at(stage.key, prepare)

    def apply(self, request: Request) -> Answer:
        others = [x for x in (request.seeds, request.limit) if x and x is not self.steps]
        suspects: list[tuple[Any, ...]] = []

        def run(stage: Stage) -> Answer:
            try:
                if suspects:  # a forgiving encoding is of no use if it leaves that cycle to blame
                    LabelCorrecting(self.job(stage).sparse).go_round(suspects.pop())
                return self._apply(stage, request)
            except DivergenceError as error:
                suspects.extend([error.cycle] if error.cycle else [])
                raise

        return self.attempt(run, *others)

    def _apply(self, stage: Stage, request: Request) -> Answer:
        job, method, solver = self._solver(stage, request)
        seeds, own, targets = request.seeds, request.own, request.targets
        engine, height = job.steps.engine, seeds.shape[0]
        if seeds is self.steps:
            seeds = job.sparse if method.sparse_seeds else job.steps
        else:
            seeds = stage.encode(sparsified(seeds) if method.sparse_seeds else seeds).using(engine)
        parents: Any = np.empty(seeds.shape, np.int64) if request.parents else None

        def solve(band: slice) -> Table:
            part = seeds if band == slice(0, height) else seeds.take(band, ALL)
            if parents is None:
                rows = solver.rows(part)
            else:
                rows, parents[band] = rows_with_parents(solver, job.sparse, part)
            rows = rows if own is None else _with_empty_paths(job, rows, own[band])
            stage.verify(rows)
            rows = rows if job.limit is None else as_good_as(rows, job.limit)
            rows = rows if targets is None else rows.take(ALL, targets)
            return stage.decode(rows if self.reach is None else sparsified(rows))

        batches, work = bands(height, solver.batch or height), height * solver.work_per_row
        engine.expect(work)
        if len(batches) == 1:
            return Answer(solve(batches[0]), parents)
        shape = height, seeds.shape[1] if targets is None else len(targets)
        out: Any = blank_table(stage.home, shape) if self.reach is None else Stack()
        engine.each(lambda band: out.put(band, solve(band)), batches, work, "closing")
        return Answer(out if self.reach is None else out.whole(), parents)


def _with_empty_paths(job: ClosureJob, rows: Table, own: Array) -> Table:
    engine, where = job.steps.engine, np.flatnonzero(own >= 0)
    ones = engine.ones(where.shape)
    if isinstance(rows, Sparse):
        return add(rows, Sparse.from_entries(engine, rows.shape, where, own[where], ones))
    if engine.holds_lists and engine.chooses and job.absorbed:  # 1 + a = 1
        rows.cells[where, own[where]] = ones
    else:
        rows.add_at(where, own[where], ones)
    return rows
