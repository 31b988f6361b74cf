"""A user's data as a block with labels."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from operator import itemgetter
from typing import Any

import numpy as np

from semiring.algebra.base import Algebra, overrides
from semiring.algebra.elements import OBJECT, Array, ElementError, is_number, objects, plain
from semiring.algebra.forms import OBJECTS, UnfaithfulError
from semiring.errors import InputError
from semiring.matrix.labels import Labels, number_vertices
from semiring.storage import Bits, Block, Sparse, densified, sparsified, table
from semiring.storage.engine import Engine, checked_cells
from semiring.storage.ragged import Cells
from semiring.support.text import counted, quote

Labelled = tuple[Block, Labels, Labels]
Axes = tuple[Labels, Labels]


def located_cells(
    s: Algebra[Any], values: Array, place: Callable[[int], str]
) -> tuple[Engine, Cells]:
    """Check a vector of values. `place` says where the one with a given index came from."""
    try:
        return checked_cells(s, values)
    except ElementError as error:
        raise InputError(f"{place(error.index)}: {error}") from None


def from_data(data: Any, s: Algebra[Any], labels: Any) -> Labelled:
    if is_from(data, "scipy.sparse", "sparray", "spmatrix"):
        return _from_scipy(data, s, labels)
    if is_from(data, "networkx", "Graph"):
        raise InputError("for a NetworkX graph, use Graph.from_networkx(graph).matrix(semiring)")
    if is_from(data, "pandas", "DataFrame"):
        data, own_labels = _from_frame(data)
        labels = own_labels if labels is None else labels
    grid, absent = _grid(data)
    rows, columns = _axes(labels, grid.shape)
    if absent is None or not absent.any():
        place = _entry_namer(rows, columns, lambda i: divmod(i, grid.shape[1]))
        engine, cells = located_cells(s, grid.reshape(-1), place)
        return table(engine, cells.reshape(grid.shape)), rows, columns
    present = np.nonzero(~absent)
    place = _entry_namer(rows, columns, lambda i: (present[0][i], present[1][i]))
    engine, values = located_cells(s, grid[present], place)
    cells = engine.zeros(grid.shape)
    cells[present] = values
    return table(engine, cells), rows, columns


def is_from(data: object, module: str, *classes: str) -> bool:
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
    return vector(flat).reshape(len(rows), len(rows[0]) if rows else 0)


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
    return values, None if all(map(is_default, frame.axes)) else (rows, columns)


def is_default(index: Any) -> bool:
    return is_from(index, "pandas", "RangeIndex") and (index.start, index.step) == (0, 1)


def _from_scipy(data: Any, s: Algebra[Any], labels: Any) -> Labelled:
    if data.ndim != 2:
        raise InputError(f"a matrix has two dimensions, and this array has {data.ndim}")
    stored = data.tocoo(copy=data.format == "bsr")
    if data.format == "bsr":  # its blocks are padded with zeros
        stored.eliminate_zeros()
    shape = int(data.shape[0]), int(data.shape[1])
    rows, columns = _axes(labels, shape)
    place = _entry_namer(rows, columns, lambda i: (stored.row[i], stored.col[i]))
    engine, cells = located_cells(s, stored.data, place)
    return summed(engine, shape, stored.row, stored.col, cells), rows, columns


def summed(
    engine: Engine, shape: tuple[int, int], rows: Array, columns: Array, cells: Cells
) -> Sparse:
    """Entries in any order, of which those in one place are added."""
    try:
        return Sparse.from_entries(engine, shape, rows, columns, cells)
    except UnfaithfulError:
        exact = Engine(engine.algebra, OBJECTS)
        return Sparse.from_entries(exact, shape, rows, columns, exact.cells(engine.elements(cells)))


def reconsidered(block: Block) -> Block:
    """What is left of a matrix may fit machine numbers, where the whole needed objects."""
    s = block.engine.of_items.algebra
    is_numeric = all(
        is_number(part.one) and part.dtype != "object" for part in s.part_semirings or [s]
    )
    if block.engine.form != OBJECTS or isinstance(block, Bits) or not is_numeric:
        return block
    with suppress(ElementError):
        engine, cells = checked_cells(
            block.engine.algebra, block.engine.elements(block.cells).ravel()
        )
        return block.holding(engine, cells.reshape(block.cells.shape))
    return block


def mapped(
    block: Block,
    function: Callable[[Any], Any],
    s: Algebra[Any],
    rows: Labels,
    columns: Labels,
) -> Block:
    i, j, cells = sparsified(block).entries()
    results = list(map(function, block.engine.values(cells).tolist()))
    kept = np.array([result is not None for result in results], bool)
    i, j, values = i[kept], j[kept], vector([x for x in results if x is not None])
    engine, cells = located_cells(s, values, _entry_namer(rows, columns, lambda k: (i[k], j[k])))
    result = Sparse.from_entries(engine, block.shape, i, j, cells)
    return result if isinstance(block, Sparse) else densified(result)


def vector(values: Sequence[Any]) -> Array:
    kinds = set(map(type, values))
    if kinds in ({float}, {bool}):
        return np.fromiter(values, kinds.pop(), len(values))
    with suppress(OverflowError):
        if kinds == {int}:
            return np.fromiter(values, np.int64, len(values))
    return objects(values)


def triples(edges: Any, s: Algebra[Any]) -> Sequence[Sequence[Any]]:
    """The tails, the heads and the weights."""
    if not isinstance(edges, Iterable) or isinstance(edges, str | bytes):
        raise InputError(f"edges must be a list of (u, v, weight), not {quote(edges)}")
    listed = (
        edges.tolist()
        if isinstance(edges, np.ndarray)
        else edges
        if type(edges) is list
        else list(edges)
    )
    if not (set(map(type, listed)) <= {tuple, list} and set(map(len, listed)) <= {3}):
        listed = [_triple(edge, s) for edge in listed]
    return [list(map(itemgetter(i), listed)) for i in range(3)]


def _triple(edge: Any, s: Algebra[Any]) -> Any:
    if not isinstance(edge, tuple | list | np.ndarray) or len(edge) not in (2, 3):
        raise InputError(f"the edge {quote(edge)} is not (u, v, weight) or (u, v)")
    if len(edge) == 2 and type(s.one) in (int, float) and s.one != 1:
        raise InputError(f"the edge {quote(edge)} needs a weight; to count hops, give it 1")
    return edge if len(edge) == 3 else (*edge, _UNWEIGHTED)


def from_edges(edges: Any, s: Algebra[Any], labels: Any, directed: bool) -> Labelled:
    tails, heads, weights = triples(edges, s)
    vertices, *ends = number_vertices(tails, heads, labels)
    return weighted(s, (vertices, vertices), ends, weights, directed), vertices, vertices


def weighted(
    s: Algebra[Any],
    axes: Axes,
    ends: Sequence[Array],
    weights: Sequence[Any],
    directed: bool = True,
) -> Sparse:
    """An edge whose weight is None is left out."""
    if (values := vector(weights)).dtype == OBJECT:
        real = np.array([weight is not None for weight in weights], bool)
        values = vector([None if weight is _UNWEIGHTED else weight for weight in values[real]])
        ends = [end[real] for end in ends]

    def place(i: int) -> str:
        return "the edge " + " → ".join(
            quote(axis.values[end[i]]) for axis, end in zip(axes, ends, strict=True)
        )

    return edge_matrix(s, axes, ends, values, np.full(len(values), not directed), place)


_UNWEIGHTED = object()


def edge_matrix(
    s: Algebra[Any],
    axes: Axes,
    ends: Sequence[Array],
    weights: Array,
    both_ways: Array,
    place: Callable[[int], str],
) -> Sparse:
    """Lift each weight to an element. A weight of None stands for an edge that has none."""
    tails, heads = ends
    if overrides(s, "lift"):
        # The way back along an undirected edge is the same edge, so it gets the same element.
        lifted = []
        for i, (u, v, weight) in enumerate(
            zip(tails.tolist(), heads.tolist(), weights.tolist(), strict=True)
        ):
            try:
                lifted.append(s.lift(axes[0].values[u], axes[1].values[v], plain(weight)))
            except ElementError as error:
                raise InputError(f"{place(i)}: {error}") from None
        weights = objects(lifted)
    elif weights.dtype == OBJECT:
        weights = objects([s.one if weight is None else weight for weight in weights])
    engine, cells = located_cells(s, weights, place)
    if len(back := np.flatnonzero(both_ways & (tails != heads))):
        tails, heads = np.append(tails, heads[back]), np.append(heads, tails[back])
        cells = cells[np.append(np.arange(len(weights)), back)]
    return summed(engine, (len(axes[0]), len(axes[1])), tails, heads, cells)
