"""The door through which a user's values come in: checking them, and finding their form."""

from __future__ import annotations

import operator
from collections.abc import Callable, Collection, Hashable
from contextlib import suppress
from enum import Enum
from functools import reduce
from typing import Any

import numpy as np

from semiring.algebra.base import Algebra
from semiring.elements import forms, structure
from semiring.elements.arrays import (
    FLOAT,
    OBJECT,
    Array,
    distinct,
    objects,
    part_of,
    refuse,
    spares,
)
from semiring.elements.composites import MOST_NUMBERS, MOST_WORDS
from semiring.elements.fitting import fitting, members_of
from semiring.elements.forms import (
    MOST_MEMBERS,
    OBJECTS,
    Exact,
    Finite,
    Form,
    Machine,
    Objects,
    Record,
    UnfaithfulError,
)
from semiring.elements.structure import (
    fingerprint,
    hashable,
    is_mutable,
    is_number,
    plain,
)
from semiring.inference.knowledge import Knowledge, know
from semiring.tracing import tables
from semiring.tracing.code import read
from semiring.tracing.symbols import UntraceableError

_LIMITS: dict[type, str] = dict.fromkeys(
    (set, frozenset), f"sets are of one type, with up to {64 * MOST_WORDS:,} members in all"
)
_LIMITS[np.ndarray] = (
    f"arrays have one shape, and up to {MOST_NUMBERS} floats of 64 bits, integers or bools"
)


def stored(s: Algebra[Any], values: Array) -> tuple[Form, Array]:
    """A vector of checked elements as cells, and their form."""
    if s.carrier is not None and len(values) and (members := carrier_of(s)):
        _refuse_strangers(s, set(map(hashable, members)), values)
    form = form_for(s, values)
    if form != OBJECTS:
        with suppress(UnfaithfulError):
            return form, form.pack(values)
        form = OBJECTS
    given, values = values, spares(values.astype(OBJECT))
    for constant in filter(is_mutable, (s.zero, s.one)):  # which the operations may know by `is`
        values[[x is constant for x in given]] = objects([constant])
    if sentinels := {fingerprint(x): x for x in getattr(form, "sentinels", ())}:
        values = objects([sentinels.get(fingerprint(x), x) for x in values])
    return form, values


def _refuse_strangers(s: Algebra[Any], carrier: set[Hashable], values: Array) -> None:
    if values.dtype == bool and carrier == {False, True}:
        return
    kept, which = distinct(values if not values.dtype.names else values.astype(OBJECT))
    strange = np.array([hashable(x) not in carrier for x in kept])[which]
    refuse(strange, values, f"is not in the carrier of {s.name}")


def form_for(s: Algebra[Any], values: Array, refine: Callable[..., Form] | None = None) -> Form:
    """`refine(s, form, values)` may find a better one, for the whole or for each of its parts."""
    if s.part_semirings:
        parts = list(zip(s.part_semirings, _columns(s, values), strict=True))
        found = [OBJECTS if p.item_semiring else form_for(p, x, refine) for p, x in parts]
        if any(isinstance(form, Exact) and not form.as_floats for form in found):
            given = (part_of(values, i) for i in range(len(found)))
            found = list(map(_keeping_integers, s.part_semirings, found, given))
        return forms.record(found)
    if values.dtype != OBJECT and (s.dtype is not None or values.dtype.names):
        form = forms.of_dtype(values.dtype)
        if any(read(f.__code__).asks_identity for f in (s.add, s.mul) if hasattr(f, "__code__")):
            form = _unless_inspected(know(s, form), values) or form
    else:
        form = settled(s, _inferred(s, values), values)
    return refine(s, form, values) if refine else form


def default_form(s: Algebra[Any]) -> Form:
    """That of a matrix with no entries."""
    return form_for(s, s.as_array(objects([])))


def _columns(s: Algebra[Any], tuples: Array) -> list[Array]:
    return [part.as_array(part_of(tuples, i)) for i, part in enumerate(s.part_semirings)]


def carrier_of(s: Algebra[Any]) -> list[Any] | None:
    """All the elements, if they are known and few enough to list."""
    if isinstance(s.one, Enum) and type(s.zero) is type(s.one) and s.carrier is None:
        return members_of(type(s.one))
    if isinstance(s.carrier, Collection) and len(s.carrier) <= 1 << 16:
        listed = (
            sorted(s.carrier, key=repr) if isinstance(s.carrier, set | frozenset) else s.carrier
        )
        return list(Finite.of(map(plain, (*listed, s.zero, s.one))).members)
    return None


