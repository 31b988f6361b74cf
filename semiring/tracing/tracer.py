"""The circuits of one semiring's operations, on the cells of one form."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from semiring.algebra.base import Algebra, overrides
from semiring.elements import forms
from semiring.elements.forms import Exact, Finite, Form, Listed, Machine, Record
from semiring.elements.structure import flattened
from semiring.errors import warn
from semiring.tracing import audit, symbols
from semiring.tracing.circuits import OPERATIONS, Circuit, kind_of
from semiring.tracing.scene import Scene
from semiring.tracing.symbols import (
    BOOL,
    COMPLEX,
    FLOAT,
    INT,
    WHOLE,
    Symbol,
    Tape,
    UntraceableError,
    bits_of,
)
from semiring.tracing.tables import Tables

_PYTHON_TYPES = {BOOL: bool, INT: int, WHOLE: float, FLOAT: float, COMPLEX: complex}


class TooNarrowError(UntraceableError):
    """An operation returns a kind of number that only this `wider` form holds."""

    def __init__(self, wider: Form) -> None:
        super().__init__("an operation returns another type of number than it is given")
        self.wider = wider


class Tracer:
    """Each circuit is audited before it is given out, on `weights` among others."""

    def __init__(self, s: Algebra[Any], form: Form, weights: Sequence[Any] = ()) -> None:
        self.s, self.form, self.leaves, self.weights = s, form, form.leaves, weights
        self.wider: dict[str, Form] = {}  # what each operation that outgrows the form would need
        self._tapes: list[Tape] = []
        self.needs_objects = ""  # why only the user's own objects give the right answer
        self.sentinels = [s.zero, s.one]
        self.computed: list[tuple[Any, str, Any]] = []  # an object, its property, and the value
        self._circuits: dict[str, Circuit | UntraceableError] = {}
        in_parts = s.part_semirings and isinstance(form, Record)
        self.parts = list(map(Tracer, s.part_semirings, form.parts)) if in_parts else []

    @cached_property
    def tables(self) -> Tables | None:
        return Tables(self.s, self.form) if isinstance(self.form, Finite) else None

    def numbers_of(self, element: Any) -> list[tuple[Any, int]]:
        """Each number in its cell, with that number's kind."""
        numbers = flattened(self.form.box(element).tolist())
        return list(zip(numbers, map(kind_of, self.leaves), strict=True))

    def circuit(self, name: str) -> Circuit:
        """Raises `UntraceableError` if there can be none."""
        if name not in self._circuits:
            try:
                self._circuits[name] = self._trace(name)
            except UntraceableError as error:
                self._circuits[name] = error
        if isinstance(found := self._circuits[name], UntraceableError):
            raise found.with_traceback(None)
        return found

    def discrepancy(self, weights: Sequence[Any]) -> str | None:
        """Audit the circuits so far on the weights of a job, and keep those for the rest."""
        self.weights = weights
        for name in ("add", "mul", "star"):
            circuit = self._circuits.get(name)
            if not isinstance(circuit, Circuit) or circuit.calls_numba:
                continue
            if found := audit.discrepancy(self.s, self.form, name, circuit, weights):
                return found
        return None

    @property
    def asks_types(self) -> bool:
        return any(tape.asks_types for tape in self._tapes)

    @property
    def changes_types(self) -> bool:
        """Whether a result may come back from its cell as another type of number."""
        return any(tape.changes_types for tape in self._tapes)

    @property
    def missing(self) -> list[tuple[Form, Any]]:
        """The constants that a form for just one job's members turned out to lack."""
        return [x for tape in self._tapes for x in tape.missing]

    def abandon(self, discrepancy: str) -> None:
        """Leave every operation to Python."""
        self.needs_objects = f"its operations cannot be followed: {discrepancy}"
        self._circuits = dict.fromkeys(OPERATIONS, UntraceableError(self.needs_objects))
        if "`is`" not in discrepancy or self.s.dtype is not None:
            warn(f"{self.s.name} runs as plain Python, as {self.needs_objects}")

    def _trace(self, name: str, merges: bool = True) -> Circuit:
        tape, count = Tape(merges), len(self.leaves)
        inputs = [
            tape.make("input", kind_of(leaf), bits=bits_of(leaf.dtype), value=i)
            for i, leaf in enumerate(self.leaves * OPERATIONS[name])
        ]
        operands = [inputs[i : i + count] for i in range(0, len(inputs), count)]
        if derived := self._derived(name, tape, operands):
            return Circuit.of(*derived)
        scene = Scene(tape, self)
        try:
            results, guard = scene.run(name, operands)
        except UntraceableError as error:
            if merges and tape.inspects:
                return self._trace(name, merges=False)
            inspects = tape.inspects or scene.proxies.asks_identity
            if isinstance(error, TooNarrowError):
                self.wider[name] = error.wider
            elif inspects or any(part.needs_objects for part in self.parts):
                self.needs_objects = self.needs_objects or str(error)
            results, guard = self._untraced(name, tape, inputs, error)
            return Circuit.of(results or operands[0], guard)
        finally:
            self._tapes.append(tape)
            self.sentinels += scene.proxies.sentinels
            self.computed += scene.proxies.computed.values()
        circuit = Circuit.of(results or operands[0], guard)
        if found := audit.discrepancy(self.s, self.form, name, circuit, self.weights):
            self.abandon(found + scene.proxies.identity_asked_at)
            raise UntraceableError(self.needs_objects)
        return circuit

    def _derived(self, name: str, tape: Tape, operands: list[list[Symbol]]) -> Any:
        """From the tables, or from the other circuits, which is quicker than tracing again."""

        def apply(name: str, *given: Sequence[Symbol]) -> list[Symbol]:
            return self.circuit(name)(tape, [x for operand in given for x in operand])

        if self.tables and (found := self.tables.apply(name, [x for (x,) in operands])) is not None:
            return [found], tape.guard
        if name in ("add", "mul", "star", "same") or overrides(self.s, name):
            return None
        a, b, *rest = operands
        if name == "star_by_leak":
            results = apply("star", a)
        elif name == "add_product":
            results = apply("add", a, apply("mul", b, *rest))
        else:
            results = apply("same", apply("add", a, b), a if name == "dominates" else b)
        return [symbols.negation(results[0])] if name == "precedes" else results, tape.guard

    def _untraced(self, name: str, tape: Tape, inputs: list[Symbol], error: BaseException) -> Any:
        """Python does every star. Numba may still compile the function of a sum or a product."""
        if name.startswith("star"):
            return None, tape.constant(True)
        is_native = forms.is_bare(self.form) and WHOLE not in map(kind_of, self.leaves)
        is_ours = name in self.wider or self.parts or self.needs_objects
        if is_ours or name not in ("add", "mul") or not is_native:
            raise error
        call = tape.make(
            "call", BOOL, *inputs, value=(getattr(self.s, name), self.form, str(error))
        )
        results = [
            tape.make(f"result {i}", kind_of(leaf), call, bits=bits_of(leaf.dtype))
            for i, leaf in enumerate(self.leaves)
        ]
        return results, call

    def fitted(self, results: Sequence[Symbol]) -> list[Symbol]:
        """The results as the form stores them."""
        pairs = list(zip(results, self.leaves, strict=True))
        needed = (_holding(leaf, x.kind) for x, leaf in pairs)
        wider = self.form.map(lambda node: node if node.parts else next(needed))
        if wider != self.form:
            raise TooNarrowError(wider)
        return [_fitted(x, leaf) for x, leaf in pairs]


def _holding(leaf: Form, kind: int) -> Form:
    if kind <= kind_of(leaf) or getattr(leaf, "declared", False):
        return leaf
    dtype = np.dtype(_PYTHON_TYPES[kind])
    return Exact(dtype) if kind <= WHOLE else Machine(dtype, declared=False)


def _fitted(x: Symbol, leaf: Form) -> Symbol:
    kind = kind_of(leaf)
    if kind == BOOL:
        return symbols.truth(x)
    x = symbols.rounded("trunc", x) if kind == INT < x.kind else symbols.held_as(x, kind)
    if isinstance(leaf, Exact):
        return symbols.in_a_word(x)
    may_change = (kind == INT and x.bits > bits_of(leaf.dtype)) or leaf.dtype.kind == "u"
    is_stored = isinstance(leaf, Listed) or all(y.op == "input" for y in symbols.choices(x))
    if (may_change or leaf.dtype == np.float32) and not is_stored:
        return x.tape.make(f"store {leaf.dtype.name}", kind, x, bits=bits_of(leaf.dtype))
    return x
