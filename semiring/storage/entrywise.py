"""Comparing, filtering and reducing the entries of a block."""

from __future__ import annotations

from collections.abc import Callable
from itertools import combinations_with_replacement
from typing import Any

import numpy as np

from semiring.elements.arrays import OBJECT, Array
from semiring.elements.structure import members, same
from semiring.inference.requirements import exact_encoding
from semiring.kernels import vectors
from semiring.runtime.engine import Engine
from semiring.runtime.ragged import Cells, items_of
from semiring.storage.bits import Bits
from semiring.storage.blocks import Block, banded_entries, row_bands, sparsified
from semiring.storage.dense import ALL, Dense
from semiring.storage.encoded import Stage, job_of
from semiring.storage.sparse import Sparse
from semiring.support.lazy import remembered
from semiring.support.threads import bands

Alike = Callable[[Any, Any], bool]  # on elements, or on the items of lists
REDUCTIONS = {
    "sum": vectors.add_at,
    "product": vectors.multiply_at,
    "worst": vectors.keep_worst_at,
}


def dominates(engine: Engine, a: Cells, b: Cells) -> Array:
    """Where a + b = a, for two vectors. Either may hold a single element."""
    mask = np.zeros(len(a) if len(b) == 1 else len(b), bool)
    engine.run(vectors.dominates, mask, a, b, work=len(mask) * engine.steps)
    return mask


def absorbed(block: Block) -> bool:
    """Whether 1 + a = 1 for every entry, so that no edge makes a path better."""
    engine = block.engine.of_items
    if block.engine.has("absorptive") or isinstance(block, Bits):
        return True

    def holds() -> bool:
        cells = items_of(block.cells).ravel(order="K")
        return bool(dominates(engine, engine.ones((1,)), cells).all())

    return remembered(block.memo, "absorbed", holds, engine.known)


def at_least(block: Block, threshold: Cells, strict: bool, boolean: Engine) -> Block:
    """The Boolean matrix of the non-zero entries that are as good as `threshold`, or better."""
    engine = block.engine

    def passing(cells: Cells) -> Array:
        mask = dominates(engine, cells, threshold) & engine.nonzero(cells)
        return mask & ~dominates(engine, threshold, cells) if strict else mask

    if isinstance(block, Sparse):
        return Sparse(boolean, block.pattern, passing(block.cells)).without_zeros()
    result = Bits.zeros(boolean, block.shape)
    for band in row_bands(block):
        cells = block.take(band, ALL).to_cells()
        result.put(band, Bits.packed(boolean, passing(cells.reshape(-1)).reshape(cells.shape)))
    return result


def as_good_as(block: Block, limit: Cells) -> Block:
    """Without the entries that are worse than the one element of `limit`."""
    if isinstance(block, Bits):
        return block  # its only entries are `one`
    engine = block.engine
    if isinstance(block, Sparse):
        return block.where(dominates(engine, block.cells, limit))
    cells = block.cells.copy().reshape(-1)
    cells[~dominates(engine, cells, limit)] = engine.zeros((1,))
    return Dense(engine, cells.reshape(block.shape))


def reduce(block: Block, axis: int, by: str) -> Dense:
    """A row with the sum, the product or the worst of each column (axis 0) or row (axis 1)."""
    engine, size, length = block.engine, block.shape[1 - axis], block.shape[axis]
    if isinstance(block, Bits):
        return Dense(engine, _reduce_bits(block, axis, by)[np.newaxis])
    result = (engine.zeros if by == "sum" else engine.ones)((size,))
    counts = np.zeros(size, np.int64)
    for *positions, cells in banded_entries(block):
        where = np.ascontiguousarray(positions[1 - axis])
        if by == "worst":  # it has no neutral element, so start from any entry
            unseen = counts[where] == 0
            result[where[unseen]] = cells[unseen]
        engine.run(REDUCTIONS[by], result, where, cells, work=3 * len(where))
        counts += np.bincount(where, minlength=size)
    if by != "sum":
        gaps = np.flatnonzero(counts < length)
        result[gaps] = engine.zeros(gaps.shape)
    return Dense(engine, result.reshape(1, size))


def _reduce_bits(bits: Bits, axis: int, by: str) -> Array:
    if axis == 1:
        counts = np.bitwise_count(bits.words).sum(axis=1, dtype=np.int64)
        return counts > 0 if by == "sum" else counts == bits.width  # type: ignore[no-any-return]
    join = np.bitwise_or if by == "sum" else np.bitwise_and
    row = join.reduce(bits.words, axis=0, keepdims=True)
    return Bits(bits.engine, row, bits.width).to_cells()[0]  # type: ignore[no-any-return]


def is_symmetric(a: Block) -> bool:
    if not isinstance(a, Dense) or a.engine.holds_lists or a.engine.dtype == OBJECT:
        return equal(a, a.transposed(), _identical if a.engine.dtype == OBJECT else None)
    tiles = combinations_with_replacement(bands(a.shape[0], 128), 2)  # which stay in cache
    return all(np.array_equal(a.cells[i, j], a.cells[j, i].T) for i, j in tiles)


def _identical(x: Any, y: Any) -> bool:
    """One may stand in for the other only if they agree even in the fields that `==` ignores."""
    return x is y or (same(x, y) and all(map(_identical, members(x), members(y))))


def equal_to_rounding(a: Block, b: Block) -> bool:
    """By the semiring's `equal`, in the encoding where it sees whether the entries are exact."""
    engine = a.engine
    if engine.dtype != OBJECT and equal(a, b, None):
        return True
    encoding = exact_encoding(engine.algebra, job_of([a, b], 2, False))
    stage = Stage(engine, engine.form, encoding, engine)
    return equal(stage.encode(a), stage.encode(b), engine.of_items.algebra.equal)


def equal(a: Block, b: Block, alike: Alike | None) -> bool:
    """Whether two blocks on one engine agree: exactly, or else by `alike` where they differ."""
    if isinstance(a, Bits) and isinstance(b, Bits):
        return np.array_equal(a.words, b.words)
    for band in row_bands(b if isinstance(a, Sparse) else a):
        x, y = (sparsified(block.take(band, ALL)) for block in (a, b))
        if not _equal_entries(x.split(), y.split(), alike):
            return False
    return True


def _equal_entries(x: Sparse, y: Sparse, alike: Alike | None) -> bool:
    if not x.pattern.equals(y.pattern):
        return alike is not None and _equal_to_zero_elsewhere(x, y, alike)
    if x.engine.dtype == OBJECT:
        return all(map(alike or x.engine.algebra.equal, x.cells, y.cells))
    differ = x.cells != y.cells
    if alike is None:
        return not differ.any()
    return all(map(alike, *(x.engine.values(z.cells[differ]).tolist() for z in (x, y))))


def _equal_to_zero_elsewhere(x: Sparse, y: Sparse, alike: Alike) -> bool:
    """The slow comparison: a tolerant `equal` may take a stored entry for zero."""
    found: list[dict[Any, Any]] = []
    for block in (x, y):
        rows, columns, cells = block.entries()
        places = (rows * x.shape[1] + columns).tolist()
        found.append(dict(zip(places, x.engine.values(cells).tolist(), strict=True)))
    if len(found[0]) < x.count() or len(found[1]) < y.count():  # lists of different lengths
        return False
    either, zero = found[0].keys() | found[1].keys(), x.engine.algebra.zero
    return all(alike(*(side.get(place, zero) for side in found)) for place in either)
