"""Teaches Numba the type of a kernel's `s`.

The semiring reaches a kernel as a *type*, named by its program's digest, so its operations are
inlined and vectorised. At run time `s` is the address of a frame, and a copy of the frame's words.
"""

from __future__ import annotations

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils, imputils
from numba.core.typing import signature, templates
from numba.extending import (
    NativeValue,
    intrinsic,
    models,
    overload_attribute,
    overload_method,
    register_model,
    unbox,
)

from semiring.compiler import frames, pooled
from semiring.compiler.lowering import I64, Lowering, numba_type
from semiring.compiler.program import Program
from semiring.compiler.snapshot import Snapshot
from semiring.compiler.thaw import thawed
from semiring.tracing.circuits import OPERATIONS, TESTS

_programs: dict[str, Program] = {}


class _Semiring(types.Type):
    def __init__(self, digest: str) -> None:
        self.digest = digest
        super().__init__(f"{type(self).__name__}_{digest}")

    @property
    def program(self) -> Program:
        return _programs[self.digest]


class _OfElements(_Semiring):
    """Its operations are circuits."""


class _OfLists(_Semiring):
    """Its elements are handles, and its operations those of `pooled`. `s.item` is `_OfElements`."""


def type_of(program: Program) -> Any:
    _programs[program.digest] = program
    return (_OfLists if program.lists else _OfElements)(program.digest)


@register_model(_OfElements)
@register_model(_OfLists)
class _Model(models.StructModel):
    def __init__(self, manager: Any, s: _Semiring) -> None:
        words = [(f"word{i}", types.int64) for i in range(len(s.program.words))]
        super().__init__(manager, s, [("frame", types.CPointer(types.int64)), *words])


@unbox(_OfElements)
@unbox(_OfLists)
def _unbox(s: _Semiring, address: Any, c: Any) -> Any:
    frame = c.builder.bitcast(c.pyapi.long_as_voidptr(address), I64.as_pointer())
    words = [
        c.builder.load(_at(c.builder, frame, frames.WORDS + i)) for i in range(len(s.program.words))
    ]
    return NativeValue(cgutils.make_anonymous_struct(c.builder, [frame, *words]))


def _at(builder: Any, frame: Any, word: int) -> Any:
    return builder.gep(frame, [I64(word)])


# The members of `s` for single elements.


def _apply(
    name: str, context: Any, builder: Any, kind: _OfElements, s: Any, operands: list[Any]
) -> Any:
    program, stored = kind.program, numba_type(kind.program.dtype)
    if program.flipped and not program.lists and name in ("mul", "add_product"):
        operands = [*operands[:-2], operands[-1], operands[-2]]
    lowering = Lowering(context, builder, lambda i: builder.extract_value(s, 1 + i))
    inputs = [x for operand in operands for x in lowering.numbers(operand, stored)]
    outputs, guard = lowering.apply(program.circuits[name], inputs)
    result = outputs[0] if name in TESTS else lowering.element(iter(outputs), stored)
    if program.circuits[name].is_unguarded:
        return result
    place = cgutils.alloca_once(builder, result.type)
    builder.store(result, place)
    with builder.if_then(guard, likely=False):
        builder.store(_deoptimise(name, context, builder, program, s, operands), place)
    return builder.load(place)


def _deoptimise(
    name: str, context: Any, builder: Any, program: Program, s: Any, operands: list[Any]
) -> Any:
    frame, stored = builder.extract_value(s, 0), numba_type(program.dtype)
    first = _at(builder, frame, frames.WORDS + len(program.words))
    cells = builder.bitcast(first, context.get_data_type(stored).as_pointer())
    for i, operand in enumerate(operands):
        context.pack_value(builder, stored, operand, _at(builder, cells, i))
    address = builder.load(_at(builder, frame, frames.DEOPTIMISE))
    function = builder.inttoptr(address, ir.FunctionType(I64, [I64]).as_pointer())
    outcome = builder.call(function, [I64(frames.BY_NUMBER.index(name))])
    with builder.if_then(builder.icmp_signed("<", outcome, I64(0)), likely=False):
        context.call_conv.return_user_exc(builder, frames.DeoptimisedError, ())
    if name in TESTS:
        return builder.icmp_signed(">", outcome, I64(0))
    return context.unpack_value(builder, stored, cells)


