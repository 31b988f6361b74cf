"""Spans of time, as timedeltas or as h:mm:ss. As weights they are seconds."""

from __future__ import annotations

import datetime
import re
from contextlib import suppress
from typing import Any

import numpy as np

from semiring.algebra.base import Algebra
from semiring.elements.arrays import OBJECT, Array
from semiring.elements.structure import by_kind
from semiring.graph.numerals import BLANKS

# With days, as Python and pandas write them.
_SPAN = re.compile(r"(?:(-?\d{1,9}) days?,? \+?|(-))?(\d{1,9}):([0-5]\d):([0-5]\d(?:\.\d+)?)")


def seconds(cell: Any) -> Any:
    """Any other value stays as it is."""
    if isinstance(cell, datetime.timedelta | np.timedelta64):
        return float(np.timedelta64(getattr(cell, "asm8", cell)) / np.timedelta64(1, "s"))
    if not (found := isinstance(cell, str) and _SPAN.fullmatch(cell.strip())):
        return cell
    days, minus, hours, minutes, rest = found.groups()
    total = ((24 * int(days or 0) + int(hours)) * 60 + int(minutes)) * 60 + float(rest)
    return -total if minus else total


def are_durations(values: Array) -> bool:
    """Whether most of its first cells are."""
    if values.dtype != OBJECT:
        return values.dtype.kind == "m"
    given = [x for x in values[:1000] if not _is_blank(x)]
    return 2 * sum(seconds(x) is not x for x in given) > len(given)


def as_weights(values: Array, s: Algebra[Any] | None) -> Array:
    """In seconds, unless the semiring takes them as they are."""
    if s is not None and _are_understood(s, values):
        return _as_objects(values)
    if values.dtype != OBJECT:
        return np.asarray(values / np.timedelta64(1, "s"))
    cells = [None if _is_blank(x) else seconds(x) for x in values]
    return np.array(cells, float if set(map(type, cells)) <= {float, type(None)} else OBJECT)


def _as_objects(values: Array) -> Array:
    """NumPy's spans as Python's."""
    return values if values.dtype == OBJECT else values.astype("m8[us]").astype(OBJECT)


def _are_understood(s: Algebra[Any], values: Array) -> bool:
    """Whether the semiring's elements are such values, or its `lift` reads them itself."""
    sample = next(x for x in [*_as_objects(values[:1000]), datetime.timedelta()] if x is not None)
    kind = str if isinstance(sample, str) else datetime.timedelta

    def holds(element: Any) -> bool:
        return any(issubclass(found, kind) for found, _ in by_kind([element]))

    with suppress(Exception):  # a `lift` that wants numbers fails in its own way
        return holds(s.one) or not holds(s.lift(0, 1, sample))
    return False


def _is_blank(cell: Any) -> bool:
    return cell is None or (isinstance(cell, str) and cell.casefold() in (*BLANKS, "nat"))
