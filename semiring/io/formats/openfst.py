"""Automata in the text of OpenFst and AT&T.

A line is an arc, `from to label [weight]` or `from to input output [weight]`, or a final state,
`state [weight]`. The first line's state is the start. A weight that is left out is 0.
"""

from __future__ import annotations

import re
from typing import IO, Any

import numpy as np

from semiring.elements.arrays import OBJECT, objects
from semiring.elements.structure import is_number
from semiring.errors import InputError, warn
from semiring.graph.edges import EdgeTable
from semiring.graph.numerals import parse
from semiring.io.cells import as_text
from semiring.io.parsing import labels
from semiring.io.rows import Row
from semiring.io.source import Source
from semiring.matrix.labels import in_usual_order, number_vertices
from semiring.support.text import listing, quote

SYMBOLS = {"acceptor": ("label",), "transducer": ("input", "output")}
SUFFIXES = (".att", ".fst", ".fsa", ".fst.txt")
EPSILON = "<eps>"
_FINAL = re.compile(r"^[ \t]*(\d+)([ \t]+[-+\d.eEInfity]+)?[ \t]*$", re.MULTILINE)


def fits(source: Source) -> bool:
    """Whether it has arcs, and a line for a final state that one of them enters."""
    final = _FINAL.search(source.text)
    if not final or not final.start():
        return False
    rows = [cells for _, cells in _rows(source)]
    arcs = [row for row in rows if len(row) > 2]
    are_arcs = all(len(row) <= 5 and row[0].isdecimal() and row[1].isdecimal() for row in arcs)
    has_symbols = any(len(row) > 3 or _weight(row[2]) is None for row in arcs)
    is_reached = any(final[1] in row[:2] for row in arcs)
    if not (are_arcs and is_reached and (has_symbols or not final[2])):
        return False
    widths = set(map(len, arcs))
    are_numbers = all(_weight(cell) is not None for row in arcs for cell in row[2:])
    if are_numbers and (widths == {3} or (widths == {4} and len(rows) == len(arcs) + 1)):
        doubt = "this could be OpenFst's text, or a list of edges with a line cut short"
        is_cut = len(rows[-1]) < 3 and not source.text.endswith("\n")
        if is_cut or (widths == {3} and not all(row[2].isdecimal() for row in arcs)):
            raise source.error(f"{doubt}; for the first, give format='openfst'")
        source.warn(f"{doubt}. It was read as the first; confirm that with format='openfst'")
    return True


def read(source: Source, kind: str | None = None) -> EdgeTable:
    if not (rows := _rows(source)):
        raise source.error("the file is empty")
    arcs = [row for row in rows if len(row[1]) > 2]
    names = SYMBOLS[kind := kind or _kind(source, [cells for _, cells in arcs])]
    weights, finals = [], {}
    for line, cells in rows:
        width = 2 + len(names) if len(cells) > 2 else 1
        if cells == ["--"]:
            raise source.error("it holds several automata; keep one", line)
        if len(cells) not in (width, width + 1):
            expected = f"{width} or {width + 1}"
            raise source.error(f"{len(cells)} fields, where this {kind} has {expected}", line)
        if (weight := _weight(cells[width]) if len(cells) > width else 0.0) is None:
            advice = "; if it is an output, give format='transducer'" * (width == 3)
            raise source.error(f"the weight {quote(cells[width])} is not a number{advice}", line)
        if width == 1:
            finals[cells[0]] = weight
        else:
            weights.append(weight)
    spelt = dict.fromkeys(x for _, cells in rows for x in cells[: 1 + (len(cells) > 2)])
    state = dict(zip(spelt, labels(spelt), strict=True))
    tails, heads = ([state[cells[end]] for _, cells in arcs] for end in (0, 1))
    order = in_usual_order(list(dict.fromkeys(state.values())))
    columns = {name: objects([cells[i] for _, cells in arcs]) for i, name in enumerate(names, 2)}
    table = EdgeTable(
        *number_vertices(tails, heads, order),
        False,
        columns | {"weight": np.array(weights, float)},
        np.array([line for line, _ in arcs], np.int64),
        start=state[rows[0][1][0]],
        finals={state[x]: weight for x, weight in finals.items() if weight != np.inf},
    )
    return source.oriented(table)


