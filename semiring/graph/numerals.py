"""Numbers as people and programs write them."""

from __future__ import annotations

import re
from collections.abc import Iterable

import numpy as np

BLANKS = frozenset({"", "na", "n/a", "#n/a", "nan", "null", "none", "-", "–", "—", "?"})
NARROW = str.maketrans("０１２３４５６７８９．，＋－−", "0123456789.,+--")
_INFINITE = re.compile(r"([+-]?)(?:inf|infinity|∞)", re.IGNORECASE)


def _grammar(decimal: str, thousands: str) -> re.Pattern[str]:
    whole = rf"(?:[0-9]+|[1-9][0-9]{{0,2}}(?:[{thousands} '’\u00a0\u202f\u2009][0-9]{{3}})+)"
    return re.compile(
        rf"[+-]?(?:{whole}(?:[{decimal}][0-9]*)?|[{decimal}][0-9]+)(?:[eE][+-]?[0-9]+)?"
    )


_GRAMMARS = {".": _grammar(".", ","), ",": _grammar(",", ".")}


def parse(cell: str, decimal: str) -> int | float | None:
    cell = cell.strip() if cell.isascii() else cell.translate(NARROW).strip()
    if len(cell) < 400 and _GRAMMARS[decimal].fullmatch(cell):
        digits = re.sub(rf"[^0-9eE+\-{decimal}]", "", cell).replace(",", ".")
        if digits.lstrip("+-").isdigit():
            return int(digits)
        return number if abs(number := float(digits)) < np.inf else None
    infinite = _INFINITE.fullmatch(cell)
    return float(infinite[1] + "inf") if infinite else None


def looks_numeric(cell: str) -> bool:
    return parse(cell, ".") is not None or parse(cell, ",") is not None


def decimal_marks(cells: Iterable[str]) -> set[str]:
    """The decimal marks that some cell can only be read with."""
    marks = set()
    for cell in cells:
        if "," in cell or "." in cell:
            possible = [
                mark
                for mark, grammar in _GRAMMARS.items()
                if grammar.fullmatch(cell.translate(NARROW))
            ]
            if len(possible) == 1:
                marks.add(possible[0])
    return marks


def two_readings(cell: str) -> bool:
    """Whether it is like 1,234 or 1.234."""
    readings = {parse(cell, mark) for mark in _GRAMMARS}
    return len(readings) == 2 and None not in readings
