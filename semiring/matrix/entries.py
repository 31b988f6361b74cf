"""The non-zero entries of a matrix."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice
from typing import Any, Generic

import numpy as np

from semiring.elements.arrays import Array
from semiring.matrix.labels import Label, Labels
from semiring.runtime.ragged import Cells, Ragged
from semiring.storage import Bits, Block, sparsified
from semiring.storage.blocks import banded_entries
from semiring.support.generics import Element
from semiring.support.text import legible


class Entries(Generic[Element]):
    """(u, v, weight) triples in matrix order, made as they are read. `len` makes none."""

    def __init__(self, block: Block, rows: Labels, columns: Labels, split: bool) -> None:
        self._block, self._rows, self._columns = block, rows, columns
        self._split = split and block.engine.holds_lists

    def __getstate__(self) -> dict[str, Any]:
        """Without what was worked out from the block, which only this release understands."""
        block = self._block
        bare = block if isinstance(block, Bits) else block.holding(block.engine, block.cells)
        return vars(self) | {"_block": bare}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        getattr(self._block, "memo", {}).clear()

    def __len__(self) -> int:
        if self._split and not isinstance(self._block, Bits):
            return int(self._block.cells.count())
        return self._block.count()

    def __iter__(self) -> Iterator[tuple[Label, Label, Element]]:
        for part in banded_entries(self._block):
            i, j, cells = self._arranged(*part)
            ends = self._rows.take(i).values, self._columns.take(j).values
            yield from zip(*ends, self._values(cells).tolist(), strict=True)

    def __getitem__(self, index: int | slice) -> Any:
        if isinstance(index, slice):
            return list(self)[index]
        return next(islice(self, range(len(self))[index], None))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Entries | list | tuple) and list(self) == list(other)

    __hash__ = None  # type: ignore[assignment]

    def __repr__(self) -> str:
        first = [repr(triple) for triple in islice(self, 11)]
        return legible("[" + ", ".join(first[:10] + ["…"] * (len(first) > 10)) + "]")

    def arrays(self) -> tuple[Array, Array, Array]:
        """The positions of the rows, those of the columns, and the weights, as NumPy vectors."""
        i, j, cells = self._arranged(*sparsified(self._block).entries())
        return i, j.copy(), self._values(cells)

    def _values(self, cells: Cells) -> Array:
        return (self._block.engine.of_items if self._split else self._block.engine).values(cells)

    def _arranged(self, i: Array, j: Array, cells: Cells) -> tuple[Array, Array, Cells]:
        if self._split and isinstance(cells, Ragged):
            return np.repeat(i, cells.lengths()), np.repeat(j, cells.lengths()), cells.items()
        return i, j, cells
