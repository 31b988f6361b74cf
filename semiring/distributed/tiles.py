"""The product and the blocked closure of dense arrays, a chunk to a task."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from semiring.algebra.base import overrides
from semiring.algebra.define import complete
from semiring.algebra.protocol import Semiring
from semiring.closure.blocked import eliminate_blocks
from semiring.closure.query import Query
from semiring.distributed import leaks
from semiring.distributed.chunks import (
    as_block,
    as_chunk,
    chunk_dtype,
    da,
    later,
    slices,
    task_name,
)
from semiring.elements.arrays import Array, DType, objects
from semiring.errors import InputError
from semiring.matrix.core import Matrix
from semiring.matrix.labels import Labels
from semiring.matrix.paths import naming_divergence
from semiring.runtime.engine import checked_cells
from semiring.storage.arithmetic import exact_add_product, exact_product
from semiring.storage.dense import ALL
from semiring.storage.encoded import on_one_engine, with_integers
from semiring.support.threads import one_thread


def matmul(x: Any, y: Any, semiring: Semiring[Any]) -> Any:
    """The product of two Dask arrays. Their entries mean what those of a `Matrix`'s data do."""
    x, y = _checked(x, semiring), _checked(y, semiring)
    if x.shape[1] != y.shape[0]:
        raise InputError(f"cannot multiply arrays of shapes {x.shape} and {y.shape}")
    return (_Tiles(x, semiring) @ _Tiles(y.rechunk({0: x.chunks[1]}), semiring)).array


def closure(x: Any, semiring: Semiring[Any], *, reflexive: bool = True) -> Any:
    """A*, or A⁺, of a square Dask array, by the blocked algorithm on its chunks of rows."""
    x = _checked(x, semiring)
    if x.shape[0] != x.shape[1]:
        raise InputError(f"a closure needs a square array, and this has shape {x.shape}")
    sizes = tuple(filter(None, x.chunks[0])) or (0,)
    x = x.rechunk((sizes, sizes))
    if len(sizes) > 1 and overrides(complete(semiring), "leaks"):
        x, axis = leaks.bordered(x, semiring)
        closed = eliminate_blocks(_Tiles(x, semiring, axis), slices(sizes))
        plus = _Tiles(closed.array.blocks[:-1, :-1], semiring)
    else:
        plus = eliminate_blocks(_Tiles(x, semiring), slices(sizes) if x.shape[0] else [])
    return plus.mapped(_with_identity) if reflexive else plus.array


@dataclass(frozen=True)
class _Tiles:
    """The operations of the blocked algorithm, as Dask graphs."""

    array: Any
    semiring: Semiring[Any]
    leaking: Any = None  # lazily, the axis whose leaks are in the last column or row, if either

    def mapped(self, task: Any, dtype: DType | None = None) -> Any:
        """Apply `task` to each chunk as a `Matrix`, labelled by its positions in the array."""
        meta = np.empty((0, 0), dtype or self.array.dtype)
        on_chunk = partial(_on_chunk, task, self.semiring)
        return self.array.map_blocks(on_chunk, meta=meta, name=task_name(task.__name__))

    def part(self, rows: slice, columns: slice) -> _Tiles:
        """Each slice is of whole chunks, which are picked without the copy that slicing makes."""
        axes = zip((rows, columns), self.array.chunks, strict=True)
        picked = tuple(ALL if x == ALL else slices(sizes).index(x) for x, sizes in axes)
        return _Tiles(self.array.blocks[picked], self.semiring)

    def star(self, k: slice) -> _Tiles:
        i, chunks = slices(self.array.chunks[0]).index(k), self.array.blocks
        beyond = () if self.leaking is None else (chunks[i + 1 :, i].T, chunks[i, i + 1 :])
        task = later(_star, self.semiring, k.start, chunks[i, i], self.leaking, *beyond)
        return _Tiles(
            da.from_delayed(task, (k.stop - k.start,) * 2, self.array.dtype), self.semiring
        )

    def __matmul__(self, other: _Tiles) -> _Tiles:
        total = None
        for k in slices(self.array.chunks[1]):
            total = _multiply_add(total, self.part(ALL, k), other.part(k, ALL))
        assert total is not None
        return total

    def add_product(self, a: _Tiles, b: _Tiles) -> _Tiles:
        return replace(self, array=_multiply_add(self, a, b).array)


