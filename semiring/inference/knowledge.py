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
from semiring.elements.forms import Finite, Form, Machine
from semiring.elements.structure import same
from semiring.tracing.circuits import OPERATIONS, Circuit
from semiring.tracing.dependencies import Dependencies
from semiring.tracing.symbols import BOOL, UntraceableError
from semiring.tracing.tables import Tables
from semiring.tracing.tracer import Tracer

MOST_KEPT = 512
LEAST_JOB, WORTH_A_CHECK = 2e5, 1e9  # in steps of a kernel
_READ = (*OPERATIONS, *LIST_OPERATIONS, "zero", "one", "dtype", "carrier", "properties")
_SPECIAL = (
    "add radd mul rmul sub neg truediv or and xor matmul eq ne lt le gt ge bool call init new"
)
_SPECIAL += " post_init iter getitem len hash"
_NAMES = (*_READ, *(f"__{name}__" for name in _SPECIAL.split()))
_ORDER_ALONE = {"input", "lt", "le", "eq", "not", "select"}

_kept: dict[Hashable, tuple[Dependencies, Knowledge]] = {}


def know(s: Algebra[Any], form: Form, watched: bool = False) -> Knowledge:
    """Little can be known of objects, so that is kept only if they are to be `watched`."""
    if form is forms.OBJECTS and not watched:
        return Knowledge(s, form)
    key = _identity(s), form
    read, found = _kept.get(key, (None, None))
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

    @cached_property
    def tracer(self) -> Tracer:
        return Tracer(self.s, self.form)

    def is_current(self) -> bool:
        """Whether the properties that a trace read, which may compute anything, give the same."""
        computed = self.tracer.computed if "tracer" in vars(self) else ()
        return all(getattr(owner, name, None) == value for owner, name, value in computed)

    def audit(self, weights: Sequence[Any]) -> None:
        """Hold the traces against Python on a job's weights. One that is stale is made again."""
        if self.form == forms.OBJECTS or not self.tracer.discrepancy(weights):
            return
        self.notes.clear()
        self.tracer = Tracer(self.s, self.form, weights)

    def circuit(self, name: str) -> Circuit | None:
        if self.form != forms.OBJECTS and not self.s.item_semiring:
            with suppress(UntraceableError):
                return self.tracer.circuit(name)
        return None

    def has(self, word: str) -> bool:
        """Whether a property is declared or proved.

        Besides those of `properties` it knows "bottleneck": a + b is the better, a · b the worse.
        """
        if word not in self.notes:
            self.notes[word] = word in self.s.properties or bool(self._proves(word))
        return bool(self.notes[word])

    def _proves(self, word: str) -> object:
        s = self.s
        if word == "idempotent":  # a + a = a · (1 + 1), so this one sum settles it
            return same(s.add(s.one, s.one), s.one)
        if word == "absorptive" and not isinstance(self.form, Finite):  # the data tell as much
            return False
        if word == "selective" and (s.add is min or s.add is max):
            return True
        add, mul = self.circuit("add"), None if word == "selective" else self.circuit("mul")
        if add is None or (mul is None and word != "selective"):
            return word == "bottleneck" and (s.add, s.mul) in ((min, max), (max, min))
        if tables := self.tracer.tables:
            return _in_tables(word, tables)
        if mul is None:  # so the word is "selective"
            return _chooses(add, add.outputs, {}) or self._all_cases(
                lambda a, b: s.add(a, b) in (a, b)
            )
        if word == "bottleneck":
            return self._all_cases(lambda a, b: {s.add(a, b), s.mul(a, b)} == {a, b})
        return _operator(mul) in ("add", "mul")  # which commute, and cancel what is finite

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

    def _all_cases(self, holds: Any) -> bool:
        """For truth values; or for numbers that are only compared, where two stand for all."""
        circuits = [self.circuit("add"), self.circuit("mul")]
        if self.form.dtype.kind not in "biuf" or not all(c and c.is_unguarded for c in circuits):
            return False
        steps = (step for c in circuits if c for step in c.steps)
        used = {x.op for x in steps if x.kind != BOOL or x.op not in ("constant", "and", "or")}
        if self.form.dtype != bool and not used <= _ORDER_ALONE:
            return False
        values = np.array([0, 1], self.form.dtype).tolist()
        return all(holds(a, b) for a, b in product(values, repeat=2))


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
        elif op in ("add", "sub", "neg", "store float32"):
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
