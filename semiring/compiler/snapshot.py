"""A frozen copy of everything that a function's result can depend on.

Machine code is built from the copy and filed under the copy's digest, so the two cannot disagree:
editing a function, a helper, a global, a closed-over value or an attribute changes the digest.
"""

from __future__ import annotations

import functools
import types
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from semiring.compiler.roles import INTRINSICS
from semiring.tracing.code import Reading, read

LIBRARIES = ("builtins", "math", "cmath", "operator", "_operator", "numpy")
MOST_NODES = 20_000
_UNFROZEN = dict.fromkeys(("STORE_GLOBAL", "STORE_ATTR", "IMPORT_NAME"), "changes state or imports")
_UNFROZEN |= dict.fromkeys(
    ("BUILD_MAP", "BUILD_CONST_KEY_MAP", "BUILD_SET"), "makes a dict or a set"
)
# Numba has errors and types of its own, which such code would see.
_INSPECTING = dict.fromkeys(("isinstance", "type", "hasattr", "getattr", "hash"), "asks for types")
_INSPECTING |= {"PUSH_EXC_INFO": "catches errors"}


class UncompilableError(Exception):
    """Why a semiring has to run as plain Python."""


@dataclass(frozen=True, eq=False, repr=False)
class Node:
    """A constant, a tuple, a namespace, a partial or a function. `parts` is what it reads."""

    kind: str
    value: Any
    parts: Mapping[Any, Node]
    digest: str

    def __repr__(self) -> str:
        return self.digest


def digest_of(content: bytes) -> str:
    from hashlib import sha256  # here, as small jobs need not wait for OpenSSL to load

    return sha256(content).hexdigest()[:32]


def _node(kind: str, value: Any, identity: object, parts: Mapping[Any, Node] | None = None) -> Node:
    parts = parts or {}
    described = repr((kind, identity, [(name, part.digest) for name, part in parts.items()]))
    return Node(kind, value, parts, digest_of(described.encode()))


def _describe(value: Any) -> object:
    """Code without its file name and line numbers, which do not change what it computes."""
    if isinstance(value, types.CodeType):
        counts = value.co_argcount, value.co_kwonlyargcount, value.co_flags
        names = value.co_names, value.co_varnames, value.co_freevars, value.co_cellvars
        return value.co_code, value.co_exceptiontable, counts, names, _describe(value.co_consts)
    if isinstance(value, tuple):
        return tuple(map(_describe, value))
    return sorted(map(repr, value)) if isinstance(value, frozenset) else repr(value)


