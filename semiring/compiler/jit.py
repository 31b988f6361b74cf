"""Teaches Numba the type of a kernel's `s`, and rebuilds snapshots as jitted functions.

The semiring reaches a kernel as a *type*, named by its digest, so its operations are inlined and
vectorised. At run time `s` is a bare pointer: to the pool for lists, and null otherwise.
"""

from __future__ import annotations

import operator
import types as python_types
from collections.abc import Callable
from typing import Any

import numba
from numba import types
from numba.core import cgutils
from numba.extending import (
    NativeValue,
    intrinsic,
    models,
    overload,
    overload_attribute,
    overload_method,
    register_model,
    unbox,
)

from semiring.algebra import star as series
from semiring.algebra.elements import DType
from semiring.compiler import pooled
from semiring.compiler.dispatch import Program
from semiring.compiler.snapshot import Node, Snapshot

programs: dict[str, Program] = {}
_built: dict[str, Any] = {}


class OpsType(types.Type):
    def __init__(self, digest: str) -> None:
        self.digest = digest
        super().__init__(f"Ops_{digest}")


register_model(OpsType)(models.OpaqueModel)
unbox(OpsType)(lambda _, address, c: NativeValue(c.pyapi.long_as_voidptr(address)))


def numba_type(dtype: DType) -> Any:
    """An aligned structured dtype has the layout of a Numba tuple."""
    if dtype.names:
        return types.Tuple([numba_type(dtype[name]) for name in dtype.names])
    return numba.from_dtype(dtype)


def element_type(program: Program) -> Any:
    return types.int64 if program.pooled else numba_type(program.dtype)


def _widened(kind: Any) -> Any:
    """The type closest to what Python would compute with."""
    if isinstance(kind, types.BaseTuple):
        return types.Tuple([_widened(part) for part in kind])
    if isinstance(kind, types.Integer) and kind.bitwidth < 64:
        return types.int64
    return types.float64 if isinstance(kind, types.Float) else kind


def _loses_digits(source: Any, target: Any) -> bool:
    """Numba makes a float of a value that is signed on one branch and unsigned on another."""
    if isinstance(source, types.BaseTuple):
        return any(map(_loses_digits, source, target))
    return isinstance(source, types.Float) and target == types.uint64


def _caster(target: Any) -> Any:
    @intrinsic
    def cast(context: Any, source: Any) -> Any:
        if context.can_convert(source, target) is None or _loses_digits(source, target):
            raise numba.TypingError(f"an operation returns {source} where {target} is stored")
        return target(source), lambda c, builder, _, args: c.cast(builder, args[0], source, target)

    return cast


# Rebuilding a snapshot.


def build(node: Node) -> Any:
    if node.kind == "constant":
        return next((ours for theirs, ours in _STAND_INS if node.value is theirs), node.value)
    if node.digest not in _built:
        _built[node.digest] = _BUILDERS[node.kind](node)
    return _built[node.digest]


def clone(node: Node) -> Callable[..., Any]:
    """A plain function with the frozen code, which sees only frozen values."""
    found: dict[str, dict[str, Any]] = {"global": {}, "cell": {}, "default": {}}
    for (where, name), part in node.parts.items():
        found[where][name] = build(part)
    code = node.value
    positional = code.co_argcount + code.co_kwonlyargcount
    function = python_types.FunctionType(
        code.replace(co_argcount=positional, co_kwonlyargcount=0),
        {"__name__": __name__, **found["global"]},
        argdefs=tuple(found["default"].values()),
        closure=tuple(python_types.CellType(found["cell"][name]) for name in code.co_freevars),
    )
    # Symbols are global to the process, so equal names must mean equal code.
    function.__qualname__ = f"{code.co_name.strip('<>')}_{node.digest}"
    return function


def _helper(function: Callable[..., Any]) -> Any:
    return numba.njit(function, no_cpython_wrapper=True, no_cfunc_wrapper=True, forceinline=True)


def _namespace(node: Node) -> python_types.ModuleType:
    """Numba takes the attributes of a module as constants."""
    module = python_types.ModuleType(f"frozen_{node.digest}")
    vars(module).update({name: build(part) for name, part in node.parts.items()})
    return module


def _partial(node: Node) -> Any:
    function, *leading = map(build, node.parts.values())
    for position, value in enumerate(leading):
        function = _bind(function, value, f"bound{position}_{node.digest}")
    return function


def _bind(function: Any, first: Any, name: str) -> Any:
    def bound(*rest: Any) -> Any:
        return function(first, *rest)

    bound.__qualname__ = name
    return _helper(bound)


_BUILDERS: dict[str, Callable[[Node], Any]] = {
    "tuple": lambda node: tuple(map(build, node.parts.values())),
    "namespace": _namespace,
    "function": lambda node: _helper(clone(node)),
    "partial": _partial,
}


# Stand-ins for what Numba lacks, or does differently from Python.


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


