"""Entrywise and Kronecker products, masks and updates. None makes a sparse block dense."""

from __future__ import annotations

import numpy as np

from semiring.elements.arrays import Array
from semiring.kernels import vectors
from semiring.runtime.engine import Engine
from semiring.runtime.ragged import Cells
from semiring.storage.arithmetic import add, masked_product, multiply
from semiring.storage.bits import Bits
from semiring.storage.blocks import Block, row_bands, sparsified, table, zero_table
from semiring.storage.dense import ALL
from semiring.storage.pattern import Pattern
from semiring.storage.sparse import Sparse
from semiring.support.memory import require_memory


def products(engine: Engine, left: Cells, right: Cells) -> Cells:
    out = left.copy().reshape(-1)
    engine.run(vectors.multiply_into, out, right.reshape(-1), work=out.size)
    return out.reshape(left.shape)


def times(a: Block, b: Block) -> Block:
    """Entry by entry."""
    if isinstance(a, Bits) and isinstance(b, Bits):
        return Bits(a.engine, a.words & b.words, a.width)
    if not (sparse := [block for block in (a, b) if isinstance(block, Sparse)]):
        a.engine.require_room(a.shape, copies=3)
        return a.holding(a.engine, products(a.engine, a.cells, b.cells))  # type: ignore[union-attr]
    fewest = min(sparse, key=Sparse.count)
    rows, columns, own = fewest.entries()
    left, right = (own if x is fewest else x.at(rows, columns) for x in (a, b))
    return fewest.holding(a.engine, products(a.engine, left, right)).without_zeros()


def scaled(a: Block, element: Block, on_the_left: bool) -> Block:
    """Each entry times the one entry of `element`."""
    if isinstance(a, Bits):
        return a if element.count() else Bits.zeros(a.engine, a.shape)
    spread = element.to_cells()[0][np.zeros(a.cells.shape, np.uint8)]
    factors = (spread, a.cells) if on_the_left else (a.cells, spread)
    product = a.holding(a.engine, products(a.engine, *factors))
    return product.without_zeros() if isinstance(product, Sparse) else product


def kron(a: Block, b: Block) -> Block:
    engine, (height, width) = a.engine, b.shape
    shape = a.shape[0] * height, a.shape[1] * width
    if isinstance(a, Sparse) or isinstance(b, Sparse):
        x, y = sparsified(a), sparsified(b)
        (i, j, left), (k, m, right) = x.entries(), y.entries()
        places = np.add.outer(i * height, k).ravel(), np.add.outer(j * width, m).ravel()
        ours, theirs = np.divmod(np.arange(len(i) * len(k)), max(len(k), 1))
        return Sparse.from_entries(
            engine, shape, *places, products(engine, left[ours], right[theirs])
        )
    result, left, right = zero_table(engine, shape), a.to_cells(), b.to_cells()
    j, m = np.divmod(np.arange(shape[1]), max(width, 1))
    for band in row_bands(result):
        i, k = np.divmod(np.arange(band.start, band.stop)[:, np.newaxis], max(height, 1))
        cells = products(engine, left[i, j], right[k, m])
        if band.stop:
            result.put(band, table(engine, cells))
    return result  # type: ignore[no-any-return]


def require_room_for_kron(a: Block, b: Block) -> None:
    shape = a.shape[0] * b.shape[0], a.shape[1] * b.shape[1]
    if is_sparse := isinstance(a, Sparse) or isinstance(b, Sparse):
        size = a.count() * b.count() * (80.0 + 3 * a.engine.cell_bytes)
    else:
        size = a.engine.table_bytes(*shape)
    advice = "Use smaller factors" + (
        "; each vertex needs a label" if is_sparse else ", or sparse ones"
    )
    require_memory(size + 80 * sum(shape), "a {:,} × {:,} Kronecker product".format(*shape), advice)


def masked(a: Block, mask: Block, complement: bool) -> Block:
    if isinstance(a, Sparse):
        rows, columns, _ = a.entries()
        return a.where(mask.engine.nonzero(mask.at(rows, columns)) != complement)
    if isinstance(mask, Sparse) and not complement:
        return Sparse(a.engine, mask.pattern, a.at(*mask.entries()[:2])).without_zeros()
    result = zero_table(a.engine, a.shape)
    for band in row_bands(a) if a.shape[0] else ():
        cells = a.take(band, ALL).to_cells().copy()
        dropped = mask.engine.nonzero(mask.take(band, ALL).to_cells()) == complement
        cells[dropped] = a.engine.zeros((1,))
        result.put(band, table(a.engine, cells))
    return result  # type: ignore[no-any-return]


def product_within(a: Block, b: Block, mask: Block, complement: bool) -> Block:
    """(a @ b) where the mask is not zero; or with `complement`, where it is."""
    is_sparse = all(isinstance(x, Sparse) for x in (a, b))
    slowdown = 2 if is_sparse else 50 if a.engine.numeric else 1
    size = mask.shape[0] * mask.shape[1]
    wanted = size - mask.count() if complement else mask.count()
    if wanted * slowdown <= size:
        if complement:
            places = np.nonzero(~mask.engine.nonzero(mask.to_cells()))
        pattern = Pattern.of_sorted(mask.shape, *places) if complement else sparsified(mask).pattern
        return masked_product(a, b, pattern)
    return masked(multiply(a, b), mask, complement)


def updated(a: Block, new: Block, changed: Pattern) -> Block:
    """`a` without its entries in the `changed` places, and with the `new` ones, which are there."""
    rest = masked(a, Sparse(new.engine, changed, new.engine.ones((len(changed),))), complement=True)
    return add(rest, new)


def diagonal(a: Block) -> Cells:
    places: Array = np.arange(min(a.shape))
    return a.at(places, places)
