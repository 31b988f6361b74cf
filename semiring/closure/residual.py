"""Noticing a pivot that has lost its digits, in a ring of floats, where terms can cancel."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from semiring.algebra.base import overrides
from semiring.elements.arrays import leaf_dtypes, planes
from semiring.errors import warn
from semiring.runtime.engine import Engine
from semiring.storage import Block, Dense, Table
from semiring.storage.arithmetic import add, multiply


def can_cancel(engine: Engine) -> bool:
    """A semiring with `leaks` never subtracts, and one with no `star` never divides."""
    s = engine.algebra
    if engine.has("idempotent") or overrides(s, "leaks") or not overrides(s, "star"):
        return False
    return engine.dtype.kind == "c" or engine.known.bilinear is not None


def probe(steps: Block, rows: Callable[[Block], Table]) -> None:
    """Warn unless x = 1 · A*, by `rows`, solves x = 1 + x A."""
    engine = steps.engine
    ones = Dense(engine, engine.ones((1, steps.shape[0])))
    x = rows(ones)
    found, again, a = map(_numbers, (x, add(ones, multiply(x, steps)), steps))
    scale = np.abs(found).max(initial=1) * np.abs(a).max(initial=1)
    digits = max(np.finfo(leaf).eps for leaf in leaf_dtypes(engine.dtype)) ** 0.4
    with np.errstate(invalid="ignore"):
        is_wrong = np.abs(found - again).max(initial=0) > digits * scale
    if is_wrong:
        warn(
            f"this closure over {engine.algebra.name} has lost its digits: it does not solve "
            "X = I + A X. A pivot was nearly 1, and rows are never exchanged. Put the vertices in "
            "another order, or use exact numbers, or solve (I − A) X = I with SciPy"
        )


def _numbers(block: Block) -> np.ndarray:
    return np.array(planes(block.cells))  # type: ignore[union-attr]
