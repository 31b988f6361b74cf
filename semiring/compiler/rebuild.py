"""Rebuilds a snapshot as functions that Numba compiles."""

from __future__ import annotations

import operator
import types
from collections.abc import Callable
from typing import Any

import numba
from numba.extending import overload

from semiring.compiler import checked
from semiring.compiler.snapshot import Node

_built: dict[tuple[str, bool], Any] = {}
_OPTIONS: dict[str, dict[str, Any]] = {
    "function": {},
    "bounded": {"boundscheck": True},
    "checked": {"boundscheck": True, "pipeline_class": checked.Pipeline},
}


def build(node: Node, strictly: bool = False) -> Any:
    """`strictly` is for what a checked function reads."""
    if node.kind == "constant":
        found = next((ours for theirs, ours in _STAND_INS if node.value is theirs), node.value)
        return checked.stand_in(found) if strictly else found
    if (key := (node.digest, strictly)) not in _built:
        if node.kind in _OPTIONS:
            _built[key] = helper(clone(node), **_OPTIONS[node.kind])
        else:
            parts = {name: build(part, strictly) for name, part in node.parts.items()}
            _built[key] = _BUILDERS[node.kind](parts, node.digest)
    return _built[key]


def clone(node: Node) -> Callable[..., Any]:
    """A plain function with the frozen code, which sees only frozen values."""
    found: dict[str, dict[str, Any]] = {"global": {}, "cell": {}, "default": {}}
    for (where, name), part in node.parts.items():
        found[where][name] = build(part, node.kind == "checked")
    code = node.value
    positional = code.co_argcount + code.co_kwonlyargcount
    function = types.FunctionType(
        code.replace(co_argcount=positional, co_kwonlyargcount=0),
        {"__name__": __name__, **found["global"]},
        argdefs=tuple(found["default"].values()),
        closure=tuple(types.CellType(found["cell"][name]) for name in code.co_freevars),
    )
    # Symbols are global to the process, so equal names must mean equal code.
    function.__qualname__ = f"{code.co_name.strip('<>')}_{node.digest}"
    return function


def helper(function: Callable[..., Any], **options: Any) -> Any:
    return numba.njit(
        function, no_cpython_wrapper=True, no_cfunc_wrapper=True, forceinline=True, **options
    )


def _namespace(parts: dict[str, Any], digest: str) -> types.ModuleType:
    """Numba takes the attributes of a module as constants."""
    module = types.ModuleType(f"frozen_{digest}")
    vars(module).update(parts)
    return module


def _partial(parts: dict[Any, Any], digest: str) -> Any:
    function, *leading = parts.values()
    for position, value in enumerate(leading):
        function = _bind(function, value, f"bound{position}_{digest}")
    return function


def _bind(function: Any, first: Any, name: str) -> Any:
    def bound(*rest: Any) -> Any:
        return function(first, *rest)

    bound.__qualname__ = name
    return helper(bound)


_BUILDERS: dict[str, Callable[[dict[Any, Any], str], Any]] = {
    "tuple": lambda parts, _: tuple(parts.values()),
    "namespace": _namespace,
    "partial": _partial,
}


def _chooser(builtin: Any, beats: Any) -> Any:
    """Python's own rule for `min` or `max`, which also orders tuples and is one instruction."""

    def choose(*values: Any) -> Any:
        return builtin(*values)

    @overload(choose, strict=False)
    def _(*values: Any) -> Any:
        if len(values) == 2:
            return lambda *values: values[1] if beats(values[1], values[0]) else values[0]
        return lambda *values: builtin(*values)

    return choose


_STAND_INS = ((min, _chooser(min, operator.lt)), (max, _chooser(max, operator.gt)))
