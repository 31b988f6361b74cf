"""The way between the numbers of a cell and the element that a traced function sees."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextvars import copy_context
from dataclasses import dataclass
from functools import partial
from itertools import islice, starmap
from typing import TYPE_CHECKING, Any

from semiring.elements.arrays import objects
from semiring.elements.composites import Bitset, Interned, Shaped, Subsets
from semiring.elements.forms import Finite, Form, Machine, Record, UnfaithfulError
from semiring.tracing import bitsets, introspection, symbols
from semiring.tracing.arrays import TracedArray
from semiring.tracing.bitsets import Carried, TracedSet, Words
from semiring.tracing.circuits import OPERATIONS, TESTS, Outcome, explore, kind_of
from semiring.tracing.containers import ArrayProxy, TupleProxy
from semiring.tracing.proxies import Proxies
from semiring.tracing.symbols import Symbol, Tape, UntraceableError, cast

if TYPE_CHECKING:
    from semiring.tracing.tracer import Tracer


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


@dataclass(frozen=True)
class _Leaf(Form):
    """A node whose numbers are made into one traced value."""

    size: int
    make: Callable[[list[Symbol]], Any]
    numbers: Callable[[Any], list[Any]]

    @property
    def leaves(self) -> list[Form]:
        return [self] * self.size

    def flatten(self, element: Any) -> list[Any]:
        return self.numbers(element)

    def unflatten(self, numbers: Iterator[Any]) -> Any:
        return self.make(list(islice(numbers, self.size)))


def _array(tape: Tape, form: Shaped) -> _Leaf:
    def make(numbers: list[Symbol]) -> Any:
        return TracedArray.of(tape, objects(numbers).reshape(form.shape), form.number, False)

    def items(x: Any) -> list[Any]:
        x = x._whole() if isinstance(x, ArrayProxy) else x
        if not isinstance(x, TracedArray) or x.shape != form.shape:
            raise UnfaithfulError
        if x.dtype.kind == form.number.kind and x.dtype != form.number:
            tape.refuse(f"it returns an array of {x.dtype} for arrays of {form.number}")
        return list(x._items.flat)

    return _Leaf(len(form.parts), make, items)


class _Tuples(Record):
    def split(self, value: Any) -> Sequence[Any]:
        return super().split(tuple(value) if type(value) is TupleProxy else value)


class Scene:
    """The proxies of one trace, and the way between elements and their symbols."""

    def __init__(self, tape: Tape, tracer: Tracer) -> None:
        self.tape, self.tracer, s = tape, tracer, tracer.s
        classes = (
            x.kind for x in tracer.form.nodes if isinstance(x, Record) and x.kind is not tuple
        )
        self.proxies = Proxies(tape, classes, (s.zero, s.one))
        subsets = next((x for x in tracer.form.nodes if isinstance(x, Subsets)), None)
        for real, rule in bitsets.rules(subsets).items():
            self.proxies.stand_for(real, rule)
        if tracer.parts:
            self.proxies.stand_for(s.part_semirings, tuple(_Part(self, p) for p in tracer.parts))
        self._forms: dict[Tracer, Form] = {}

    def run(self, name: str, operands: list[list[Symbol]]) -> Outcome:
        tape, tracer = self.tape, self.tracer

        def once() -> list[Symbol]:
            operation = getattr(self.proxies(tracer.s), name)
            result = operation(*(self.element(tracer, x) for x in operands))
            self.proxies.check()
            if name in TESTS:
                return [symbols.truth(tape.symbol(result))]
            return self.numbers(tracer, result)

        context = copy_context()
        context.run(introspection.tracing.set, self.proxies)
        context.run(symbols.current.set, tape)
        results, guard = context.run(explore, tape, once)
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

    def _real(self, x: Any) -> Any:
        return x if isinstance(x, Carried) else self.proxies.real(x)

    def _form(self, tracer: Tracer) -> Form:
        """The tracer's form, with symbols at its leaves and the proxies of its classes."""

        def symbolic(node: Form) -> Form:
            if isinstance(node, Finite):
                return _Places(node, opaque=node is tracer.form)
            if isinstance(node, Shaped):
                return _array(self.tape, node)
            if isinstance(node, Bitset):
                traced = partial(TracedSet if isinstance(node, Subsets) else Words, node)
                return _Leaf(node.width, traced, partial(Words.words_of, self.tape, node))
            if isinstance(node, Interned):
                place = partial(Carried.place_of, self.tape, node)
                return _Leaf(1, lambda x: Carried(node, x[0]), lambda x: [place(self._real(x))])
            if isinstance(node, Record):
                return _Tuples(node.parts, self.proxies(node.kind), node.names)
            return node if node.parts else Machine(node.dtype)

        if tracer not in self._forms:
            parts = tuple(map(self._form, tracer.parts))
            self._forms[tracer] = _Tuples(parts) if parts else tracer.form.map(symbolic)
        return self._forms[tracer]


class _Part:
    """Stands for one of `part_semirings`, and applies the circuits that were traced for it."""

    def __init__(self, scene: Scene, tracer: Tracer) -> None:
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
