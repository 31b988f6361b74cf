"""A* = U* L*: the factors of a sparse matrix, and the sweeps that apply them."""

from __future__ import annotations

import numpy as np

from semiring.algebra.elements import Array
from semiring.closure.ordering import Ordering
from semiring.errors import DivergenceError
from semiring.kernels import elimination
from semiring.storage import Block, Sparse, Table, sparsified, table
from semiring.storage.dense import blaming_pivot
from semiring.storage.fronts import Cells
from semiring.support.progress import each

LANE_BYTES = 256
SCRATCH_BYTES = 1 << 27
FACTOR_TASK_TERMS = 1 << 26


class Factors:
    def __init__(self, a: Sparse, ordering: Ordering) -> None:
        self.engine, self.rank, n = a.engine, ordering.rank, a.shape[0]
        self.stars, upper, lower = _scattered(a, ordering)
        _factor(a, ordering, self.stars, upper, lower)
        self.upper, self.lower = (
            Sparse(a.engine, ordering.later, side).without_zeros() for side in (upper, lower)
        )
        self.work_per_row = n + self.lower.count() + self.upper.count()
        size = a.engine.cell_bytes
        self.batch = max(1, min(max(32, LANE_BYTES // size), SCRATCH_BYTES // max(n * size, 1)))

    def arrays(self) -> list[Cells]:
        """The factors as the kernels take them."""
        return [self.stars, *self.upper.arrays(), *self.lower.arrays()]

    def rows(self, seeds: Block) -> Table:
        rows, columns, values = sparsified(seeds).entries()
        out = self.engine.uninitialised(seeds.shape)
        arrays = values, rows, columns, self.rank, *self.arrays()
        work = seeds.shape[0] * self.work_per_row
        self.engine.run(elimination.sweep, out, *arrays, seeds.shape[::-1], work=work)
        return table(self.engine, out)


def _scattered(a: Sparse, ordering: Ordering) -> tuple[Cells, Cells, Cells]:
    """The entries of `a` in their places on, above and below the diagonal of the factors."""
    n, later = a.shape[0], ordering.later
    rows, columns, values = a.entries()
    i, j = ordering.rank[rows], ordering.rank[columns]
    keys = np.minimum(i, j) * n + np.maximum(i, j)
    places = np.searchsorted(later.rows() * n + later.columns, keys)
    diagonal, upper, lower = (a.engine.zeros((size,)) for size in (n, len(later), len(later)))
    for side, where, chosen in (
        (diagonal, i, i == j),
        (upper, places, i < j),
        (lower, places, i > j),
    ):
        side[where[chosen]] = values[chosen]
    return diagonal, upper, lower


def _factor(a: Sparse, ordering: Ordering, diagonal: Cells, upper: Cells, lower: Cells) -> None:
    engine, n = a.engine, a.shape[0]
    if ordering.acyclic:
        diagonal[...] = engine.full((n,), engine.algebra.one)
        return
    terms = np.cumsum(ordering.factor_terms())
    work = int(terms[-1])
    engine.expect(work)
    cuts: Array = np.unique(np.searchsorted(terms, np.arange(0, work, FACTOR_TASK_TERMS)))
    arrays = diagonal, upper, lower, ordering.later.starts, ordering.later.columns
    try:
        with blaming_pivot() as at:
            each(
                "factoring",
                list(zip(cuts.tolist(), [*cuts[1:].tolist(), n], strict=True)),
                lambda pivots: engine.run(elimination.factor, *arrays, *pivots, at, work=work),
            )
    except DivergenceError as error:
        raise DivergenceError(str(error), int(ordering.order[at[0]])) from None
