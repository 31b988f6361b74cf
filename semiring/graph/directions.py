"""Obeying the columns that say which ways an edge goes."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from semiring.elements.arrays import Array
from semiring.elements.structure import is_number, plain
from semiring.errors import InputError, warn
from semiring.graph import conventions
from semiring.graph.columns import is_measure
from semiring.graph.conventions import BACKWARD, BOTH, DIRECTIONS, FORWARD, key
from semiring.graph.edges import EdgeTable, blanks, column_of
from semiring.support.text import listing, quote

Place = Callable[[int], str]  # of a row, for a message
SETTLE = "settle it for every edge with directed=True or directed=False"


def oriented(table: EdgeTable, directed: bool | None, place: Place) -> EdgeTable:
    """The table without those columns, and with its edges turned or doubled as they say.

    `directed` overrules the marks. A column of weights for the way back still gives its edges.
    """
    twins = _twins(table)
    by_cost = next((name for name in twins if key(name) == conventions.NEGATIVE_IS_NONE), None)
    read = {n: _marks(n, x) for n, x in table.columns.items() if key(n) in DIRECTIONS and len(x)}
    marks = {name: found for name, found in read.items() if found[0].any()}
    ways = None
    if by_cost:
        there, back = (_is_usable(table.columns[name]) for name in (by_cost, twins[by_cost]))
        ways = FORWARD * there | BACKWARD * back
    elif directed is None:
        _point_out_unread(table, {*marks, *twins.values()}, place)
        _point_out_closed(table, place)
        for name, (found, words) in marks.items():
            found = _checked(table, name, found, words, place)
            if ways is not None and (found != ways).any():
                row, names = int((found != ways).argmax()), listing(map(quote, marks))
                raise InputError(
                    f"{place(row)}: the columns {names} disagree. Mend it, or {SETTLE}"
                )
            ways = found
    if ways is None and twins:
        absent = (
            np.all([blanks(table.columns[x]) for x in side], 0) for side in (twins, twins.values())
        )
        ways = FORWARD * ~next(absent) | BACKWARD * ~next(absent)
    table = replace(table, columns={n: x for n, x in table.columns.items() if n not in marks})
    if ways is not None:
        is_listed = not twins and any(key(name) in conventions.LISTED_BOTH_WAYS for name in marks)
        table = _following(table, ways, twins, is_listed)
    return table if directed is None else replace(table, both_ways=not directed)


def _twins(table: EdgeTable) -> dict[str, str]:
    """Each column that has another for the way back, and that other."""
    names, found = {key(name): name for name in table.columns}, {}
    for there, back in conventions.WAYS_BACK:
        for short, name in names.items():
            stem = re.fullmatch(there.format("(.+)"), short)
            if stem and (twin := names.get(back.format(stem[1]))):
                found[name] = twin
    return found


def _is_usable(costs: Array) -> Array:
    if costs.dtype.kind in "iuf":
        return np.asarray(costs >= 0)
    return np.array([x is not None and not (is_number(x) and not x >= 0) for x in costs], bool)


def _marks(name: str, values: Array) -> tuple[Array, set[str]]:
    """Each edge's ways by the vocabulary that fits best, or 0; and the words that were used."""
    cells = values.tolist()
    cells = ["" if blank else str(x) for x, blank in zip(cells, blanks(values), strict=True)]
    words = {x: re.sub(r"(?<=[a-z])[ _-]|\.0$", "", x.casefold()) for x in set(cells)}
    known = max(DIRECTIONS[key(name)], key=lambda known: len(known.keys() & words.values()))
    return np.array([known.get(words[x], 0) for x in cells], np.int64), set(words.values())


