"""The circuits of one semiring's operations, on the cells of one form."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property, partial
from itertools import starmap
from typing import Any

import numpy as np

from semiring.algebra.base import Algebra, overrides
from semiring.elements import forms
from semiring.elements.forms import Exact, Finite, Form, Machine, Nullable, Record
from semiring.elements.structure import flattened
from semiring.tracing import primitives, symbols
from semiring.tracing.circuits import Circuit, explore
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

TESTS = ("same", "dominates", "precedes")  # the operations that give a truth, and no element
# What a kernel may ask of its `s`, and how many elements each takes.
OPERATIONS = {"add": 2, "mul": 2, "star": 1, "star_by_leak": 2, "add_product": 3}
OPERATIONS |= dict.fromkeys(TESTS, 2)
_PYTHON_TYPES = {BOOL: bool, INT: int, WHOLE: float, FLOAT: float, COMPLEX: complex}


class TooNarrowError(UntraceableError):
    """An operation returns a kind of number that only this `wider` form holds."""

    def __init__(self, wider: Form) -> None:
        super().__init__("an operation returns another type of number than it is given")
        self.wider = wider


def kind_of(leaf: Form) -> int:
    kind = symbols.kind_of(leaf.dtype)
    return WHOLE if kind == FLOAT and isinstance(leaf, Exact) else kind


class Tracer:
    def __init__(self, s: Algebra[Any], form: Form) -> None:
        self.s, self.form, self.leaves = s, form, forms.leaves(form)
        self._circuits: dict[str, Circuit | UntraceableError] = {}
        self.wider: dict[str, Form] = {}  # what each operation that outgrows the form would need
        in_parts = s.part_semirings and isinstance(form, Record)
        self.parts = list(map(Tracer, s.part_semirings, form.parts)) if in_parts else []  # type: ignore[attr-defined]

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

    def _trace(self, name: str) -> Circuit:
        tape, count = Tape(), len(self.leaves)
        inputs = [
            tape.make("input", kind_of(leaf), bits=bits_of(leaf.dtype), value=i)
            for i, leaf in enumerate(self.leaves * OPERATIONS[name])
        ]
        operands = [inputs[i : i + count] for i in range(0, len(inputs), count)]
        try:
            results, guard = self._derived(name, tape, operands) or self._run(name, tape, operands)
        except UntraceableError as error:
            results, guard = self._untraced(name, tape, inputs, error)
        return Circuit.of(results or operands[0], guard)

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

    def _run(self, name: str, tape: Tape, operands: list[list[Symbol]]) -> Any:
        scene = _Scene(tape, self)

        def run() -> list[Symbol]:
            result = getattr(scene.semiring, name)(*map(partial(scene.element, self), operands))
            if name in TESTS:
                return [symbols.truth(tape.symbol(result))]
            return scene.numbers(self, result)

        results, guard = explore(tape, run)
        scene.proxies.check()
        if name in TESTS or results is None:
            if results is None and not name.startswith("star"):
                raise UntraceableError(f"{name} raises an error, or returns no element like `one`")
            return results, guard
        tape.guard = guard
        return self.fitted(results), tape.guard

    def _untraced(self, name: str, tape: Tape, inputs: list[Symbol], error: BaseException) -> Any:
        """Python does every star. Numba may still compile the function of a sum or a product."""
        if isinstance(error, TooNarrowError):
            self.wider[name] = error.wider
        if name.startswith("star"):
            return None, tape.constant(True)
        is_native = forms.is_bare(self.form) and WHOLE not in map(kind_of, self.leaves)
        if name in self.wider or name not in ("add", "mul") or self.parts or not is_native:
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
        wider = _with_leaves(self.form, (_holding(leaf, x.kind) for x, leaf in pairs))
        if wider != self.form:
            raise TooNarrowError(wider)
        return [_fitted(x, leaf) for x, leaf in pairs]


def _holding(leaf: Form, kind: int) -> Form:
    if kind <= kind_of(leaf) or getattr(leaf, "declared", False):
        return leaf
    dtype = np.dtype(_PYTHON_TYPES[kind])
    return Exact(dtype) if kind <= WHOLE else Machine(dtype, declared=False)


def _with_leaves(form: Form, leaves: Iterator[Form]) -> Form:
    if isinstance(form, Nullable):
        next(leaves)
        return Nullable(_with_leaves(form.inner, leaves))
    if isinstance(form, Record):
        return forms.record([_with_leaves(part, leaves) for part in form.parts], form)
    return next(leaves)


def _fitted(x: Symbol, leaf: Form) -> Symbol:
    kind = kind_of(leaf)
    if kind == BOOL:
        return symbols.truth(x)
    x = symbols.rounded("trunc", x) if kind == INT else cast(x, kind)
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

    def __init__(self, place: Symbol, form: Finite) -> None:
        self.place, self._form = place, form

    def __eq__(self, other: Any) -> Any:
        return self.place == (
            other.place if isinstance(other, _Member) else self._form.place(other)
        )

    def __bool__(self) -> bool:
        self.place.tape.refuse("it looks into an element of a part, where it should call that part")


class _Scene:
    """The proxies of one trace, and the way between elements and their numbers."""

    def __init__(self, tape: Tape, tracer: Tracer) -> None:
        self.tape, self.tracer = tape, tracer
        self.proxies = Proxies(tape, set(_classes(tracer.form)))
        if tracer.parts:
            self.proxies.stand_for(
                tracer.s.part_semirings, tuple(_Part(self, p) for p in tracer.parts)
            )
        self.semiring = self.proxies(tracer.s)

    def element(self, tracer: Tracer, numbers: Sequence[Symbol]) -> Any:
        return self._built(tracer.form, iter(numbers), tracer)

    def _built(self, form: Form, numbers: Iterator[Symbol], owner: Tracer | None) -> Any:
        if isinstance(form, Nullable):
            present, inner = next(numbers), self._built(form.inner, numbers, None)
            return inner if present else None
        if isinstance(form, Record):
            owners: list[Any] = (owner and owner.parts) or [None] * len(form.parts)
            parts = [self._built(p, numbers, o) for p, o in zip(form.parts, owners, strict=True)]
            return self._proxied(form).build(parts)
        x = next(numbers)
        if not isinstance(form, Finite):
            return x
        if owner:
            return _Member(x, form)
        last = len(form.members) - 1
        return form.members[next((i for i in range(last) if symbols.compare("eq", x, i)), last)]

    def _proxied(self, form: Record) -> Record:
        return (
            form if form.kind is tuple else Record(form.parts, self.proxies(form.kind), form.names)
        )

    def numbers(self, tracer: Tracer, value: Any) -> list[Symbol]:
        return [self.tape.symbol(x) for x in self._split(tracer.form, value)]

    def _split(self, form: Form, value: Any) -> list[Any]:
        if isinstance(form, Nullable):
            if value is None:
                return [False] * len(forms.leaves(form))
            return [True, *self._split(form.inner, value)]
        if isinstance(form, Record):
            parts = self._proxied(form).split(
                tuple(value) if type(value) is primitives.Indexable else value
            )
            return [x for pair in zip(form.parts, parts, strict=True) for x in self._split(*pair)]
        if isinstance(form, Finite):
            return [value.place if isinstance(value, _Member) else form.place(value)]
        return [symbols.bare(self.tape.symbol(value))]


def _classes(form: Form) -> Iterator[type]:
    if isinstance(form, Nullable):
        yield from _classes(form.inner)
    elif isinstance(form, Record):
        yield from [form.kind] * (form.kind is not tuple)
        for part in form.parts:
            yield from _classes(part)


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
