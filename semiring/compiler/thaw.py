"""Turns a frozen snapshot back into functions, for Numba to compile."""

from __future__ import annotations

import operator
import types
from collections.abc import Callable
from typing import Any

import numba
from numba.core import cgutils, codegen, compiler
from numba.core.types import Integer, int64
from numba.extending import intrinsic, overload

from semiring.compiler import checked, roles
from semiring.compiler.snapshot import Node

_thawed: dict[tuple[str, str], Any] = {}
_OPTIONS: dict[str, dict[str, Any]] = {
    "function": {},
    "bounded": {"boundscheck": True},
    "checked": {"boundscheck": True, "pipeline_class": checked.Pipeline},
}


def thawed(node: Node, reader: str = "bounded") -> Any:
    """`reader` is the kind of function that reads it."""
    if node.kind == "constant":
        stand_ins = IN_KERNELS if reader == "function" else _STAND_INS
        found = next((ours for theirs, ours in stand_ins if node.value is theirs), node.value)
        return checked.stand_in(found) if reader == "checked" else found
    if (key := (node.digest, reader)) not in _thawed:
        if node.kind in _OPTIONS:
            _thawed[key] = helper(clone(node), **_OPTIONS[node.kind])
        else:
            parts = {name: thawed(part, reader) for name, part in node.parts.items()}
            _thawed[key] = _BUILDERS[node.kind](parts, node.digest)
    return _thawed[key]


def clone(node: Node) -> Callable[..., Any]:
    """A plain function with the frozen code, which sees only frozen values."""
    found: dict[str, dict[str, Any]] = {"global": {}, "cell": {}, "default": {}}
    for (where, name), part in node.parts.items():
        found[where][name] = thawed(part, node.kind)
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


class _Unoptimised(codegen.JITCodeLibrary):
    """A helper is inlined and optimised in each kernel, and never runs on its own."""

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalize_dynamic_globals()
        self._finalized = True


class _Inlined(compiler.Compiler):
    def compile_extra(self, function: Any) -> Any:
        self.state.library = _Unoptimised(self.state.targetctx.codegen(), function.__qualname__)
        self.state.flags.no_compile = True
        result = super().compile_extra(function)
        key: Any = [].clear  # Numba files it under a builtin function, which is never called
        result.target_context.insert_user_function(key, result.fndesc, [result.library])
        return result._replace(entry_point=key)


def helper(function: Callable[..., Any], **options: Any) -> Any:
    options.setdefault("pipeline_class", _Inlined)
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


def _on_integers(sign: str) -> Any:
    """The same for kernels, which need only this case, and so need not compile a function."""

    @intrinsic
    def choose(_: Any, a: Any, b: Any) -> Any:
        def generate(context: Any, builder: Any, _: Any, args: Any) -> Any:
            return builder.select(builder.icmp_signed(sign, *args), *args)

        are_integers = isinstance(a, Integer) and isinstance(b, Integer)
        return (int64(int64, int64), generate) if are_integers else None

    return choose


@intrinsic
def _integers(_: Any, length: Any, fill: Any = None) -> Any:
    def generate(context: Any, builder: Any, called: Any, args: Any) -> Any:
        array, size = context.make_array(called.return_type)(context, builder), args[0].type(8)
        memory = context.nrt.meminfo_alloc(builder, builder.mul(args[0], size))
        data = builder.bitcast(context.nrt.meminfo_data(builder, memory), array.data.type)
        layout = {"shape": args[:1], "strides": [size], "itemsize": size}
        context.populate_array(array, data=data, meminfo=memory, **layout)
        if called.args[1] == int64:
            with cgutils.for_range(builder, args[0]) as loop:
                builder.store(args[1], builder.gep(data, [loop.index]))
        return array._getvalue()

    return int64[::1](int64, int64 if isinstance(fill, Integer) else numba.none), generate


@intrinsic
def _lowest_bit(_: Any, word: Any) -> Any:
    return int64(int64), lambda context, builder, _, args: builder.cttz(args[0], cgutils.true_bit)


_STAND_INS = ((min, _chooser(min, operator.lt)), (max, _chooser(max, operator.gt)))
IN_KERNELS: list[tuple[Any, Any]] = [
    (min, _on_integers("<")),
    (max, _on_integers(">")),
    (roles.integers, _integers),
    (roles.lowest_bit, _lowest_bit),
]
