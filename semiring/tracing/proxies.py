"""Copies of a user's functions, classes and data, which see the rules and change nothing real."""

from __future__ import annotations

import builtins
import copy
import functools
import inspect
import sys
import types
from collections.abc import Callable, Iterable
from enum import Enum
from typing import Any, NoReturn

import numpy as np

from semiring.elements.structure import (
    ATOMS,
    assembled,
    attributes,
    equals_by_parts,
    is_library,
    is_python_class,
    members,
)
from semiring.tracing import arrays, containers, introspection
from semiring.tracing.code import read
from semiring.tracing.dependencies import content_of, is_unchanged
from semiring.tracing.primitives import PRIMITIVES, PURE_BUILTINS, PURE_MODULES, is_generated
from semiring.tracing.symbols import Symbol, Tape

_RULES = {
    id(real): rule
    for real, rule in (PRIMITIVES | arrays.RULES | introspection.INTROSPECTION).items()
}
_LEFT_ALONE = (*ATOMS, Enum, slice, types.NotImplementedType, types.EllipsisType, types.UnionType)
_CONTAINERS = (tuple, list, set, frozenset, dict, np.ndarray)
_TRACED = (set, frozenset, np.ndarray)  # which have traced twins
_OF_THE_CLASS = ("__dict__", "__weakref__", "__slots__", "__init_subclass__", "__class_getitem__")
_CACHED = type(functools.cache(abs))


