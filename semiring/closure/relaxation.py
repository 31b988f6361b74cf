"""Bellman and Ford's method: O(m) a row for each edge on the longest of its best paths.

Where no edge improves a path, many rows go through the vector units together, which beats a
search if best paths have few edges. With negative edges it goes a row at a time, and on most graphs
follows each edge just once or twice.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import partial, reduce
from typing import Any

import numpy as np

from semiring.closure import elimination
from semiring.closure.method import NANOSECOND, ClosureJob, Method, Solver, lanes
from semiring.closure.ordering import UNLIMITED
from semiring.compiler import dispatch
from semiring.elements.arrays import Array
from semiring.errors import DivergenceError
from semiring.kernels import relaxation
from semiring.storage import Block, Dense, Pattern, Sparse, Table, table
from semiring.storage.dense import ALL
from semiring.storage.entrywise import dominates
from semiring.support.threads import bands

BEST_EDGES = 10  # of each vertex, in the first guess at the edges of a dense graph that matter
CROWDED = 80  # edges a vertex, above which that guess pays
THINNING = 35 * NANOSECOND  # for each entry, in all the passes over a dense matrix
MOST_HOPS = 25
WORTH_A_TRIAL = 0.02  # seconds


class InLanes:
    def __init__(self, edges: Sparse) -> None:
        self.entering = edges.transposed()
        self.batch = lanes(edges.engine)
        self.work_per_row = 8 * (edges.shape[0] + edges.count())

    def rows(self, seeds: Block) -> Table:
        return table(self.entering.engine, self.settled(seeds, UNLIMITED)[0])

    def settled(self, seeds: Block, most_steps: int) -> tuple[Array, int]:
        edges, (height, n), rows = self.entering, seeds.shape, seeds.to_cells().copy()
        arrays = rows, *edges.arrays()
        work = height * self.work_per_row
        steps = edges.engine.run(
            relaxation.settle_lanes, *arrays, most_steps, (n + 1, height), work=work
        )
        return rows, steps


class LabelCorrecting:
    batch = 1

    def __init__(self, edges: Sparse) -> None:
        self.edges = edges
        self.work_per_row = 10 * (edges.shape[0] + edges.count())

    def rows(self, seeds: Block) -> Table:
        out = seeds.to_cells().copy()
        for best in out:
            if cycle := self.improving_cycle(best):
                self.go_round(cycle)
                # That has a sum after all, as where weights saturate, and `star` can finish it.
                return elimination.METHOD.prepare(ClosureJob(self.edges, 1)).rows(seeds)
        return table(self.edges.engine, out)

    def improving_cycle(self, best: Array) -> list[int] | None:
        """Extend the paths in `best`, until none improves or one does so by going round."""
        parent, work = np.full(len(best), -1), self.work_per_row
        arrays = best, *self.edges.arrays(), *self.edges.pattern.schedule, parent
        correct = partial(self.edges.engine.run, relaxation.correct_labels, *arrays, work=work)
        if (last := int(dispatch.patiently(correct, work * len(best) / 100))) < 0:  # at worst
            return None
        cycle = [int(parent[last])]
        while cycle[-1] != last:
            cycle.append(int(parent[cycle[-1]]))
        return cycle[::-1]

    def _weight(self, cycle: Sequence[Any]) -> Any:
        """From the last edge back, so that it rounds as in the kernel."""
        engine, vertices = self.edges.engine, np.array(cycle)
        weights = engine.elements(self.edges.at(vertices, np.roll(vertices, -1)))
        return reduce(lambda rest, first: engine.interpreted.mul(first, rest), weights[::-1])

    def go_round(self, cycle: Sequence[Any]) -> None:
        """Raise `DivergenceError` if the cycle has no star."""
        try:
            self.edges.engine.interpreted.star(self._weight(cycle))
        except DivergenceError as error:
            error.vertex, error.cycle = cycle[0], tuple(cycle)
            raise


def _crowded(job: ClosureJob) -> Dense | None:
    """The table of a graph whose edges are worth thinning."""
    return job.steps if isinstance(job.steps, Dense) and job.edges > CROWDED * job.n else None


def _selected(a: Dense, chosen: Array) -> Sparse:
    rows, columns = np.divmod(np.flatnonzero(chosen), a.shape[1])
    return Sparse(a.engine, Pattern.of_sorted(a.shape, rows, columns), a.cells[rows, columns])


def _best_edges(a: Dense) -> Array:
    chosen = np.zeros(a.shape, bool)
    a.engine.run(relaxation.mark_best, a.cells, chosen, (BEST_EDGES,), work=chosen.size)
    return chosen


def _unbeaten(
    guess: InLanes, a: Dense, chosen: Array, band: slice, most_steps: int
) -> tuple[Array, int]:
    """The edges out of some vertices that no path over the chosen edges matches."""
    first_edges = np.where(chosen[band], a.cells[band], a.engine.zeros((1,)))
    paths, steps = guess.settled(Dense(a.engine, first_edges), most_steps)
    matched = dominates(a.engine, paths.reshape(-1), a.cells[band].reshape(-1))
    return ~matched.reshape(paths.shape), steps


def _essential(a: Dense) -> Sparse:
    """Edges with the same closure as all: each vertex's best, and those that these cannot beat."""
    chosen = _best_edges(a)
    guess, n = InLanes(_selected(a, chosen)), a.shape[0]

    def add_unbeaten(band: slice) -> None:
        chosen[band] |= _unbeaten(guess, a, chosen, band, UNLIMITED)[0]

    a.engine.each(add_unbeaten, bands(n, guess.batch), n * guess.work_per_row, "thinning")
    return _selected(a, chosen)


