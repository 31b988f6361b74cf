"""Where text becomes a table. Every format that has rows and columns comes through here."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from semiring.elements import EXACT_FLOATS, OBJECT, Array, objects
from semiring.io import numbers
from semiring.io.source import Source
from semiring.text import counted, quote

WHITE_SPACE = " "  # as a delimiter: any run of spaces and tabs
Row = tuple[int, list[str]]  # its line, and its cells

_WORD = re.compile(r'"((?:[^"]|"")*)"(?![^ \t])|([^ \t]+)')


def split_rows(
    source: Source, lines: Sequence[str], line_numbers: Sequence[int], delimiter: str
) -> Iterator[Row]:
    """The rows that hold anything, without the quotes and spaces around their cells."""
    if delimiter == WHITE_SPACE:
        for number, line in zip(line_numbers, lines, strict=True):
            if cells := [bare or quoted.replace('""', '"') for quoted, bare in _WORD.findall(line)]:
                yield number, [cell.strip() for cell in cells]
        return
    # A space after a closing quote is harmless, though the strict reader would refuse it.
    loose = re.compile(rf'(?<=") +(?={re.escape(delimiter)}|$)')
    tidy = ((loose.sub("", line) if '"' in line else line) + "\n" for line in lines)
    reader = csv.reader(tidy, delimiter=delimiter, skipinitialspace=True, strict=True)
    start = 0
    try:
        for row in reader:
            if any(cells := [cell.strip() for cell in row]):
                yield line_numbers[start], cells
            start = reader.line_num
    except csv.Error as error:
        problem = f"a quoted field is not closed properly, or a field is too long ({error})"
        raise source.error(problem, line_numbers[start]) from None


@dataclass
class Table:
    """Columns of text, or of numbers where the text left no doubt, and each row's line."""

    source: Source
    columns: list[Array]
    lines: Array
    delimiter: str | None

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
        for line, row in rows:
            if len(row) != width:
                cut_off = delimiter and line == len(source.lines) and not source.text.endswith("\n")
                if any(row[width:]) or (len(row) < width and (not pad or cut_off)):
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

    @classmethod
    def of_lines(
        cls,
        source: Source,
        lines: list[str],
        line_numbers: Sequence[int],
        width: int,
        delimiter: str,
        labels: Sequence[int] = (0, 1),
        pad: bool = False,
    ) -> Table:
        """`labels` are the columns whose text matters, as it does in 007."""
        if columns := _tidy_columns(source, lines, width, delimiter, labels):
            at = line_numbers
            return cls(
                source,
                columns,
                np.arange(at.start, at.stop) if isinstance(at, range) else np.array(at),
                delimiter,
            )
        return cls.of_rows(
            source, split_rows(source, lines, line_numbers, delimiter), width, delimiter, pad
        )

    def __len__(self) -> int:
        return len(self.lines)

    def error(self, row: int, message: str) -> Exception:
        return self.source.error(message, int(self.lines[row]))

    @cached_property
    def _marks(self) -> list[set[str]]:
        return [
            numbers.decimal_marks(set(c)) if c.dtype == OBJECT else _marks_of(c)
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
        quick = numbers.plain_numbers(cells) if decimal == "." else None
        return numbers.numbers(cells, decimal) if quick is None else quick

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
            if ("," in cell or "." in cell) and numbers.two_readings(cell)
        ]
        commas = [i for i in doubtful if "," in cells[i]]
        if commas and self.delimiter != ",":
            return None
        if commas or (doubtful and self.delimiter == ";"):
            row = (commas or doubtful)[0]
            reading = f"{quote(cells[row])} was read as {numbers.parse(cells[row], '.')}"
            self.source.warn(f"{reading}; if that is wrong, give decimal=','", int(self.lines[row]))
        return "."

    def ends(self, column: int) -> Array:
        """A column of labels, none of them blank."""
        cells = self.columns[column]
        if cells.dtype == OBJECT and not all(cells):
            raise self.error(cells.tolist().index(""), "an end of this edge is blank")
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


def _tidy_columns(
    source: Source, lines: list[str], width: int, delimiter: str, labels: Sequence[int]
) -> list[Array] | None:
    """NumPy's fast parser, for long tables where it must agree with the careful one."""
    if len(lines) < 500 or width > 100 or delimiter == ";" or source.options.decimal == ",":
        return None
    text = "\n".join(lines) if len(lines) < len(source.lines) - 50 else source.text
    if '"' in text or (delimiter != "," and "," in text):
        return None
    separator = None if delimiter == WHITE_SPACE else delimiter
    if separator is None and not text.isascii():  # it would also split at a no-break space
        return None
    sample = [line.split(separator) for line in lines[:: len(lines) // 50]]
    if any(len(row) != width for row in sample):
        return None
    kinds = [_kind([row[i].strip() for row in sample], i in labels) for i in range(width)]
    if any(kinds[i] != "O" for i in labels) and _has_padded_integer(text):
        kinds = ["O" if i in labels else kind for i, kind in enumerate(kinds)]
    try:
        parsed = np.loadtxt(
            lines, [("", kind) for kind in kinds], comments=None, delimiter=separator
        )
    except ValueError:
        return None
    columns = [np.ascontiguousarray(parsed[name]) for name in parsed.dtype.names or ()]
    large = (c.dtype.kind == "f" and (np.abs(c) >= EXACT_FLOATS).any() for c in columns)
    if len(parsed) != len(lines) or any(large):
        return None
    return [objects(list(map(str.strip, c))) if c.dtype == OBJECT else c for c in columns]


def _kind(sample: list[str], is_label: bool) -> str:
    if all(cell.isascii() and cell.removeprefix("-").isdigit() for cell in sample):
        return "i8"
    return "O" if is_label or numbers.plain_numbers(objects(sample)) is None else "f8"


def _has_padded_integer(text: str) -> bool:
    """Whether some cell starts like 07, +7 or -0, which as a label differs from the number."""
    codes = np.frombuffer(f"\n\n{text}\n".encode(), np.uint8)
    starts_cell = (codes <= ord(" ")) | (codes == ord(",")) | (codes == ord("|"))
    zero, digit = codes == ord("0"), codes - ord("0") < 10
    padded = starts_cell[:-2] & (zero[1:-1] & digit[2:] | (codes[1:-1] == ord("+")))
    return bool(padded.any()) or ("-0" in text and bool(re.search(r"(?<![eE])-0(?!\.)", text)))
