"""Products and closures on Dask, which does all the scheduling. Each returns a lazy array.

A task runs the same kernels as `Matrix`, on one thread, since the workers already fill the cores.
"""

from __future__ import annotations

import re
import uuid
from collections.abc import Hashable, Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from semiring.algebra.base import overrides
from semiring.algebra.define import complete
from semiring.algebra.elements import Array, DType, objects
from semiring.algebra.forms import Machine
from semiring.algebra.protocol import Semiring
from semiring.closure.blocked import eliminate_blocks
from semiring.closure.closer import Closer, find_leaks
from semiring.closure.method import Leaking
from semiring.closure.query import without_exits
from semiring.errors import DivergenceError, InputError, require
from semiring.matrix.core import Matrix
from semiring.matrix.labels import Labels
from semiring.matrix.paths import naming_divergence
from semiring.storage import Block, Sparse, sparsified
from semiring.storage.arithmetic import exact_add_product, exact_product
from semiring.storage.dense import ALL
from semiring.storage.encoded import on_one_engine
from semiring.storage.engine import Engine, checked_cells
from semiring.support.threads import bands, one_thread

__all__ = ["closure", "closure_rows", "matmul"]

dask = require("dask", "dask")
da = require("dask.array", "dask")

CHUNK_BYTES = 32 << 20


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
    tiles = _Tiles(x.rechunk((sizes, sizes)), semiring)
    if len(sizes) > 1 and overrides(complete(semiring), "leaks"):
        bordered = eliminate_blocks(_with_leaks(tiles), _slices(sizes))
        plus = _Tiles(bordered.array.blocks[:-1, :-1], semiring)
    else:
        plus = eliminate_blocks(tiles, _slices(sizes) if x.shape[0] else [])
    return plus.mapped(_with_identity) if reflexive else plus.array


def closure_rows(
    matrix: Matrix[Any],
    *,
    sources: Iterable[Hashable] | None = None,
    through: Iterable[Hashable] | None = None,
    rows_per_chunk: int | None = None,
) -> Any:
    """The closure of a sparse `Matrix`, in independent blocks of rows.

    One task factors the matrix, and Dask sends its result to each worker once. Rows follow
    `sources`, or else the matrix's labels, as the columns do.
    """
    if not isinstance(matrix, Matrix):
        raise InputError(f"closure_rows takes a Matrix, not a {type(matrix).__name__}")
    vertices = matrix._vertices("a closure")
    rows = np.arange(len(vertices)) if sources is None else vertices.positions(sources)
    n, dtype = len(vertices), _dtype(matrix._stored.engine)
    if rows_per_chunk is None:
        rows_per_chunk = max(
            1, CHUNK_BYTES // max(n * (200 if dtype.hasobject else dtype.itemsize), 1)
        )
    elif not isinstance(rows_per_chunk, int) or rows_per_chunk < 1:
        raise InputError(f"rows_per_chunk must be a whole number from 1 up, not {rows_per_chunk!r}")
    if not len(rows):
        return da.from_array(np.empty((0, n), dtype), chunks=-1)
    passable = None if through is None else vertices.mask(through)
    name = f"closure-rows-{uuid.uuid4().hex}"
    chunks = bands(len(rows), rows_per_chunk)
    graph: dict[Any, Any] = {
        (name, i, 0): (_rows, f"factor-{name}", rows[band]) for i, band in enumerate(chunks)
    }
    graph[f"factor-{name}"] = (partial(_factor, matrix, rows, passable),)
    sizes = tuple(band.stop - band.start for band in chunks)
    return da.Array(graph, name, (sizes, (n,)), meta=np.empty((0, 0), dtype))


@dataclass
class _Factored:
    edges: Sparse
    star: Closer
    vertices: Labels


def _factor(matrix: Matrix[Any], rows: Array, passable: Array | None) -> _Factored:
    edges, vertices = sparsified(matrix._block), matrix._vertices("a closure")
    steps = sparsified(without_exits(edges, passable))
    starts = np.concatenate([rows, edges.take(rows, ALL).pattern.columns])
    reached = steps.pattern.search_tree(np.unique(starts)) >= 0
    with one_thread(), naming_divergence(vertices, edges, passable):
        star = Closer(without_exits(steps, reached), len(rows), "auto")
        star.prepare()
    return _Factored(edges, star, vertices)


def _rows(factored: _Factored, rows: Array) -> Array:
    with one_thread(), naming_divergence(factored.vertices, factored.star.steps):
        block = factored.star.apply(factored.edges.take(rows, ALL), own=rows)
        return _as_chunk(block)


def _dtype(engine: Engine) -> DType:
    return engine.values(engine.zeros((0,))).dtype


def _slices(sizes: tuple[int, ...]) -> list[slice]:
    ends = np.cumsum(sizes).tolist()
    return [slice(end - size, end) for size, end in zip(sizes, ends, strict=True)]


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
        return self.array.map_blocks(on_chunk, meta=meta, name=_name(task.__name__))

    def part(self, rows: slice, columns: slice) -> _Tiles:
        """Each slice is of whole chunks, which are picked without the copy that slicing makes."""
        axes = zip((rows, columns), self.array.chunks, strict=True)
        picked = tuple(ALL if x == ALL else _slices(sizes).index(x) for x, sizes in axes)
        return _Tiles(self.array.blocks[picked], self.semiring)

    def star(self, k: slice) -> _Tiles:
        i, chunks = _slices(self.array.chunks[0]).index(k), self.array.blocks
        beyond = () if self.leaking is None else (chunks[i + 1 :, i].T, chunks[i, i + 1 :])
        task = _later(_star, self.semiring, k.start, chunks[i, i], self.leaking, *beyond)
        return _Tiles(
            da.from_delayed(task, (k.stop - k.start,) * 2, self.array.dtype), self.semiring
        )

    def __matmul__(self, other: _Tiles) -> _Tiles:
        total = None
        for k in _slices(self.array.chunks[1]):
            total = _multiply_add(total, self.part(ALL, k), other.part(k, ALL))
        assert total is not None
        return total

    def add_product(self, a: _Tiles, b: _Tiles) -> _Tiles:
        return replace(self, array=_multiply_add(self, a, b).array)


