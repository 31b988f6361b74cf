"""Holding a circuit against the Python function that it was traced from."""

from __future__ import annotations

import math
import random
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import product
from typing import Any

import numpy as np

from semiring.algebra.base import Algebra
from semiring.elements.arrays import EXACT_FLOATS
from semiring.elements.composites import WORDS
from semiring.elements.forms import Form, Listed, Machine
from semiring.elements.structure import close
from semiring.support.text import quote
from semiring.tracing.circuits import OPERATIONS, TESTS, Circuit, kind_of
from semiring.tracing.evaluation import evaluator, storing
from semiring.tracing.symbols import BOOL, COMPLEX, FLOAT, INT, WHOLE

FEWEST_CASES, MOST_CASES = 24, 160
FRUITLESS = 40  # cases in a row that reach no new branch
_ORDINARY: dict[int, list[Any]] = {BOOL: [False, True]}
_ORDINARY |= {INT: [0, 1, 2, 3, 7], WHOLE: [0.0, 1.0, 2.0, 3.0, 7.0]}
_ORDINARY |= {FLOAT: [0.25, 0.5, 0.75, 1.0, 2.0, 3.5], COMPLEX: [0.5j, 1 + 2j]}


def discrepancy(
    s: Algebra[Any], form: Form, name: str, circuit: Circuit, weights: Sequence[Any]
) -> str | None:
    """A case in which the two differ, among those that reach each branch that can be found."""
    evaluate, constants = evaluator(circuit), _constants(circuit)
    questions = {step.args[0] for step in circuit.steps if step.op == "select"}
    seen: set[tuple[int, bool]] = set()
    last_news = 0
    for count, operands in enumerate(cases(s, form, OPERATIONS[name], weights, constants)):
        with np.errstate(all="ignore"):
            values = evaluate(numbers_of(form, *operands))
        if not values[circuit.guard]:
            outputs = [values[i] for i in circuit.outputs]
            if found := difference(s, form, name, operands, outputs):
                return found
        if not (answers := {(i, values[i]) for i in questions}) <= seen:
            seen, last_news = seen | answers, count
        is_covered = len(seen) == 2 * len(questions) or count - last_news > FRUITLESS
        if count >= FEWEST_CASES + 4 * len(weights) and is_covered:
            break
    return None


def on_weights(
    s: Algebra[Any], form: Form, weights: Sequence[Any], apply: Callable[..., list[Any]]
) -> str | None:
    """The same for any `apply(name, a, b)`, on true elements, as a loop may end on no others."""
    pool = [s.one, *weights, *_combined(s, form, weights[:3])]
    for name, a, b in product(("add", "mul"), pool, pool):
        with suppress(Exception):  # then Python has had the last word already
            if found := difference(s, form, name, (a, b), apply(name, a, b)):
                return found
    return None


def numbers_of(form: Form, *elements: Any) -> list[Any]:
    """What their cells hold."""
    convert = list(map(_as_stored, form.leaves))
    return [f(x) for element in elements for f, x in zip(convert, form.flatten(element))]  # noqa: B905


def _as_stored(leaf: Form) -> Callable[[Any], Any]:
    is_narrow = isinstance(leaf, Machine) and leaf.dtype not in (float, bool)
    return storing(leaf.dtype) if is_narrow else (bool, int, float, float)[kind_of(leaf)]


def difference(
    s: Algebra[Any], form: Form, name: str, operands: Sequence[Any], outputs: Sequence[Any]
) -> str | None:
    """In words, unless Python gives these outputs too. Libraries may round a last digit apart."""
    call = f"{name}({', '.join(['{}'] * len(operands))})"
    try:
        with np.errstate(all="ignore"):
            result = getattr(s, name)(*operands)
            expected = [bool(result)] if name in TESTS else numbers_of(form, result)
    except Exception as error:
        return f"{call.format(*map(quote, operands))} raises {type(error).__name__} only in Python"
    for x, y, leaf in zip(expected, outputs, form.leaves, strict=False):
        rounding = 1e-6 if leaf.dtype.char in "fF" else 1e-9
        if not (x == y or (x != x and y != y) or close(x, y, rounding, 1e-12)):
            return f"{call.format(*map(quote, operands))} is {quote(result)} only in Python"
    return None


def cases(
    s: Algebra[Any], form: Form, arity: int, weights: Sequence[Any], constants: Sequence[Any] = ()
) -> Iterator[list[Any]]:
    """Operands, seeded: the weights with their sums and products, ties, and thresholds."""
    rng = random.Random(0)
    pool = [s.zero, s.one, *weights, *_combined(s, form, weights)]
    rows = [numbers_of(form, x) for x in pool]
    columns = zip(form.leaves, zip(*rows, strict=True), strict=True)
    choices = [[*column, *_likely(leaf, constants)] for leaf, column in columns]

    def drawn(like: list[Any] | None = None) -> Any:
        numbers = map(rng.choice, choices)
        if like:  # a tie in some of the numbers
            numbers = map(rng.choice, zip(numbers, like, strict=True))
        return form.unflatten(numbers)

    for x in (s.zero, s.one):  # the very objects, which `is` can tell
        for other in (s.zero, s.one, *weights[:2], drawn(), drawn())[: 2 + 4 * (arity > 1)]:
            yield [x, other, other][:arity]
            yield [other, x, x][:arity]
    for turn in range(MOST_CASES):
        first = rng.choice(pool[2:]) if weights and turn % 4 < 3 else drawn()
        if turn % 8 == 0:
            yield [first] * arity
        elif weights and turn % 2:
            yield [first, *rng.choices(pool[2:], k=arity - 1)]
        else:
            like = numbers_of(form, first) if turn % 3 else None
            yield [first, *(drawn(like) for _ in range(arity - 1))]


def _combined(s: Algebra[Any], form: Form, weights: Sequence[Any]) -> list[Any]:
    found = []
    for a, b in zip(weights, [*weights[1:], *weights[:1]], strict=True):
        for operation in (s.add, s.mul):
            with suppress(Exception), np.errstate(all="ignore"):
                numbers = numbers_of(form, operation(a, b))
                if all(abs(x) < EXACT_FLOATS or math.isinf(abs(x)) for x in numbers):
                    found.append(form.unflatten(iter(numbers)))
    return found


def _constants(circuit: Circuit) -> list[Any]:
    """Those that the operands are compared with, where a branch is likely to change."""
    compared = (i for step in circuit.steps if step.op in ("lt", "le", "eq") for i in step.args)
    steps = [circuit.steps[i] for i in compared]
    values = [x.value for x in steps if x.op == "constant" and x.kind != COMPLEX]
    return [x + side for x in values if abs(x) < 2**40 for side in (0, 1)]


def _likely(leaf: Form, constants: Sequence[Any]) -> list[Any]:
    if isinstance(leaf, Listed):
        return list(range(min(len(leaf.members), 256)))
    if leaf is WORDS:  # other bits may stand for no member
        return []
    kind = kind_of(leaf)
    fitting = [x for x in constants if kind == FLOAT or (kind in (INT, WHOLE) and x % 1 == 0)]
    return list(map(_as_stored(leaf), _ORDINARY[kind] + fitting))
