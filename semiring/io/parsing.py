"""Cells of text as numbers, or as the labels of vertices."""

from __future__ import annotations

import re
from collections.abc import Iterable
from contextlib import suppress
from decimal import Decimal
from typing import Any

import numpy as np

from semiring.elements.arrays import EXACT_FLOATS, OBJECT, Array
from semiring.graph.columns import Unclear
from semiring.graph.edges import column_of
from semiring.graph.numerals import BLANKS, NARROW, looks_numeric, parse, two_readings
from semiring.matrix.labels import Labels, number_integers, number_vertices
from semiring.support.text import quote

_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,99}")
# An integer as programs write it from a float: 7.0 or 1e+05. In 7.000 the point may mark thousands.
_FLOAT = re.compile(r"-?(?:(?:0|[1-9][0-9]{0,14})\.(?!000$)0+|[0-9](?:\.[0-9]+)?[eE]\+[01]?[0-9])")
_ESCAPED = re.compile(r"'[\s']*[=+\-@]")


def plain_numbers(cells: Array) -> Array | None:
    """The quick way, for a column in which every cell is a number as Python would write it."""
    joined = "".join(cells)
    if joined.isascii() and "_" not in joined:
        with suppress(ValueError, OverflowError):
            return cells.astype(np.int64)
        with suppress(ValueError):
            numbers = cells.astype(float)
            return numbers if not (np.abs(numbers) >= EXACT_FLOATS).any() else None
    return None


def numbers(cells: Array, decimal: str | None) -> Array:
    """Numbers where it can, None for a blank, and the text otherwise. With no `decimal`, a cell
    that has two readings is `Unclear`."""
    read: dict[str, Any] = {cell: parse(cell, decimal or ".") for cell in set(cells)}
    is_numeric = any(number is not None for number in read.values())
    for cell, number in read.items():
        if decimal is None and two_readings(cell):
            read[cell] = _unclear(cell, f"could be {parse(cell, '.')} or {parse(cell, ',')}")
        elif number is None and looks_numeric(cell):
            read[cell] = _unclear(cell, f"is no number if the decimal mark is {decimal or '.'!r}")
        elif number is None and cell and not (is_numeric and cell.casefold() in BLANKS):
            read[cell] = unescaped(cell)
    return column_of([read[cell] for cell in cells])


def _unclear(cell: str, problem: str) -> Unclear:
    unclear = Unclear(cell)
    unclear.reason = f"{quote(cell)} {problem}; settle it with decimal='.' or decimal=','"
    return unclear


def unescaped(cell: str) -> str:
    """Undo the apostrophe that keeps a spreadsheet from taking text for a formula."""
    return cell[1:] if _ESCAPED.match(cell) else cell


def labels(names: Iterable[str]) -> list[Any]:
    """Integers if every name is one, written plainly; and otherwise text, so 007 is not 7."""
    texts = list(names)
    if all(_INTEGER.fullmatch(x if x.isascii() else x.translate(NARROW)) for x in texts):
        return [int(x if x.isascii() else x.translate(NARROW)) for x in texts]
    if all(_INTEGER.fullmatch(x) or (_FLOAT.fullmatch(x) and float(x) % 1 == 0) for x in texts):
        return [int(Decimal(text)) for text in texts]
    return list(map(unescaped, texts))


def number_ends(tails: Array, heads: Array) -> tuple[Labels, Array, Array]:
    """The vertices of two columns, which hold integers or text, and each edge's ends among them."""
    if OBJECT not in (tails.dtype, heads.dtype) and len(tails):
        return number_integers(tails, heads)
    cells = np.empty(2 * len(tails), OBJECT)
    cells[0::2], cells[1::2] = (x if x.dtype == OBJECT else x.astype(str) for x in (tails, heads))
    first_seen: dict[str, int] = {}
    firsts = np.fromiter(map(first_seen.setdefault, cells.tolist(), range(len(cells))), np.int64)
    distinct = labels(first_seen)
    vertices, positions, _ = number_vertices(distinct, distinct)
    places = np.empty(len(cells), np.int64)
    places[list(first_seen.values())] = positions
    return vertices, places[firsts[0::2]], places[firsts[1::2]]
