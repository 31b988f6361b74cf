"""A* ready for use: a method, run in the fastest exact encoding, a batch of rows at a time."""

from __future__ import annotations

import threading
from typing import Any

import numpy as np

from semiring.algebra.elements import Array
from semiring.algebra.encodings import Encoding, SaturatedError
from semiring.closure import chooser
from semiring.closure.method import Job, Solver
from semiring.compiler.dispatch import is_large
from semiring.errors import DivergenceError
from semiring.storage import Block, Table, sparsified
from semiring.storage.blocks import blank_table
from semiring.storage.dense import ALL
from semiring.storage.encoded import decode, encode, encoded_engine, encodings
from semiring.support.threads import bands

WORTH_NARROWING = 30  # times the work that is worth compiling


def job_for(steps: Block, rows: int) -> tuple[Job, list[Encoding]]:
    work = rows * steps.shape[0] * 10
    offered = encodings([steps], narrow=is_large(work / WORTH_NARROWING))
    return Job(steps, rows, encoded_engine(steps.engine, offered[0]).dtype.itemsize), offered


class Star:
    def __init__(self, steps: Block, rows: int, method: str) -> None:
        """`rows` is how many rows will be asked for, which guides the choice of method."""
        steps.engine.expect(rows * steps.shape[0])
        job, offered = job_for(steps, rows)
        self.method = chooser.choose(job, method)
        self.steps = job.sparse if self.method.sparse else steps
        self._given = steps
        self._encodings = offered if self.method.vectorised else offered[-1:]
        self._solvers: dict[Encoding, tuple[Block, Solver]] = {}
        self._lock = threading.Lock()
        vertex = steps.engine.algebra._divergent_vertex(job.n, lambda: job.sparse.entries())
        if vertex is not None:
            raise DivergenceError("the cycles through it weigh 1 or more in all", vertex)

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_lock": None, "method": self.method.name}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _lock=threading.Lock(), method=chooser.METHODS[state["method"]])

    def prepare(self, encoding: Encoding | None = None) -> tuple[Block, Solver]:
        """The encoded matrix and its solver, which is made once."""
        encoding = encoding or self._encodings[0]
        with self._lock:
            if encoding not in self._solvers:
                steps = encode(self.steps, encoding, encoded_engine(self.steps.engine, encoding))
                self._solvers[encoding] = steps, self.method.prepare(steps)
            return self._solvers[encoding]

    def apply(self, seeds: Block, own: Array | None = None, columns: Array | None = None) -> Table:
        """seeds · A*, in these columns, with `one` added at (i, own[i]) unless own[i] is −1."""
        for encoding in self._encodings_with(seeds):
            try:
                return self._apply(encoding, seeds, own, columns)
            except SaturatedError:
                self._encodings = [e for e in self._encodings if e != encoding]
                self._solvers.pop(encoding, None)
        raise AssertionError("the last encoding cannot saturate")

    def _encodings_with(self, seeds: Block) -> list[Encoding]:
        if seeds is self._given:
            return self._encodings
        both = encodings([self.steps, seeds], narrow=len(self._encodings) > 1)
        return [encoding for encoding in both[:-1] if encoding in self._encodings] + both[-1:]

    def _apply(
        self, encoding: Encoding, seeds: Block, own: Array | None, columns: Array | None
    ) -> Table:
        engine = self.steps.engine
        height = seeds.shape[0]
        shape = height, seeds.shape[1] if columns is None else len(columns)
        steps, solver = self.prepare(encoding)
        if seeds is self._given:
            seeds = steps
        else:
            seeds = encode(
                sparsified(seeds) if self.method.sparse else seeds, encoding, steps.engine
            )
            seeds = seeds.using(steps.engine)

        def solve(band: slice) -> Table:
            rows = solver.rows(seeds if band == slice(0, height) else seeds.take(band, ALL))
            if own is not None:
                where = np.flatnonzero(own[band] >= 0)
                ones = rows.engine.full(where.shape, rows.engine.algebra.one)
                rows.add_at(where, own[band][where], ones)
            rows = decode(rows, encoding, engine)
            return rows if columns is None else rows.take(ALL, columns)

        batches, work = bands(height, solver.batch or height), height * solver.work_per_row
        steps.engine.expect(work)
        if len(batches) == 1:
            return solve(batches[0])
        out = blank_table(engine, shape)
        steps.engine.each(lambda band: out.put(band, solve(band)), batches, work, "closing")
        return out
