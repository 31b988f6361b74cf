"""A block as plain arrays, which is what a pickle holds. Later releases must go on reading it."""

from __future__ import annotations

from typing import Any

import numpy as np

from semiring.algebra.base import Algebra
from semiring.elements import forms
from semiring.errors import InputError
from semiring.inference import intake
from semiring.runtime.engine import Engine
from semiring.runtime.ragged import Ragged
from semiring.storage.bits import Bits
from semiring.storage.blocks import Block
from semiring.storage.dense import Dense
from semiring.storage.pattern import Pattern
from semiring.storage.sparse import Sparse

VERSION = 1


def to_state(block: Block) -> dict[str, Any]:
    """Machine numbers are kept as they are, and any other form as the elements themselves."""
    state: dict[str, Any] = {"version": VERSION, "shape": block.shape}
    if isinstance(block, Bits):
        return state | {"words": block.words}
    if isinstance(block, Sparse):
        state |= {"starts": block.pattern.starts, "columns": block.pattern.columns}
    items, values = block.engine.of_items, block.cells
    if isinstance(values, Ragged):
        state, values = state | {"lengths": values.lengths()}, values.items()
    is_plain = items.form in (forms.of_dtype(items.dtype), forms.of_dtype(items.dtype, False))
    return state | {"values": values if is_plain else items.elements(values)}


def from_state(s: Algebra[Any], state: dict[str, Any]) -> Block:
    if state["version"] > VERSION:
        raise InputError("this matrix was saved by a later release of semiring; upgrade to read it")
    if "words" in state:
        form = intake.form_for(s, np.zeros(0, bool))
        return Bits(Engine(s, form), state["words"], state["shape"][1])
    cells: Any
    form, cells = intake.stored(s.item_semiring or s, state["values"].reshape(-1))
    engine, cells = Engine(s, form), cells.reshape(state["values"].shape)
    if "lengths" in state:
        cells = Ragged.from_lengths(state["lengths"], cells)
    if "starts" in state:
        return Sparse(engine, Pattern(state["shape"], state["starts"], state["columns"]), cells)
    return Dense(engine, cells)
