"""A semiring with the form of its cells: making cells, and choosing how kernels run on them."""

from __future__ import annotations

import dataclasses
import operator
from collections.abc import Callable, Sequence
from itertools import repeat
from typing import Any, TypeVar

import numpy as np

from semiring.algebra.base import Algebra, has_plain_equality
from semiring.algebra.define import as_given, same_semiring
from semiring.algebra.lists import replaced
from semiring.algebra.protocol import Semiring
from semiring.compiler import interpreted, pooled
from semiring.compiler.dispatch import (
    HUGE,
    LARGE,
    TINY,
    Code,
    compile_mode,
    is_large,
    is_loaded,
    machine_code,
    why_never,
)
from semiring.compiler.program import Program, freeze
from semiring.compiler.roles import Kernel
from semiring.compiler.snapshot import UncompilableError
from semiring.elements import forms
from semiring.elements.arrays import OBJECT, Array, objects
from semiring.elements.forms import Form, Record
from semiring.elements.structure import equals_by_parts, flattened, same
from semiring.errors import warn
from semiring.inference import intake
from semiring.inference.knowledge import Knowledge, know
from semiring.inference.properties import decide
from semiring.kernels import vectors
from semiring.runtime import calls
from semiring.runtime.ragged import Cells, Ragged
from semiring.runtime.store import ListStore, Store
from semiring.support import progress
from semiring.support.lazy import lazy, remembered
from semiring.support.memory import fits, require_memory
from semiring.support.threads import in_threads
from semiring.tracing import audit
from semiring.tracing.primitives import is_generated

T = TypeVar("T")

_warned: list[object] = []


