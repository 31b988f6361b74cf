"""Floyd's algorithm, with the star that makes it right in every closed semiring.

Algorithm 5 of Shinn and Takaoka; also Warshall's, Kleene's and Gauss and Jordan's. O(n³).
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from semiring.algebra.base import overrides
from semiring.closure.method import ClosureJob, Method, Tabulated
from semiring.closure.residual import can_cancel
from semiring.elements.arrays import OBJECT
from semiring.errors import DivergenceError
from semiring.kernels import dense
from semiring.storage import Block, Dense, Table
from semiring.storage.encoded import exactly
from semiring.support.progress import report
from semiring.support.threads import bands

SMALL_TABLE = dense.DEPTH  # vertices, which one block holds


def rounds(a: Table, pivots_at_once: int = 1) -> Iterator[Table]:
    """After round k, a[i, j] sums the paths from i to j that pass only the vertices 0 … k."""
    for pivots in bands(a.shape[0], pivots_at_once):
        a = a.eliminate(pivots)
        yield a


def plus(a: Table) -> Table:
    """A⁺. Overwrites `a`."""
    n, batch = a.shape[0], 32 if a.shape[0] > SMALL_TABLE else SMALL_TABLE
    for done, a in enumerate(rounds(a, batch), 1):  # noqa: B007, B020
        report("closing", min(done * batch, n), n)
    return a


def at_once(a: Block) -> Block | None:
    """A* of a small table of numbers in one call; or None, if it needs the care of a `Query`."""
    if not is_small_table(a) or overrides(a.engine.algebra, "leaks") or can_cancel(a.engine):
        return None
    try:
        return exactly(_closed, a, factors=None, work=a.shape[0] ** 3)
    except DivergenceError:
        return None


def is_small_table(a: Block) -> bool:
    """Whether choosing a method would take longer than the job."""
    is_numeric = isinstance(a, Dense) and a.engine.numeric and a.engine.dtype.kind != "b"
    return is_numeric and a.shape[0] <= SMALL_TABLE


def _closed(a: Dense) -> Dense:
    cells = a.cells.copy()
    a.engine.run(dense.close, cells, cells.copy(), work=len(cells) ** 3)
    return Dense(a.engine, cells)


def _cost(job: ClosureJob, _: float) -> float:
    """On objects the calls of `add` and `mul` are the cost, and no dense method makes fewer."""
    return job.dense_cost(slowdown=1 if job.steps.engine.dtype == OBJECT else 2.5)


METHOD = Method("floyd", partial(Tabulated, plus), _cost)
