"""Holding a semiring against the weights of a job: its traces, and for a closure, its laws."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from semiring.algebra.base import is_lawful
from semiring.elements.arrays import OBJECT
from semiring.elements.structure import same
from semiring.inference.knowledge import know
from semiring.runtime.ragged import Cells, items_of
from semiring.storage.bits import Bits
from semiring.storage.blocks import Block

WEIGHTS, OBJECT_WEIGHTS = 6, 4
LOOKED_AT = 48  # cells
GOLDEN = (5**0.5 - 1) / 2  # its multiples spread evenly, and fall in step with no pattern


def vet(blocks: Sequence[Block], work: float, laws: bool) -> None:
    """A block is vetted once for each state of its semiring."""
    if isinstance(block := blocks[0], Bits):
        return
    engine, items = block.engine, block.engine.of_items
    if engine.dtype != OBJECT and block.memo.get("audited") is not items.known:
        block.memo["audited"] = items.known
        if items.known.audits.permits(work):
            each = WEIGHTS // len(blocks[:2])
            items.known.audit([w for x in blocks[:2] for w in some_weights(x, each, split=True)])
    if laws and not is_lawful(engine.algebra):
        known = know(engine.algebra, engine.form, watched=True)
        if block.memo.get("tried") is not known and known.trials.permits(work):
            from semiring.laws.trial import try_laws

            block.memo["tried"] = known
            count = OBJECT_WEIGHTS if engine.dtype == OBJECT or engine is not items else WEIGHTS
            try_laws(engine.algebra, known, some_weights(block, count), work)


def some_weights(block: Block, count: int, split: bool = False) -> list[Any]:
    """A few that differ, from all over the block; with `split`, the items of lists."""
    if isinstance(block, Bits) or not block.cells.size:
        return []
    cells, engine = _spread(block.cells), block.engine
    if block.cells.ndim == 2 and np.count_nonzero(engine.nonzero(cells)) < count:
        cells = _spread(block.cells[engine.nonzero(block.cells)])
    if split:
        cells, engine = _spread(items_of(cells)), engine.of_items
    found = [engine.algebra.zero]
    for x in {id(x): x for x in engine.elements(cells)}.values():
        if len(found) <= count and not any(same(x, y) for y in found):
            found.append(x)
    return found[1:]


def _spread(cells: Cells) -> Cells:
    if cells.size <= LOOKED_AT:
        return cells.reshape(-1)
    places = (np.arange(LOOKED_AT) * GOLDEN % 1 * cells.size).astype(np.int64)
    return cells[np.unravel_index(places, cells.shape)]
