"""Copies of a user's functions and classes that see the stand-ins, and can change nothing real."""

from __future__ import annotations

import builtins
import dis
import functools
import sys
import types
from collections.abc import Callable
from enum import Enum
from typing import Any, NoReturn

import numpy as np

from semiring.elements.structure import ATOMS, assembled, attributes
from semiring.tracing.dependencies import code_blocks, is_library
from semiring.tracing.primitives import (
    PRIMITIVES,
    PURE_BUILTINS,
    PURE_MODULES,
    Indexable,
    NoTuple,
)
from semiring.tracing.symbols import Tape

_LEFT_ALONE = (*ATOMS, Enum)
_PRIMITIVES = {id(real): stand_in for real, stand_in in PRIMITIVES.items()}
_OF_THE_CLASS = ("__dict__", "__weakref__", "__slots__", "__init_subclass__", "__class_getitem__")


class Proxies:
    """`records` are the classes of the elements. Each gets a subclass with copied methods."""

    def __init__(self, tape: Tape, records: set[type]) -> None:
        self.tape, self._records = tape, records
        self._made: dict[int, tuple[Any, Any]] = {}
        self._classes: dict[type, dict[str, Any]] = {}
        self._asks_identity = self._has_named_elements = False

    def stand_for(self, value: Any, proxy: Any) -> Any:
        self._made[id(value)] = value, proxy
        return proxy

    def check(self) -> None:
        """Refuse what a trace would have got wrong without noticing."""
        if self._asks_identity and self._has_named_elements:
            self.tape.refuse("it compares elements with `is`; write == instead")
        for cls, before in self._classes.items():
            if any(before.get(k) is not v for k, v in vars(cls).items() if k != "__slotnames__"):
                self.tape.refuse(f"it changes the class {cls.__name__}")

    def __call__(self, value: Any) -> Any:
        if isinstance(value, _LEFT_ALONE) and type(value) not in self._records:
            return value
        if id(value) not in self._made:
            self.stand_for(value, self._proxy(value))
        return self._made[id(value)][1]

    def _proxy(self, value: Any) -> Any:
        if id(value) in _PRIMITIVES:
            return _PRIMITIVES[id(value)]
        if type(value) in self._records:
            self._has_named_elements = True
            return self._instance(value, self(type(value)))
        if isinstance(value, tuple | list | set | frozenset | np.ndarray):
            return self._indexable(value)
        if isinstance(value, dict):
            return types.MappingProxyType({key: self(x) for key, x in value.items()})
        if isinstance(value, types.MethodType):
            return types.MethodType(self(value.__func__), self(value.__self__))
        if isinstance(value, functools.partial):
            keywords = {name: self(x) for name, x in value.keywords.items()}
            return functools.partial(self(value.func), *map(self, value.args), **keywords)
        if value is super:
            return self._super
        if isinstance(value, type):
            return self._class(value)
        for inner in ("py_func", "__wrapped__"):  # from numba.njit, or functools.cache
            if not isinstance(value, types.FunctionType | types.ModuleType) and inner in dir(value):
                return self(getattr(value, inner))
        if isinstance(value, types.FunctionType) and not is_library(value):
            return self._function(value)
        if callable(value) and (is_library(value) or is_library(type(value))):
            home = getattr(value, "__module__", None) or type(value).__module__
            is_pure = home in PURE_MODULES or any(value is f for f in PURE_BUILTINS)
            is_method = isinstance(value, types.MethodDescriptorType | types.WrapperDescriptorType)
            return value if is_pure or is_method else self._refused(value)
        return _Proxy(self, value)

    def _refused(self, function: Callable[..., Any]) -> Callable[..., NoReturn]:
        name = getattr(function, "__name__", function)
        return lambda *_, **__: self.tape.refuse(f"it calls {name}; use arithmetic and `math`")

    def _indexable(self, value: Any) -> Any:
        if hasattr(value, "_fields"):
            return self._instance(value, type(value))
        if isinstance(value, np.ndarray) and not value.ndim:
            return value[()]
        table = (Indexable if isinstance(value, tuple) else NoTuple)(map(self, value))
        vars(table).update(tape=self.tape, is_array=isinstance(value, np.ndarray))
        table.from_numpy = isinstance(value, np.ndarray) and value.dtype != object
        kinds = {x.array.shape if getattr(x, "array", None) is not None else type(x) for x in table}
        if table.from_numpy:
            table.array = np.array(value, order="C")
        elif kinds in ({bool}, {int}, {float}) or [type(kind) for kind in kinds] == [tuple]:
            array = np.array(value if isinstance(value, tuple | list) else list(value))
            table.array = array if array.dtype.kind in "bif" else None
        return table

    def _super(self, *given: Any) -> Any:
        frame = sys._getframe(1)
        cls, instance = given or (
            frame.f_locals["__class__"],
            frame.f_locals[frame.f_code.co_varnames[0]],
        )
        real = {id(proxy): value for value, proxy in self._made.values()}
        cls = real.get(id(cls), cls)
        if isinstance(instance, _Proxy):
            return _Proxy(self, super(cls, real[id(instance)]))
        return super(cls, instance)

    def _function(self, function: types.FunctionType) -> types.FunctionType:
        code = function.__code__
        for block in code_blocks(code):
            self._inspect(block, code)
        cells = tuple(types.CellType() for _ in code.co_freevars)
        copy = types.FunctionType(code, _Globals(self, function), closure=cells)
        self.stand_for(function, copy)
        for cell, real in zip(cells, function.__closure__ or (), strict=True):
            cell.cell_contents = self(real.cell_contents)
        copy.__defaults__ = tuple(map(self, function.__defaults__ or ()))
        copy.__kwdefaults__ = {k: self(v) for k, v in (function.__kwdefaults__ or {}).items()}
        return copy

    def _inspect(self, block: types.CodeType, outermost: types.CodeType) -> None:
        previous: Any = ()
        for step in dis.get_instructions(block):
            is_outer = step.opname == "STORE_DEREF" and step.argval in outermost.co_freevars
            if step.opname == "STORE_GLOBAL" or is_outer:
                self.tape.refuse(f"{block.co_name} changes the variable `{step.argval}`")
            if step.opname == "IS_OP" and previous not in (None, "__class__", "NotImplemented"):
                self._asks_identity = True
            previous = step.argval

    def _class(self, cls: type) -> Any:
        if cls not in self._records:
            plain = is_library(cls) or issubclass(cls, BaseException | Enum)
            return cls if plain else _Proxy(self, cls)
        copy = self.stand_for(cls, type(cls)(cls.__name__, (cls,), {"__slots__": ()}))
        for base in reversed(cls.__mro__):
            for name, member in vars(base).items() if not is_library(base) else ():
                is_special = name.startswith("_") and not callable(getattr(cls, name, None))
                if name not in _OF_THE_CLASS and not (is_special and name.endswith(("_", "impl"))):
                    setattr(copy, name, self._member(member, name))
        self._classes[copy] = dict(vars(copy))
        return copy

    def _member(self, member: Any, name: str) -> Any:
        if isinstance(member, staticmethod | classmethod):
            return type(member)(self._member(member.__func__, name))
        if isinstance(member, property):
            return property(self(member.fget), member.fset)
        if isinstance(member, types.FunctionType):
            # What dataclasses and namedtuple write does nothing but move and compare fields.
            written = member.__code__.co_filename.startswith("<string") and name.startswith("__")
            return (
                member if is_library(member) or (written and name in _GENERATED) else self(member)
            )
        return member if hasattr(member, "__get__") or name.startswith("_field") else self(member)

    def _instance(self, value: Any, kind: type) -> Any:
        held = attributes(value)
        parts = value if isinstance(value, tuple) else held.values()
        return assembled(kind, map(self, parts), held)


