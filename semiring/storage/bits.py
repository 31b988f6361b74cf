"""Dense Boolean matrices, 64 columns to a word. The bits past the last column are 0."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import product

import numpy as np

from semiring.compiler import dispatch
from semiring.elements.arrays import Array
from semiring.kernels import bitwise
from semiring.runtime.engine import Engine
from semiring.storage.dense import ALL
from semiring.storage.pattern import Pattern
from semiring.support.memory import require_memory
from semiring.support.threads import bands, get_threads, in_threads

BAND_CELLS = 1 << 24  # unpack no more than this many at once


@dataclass(frozen=True, eq=False)
class Bits:
    engine: Engine
    words: Array
    width: int

    @classmethod
    def zeros(cls, engine: Engine, shape: tuple[int, int]) -> Bits:
        require_memory(shape[0] * shape[1] / 8, f"a dense {shape[0]:,} × {shape[1]:,} bit matrix")
        return cls(engine, np.zeros((shape[0], -(-shape[1] // 64)), np.uint64), shape[1])

    @classmethod
    def packed(cls, engine: Engine, cells: Array) -> Bits:
        bits = cls.zeros(engine, (len(cells), cells.shape[1]))
        bits.bytes[:, : -(-bits.width // 8)] = np.packbits(cells, axis=1, bitorder="little")
        return bits

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.words), self.width

    @property
    def bytes(self) -> Array:
        return self.words.view(np.uint8)

    def using(self, engine: Engine) -> Bits:
        return Bits(engine, self.words, self.width)

    def count(self) -> int:
        return int(np.bitwise_count(self.words).sum(dtype=np.int64))

    def entries(self) -> tuple[Array, Array, Array]:
        rows, columns = np.nonzero(self.to_cells())
        return rows, columns, np.ones(len(rows), bool)

    def to_cells(self) -> Array:
        self.engine.require_room(self.shape)
        return np.unpackbits(self.bytes, axis=1, count=self.width, bitorder="little").view(bool)

    def take(self, rows: Array | slice, columns: Array | slice) -> Bits:
        chosen = Bits(self.engine, self.words[rows], self.width)
        if isinstance(columns, slice) and columns == ALL:
            return Bits(self.engine, np.ascontiguousarray(chosen.words), self.width)
        wanted = np.arange(self.width)[columns]
        result = Bits.zeros(self.engine, (len(chosen.words), len(wanted)))
        if not len(wanted):
            return result
        first, last = wanted.min() // 64, wanted.max() // 64 + 1
        if isinstance(columns, slice) and (columns.step or 1) == 1:
            wanted = slice(wanted[0] - 64 * first, wanted[-1] + 1 - 64 * first)  # type: ignore[assignment]
        else:
            wanted = wanted - 64 * first
        for band in bands(len(chosen.words), BAND_CELLS // self.width):
            words = np.ascontiguousarray(chosen.words[band, first:last])
            cells = Bits(self.engine, words, 64 * words.shape[1]).to_cells()
            result.put(band, Bits.packed(self.engine, cells[:, wanted]))
        return result

    def at(self, rows: Array, columns: Array) -> Array:
        return np.asarray(self.bytes[rows, columns >> 3] >> (columns & 7) & 1, bool)

    def transposed(self) -> Bits:
        result = Bits.zeros(self.engine, self.shape[::-1])
        for band in bands(len(self.words), max(256, 1024 // max(self.width, 1) * 64)):
            cells = np.ascontiguousarray(self.take(band, ALL).to_cells().T)
            part = Bits.packed(self.engine, cells).words
            result.words[:, band.start // 64 : band.start // 64 + part.shape[1]] = part
        return result

    def copy(self) -> Bits:
        return Bits(self.engine, self.words.copy(), self.width)

    # The rest change the words, so they are for copies and new results.

    def put(self, rows: slice, part: Bits) -> None:
        self.words[rows] = part.words

    def add_at(self, rows: Array, columns: Array, values: Array) -> None:
        masks = values.astype(np.uint8) << (columns & 7).astype(np.uint8)
        np.bitwise_or.at(self.bytes, (rows, columns >> 3), masks)

    def add(self, other: Bits) -> None:
        np.bitwise_or(self.words, other.words, out=self.words)

    def add_rows(self, pattern: Pattern, source: Bits) -> None:
        """self += pattern @ source, a row at a time. `source` may be self."""
        arrays = self.words, pattern.starts, pattern.columns, source.words
        dispatch.run(
            bitwise.or_rows, *arrays, work=len(pattern) * self.words.shape[1] + len(self.words)
        )

    def add_product(self, a: Bits, b: Bits, onto_zeros: bool = False) -> Bits:
        height, words = self.words.shape
        panels = range(0, words, bitwise.PANEL_WORDS)
        work = len(panels) * a.width * (500 + height * min(words, bitwise.PANEL_WORDS) // 16)
        if not dispatch.is_large(work) and work < dispatch.HUGE and height * a.width < 1 << 14:
            # Small: building the tables would take longer than the unions themselves.
            rows, columns, _ = a.entries()
            np.bitwise_or.at(self.words, rows, b.words[columns])
            return self

        def add_tile(tile: tuple[slice, int]) -> None:
            rows, first = tile
            operands = self.words[rows], a.bytes[rows], b.words
            dispatch.run(bitwise.four_russians, *operands, first, work=work)

        cuts = -(-get_threads() // max(len(panels), 1))
        tiles = list(product(bands(height, min(8192, max(1024, -(-height // cuts)))), panels))
        if work > 10 * dispatch.HUGE and len(tiles) > 1:
            in_threads(add_tile, tiles, "multiplying")
        else:
            for tile in tiles:
                add_tile(tile)
        return self

    def eliminate(self, pivots: slice) -> Bits:
        work = (pivots.stop - pivots.start) * self.words.size
        dispatch.run(bitwise.warshall, self.words, self.bytes, pivots.start, pivots.stop, work=work)
        return self
