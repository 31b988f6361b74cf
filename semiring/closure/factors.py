"""A* = U* L*: the factors of a sparse matrix, and the sweeps that apply them."""

from __future__ import annotations

from functools import cached_property

from semiring.closure.method import Leaking, lanes
from semiring.closure.ordering import Ordering
from semiring.elements.arrays import Array
from semiring.errors import DivergenceError
from semiring.kernels import elimination
from semiring.runtime.engine import Engine
from semiring.runtime.ragged import Cells
from semiring.storage import Block, Pattern, Sparse, Table, sparsified, table
from semiring.storage.dense import ALL, blaming_pivot
from semiring.support.progress import each

SCRATCH_BYTES = 1 << 27


class Factors:
    """`stars`, and `upper` and `lower` on the pattern `ordering.later`, all by rank."""

    def __init__(self, a: Sparse, ordering: Ordering, leaks: Leaking | None = None) -> None:
        self.engine, self.ordering, n = a.engine, ordering, a.shape[0]
        self.stars, self.upper, self.lower = scattered(a, ordering)
        if ordering.acyclic:
            self.stars[...] = self.engine.ones((n,))
        else:
            self._factor(leaks)
        self.work_per_row = n + 2 * len(ordering.later)
        self.batch = batch_for(self.engine, n)

    def _factor(self, leaks: Leaking | None) -> None:
        later, order, (cuts, work) = self.ordering.later, self.ordering.order, self.ordering.tasks
        self.engine.expect(work)
        arrays = self.stars, self.upper, self.lower, later.starts, later.columns
        more = (leaks.row.to_cells()[0][order], leaks.axis) if leaks else (self.stars[:0], 0)

        def remove(pivots: tuple[int, int]) -> None:
            self.engine.run(elimination.factor, *arrays, *pivots, at, *more, work=work)

        try:
            with blaming_pivot() as at:
                each("factoring", cuts, remove)
        except DivergenceError as error:
            error.vertex = int(order[at[0]])
            raise

    @cached_property
    def arrays(self) -> list[Cells]:
        return self.among(ALL, self.ordering.later, ALL)

    def among(self, ranks: Array | slice, later: Pattern, arcs: Array | slice) -> list[Cells]:
        """The factors of these vertices and arcs, on their pattern, as the sweeps take them."""
        sides = (Sparse(self.engine, later, x[arcs]) for x in (self.upper, self.lower))
        return [self.stars[ranks], *(x for side in sides for x in side.without_zeros().arrays())]

    def rows(self, seeds: Block) -> Table:
        rows, columns, values = sparsified(seeds).entries()
        rank = self.ordering.rank
        return swept(self.engine, self.arrays, seeds.shape[0], (values, rows, rank[columns]), rank)


def batch_for(engine: Engine, n: int) -> int:
    return max(1, min(lanes(engine), SCRATCH_BYTES // max(n * engine.cell_bytes, 1)))


def swept(
    engine: Engine,
    factors: list[Cells],
    height: int,
    seeds: tuple[Cells, Array, Array],
    ranks: Array,
) -> Table:
    """seeds · A* in the columns of these ranks. The seeds are values, rows and ranks."""
    out, n = engine.uninitialised((height, len(ranks))), len(factors[0])
    work = height * (n + len(factors[1]) + len(factors[4]))
    engine.run(elimination.sweep, out, *seeds, ranks, *factors, (n, height), work=work)
    return table(engine, out)


def scattered(a: Sparse, ordering: Ordering) -> tuple[Cells, Cells, Cells]:
    """The entries of `a` in their places on, above and below the diagonal of the factors."""
    n, size = a.shape[0], len(ordering.later)
    cells = a.engine.zeros((n + 2 * size,))
    cells[ordering.places(a.pattern)] = a.cells
    parts = cells[:n], cells[n : n + size], cells[n + size :]
    return tuple(map(a.engine.detached, parts))