class Snapshot:
    """Freezes values. `portable` says whether the result may be kept between processes.

    The `kind` of a kernel is "function". A user's is "bounded", which checks each index, or
    "checked", which also raises wherever machine arithmetic would differ from Python's.
    """

    def __init__(self, kind: str = "function") -> None:
        self._kind = kind
        self.portable = True
        self._open: list[object] = []
        self._nodes = 0

    def freeze(self, value: Any, name: str = "", uses: Reading | None = None) -> Node:
        """`name` is how the code described by `uses` refers to `value`."""
        self._nodes += 1
        if self._nodes > MOST_NODES or len(self._open) > 40:
            raise UncompilableError("its functions refer to too much other data")
        if (constant := self._constant(value)) is not None:
            return constant
        if isinstance(value, tuple | list):
            items = {i: self.freeze(item, name, uses) for i, item in enumerate(value)}
            if hasattr(value, "_fields"):
                return _node("namespace", None, None, dict(zip(value._fields, items.values())))  # noqa: B905
            return _node("tuple", None, None, items)
        if isinstance(value, types.MethodType):
            return self._function(value.__func__, (value.__self__,))
        if isinstance(value, functools.partial):
            return self._function(value.func, value.args, value.keywords)
        if isinstance(function := getattr(value, "py_func", value), types.FunctionType):
            return self._function(function)
        if isinstance(value, dict | set | frozenset):
            raise UncompilableError(f"`{name}` is a {type(value).__name__}")
        if callable(value) and (uses is None or name not in uses.attributes):
            if isinstance(type(value).__call__, types.FunctionType) and not isinstance(value, type):
                return self._function(type(value).__call__, (value,))
            raise UncompilableError(f"it calls {getattr(value, '__name__', name)}")
        return self._namespace(value, name, uses)

    def _constant(self, value: Any) -> Node | None:
        is_numpy = self._kind == "checked" and isinstance(value, np.ndarray | np.generic)
        if is_numpy and value.dtype not in (np.int64, np.float64):  # NumPy computes in that type
            raise UncompilableError(f"it reads NumPy's {value.dtype}")
        if value is None or isinstance(value, bool | int | float | complex | str | np.generic):
            if isinstance(value, int) and not -(2**63) <= value < 2**64:
                raise UncompilableError("it uses an integer beyond 64 bits")
            return _node("constant", value, (type(value).__name__, repr(value)))
        if isinstance(value, np.ndarray) and value.dtype.kind in "biufc":
            content = digest_of(value.tobytes())
            return _node("constant", value.copy(), (value.dtype.str, value.shape, content))
        if isinstance(value, type) and issubclass(value, BaseException):
            ours = value.__module__.split(".")[0] in ("builtins", "semiring")
            self.portable &= ours
            return _node("constant", value, value.__name__ if ours else id(value))
        if isinstance(value, np.ufunc | np.dtype) or any(value is f for f in INTRINSICS):
            return _node("constant", value, getattr(value, "__name__", None) or repr(value))
        if isinstance(value, types.ModuleType):
            home = "" if self._kind == "checked" and value.__name__ == "math" else value.__name__
        elif isinstance(value, types.BuiltinFunctionType):
            home = value.__module__ or ""
        else:
            home = getattr(value, "__module__", "") if hasattr(value, "__qualname__") else ""
        if isinstance(home, str) and home.split(".")[0] in LIBRARIES:
            if "random" in home:
                raise UncompilableError("it draws random numbers")
            return _node("constant", value, (home, value.__name__))
        return None

    def _function(
        self,
        function: Any,
        leading: tuple[Any, ...] = (),
        keywords: Mapping[str, Any] | None = None,
    ) -> Node:
        if not isinstance(function, types.FunctionType):
            raise UncompilableError(f"it calls {function!r}")
        call = (function, *map(id, leading))
        if call in self._open:
            raise UncompilableError(f"{function.__name__} is recursive")
        self._open.append(call)
        try:
            code, uses = function.__code__, read(function.__code__)
            refused = _UNFROZEN | (_INSPECTING if self._kind == "checked" else {})
            for word in refused.keys() & {*uses.instructions, *uses.globals}:
                raise UncompilableError(f"{code.co_name} {refused[word]}")
            parts = {
                key: self.freeze(value, key[1], uses)
                for key, value in _environment(function, uses, keywords or {}).items()
            }
            node = _node(self._kind, code, _describe(code), parts)
            if not leading:
                return node
            names = [*code.co_varnames[: code.co_argcount], *[""] * len(leading)]
            bound = {i: self.freeze(value, names[i], uses) for i, value in enumerate(leading)}
            return _node("partial", None, None, {"function": node, **bound})
        finally:
            self._open.pop()

    def _namespace(self, value: Any, name: str, uses: Reading | None) -> Node:
        """An object or a module, reduced to the attributes that the code can read."""
        needed = uses.attributes.get(name, set()) if uses else set()
        possible: set[str] = set()
        if uses and name in uses.handed_on:
            possible = set().union(*uses.attributes.values())
            if not isinstance(value, types.ModuleType):
                possible |= {a for a in dir(value) if isinstance(_peek(value, a), int | float)}
        parts = {}
        for attribute in sorted(needed | possible):
            try:
                parts[attribute] = self.freeze(getattr(value, attribute), attribute, uses)
            except (UncompilableError, AttributeError) as error:
                # If the code does read a missing one, compiling it fails.
                if attribute in needed and isinstance(error, UncompilableError):
                    raise
        return _node("namespace", None, None, parts)


def _peek(value: Any, attribute: str) -> Any:
    """An attribute that can be read without running a property."""
    return getattr(value, "__dict__", {}).get(attribute, getattr(type(value), attribute, None))


def _environment(
    function: Any, uses: Reading, keywords: Mapping[str, Any]
) -> dict[tuple[str, str], Any]:
    """What a function reads besides its arguments, keyed by (where, name)."""
    code, builtins = function.__code__, function.__builtins__
    found = {}
    for name in uses.globals:
        if name not in function.__globals__ and name not in builtins:
            raise UncompilableError(f"`{name}` is not defined")
        found["global", name] = function.__globals__.get(name, builtins.get(name))
    for name, cell in zip(code.co_freevars, function.__closure__ or (), strict=True):
        try:
            found["cell", name] = cell.cell_contents
        except ValueError:
            raise UncompilableError(f"`{name}` is not defined") from None
    parameters = code.co_varnames[: code.co_argcount + code.co_kwonlyargcount]
    positional = reversed(parameters[: code.co_argcount])
    defaults = dict(zip(positional, reversed(function.__defaults__ or ()), strict=False))
    defaults |= {**(function.__kwdefaults__ or {}), **keywords}
    if set(defaults) != set(parameters[len(parameters) - len(defaults) :]):
        raise UncompilableError(f"{function.__name__} has a default before a required argument")
    return found | {("default", name): defaults[name] for name in parameters if name in defaults}
