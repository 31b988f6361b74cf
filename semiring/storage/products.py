"""Cutting a dense product into tasks, for the first kernel that offers to do it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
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
MOST_TILED = 5  # numbers in an element, above which twelve copies of its product compile slowly
WORTH_PRUNING = 0.5  # the share of terms left, below which the tile's speed is outweighed


@dataclass(frozen=True)
class Product:
    """c += a @ b, where c is contiguous and shares no memory with a factor.

    With `upper`, the entries over `DEPTH` rows below the diagonal may be left as they are.
    """

    engine: Engine
    c: Cells
    a: Cells
    b: Cells
    onto_zeros: bool = False
    upper: bool = False

    @property
    def work(self) -> int:
        return int(self.c.size * self.a.shape[1])

    @property
    def panel(self) -> int:
        """How many columns of b are packed at once."""
        most = max(64, dense.PANEL_BYTES // self.engine.cell_bytes)
        return int(min(-(-self.c.shape[1] // 32) * 32, min(most, 320) if self.upper else most))

    def run(self) -> None:
        any(offer(self) for offer in KERNELS)

    def by_tiles(self, add_tile: Callable[[slice, slice], object], terms: int) -> bool:
        """Each task has about so many terms."""
        (height, width), depth = self.c.shape, self.a.shape[1]
        panels = bands(width, self.panel)
        cuts = -(-get_threads() // max(len(panels), 1))
        most = min(terms // max(depth * self.panel, 1), -(-height // cuts))
        tiles = list(product(bands(height, max(48, most)), panels))
        if self.upper:  # the tallest first, so that the threads end together
            ends = ((i.start, min(i.stop, j.stop + dense.DEPTH), j) for i, j in reversed(tiles))
            tiles = [(slice(top, bottom), j) for top, bottom, j in ends if top < bottom]
        self.engine.each(lambda tile: add_tile(*tile), tiles, self.work, "multiplying")
        return True


def _by_blas(p: Product) -> bool:
    if suits := blas.suits(p.engine, p.work):
        blas.add_product(p.engine, p.c, p.a, p.b, p.onto_zeros)
    return suits


def _by_multiples(p: Product) -> bool:
    if coding := finite.coding_for(p.engine, p.c.shape):
        finite.add_product(p.engine, coding, p.c, p.a, p.b)
    return coding is not None


def _pruned(p: Product) -> bool:
    engine, (height, width), depth = p.engine, p.c.shape, p.a.shape[1]
    if min(height, width, depth) < 512 or not (engine.has("selective") and _can_tile(p)):
        return False
    b = np.ascontiguousarray(p.b)

    def prune(rows: Array | slice, columns: slice) -> int:
        c, ends = p.c[rows], (columns.start, columns.stop)
        scratch = (dense.DEPTH, p.panel), (len(c) + dense.DEPTH,)
        return int(
            engine.run(dense.multiply_add_pruned, c, p.a[rows], b, *ends, *scratch, work=p.work)
        )

    kept = prune(np.linspace(0, height - 1, TRIAL_ROWS).astype(int), slice(0, min(p.panel, width)))
    return kept < WORTH_PRUNING * TRIAL_ROWS * depth and p.by_tiles(prune, TASK_TERMS)


def _can_tile(p: Product) -> bool:
    is_small = not p.engine.holds_lists and len(p.engine.form.leaves) <= MOST_TILED
    return p.engine.will_compile(p.work) and is_small


def _tiled(p: Product) -> bool:
    if not _can_tile(p):
        return False
    b, scratch = np.ascontiguousarray(p.b), ((dense.DEPTH, p.panel), (dense.ROWS, p.panel))
    if p.engine.obstacle(dense.multiply_add_tiled, p.c, p.a, b, 0, 0, *scratch):
        return False

    def add_tile(rows: slice, columns: slice) -> None:
        operands = p.c[rows], p.a[rows], b, columns.start, columns.stop
        p.engine.run(dense.multiply_add_tiled, *operands, *scratch, work=p.work)

    return p.by_tiles(add_tile, TASK_TERMS)


def _plain(p: Product) -> bool:
    def add_tile(i: slice, j: slice) -> None:
        p.engine.run(dense.multiply_add, p.c[i, j], p.a[i], p.b[:, j], work=p.work)

    return p.by_tiles(add_tile, TASK_TERMS >> 6)


# Each does the product and says so, or declines.
KERNELS = _by_blas, _by_multiples, _pruned, _tiled, _plain
