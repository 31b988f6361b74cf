"""What is worked out about a semiring, and kept until something that it reads is edited."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Sequence
from contextlib import suppress
from functools import cached_property
from itertools import product
from typing import Any

import numpy as np

from semiring.algebra.base import Algebra
from semiring.algebra.lists import LIST_OPERATIONS
from semiring.elements import forms
from semiring.elements.forms import Form, Machine
from semiring.elements.structure import same
from semiring.tracing.circuits import OPERATIONS, Circuit, Step
from semiring.tracing.dependencies import Dependencies
from semiring.tracing.symbols import INT, UntraceableError
from semiring.tracing.tracer import Tracer

MOST_KEPT = 512
LEAST_JOB, WORTH_A_CHECK = 2e5, 1e9  # in steps of a kernel
_READ = (*OPERATIONS, *LIST_OPERATIONS, "zero", "one", "dtype", "carrier", "properties")
_SPECIAL = (
    "add radd mul rmul sub neg truediv or and xor matmul eq ne lt le gt ge bool call init new"
)
_SPECIAL += " post_init iter getitem len hash"
_NAMES = (*_READ, *(f"__{name}__" for name in _SPECIAL.split()))

_kept: dict[Hashable, tuple[Dependencies, Knowledge]] = {}


def know(s: Algebra[Any], form: Form, watched: bool = False) -> Knowledge:
    """Little can be known of objects, so that is kept only if they are to be `watched`."""
    if form is forms.OBJECTS and not watched:
        return Knowledge(s, form)
    key = _identity(s), form
    read, found = _kept.get(key, (None, None))
    if read and read.are_too_many:
        return Knowledge(s, form)
    if not (read and found and read.holds() and found.is_current()):
        if len(_kept) > MOST_KEPT:
            _kept.clear()
        read, found = _kept[key] = Dependencies(s, _NAMES), Knowledge(s, form)
    return found


def _identity(x: object) -> Hashable:
    """Equal for two semirings of one class that hold the very same things."""
    kind: type = type(x)
    if kind in (str, int, float, frozenset):
        return kind, x
    if kind is tuple:
        return tuple(map(_identity, x))  # type: ignore[call-overload]
    return (kind, *vars(x), *map(_identity, vars(x).values())) if isinstance(x, Algebra) else id(x)


class Allowance:
    """When to repeat a check: on the first jobs, and then whenever it is a small part of them."""

    def __init__(self, free: int) -> None:
        self._free, self._earned = free, 0.0

    def permits(self, work: float) -> bool:
        self._free -= 1
        self._earned += work + LEAST_JOB
        if self._earned >= WORTH_A_CHECK:
            self._earned = 0
            return True
        return self._free >= 0


class Knowledge:
    """It holds for the elements that one form stores."""

    def __init__(self, s: Algebra[Any], form: Form) -> None:
        self.s, self.form = s, form
        self.spent = 0.0  # the work of its jobs so far
        self.audits, self.trials = Allowance(free=2), Allowance(free=32)
        self.notes: dict[Hashable, Any] = {}  # for the layers above, such as frozen programs

    def __reduce__(self) -> tuple[Any, ...]:
        return Knowledge, (self.s, self.form)

    @cached_property
    def tracer(self) -> Tracer:
        return Tracer(self.s, self.form)

    def is_current(self) -> bool:
        """Whether the properties that a trace read, which may compute anything, give the same."""
        computed = self.tracer.computed if "tracer" in vars(self) else ()
        return all(getattr(owner, name, None) == value for owner, name, value in computed)

    def audit(self, weights: Sequence[Any]) -> None:
        """Hold the traces against Python on a job's weights. One that is stale is made again."""
        if self.has_passed("audit", weights):
            return
        if self.tracer.discrepancy(weights):
            self.notes.clear()
            self.tracer = Tracer(self.s, self.form, weights)
        self.note_passed("audit", weights)

    def has_passed(self, check: str, weights: Sequence[Any]) -> bool:
        """Whether these are the weights that a check passed last, as when a matrix is made anew."""
        last = self.notes.get(check, ())
        return len(last) == len(weights) and all(map(same, last, weights))

    def note_passed(self, check: str, weights: Sequence[Any]) -> None:
        self.notes[check] = weights

    def circuit(self, name: str) -> Circuit | None:
        if self.form != forms.OBJECTS and not self.s.item_semiring:
            with suppress(UntraceableError):
                return self.tracer.circuit(name)
        return None

    @cached_property
    def modulus(self) -> int | None:
        """p, if the operations are those of the integers modulo p."""
        is_whole = self.form.dtype.kind in "iu" and isinstance(self.form, Machine | forms.Exact)
        found = {_modulus(self.circuit(name), name) for name in ("add", "mul") if is_whole}
        p = found.pop() if len(found) == 1 else None
        return p if p and 1 < p <= min(np.iinfo(self.form.dtype).max, 2**61) else None

    @cached_property
    def bilinear(self) -> list[tuple[int, int, int, float]] | None:
        """Terms (k, i, j, factor), if sums go number by number and (a · b)[k] = Σ factor a[i] b[j].

        Then the matrix product is made of ordinary ones. So it is for reals, duals and blocks.
        """
        leaves, add, mul = self.form.leaves, self.circuit("add"), self.circuit("mul")
        floats = all(isinstance(leaf, Machine) and leaf.dtype.kind == "f" for leaf in leaves)
        if not (floats and add and mul and add.is_unguarded and mul.is_unguarded):
            return None
        n, products = len(leaves), _polynomials(mul)
        if products is None or _polynomials(add) != [{(k,): 1, (n + k,): 1} for k in range(n)]:
            return None
        terms = [
            (k, term, factor) for k, sum_ in enumerate(products) for term, factor in sum_.items()
        ]
        if all(len(term) == 2 and term[0] < n <= term[1] for _, term, _ in terms):
            return [(k, term[0], term[1] - n, factor) for k, term, factor in terms]
        return None


