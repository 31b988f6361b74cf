"""Cutting a dense product into tasks, for the first kernel that offers to do it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from itertools import product

import numpy as np

from semiring.kernels import dense
from semiring.runtime.engine import Engine
from semiring.runtime.ragged import Cells
from semiring.storage import blas, finite
from semiring.support.memory import aligned
from semiring.support.threads import bands, get_threads

TASK_TERMS = 1 << 30  # a fraction of a second
PANEL_BYTES = 2048  # of each row of b that is packed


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
        most = max(64, PANEL_BYTES // self.engine.cell_bytes)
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


def _by_residues(p: Product) -> bool:
    if modulus := p.work >= blas.WORTHWHILE and p.engine.known.modulus:
        blas.add_product_modulo(modulus, p.c, p.a, p.b)
    return bool(modulus)


def _tiled(p: Product) -> bool:
    if not p.engine.has_lanes(p.work):
        return False
    b, room = np.ascontiguousarray(p.b), dense.room_for_tiles(p.panel)
    absorptive = int(p.engine.has("absorptive"))
    if p.engine.obstacle(dense.multiply_add_tiled, p.c, p.a, b, 0, 0, 0, b.ravel()):
        return False

    def add_tile(rows: slice, columns: slice) -> None:
        operands = p.c[rows], p.a[rows], b, columns.start, columns.stop, absorptive
        p.engine.run(dense.multiply_add_tiled, *operands, aligned(room, b.dtype), work=p.work)

    return p.by_tiles(add_tile, TASK_TERMS // len(p.engine.form.leaves) ** 2)


def _plain(p: Product) -> bool:
    def add_tile(i: slice, j: slice) -> None:
        p.engine.run(dense.multiply_add, p.c[i, j], p.a[i], p.b[:, j], work=p.work)

    return p.by_tiles(add_tile, TASK_TERMS >> 6)


# Each does the product and says so, or declines.
KERNELS = _by_blas, _by_residues, _by_multiples, _tiled, _plain
