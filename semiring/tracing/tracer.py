"""The circuits of one semiring's operations, on the cells of one form."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import starmap
from typing import Any

import numpy as np

from semiring.algebra.base import Algebra, overrides
from semiring.elements import forms
from semiring.elements.forms import Exact, Finite, Form, Machine, Record
from semiring.elements.structure import flattened
from semiring.errors import warn
from semiring.tracing import audit, introspection, symbols
from semiring.tracing.circuits import OPERATIONS, TESTS, Circuit, Outcome, explore, kind_of
from semiring.tracing.containers import TupleProxy
from semiring.tracing.proxies import Proxies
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
    cast,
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
        scene = _Scene(tape, self)
        try:
            results, guard = scene.run(name, operands)
        except UntraceableError as error:
            if merges and tape.inspects:
                return self._trace(name, merges=False)
            if isinstance(error, TooNarrowError):
                self.wider[name] = error.wider
            elif (
                tape.inspects
                or scene.proxies.asks_identity
                or any(p.needs_objects for p in self.parts)
            ):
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
    if (may_change or leaf.dtype == np.float32) and not (_is_stored(x) or isinstance(leaf, Finite)):
        return x.tape.make(f"store {leaf.dtype.name}", kind, x, bits=bits_of(leaf.dtype))
    return x


def _is_stored(x: Symbol) -> bool:
    return x.op == "input" or (x.op == "select" and all(map(_is_stored, x.args[1:])))


class _Member:
    """An element of a finite part of a tuple, which only that part's operations look into."""

    __is_record__ = True

    def __init__(self, place: Symbol, form: Finite) -> None:
        self.place, self._form = place, form

    def __eq__(self, other: Any) -> Any:
        if self._form.has_equal_members:
            self.__bool__()
        return self.place == (
            other.place if isinstance(other, _Member) else self._form.place(other)
        )

    def __bool__(self) -> bool:
        self.place.tape.refuse("it looks into an element of a part, where it should call that part")


@dataclass(frozen=True)
class _Places(Form):
    """A finite form, on symbols. Unless its members are `opaque`, each takes a path of its own."""

    finite: Finite
    opaque: bool

    def flatten(self, element: Any) -> list[Any]:
        return [element.place if isinstance(element, _Member) else self.finite.place(element)]

    def unflatten(self, numbers: Iterator[Any]) -> Any:
        x, last = next(numbers), len(self.finite.members) - 1
        if self.opaque:
            return _Member(x, self.finite)
        return self.finite.members[next((i for i in range(last) if x == i), last)]


class _Tuples(Record):
    def split(self, value: Any) -> Sequence[Any]:
        return super().split(tuple(value) if type(value) is TupleProxy else value)


class _Scene:
    """The proxies of one trace, and the way between elements and their symbols."""

    def __init__(self, tape: Tape, tracer: Tracer) -> None:
        self.tape, self.tracer, s = tape, tracer, tracer.s
        classes = (
            x.kind for x in tracer.form.nodes if isinstance(x, Record) and x.kind is not tuple
        )
        self.proxies = Proxies(tape, classes, (s.zero, s.one))
        if tracer.parts:
            self.proxies.stand_for(s.part_semirings, tuple(_Part(self, p) for p in tracer.parts))
        self._forms: dict[Tracer, Form] = {}

    def run(self, name: str, operands: list[list[Symbol]]) -> Outcome:
        tape, tracer = self.tape, self.tracer

        def once() -> list[Symbol]:
            operation = getattr(self.proxies(tracer.s), name)
            result = operation(*(self.element(tracer, x) for x in operands))
            self.proxies.check()
            return (
                [symbols.truth(tape.symbol(result))]
                if name in TESTS
                else self.numbers(tracer, result)
            )

        token = introspection.tracing.set(self.proxies)
        try:
            results, guard = explore(tape, once)
        finally:
            introspection.tracing.reset(token)
        if results is None and not name.startswith("star"):
            raise UntraceableError(f"{name} raises an error, or returns no element like `one`")
        if name in TESTS or results is None:
            return results, guard
        tape.guard = guard
        return tracer.fitted(results), tape.guard

    def element(self, tracer: Tracer, numbers: Sequence[Symbol]) -> Any:
        return self._form(tracer).unflatten(iter(numbers))

    def numbers(self, tracer: Tracer, element: Any) -> list[Symbol]:
        return [symbols.bare(self.tape.symbol(x)) for x in self._form(tracer).flatten(element)]

    def _form(self, tracer: Tracer) -> Form:
        """The tracer's form, with symbols at its leaves and the proxies of its classes."""

        def symbolic(node: Form) -> Form:
            if isinstance(node, Finite):
                return _Places(node, opaque=node is tracer.form)
            if isinstance(node, Record):
                return _Tuples(node.parts, self.proxies(node.kind), node.names)
            return node if node.parts else Machine(node.dtype)

        if tracer not in self._forms:
            parts = tuple(map(self._form, tracer.parts))
            self._forms[tracer] = _Tuples(parts) if parts else tracer.form.map(symbolic)
        return self._forms[tracer]


class _Part:
    """Stands for one of `part_semirings`, and applies the circuits that were traced for it."""

    def __init__(self, scene: _Scene, tracer: Tracer) -> None:
        self._scene, self._tracer = scene, tracer

    def __getattr__(self, name: str) -> Any:
        if name in OPERATIONS:
            return partial(self._apply, name)
        if name in ("zero", "one"):
            return self._constant(getattr(self._tracer.s, name))
        return self._scene.proxies(getattr(self._tracer.s, name))

    def _constant(self, value: Any) -> Any:
        numbers = starmap(self._scene.tape.constant, self._tracer.numbers_of(value))
        return self._scene.element(self._tracer, list(numbers))

    def _apply(self, name: str, *operands: Any) -> Any:
        scene, tracer = self._scene, self._tracer
        inputs = [
            cast(x, kind_of(leaf))
            for operand in operands
            for x, leaf in zip(scene.numbers(tracer, operand), tracer.leaves, strict=True)
        ]
        results = tracer.circuit(name)(scene.tape, inputs)
        return results[0] if name in TESTS else scene.element(tracer, results)
