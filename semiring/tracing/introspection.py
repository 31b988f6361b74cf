"""Rules for the questions that could tell a symbol or a proxy from the real thing.

Each is answered as Python would answer it of the real value, or ends the trace.
"""

from __future__ import annotations

import operator
import types
from collections.abc import Callable
from contextvars import ContextVar
from traceback import extract_stack
from typing import TYPE_CHECKING, Any

import numpy as np

from semiring.elements.structure import is_number
from semiring.tracing import symbols
from semiring.tracing.bitsets import Carried, Words
from semiring.tracing.circuits import place
from semiring.tracing.code import read
from semiring.tracing.containers import is_row
from semiring.tracing.primitives import Converter, real_type
from semiring.tracing.symbols import Symbol, ask_type

if TYPE_CHECKING:
    from semiring.tracing.proxies import Proxies

tracing: ContextVar[Proxies] = ContextVar("tracing")
SHARED_INTEGERS = range(-5, 257)  # CPython keeps one object for each


def _ask(x: Any, question: Callable[[Any], Any]) -> Any:
    proxies = tracing.get()
    if is_row(x):
        proxies.tape.refuse("it asks about a row of a table; read its members one by one")
    return ask_type(x, question) if type(x) is Symbol else question(proxies.real(x))


def _classes(given: Any) -> Any:
    if isinstance(given, types.UnionType):
        given = given.__args__
    return tuple(map(_classes, given)) if isinstance(given, tuple) else tracing.get().real(given)


def identical(x: Any, y: Any) -> bool:
    """`x is y`.

    Elements are rebuilt from their cells, so none is ever another, or `zero` or `one`. That is
    right where `is` only takes a short cut, and the audit tries the real objects to see if it does.
    """
    proxies = tracing.get()
    if not any(map(proxies.is_computed, (x, y))):
        return proxies.real(x) is proxies.real(y)
    if x is None or y is None or _family(x) is not _family(y):
        return False
    if any(isinstance(z, Carried) or type(z) is Words for z in (x, y)):
        proxies.tape.refuse("it compares a carried object with `is`; write == instead")
    proxies.tape.inspect()
    if _family(x) is Symbol:
        if any(map(_is_shared, (x, y))):
            return _ask(x, type) is _ask(y, type) and bool(x == y)
        if any(type(z) is Symbol and z.op != "input" for z in (x, y)):
            proxies.tape.refuse("it compares a computed number with `is`; write == instead")
    proxies.identity_asked_at = ", which can tell objects apart by `is`" + place(
        extract_stack(limit=8)
    )
    for z in (x, y):
        if not proxies.is_computed(z):
            proxies.note_sentinel(z)
    return x is y


def _is_shared(x: Any) -> bool:
    """Whether all numbers of its type and value are one object."""
    if type(x) is Symbol:
        return x.kind == symbols.BOOL
    return type(x) in (bool, np.bool_) or (type(x) is int and x in SHARED_INTEGERS)


def _family(x: Any) -> type:
    if type(x) is Symbol or is_number(x):
        return Symbol
    found = type(x._example()) if hasattr(type(x), "_example") else real_type(tracing.get().real(x))
    return Symbol if found is int else found


class _Identity:
    def __contains__(self, pair: tuple[Any, Any]) -> bool:
        return identical(*pair)


def with_modelled_identity(code: types.CodeType) -> types.CodeType:
    """Python has no hook for `x is y`, so it is rewritten as `(x, y) in _Identity()`."""
    if not read(code).asks_identity:
        return code
    from bytecode import Bytecode, Instr

    steps = Bytecode.from_code(code)
    rewritten: list[Any] = []
    for step in steps:
        if isinstance(step, Instr) and step.name == "IS_OP":
            added = ("BUILD_TUPLE", 2), ("LOAD_CONST", _Identity()), ("CONTAINS_OP", step.arg)
            rewritten += [Instr(name, arg, location=step.location) for name, arg in added]
            continue
        if isinstance(step, Instr) and isinstance(step.arg, types.CodeType):
            step.arg = with_modelled_identity(step.arg)
        rewritten.append(step)
    steps[:] = rewritten
    return steps.to_code()


def _type(x: Any, *others: Any) -> Any:
    proxies = tracing.get()
    if others:
        proxies.tape.refuse("it makes a class")
    return proxies(proxies.real(_ask(x, type)))


def _has_attribute(x: Any, name: str) -> bool:
    return bool(_ask(x, lambda real: hasattr(real, name)))


def _get_attribute(x: Any, name: str, *default: Any) -> Any:
    if default and not _has_attribute(x, name):
        return default[0]
    return symbols.attribute(x, name) if type(x) is Symbol else getattr(x, name)


INTROSPECTION: dict[Any, Any] = {
    type: Converter(type, _type),
    isinstance: lambda x, kinds: _ask(x, lambda real: isinstance(real, _classes(kinds))),
    issubclass: lambda kind, kinds: issubclass(_classes(kind), _classes(kinds)),
    callable: lambda x: _ask(x, callable),
    hasattr: _has_attribute,
    getattr: _get_attribute,
    operator.is_: identical,
    operator.is_not: lambda x, y: not identical(x, y),
}
