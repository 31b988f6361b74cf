"""A border that keeps what each row or column lacks of one, so that no chunk's star subtracts."""

from __future__ import annotations

from contextlib import suppress
from typing import Any

import numpy as np

from semiring.algebra.protocol import Semiring
from semiring.closure.closer import Closer, find_leaks
from semiring.closure.method import Leaking, Request
from semiring.distributed.chunks import as_block, as_chunk, da, dask, later, slices
from semiring.elements.arrays import Array, DType
from semiring.errors import DivergenceError
from semiring.matrix.core import Matrix
from semiring.storage import Block, Sparse
from semiring.storage.encoded import on_one_engine


def bordered(x: Any, semiring: Semiring[Any]) -> tuple[Any, Any]:
    """The array with a last column and row of leaks; and lazily, the axis that leaks, if either."""
    sizes = x.chunks[0]
    found = [
        [later(_leaks, semiring, k.start, side.blocks[i]) for i, k in enumerate(slices(sizes))]
        for side in (x.T, x)
    ]

    def border(leaks: Any, size: int) -> Any:
        return da.from_delayed(later(_or_zeros, semiring, leaks, size, x.dtype), (size, 1), x.dtype)

    below, beside = (da.concatenate(list(map(border, side, sizes))) for side in found)
    return da.block([[x, beside], [below.T, border(None, 1)]]), dask.delayed(_leaking_axis)(*found)


def leaking_star(steps: Block, beyond: Array, axis: int) -> Block:
    """The closure of a chunk, whose leaks are the sums of all that lies `beyond` it."""
    semiring, n = steps.engine.semiring, steps.shape[0]
    sums = Matrix(beyond, semiring).reduce(1)[np.newaxis]
    steps, row = on_one_engine(steps, as_block(sums, semiring))
    closer = Closer(steps, n)
    closer.leaks = Leaking(row, axis, 0)
    return closer.apply(Request(steps, np.arange(n))).block


def _leaks(semiring: Semiring[Any], first: int, band: Array) -> Array | None:
    """Those of some whole rows, or None if one of them sums to more than one."""
    block, (height, n) = as_block(band, semiring), band.shape
    rows, columns, cells = block.entries()
    with suppress(DivergenceError):  # the chunk's own closure will name the vertex
        found = find_leaks(Sparse.from_entries(block.engine, (n, n), rows + first, columns, cells))
        if found and found.axis:
            return as_chunk(found.row).T[first : first + height]
    return None


def _leaking_axis(*found: list[Array | None]) -> int | None:
    return next((axis for axis in (1, 0) if all(x is not None for x in found[axis])), None)


def _or_zeros(semiring: Semiring[Any], leaks: Array | None, size: int, dtype: DType) -> Array:
    return np.asarray(Matrix.zeros((size, 1), semiring) if leaks is None else leaks, dtype)
