"""Products, closures and scans of many small matrices, each stack held as one table of rows."""

from __future__ import annotations

import numpy as np

from semiring.algebra.base import overrides
from semiring.closure import residual
from semiring.closure.closer import find_leaks
from semiring.closure.query import Query
from semiring.elements.arrays import Array
from semiring.errors import DivergenceError
from semiring.kernels import dense
from semiring.kernels import stacks as kernels
from semiring.runtime.engine import Engine
from semiring.runtime.ragged import Cells, concatenate
from semiring.storage import Block, Dense, Pattern, Sparse, table
from semiring.storage.arithmetic import dense_product
from semiring.storage.encoded import exactly, on_one_engine
from semiring.support import progress
from semiring.support.memory import aligned
from semiring.support.threads import bands, get_threads

SMALL = 96  # rows or columns, beyond which one matrix is a job of its own
TASK_TERMS = 1 << 26


def _tasks(engine: Engine, count: int, terms: int) -> list[slice]:
    """Each call on objects or lists takes in the whole operands, so there are few of those."""
    if not engine.will_compile(count * terms):
        return bands(count, count)
    most = count if engine.holds_lists else TASK_TERMS // max(terms, 1)
    return bands(count, min(most, -(-count // get_threads())))


def _worth_other_numbers(engine: Engine, side: int, work: int) -> bool:
    return side >= 32 or not engine.has_lanes(work)


def products(a: Block, of_a: Array, b: Block, of_b: Array, shape: tuple[int, int, int]) -> Block:
    """Row t of the result is matrix of_a[t] of `a` times matrix of_b[t] of `b`."""
    (height, depth, width), count = shape, len(of_a)
    terms = height * depth * width

    def multiply(a: Block, b: Block) -> Block:
        engine, c = a.engine, a.engine.zeros((count, height, width))
        x = engine.contiguous(a.to_cells()).reshape(a.shape[0], height, depth)
        y = engine.contiguous(b.to_cells()).reshape(b.shape[0], depth, width)
        is_large, has_lanes = min(shape) > SMALL, engine.has_lanes(count * terms)

        def multiply_band(t: slice) -> None:
            arrays = c[t], x, of_a[t], y, of_b[t]
            if has_lanes:
                room = aligned(dense.room_for_tiles(width), engine.dtype)
                engine.run(kernels.multiply_each_tiled, *arrays, room, work=count * terms)
            else:
                engine.run(kernels.multiply_each, *arrays, work=count * terms)

        def multiply_one(t: int) -> None:
            c[t] = dense_product(table(engine, x[of_a[t]]), table(engine, y[of_b[t]])).to_cells()

        if is_large:
            progress.each("multiplying", range(count), multiply_one)
        else:
            engine.each(multiply_band, _tasks(engine, count, terms), count * terms, "multiplying")
        return Dense(engine, c.reshape(count, height * width))

    narrow = _worth_other_numbers(a.engine, min(shape), count * terms)
    return exactly(multiply, a, b, factors=2, work=count * terms, narrow=narrow)


def closures(a: Dense, n: int, reflexive: bool) -> Block:
    """A divergence has t · n + vertex as its `vertex`."""
    count = a.shape[0]
    if n > SMALL or residual.can_cancel(a.engine):
        return _one_by_one(a, n, reflexive)
    leaks = find_leaks(_side_by_side(a, n)) if overrides(a.engine.algebra, "leaks") else None
    by_columns = bool(leaks and not leaks.axis)

    def close(steps: Block, *leak: Block) -> Block:
        engine = steps.engine.opposite if by_columns else steps.engine
        cells = steps.to_cells().reshape(count, n, n)
        if leak:
            cells = cells.swapaxes(1, 2) if by_columns else cells
            cells = np.concatenate(
                [cells, leak[0].to_cells().reshape(count, n, 1)], 2, dtype=cells.dtype
            )
        cells = engine.contiguous(cells) if leak else cells.copy()

        def close_band(t: slice) -> None:
            at, onward = np.zeros(2, np.int64), engine.zeros(cells.shape[1:])
            try:
                engine.run(kernels.close_each, cells[t], onward, at, reflexive, work=work)
            except DivergenceError as error:
                error.vertex = int((t.start + at[1]) * n + at[0])
                raise

        engine.each(close_band, _tasks(engine, count, n**3), work, "closing")
        closed = cells[:, :, :n].swapaxes(1, 2) if by_columns else cells[:, :, :n]
        return Dense(steps.engine, closed.reshape(count, n * n))

    work = count * n**3
    narrow = _worth_other_numbers(a.engine, n, work)
    return exactly(close, a, *[leaks.row] if leaks else [], factors=None, work=work, narrow=narrow)


def _side_by_side(a: Dense, n: int) -> Sparse:
    """One graph, of which each matrix is a part."""
    size = a.shape[0] * n
    columns = np.repeat(np.arange(size).reshape(-1, n), n, axis=0).ravel()
    pattern = Pattern((size, size), np.arange(size + 1) * n, columns)
    return Sparse(a.engine, pattern, a.cells.reshape(-1))


def _one_by_one(a: Dense, n: int, reflexive: bool) -> Block:
    closed: list[Block] = []

    def close(t: int) -> None:
        steps = table(a.engine, a.cells[t].reshape(n, n))
        try:
            found = Query.closure(steps, None, None, None, reflexive).answer("auto").block
        except DivergenceError as error:
            error._renumber(range(t * n, (t + 1) * n))
            raise
        closed.append(Dense(found.engine, found.to_cells().reshape(1, n * n)))

    progress.each("closing", range(a.shape[0]), close)
    closed = on_one_engine(*closed)
    return Dense(closed[0].engine, concatenate([x.to_cells() for x in closed]))


def scans(blocks: list[Block], places: list[Array]) -> Block:
    """The first rows, the steps and perhaps the weights; and which of each to take when.

    The places of the first rows are a vector, and the others have a column for each step.
    """
    (count, length), n = places[1].shape, blocks[0].shape[1]
    work = count * length * n * n

    def scan(first: Block, steps: Block, *weights: Block) -> Block:
        engine, rows = first.engine, first.engine.zeros((count, length + 1, n))
        rows[:, 0] = first.to_cells()[places[0]]
        matrices = engine.contiguous(steps.to_cells()).reshape(steps.shape[0], n, n)
        factors: Cells = (
            engine.contiguous(weights[0].to_cells()) if weights else engine.zeros((0, n))
        )
        most = max(1, TASK_TERMS // (n * n)) if engine.will_compile(work) else length

        def scan_one(i: int) -> None:
            for t in bands(length, length if engine.holds_lists else most):
                given = matrices, places[1][i, t], factors, places[-1][i, t]
                engine.run(kernels.scan, rows[i, t.start : t.stop + 1], *given, work=work)
                if count == 1:
                    progress.report("scanning", t.stop, length)

        engine.each(scan_one, range(count), work, "scanning") if count > 1 else scan_one(0)
        return Dense(engine, rows[:, 1:].reshape(count * length, n))

    return exactly(scan, *blocks, factors=2 * length + 1, work=work, narrow=True)
