"""Cutting a dense product into tasks, and choosing the kernel for each."""

from __future__ import annotations

from itertools import product

import numpy as np

from semiring.elements.arrays import Array
from semiring.kernels import dense
from semiring.runtime.engine import Engine
from semiring.runtime.ragged import Cells
from semiring.storage import blas, finite
from semiring.support.threads import bands, get_threads

TASK_TERMS = 1 << 30  # a fraction of a second
TRIAL_ROWS = 24
WORTH_PRUNING = 0.5  # the share of terms left, below which the tile's speed is outweighed

Tile = tuple[slice, slice]


def add_product(
    engine: Engine, c: Cells, a: Cells, b: Cells, onto_zeros: bool = False, upper: bool = False
) -> None:
    """c += a @ b, where c is contiguous and shares no memory with a factor.

    With `upper`, the entries over `DEPTH` rows below the diagonal may be left as they are.
    """
    (height, width), depth = c.shape, a.shape[1]
    work = height * width * depth
    if blas.suits(engine, work):
        return blas.add_product(engine, c, a, b, onto_zeros)
    if coding := finite.coding_for(engine, c.shape):
        return finite.add_product(engine, coding, c, a, b)
    panel = min(-(-width // 32) * 32, max(64, dense.PANEL_BYTES // engine.cell_bytes))
    panel = min(panel, 320) if upper else panel
    scratch = (dense.DEPTH, panel), (dense.ROWS, panel)
    tiled = engine.will_compile(work) and not engine.ragged
    b = np.ascontiguousarray(b) if tiled else b
    tiled = tiled and not engine.obstacle(dense.multiply_add_tiled, c, a, b, 0, 0, *scratch)
    pruned = tiled and min(height, width, depth) >= 512 and engine.has("selective")

    def prune(rows: Array, left: Array, columns: slice) -> int:
        ends, bounds = (columns.start, columns.stop), (len(rows) + dense.DEPTH,)
        kept: int = engine.run(
            dense.multiply_add_pruned, rows, left, b, *ends, scratch[0], bounds, work=work
        )
        return kept

    if pruned:
        trial = np.linspace(0, height - 1, TRIAL_ROWS).astype(int)
        pruned = (
            prune(c[trial], a[trial], slice(0, min(panel, width)))
            < WORTH_PRUNING * TRIAL_ROWS * depth
        )

    def add_tile(tile: Tile) -> None:
        rows, columns = tile
        if pruned:
            prune(c[rows], a[rows], columns)
        elif tiled:
            operands = c[rows], a[rows], b, columns.start, columns.stop
            engine.run(dense.multiply_add_tiled, *operands, *scratch, work=work)
        else:
            engine.run(dense.multiply_add, c[rows, columns], a[rows], b[:, columns], work=work)

    panels = bands(width, panel)
    cuts = -(-get_threads() // max(len(panels), 1))
    most = (TASK_TERMS >> (0 if tiled else 6)) // max(depth * panel, 1)
    row_bands = bands(height, max(48, min(most, -(-height // cuts))))
    tiles = list(product(row_bands, panels))
    if upper:  # the tallest first, so that the threads end together
        ends = ((i.start, min(i.stop, j.stop + dense.DEPTH), j) for i, j in reversed(tiles))
        tiles = [(slice(top, bottom), j) for top, bottom, j in ends if top < bottom]
    engine.each(add_tile, tiles, work, "multiplying")