class Proxies:
    """Call it on a value for its proxy. `records` are the classes of the elements."""

    def __init__(self, tape: Tape, records: Iterable[type], constants: Iterable[Any]) -> None:
        self.tape, self._records = tape, set(records)
        self.asks_identity = False  # whether any code that was read has an `is`
        self.identity_asked_at = ""
        self.sentinels: list[Any] = []
        self.computed: dict[tuple[int, str], tuple[Any, str, Any]] = {}  # what properties gave
        self._constants = {id(x) for constant in constants for x in _with_members(constant)}
        self._proxies: dict[int, Any] = {}
        self._reals: dict[int, Any] = {}
        self._mutable: list[tuple[str, Any, Any]] = []

    def __call__(self, value: Any) -> Any:
        if isinstance(value, _LEFT_ALONE) and type(value) not in self._records:
            return self._unless_overriding(value)
        if id(value) not in self._proxies:
            self.stand_for(value, self._proxy(value))
        return self._proxies[id(value)][1]

    def stand_for(self, value: Any, proxy: Any) -> Any:
        self._proxies[id(value)], self._reals[id(proxy)] = (value, proxy), value
        return proxy

    def real(self, proxy: Any) -> Any:
        if isinstance(proxy, containers.Container):
            return proxy.__wrapped__
        if hasattr(type(proxy), "_example"):
            return proxy._example()
        return self._reals.get(id(proxy), proxy)

    def is_computed(self, x: Any) -> bool:
        """Whether it is an element, or made from one, and no constant that the function reads."""
        is_made = type(x) in (Symbol, tuple) or any(
            hasattr(type(x), name) for name in ("__is_record__", "_example")
        )
        return is_made and id(x) not in self._reals

    def note_sentinel(self, proxy: Any) -> None:
        self.sentinels.append(real := self.real(proxy))
        if id(real) not in self._constants:
            self.tape.refuse("it compares an element with `is`; write == instead")

    def check(self) -> None:
        """Refuse a function that has changed a copy, as it would have changed the real one."""
        for name, copied, before in self._mutable:
            if not is_unchanged(copied, before):
                self.tape.refuse(f"it changes {name}")

    def _watched(self, name: str, copied: Any) -> Any:
        self._mutable.append((name, copied, content_of(copied)))
        return copied

    def _proxy(self, value: Any) -> Any:
        kind = type(value)
        if id(value) in _RULES:
            return _RULES[id(value)]
        if kind in self._records or (isinstance(value, tuple) and is_python_class(kind)):
            held = attributes(value)
            parts = value if isinstance(value, tuple) else held.values()
            record = assembled(self(kind), map(self, parts), held)
            for name, part in held.items() if isinstance(value, tuple) else ():
                object.__setattr__(record, name, self(part))
            return record
        if isinstance(value, _CONTAINERS):
            return self._container(self._unless_overriding(value))
        if kind is types.BuiltinFunctionType and isinstance(value.__self__, np.ufunc):
            return getattr(self(value.__self__), value.__name__)
        if kind is types.MethodDescriptorType and value.__objclass__ in _TRACED:
            return lambda x, *rest: getattr(x, value.__name__)(*rest)
        if kind is types.MethodType:
            return types.MethodType(self(value.__func__), self(value.__self__))
        if kind is functools.partial:
            keywords = {name: self(x) for name, x in value.keywords.items()}
            return functools.partial(self(value.func), *map(self, value.args), **keywords)
        if value is super:
            return self._super
        if isinstance(value, type):
            return self._class(value)
        if kind is _CACHED or (kind.__module__.startswith("numba.") and hasattr(value, "py_func")):
            return self(value.__wrapped__ if kind is _CACHED else value.py_func)
        if kind is types.FunctionType and not is_library(value):
            return self._function(value)
        if callable(value) and is_library(kind):
            return value if _is_pure(value) else self._refused(value)
        return _Proxy(self, value)

    def _unless_overriding(self, value: Any) -> Any:
        """A subclass of a number or a container may give its operators another meaning."""
        for base in type(value).__mro__ if not isinstance(value, Enum) else ():
            if not is_library(base) and any(map(inspect.isroutine, vars(base).values())):
                self.tape.refuse(f"it reads a {type(value).__name__}, which has methods of its own")
        return value

    def _refused(self, function: Callable[..., Any]) -> Callable[..., NoReturn]:
        name = getattr(function, "__name__", function)
        return lambda *_, **__: self.tape.refuse(f"it calls {name}; use arithmetic and `math`")

    def _container(self, value: Any) -> Any:
        if isinstance(value, dict):
            copied = self.stand_for(value, copy.copy(value))
            copied.clear()
            for key, x in value.items():
                copied[self(key)] = self(x)
            return self._watched("a dict", copied)
        if isinstance(value, np.ndarray) and type(value) is not np.ndarray:
            self.tape.refuse(f"it reads a {type(value).__name__}; use a plain array")
        if isinstance(value, np.ndarray) and not value.ndim:
            return value[()]
        proxy = containers.proxy_of(value, list(map(self, value)), self.tape)
        return self._watched("a list", proxy) if isinstance(value, list) else proxy

    def _super(self, *given: Any) -> Any:
        frame = sys._getframe(1)
        cls, instance = given or map(frame.f_locals.get, ("__class__", frame.f_code.co_varnames[0]))
        if type(instance) is _Proxy:
            return _Proxy(self, super(self.real(cls), self.real(instance)))
        return _Inherited(self, super(self.real(cls), instance))

    def _function(self, function: types.FunctionType) -> types.FunctionType:
        code = function.__code__
        for name in read(code).changed:
            self.tape.refuse(f"{code.co_name} changes the variable `{name}`")
        self.asks_identity |= read(code).asks_identity
        cells = tuple(types.CellType() for _ in code.co_freevars)
        modelled = introspection.with_modelled_identity(code)
        copied = types.FunctionType(
            modelled, _Globals(self, function), function.__name__, None, cells
        )
        self.stand_for(function, copied)
        for cell, real in zip(cells, function.__closure__ or (), strict=True):
            cell.cell_contents = self(real.cell_contents)
        copied.__defaults__ = tuple(map(self, function.__defaults__ or ()))
        copied.__kwdefaults__ = {k: self(v) for k, v in (function.__kwdefaults__ or {}).items()}
        vars(copied).update({name: self(x) for name, x in vars(function).items()})
        self._watched(f"an attribute of {function.__name__}", vars(copied))
        return copied

    def _class(self, cls: type) -> Any:
        """That of a record gets a subclass, with copies of its methods."""
        if cls not in self._records and not (issubclass(cls, tuple) and is_python_class(cls)):
            plain = is_library(cls) or issubclass(cls, BaseException | Enum)
            return cls if plain else _Proxy(self, cls)
        own = {"__slots__": (), "__slotnames__": [], "__proxy_of__": cls, "__is_record__": True}
        if slots := [n for n in dir(cls) if inspect.ismemberdescriptor(getattr(cls, n, None))]:
            own["__slotnames__"] = slots  # which `copy` would otherwise add
        if cls.__eq__ is object.__eq__:  # type: ignore[comparison-overlap]
            own |= {"__eq__": introspection.identical, "__hash__": cls.__hash__}
        copied = self.stand_for(cls, type(cls)(cls.__name__, (cls,), own))
        for base in reversed(cls.__mro__):
            for name, member in vars(base).items() if not is_library(base) else ():
                is_special = name.startswith("_") and not callable(getattr(cls, name, None))
                if name not in _OF_THE_CLASS and not (is_special and name.endswith(("_", "impl"))):
                    setattr(copied, name, self._member(member, name))
        self._watched(f"the class {cls.__name__}", vars(copied))
        return copied

    def _member(self, member: Any, name: str) -> Any:
        if isinstance(member, staticmethod | classmethod):
            return type(member)(self._member(member.__func__, name))
        if isinstance(member, property):
            return property(self(member.fget), member.fset and self(member.fset))
        if isinstance(member, functools.cached_property):
            return property(self(member.func))
        if isinstance(member, types.FunctionType):
            return member if is_library(member) or is_generated(member) else self(member)
        return member if hasattr(member, "__get__") or name.startswith("_field") else self(member)


