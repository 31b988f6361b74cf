"""The closure of a sparse matrix, factored once and applied to a band of rows in each task."""

from __future__ import annotations

import numbers
from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from semiring.closure.closer import Closer
from semiring.closure.method import Request
from semiring.closure.query import without_exits
from semiring.distributed.chunks import as_chunk, chunk_dtype, da, task_name
from semiring.elements.arrays import Array
from semiring.errors import InputError
from semiring.matrix.core import Matrix, opened
from semiring.matrix.labels import Labels, square
from semiring.matrix.paths import naming_divergence
from semiring.storage import Sparse, sparsified
from semiring.storage.dense import ALL
from semiring.support.threads import bands, one_thread

CHUNK_BYTES = 32 << 20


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
    block, row_labels, column_labels = opened(matrix)
    vertices = square(row_labels, column_labels, "a closure")
    rows = np.arange(len(vertices)) if sources is None else vertices.positions(sources)
    n, dtype = len(vertices), chunk_dtype(block.engine)
    if rows_per_chunk is None:
        row_bytes = n * (200 if dtype.hasobject else dtype.itemsize)
        rows_per_chunk = max(1, CHUNK_BYTES // max(row_bytes, 1))
    elif not isinstance(rows_per_chunk, numbers.Integral) or rows_per_chunk < 1:
        raise InputError(f"rows_per_chunk must be a whole number from 1 up, not {rows_per_chunk!r}")
    if not len(rows):
        return da.from_array(np.empty((0, n), dtype), chunks=-1)
    passable = None if through is None else vertices.mask(through)
    name = task_name("closure-rows")
    chunks = bands(len(rows), rows_per_chunk)
    graph: dict[Any, Any] = {
        (name, i, 0): (_rows, f"factor-{name}", rows[band]) for i, band in enumerate(chunks)
    }
    graph[f"factor-{name}"] = (partial(_factor, matrix, vertices, rows, passable),)
    sizes = tuple(band.stop - band.start for band in chunks)
    return da.Array(graph, name, (sizes, (n,)), meta=np.empty((0, 0), dtype))


@dataclass
class _Factored:
    edges: Sparse
    closer: Closer
    vertices: Labels


def _factor(
    matrix: Matrix[Any], vertices: Labels, rows: Array, passable: Array | None
) -> _Factored:
    edges = sparsified(opened(matrix)[0])
    steps = sparsified(without_exits(edges, passable))
    starts = np.concatenate([rows, edges.take(rows, ALL).pattern.columns])
    reached = steps.pattern.reached(np.unique(starts))  # a cycle elsewhere cannot matter
    with one_thread(), naming_divergence(vertices, edges, passable):
        closer = Closer(without_exits(steps, reached), len(rows))
        closer.prepare()
    return _Factored(edges, closer, vertices)


def _rows(factored: _Factored, rows: Array) -> Array:
    with one_thread(), naming_divergence(factored.vertices, factored.closer.steps):
        block = factored.closer.apply(Request(factored.edges.take(rows, ALL), rows)).block
        return as_chunk(block)
