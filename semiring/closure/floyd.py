"""Floyd's algorithm, with the star that makes it right in every closed semiring.

Algorithm 5 of Shinn and Takaoka; also Warshall's, Kleene's and Gauss and Jordan's. O(n³).
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from semiring.closure.method import Method, Tabulated
from semiring.storage import Table
from semiring.support.progress import report
from semiring.support.threads import bands


def rounds(a: Table, pivots_at_once: int = 1) -> Iterator[Table]:
    """After round k, a[i, j] sums the paths from i to j that pass only the vertices 0 … k."""
    for pivots in bands(a.shape[0], pivots_at_once):
        a = a.eliminate(pivots)
        yield a


def plus(a: Table) -> Table:
    """A⁺. Overwrites `a`."""
    n, at_once = a.shape[0], 32 if a.shape[0] > 96 else 96
    for done, a in enumerate(rounds(a, at_once), 1):  # noqa: B007, B020
        report("closing", min(done * at_once, n), n)
    return a


METHOD = Method("floyd", partial(Tabulated, plus), lambda job, _: job.dense_cost(slowdown=2.5))
