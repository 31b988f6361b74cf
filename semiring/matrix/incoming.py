"""A user's data as a block with labels."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np

from semiring.algebra.base import complete
from semiring.algebra.elements import OBJECT, Array, BadElementError, objects, plain
from semiring.algebra.protocol import Semiring
from semiring.errors import InputError
from semiring.matrix.labels import Labels, number_vertices
from semiring.storage import Block, Sparse, densified, sparsified, table
from semiring.storage.engine import Engine, checked_cells
from semiring.storage.fronts import Cells
from semiring.support.text import counted, quote

Labelled = tuple[Block, Labels, Labels]


def located_cells(
    semiring: Semiring[Any], values: Array, place: Callable[[int], str]
) -> tuple[Engine, Cells]:
    """Check a vector of values. `place` says where the one with a given index came from."""
    try:
        return checked_cells(semiring, values)
    except BadElementError as error:
        raise InputError(f"{place(error.index)}: {error}") from None


def from_data(data: Any, semiring: Semiring[Any], labels: Any) -> Labelled:
    complete(semiring)
    if _is_from(data, "scipy.sparse", "sparray", "spmatrix"):
        return _from_scipy(data, semiring, labels)
    if _is_from(data, "networkx", "Graph"):
        raise InputError("for a NetworkX graph, use Graph.from_networkx(graph).matrix(semiring)")
    if _is_from(data, "pandas", "DataFrame"):
        data, own_labels = _from_frame(data)
        labels = own_labels if labels is None else labels
    grid, absent = _grid(data)
    rows, columns = _axes(labels, grid.shape)
    if absent is None or not absent.any():
        place = _entry_namer(rows, columns, lambda i: divmod(i, grid.shape[1]))
        engine, cells = located_cells(semiring, grid.reshape(-1), place)
        return table(engine, cells.reshape(grid.shape)), rows, columns
    present = np.nonzero(~absent)
    place = _entry_namer(rows, columns, lambda i: (present[0][i], present[1][i]))
    engine, values = located_cells(semiring, grid[present], place)
    cells = engine.zeros(grid.shape)
    cells[present] = values
    return table(engine, cells), rows, columns


def _is_from(data: object, module: str, *classes: str) -> bool:
    """An isinstance that imports nothing: no object can come from a module that is not loaded."""
    loaded = sys.modules.get(module)
    return loaded is not None and isinstance(data, tuple(getattr(loaded, c) for c in classes))


def _entry_namer(
    rows: Labels, columns: Labels, where: Callable[[int], Any]
) -> Callable[[int], str]:
    def place(index: int) -> str:
        i, j = where(index)
        return f"entry ({quote(rows.values[i])}, {quote(columns.values[j])})"

    return place


def _axes(labels: Any, shape: tuple[int, ...]) -> tuple[Labels, Labels]:
    if labels is None:
        return Labels.numbered(shape[0]), Labels.numbered(shape[1])
    if isinstance(labels, tuple | list) and len(labels) == 2:
        kinds = (list, range, np.ndarray) if shape == (2, 2) else (list, range, np.ndarray, tuple)
        if all(isinstance(axis, kinds) for axis in labels):
            return Labels.checked(labels[0], shape[0]), Labels.checked(labels[1], shape[1])
    if shape[0] != shape[1]:
        raise InputError(f"a {shape[0]} × {shape[1]} matrix takes labels=(rows, columns)")
    both = Labels.checked(labels, shape[0])
    return both, both


def _grid(data: Any) -> tuple[Array, Array | None]:
    """A two-dimensional array of values, and the mask of those that are missing."""
    absent: Any = None
    if isinstance(data, np.ndarray) or hasattr(data, "__array__"):
        if isinstance(data, np.ma.MaskedArray):
            absent = np.ma.getmaskarray(data)
            if absent.dtype.names:
                absent = np.any([absent[name] for name in absent.dtype.names], axis=0)
        grid = np.asarray(data)
        if grid.ndim < 2:
            raise InputError(f"a matrix has two dimensions, and this array has {grid.ndim}")
        if grid.ndim > 2:  # the further axes run inside the elements
            if absent is not None:
                absent = absent.any(axis=tuple(range(2, grid.ndim)))
            grid = objects([_tuples(x) for row in grid.tolist() for x in row]).reshape(
                grid.shape[:2]
            )
        elif grid.dtype.kind not in "biufcO":
            grid = grid.astype(OBJECT)
    else:
        grid = _from_lists(data)
    if grid.dtype == OBJECT:
        missing = [x is None or x is np.ma.masked for x in grid.flat]
        absent = np.array(missing, bool).reshape(grid.shape) | (False if absent is None else absent)
    return grid, absent


def _tuples(value: Any) -> Any:
    return tuple(map(_tuples, value)) if isinstance(value, list) else value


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
    return _vector(flat).reshape(len(rows), len(rows[0]) if rows else 0)


def _from_frame(frame: Any) -> tuple[Any, Any]:
    """Its values, with the columns in the order of the rows, and its labels."""
    pandas = sys.modules["pandas"]
    rows, columns = frame.index.tolist(), frame.columns.tolist()
    if (
        rows != columns
        and len(rows) == len(columns) == len(set(rows))
        and set(rows) == set(columns)
    ):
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
    unlabelled = all(
        isinstance(axis, pandas.RangeIndex) and (axis.start, axis.step) == (0, 1)
        for axis in frame.axes
    )
    return values, None if unlabelled else (rows, columns)


def _from_scipy(data: Any, semiring: Semiring[Any], labels: Any) -> Labelled:
    if data.ndim != 2:
        raise InputError(f"a matrix has two dimensions, and this array has {data.ndim}")
    stored = data.tocoo(copy=data.format == "bsr")
    if data.format == "bsr":  # its blocks are padded with zeros
        stored.eliminate_zeros()
    shape = int(data.shape[0]), int(data.shape[1])
    rows, columns = _axes(labels, shape)
    place = _entry_namer(rows, columns, lambda i: (stored.row[i], stored.col[i]))
    engine, cells = located_cells(semiring, stored.data, place)
    return Sparse.from_entries(engine, shape, stored.row, stored.col, cells), rows, columns


def mapped(
    block: Block,
    function: Callable[[Any], Any],
    semiring: Semiring[Any],
    rows: Labels,
    columns: Labels,
) -> Block:
    i, j, cells = sparsified(block).entries()
    results = list(map(function, cells.tolist()))
    kept = np.array([result is not None for result in results], bool)
    i, j, values = i[kept], j[kept], _vector([x for x in results if x is not None])
    engine, cells = located_cells(
        semiring, values, _entry_namer(rows, columns, lambda k: (i[k], j[k]))
    )
    result = Sparse.from_entries(engine, block.shape, i, j, cells)
    return result if isinstance(block, Sparse) else densified(result)


def _vector(values: list[Any]) -> Array:
    return np.array(values) if set(map(type, values)) in ({float}, {bool}) else objects(values)


def from_edges(edges: Any, semiring: Semiring[Any], labels: Any, directed: bool) -> Labelled:
    one = complete(semiring).one
    if not isinstance(edges, Iterable) or isinstance(edges, str | bytes):
        raise InputError(f"edges must be a list of (u, v, weight), not {quote(edges)}")
    tails, heads, weights = [], [], []
    for edge in edges.tolist() if isinstance(edges, np.ndarray) else edges:
        if not isinstance(edge, tuple | list | np.ndarray) or len(edge) not in (2, 3):
            raise InputError(f"the edge {quote(edge)} is not (u, v, weight) or (u, v)")
        if len(edge) == 2 and isinstance(one, int | float) and one != 1:
            raise InputError(f"the edge {quote(edge)} needs a weight; to count hops, give it 1")
        tails.append(edge[0])
        heads.append(edge[1])
        weights.append(edge[2] if len(edge) == 3 else _UNWEIGHTED)
    vertices, *ends = number_vertices(tails, heads, labels)
    real = np.array([weight is not None for weight in weights], bool)
    given = [None if weight is _UNWEIGHTED else weight for weight in weights if weight is not None]
    values = _vector(given)
    ends = [end[real] for end in ends]

    def place(i: int) -> str:
        return "the edge " + " → ".join(quote(vertices.values[end[i]]) for end in ends)

    both_ways = np.full(len(values), not directed)
    return edge_matrix(semiring, vertices, ends, values, both_ways, place), vertices, vertices


_UNWEIGHTED = object()


def edge_matrix(
    semiring: Semiring[Any],
    vertices: Labels,
    ends: Sequence[Array],
    weights: Array,
    both_ways: Array,
    place: Callable[[int], str],
) -> Sparse:
    """Lift each weight to an element. A weight of None stands for an edge that has none."""
    s, (tails, heads) = complete(semiring), ends
    returning = np.flatnonzero(both_ways & (tails != heads))
    origin = np.concatenate([np.arange(len(tails)), returning])
    rows, columns = (
        np.concatenate([tails, heads[returning]]),
        np.concatenate([heads, tails[returning]]),
    )
    if s._lifts():
        # The way back along an undirected edge is the same edge, so it gets the same element.
        names, lifted = vertices.values, []
        for i, (u, v, weight) in enumerate(
            zip(tails.tolist(), heads.tolist(), weights.tolist(), strict=True)
        ):
            try:
                lifted.append(s.lift(names[u], names[v], plain(weight)))
            except BadElementError as error:
                raise InputError(f"{place(i)}: {error}") from None
        weights = objects(lifted)
    elif weights.dtype == OBJECT:
        weights = objects([s.one if weight is None else weight for weight in weights])
    engine, cells = located_cells(semiring, weights, place)
    return Sparse.from_entries(engine, (len(vertices),) * 2, rows, columns, cells[origin])
