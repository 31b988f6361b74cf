"""A traced operation, and the exploration of every path through the function that it came from."""

from __future__ import annotations

import os
import traceback
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from semiring.elements.forms import Exact, Form
from semiring.tracing import symbols
from semiring.tracing.symbols import Symbol, Tape, UntraceableError

TESTS = ("same", "dominates", "precedes")  # the operations that give a truth, and no element
# What a kernel may ask of its `s`, and how many elements each takes.
OPERATIONS = {"add": 2, "mul": 2, "star": 1, "star_by_leak": 2, "add_product": 3}
OPERATIONS |= dict.fromkeys(TESTS, 2)
MOST_PATHS = 2048
_PACKAGE = os.path.dirname(os.path.dirname(__file__))
_OURS = tuple(os.path.join(_PACKAGE, name, "") for name in ("algebra", "elements", "tracing"))


def kind_of(leaf: Form) -> int:
    kind = symbols.kind_of(leaf.dtype)
    return symbols.WHOLE if kind == symbols.FLOAT and isinstance(leaf, Exact) else kind


class Step(NamedTuple):
    """A `Symbol`, whose `args` are the numbers of earlier steps."""

    op: str
    kind: int
    args: tuple[int, ...]
    bits: int
    value: Any


@dataclass(frozen=True, eq=False)
class Circuit:
    """The step "input" with value i reads number i of the operands, taken one after another."""

    steps: tuple[Step, ...]
    outputs: tuple[int, ...]
    guard: int

    @classmethod
    def of(cls, outputs: Sequence[Symbol], guard: Symbol) -> Circuit:
        places: dict[int, int] = {}
        steps: list[Step] = []
        pending = [guard, *reversed(outputs)]
        while pending:
            x = pending[-1]
            if waiting := [arg for arg in reversed(x.args) if id(arg) not in places]:
                pending += waiting
            elif id(pending.pop()) not in places:
                places[id(x)] = len(steps)
                steps.append(
                    Step(x.op, x.kind, tuple(places[id(a)] for a in x.args), x.bits, x.value)
                )
        return cls(tuple(steps), tuple(places[id(x)] for x in outputs), places[id(guard)])

    @property
    def is_unguarded(self) -> bool:
        """Whether it never leaves an operation to Python."""
        return self.steps[self.guard].value is False

    @property
    def calls_numba(self) -> bool:
        """Whether it is just a call of a function that could not be traced."""
        return self.steps[self.guard].op == "call"

    def __call__(self, tape: Tape, inputs: Sequence[Symbol]) -> list[Symbol]:
        """Apply it inside another trace."""
        made: list[Symbol] = []
        for op, kind, args, bits, value in self.steps:
            if op == "input":
                made.append(inputs[value])
            else:
                made.append(tape.make(op, kind, *(made[i] for i in args), bits=bits, value=value))
        tape.deoptimise_if(made[self.guard])
        return [made[i] for i in self.outputs]


Outcome = tuple[Sequence[Symbol] | None, Symbol]  # no result where the function raises


def explore(tape: Tape, run: Callable[[], Sequence[Symbol]]) -> Outcome:
    """Run a function once for each set of answers to its questions, and merge what it returns."""
    paths = 0

    def after(answers: dict[int, bool]) -> Outcome:
        nonlocal paths
        if (paths := paths + 1) > MOST_PATHS:
            raise UntraceableError(f"it has over {MOST_PATHS:,} paths; use min, max or a table")
        asked: list[Symbol] = []
        tape.answers, tape.asked, tape.guard = dict(answers), asked, tape.constant(False)
        results, guard = _outcome(tape, run)
        for count in reversed(range(len(asked))):
            question = asked[count]
            taken = answers | dict.fromkeys(map(id, asked[:count]), True)
            others, other_guard = after(taken | {id(question): False})
            guard = symbols.select(question, guard, other_guard)
            if results is None or others is None:
                results = results or others
            else:
                tape.guard, pairs = guard, zip(results, others, strict=True)
                results = [symbols.select(question, x, y) for x, y in pairs]
                guard = tape.guard
        return results, guard

    return after({})


def _outcome(tape: Tape, run: Callable[[], Sequence[Symbol]]) -> Outcome:
    try:
        tape.wrote_text = None
        results = run()
        if tape.refusal:  # a bare `except` caught it
            raise tape.refusal
    except (UntraceableError, TypeError, AttributeError, NameError, RecursionError) as error:
        raise UntraceableError(
            f"{error}{place(traceback.extract_tb(error.__traceback__))}"
        ) from None
    except Exception:
        if tape.refusal:  # a library turned it into an error of its own
            raise UntraceableError(str(tape.refusal)) from None
        return None, tape.constant(True)
    if tape.wrote_text:
        advice = "it turns a number into text; use arithmetic and `math`"
        raise UntraceableError(advice + place(tape.wrote_text))
    return results, tape.guard


def place(frames: traceback.StackSummary) -> str:
    """The innermost line of the user's own."""
    for frame in reversed(frames):
        if not frame.filename.startswith(_OURS) and not _is_standard(frame.filename):
            quoted = f": `{frame.line}`" if frame.line else ""
            return f" ({os.path.basename(frame.filename)}, line {frame.lineno}{quoted})"
    return ""


def _is_standard(file: str) -> bool:
    """Whether it is a module of Python's own, such as `fractions`, which a user cannot mend."""
    return os.path.dirname(file) == os.path.dirname(traceback.__file__)
