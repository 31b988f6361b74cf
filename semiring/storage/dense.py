"""A cell for every entry: a number, a tuple, an object, or the handle of a list."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from semiring.elements.arrays import Array
from semiring.errors import DivergenceError
from semiring.kernels import dense, vectors
from semiring.runtime.engine import Engine
from semiring.runtime.ragged import Cells, Ragged
from semiring.storage import products
from semiring.support.threads import bands, get_threads

ALL = slice(None)


@contextmanager
def blaming_pivot() -> Iterator[Array]:
    """Yields the array in which a kernel notes its pivot, and names that in a divergence."""
    at = np.zeros(1, np.int64)
    try:
        yield at
    except DivergenceError as error:
        error.vertex = int(at[0])
        raise


@dataclass(frozen=True, eq=False)
class Dense:
    engine: Engine
    cells: Cells
    memo: dict[Any, Any] = field(default_factory=dict)  # of what is worked out from final cells

    @property
    def shape(self) -> tuple[int, int]:
        return self.cells.shape  # type: ignore[no-any-return]

    def using(self, engine: Engine) -> Dense:
        return Dense(engine, self.cells, self.memo)

    def holding(self, engine: Engine, cells: Cells) -> Dense:
        return Dense(engine, cells)

    def count(self) -> int:
        return int(np.count_nonzero(self.engine.nonzero(self.cells)))

    def entries(self) -> tuple[Array, Array, Cells]:
        """The rows, columns and values of the non-zero entries, row by row."""
        present = self.engine.nonzero(self.cells)
        rows, columns = np.nonzero(present)
        return rows, columns, self.cells[present]

    def to_cells(self) -> Cells:
        return self.cells

    def take(self, rows: Array | slice, columns: Array | slice) -> Dense:
        """A part, which may share memory with the whole."""
        if isinstance(rows, slice) or isinstance(columns, slice):
            return Dense(self.engine, self.cells[rows, columns])
        return Dense(self.engine, self.cells[np.ix_(rows, columns)])

    def at(self, rows: Array, columns: Array) -> Cells:
        return self.cells[rows, columns]

    def transposed(self) -> Dense:
        return Dense(self.engine, self.cells.T)

    def copy(self) -> Dense:
        self.engine.require_room(self.shape, copies=2)
        return Dense(self.engine, self.cells.copy())

    # The rest change the cells, so they are for copies and new results.

    def put(self, rows: slice, part: Dense) -> None:
        if isinstance(self.cells, Ragged):  # the rows so far tell how much room all will need
            growth = 2 * self.shape[0] / rows.stop
            self.cells.handles[rows] = self.cells.pool.append(part.cells, growth)
        else:
            self.cells[rows] = part.cells

    def add_at(self, rows: Array, columns: Array, values: Cells) -> None:
        """Add to entries, none of which is listed twice."""
        sums = self.cells[rows, columns]
        self.engine.run(vectors.add_into, sums, values, work=len(rows))
        self.cells[rows, columns] = sums

    def add(self, other: Dense) -> None:
        def add_rows(rows: slice) -> None:
            sums = self.cells[rows].reshape(-1)
            self.engine.run(vectors.add_into, sums, other.cells[rows].reshape(-1), work=sums.size)
            self.cells[rows] = sums.reshape(rows.stop - rows.start, width)

        height, width = self.shape
        self.engine.each(add_rows, bands(height, (1 << 20) // max(width, 1)), height * width, "")

    def add_product(self, a: Dense, b: Dense, onto_zeros: bool = False) -> Dense:
        """self += a @ b, where neither factor shares memory with self."""
        products.Product(self.engine, self.cells, a.cells, b.cells, onto_zeros).run()
        return self._tidied()

    def eliminate(self, pivots: slice) -> Dense:
        """Floyd's rounds for these pivots. A column beyond the square holds each row's leak."""
        engine, n, first = self.engine, self.shape[0], pivots.start
        own = self.cells[pivots]
        work = len(own) * n * n
        engine.expect(work)
        onward = engine.zeros(own.shape)
        with blaming_pivot() as at:
            engine.run(
                dense.pivot, own, onward, first, at, self.shape[1] - n, work=len(own) ** 2 * n
            )
        size = max(64, min(512, n // (2 * get_threads())))
        others = bands(first, size)
        others += [
            slice(pivots.stop + b.start, pivots.stop + b.stop) for b in bands(n - pivots.stop, size)
        ]

        def relax(rows: slice) -> None:
            engine.run(dense.relax, self.cells[rows], onward, first, work=work)

        if others:
            engine.each(relax, others, work, "")
        return self._tidied()

    def _tidied(self) -> Dense:
        """Drop the lists that were overwritten, once they outnumber the rest."""
        if isinstance(self.cells, Ragged) and self.cells.pool.used > 2 * self.cells.count() + 1024:
            return Dense(self.engine, self.cells.copy())
        return self