class Engine(Store):
    """`form` is that of the elements, or of their items if they are lists.

    An engine keeps what it learns of the semiring. So each public operation starts with
    `renewed()`, and sees any edit made since the last.
    """

    Call = calls.Call

    def __new__(cls, algebra: Algebra[Any], *_: Any) -> Engine:
        return object.__new__(Engine if algebra.item_semiring is None else ListEngine)

    def __init__(self, algebra: Algebra[Any], form: Form, flipped: bool = False) -> None:
        self.algebra, self.form, self.dtype = algebra, form, form.dtype
        self.flipped = flipped and "commutative" not in algebra.properties
        self.pool_growth, self._large_job = 4, False

    def __reduce__(self) -> tuple[Any, ...]:
        return Engine, (self.algebra, self.form, self.flipped)

    def renewed(self) -> Engine:
        return Engine(self.algebra, self.form, self.flipped)

    @property
    def semiring(self) -> Semiring[Any]:
        return as_given(self.algebra)

    @lazy
    def opposite(self) -> Engine:
        """The engine for transposes: (A·B)ᵀ is Bᵀ·Aᵀ with the factors of each product swapped."""
        other = Engine(self.algebra, self.form, not self.flipped)
        return self if other.flipped == self.flipped else other

    @lazy
    def of_items(self) -> Engine:
        """The engine for single items of the lists, or this one if there are no lists."""
        item = self.algebra.item_semiring
        return Engine(item, self.form, self.flipped) if item else self

    @lazy
    def known(self) -> Knowledge:
        return know(self.algebra, self.form)

    def has(self, word: str) -> bool:
        return word in self.algebra.properties or decide(self.known, word).holds is True

    @property
    def chooses(self) -> bool:
        """Whether a sum only picks among its terms: one weight, or the unbeaten items of lists."""
        return self.has("selective")

    @property
    def keeps(self) -> int | None:
        """How many walks of one weight a sum keeps, if it only picks among its terms."""
        return 1 if self.chooses else None

    @property
    def numeric(self) -> bool:
        """Whether each cell is one real machine number."""
        return self.dtype.kind in "biuf" and not self.holds_lists

    @lazy
    def boolean(self) -> bool:
        return self.dtype == bool and self.numeric and self.has("boolean")

    def table_bytes(self, height: int, width: int) -> float:
        return height * width * (1 / 8 if self.boolean else self.cell_bytes)

    def require_result(self, height: int, width: int) -> None:
        if not fits(size := self.table_bytes(height, width)):
            require_memory(size, f"a {height:,} × {width:,} result")

    def nonzero(self, cells: Cells) -> Array:
        if self.dtype != OBJECT and _compares_by_cell(self.form):
            return np.asarray(cells != self.zero)
        mask = np.zeros(cells.size, bool)
        if self.dtype == OBJECT:
            equal = operator.eq if has_plain_equality(self.algebra) else same
            mask = ~np.fromiter(map(equal, cells.flat, repeat(self.algebra.zero)), bool, cells.size)
        else:
            self.run(vectors.nonzero, mask, cells.reshape(-1), work=cells.size)
        return mask.reshape(cells.shape)

    # Running kernels.

    @lazy
    def program(self) -> Program | str:
        """The frozen semiring, or the reason why there can be none."""

        def frozen() -> Program | str:
            return freeze(self.of_items.known, self.holds_lists and self.algebra, self.flipped)

        return remembered(self.known.notes, ("program", self.flipped), frozen)

    @lazy
    def interpreted(self) -> Any:
        return interpreted.operations(self.algebra, self.form, self.flipped)

    def expect(self, work: float) -> None:
        """Announce a job. If it is large, even its short kernel calls are worth compiling."""
        if is_large(work):
            self._large_job = self.of_items._large_job = True

    def will_compile(self, work: float) -> bool:
        """Announce a job, and say whether its kernels are likely to run as machine code."""
        self.expect(work)
        return self._large_job and isinstance(self.program, Program)

    def has_lanes(self, work: float) -> bool:
        """The same for vector instructions."""
        return self.will_compile(work) and self.program.has_lanes  # type: ignore[union-attr]

    def each(self, do: Callable[[Any], T], parts: Sequence[Any], work: float, task: str) -> None:
        """Do independent parts of a job: on every core if they run as machine code."""
        if self.will_compile(work) and len(parts) > 1 and work >= 10 * HUGE:
            in_threads(do, parts, task)
        else:
            if work >= HUGE and isinstance(self.program, str):
                self._warn_once(self.program)
            progress.each(task, parts, do)

    def run(self, kernel: Kernel, *arguments: Any, work: float) -> Any:
        call = self.Call(self, kernel, self.code(kernel, arguments, work), ())
        return call(*arguments, work=work)

    def code(self, kernel: Kernel, arguments: Sequence[Any], work: float) -> Code | None:
        """The kernel's machine code, where that pays and can be had."""
        steps = work * (self.steps if self._large_job else 1)
        if (mode := compile_mode()) == "never":
            return None
        if mode == "auto" and steps < TINY:
            self.known.spent += work  # many tiny jobs make a large one
            if self.known.spent < 10 * TINY:
                return None
        eager = self._large_job and steps >= (TINY if is_loaded() else LARGE)
        try:
            return self._compiled(kernel, arguments, work, eager)
        except UncompilableError as error:
            if work >= HUGE or (self._large_job and self.dtype != OBJECT):
                self._warn_once(str(error))
        return None

    def obstacle(self, kernel: Kernel, *arguments: Any) -> str | None:
        """Compile a kernel now. Returns the reason if that cannot be done."""
        try:
            code = compile_mode() != "never" and self._compiled(kernel, arguments, HUGE, True)
        except UncompilableError as error:
            return str(error)
        return None if code else why_never()

    def _compiled(
        self, kernel: Kernel, arguments: Sequence[Any], work: float, eager: bool
    ) -> Code | None:
        if isinstance(self.program, str):
            raise UncompilableError(self.program)
        signature = self.Call.signature(self, kernel, arguments)
        code = machine_code(kernel, self.program, signature, work, eager)
        if code and self.program.untraced and (found := self.of_items.numba_discrepancy()):
            raise UncompilableError(f"Numba does not compile it faithfully: {found}")
        return code

    def numba_discrepancy(self) -> str | None:
        """What could not be traced has no circuit to audit, so its machine code is audited."""
        notes, tracer = self.known.notes, self.known.tracer
        if notes.get("numba", (None,))[0] is not tracer.weights:
            notes["numba"] = tracer.weights, None
            upright = Engine(self.algebra, self.form)

            def compiled(name: str, *operands: Any) -> list[Any]:
                kernel = vectors.add_into if name == "add" else vectors.multiply_into
                a, b = (upright.cells(objects([x])) for x in operands)
                calls.Call(upright, kernel, upright._compiled(kernel, (a, b), 0, True), ())(a, b)
                return flattened(a.tolist()[0])

            found = audit.on_weights(self.algebra, self.form, tracer.weights, compiled)
            notes["numba"] = tracer.weights, found
        return notes["numba"][1]  # type: ignore[no-any-return]

    def _warn_once(self, reason: str) -> None:
        if compile_mode() != "never" and not any(same_semiring(self.semiring, s) for s in _warned):
            _warned.append(self.semiring)
            warn(f"{self.algebra.name} runs as plain Python, which is slow at this size: {reason}")


class ListEngine(ListStore, Engine):
    Call = calls.ListCall

    @property
    def chooses(self) -> bool:
        return self.has("idempotent") and not replaced(type(self.algebra))

    @property
    def keeps(self) -> int | None:
        return super().keeps or getattr(self.algebra, "keeps", None)

    def nonzero(self, cells: Cells) -> Array:
        return np.asarray(cells.handles != pooled.ZERO)


def _compares_by_cell(form: Form) -> bool:
    """Whether two elements are equal just if their cells are, which a class's own `==` may deny."""
    if isinstance(form, forms.Finite):
        return not form.has_equal_members
    if not isinstance(form, Record):
        return all(map(_compares_by_cell, form.parts))
    by_fields = equals_by_parts(form.kind) or (
        dataclasses.is_dataclass(form.kind)
        and is_generated(form.kind.__eq__)
        and all(field.compare for field in dataclasses.fields(form.kind))
    )
    return by_fields and all(map(_compares_by_cell, form.parts))


def checked_cells(s: Algebra[Any], values: Array) -> tuple[Engine, Cells]:
    """Take in a vector of a user's values. Raises `ElementError` at the first bad one."""
    values = s.as_array(values)
    if not (item := s.item_semiring):
        form, cells = intake.stored(s, values)
        return Engine(s, form), cells
    listed = objects([x for each in values for x in each])
    form, items = intake.stored(item, item.as_array(listed))
    lengths = np.fromiter(map(len, values), np.int64, len(values))
    return Engine(s, form), Ragged.from_lengths(lengths, items)