def _operation(name: str) -> Any:
    class Typing(templates.AbstractTemplate):
        key = f"semiring.{name}"

        def generic(self, args: Any, _: Any) -> Any:
            stored = numba_type(self.this.program.dtype)
            result = types.boolean if name in TESTS else stored
            return signature(result, *[stored] * OPERATIONS[name], recvr=self.this)

    @imputils.lower_builtin(Typing.key, _OfElements, types.VarArg(types.Any))
    def _(context: Any, builder: Any, called: Any, args: Any) -> Any:
        return _apply(name, context, builder, called.args[0], args[0], list(args[1:]))

    return Typing


_TYPINGS = {name: _operation(name) for name in OPERATIONS}


@templates.infer_getattr
class _Members(templates.AttributeTemplate):
    key = _OfElements

    def generic_resolve(self, s: _OfElements, name: str) -> Any:
        if name in _TYPINGS:
            return types.BoundFunction(_TYPINGS[name], s)
        return numba_type(s.program.dtype) if name in ("zero", "one") else None


for _name in ("zero", "one"):
    imputils.lower_getattr(_OfElements, _name)(
        lambda context, builder, kind, s, name=_name: _apply(name, context, builder, kind, s, [])
    )


# The members of `s` for lists.


@templates.infer_getattr
class _Item(templates.AttributeTemplate):
    key = _OfLists

    def resolve_item(self, s: _OfLists) -> Any:
        return _OfElements(s.digest)


imputils.lower_getattr(_OfLists, "item")(lambda context, builder, kind, s: s)
overload_attribute(_OfLists, "zero", strict=False)(lambda s: lambda s: pooled.ZERO)
overload_attribute(_OfLists, "one", strict=False)(lambda s: lambda s: pooled.ONE)


def _method(name: str) -> Any:
    # Not strict, because Numba would want the annotations repeated on each lambda.
    return overload_method(_OfLists, name, strict=False, jit_options={"forceinline": True})


def _pooled(name: str) -> None:
    @_method(name)
    def _(s: Any, *operands: Any) -> Any:
        operation = thawed(Snapshot().freeze(getattr(pooled, name)))
        return lambda s, *operands: operation(s, *operands)


for _name in OPERATIONS:
    _pooled(_name)


@_method("merge")
def _merge(s: Any, x: Any, y: Any, z: Any) -> Any:
    merge = thawed(s.program.lists["merge_into"])
    return lambda s, x, y, z: merge(s.item, x, y, z)


@_method("product")
def _product(s: Any, x: Any, y: Any, z: Any) -> Any:
    product = thawed(s.program.lists["product_into"])
    if s.program.flipped:
        return lambda s, x, y, z: product(s.item, y, x, z)
    return lambda s, x, y, z: product(s.item, x, y, z)


@_method("room")
def _room(s: Any, p: Any, q: Any) -> Any:
    room = thawed(s.program.lists["room"])
    return (lambda s, p, q: room(q, p)) if s.program.flipped else lambda s, p, q: room(p, q)


def _array(context: Any, builder: Any, kind: Any, data: Any, length: Any) -> Any:
    """An array over memory that Python owns, which is not reference-counted."""
    array = context.make_array(kind)(context, builder)
    size = I64(context.get_abi_sizeof(context.get_data_type(kind.dtype)))
    layout = {"shape": [length], "strides": [size], "itemsize": size}
    context.populate_array(array, data=data, meminfo=None, **layout)
    return array._getvalue()


@intrinsic
def _header_of(_: Any, s: Any) -> Any:
    kind = types.Array(types.int64, 1, "C")

    def generate(context: Any, builder: Any, _: Any, args: Any) -> Any:
        return _array(context, builder, kind, builder.extract_value(args[0], 0), I64(2))

    return kind(s), generate


@intrinsic
def _items_of(_: Any, s: Any, start: Any, length: Any) -> Any:
    kind = types.Array(numba_type(s.program.dtype), 1, "C")

    def generate(context: Any, builder: Any, _: Any, args: Any) -> Any:
        address = builder.load(_at(builder, builder.extract_value(args[0], 0), frames.ITEMS))
        items = builder.inttoptr(address, context.get_data_type(kind.dtype).as_pointer())
        return _array(context, builder, kind, builder.gep(items, [args[1]]), args[2])

    return kind(s, types.int64, types.int64), generate


_method("header")(lambda s: lambda s: _header_of(s))
_method("items")(lambda s, start, length: lambda s, start, length: _items_of(s, start, length))