def _checked(table: EdgeTable, name: str, ways: Array, words: set[str], place: Place) -> Array:
    values, column = table.columns[name], f"column {quote(name)}"
    if key(name) in conventions.BLANK_IS_BOTH and (blank := blanks(values)).any():
        warn(
            f"{place(int(blank.argmax()))}: a blank in {column} was read as both ways; or {SETTLE}"
        )
        ways = np.where(blank, BOTH, ways)
    if not ways.all():
        row = int(ways.argmin())
        found = "blank" if blanks(values)[row] else quote(plain(values[row]))
        raise InputError(
            f"{place(row)}: {column} should say whether the edge is directed, but it is {found}. "
            f"Mend it, or {SETTLE}"
        )
    if words in conventions.DOUBTFUL.get(key(name), ()):
        row = int((ways == BOTH).argmax())
        word = quote(plain(values[row]))
        warn(f"{place(row)}: {word} in {column} was read as both ways; if that is wrong, {SETTLE}")
    return ways


def _point_out_unread(table: EdgeTable, used: set[str], place: Place) -> None:
    for name, values in table.columns.items():
        is_drawing = used and key(name) in conventions.OF_THE_DRAWING
        is_unread = name not in used and conventions.SPEAKS_OF_DIRECTION.search(key(name))
        if is_unread and not is_drawing and not (blank := blanks(values)).all():
            row = int(blank.argmin())
            warn(
                f"{place(row)}: column {quote(name)} seems to speak of direction, but it is not "
                f"known what {quote(plain(values[row]))} means, so it was not used; {SETTLE}"
            )


def _point_out_closed(table: EdgeTable, place: Place) -> None:
    names = {key(name): name for name in table.columns}
    if conventions.NEGATIVE_IS_NONE in names and names.keys() & conventions.PGROUTING_IDS:
        costs = table.columns[names[conventions.NEGATIVE_IS_NONE]]
        if costs.dtype.kind in "if" and set(costs[costs < 0].tolist()) == {-1}:
            warn(
                f"{place(int((costs < 0).argmax()))}: the cost -1 was read as a weight, but to "
                "pgRouting it means no edge. Remove such rows, or confirm it with directed=True"
            )


def _following(table: EdgeTable, ways: Array, twins: dict[str, str], is_listed: bool) -> EdgeTable:
    two_way = ways == BOTH
    if twins:  # each way has its own weights, so it needs its own row
        rows, is_back = np.nonzero(ways[:, np.newaxis] & [FORWARD, BACKWARD])
        table = table.rows(rows)
    else:
        is_back, both_ways = ways == BACKWARD, unanswered(table, two_way) if is_listed else two_way
        table = replace(table, both_ways=table.both_ways | both_ways)
    columns = {name: x for name, x in table.columns.items() if name not in twins.values()}
    for name, twin in twins.items():
        both = (table.columns[x].astype(object) for x in (twin, name))
        columns[name] = column_of(np.where(is_back, *both).tolist())
    tails, heads = np.where(is_back, (table.heads, table.tails), (table.tails, table.heads))
    spellings = {name: x for name, x in table.spellings.items() if name not in twins}
    return replace(table, tails=tails, heads=heads, columns=columns, spellings=spellings)


def unanswered(table: EdgeTable, among: Array, by_weight: bool = False) -> Array:
    """Of some two-way edges, those whose way back is not one of them too.

    Where a pair of vertices has as many edges each way, they answer each other, unless `by_weight`.
    """
    n, rows = len(table.vertices), np.flatnonzero(among)
    tails, heads = table.tails[rows], table.heads[rows]
    numbers = [(not is_measure(n), x) for n, x in table.columns.items() if x.dtype.kind in "iuf"]
    weights = min(numbers, key=lambda x: x[0])[1][rows].astype(np.float32) if numbers else 0 * rows
    _, pair = np.unique(
        np.minimum(tails, heads) * n + np.maximum(tails, heads), return_inverse=True
    )
    _, alike = np.unique(
        pair * len(rows) + np.unique(weights, return_inverse=True)[1], return_inverse=True
    )
    sign = np.sign(heads - tails)
    is_alone = np.bincount(alike, sign)[alike] * sign > 0
    found = np.zeros(len(among), bool)
    found[rows] = (is_alone & (by_weight | (np.bincount(pair, sign)[pair] != 0))) | (sign == 0)
    return found
