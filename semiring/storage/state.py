"""A block as plain arrays, which is what a pickle holds. Later releases must go on reading it."""

from __future__ import annotations

from typing import Any

import numpy as np

from semiring.algebra.protocol import Semiring
from semiring.errors import InputError
from semiring.storage.bits import Bits
from semiring.storage.blocks import Block
from semiring.storage.dense import Dense
from semiring.storage.engine import Engine
from semiring.storage.fronts import Ragged
from semiring.storage.pattern import Pattern
from semiring.storage.sparse import Sparse

VERSION = 1


def to_state(block: Block) -> dict[str, Any]:
    state: dict[str, Any] = {"version": VERSION, "shape": block.shape}
    if isinstance(block, Bits):
        return state | {"words": block.words}
    if isinstance(block, Sparse):
        state |= {"starts": block.pattern.starts, "columns": block.pattern.columns}
    if isinstance(block.cells, Ragged):
        return state | {"lengths": block.cells.lengths(), "values": block.cells.items()}
    return state | {"values": block.cells}


def from_state(semiring: Semiring[Any], state: dict[str, Any]) -> Block:
    if state["version"] > VERSION:
        raise InputError("this matrix was saved by a later release of semiring; upgrade to read it")
    if "words" in state:
        return Bits(Engine(semiring, np.dtype(bool)), state["words"], state["shape"][1])
    engine, cells = Engine(semiring, state["values"].dtype), state["values"]
    if "lengths" in state:
        cells = Ragged.from_lengths(state["lengths"], cells)
    if "starts" in state:
        return Sparse(engine, Pattern(state["shape"], state["starts"], state["columns"]), cells)
    return Dense(engine, cells)
