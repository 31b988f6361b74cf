"""Blocks in an exact encoding, or in a dtype that two of them can share."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import reduce

import numpy as np

from semiring.algebra.elements import OBJECT, Array, DType, tuple_dtype
from semiring.algebra.encodings import UNCHANGED, Encoding
from semiring.storage.bits import Bits
from semiring.storage.blocks import Block
from semiring.storage.dense import Dense
from semiring.storage.engine import Engine
from semiring.storage.fronts import map_leaves


def encodings(blocks: Sequence[Block], narrow: bool = False) -> list[Encoding]:
    """The encodings that suit all of the blocks, fastest first."""
    arrays = [
        block.cells.items() if block.engine.ragged else block.cells
        for block in blocks
        if not isinstance(block, Bits)
    ]
    return blocks[0].engine.algebra._encodings(arrays, narrow) if arrays else [UNCHANGED]


def encoded_engine(engine: Engine, encoding: Encoding) -> Engine:
    semiring = encoding.semiring(engine.semiring)
    if semiring is engine.semiring:
        return engine
    return Engine(semiring, np.dtype(semiring.dtype))  # type: ignore[attr-defined]


def encode(block: Block, encoding: Encoding, engine: Engine) -> Block:
    return block if encoding == UNCHANGED else _mapped(block, encoding.encode, engine)


def decode(block: Block, encoding: Encoding, engine: Engine) -> Block:
    return block if encoding == UNCHANGED else _mapped(block, encoding.decode, engine)


def exactly(operation: Callable[..., Block], *blocks: Block, narrow: bool = False) -> Block:
    """Apply an operation that multiplies elements, so that short decimals stay exact.

    `narrow` is safe for one product, which cannot reach the cap of a narrow encoding.
    """
    encoding = encodings(blocks, narrow)[0]
    engine = encoded_engine(blocks[0].engine, encoding)
    result = operation(*(encode(block, encoding, engine) for block in blocks))
    return decode(result, encoding, blocks[0].engine)


def _mapped(block: Block, function: Callable[[Array], Array], engine: Engine) -> Block:
    if isinstance(block, Bits):
        block = Dense(block.engine, block.to_cells())
    return replace(block, engine=engine, cells=map_leaves(function, block.cells))


def on_one_engine(*blocks: Block) -> list[Block]:
    """Blocks of one semiring, whose dtypes can differ if it leaves those to the data."""
    engine, dtypes = blocks[0].engine, {block.engine.dtype for block in blocks}
    if len(dtypes) == 1:
        return [blocks[0], *(block.using(engine) for block in blocks[1:])]
    dtype = reduce(_common, dtypes)
    engine = Engine(engine.semiring, dtype, engine.flipped)
    return [_mapped(block, lambda values: values.astype(dtype), engine) for block in blocks]


def _common(a: DType, b: DType) -> DType:
    if a.names and a.names == b.names:
        return tuple_dtype([_common(a[name], b[name]) for name in a.names])
    return OBJECT if a.names or b.names else np.result_type(a, b)
