"""A matrix from rows of entries: lists, NumPy, pandas or SciPy."""

from __future__ import annotations

import sys
from collections.abc import Iterable
from typing import Any

import numpy as np

from semiring.algebra.base import Algebra
from semiring.elements.arrays import OBJECT, Array, objects
from semiring.elements.structure import tupled
from semiring.errors import InputError
from semiring.matrix.incoming import (
    Labelled,
    entry_namer,
    grid_cells,
    is_default_index,
    is_from,
    located_cells,
    missing,
    summed,
    vector,
)
from semiring.matrix.labels import Labels
from semiring.storage import table
from semiring.support.text import counted, quote


def from_data(data: Any, s: Algebra[Any], labels: Any) -> Labelled:
    if is_from(data, "scipy.sparse", "sparray", "spmatrix"):
        return _from_scipy(data, s, labels)
    if is_from(data, "networkx", "Graph"):
        raise InputError("for a NetworkX graph, use Graph.from_networkx(graph).matrix(semiring)")
    if is_from(data, "dask.array", "Array"):  # `asarray` would drop its mask
        data = data.compute()
    if is_from(data, "pandas", "DataFrame"):
        data, own_labels = _from_frame(data)
        labels = own_labels if labels is None else labels
    grid = _grid(data)
    rows, columns = _axes(labels, grid.shape)
    place = entry_namer(rows, columns, lambda i: divmod(i, grid.shape[1]))
    return table(*grid_cells(s, grid, place)), rows, columns


def _axes(labels: Any, shape: tuple[int, ...]) -> tuple[Labels, Labels]:
    if labels is None:
        rows = Labels.numbered(shape[0])
        return rows, rows if shape[0] == shape[1] else Labels.numbered(shape[1])
    if isinstance(labels, tuple | list) and len(labels) == 2:
        kinds = (list, range, np.ndarray) if shape == (2, 2) else (list, range, np.ndarray, tuple)
        if all(isinstance(axis, kinds) for axis in labels):
            return Labels.checked(labels[0], shape[0]), Labels.checked(labels[1], shape[1])
    if shape[0] != shape[1]:
        raise InputError(f"a {shape[0]} × {shape[1]} matrix takes labels=(rows, columns)")
    both = Labels.checked(labels, shape[0])
    return both, both


def _grid(data: Any) -> Array:
    """A two-dimensional array of values, which may be masked."""
    if not hasattr(data, "__array__"):
        return _from_lists(data)
    grid = data if is_from(data, "numpy.ma", "MaskedArray") else np.asarray(data)
    if grid.ndim < 2:
        raise InputError(f"a matrix has two dimensions, and this array has {grid.ndim}")
    if grid.ndim == 2:
        return grid
    cells = objects([tupled(x) for row in grid.tolist() for x in row]).reshape(grid.shape[:2])
    cells[missing(grid).any(axis=tuple(range(2, grid.ndim)))] = None  # those run inside elements
    return cells


def _from_lists(data: Any) -> Array:
    if not isinstance(data, Iterable) or isinstance(data, str | bytes | dict):
        raise InputError(f"a matrix is made from rows of entries, not from {quote(data)}")
    rows = []
    for i, row in enumerate(data):
        if not isinstance(row, Iterable) or isinstance(row, str | bytes | dict):
            raise InputError(f"row {i} is {quote(row)}, where a list of entries is needed")
        rows.append(list(row))
        if len(rows[i]) != len(rows[0]):
            entries = counted(len(rows[i]), "entry", "entries")
            raise InputError(f"row {i} has {entries}, and row 0 has {len(rows[0])}")
    flat = [x for row in rows for x in row]
    return vector(flat).reshape(len(rows), len(rows[0]) if rows else 0)


def _from_frame(frame: Any) -> tuple[Any, Any]:
    """Its values, with the columns in the order of the rows, and its labels."""
    pandas = sys.modules["pandas"]
    rows, columns = frame.index.tolist(), frame.columns.tolist()
    is_square = len(rows) == len(columns) == len(set(rows))
    if rows != columns and is_square and set(rows) == set(columns):
        frame, columns = frame[rows], rows
    if len(set(frame.dtypes)) == 1 and isinstance(frame.dtypes.iloc[0], np.dtype):
        values = frame.to_numpy()
    else:  # a common dtype could round large integers
        values = frame.astype(object).to_numpy()
    if values.dtype == OBJECT:
        values = objects([None if x is pandas.NA else x for x in values.flat]).reshape(values.shape)
    unstored = np.zeros(values.shape, bool)
    for j, dtype in enumerate(frame.dtypes):
        if isinstance(dtype, pandas.SparseDtype):
            unstored[:, j] = True
            unstored[frame.iloc[:, j].array.sp_index.indices, j] = False
    if unstored.any():
        values = np.ma.masked_array(values, unstored)
    return values, None if all(map(is_default_index, frame.axes)) else (rows, columns)


def _from_scipy(data: Any, s: Algebra[Any], labels: Any) -> Labelled:
    if data.ndim != 2:
        raise InputError(f"a matrix has two dimensions, and this array has {data.ndim}")
    stored = data.tocoo(copy=data.format == "bsr")
    if data.format == "bsr":  # its blocks are padded with zeros
        stored.eliminate_zeros()
    shape = int(data.shape[0]), int(data.shape[1])
    rows, columns = _axes(labels, shape)
    place = entry_namer(rows, columns, lambda i: (stored.row[i], stored.col[i]))
    engine, cells = located_cells(s, stored.data, place)
    return summed(engine, shape, stored.row, stored.col, cells), rows, columns