@intrinsic
def _numbers(_: Any, element: Any) -> Any:
    def leaves(kind: Any) -> int:
        if isinstance(kind, types.BaseTuple):
            return sum(map(leaves, kind))
        return 2 if isinstance(kind, types.Complex) else 1

    def flatten(context: Any, builder: Any, kind: Any, value: Any) -> list[Any]:
        if isinstance(kind, types.Complex):
            kind = types.UniTuple(kind.underlying_float, 2)
        if not isinstance(kind, types.BaseTuple):
            return [context.cast(builder, value, kind, types.float64)]
        parts = zip(kind, cgutils.unpack_tuple(builder, value, len(kind)), strict=True)
        return [number for part in parts for number in flatten(context, builder, *part)]

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        numbers = flatten(context, builder, element, args[0])
        return context.make_tuple(builder, signature.return_type, numbers)

    return types.UniTuple(types.float64, leaves(element))(element), generate


_STAND_INS = (
    (min, _chooser(min, operator.lt)),
    (max, _chooser(max, operator.gt)),
    (series.numbers, _numbers),
)


# The members of `s`.


def _method(name: str) -> Any:
    # Not strict, because Numba would want the annotations repeated on each lambda.
    return overload_method(OpsType, name, strict=False, jit_options={"forceinline": True})


def _given(s: OpsType, name: str) -> Any:
    node = programs[s.digest].operations.get(name)
    return node and build(node)


def _pooled(s: OpsType, name: str) -> Any:
    return programs[s.digest].pooled and build(Snapshot().freeze(getattr(pooled, name)))


def _casts(s: OpsType) -> tuple[Any, Any]:
    stored = element_type(programs[s.digest])
    return _caster(_widened(stored)), _caster(stored)


def _constant(name: str, handle: int) -> None:
    @overload_attribute(OpsType, name, strict=False)
    def _(s: Any) -> Any:
        value, (_, fit) = handle if programs[s.digest].pooled else _given(s, name), _casts(s)
        return lambda s: fit(value)


def _binary(name: str) -> None:
    @_method(name)
    def _(s: Any, a: Any, b: Any) -> Any:
        if on_lists := _pooled(s, name):
            return lambda s, a, b: on_lists(s, a, b)
        operation, (widen, fit) = _given(s, name), _casts(s)
        return lambda s, a, b: fit(operation(widen(a), widen(b)))


def _forwarded(name: str) -> None:
    @_method(name)
    def _(s: Any, *operands: Any) -> Any:
        operation = _given(s, name)
        return lambda s, *operands: operation(*operands)


_constant("zero", pooled.ZERO)
_constant("one", pooled.ONE)
_binary("add")
_binary("mul")
for _name in ("merge", "product", "room", "check_cycles"):
    _forwarded(_name)


@_method("star")
def _star(s: Any, a: Any) -> Any:
    if on_lists := _pooled(s, "star"):
        return lambda s, a: on_lists(s, a)
    star, (widen, fit) = _given(s, "star"), _casts(s)
    return lambda s, a: fit(star(widen(a)))


@_method("add_product")
def _add_product(s: Any, c: Any, a: Any, b: Any) -> Any:
    if on_lists := _pooled(s, "add_product"):
        return lambda s, c, a, b: on_lists(s, c, a, b)
    if fused := _given(s, "add_product"):
        _, fit = _casts(s)
        return lambda s, c, a, b: fit(fused(c, a, b))
    return lambda s, c, a, b: s.add(c, s.mul(a, b))


@_method("same")
def _same(s: Any, a: Any, b: Any) -> Any:
    if on_lists := _pooled(s, "same"):
        return lambda s, a, b: on_lists(s, a, b)
    return lambda s, a, b: a == b


@_method("covers")
def _covers(s: Any, a: Any, b: Any) -> Any:
    if covers := _given(s, "covers"):
        return lambda s, a, b: covers(a, b)
    return lambda s, a, b: s.same(s.add(a, b), a)


@_method("precedes")
def _precedes(s: Any, a: Any, b: Any) -> Any:
    if precedes := _given(s, "precedes"):
        return lambda s, a, b: precedes(a, b)
    return lambda s, a, b: not s.same(s.add(a, b), b)


@intrinsic
def _view(_: Any, s: Any, offset: Any, length: Any, of_items: Any) -> Any:
    """An array over the pool, which starts `offset` bytes in and is not reference-counted."""
    if not isinstance(of_items, types.BooleanLiteral):
        return None
    kind = numba_type(programs[s.digest].dtype) if of_items.literal_value else types.int64
    array_type = types.Array(kind, 1, "C")

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        array = context.make_array(array_type)(context, builder)
        size = context.get_constant(types.intp, context.get_abi_sizeof(context.get_data_type(kind)))
        data = builder.bitcast(builder.gep(args[0], [args[1]]), array.data.type)
        layout = {"shape": [args[2]], "strides": [size], "itemsize": size}
        context.populate_array(array, data=data, meminfo=None, **layout)
        return array._getvalue()

    return array_type(s, types.int64, types.int64, of_items), generate


@_method("header")
def _header(s: Any) -> Any:
    return lambda s: _view(s, 0, 2, False)


@_method("items")
def _items(s: Any, start: Any, length: Any) -> Any:
    header, size = pooled.HEADER_BYTES, programs[s.digest].dtype.itemsize
    return lambda s, start, length: _view(s, header + start * size, length, True)
