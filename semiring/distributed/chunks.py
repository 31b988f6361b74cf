"""Between Dask's chunks and blocks, and the tasks that take them."""

from __future__ import annotations

import uuid
from functools import partial
from typing import Any

import numpy as np

from semiring.algebra.define import complete
from semiring.algebra.protocol import Semiring
from semiring.elements.arrays import Array, DType
from semiring.elements.forms import Machine
from semiring.errors import require
from semiring.matrix.grids import from_data
from semiring.runtime.engine import Engine
from semiring.storage import Block

dask = require("dask", "dask")
da = require("dask.array", "dask")


def as_block(chunk: Array, semiring: Semiring[Any]) -> Block:
    return from_data(chunk, complete(semiring), None)[0]


def as_chunk(result: Block) -> Array:
    """A new result needs no copy."""
    cells = result.to_cells()
    is_plain = isinstance(result.engine.form, Machine) and result.engine.numeric
    return np.asarray(cells) if is_plain else result.engine.values(cells)


def chunk_dtype(engine: Engine) -> DType:
    return engine.values(engine.zeros((0,))).dtype


def slices(sizes: tuple[int, ...]) -> list[slice]:
    ends = np.cumsum(sizes).tolist()
    return [slice(end - size, end) for size, end in zip(sizes, ends, strict=True)]


def task_name(task: str) -> str:
    """Hashing the arguments, as Dask would, can miss an edit to a semiring's functions."""
    return f"{task.strip('_')}-{uuid.uuid4().hex}"


def later(task: Any, semiring: Semiring[Any], *arguments: Any) -> Any:
    """Arrays are not optimised on the way, which would give shared chunks two tasks."""
    held = (
        dask.delayed(np.block)(x.to_delayed(optimize_graph=False).tolist())
        if isinstance(x, da.Array)
        else x
        for x in arguments
    )
    return dask.delayed(partial(task, semiring), name=task_name(task.__name__))(*held)
