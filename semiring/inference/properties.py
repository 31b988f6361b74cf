"""Whether a semiring has a property: true, false or unknown, with the reason.

Besides the words of `properties`, it knows:

    bottleneck   a + b is the better of the two, and a · b the worse
    maximum      a + b is the larger number
    boolean      the operations are `or` and `and`
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from semiring.elements.forms import Finite
from semiring.elements.structure import same
from semiring.inference.knowledge import Knowledge
from semiring.support.lazy import remembered
from semiring.tracing.circuits import Circuit
from semiring.tracing.symbols import BOOL
from semiring.tracing.tables import Tables

_ORDER_ALONE = {"input", "lt", "le", "eq", "not", "select", "numpy"}
_OF_TWO: dict[str, Callable[[Any, Any, Any], bool]] = {
    "selective": lambda s, a, b: s.add(a, b) in (a, b),
    "bottleneck": lambda s, a, b: {s.add(a, b), s.mul(a, b)} == {a, b},
    "maximum": lambda s, a, b: s.add(a, b) == max(a, b),
}


class Verdict(NamedTuple):
    holds: bool | None
    reason: str


UNKNOWN = Verdict(None, "it is neither declared nor proved")


def decide(known: Knowledge, word: str) -> Verdict:
    """For the elements that the form of `known` stores."""

    def verdict() -> Verdict:
        with suppress(Exception):  # on values that the job may never meet
            return _prove(known, word)
        return UNKNOWN

    return remembered(known.notes, word, verdict)


def _prove(known: Knowledge, word: str) -> Verdict:
    s, functions = known.s, (known.s.add, known.s.mul)
    if word in s.properties:
        return Verdict(True, "it is declared")
    if word == "idempotent":  # a + a = a · (1 + 1), so this one sum settles it
        return Verdict(same(s.add(s.one, s.one), s.one), "as 1 + 1 shows")
    if word == "boolean":
        pairs = product((False, True), repeat=2)
        is_logic = all((s.add(a, b), s.mul(a, b)) == (a or b, a and b) for a, b in pairs)
        return Verdict(is_logic and not s.zero and bool(s.one), "as its four cases show")
    if word == "absorptive" and not isinstance(known.form, Finite):  # the data tell as much
        return UNKNOWN
    is_builtin = functions in ((min, max), (max, min)) or word == "selective"
    if word in ("selective", "bottleneck") and s.add in (min, max) and is_builtin:
        return Verdict(True, "as it takes `min` or `max`")
    if not (add := known.circuit("add")):
        return UNKNOWN
    if word != "maximum" and (tables := known.tracer.tables):
        return Verdict(bool(_in_tables(word, tables)), "as its tables show")
    if word == "selective" and _chooses(add, add.outputs, {}):
        return Verdict(True, "as each branch of `add` returns an argument")
    if word in _OF_TWO and _only_compares(known):
        pairs = product(np.array([0, 1], known.form.dtype).tolist(), repeat=2)
        return Verdict(all(_OF_TWO[word](s, *x) for x in pairs), "as two numbers show for all")
    mul = known.circuit("mul") if word in ("commutative", "cancellative") else None
    if mul and _operator(mul) in ("add", "mul"):  # which commute, and cancel what is finite
        return Verdict(True, "as `mul` is a plain + or *")
    return UNKNOWN


def _only_compares(known: Knowledge) -> bool:
    """Whether the operations are on truth values, or on numbers that they only compare."""
    circuits = [known.circuit("add"), known.circuit("mul")]
    if known.form.dtype.kind not in "biuf" or not all(c and c.is_unguarded for c in circuits):
        return False
    steps = (step for c in circuits if c for step in c.steps)
    used = {x.op for x in steps if x.kind != BOOL or x.op not in ("constant", "and", "or")}
    return not isinstance(known.form, Finite) and (known.form.dtype == bool or used <= _ORDER_ALONE)


def _in_tables(word: str, tables: Tables) -> object:
    add, mul = tables.add, tables.mul
    zero, one = map(tables.form.place, (tables.s.zero, tables.s.one))
    if word == "absorptive":
        return (add[one] == one).all()
    a, b = np.indices(add.shape)
    selective = ((add == a) | (add == b)).all()
    if word == "bottleneck":
        return selective and (mul == a + b - add).all()
    if word == "commutative":
        return (mul == mul.T).all()
    if word == "cancellative":
        lines = np.delete(np.stack([mul, mul.T]), zero, axis=1)
        return (np.sort(lines) == np.arange(len(mul))).all()
    return selective


def _operator(circuit: Circuit) -> str | None:
    """The one operator that it applies to its two operands, where neither is ±∞."""
    step = circuit.steps[circuit.outputs[0]]
    while step.op in ("store float32", "select", "convert"):
        if step.op == "select" and not _asks_for_infinity(circuit, step.args[0]):
            return None
        step = circuit.steps[step.args[-1]]
    inputs = {circuit.steps[i].value for i in step.args if circuit.steps[i].op == "input"}
    return step.op if len(circuit.outputs) == 1 and inputs == {0, 1} else None


def _asks_for_infinity(circuit: Circuit, question: int) -> bool:
    op, _, args, _, _ = circuit.steps[question]
    return op == "eq" and any(circuit.steps[i].value in (np.inf, -np.inf) for i in args)


def _chooses(circuit: Circuit, outputs: Any, known: dict[int, bool], budget: int = 12) -> bool:
    """Whether, however its questions are answered, the outputs are one whole operand."""
    steps, count, resolved = circuit.steps, len(outputs), []
    for step in (steps[i] for i in outputs):
        while step.op == "select" and step.args[0] in known:
            step = steps[step.args[1 if known[step.args[0]] else 2]]
        if step.op == "select":
            cases = (known | {step.args[0]: answer} for answer in (True, False))
            return budget > 0 and all(
                _chooses(circuit, outputs, case, budget - 1) for case in cases
            )
        if step.op != "input":
            return False
        resolved.append(step.value)
    equal = [
        {steps[i].value for i in steps[q].args if steps[i].op == "input"}
        for q in known
        if known[q] and steps[q].op == "eq"
    ]
    return circuit.is_unguarded and any(
        all(x == first + i or {x, first + i} in equal for i, x in enumerate(resolved))
        for first in (0, count)
    )