def _modulus(circuit: Circuit | None, op: str) -> int | None:
    """p, if it is (a op b) % p, and its guard is only for an overflow."""
    if not circuit or any(step.op in ("lt", "le", "eq", "select") for step in circuit.steps):
        return None
    steps = circuit.steps

    def source(place: int) -> Step:
        is_cast = steps[place].op.startswith(("convert", "store")) and steps[place].kind == INT
        return source(steps[place].args[0]) if is_cast else steps[place]

    if (last := source(circuit.outputs[0])).op not in ("mod", f"{op}mod"):
        return None
    *operands, p = map(source, last.args)
    if last.op == "mod":
        operands = list(map(source, operands[0].args)) if operands[0].op == op else []
    inputs = sorted(x.value if x.op == "input" else -1 for x in operands)
    return p.value if inputs == [0, 1] and p.op == "constant" and p.kind == INT else None


def _polynomials(circuit: Circuit) -> list[dict[tuple[int, ...], float]] | None:
    """Each output as factors by product of inputs, if all are of degree two at most."""
    found: dict[int, dict[tuple[int, ...], float]] = {}
    terms: list[tuple[tuple[int, ...], float]]
    for place, (op, _, args, _, value) in enumerate(circuit.steps):
        x, y = (found[i] for i in (args[0], args[-1])) if args else ({}, {})
        if op in ("input", "constant"):
            terms = [((value,), 1)] if op == "input" else [((), value)]
        elif op == "mul":
            terms = [(tuple(sorted(p + q)), x[p] * y[q]) for p, q in product(x, y)]
        elif op in ("add", "sub", "neg", "store float32", "numpy"):
            signs = {"add": (1, 1), "sub": (1, -1), "neg": (-1, 0)}.get(op, (1, 0))
            terms = [
                (p, sign * c) for z, sign in zip((x, y), signs, strict=True) for p, c in z.items()
            ]
        else:
            return None
        total: dict[tuple[int, ...], float] = defaultdict(float)
        for term, factor in terms:
            total[term] += factor
        found[place] = {term: factor for term, factor in total.items() if factor}
        if any(len(term) > 2 for term in found[place]):
            return None
    return [found[place] for place in circuit.outputs]
