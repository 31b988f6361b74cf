"""A semiring as all that its machine code is made from."""

from __future__ import annotations

import struct
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from semiring.algebra.lists import LIST_OPERATIONS, replaced
from semiring.compiler.snapshot import Node, Snapshot, UncompilableError, digest_of
from semiring.elements.arrays import DType, leaf_dtypes
from semiring.elements.forms import OBJECTS
from semiring.inference.intake import why_objects
from semiring.inference.knowledge import Knowledge
from semiring.tracing.circuits import OPERATIONS, Circuit, Step
from semiring.tracing.symbols import BOOL, COMPLEX, INT, WORD, UntraceableError, bits_for
from semiring.tracing.tracer import Tracer

_ON_VECTORS = {
    *"input constant word numpy convert store outside isfinite select lt le eq not and or".split(),  # noqa: SIM905
    *"xor rshift ctpop add sub mul truediv neg abs floor ceil trunc rint".split(),  # noqa: SIM905
    *("math sqrt", "math fabs", "math copysign"),
}
_first_of_shape: dict[str, list[int]] = {}


@dataclass(frozen=True)
class Program:
    """Programs with one digest share their machine code, and differ only in their `words`."""

    digest: str
    circuits: dict[str, Circuit] = field(compare=False)
    words: tuple[int, ...] = field(compare=False)  # parameters, and the addresses of tables
    tables: tuple[Any, ...] = field(compare=False)  # which must outlive those addresses
    dtype: DType = field(compare=False)  # of an element, or of an item of a list
    lists: dict[str, Node] = field(compare=False)
    flipped: bool = field(compare=False)
    portable: bool = field(compare=False)
    untraced: str = field(compare=False)  # why some function is left to Numba
    is_plain: bool = field(compare=False)  # it needs nothing at run time

    @cached_property
    def has_lanes(self) -> bool:
        """Whether vector instructions can do c + a · b."""
        numbers = (x.kind in "bif" or x.itemsize < 8 for x in leaf_dtypes(self.dtype))
        steps = self.circuits["add_product"].steps
        return not self.lists and all(numbers) and all(map(_is_vector_step, steps))


def _is_vector_step(step: Step) -> bool:
    is_wide = step.kind == COMPLEX or step.op == "store uint64"
    is_wide |= step.op == "constant" and step.bits > WORD
    return not is_wide and (step.op in _ON_VECTORS or step.op.split()[0] in _ON_VECTORS)


def freeze(items: Knowledge, lists: Any, flipped: bool) -> Program | str:
    """The program, or the reason why there can be none. `lists` is their semiring, if any."""
    if lists and (names := replaced(type(lists))):
        return f"it overrides `{names[0]}`; only `merge_into` and `product_into` compile"
    if items.form == OBJECTS:
        return why_objects(items.s, items.form)
    for leaf in leaf_dtypes(items.form.dtype):
        if leaf == np.float16 or leaf.char in "gG":
            return f"Numba has no {leaf}"
    try:
        return _Freezer(items.tracer).program(lists, flipped)
    except (UntraceableError, UncompilableError) as error:
        return str(error)


class _Freezer:
    """The first semiring of a shape has its constants compiled in. Later ones pass them as words,
    so that a sweep over a parameter compiles twice."""

    def __init__(self, tracer: Tracer) -> None:
        self.tracer, self.snapshot, self.untraced = tracer, Snapshot("bounded"), ""
        self.traced = {name: tracer.circuit(name) for name in OPERATIONS}
        for name in ("zero", "one"):
            numbers = tracer.numbers_of(getattr(tracer.s, name))
            with_guard = *numbers, (False, BOOL)
            steps = [Step("constant", kind, (), bits_for(x, kind), x) for x, kind in with_guard]
            self.traced[name] = Circuit(tuple(steps), tuple(range(len(numbers))), len(numbers))

    def program(self, lists: Any, flipped: bool) -> Program:
        loops = {n: self.snapshot.freeze(getattr(lists, n), n) for n in LIST_OPERATIONS if lists}
        context = self.tracer.form.dtype, flipped, [node.digest for node in loops.values()]
        circuits, words, tables = self._laid_out(lifted=True)
        constants = [word for word, table in zip(words, tables, strict=True) if table is None]
        if len(_first_of_shape) > 10_000:
            _first_of_shape.clear()
        if _first_of_shape.setdefault(_digest(circuits, context), constants) == constants:
            circuits, words, tables = self._laid_out(lifted=False)
        is_plain = not (words or loops) and all(c.is_unguarded for c in circuits.values())
        return Program(
            _digest(circuits, context),
            circuits,
            tuple(words),
            tuple(tables),
            self.tracer.form.dtype,
            loops,
            flipped,
            self.snapshot.portable,
            self.untraced,
            is_plain,
        )

    def _laid_out(self, lifted: bool) -> tuple[dict[str, Circuit], list[int], list[Any]]:
        words: list[int] = []
        tables: list[Any] = []

        def word(value: int, table: Any = None) -> int:
            words.append(value)
            tables.append(table)
            return len(words) - 1

        def rewritten(step: Step) -> Step:
            if step.op in ("lookup", "entry"):
                table = step.value
                return step._replace(
                    value=(word(table.ctypes.data, table), table.dtype, table.size)
                )
            if step.op == "call":
                return step._replace(value=self._frozen(*step.value))
            fits_a_word = BOOL < step.kind < COMPLEX and step.bits == WORD
            if lifted and step.op == "constant" and fits_a_word:
                packed = struct.pack("q" if step.kind == INT else "d", step.value)
                return step._replace(op="word", value=word(*struct.unpack("q", packed)))
            return step

        return {n: _with_own_constants(c, rewritten) for n, c in self.traced.items()}, words, tables

    def _frozen(self, function: Any, form: Any, reason: str) -> tuple[Node, DType]:
        self.untraced, snapshot = self.untraced or reason, Snapshot("checked")
        try:
            node = snapshot.freeze(function)
        except UncompilableError:
            raise UncompilableError(reason) from None
        self.snapshot.portable &= snapshot.portable
        return node, form.dtype


def _with_own_constants(circuit: Circuit, rewritten: Any) -> Circuit:
    """Each use of a constant gets a step, so that two which happen to be equal change no shape."""
    steps: list[Step] = []
    places: dict[int, int] = {}

    def place(old: int) -> int:
        if circuit.steps[old].op != "constant":
            return places[old]
        steps.append(rewritten(circuit.steps[old]))
        return len(steps) - 1

    for old, step in enumerate(circuit.steps):
        if step.op != "constant":
            steps.append(rewritten(step._replace(args=tuple(map(place, step.args)))))
            places[old] = len(steps) - 1
    outputs, guard = tuple(map(place, circuit.outputs)), place(circuit.guard)
    return Circuit(tuple(steps), outputs, guard)


def _digest(circuits: dict[str, Circuit], context: object) -> str:
    described = repr(
        ([(name, c.steps, c.outputs, c.guard) for name, c in circuits.items()], context)
    )
    return digest_of(described.encode())
