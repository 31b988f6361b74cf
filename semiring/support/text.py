"""Elements and labels as short text for people."""

from __future__ import annotations

import codecs
import html
import math
import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from decimal import Decimal
from enum import Enum
from fractions import Fraction
from itertools import islice
from typing import Any

ALL_DIGITS = 17
SPELL_OUT = "semiring-spell-out"  # a value for the `errors` of a stream
_SIGNS = {"∞": "inf", "→": "->", "×": "x", "·": ".", "…": "...", "∅": "{}", "ε": "''", "−": "-"}
_SIGNS |= {"⊕": "(+)", "⊗": "(x)", "✗": "x", "²": "^2", "⁺": "+"}


def show(value: Any, digits: int = 15) -> str:
    """An element as a person would write it: 3 for 3.0, ∞ for inf, sets in order.

    With `ALL_DIGITS`, nothing is lost.
    """
    if isinstance(value, float):
        if math.isinf(value):
            return "∞" if value > 0 else "-∞"
        whole = value.is_integer() and abs(value) < 1e15
        return str(int(value)) if whole else f"{value:.{digits}g}"
    if isinstance(value, int) and value.bit_length() > 10_000:  # str() refuses such integers
        roughly = f"{'-' * (value < 0)}about 10^{math.log10(abs(value)):.0f}"
        return roughly if digits < ALL_DIGITS else f"{Decimal(value):f}"
    if type(value) is Fraction:
        return "/".join(show(x, digits) for x in value.as_integer_ratio()).removesuffix("/1")
    if isinstance(value, tuple):
        return "(" + ", ".join(show(part, digits) for part in value) + ")"
    if isinstance(value, frozenset | set):
        return "{" + ", ".join(sorted(show(part, digits) for part in value)) + "}"
    return printable(str(value))


def show_element(value: Any) -> str:
    """Shorter still, for a cell of a matrix: six digits, 1 for true, ε for the empty word."""
    if isinstance(value, bool):
        return str(int(value))
    if isinstance(value, Enum) and value.name:
        return printable(value.name)
    if isinstance(value, float) and float(f"{value:.9g}") == value:  # a short decimal stays whole
        return show(value)
    if isinstance(value, tuple) and value:
        return "(" + ", ".join(map(show_element, value)) + ")"
    if isinstance(value, str | tuple | frozenset) and not value:
        return "ε" if isinstance(value, str) else "∅"
    return show(value, digits=6)


def printable(text: str) -> str:
    """Spell out control characters, which a terminal would obey."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def _spelt_out(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    missing = error.object[error.start : error.end]
    return "".join(_SIGNS.get(c) or ascii(c)[1:-1] for c in missing), error.end


codecs.register_error(SPELL_OUT, _spelt_out)


def legible(text: str) -> str:
    """The text, with the signs that standard output cannot encode spelt out."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    return text.encode(encoding, SPELL_OUT).decode(encoding)


def shorten(text: str, width: int = 60) -> str:
    return text if len(text) <= width else text[: width - 1] + "…"


def quote(value: Any) -> str:
    """A user's value inside a message."""
    return shorten(repr(value) if isinstance(value, str) else show(value))


def listing(values: Iterable[Any], limit: int = 12, between: str = ", ") -> str:
    """The first few values."""
    first = [shorten(show(value)) for value in islice(values, limit + 1)]
    return between.join(first[:limit] + ["…"] * (len(first) > limit))


def arrows(vertices: Iterable[Any], word: Callable[[Any], str] = show) -> str:
    return " → ".join(map(word, vertices))


def counted(number: int, noun: str, plural: str | None = None) -> str:
    """A number with its noun, as in "3 edges"."""
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def text_table(rows: Sequence[Sequence[str]], align: Callable[[str, int], str] = str.ljust) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(align, row, widths)).rstrip() for row in rows)


def html_table(title: str, rows: Iterable[str]) -> str:
    caption = f'<caption style="white-space:nowrap">{html.escape(title)}</caption>'
    # The classes keep MathJax from reading a label with $ in it as a formula.
    return f'<table class="tex2jax_ignore mathjax_ignore">{caption}{"".join(rows)}</table>'


def html_facts(title: str, facts: Mapping[str, str]) -> str:
    cell = '<tr><th>{}</th><td style="text-align:left;white-space:pre-wrap">{}</td></tr>'
    return html_table(title, (cell.format(*map(html.escape, fact)) for fact in facts.items()))
