"""Telling, in a few microseconds, whether anything that some functions read has been edited."""

from __future__ import annotations

import functools
import operator
import sys
import types
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from semiring.elements.structure import ATOMS, attributes

MOST_OBJECTS = 5000
_UNCHANGING = (*ATOMS, np.ufunc)
_GONE = object()


def is_library(value: object) -> bool:
    """Whether a function, a class or a module is part of Python or of NumPy, which nobody edits."""
    name = (
        value.__name__ if isinstance(value, types.ModuleType) else getattr(value, "__module__", "")
    )
    return (name or "").partition(".")[0] in _LIBRARIES


_LIBRARIES = sys.stdlib_module_names | {"numpy"}
_THE_CONTRACT = ("semiring.algebra.", "semiring.elements.", "semiring.errors", "semiring.support.")


def _is_fixed(value: object) -> bool:
    return is_library(value) or str(getattr(value, "__module__", "")).startswith(_THE_CONTRACT)


def code_blocks(code: types.CodeType) -> list[types.CodeType]:
    nested = (c for c in code.co_consts if isinstance(c, types.CodeType))
    return [code, *(block for inner in nested for block in code_blocks(inner))]


class Dependencies:
    """Follows globals, closures, defaults, and the attributes whose names the code mentions."""

    def __init__(self, subject: object, names: Iterable[str]) -> None:
        self._entries: list[tuple[Any, str, object]] = []
        self._attributes: list[tuple[object, str, object]] = []
        self._contents: list[tuple[Any, Any]] = []
        self._names, self._seen = set(names), dict[int, object]()
        self._namespaces: list[tuple[Any, set[str]]] = []
        self._absent: list[tuple[Any, set[str]]] = []  # names that would hide others, once defined
        pending = [subject]
        while pending and len(self._seen) <= MOST_OBJECTS:
            value = pending.pop()
            if not isinstance(value, _UNCHANGING) and id(value) not in self._seen:
                self._seen[id(value)] = value
                pending += self._parts(value)
            if not pending:
                pending = self._newly_named()
        self._absent += [(x.keys(), self._names - done) for x, done in self._namespaces]

    def holds(self) -> bool:
        for namespace, name, value in self._entries:
            if namespace.get(name, _GONE) is not value:
                return False
        for defined, absent in self._absent:
            if not defined.isdisjoint(absent):
                return False
        for owner, name, value in self._attributes:
            if getattr(owner, name, _GONE) is not value:
                return False
        for container, before in self._contents:
            now = _content(container)
            if not (now == before if type(now) is bytes else _identical(now, before)):
                return False
        return len(self._seen) <= MOST_OBJECTS

    def _newly_named(self) -> list[object]:
        found = []
        for namespace, done in self._namespaces:
            names = self._names.intersection(namespace) - done
            done |= names
            found += self._read(namespace, names)
        return found

    def _read(self, namespace: Any, names: Iterable[str]) -> list[object]:
        entries = [(namespace, name, namespace.get(name, _GONE)) for name in names]
        self._entries += entries
        return [value for _, _, value in entries]

    def _get(self, owner: object, names: Iterable[str]) -> list[object]:
        found = [(owner, name, getattr(owner, name, _GONE)) for name in names]
        self._attributes += found
        return [value for _, _, value in found]

    def _parts(self, value: Any) -> Iterable[object]:
        if isinstance(value, types.FunctionType):
            return self._of_function(value)
        if isinstance(value, list | dict | set | bytearray | np.ndarray):
            self._contents.append((value, content := _content(value)))
            return () if type(content) is bytes else content
        if isinstance(value, type | types.ModuleType):
            if not _is_fixed(value):
                self._namespaces.append((vars(value), set()))
            return getattr(value, "__bases__", ())
        for kind, names in _WRAPPERS.items():
            if isinstance(value, kind):
                return [getattr(value, name) for name in names]
        if hasattr(value, "__dict__"):
            self._contents.append((vars(value), _content(vars(value))))
        slots = self._get(value, attributes(value).keys() - getattr(value, "__dict__", ()))
        inside = value if isinstance(value, tuple | frozenset) else ()
        return [type(value), *slots, *inside, *getattr(value, "__dict__", {}).values()]

    def _of_function(self, function: Callable[..., Any]) -> list[object]:
        found = [
            x for cell in function.__closure__ or () for x in self._get(cell, ["cell_contents"])
        ]
        if _is_fixed(function):
            return found
        names = {name for block in code_blocks(function.__code__) for name in block.co_names}
        self._names |= names
        self._get(function, ["__code__"])
        defined = function.__globals__.keys()
        found += self._read(function.__globals__, names & defined)
        self._absent += [(defined, absent)] if (absent := names - defined) else []
        return [*found, function.__defaults__, function.__kwdefaults__]


_WRAPPERS: dict[Any, tuple[str, ...]] = {
    types.MethodType: ("__func__", "__self__"),
    staticmethod | classmethod: ("__func__",),
    property: ("fget",),
    functools.partial: ("func", "args", "keywords"),
}


def _content(container: Any) -> Any:
    if isinstance(container, bytearray):
        return bytes(container)
    if isinstance(container, np.ndarray):
        return container.tobytes()
    return (*container, *container.values()) if isinstance(container, dict) else tuple(container)


def _identical(now: tuple[object, ...], before: tuple[object, ...]) -> bool:
    return len(now) == len(before) and all(map(operator.is_, now, before))
