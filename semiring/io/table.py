"""Where text becomes a table. Every format that has rows and columns comes through here."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from semiring.elements.arrays import OBJECT, Array, objects
from semiring.graph import numerals
from semiring.graph.columns import Spelling
from semiring.graph.edges import EdgeTable
from semiring.io import parsing
from semiring.io.rows import Row
from semiring.io.source import Source
from semiring.matrix.labels import Labels
from semiring.support.text import counted, quote


@dataclass
class Table:
    """Columns of text, or of numbers where the text left no doubt, and each row's line."""

    source: Source
    columns: list[Array]
    lines: Array
    delimiter: str | None
    # For some columns of text: a number for each cell's text, counting up as new ones come.
    codes: Mapping[int, Array] = field(default_factory=dict)
    spellings: Mapping[int, Spelling] = field(default_factory=dict)  # of the columns of numbers

    @classmethod
    def of_rows(
        cls,
        source: Source,
        rows: Iterable[Row],
        width: int,
        delimiter: str | None,
        pad: bool = False,
    ) -> Table:
        """With `pad`, a row may leave out its last cells, as some programs do with blank ones."""
        lines, cells, short = [], [], []
        unended = source.text.count("\n") + 1 if delimiter else None  # a last line with no end
        for line, row in rows:
            if len(row) != width:
                if any(row[width:]) or (len(row) < width and (not pad or line == unended)):
                    raise source.error(_wrong_width(len(row), width, delimiter), line)
                short += [line] * (len(row) < width)
                row = (row + [""] * width)[:width]
            lines.append(line)
            cells += row
        if short and delimiter:
            rows_read = counted(len(short), "short row")
            source.warn(
                f"fewer than {width} fields; the end of {rows_read} was read as blank", short[0]
            )
        columns = [objects(cells[i::width]) for i in range(width)]
        return cls(source, columns, np.array(lines, np.int64), delimiter)

    def __len__(self) -> int:
        return len(self.lines)

    def error(self, row: int, message: str) -> Exception:
        return self.source.error(message, int(self.lines[row]))

    def without(self, rows: Sequence[int]) -> Table:
        kept = np.delete(np.arange(len(self)), rows)
        spellings = {i: cells[kept] for i, cells in self.spellings.items()}
        columns = [cells[kept] for cells in self.columns]
        return Table(self.source, columns, self.lines[kept], self.delimiter, {}, spellings)

    def edges(
        self, ends: tuple[Labels, Array, Array], names: Mapping[int, str], both_ways: bool = False
    ) -> EdgeTable:
        """With the columns that `names` has."""
        arrays = {name: self.values(i) for i, name in names.items()}
        spellings = {
            name: self.spellings.get(i) or Spelling.of(self.columns[i])
            for i, name in names.items()
            if arrays[name].dtype != OBJECT or not all(type(x) is str for x in arrays[name])
        }
        return EdgeTable(*ends, both_ways, arrays, self.lines, spellings)

    @cached_property
    def _marks(self) -> list[set[str]]:
        return [
            numerals.decimal_marks(set(c)) if c.dtype == OBJECT else _marks_of(c)
            for c in self.columns
        ]

    def values(self, column: int) -> Array:
        """A column as numbers, as far as it holds them."""
        cells = self.columns[column]
        if cells.dtype != OBJECT:
            return cells
        decimal = self.source.options.decimal
        if decimal is None and self.delimiter != ";" and not self._has_commas:
            decimal = "."
        decimal = decimal or self._decimal_of(column)
        quick = parsing.plain_numbers(cells) if decimal == "." else None
        return parsing.numbers(cells, decimal) if quick is None else quick

    @cached_property
    def _has_commas(self) -> bool:
        return any("," in "".join(cells) for cells in self.columns if cells.dtype == OBJECT)

    def _decimal_of(self, column: int) -> str | None:
        """The column's own cells decide; else the rest of the table; else the delimiter."""
        for marks in (self._marks[column], set().union(*self._marks)):
            if marks:
                return next(iter(marks)) if len(marks) == 1 else None
        cells = self.columns[column]
        doubtful = [
            i
            for i, cell in enumerate(cells)
            if ("," in cell or "." in cell) and numerals.two_readings(cell)
        ]
        commas = [i for i in doubtful if "," in cells[i]]
        if commas and self.delimiter != ",":
            return None
        if commas or (doubtful and self.delimiter == ";"):
            row = (commas or doubtful)[0]
            reading = f"{quote(cells[row])} was read as {numerals.parse(cells[row], '.')}"
            self.source.warn(f"{reading}; if that is wrong, give decimal=','", int(self.lines[row]))
        return "."

    def number_ends(self, ends: Sequence[int]) -> tuple[Labels, Array, Array]:
        """The vertices of two columns of labels, and each edge's ends among them."""
        if not all(end in self.codes for end in ends):
            return parsing.number_ends(*(self._labels(end, slice(None)) for end in ends))
        codes = [self.codes[end] for end in ends]
        is_new = [np.diff(np.maximum.accumulate(code), prepend=-1) > 0 for code in codes]
        rows = np.flatnonzero(is_new[0] | is_new[1])  # the only ones whose text is needed
        vertices, *places = parsing.number_ends(*(self._labels(end, rows) for end in ends))
        by_code = np.empty((2, len(rows)), np.int64)
        by_code[0, codes[0][rows]], by_code[1, codes[1][rows]] = places
        return vertices, by_code[0, codes[0]], by_code[1, codes[1]]

    def _labels(self, column: int, rows: Array | slice) -> Array:
        cells = self.columns[column][rows]
        if cells.dtype == OBJECT and not all(cells):
            raise self.error(
                self.columns[column].tolist().index(""), "an end of this edge is blank"
            )
        return cells

    def positions(self, column: int, last: int, first: int = 1) -> Array:
        """A column of vertex numbers from `first` to `last`, as positions from 0."""
        values = self.values(column)
        if values.dtype.kind == "i":
            wrong = (values < first) | (values > last)
        else:
            wrong = np.array(
                [
                    not (isinstance(x, int | float) and first <= x <= last and x % 1 == 0)
                    for x in values.tolist()
                ],
                bool,
            )
        if wrong.any():
            row = int(wrong.argmax())
            found = quote(self.columns[column][row : row + 1].tolist()[0])
            raise self.error(
                row,
                f"{found} is not a vertex: those are the whole numbers from {first} to {last:,}",
            )
        return values.astype(np.int64) - first


def _marks_of(numeric: Array) -> set[str]:
    return {"."} if numeric.dtype.kind == "f" else set()


def _wrong_width(found: int, width: int, delimiter: str | None) -> str:
    problem = f"{counted(found, 'field')} where {width} are expected. "
    if found < width:
        return problem + "A value is missing, or the file is cut short"
    if delimiter == ",":
        return problem + 'If a comma belongs to a value, as in 1,234, put that in quotes: "1,234"'
    return problem + "Put a label with spaces or separators in quotes, or give the right delimiter="
