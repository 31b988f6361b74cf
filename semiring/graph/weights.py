"""The columns that a semiring takes its weights from."""

from __future__ import annotations

import re
from typing import Any

from semiring.algebra.base import Algebra, overrides
from semiring.elements.arrays import Array, objects
from semiring.elements.structure import is_number
from semiring.errors import InputError
from semiring.graph import evidence
from semiring.graph.columns import Columns, Spelling, is_measure
from semiring.graph.conventions import CONNECTED, EMPTY_WORDS
from semiring.graph.edges import blanks
from semiring.support.text import listing, quote


def columns_for(s: Algebra[Any], weight: Any, columns: Columns, is_automaton: bool) -> list[str]:
    """The names that `weight` gives, and the obvious ones where it gives none."""
    given = list(weight) if isinstance(weight, tuple | list) else [weight]
    if weight is None:
        if isinstance(s.one, bool):
            return [CONNECTED] if columns.numeric() == [CONNECTED] else []
        if isinstance(s.one, str) and is_automaton:
            return [name for name in ("label", "input") if name in columns][:1]
        given = [None] * len(s.measures)
        if (parts := [f"weight{i + 1}" for i in range(len(given))]) == list(columns):
            return parts  # as `write_matrix` names them
        has_weights = columns.numeric() or any(map(is_measure, columns))
        has_weights = has_weights or columns.durations()
        is_unweighted = is_number(s.one) and not has_weights
        lifts_none = overrides(s, "lift") and not columns.numeric()
        if len(given) == 1 and (is_unweighted or lifts_none or not columns):
            return []
    names = [None if name is None else columns.name_of(name) for name in given]
    for i, name in enumerate(names):
        if name is None:
            measure = s.measures[i] if i < len(s.measures) else "weight"
            taken = [name for name in names if name]
            names[i] = evidence.obvious_weight(columns, measure, taken, alone=len(names) == 1)
            if names[i] is None:
                raise InputError(_ask(s, columns, measure, len(names)))
    return [name for name in names if name]


def _ask(s: Algebra[Any], columns: Columns, measure: str, count: int) -> str:
    options = columns.numeric() + columns.durations() or list(columns)
    example = "weight=NAME" if count == 1 else f"weight=({', '.join(s.measures).upper()})"
    known = f"The columns are {listing(options, 30)}" if options else "The graph has no columns"
    problem = f"it is not clear which column holds the {measure} for {s.name}"
    for name in evidence.passed_over(columns)[:1]:
        known += f"; {quote(name)} does not hold plain numbers"
    return f"{problem}; give {example}. {known}"


def needs_no_weights(s: Algebra[Any]) -> bool:
    lifts_edges = overrides(s, "lift") and s.measures == ("weight",)
    return not s.measures or isinstance(s.one, bool) or lifts_edges


def as_words(values: Array, spelling: Spelling | None, missing: Any) -> Array:
    """As the file spells them, in which 01 is not 1, and ε or a blank is the empty word."""
    cells = spelling.cells() if spelling else values.tolist()
    is_greek = any(re.search("[α-δζ-ω]", x) for x in set(map(str, cells)))
    empty = EMPTY_WORDS - {"ε"} if is_greek else EMPTY_WORDS
    words = objects(["" if str(x) in empty else x for x in cells])
    words[[not x for x in cells] if spelling else blanks(values)] = "" if missing is None else None
    return words
