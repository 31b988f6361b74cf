"""What each step of a circuit means, in plain Python. The compiler must agree with it."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Sequence
from functools import reduce
from typing import Any

import numpy as np

from semiring.elements.arrays import wrapping
from semiring.tracing.circuits import Circuit, Step
from semiring.tracing.symbols import INT

_OPERATORS = "add sub mul truediv floordiv mod xor rshift neg abs lt le eq"
_MEANINGS: dict[str, Callable[..., Any]] = {
    **{name: getattr(operator, name) for name in _OPERATORS.split()},
    "and": operator.and_,
    "or": operator.or_,
    "not": operator.not_,
    "numpy": lambda x: x,
    "lshift": lambda x, count: x << (count & 63),
    "select": lambda condition, x, y: x if condition else y,
    "isfinite": math.isfinite,
    "floor": math.floor,
    "ceil": math.ceil,
    "trunc": math.trunc,
    "rint": round,
    "ctpop": lambda x: (x % 2**64).bit_count(),
    "gcd": math.gcd,
    "mulmod": lambda x, y, modulus: x * y % modulus,
    "powmod": pow,
}


def _meaning(step: Step) -> Callable[..., Any]:
    op, *options = step.op.split()
    if op == "convert":
        return int if step.kind == INT else lambda x: x + 0.0
    if op == "math":
        return getattr(math, options[0])  # type: ignore[no-any-return]
    if op == "outside":
        least, greatest = map(int, options)
        return lambda x: not least <= x <= greatest
    if op == "store":
        return storing(np.dtype(options[0]))
    if op == "place":
        return lambda *indices: reduce(lambda high, low: high * int(options[0]) + low, indices)
    return step.value.item if op in ("lookup", "entry") else _MEANINGS[op]


def storing(dtype: np.dtype[Any]) -> Callable[[Any], Any]:
    """What becomes of a number in a cell of this dtype."""
    return wrapping(dtype) if dtype.kind in "iu" else lambda x: dtype.type(x).item()


def evaluator(circuit: Circuit) -> Callable[[Sequence[Any]], list[Any]]:
    """A function from the numbers of the operands to the value of every step."""
    start = [step.value if step.op == "constant" else None for step in circuit.steps]
    inputs = [(i, step.value) for i, step in enumerate(circuit.steps) if step.op == "input"]
    plan = [(i, _meaning(x), x.args, x.kind) for i, x in enumerate(circuit.steps) if x.args]

    def evaluate(numbers: Sequence[Any]) -> list[Any]:
        values = start.copy()
        for i, position in inputs:
            values[i] = numbers[position]
        for i, apply, args, kind in plan:
            try:
                values[i] = apply(*[values[j] for j in args])
            except (ArithmeticError, ValueError, IndexError):  # a guard or a `select` drops it
                values[i] = 0 if kind <= INT else math.nan
        return values

    return evaluate