def _rows(source: Source) -> list[Row]:
    """Where tabs part all the fields, as in foma's files, a space may be a symbol."""
    by_tabs = bool(re.search(r"^\d+\t\d+\t(.*\t)? (\t|$)", source.text, re.MULTILINE))
    field = re.compile(r"[^\t]+" if by_tabs else r"[^ \t]+")
    return [(number, field.findall(line)) for number, line in source.lines() if line.strip()]


def _weight(word: str) -> float | None:
    number = None if "," in word else parse(word, ".")
    return None if number is None else float(str(number))


def _kind(source: Source, arcs: list[list[str]]) -> str:
    """Only arcs of four fields could be either: the last is a weight, or an output."""
    if (widths := set(map(len, arcs))) != {4}:
        return "transducer" if 5 in widths else "acceptor"
    if all(row[2] == row[3] for row in arcs):
        return "transducer"
    if any(_weight(row[3]) is not None and not row[3].isdecimal() for row in arcs):
        return "acceptor"
    if not all(row[3].isdecimal() for row in arcs):
        return "transducer"
    kind, other = sorted(SYMBOLS, reverse=all(row[2].isdecimal() for row in arcs))
    meaning = "weight" if kind == "acceptor" else "output"
    source.warn(
        f"the fourth field was read as the {meaning}; settle it with format='{kind}' or "
        f"format='{other}'"
    )
    return kind


def write(table: EdgeTable, file: IO[str]) -> None:
    if table.start is None:
        raise InputError("an automaton needs a start state; give start=")
    names = next((x for x in SYMBOLS.values() if set(x) <= table.columns.keys()), None)
    if names is None:
        raise InputError("an automaton needs a column 'label', or the two 'input' and 'output'")
    if others := [name for name in table.columns if name not in (*names, "weight")]:
        warn(f"OpenFst's text has no place for the columns {listing(map(quote, others))}")
    states = [_word(x, "state") for x in table.vertices.values]
    if len(set(states)) < len(states):
        raise InputError("two states would be spelt alike; rename one")
    symbols = [
        table.spellings[x].cells() if x in table.spellings else table.columns[x].astype(OBJECT)
        for x in names
    ]
    weights = table.columns.get("weight", np.zeros(len(table.tails))).tolist()
    lines: list[list[list[str]]] = [[] for _ in states]  # by the state that they leave
    both_ways = np.broadcast_to(table.both_ways, len(table.tails))
    for i, (u, v) in enumerate(zip(table.tails.tolist(), table.heads.tolist(), strict=True)):
        spelt = [_word(EPSILON if x[i] in (None, "") else x[i], "symbol") for x in symbols]
        for tail, head in {(u, v): 0, (v, u): 0} if both_ways[i] else [(u, v)]:
            # With its point, a weight cannot be taken for an output.
            lines[tail].append([states[tail], states[head], *spelt, _weight_text(weights[i])])
    start, entered = table.vertices.position(table.start), set(table.heads.tolist())
    for i, label in enumerate(table.vertices.values):
        if label in table.finals or not (lines[i] or (i in entered and i != start)):
            lines[i].append([states[i], _weight_text(table.finals.get(label, np.inf))])
    for group in (lines[start], *lines[:start], *lines[start + 1 :]):
        file.writelines("\t".join(cells) + "\n" for cells in group)


def _word(value: Any, what: str) -> str:
    if not re.fullmatch(r"\S+", text := as_text(value)):
        raise InputError(f"OpenFst's text cannot hold the {what} {quote(text)}, for its spaces")
    return text


def _weight_text(weight: Any) -> str:
    if not is_number(weight) or weight != weight:
        raise InputError(f"OpenFst's text cannot hold the weight {quote(weight)}")
    return repr(float(weight)).replace("inf", "Infinity")
