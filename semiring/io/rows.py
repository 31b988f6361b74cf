"""From lines of text to rows of cells."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterable, Iterator

from semiring.io.source import LONGEST_LINE, Line, Source

WHITE_SPACE = " "  # as a delimiter: any run of spaces and tabs
Row = tuple[int, list[str]]  # its line, and its cells

_WORD = re.compile(r'"((?:[^"]++|"")*)"(?![^ \t])|([^ \t]+)')
_QUOTED = re.compile(r'(?<![^,;|\t ])"((?:[^"]++|"")*)"(?![^,;|\t])')


def _guarded(quoted: re.Match[str]) -> str:
    """Spaces inside quotes belong to a label. NUL, which no text holds, keeps them from `strip`."""
    text = quoted[1]
    return f'"\0{text}\0"' if text.strip() not in ("", text) else quoted[0]


def split_rows(source: Source, lines: Iterable[Line], delimiter: str) -> Iterator[Row]:
    """The rows that hold anything, without the quotes and spaces around their cells."""
    if delimiter == WHITE_SPACE:
        for number, line in lines:
            words = (bare or quoted.replace('""', '"') for quoted, bare in _WORD.findall(line))
            if any(cells := [word.strip() for word in words]):
                yield number, cells
        return
    # A space after a closing quote is harmless, though the strict reader would refuse it.
    loose = re.compile(rf'(?<=") +(?={re.escape(delimiter)}|$)')
    spanned: list[int] = []  # the lines of the row that is being read

    def texts() -> Iterator[str]:
        for number, line in lines:
            spanned.append(number)
            yield (_QUOTED.sub(_guarded, loose.sub("", line)) if '"' in line else line) + "\n"

    csv.field_size_limit(max(csv.field_size_limit(), LONGEST_LINE))  # it is one for the process
    try:
        for row in csv.reader(texts(), delimiter=delimiter, skipinitialspace=True, strict=True):
            if any(cells := [cell.strip().replace("\0", "") for cell in row]):
                yield spanned[0], cells
            spanned.clear()
    except csv.Error as error:
        problem = f"a quoted field is not closed properly, or a field is too long ({error})"
        raise source.error(problem, spanned[0]) from None
