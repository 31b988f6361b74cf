"""Every guess about which column holds what, for files and frames alike, with its evidence.

Two columns are the ends because they are named so, or because their values behave like vertices. A
column is the weight only if none that is better named was passed over.
"""

from __future__ import annotations

import datetime
import re
from collections.abc import Callable, Sequence
from itertools import combinations
from typing import Any

import numpy as np

from semiring.errors import InputError
from semiring.graph.columns import Columns, is_id, is_measure
from semiring.graph.conventions import ENDS, LETTER_ENDS, PRECEDING, QUANTITIES, key
from semiring.graph.numerals import looks_numeric, parse
from semiring.support.text import listing, quote

Ends = tuple[int, int]
Samples = Sequence[Sequence[str]]  # for each column, some of its cells that are not blank
Warn = Callable[[str], None]


def named_ends(names: Sequence[Any], letters: bool) -> Ends | None:
    """The columns of the two ends, where their names tell: from/to, from_node_id/to_node_id, …"""
    keys = list(map(key, names))
    by_osmnx = LETTER_ENDS[:1] * ({"u", "v", "key"} <= set(keys))  # its from and to mean otherwise
    for first, second in by_osmnx + ENDS + LETTER_ENDS * letters:
        if first in keys and second in keys:
            return keys.index(first), keys.index(second)
    pairs = {}
    for first, second in ENDS:
        for i, name in enumerate(keys):
            for rest in {name.removeprefix(first), name.removesuffix(first)} - {name}:
                partner = second + rest if name.startswith(first) else rest + second
                if partner in keys and not re.search("time|date|lat|lon|^[xyz]$", rest):
                    pairs[i, keys.index(partner)] = rest
    of_vertices = [pair for pair, rest in pairs.items() if re.search("id|node|vertex", rest)]
    likely = of_vertices or list(pairs)
    return likely[0] if len(likely) == 1 else None


def ends_with_header(names: Sequence[str], cells: Samples, used: Sequence[int], warn: Warn) -> Ends:
    """`used` are the columns that could be ends at all."""
    words = [i for i in used if not any(map(looks_numeric, cells[i]))]
    if ends := named_ends(names, letters=True):
        are_dates = key(names[ends[0]]) == "start" and len(set(words) - set(ends)) > 1
        if not (are_dates and ends[0] > 1):
            return ends if named_ends(names, letters=False) else vetted(names, cells, ends, warn)
    candidates = [i for i in used if not is_measure(names[i])]
    if len(candidates) > 2:
        words = [i for i in candidates if not all(map(looks_numeric, cells[i]))]
        plain = [i for i in candidates if not _is_quantity(names[i], cells[i])]
        first, second, *_ = sorted(candidates, key=lambda i: key(names[i]) == "id")
        if len(words) == 2:
            candidates = words
        elif set(cells[first]) & set(cells[second]) and not is_id(names[first]):
            candidates = [first, second] if {first, second} <= set(plain) else plain
    if len(candidates) != 2:
        _refuse_tasks(names, cells)
        raise unclear_ends(names)
    return vetted(names, cells, (candidates[0], candidates[1]), warn)


def ends_without_header(names: Sequence[str], cells: Samples, used: list[int], warn: Warn) -> Ends:
    """The first two, unless a running number or a weight comes before two columns of names."""
    words = [i for i in used if not any(map(looks_numeric, cells[i]))]
    first, second = words[:2] if len(words) > 1 and used[0] not in words else used[:2]
    values = {i: set(cells[i]) for i in used}
    if len(used) > 2 and not values[first] & values[second]:
        rivals = (x for x in combinations(words or used, 2) if values[x[0]] & values[x[1]])
        rival = next(rivals, None) if words or len(used) > 4 else None
        if rival or ((first in words) != (second in words) and len(words) > 1):
            warn(
                f"there is no header, and the columns at positions {first} and {second} were "
                "taken for the ends of an edge; if that is wrong, give others, as in "
                f"endpoints={rival or (*words[:2],)}"
            )
    _refuse_measurements(names, cells, (first, second))
    return first, second


