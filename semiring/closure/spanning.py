"""Where a path is as good as its worst edge, and edges go both ways alike, a best spanning tree
holds a best path for every pair. O(n²)."""

from __future__ import annotations

import math
from functools import partial

import numpy as np

from semiring.closure.method import ClosureJob, Method, Tabulated
from semiring.kernels import dense
from semiring.storage import Table
from semiring.support.threads import bands

TASK_CELLS = 1 << 20


def plus(a: Table) -> Table:
    """A⁺. Overwrites `a`."""
    engine, n = a.engine, a.shape[0]
    order, joining = np.arange(n), engine.zeros((n,))
    engine.run(dense.span, a.cells, order, joining, work=n * n)

    def fill(rows: slice) -> None:
        engine.run(dense.bottlenecks, a.cells, order, joining, rows.start, rows.stop, work=n * n)

    parts = bands(n, TASK_CELLS // n if engine.will_compile(n * n) else n)
    engine.each(fill, parts, n * n, "closing")
    return a


def _objection(job: ClosureJob) -> str | None:
    if job.boolean:
        return "it works on weights, not on bits"
    return None if job.symmetric else "the matrix is not symmetric"


def _cost(job: ClosureJob, _: float) -> float:
    return math.inf if job.dense_cost(1) == math.inf else job.n**2 * 4 * job.scalar_term


METHOD = Method("spanning", partial(Tabulated, plus), _cost, _objection, ("bottleneck",))