def _prepare(job: ClosureJob) -> Solver:
    if not job.absorbed or job.parents:
        return LabelCorrecting(job.sparse)
    return InLanes(_essential(crowded) if (crowded := _crowded(job)) else job.sparse)


def _objection(job: ClosureJob) -> str | None:
    engine = job.steps.engine
    if not (engine.has("selective") or job.absorbed):
        return f"an edge improves a path, and {job.name} is not known to be selective"
    return None


def _cost(job: ClosureJob, rival: float) -> float:
    """It depends on the weights, so where it might win, a few rows are tried."""
    one_pass = (job.n + job.edges) * job.scalar_term
    correcting = job.all_rows(20 * one_pass) + 40 * one_pass + 0.01
    if correcting < rival and not METHOD.why_not(job) and not job.absorbed:
        return correcting
    untried = one_pass * 10 * math.log2(job.n + 2) * job.rows + 0.01
    engine, trial = job.steps.engine, slice(0, 32)
    if WORTH_A_TRIAL < untried < rival and _is_shallow(job.sparse.pattern):
        untried /= 2  # then it takes few passes, and no good order of elimination is likely
    if job.rows < 256 or rival < WORTH_A_TRIAL or not engine.numeric or engine.dtype == bool:
        return untried
    crowded = _crowded(job)
    fixed = job.n**2 * THINNING if crowded else 2 * job.n * job.output_cost
    if 1.3 * fixed > rival:
        return untried
    if not (crowded or _is_shallow(job.sparse.pattern)) or METHOD.why_not(job) or not job.absorbed:
        return untried
    per_step = (job.vector_term * 1.3 + 0.03 * NANOSECOND) / job.threads  # for one row
    budget = int(min(rival / per_step / job.rows, UNLIMITED))
    if not crowded:
        _, steps = InLanes(job.sparse).settled(job.sparse.take(trial, ALL), budget)
        return untried if steps < 0 else fixed + steps * per_step * job.rows
    chosen = _best_edges(crowded)
    guess = InLanes(_selected(crowded, chosen))
    unbeaten, steps = _unbeaten(guess, crowded, chosen, trial, budget)
    later = 4 * job.n * (unbeaten.sum(axis=1).mean() + 2 * BEST_EDGES)
    return untried if steps < 0 else fixed + float(steps * job.n + later * job.rows) * per_step


def _is_shallow(pattern: Pattern) -> bool:
    return pattern.depth <= MOST_HOPS


METHOD = Method("relaxation", _prepare, _cost, _objection, ("idempotent",))