_GENERATED = ("__init__", "__new__", "__setattr__", "__delattr__", "__hash__", "__repr__")


class _Globals(dict[str, Any]):
    def __init__(self, proxies: Proxies, function: types.FunctionType) -> None:
        self.proxies, self.real = proxies, function.__globals__
        super().__init__(
            __builtins__={
                "__import__": lambda *args: proxies(__import__(args[0], None, None, *args[3:]))
            }
        )

    def __missing__(self, name: str) -> Any:
        return self.proxies(self.real[name] if name in self.real else vars(builtins)[name])


class _Proxy:
    """An object, a class or a module whose attributes are proxies."""

    def __init__(self, proxies: Proxies, real: Any) -> None:
        object.__setattr__(self, "_both", (proxies, real))

    def __getattr__(self, name: str) -> Any:
        proxies, real = self._both
        return proxies(getattr(real, name))

    def __setattr__(self, name: str, value: object) -> None:
        self._both[0].tape.refuse(f"it changes the attribute `{name}`")

    def __call__(self, *args: Any, **options: Any) -> Any:
        if isinstance(real := self._both[1], type):
            self._both[0].tape.refuse(f"it makes a {real.__name__}, which is not an element")
        return self.__getattr__("__call__")(*args, **options)

    def _unsupported(self, *_: object) -> NoReturn:
        proxies, real = self._both
        proxies.tape.refuse(f"it computes with a {type(real).__name__}; use floats or integers")
        raise AssertionError

    __bool__ = __eq__ = __ne__ = _unsupported
    __hash__ = object.__hash__