def _multiply_add(c: _Tiles | None, a: _Tiles, b: _Tiles) -> _Tiles:
    operands = [a.array, "ik", b.array, "kj", *([c.array, "ij"] if c else [])]
    meta = np.empty((0, 0), np.result_type(a.array.dtype, b.array.dtype))
    task = partial(_multiply_chunks, a.semiring)
    array = da.blockwise(task, "ij", *operands, meta=meta, name=task_name("multiply"))
    return _Tiles(array, a.semiring)


def _multiply_chunks(
    semiring: Semiring[Any], a: list[Array], b: list[Array], c: Array | None = None
) -> Array:
    """Dask lists the chunks along the shared axis, of which there is one."""
    blocks = on_one_engine(*(as_block(x, semiring) for x in (c, *a, *b) if x is not None))
    with one_thread():
        product = as_chunk(exact_product(*blocks) if c is None else exact_add_product(*blocks))
    return _alike(product, any(x.dtype.hasobject for x in (*a, *b)))


def _on_chunk(task: Any, semiring: Semiring[Any], chunk: Any, block_info: Any = None) -> Array:
    rows, columns = (range(*ends) for ends in block_info[0]["array-location"])
    with one_thread():
        result: Matrix[Any] = task(Matrix(chunk, semiring, labels=(rows, columns)))
        values = result.to_numpy()
    return _alike(values, task is not _validated and chunk.dtype.hasobject)


def _star(
    semiring: Semiring[Any], first: int, chunk: Array, axis: int | None, *beyond: Array
) -> Array:
    steps, positions = as_block(chunk, semiring), Labels(range(first, first + len(chunk)))
    # Only the first chunk holds edges. A cycle in a later one would be made of paths.
    with one_thread(), naming_divergence(positions, None if first else steps):
        if axis is not None:
            star = as_chunk(leaks.leaking_star(steps, beyond[axis], axis))
        else:
            star = as_chunk(
                Query.closure(steps, None, None, None, reflexive=True).answer("auto").block
            )
    return _alike(star, chunk.dtype.hasobject)


def _with_identity(matrix: Matrix[Any]) -> Matrix[Any]:
    on_diagonal = matrix.row_labels == matrix.column_labels
    return matrix + matrix**0 if on_diagonal else matrix


def _validated(matrix: Matrix[Any]) -> Matrix[Any]:
    return matrix


def _checked(x: Any, semiring: Semiring[Any]) -> Any:
    """Chunks of valid elements, in the dtype that `Matrix.to_numpy` gives."""
    if not isinstance(x, da.Array) or x.ndim != 2 or np.isnan(x.shape).any():
        raise InputError("this takes a two-dimensional Dask array whose chunk sizes are known")
    one = semiring.one if hasattr(semiring, "one") else None
    numeric = x.dtype.kind in "biuf" and isinstance(one, int | float) and abs(one) < np.inf
    engine, _ = checked_cells(
        complete(semiring), np.full(1, one, x.dtype) if numeric else objects([one])
    )
    checked = _Tiles(x, semiring).mapped(_validated, chunk_dtype(engine))
    may_be_vast = x.dtype.hasobject or (x.dtype.kind in "iu" and x.dtype.itemsize == 8)
    if not may_be_vast or checked.dtype.hasobject:
        return checked
    # Dask joins chunks in the dtype of the first, so if one needs objects, all must have them.
    flags = checked.map_blocks(_holds_objects, chunks=(1, 1), meta=np.empty((0, 0), bool))
    return da.blockwise(
        _alike, "ij", checked, "ij", flags.any(), "", meta=checked._meta, name=task_name("alike")
    )


def _holds_objects(chunk: Array) -> Array:
    return np.full((1, 1), chunk.dtype.hasobject)


def _alike(chunk: Array, as_objects: bool) -> Array:
    return (
        with_integers(chunk.astype(object)) if as_objects and not chunk.dtype.hasobject else chunk
    )
