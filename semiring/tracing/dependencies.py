"""Telling, in a few microseconds, whether anything that some functions read has been edited."""

from __future__ import annotations

import functools
import operator
import sys
import types
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import Any

import numpy as np

from semiring.elements.structure import ATOMS, attributes, home_of, is_library
from semiring.tracing.code import imports, names_in

MOST_OBJECTS = 5000
_UNCHANGING = (*ATOMS, np.ufunc)
_GONE = object()
_BY_ANY_NAME = {"getattr", "hasattr", "vars", "__dict__", "attrgetter", "methodcaller"}


_OUR_OWN = tuple(
    f"semiring.{x}" for x in ("algebra", "elements", "errors", "inference", "support", "tracing")
)


def _is_fixed(value: object) -> bool:
    return is_library(value) or home_of(value).startswith(_OUR_OWN)


class Dependencies:
    """Follows globals, closures, defaults, imports, and the attributes that the code can name."""

    def __init__(self, subject: object, names: Iterable[str]) -> None:
        self._entries: list[tuple[Any, str, object]] = []
        self._attributes: list[tuple[object, str, object]] = []
        self._contents: list[tuple[Any, Any]] = []
        self._names, self._seen = set(names), dict[int, object]()
        self._namespaces: list[tuple[Any, set[str]]] = []
        self._absent: list[tuple[Any, set[str]]] = []  # names that would hide others, once defined
        self._reads_any_name = False
        pending = [subject]
        while pending and len(self._seen) <= MOST_OBJECTS:
            value = pending.pop()
            if not issubclass(type(value), _UNCHANGING) and id(value) not in self._seen:
                self._seen[id(value)] = value
                with suppress(Exception):  # some objects raise at a mere look
                    pending += self._parts(value)
            if not pending:
                pending = self._newly_named()
        self._absent += [(x.keys(), self._names - done) for x, done in self._namespaces]
        self.are_too_many = len(self._seen) > MOST_OBJECTS  # as when they reach into SymPy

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
            if not is_unchanged(container, before):
                return False
        return not self.are_too_many

    def _newly_named(self) -> list[object]:
        found = []
        for namespace, done in self._namespaces:
            names = self._names.intersection(namespace)
            if self._reads_any_name:
                names |= {name for name in namespace if not name.startswith("__")}
            names -= done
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
            self._contents.append((value, content := content_of(value)))
            return () if type(content) is bytes else content
        if isinstance(value, type | types.ModuleType):
            if not _is_fixed(value):
                self._namespaces.append((vars(value), set()))
            return getattr(value, "__bases__", ())
        for kind, names in _WRAPPERS.items():
            if isinstance(value, kind):
                return [getattr(value, name) for name in names]
        if hasattr(value, "__dict__"):
            self._contents.append((vars(value), content_of(vars(value))))
        slots = self._get(value, attributes(value).keys() - getattr(value, "__dict__", ()))
        inside = value if isinstance(value, tuple | frozenset) else ()
        return [type(value), *slots, *inside, *getattr(value, "__dict__", {}).values()]

    def _of_function(self, function: Callable[..., Any]) -> list[object]:
        found = [
            x for cell in function.__closure__ or () for x in self._get(cell, ["cell_contents"])
        ]
        if _is_fixed(function):
            return found
        self._names |= (names := names_in(function.__code__))
        for name in names if imports(function.__code__) and function.__name__ != "carrier" else ():
            relative = f"{function.__globals__.get('__package__')}.{name}"
            found += self._read(sys.modules, [name, relative])
        if function.__name__ not in ("__init__", "__post_init__"):
            self._reads_any_name |= not names.isdisjoint(_BY_ANY_NAME)
        self._get(function, ["__code__"])
        if function.__defaults__ or function.__kwdefaults__:
            found += self._get(function, ["__defaults__", "__kwdefaults__"])
        found += [vars(function)] if vars(function) else []
        defined = function.__globals__.keys()
        found += self._read(function.__globals__, names & defined)
        self._absent += [(defined, absent)] if (absent := names - defined) else []
        return found + [function.__globals__] * ("globals" in names)


_WRAPPERS: dict[Any, tuple[str, ...]] = {
    types.MethodType: ("__func__", "__self__"),
    staticmethod | classmethod: ("__func__",),
    property: ("fget",),
    functools.cached_property: ("func",),
    functools.partial: ("func", "args", "keywords"),
}


def content_of(container: Any) -> Any:
    if isinstance(container, bytearray):
        return bytes(container)
    if isinstance(container, np.ndarray):
        return container.tobytes()
    is_mapping = isinstance(container, dict | types.MappingProxyType)
    return (*container, *container.values()) if is_mapping else tuple(container)


def is_unchanged(container: Any, before: Any) -> bool:
    if type(now := content_of(container)) is bytes:
        return bool(now == before)
    return len(now) == len(before) and all(map(operator.is_, now, before))
