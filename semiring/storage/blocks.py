"""Moving between the storages."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, TypeAlias

import numpy as np

from semiring.elements.arrays import Array
from semiring.runtime.engine import Engine
from semiring.runtime.ragged import Cells, concatenate
from semiring.storage.bits import Bits
from semiring.storage.dense import ALL, Dense
from semiring.storage.pattern import Pattern
from semiring.storage.sparse import Sparse
from semiring.support.memory import require_memory
from semiring.support.threads import bands

Block: TypeAlias = Dense | Bits | Sparse
Table: TypeAlias = Any  # Bits for a Boolean matrix, and else Dense

BAND_ENTRIES = 1 << 20


def table(engine: Engine, cells: Cells) -> Table:
    return Bits.packed(engine, cells) if engine.boolean else Dense(engine, cells)


def zero_table(engine: Engine, shape: tuple[int, int]) -> Table:
    return Bits.zeros(engine, shape) if engine.boolean else Dense(engine, engine.zeros(shape))


def blank_table(engine: Engine, shape: tuple[int, int]) -> Table:
    """A table whose every row the caller will `put`."""
    if engine.boolean:
        return Bits.zeros(engine, shape)
    return Dense(engine, engine.uninitialised(shape))


class Stack:
    """A sparse block, whose bands of rows come in any order while there is memory for them."""

    def __init__(self) -> None:
        self._parts: dict[int, Sparse] = {}
        self._size = 0

    def put(self, rows: slice, part: Sparse) -> None:
        self._parts[rows.start] = part
        self._size += part.count() * (part.engine.cell_bytes + 8)
        require_memory(2 * self._size, "the first rows of this result")

    def whole(self) -> Sparse:
        return Sparse.stacked([self._parts[first] for first in sorted(self._parts)])


def densified(block: Block, copy: bool = False) -> Table:
    if not isinstance(block, Sparse):
        return block.copy() if copy else block
    if not block.engine.boolean:
        return Dense(block.engine, block.to_cells())
    bits = Bits.zeros(block.engine, block.shape)
    bits.add_at(*block.entries())
    return bits


def sparsified(block: Block) -> Sparse:
    if isinstance(block, Sparse):
        return block
    rows, columns, cells = zip(*banded_entries(block), strict=True)
    pattern = Pattern.of_sorted(block.shape, np.concatenate(rows), np.concatenate(columns))
    return Sparse(block.engine, pattern, concatenate(cells))


def flipped(block: Block) -> Block:
    """The transpose, in the opposite semiring: flipped(a @ b) = flipped(b) @ flipped(a)."""
    return block.transposed().using(block.engine.opposite)


def row_bands(block: Block) -> list[slice]:
    """At least one band of rows, each with few enough entries to list at once."""
    height, width = block.shape
    if isinstance(block, Sparse):
        width = block.count() // max(height, 1)
    return bands(height, BAND_ENTRIES // max(width, 1)) or [slice(0, 0)]


def banded_entries(block: Block) -> Iterator[tuple[Array, Array, Cells]]:
    """The non-zero entries, a band of rows at a time."""
    for band in row_bands(block):
        rows, columns, cells = block.take(band, ALL).entries()
        yield rows + band.start, columns, cells


def diagonal_matrix(engine: Engine, columns: Array, width: int) -> Sparse:
    """The rows of the identity that have their `one` in these columns."""
    pattern = Pattern((len(columns), width), np.arange(len(columns) + 1), columns)
    return Sparse(engine, pattern, engine.ones((len(columns),))).without_zeros()