def _name(task: str) -> str:
    """Hashing the arguments, as Dask would, can miss an edit to a semiring's functions."""
    return f"{task.strip('_')}-{uuid.uuid4().hex}"


def _later(task: Any, semiring: Semiring[Any], *arguments: Any) -> Any:
    """Arrays are not optimised on the way, which would give shared chunks two tasks."""
    held = (
        dask.delayed(np.block)(x.to_delayed(optimize_graph=False).tolist())
        if isinstance(x, da.Array)
        else x
        for x in arguments
    )
    return dask.delayed(partial(task, semiring), name=_name(task.__name__))(*held)


def _with_leaks(tiles: _Tiles) -> _Tiles:
    """With a last column and row, which keep what each row or column lacks of one."""
    x, s, sizes = tiles.array, tiles.semiring, tiles.array.chunks[0]
    found = [
        [_later(_leaks, s, k.start, side.blocks[i]) for i, k in enumerate(_slices(sizes))]
        for side in (x.T, x)
    ]
    axis = dask.delayed(_leaking_axis)(*found)

    def border(leaks: Any, size: int) -> Any:
        return da.from_delayed(_later(_or_zeros, s, leaks, size, x.dtype), (size, 1), x.dtype)

    below, beside = (da.concatenate(list(map(border, side, sizes))) for side in found)
    return _Tiles(da.block([[x, beside], [below.T, border(None, 1)]]), s, axis)


def _leaks(semiring: Semiring[Any], first: int, band: Array) -> Array | None:
    """Those of some whole rows, or None if one of them sums to more than one."""
    block, (height, n) = sparsified(Matrix(band, semiring)._block), band.shape
    rows, columns, cells = block.entries()
    with suppress(DivergenceError):  # the chunk's own closure will name the vertex
        found = find_leaks(Sparse.from_entries(block.engine, (n, n), rows + first, columns, cells))
        if found and found.axis:
            return _as_chunk(found.row).T[first : first + height]
    return None


def _leaking_axis(*found: list[Array | None]) -> int | None:
    return next((axis for axis in (1, 0) if all(x is not None for x in found[axis])), None)


def _or_zeros(semiring: Semiring[Any], leaks: Array | None, size: int, dtype: DType) -> Array:
    return np.asarray(Matrix.zeros((size, 1), semiring) if leaks is None else leaks, dtype)


def _multiply_add(c: _Tiles | None, a: _Tiles, b: _Tiles) -> _Tiles:
    operands = [a.array, "ik", b.array, "kj", *([c.array, "ij"] if c else [])]
    meta = np.empty((0, 0), np.result_type(a.array.dtype, b.array.dtype))
    task = partial(_multiply_chunks, a.semiring)
    array = da.blockwise(task, "ij", *operands, meta=meta, name=_name("multiply"))
    return _Tiles(array, a.semiring)


def _multiply_chunks(
    semiring: Semiring[Any], a: list[Array], b: list[Array], c: Array | None = None
) -> Array:
    """Dask lists the chunks along the shared axis, of which there is one."""
    blocks = on_one_engine(*(Matrix(x, semiring)._block for x in (c, *a, *b) if x is not None))
    with one_thread():
        return _as_chunk(exact_product(*blocks) if c is None else exact_add_product(*blocks))


def _as_chunk(result: Block) -> Array:
    """A new result needs no copy."""
    cells = result.to_cells()
    is_plain = isinstance(result.engine.form, Machine) and not result.engine.ragged
    return np.asarray(cells) if is_plain else result.engine.values(cells)


def _on_chunk(task: Any, semiring: Semiring[Any], chunk: Any, block_info: Any = None) -> Array:
    rows, columns = (range(*ends) for ends in block_info[0]["array-location"])
    with one_thread():
        result: Matrix[Any] = task(Matrix(chunk, semiring, labels=(rows, columns)))
        return result.to_numpy()


def _star(
    semiring: Semiring[Any], first: int, chunk: Array, axis: int | None, *beyond: Array
) -> Array:
    """Labelled by position in the whole array, so that a divergence names the right vertex."""
    matrix = Matrix(chunk, semiring, range(first, first + len(chunk)))
    try:
        with one_thread():
            if axis is None:
                return matrix.closure().to_numpy()
            leaks = Matrix(Matrix(beyond[axis], semiring).reduce(1)[np.newaxis], semiring)
            steps, row = on_one_engine(matrix._block, leaks._block)
            star = Closer(steps, len(chunk))
            star.leaks = Leaking(row, axis, 0)  # all that lies beyond the chunk
            with naming_divergence(matrix._rows, steps):
                return _as_chunk(star.apply(steps, own=np.arange(len(chunk))))
    except DivergenceError as error:
        if first and error.cycle:  # its steps are paths through earlier chunks, and no edges
            error.args, error.cycle = (re.sub(", round .*?: ", ": ", str(error), count=1),), None
        raise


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
    return _Tiles(x, semiring).mapped(_validated, _dtype(engine))
