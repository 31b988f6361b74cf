"""Checking a user's values, and saying where a bad one came from."""

from __future__ import annotations

import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from operator import attrgetter
from typing import Any

import numpy as np

from semiring.algebra.base import Algebra
from semiring.elements.arrays import OBJECT, Array, ElementError, objects, planes
from semiring.elements.forms import OBJECTS
from semiring.elements.structure import is_number
from semiring.errors import InputError
from semiring.matrix.labels import Labels
from semiring.runtime.engine import Engine, checked_cells
from semiring.runtime.ragged import Cells
from semiring.storage import Bits, Block, Dense, Sparse, densified, sparsified
from semiring.storage.encoded import exactly
from semiring.support.text import quote

Labelled = tuple[Block, Labels, Labels]


def located_cells(
    s: Algebra[Any], values: Array, place: Callable[[int], str]
) -> tuple[Engine, Cells]:
    """Check a vector of values. `place` says where the one with a given index came from."""
    try:
        return checked_cells(s, values)
    except ElementError as error:
        raise InputError(f"{place(error.index)}: {error}") from None


def missing(grid: Array) -> Array:
    """Where it is masked, or holds None."""
    absent = np.zeros(grid.shape, bool)
    if is_from(grid, "numpy.ma", "MaskedArray"):
        absent = np.any(planes(np.ma.getmaskarray(grid)), axis=0)
    if grid.dtype == OBJECT:
        addresses = np.frombuffer(np.asarray(grid).tobytes(), np.uintp).reshape(grid.shape)
        absent = absent | (addresses == id(None)) | (addresses == id(np.ma.masked))
    return absent


def grid_cells(s: Algebra[Any], grid: Array, place: Callable[[int], str]) -> tuple[Engine, Cells]:
    """`located_cells` for an array of any shape, with zero wherever a value is missing."""
    values = np.asarray(grid, None if grid.dtype.kind in "biufcO" else OBJECT).reshape(-1)
    is_plain = type(grid) is np.ndarray and grid.dtype != OBJECT
    if is_plain or len(present := np.flatnonzero(~missing(grid))) == len(values):
        engine, cells = located_cells(s, values, place)
    else:
        engine, found = located_cells(s, values[present], lambda i: place(present[i]))
        cells = engine.zeros(values.shape)
        cells[present] = found
    return engine, cells.reshape(grid.shape)


def entry_namer(rows: Labels, columns: Labels, where: Callable[[int], Any]) -> Callable[[int], str]:
    def place(index: int) -> str:
        i, j = where(index)
        return f"entry ({quote(rows.values[i])}, {quote(columns.values[j])})"

    return place


def is_from(data: object, module: str, *classes: str) -> bool:
    """An isinstance that imports nothing: no object can come from a module that is not loaded."""
    loaded = sys.modules.get(module)
    return loaded is not None and isinstance(data, attrgetter(*classes)(loaded))


def is_default_index(index: Any) -> bool:
    return is_from(index, "pandas", "RangeIndex") and (index.start, index.step) == (0, 1)


def summed(
    engine: Engine, shape: tuple[int, int], rows: Array, columns: Array, cells: Cells
) -> Sparse:
    """Entries in any order, of which those in one place are added."""

    def placed(row: Block) -> Sparse:
        return Sparse.from_entries(row.engine, shape, rows, columns, row.to_cells()[0])

    return sparsified(exactly(placed, Dense(engine, cells.reshape(1, -1)), factors=1, work=0))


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
    engine, cells = located_cells(s, values, entry_namer(rows, columns, lambda k: (i[k], j[k])))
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