def vetted(names: Sequence[str], cells: Samples, ends: Ends, warn: Warn) -> Ends:
    """Ends that no name vouches for, if their values behave like vertices."""
    _refuse_tasks(names, cells)
    _refuse_measurements(names, cells, ends)
    numeric = [i for i in ends if cells[i] and all(map(looks_numeric, cells[i]))]
    if any(is_measure(names[i]) or _is_quantity(names[i], cells[i]) for i in ends):
        raise unclear_ends(names)
    is_apart = not set(cells[ends[0]]) & set(cells[ends[1]])
    if len(numeric) == 1 and is_apart and not is_id(names[numeric[0]]):
        warn(
            f"the numbers in column {quote(names[numeric[0]])} were taken for vertices, though the "
            "other end has names; confirm or correct that with endpoints=('first', 'second')"
        )
    return ends


def has_fractions(cells: Sequence[str]) -> bool:
    numbers = (parse(cell, "." if parse(cell, ".") is not None else ",") for cell in cells)
    return any(x is not None and x % 1 != 0 for x in numbers)


def _refuse_measurements(names: Sequence[str], cells: Samples, ends: Ends) -> None:
    """1.2 can label a vertex, but then it comes at both ends, and is no share of one."""
    tails, heads = (set(cells[i]) for i in ends)
    for i in ends:
        if all(map(looks_numeric, cells[i])) and has_fractions(cells[i]):
            are_shares = all(re.match(r"-?0?[.,]|[01]([.,]0*)?$", x) for x in tails | heads)
            if are_shares or (len(cells[i]) > 2 and not tails & heads):
                raise InputError(f"{unclear_ends(names)}. Column {quote(names[i])} holds fractions")


def _refuse_tasks(names: Sequence[str], cells: Samples) -> None:
    """A row for each task, with those that precede it, is no row for each edge."""
    for name, column in list(zip(names, cells, strict=True))[1:]:
        has_lists = any(re.search(r"\w\s*[;,|]\s*\w", cell) for cell in column)
        has_durations = any(map(_is_quantity, names, cells))
        if PRECEDING.fullmatch(key(name)) and (has_lists or has_durations):
            raise InputError(
                f"this looks like a list of tasks, each with its {quote(name)}. Write a row for "
                "each task and one that precedes it, and name those columns with endpoints="
            )


def unclear_ends(names: Sequence[Any]) -> InputError:
    return InputError(
        f"it is not clear which of the columns {listing(names, 30)} hold the ends of an edge; "
        "name them with endpoints=('first', 'second')"
    )


def _is_named_for_quantity(name: str) -> bool:
    words = re.findall(r"[A-Z]?[a-z]+|[A-Z]+", name)
    return not QUANTITIES.isdisjoint(map(str.casefold, words)) and not is_id(name)


def _is_quantity(name: str, cells: Sequence[Any]) -> bool:
    """Such as 12, 0:10 or 5 km under a name for that; or spans of time under any."""
    if any(isinstance(x, datetime.timedelta | np.timedelta64) for x in cells):
        return True
    amounts = [x for x in cells if re.match(r"(?!\d+[-/]\d+[-/])(PT?|[-+$€£.]*)\d", str(x))]
    return _is_named_for_quantity(name) and 2 * len(amounts) > len(cells)


def obvious_weight(columns: Columns, measure: str, taken: Sequence[str], alone: bool) -> str | None:
    """The one column that can be meant. With `alone`, it need not be named for `measure`."""
    numeric = columns.numeric()  # one that is named for weights counts even if it holds words
    if set(numeric) <= set(taken):
        numeric = columns.durations()
    names = [x for x in columns if x not in taken and (x in numeric or is_measure(x))]
    if alone and len(names) == 1:
        is_vouched_for = is_measure(names[0]) or _is_named_for_quantity(names[0])
        return names[0] if is_vouched_for or set(passed_over(columns)) <= set(names) else None
    for wanted in (measure, "weight") if measure != "capacity" or alone else (measure,):
        if matching := [name for name in names if is_measure(name, [wanted])]:
            return matching[0] if len(matching) == 1 else None
    return None


def passed_over(columns: Columns) -> list[str]:
    """The columns that measure something, but not in plain numbers."""
    others = (name for name in columns if name not in columns.numeric())
    samples = {name: [x for x in columns[name][:200] if x is not None] for name in others}
    return [name for name, cells in samples.items() if _is_quantity(name, cells)]