def _with_members(value: Any) -> list[Any]:
    return [value, *(x for member in members(value) for x in _with_members(member))]


def _is_pure(function: Any) -> bool:
    """Whether a library's callable leaves all the work to its arguments' own operators."""
    if isinstance(function, types.MethodDescriptorType | types.WrapperDescriptorType):
        return True
    home = getattr(function, "__module__", None) or type(function).__module__
    is_listed = home in PURE_MODULES or any(function is f for f in PURE_BUILTINS)
    return is_listed and not hasattr(function, "__wrapped__")


class _Globals(dict[str, Any]):
    def __init__(self, proxies: Proxies, function: types.FunctionType) -> None:
        self.proxies, self.real = proxies, function.__globals__
        super().__init__(__builtins__={"__import__": self._import})

    def _import(self, name: str, _: object, __: object, *rest: Any) -> Any:
        return self.proxies(__import__(name, self.real, None, *rest))

    def __missing__(self, name: str) -> Any:
        if name not in self.real and name not in vars(builtins):
            raise NameError(f"`{name}` is not defined")
        return self.proxies(self.real[name] if name in self.real else vars(builtins)[name])


class _Inherited:
    """`super()` in a method of a record, whose bases still have the real methods."""

    def __init__(self, proxies: Proxies, real: super) -> None:
        object.__setattr__(self, "_both", (proxies, real))

    def __getattribute__(self, name: str) -> Any:
        proxies, real = object.__getattribute__(self, "_both")
        if isinstance(found := getattr(real, name), types.MethodType):
            return types.MethodType(proxies._member(found.__func__, name), found.__self__)
        return proxies._member(found, name) if isinstance(found, types.FunctionType) else found


class _Proxy:
    """An object, a class or a module whose attributes are proxies."""

    __slots__ = ("_both",)

    def __init__(self, proxies: Proxies, real: Any) -> None:
        object.__setattr__(self, "_both", (proxies, real))

    def __getattribute__(self, name: str) -> Any:
        proxies, real = _both(self)
        value = getattr(real, name)
        if isinstance(value, ATOMS) and inspect.getattr_static(real, name, None) is not value:
            proxies.computed[id(real), name] = real, name, value
        return proxies(value)

    def __setattr__(self, name: str, value: object) -> None:
        _both(self)[0].tape.refuse(f"it changes the attribute `{name}`")

    def __call__(self, *args: Any, **options: Any) -> Any:
        proxies, real = _both(self)
        if isinstance(real, type):
            proxies.tape.refuse(f"it makes a {real.__name__}, which is not an element")
        return proxies(real.__call__)(*args, **options)

    def __eq__(self, other: object) -> bool:
        proxies, real = _both(self)
        if not equals_by_parts(type(real)) or type(other) is Symbol:
            _unsupported(self)
        return real is proxies.real(other)

    def __bool__(self) -> bool:
        kind = type(_both(self)[1])
        return _unsupported(self) if hasattr(kind, "__bool__") or hasattr(kind, "__len__") else True

    def __hash__(self) -> int:
        return hash(_both(self)[1])


def _both(proxy: _Proxy) -> tuple[Proxies, Any]:
    return object.__getattribute__(proxy, "_both")  # type: ignore[no-any-return]


def _unsupported(proxy: _Proxy, *_: object) -> NoReturn:
    proxies, real = _both(proxy)
    proxies.tape.refuse(f"it computes with a {type(real).__name__}; use floats or integers")


_OTHERS = ("__getitem__", "__len__", "__iter__", "__next__", "__enter__", "__exit__", "__str__")
for _name in {*containers.OPERATORS, *_OTHERS} - {"__eq__", "__ne__", "__bool__"}:
    setattr(_Proxy, _name, _unsupported)
