"""Compressed rows, with ascending columns and no entry stored twice."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from semiring.elements.arrays import Array
from semiring.kernels import vectors
from semiring.runtime.engine import Engine
from semiring.runtime.ragged import Cells, backing, concatenate
from semiring.storage.dense import ALL
from semiring.storage.pattern import Pattern, sorted_entries
from semiring.support.memory import aligned, require_memory

Fill = Callable[[slice, Cells, Array, Array], object]  # rows, and their values, starts and columns


@dataclass(frozen=True, eq=False)
class Sparse:
    engine: Engine
    pattern: Pattern
    cells: Cells
    memo: dict[Any, Any] = field(default_factory=dict)  # of what is worked out from the cells

    @classmethod
    def from_entries(
        cls, engine: Engine, shape: tuple[int, int], rows: Array, columns: Array, values: Cells
    ) -> Sparse:
        """Entries in any order. Those in one place are added, and zeros are dropped."""
        rows, columns = (np.ascontiguousarray(x, np.int64) for x in (rows, columns))
        pattern, order, is_first = sorted_entries(shape, rows, columns)
        cells = values[order if is_first is None else order[is_first]]
        if is_first is not None:
            places = (np.cumsum(is_first) - 1)[~is_first]
            cells = engine.detached(cells)
            engine.run(vectors.add_at, cells, places, values[order[~is_first]], work=len(places))
            engine.form.verify(backing(cells))
        return cls(engine, pattern, cells).without_zeros()

    @classmethod
    def empty(cls, engine: Engine, shape: tuple[int, int]) -> Sparse:
        nowhere = np.zeros(0, np.int64)
        return cls(engine, Pattern.of_sorted(shape, nowhere, nowhere), engine.zeros((0,)))

    @classmethod
    def stacked(cls, parts: list[Sparse]) -> Sparse:
        """One below the other."""
        if len(parts) == 1:
            return parts[0]
        degrees = np.concatenate([[0], *(part.pattern.degrees() for part in parts)])
        columns = np.concatenate([part.pattern.columns for part in parts])
        pattern = Pattern((len(degrees) - 1, parts[0].shape[1]), np.cumsum(degrees), columns)
        return cls(parts[0].engine, pattern, concatenate([part.cells for part in parts]))

    @property
    def shape(self) -> tuple[int, int]:
        return self.pattern.shape

    def using(self, engine: Engine) -> Sparse:
        return Sparse(engine, self.pattern, self.cells, self.memo)

    def holding(self, engine: Engine, cells: Cells) -> Sparse:
        return Sparse(engine, self.pattern, cells)

    def count(self) -> int:
        return len(self.pattern)

    def entries(self) -> tuple[Array, Array, Cells]:
        return self.pattern.rows(), self.pattern.columns, self.cells

    def arrays(self) -> tuple[Cells, Array, Array]:
        """The values, the starts of the rows and the columns, as the kernels take them."""
        return self.cells, self.pattern.starts, self.pattern.columns

    def to_cells(self) -> Cells:
        cells = self.engine.zeros(self.shape)
        cells[self.pattern.rows(), self.pattern.columns] = self.cells
        return cells

    def take(self, rows: Array | slice, columns: Array | slice) -> Sparse:
        pattern, entries = self.pattern.of_rows(rows)
        chosen = Sparse(self.engine, pattern, self.cells[entries])
        if isinstance(columns, slice) and columns == ALL:
            return chosen
        wanted = np.arange(self.shape[1])[columns]
        if not (wanted[1:] > wanted[:-1]).all():
            return chosen.transposed().take(columns, ALL).transposed()
        place = np.full(self.shape[1], -1)
        place[wanted] = np.arange(len(wanted))
        return chosen.where(place[pattern.columns] >= 0).renumbered(place, len(wanted))

    def renumbered(self, place: Array, width: int) -> Sparse:
        """With each column j moved to place[j], which keeps their order."""
        pattern = Pattern((self.shape[0], width), self.pattern.starts, place[self.pattern.columns])
        return Sparse(self.engine, pattern, self.cells)

    @classmethod
    def filled(
        cls, engine: Engine, counts: Array, width: int, fill: Fill, cuts: list[slice], work: float
    ) -> Sparse:
        """Rows of known lengths. `fill` writes the values and the columns of a band of them."""
        starts = np.concatenate([[0], np.cumsum(counts)])
        require_memory(starts[-1] * (engine.cell_bytes + 8), f"a result of {starts[-1]:,} entries")
        cells = engine.uninitialised((int(starts[-1]),))
        columns = aligned(cells.shape, starts.dtype)

        def fill_band(rows: slice) -> None:
            part = slice(starts[rows.start], starts[rows.stop])
            fill(rows, cells[part], starts[rows.start : rows.stop + 1], columns[part])

        engine.each(fill_band, cuts, work, "multiplying")
        return cls(engine, Pattern((len(counts), width), starts, columns), cells).without_zeros()

    def at(self, rows: Array, columns: Array) -> Cells:
        places = self.pattern.find(rows, columns)
        cells = self.engine.zeros(places.shape)
        cells[places >= 0] = self.cells[places[places >= 0]]
        return cells

    def transposed(self) -> Sparse:
        if original := self.memo.get("transposed"):
            return Sparse(self.engine, *original)
        pattern, order = self.pattern.transposition
        way_back = {"transposed": (self.pattern, self.cells)}
        return Sparse(self.engine, pattern, self.cells[order], way_back)

    def where(self, keep: Array) -> Sparse:
        if keep.all():
            return self
        return Sparse(self.engine, self.pattern.where(keep), self.cells[keep])

    def without_zeros(self) -> Sparse:
        return self.where(self.engine.nonzero(self.cells))

    def split(self) -> Sparse:
        """An entry for each item of each list, so that a place can come more than once."""
        if not self.engine.holds_lists:
            return self
        lengths, pattern = self.cells.lengths(), self.pattern
        if not (lengths == 1).all():
            starts = np.concatenate([[0], np.cumsum(lengths)])[pattern.starts]
            pattern = Pattern(self.shape, starts, np.repeat(pattern.columns, lengths))
        return Sparse(self.engine.of_items, pattern, self.cells.items())
