"""Labels and elements as cells of CSV and as values of JSON."""

from __future__ import annotations

import json
import math
import re
from fractions import Fraction
from typing import Any

from semiring.elements.structure import plain
from semiring.support.text import ALL_DIGITS, show

_FORMULA = re.compile(r"[\s']*[=+\-@]")
_NEEDS_QUOTES = re.compile(r'[,;|"\t\r\n]|^[#%/<\s]|\s$')


def number_text(number: float) -> str:
    """The shortest text that reads back as the same number."""
    if isinstance(number, int):
        return show(int(number), ALL_DIGITS)
    return repr(number).removesuffix(".0")


def as_text(value: Any) -> str:
    if isinstance(value, int | float):
        return number_text(value)
    return value if isinstance(value, str) else show(value, ALL_DIGITS)


def csv_cell(value: Any) -> str:
    """Text that a spreadsheet would run as a formula gets an apostrophe before it."""
    text = as_text(value)
    if isinstance(value, int | float):
        return text
    if _FORMULA.match(text):
        text = "'" + text
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def jsonable(value: Any) -> Any:
    """JSON has no infinity, so that is the string "inf" or "-inf"."""
    value = plain(value)
    if isinstance(value, float):
        return value if math.isfinite(value) else str(value)
    if type(value) is Fraction or (isinstance(value, int) and value.bit_length() > 10_000):
        return show(value, ALL_DIGITS)
    if value is None or isinstance(value, int | str):
        return value
    if isinstance(value, dict):
        return {str(key): jsonable(part) for key, part in value.items()}
    if isinstance(value, set | frozenset):
        return sorted(map(jsonable, value), key=repr)
    return list(map(jsonable, value)) if isinstance(value, tuple | list) else str(value)


def to_json(value: Any) -> str:
    return json.dumps(jsonable(value), allow_nan=False)
