"""Excel workbooks, through openpyxl."""

from __future__ import annotations

import io
import re
import unicodedata
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain
from typing import Any

from semiring.errors import InputError, require
from semiring.graph.columns import is_measure
from semiring.graph.edges import EdgeTable
from semiring.graph.numerals import two_readings
from semiring.io.formats import edges
from semiring.io.layout import filled_width
from semiring.io.rows import Row
from semiring.io.source import Source, check_size
from semiring.support.text import listing, quote

MOST_ROWS = 1 << 20  # Excel's own limit
UNCALCULATED = "a formula with no stored value"
FAULTS = {
    "#N/A",
    "#REF!",
    "#DIV/0!",
    "#VALUE!",
    "#NAME?",
    "#NUM!",
    "#NULL!",
    "#SPILL!",
    UNCALCULATED,
}


def read(source: Source, kind: str | None = None) -> EdgeTable:
    openpyxl = require("openpyxl", "xlsx")
    try:
        with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
            size = sum(member.file_size for member in archive.infolist())
            if "[Content_Types].xml" not in archive.namelist():
                raise source.error("this is a zip archive that holds no workbook; unpack it first")
            check_size(source.name, size, len(source.data))
            parts = (archive.read(name) for name in archive.namelist() if "sheets/" in name)
            has_formulas = any(re.search(rb"<(\w+:)?f[ >/]", part) for part in parts)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)  # about styles and extensions
            book, as_typed = (
                openpyxl.load_workbook(io.BytesIO(source.data), read_only=True, data_only=only)
                for only in (True, False)
            )
            sheets = {
                sheet.title: _rows(source, sheet, has_formulas and as_typed[sheet.title])
                for sheet in _chosen(source, book.worksheets)
            }
    except InputError:
        raise
    except Exception as error:  # a damaged workbook fails in many ways
        raise source.error(f"this is not a whole xlsx workbook ({quote(str(error))})") from None
    filled = [title for title, rows in sheets.items() if any(len(cells) > 1 for _, cells in rows)]
    if len(filled) > 1:
        source.warn(
            f"read the first of the sheets {listing(map(quote, filled))}; choose with sheet="
        )
    rows = _aligned(sheets[filled[0]]) if filled else []
    table = edges.from_rows(replace(source, data=b""), rows, kind, None)
    _refuse_faults(source, sheets[filled[0]], table)
    return table


def _refuse_faults(source: Source, rows: list[Row], table: EdgeTable) -> None:
    """A cell with no value may not become a vertex or a weight. Other columns may hold them."""
    weights = (x for name, x in table.columns.items() if is_measure(name) and x.dtype == object)
    faults = FAULTS.intersection(chain(table.vertices.values, *weights))
    unused = {name for name in table.columns if not is_measure(name)}
    ignored = {i for _, cells in rows[:20] for i, x in enumerate(cells, 1) if x in unused}
    for number, cells in rows if faults else ():
        for column, cell in enumerate(cells, 1):
            if cell in faults and column not in ignored:
                name = require("openpyxl.utils", "xlsx").get_column_letter(column) + str(number)
                advice = (
                    "open the workbook in a spreadsheet and save it"
                    if cell == UNCALCULATED
                    else "mend it"
                )
                raise source.error(f"the cell {name} holds {cell}; {advice}")


def _chosen(source: Source, sheets: list[Any]) -> list[Any]:
    wanted = source.options.sheet
    if chosen := [sheet for sheet in sheets if wanted in (None, sheet.title)]:
        return chosen
    raise source.error(
        f"there is no sheet {quote(wanted)}, only {listing(s.title for s in sheets)}"
    )


def _values(sheet: Any, as_typed: Any) -> Iterator[Sequence[Any]]:
    for each in filter(None, (sheet, as_typed)):
        each.reset_dimensions()  # they are often wrong
    if not as_typed:
        yield from sheet.iter_rows(values_only=True)
        return
    for stored, typed in zip(sheet.iter_rows(), as_typed.iter_rows(), strict=True):
        yield [
            UNCALCULATED
            if y.data_type == "f" and (x.value, x.data_type) == (None, "n")
            else x.value
            for x, y in zip(stored, typed, strict=True)
        ]


def _rows(source: Source, sheet: Any, as_typed: Any) -> list[Row]:
    rows = []
    for number, values in enumerate(_values(sheet, as_typed), 1):
        if number > MOST_ROWS:
            raise source.error(f"a sheet has over {MOST_ROWS:,} rows")
        cells = [_text(value) for value in values]
        if any(cells) and not (cells[0].startswith("# ") and filled_width(cells) == 1):
            rows.append((number, cells[: filled_width(cells)]))
    return rows


def _text(value: Any) -> str:
    if isinstance(value, float):  # a number must not look as if it had thousands in it
        text = str(int(value)) if value.is_integer() and abs(value) < 1e15 else repr(value)
        return text + "0" * two_readings(text)
    return "" if value is None else unicodedata.normalize("NFC", str(value).strip())


def _aligned(rows: list[Row]) -> list[Row]:
    """Without the empty columns on the left, and all of one length."""
    starts = [list(map(bool, cells)).index(True) for _, cells in rows if sum(map(bool, cells)) > 1]
    margin = min(starts, default=0)
    width = max(len(cells) for _, cells in rows[:200])
    padded = ((number, cells + [""] * (width - len(cells))) for number, cells in rows)
    return [
        (number, cells[margin:] if not any(cells[:margin]) else cells) for number, cells in padded
    ]
