"""Floyd's algorithm on blocks, which puts nearly all of its O(n³) work into matrix products."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import Protocol, Self, TypeVar, cast

import numpy as np

from semiring.closure import floyd
from semiring.closure.method import (
    ClosureJob,
    Leaking,
    Method,
    Tabulated,
    with_leaks,
    without_leaks,
)
from semiring.errors import DivergenceError
from semiring.kernels.dense import DEPTH
from semiring.storage import Bits, Dense, Table, products
from semiring.storage.arithmetic import dense_product, multiply
from semiring.storage.dense import ALL
from semiring.storage.entrywise import is_symmetric
from semiring.support.progress import progress, report
from semiring.support.threads import bands


class Tiled(Protocol):
    """The block operations that the algorithm needs, in memory or on a cluster."""

    def part(self, rows: slice, columns: slice) -> Self:
        """A copy, which later updates do not reach."""

    def star(self, k: slice) -> Self:
        """The closure of a block on the diagonal."""

    def __matmul__(self, other: Self) -> Self: ...

    def add_product(self, a: Self, b: Self) -> Self: ...


T = TypeVar("T", bound=Tiled)


def eliminate_blocks(a: T, blocks: Sequence[slice]) -> T:
    """A⁺, by allowing paths to pass one more block of vertices at a time."""
    for done, k in enumerate(blocks, 1):
        with progress(None):
            onward = a.star(k) @ a.part(k, ALL)
            a = a.add_product(a.part(ALL, k), onward)
        report("closing", done, len(blocks))
    return a


class InMemory:
    def __init__(self, table: Table) -> None:
        self.table = table

    def part(self, rows: slice, columns: slice) -> InMemory:
        return InMemory(self.table.take(rows, columns).copy())

    def star(self, k: slice) -> InMemory:
        block, leaks = self.table.take(k, k), self._leaks(k)
        block = with_leaks(block, leaks) if leaks else block.copy()
        is_large = block.shape[0] > DEPTH and isinstance(block, Dense)
        try:
            closed = plus(block) if is_large else floyd.plus(block)
        except DivergenceError as error:
            error.vertex += k.start
            raise
        closed = without_leaks(closed, leaks) if leaks else closed
        engine, diagonal = closed.engine, np.arange(closed.shape[0])
        closed.add_at(diagonal, diagonal, engine.ones(diagonal.shape))
        return InMemory(closed)

    def _leaks(self, k: slice) -> Leaking | None:
        """Where the table has a column of leaks, all that lies beyond a block is that block's."""
        n, width = self.table.shape
        if width == n:
            return None
        ones = Dense(self.table.engine, self.table.engine.ones((width - k.stop, 1)))
        return Leaking(multiply(self.table.take(k, slice(k.stop, width)), ones).transposed(), 1, 0)

    def __matmul__(self, other: InMemory) -> InMemory:
        return InMemory(dense_product(self.table, other.table))

    def add_product(self, a: InMemory, b: InMemory) -> InMemory:
        return InMemory(self.table.add_product(a.table, b.table))


class Symmetric(InMemory):
    """Half the work: only the blocks on and above the diagonal are kept up to date."""

    def part(self, rows: slice, columns: slice) -> InMemory:
        k = columns if rows == ALL else rows
        self.mirror(k)
        band = self.table.take(k, ALL)
        return InMemory((band.transposed() if rows == ALL else band).copy())

    def mirror(self, k: slice) -> None:
        self.table.cells[k, : k.start] = self.table.cells[: k.start, k].T

    def add_product(self, a: InMemory, b: InMemory) -> InMemory:
        c = self.table
        products.Product(c.engine, c.cells, a.table.cells, b.table.cells, upper=True).run()
        return self


def _is_symmetric(a: Table) -> bool:
    engine = a.engine
    is_plain = isinstance(a, Dense) and not (engine.holds_lists or engine.known.bilinear)
    return is_plain and a.shape[0] == a.shape[1] and engine.has("commutative") and is_symmetric(a)


def plus(a: Table) -> Table:
    """A⁺. Overwrites `a`."""
    n = a.shape[0]
    a.engine.expect(n**3)
    size = 512 if isinstance(a, Bits) else DEPTH if n > 512 else 32 if n > 32 else (n + 1) // 2
    if n > 1000 and a.engine.known.bilinear:  # BLAS likes deeper products
        size = 256
    elif n > DEPTH and _is_symmetric(a):
        half = Symmetric(a)
        eliminate_blocks(cast(InMemory, half), bands(n, size))
        for k in bands(n, size):
            half.mirror(k)
        return half.table
    return eliminate_blocks(InMemory(a), bands(n, size)).table


def _cost(job: ClosureJob, _: float) -> float:
    return job.dense_cost(slowdown=1.1, in_products=True) + job.n * 3e-6


METHOD = Method("blocked", partial(Tabulated, plus), _cost)
