"""A form that holds for just one job's elements, and all that the operations make of them."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from semiring.algebra.base import Algebra
from semiring.elements.arrays import OBJECT, Array, distinct, objects
from semiring.elements.composites import Interned, Subsets, Wide
from semiring.elements.fitting import fitting
from semiring.elements.forms import MOST_MEMBERS, OBJECTS, Finite, Form, Objects
from semiring.elements.structure import fingerprint, plain
from semiring.inference.intake import settled
from semiring.inference.knowledge import Knowledge, know
from semiring.support.lazy import remembered
from semiring.tracing import tables
from semiring.tracing.symbols import UntraceableError

_SLOW_STEPS = {"mod", "floordiv", "mulmod", "powmod", "gcd", "lookup"}  # not on vectors
FEW = 24  # values, on which the operations are traced before all are looked at
MOST_CONSTANTS = 12


def may_gain(known: Knowledge) -> bool:
    """Whether the operations do not compile, need Numba, or take slow integer steps."""

    def is_slow() -> bool:
        circuits = [known.circuit("add"), known.circuit("mul")]
        used = {x.op for c in circuits for x in c.steps} if all(circuits) else {"call"}  # type: ignore[union-attr]
        is_whole = known.form.dtype.kind in "iu" and not isinstance(known.form, Finite)
        return "call" in used or (is_whole and not used.isdisjoint(_SLOW_STEPS))

    return remembered(known.notes, "slow", is_slow)


def discovered(s: Algebra[Any], form: Form, values: Array, work: float = math.inf) -> Form:
    """A table, if the values make few elements; or else bits and places, where those serve."""
    known = know(s, form, watched=True)
    if not may_gain(known) or (isinstance(form, Objects) and form.sentinels):
        return form
    if len(values) and (finite := _closed(known, values, work)):
        return finite
    if form != OBJECTS or work < 8 * len(values) or s.item_semiring:
        return form
    kept = distinct(values.astype(OBJECT))[0]
    constants: list[tuple[Form, Any]] = []
    few = _composite(known, kept[:: 1 + len(kept) // FEW], constants)
    return few if few == OBJECTS or len(kept) < FEW else _composite(known, kept, constants)


def _closed(known: Knowledge, values: Array, work: float) -> Finite | None:
    """A few values mostly show that there is no table, so those are tried first."""
    seen: dict[Any, Any] = {}
    for part in values[:1024], *np.array_split(values[1024:], 1 + (len(values) >> 16)):
        try:
            for x in distinct(part)[0]:
                seen[fingerprint(x)] = x
                if len(seen) > MOST_MEMBERS:
                    return None
        except (TypeError, RecursionError):
            return None
        last: Finite | None = known.notes.get("closed set")
        if not (last and seen.keys() <= set(last.keys)):
            is_pure = tables.is_pure(known.s)
            last = tables.closed_under(known.s, [*seen.values()], work / 30) if is_pure else None
            if last is None:
                return None
            known.notes["closed set"] = last
    return last


def _composite(known: Knowledge, values: list[Any], constants: list[tuple[Form, Any]]) -> Form:
    """The `constants` that the operations turn out to bring in are added, until none is missing."""
    s, given = known.s, objects([plain(known.s.zero), plain(known.s.one), *values])
    while len(constants) < MOST_CONSTANTS:
        fields = _fields_of_objects(given)
        if not fields or (form := fitting(given, _Shared(fields, constants).form)) == OBJECTS:
            break
        if (found := settled(s, form, given)) != OBJECTS:
            return found
        if not (missing := (tracer := know(s, form).tracer).missing):
            try:
                for name in ("add", "mul"):
                    tracer.circuit(name)
            except UntraceableError as error:
                has_interned = Interned in map(type, form.nodes)
                known.notes["untraceable"] = "" if has_interned else str(error)
            break
        constants += missing
    return OBJECTS


def _fields_of_objects(values: Array) -> list[Array]:
    fields: list[Array] = []

    def noted(field: Array) -> Form:
        fields.append(field)
        return Wide(1)  # any form will do, so long as the search goes on

    fitting(values, noted)
    return fields


class _Shared:
    """All the fields of one kind get one form, so that operations can go between them."""

    def __init__(self, fields: Sequence[Array], constants: Sequence[tuple[Form, Any]]) -> None:
        self._values: dict[Any, list[Any]] = {}
        for field in fields:
            self._values.setdefault(self._kind(field), []).extend(field.tolist())
        for form, x in constants:
            kind = int if isinstance(form, Wide) else getattr(form, "kind", type(x))
            is_like = isinstance(x, set | frozenset if kind in (set, frozenset) else kind)
            self._values.get(kind if kind in self._values else object, []).extend([x] * is_like)
        self._forms = {kind: self._form(kind, values) for kind, values in self._values.items()}

    @staticmethod
    def _kind(field: Array) -> type:
        kinds = set(map(type, field))
        return int if kinds <= {int, bool} else kinds.pop() if len(kinds) == 1 else object

    @staticmethod
    def _form(kind: type, values: list[Any]) -> Form:
        if kind in (set, frozenset):
            return Subsets.of(distinct(objects(values))[0], kind)
        return Wide.of(values) if kind is int else Interned.of(values)

    def form(self, field: Array) -> Form:
        return self._forms[self._kind(field)]
