"""Sums and products of blocks in any two storages."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np

from semiring.algebra import star
from semiring.compiler import dispatch
from semiring.elements.arrays import OBJECT, Array
from semiring.errors import TooLargeError
from semiring.kernels import dense, sparse, structure
from semiring.runtime.ragged import Cells, concatenate
from semiring.storage.bits import Bits
from semiring.storage.blocks import (
    Block,
    Table,
    densified,
    diagonal_matrix,
    flipped,
    sparsified,
    zero_table,
)
from semiring.storage.dense import ALL, Dense
from semiring.storage.encoded import exactly
from semiring.storage.pattern import Pattern
from semiring.storage.sparse import Sparse
from semiring.storage.vetting import some_weights
from semiring.support.memory import fits, require_memory
from semiring.support.threads import bands, bands_of_work

DENSE_ADVANTAGE = 100  # how many vectorised terms cost as much as one scattered term
TASK_TERMS = 1 << 21
LARGE_ELEMENT, LARGEST_ELEMENT = 1 << 12, 1 << 22  # in words, characters or members


def add(a: Block, b: Block) -> Block:
    if isinstance(a, Sparse) and isinstance(b, Sparse):
        joined = (concatenate(pair) for pair in zip(a.entries(), b.entries(), strict=True))
        return Sparse.from_entries(a.engine, a.shape, *joined)
    if isinstance(a, Sparse):
        a, b = b, a
    total: Table = densified(a, copy=True)
    if isinstance(b, Sparse):
        total.add_at(*b.entries())
    else:
        total.add(b)
    return total  # type: ignore[no-any-return]


def size_of(block: Block) -> int:
    """How many cells it stores."""
    return block.count() if isinstance(block, Sparse) else block.shape[0] * block.shape[1]


def exact_sum(a: Block, b: Block) -> Block:
    return exactly(add, a, b, factors=1, work=0)


def _terms(a: Block, b: Block) -> float:
    return size_of(a) * size_of(b) / max(a.shape[1], 1)


def _are_long_tables(a: Block, b: Block) -> bool:
    return isinstance(a, Dense) and isinstance(b, Dense) and min(*a.shape, b.shape[1]) >= 32


def exact_product(a: Block, b: Block) -> Block:
    if 1 in (a.shape[0], b.shape[1]):  # a vector: too quick to encode the matrix again each time
        return exactly(multiply, a, b, factors=2, work=_terms(a, b), remember=True)
    return exactly(multiply, a, b, factors=2, work=_terms(a, b), narrow=_are_long_tables(a, b))


def exact_add_product(c: Block, a: Block, b: Block) -> Block:
    """c + a @ b, dense, with no table for the product alone."""

    def add_product(c: Block, a: Block, b: Block) -> Table:
        return densified(c, copy=True).add_product(densified(a), densified(b))

    return exactly(
        add_product, c, a, b, factors=2, work=_terms(a, b), narrow=_are_long_tables(a, b)
    )


def exact_power(a: Block, exponent: int) -> Block:
    work = _terms(a, a) * exponent.bit_length() * (exponent > 1)
    raised = partial(power, exponent=exponent)
    return exactly(raised, a, factors=max(exponent, 1), work=work, narrow=_are_long_tables(a, a))


def multiply(a: Block, b: Block) -> Block:
    height, width = a.shape[0], b.shape[1]
    if width == 1 and isinstance(b, Dense):
        return _times_vector(a, b.cells[:, 0], on_the_right=True).transposed()
    if height == 1 and isinstance(a, Dense):
        return _times_vector(b, a.cells[0], on_the_right=False)
    if isinstance(a, Sparse) and isinstance(b, Sparse):
        terms = np.concatenate([[0], np.cumsum(b.pattern.degrees()[a.pattern.columns])])
        if not _dense_is_cheaper(a, b, terms[-1]):
            return _sparse_product(a, b, terms[a.pattern.starts])
    elif isinstance(a, Sparse):
        if not _dense_is_cheaper(a, b, a.count() * width / 25):
            return _mixed_product(a, b)
    elif isinstance(b, Sparse) and not _dense_is_cheaper(a, b, height * b.count() / 25):
        return flipped(_mixed_product(flipped(b), flipped(a))).using(a.engine)  # type: ignore[arg-type]
    product: Block = dense_product(densified(a), densified(b))
    return product


def dense_product(a: Table, b: Table) -> Table:
    return zero_table(a.engine, (a.shape[0], b.shape[1])).add_product(a, b, onto_zeros=True)


def _times_vector(matrix: Any, x: Cells, on_the_right: bool) -> Dense:
    """The product as a row. Each kernel reads the matrix in the order in which it is stored."""
    engine, work = matrix.engine, size_of(matrix) + max(matrix.shape)
    x = engine.contiguous(x)
    c = engine.zeros((matrix.shape[0 if on_the_right else 1],))
    if isinstance(matrix, Sparse):
        kernel = sparse.times_column if on_the_right else sparse.row_times
        engine.run(kernel, c, *matrix.arrays(), x, work=work)
    elif isinstance(matrix.cells, np.ndarray) and matrix.cells.flags.fnc:  # stored by columns
        return _times_vector(flipped(matrix), x, not on_the_right).using(engine)
    elif on_the_right:
        engine.run(dense.times_column, c, matrix.cells, x, work=work)
    else:
        engine.run(dense.row_times, c, x, matrix.cells, work=work)
    return Dense(engine, c.reshape(1, len(c)))


def power(a: Block, exponent: int) -> Block:
    if exponent == 0:
        return diagonal_matrix(a.engine, np.arange(a.shape[0]), a.shape[0])
    result = a
    for left, bit in reversed(list(enumerate(f"{exponent:b}"[:0:-1]))):
        result = squared(result, left)
        if bit == "1":
            result = multiply(result, a)
    return result


def squared(a: Block, more: int) -> Block:
    """a · a, unless its elements double in size, so that `more` squarings would never end."""
    square = multiply(a, a)
    size = _largest(square) if a.engine.dtype == OBJECT and more else 0
    if size > LARGE_ELEMENT and size > 1.9 * _largest(a) and size << more > LARGEST_ELEMENT:
        raise TooLargeError(
            f"the entries of this power of a matrix over {a.engine.algebra.name} double in "
            f"length with each squaring, and {more} more are to come. Use a smaller exponent; "
            "or logarithms, in Log(); or a semiring of integers modulo some number"
        )
    return square


def _largest(a: Block) -> int:
    return max((star.size_of(x, LARGEST_ELEMENT) for x in some_weights(a, 4)), default=0)


def product_cost(a: Block, b: Block) -> float:
    """In scattered terms."""
    if isinstance(a, Sparse) and isinstance(b, Sparse):
        return float(b.pattern.degrees()[a.pattern.columns].sum())
    return _terms(a, b) / (DENSE_ADVANTAGE if a.engine.numeric else 1)


def _dense_is_cheaper(a: Block, b: Block, scattered_terms: float) -> bool:
    (height, depth), width, engine = a.shape, b.shape[1], a.engine
    cells = height * depth + depth * width + height * width
    if not engine.numeric or scattered_terms <= dispatch.HUGE:
        return False
    as_costly = scattered_terms * DENSE_ADVANTAGE * (50 if engine.boolean else 1)
    return as_costly > height * depth * width and fits(2 * cells * engine.cell_bytes)


def _mixed_product(a: Sparse, b: Table) -> Block:
    engine = a.engine
    c = zero_table(engine, (a.shape[0], b.shape[1]))
    if isinstance(b, Bits):
        c.add_rows(a.pattern, b)
        return c  # type: ignore[no-any-return]
    right = engine.contiguous(b.cells)
    work = a.count() * b.shape[1]

    def multiply_rows(rows: slice) -> None:
        left = a.take(rows, ALL)
        arrays = left.pattern.starts, left.pattern.columns, left.cells, right
        engine.run(sparse.multiply_add_dense, c.cells[rows], *arrays, work=work)

    tasks = min(64, work // (16 * TASK_TERMS) + 1)
    engine.each(multiply_rows, bands(a.shape[0], -(-a.shape[0] // tasks)), work, "multiplying")
    return Dense(engine, c.cells)


def _sparse_product(a: Sparse, b: Sparse, terms_before_row: Array) -> Sparse:
    """A first pass counts the entries, so that the result takes just its own memory."""
    engine, width, work = a.engine, b.shape[1], int(terms_before_row[-1]) + sum(a.shape)
    least = np.diff(terms_before_row) / np.maximum(a.pattern.degrees(), 1)  # entries in each row
    require_memory(least.sum() * (engine.cell_bytes + 8), "this sparse product")
    size = max(TASK_TERMS, 4 * width, b.count() * engine.holds_lists)
    cuts, counts = bands_of_work(terms_before_row, size), np.empty(a.shape[0], np.int64)

    def count(rows: slice) -> None:
        left = a.pattern.starts[rows.start : rows.stop + 1], a.pattern.columns
        dispatch.run(
            structure.count_products, *left, *b.arrays()[1:], counts[rows], width, work=work
        )

    def fill(rows: slice, *result: Cells) -> None:
        factors = *a.take(rows, ALL).arrays(), *b.arrays()
        engine.run(sparse.multiply_sparse, *result, *factors, (width,), work=work)

    engine.each(count, cuts, work, "")
    return Sparse.filled(engine, counts, width, fill, cuts, work)


def masked_product(a: Block, b: Block, mask: Pattern) -> Sparse:
    """The entries of a @ b in these places. Each costs the shorter of its row and its column."""
    left, right = sparsified(a), sparsified(flipped(b))
    cells = _dots(left, right, mask, ties=1)
    across, order = mask.transposition
    is_rest = right.pattern.degrees()[across.rows()] > left.pattern.degrees()[across.columns]
    cells[order[is_rest]] = _dots(right, left, across.where(is_rest), ties=0)
    return Sparse(a.engine, mask, cells).without_zeros()


def _dots(a: Sparse, by_columns: Sparse, mask: Pattern, ties: int) -> Cells:
    engine, cells = a.engine, a.engine.zeros((len(mask),))
    own = np.repeat(a.pattern.degrees(), mask.degrees())
    other = by_columns.pattern.degrees()[mask.columns]
    before = np.concatenate([[0], np.cumsum(other * (other < own + ties) + 1)])[mask.starts]
    work = int(before[-1]) + a.count()
    size = max(TASK_TERMS, 4 * a.shape[1], a.count() * engine.holds_lists)

    def fill(rows: slice) -> None:
        part, entries = mask.of_rows(rows)
        arrays = cells[entries], part.starts, part.columns, *a.arrays(), *by_columns.arrays()
        engine.run(sparse.dots, *arrays, rows.start, a.shape[1], ties, work=work)

    engine.each(fill, bands_of_work(before, size), work, "multiplying")
    return cells