def _inferred(s: Algebra[Any], values: Array) -> Form:
    """For a semiring that leaves the dtype to its constants and the data."""
    constants = objects([plain(s.zero), plain(s.one)])
    is_numeric = isinstance(s.one, int | float | complex) and not isinstance(s.one, Enum)
    if not is_numeric and (members := carrier_of(s)) and len(members) <= MOST_MEMBERS:
        table = tables.in_order(members)
        if _holds(table, values):  # an Enum may name just the constants
            return table
    if values.dtype.kind in "fc" and len(values):
        return forms.joined(
            fitting(constants), Machine(np.result_type(values, float), declared=False)
        )
    if values.dtype != OBJECT:
        values = np.array([values.min(), values.max()]) if len(values) else values
    form = fitting(np.concatenate([constants, values.astype(OBJECT)]))
    if s.dtype is not None:  # that is `object`, which a float would not keep to
        return form if isinstance(form, Exact) else OBJECTS
    return with_whole_floats(form)


def with_whole_floats(form: Form) -> Form:
    """Whole numbers beside a constant ∞ come back as floats, unless they are a record's."""
    if isinstance(form, Record) and form.kind is tuple:
        parts = list(map(with_whole_floats, form.parts))
        return form if Exact(forms.INTEGER) in parts else Record(tuple(parts))
    return Exact(FLOAT, as_floats=True) if form == Exact(FLOAT) else form


def _keeping_integers(s: Algebra[Any], form: Form, values: Array) -> Form:
    """Beside a part whose elements are Python's integers, whole weights stay integers too."""
    if form.dtype == FLOAT and forms.of_numbers(objects([s.zero, s.one, *values])) == Exact(FLOAT):
        return settled(s, Exact(FLOAT), values)
    return form


def settled(s: Algebra[Any], form: Form, values: Array) -> Form:
    """Widen the form until it holds all that the operations return."""
    while form != OBJECTS and not isinstance(form, Finite):
        known = know(s, form)
        traced = [known.circuit(name) for name in ("add", "mul", "star")]
        needed = [wider for name, wider in known.tracer.wider.items() if name in ("add", "mul")]
        if (for_star := known.tracer.wider.get("star")) and _only_adds_infinity(form, for_star):
            needed.append(for_star)
        wider = reduce(forms.joined, needed, form)
        if wider == form:
            if found := _unless_inspected(known, values):
                return found
            return form if all(traced) or _is_shown_as_stored(form) else OBJECTS
        if not _holds(wider, values):
            return OBJECTS if not all(traced) else form
        form = wider
    return form


def _unless_inspected(known: Knowledge, values: Array) -> Form | None:
    """Objects, if the operations could tell an element from what its cell gives back."""
    s, form, tracer = known.s, known.form, known.tracer
    for name in ("add", "mul"):
        known.circuit(name)
    reason = tracer.needs_objects
    if tracer.asks_types and s.dtype is None and not reason:
        given = [s.zero, s.one, *(values if values.dtype == OBJECT else values[:1].tolist())]
        back = form.unpack(form.pack(objects(given))) if _holds(form, values) else given
        types = ([type(n) for x in each for n in form.flatten(x)] for each in (given, back))
        if tracer.changes_types or operator.ne(*types):
            reason = "it asks for the type of a number, and the numbers are of several types"
    return Objects(reason, tuple(tracer.sentinels)) if reason else None


def _only_adds_infinity(form: Form, wider: Form) -> bool:
    pairs = zip(form.leaves, wider.leaves, strict=True)
    return all(old == new or new == Exact(FLOAT) for old, new in pairs)


def _holds(form: Form, values: Array) -> bool:
    try:
        form.pack(values)
    except UnfaithfulError:
        return False
    return True


def _is_shown_as_stored(form: Form) -> bool:
    are_integers = (isinstance(x, Exact) and not x.as_floats for x in form.leaves)
    return forms.is_bare(form) and not any(are_integers)


def why_objects(s: Algebra[Any], stored_as: Form) -> str:
    """What keeps the elements from being stored as machine numbers, and what would help."""
    if reason := getattr(stored_as, "reason", ""):
        return str(reason)
    if reason := know(s, OBJECTS, watched=True).notes.get("untraceable"):
        return f"{reason}; or list a `carrier` of up to 256 elements"
    for part in s.part_semirings:
        if part.item_semiring:
            return (
                f"its elements are Python objects, as the lists of {part.name} are inside a tuple"
            )
        if (form := default_form(part)) == OBJECTS:
            return f"in {part.name}, {why_objects(part, form)}"
    if (form := _inferred(s, objects([]))) != OBJECTS:
        try:
            for name in ("add", "mul"):
                know(s, form).tracer.circuit(name)
        except UntraceableError as error:
            return str(error)
    for kind in _LIMITS.keys() & map(type, (s.one, *structure.members(s.one))):
        return f"its elements are Python objects. Those compile if the {_LIMITS[kind]}"
    if form != OBJECTS or is_number(s.one):
        return (
            "its elements are Python objects: the dtype is object, or some do not fit machine "
            "numbers, or differ in type or length from `one`"
        )
    inside = [x for x in structure.members(s.one) if fitting(objects([x])) == OBJECTS]
    return (
        f"its elements are Python objects, made of {type((*inside, s.one)[0]).__name__}. Use "
        "floats, integers or records of them, of one length; or list a `carrier` of up to 256 "
        "elements"
    )
