"""Python's arithmetic for a function that cannot be traced, such as one with a `while` loop.

Numba compiles it, with each operator replaced by one that raises where a machine would differ.
The operation is then handed back to Python, which has the right answer or the right error.
"""

from __future__ import annotations

import math
import operator
from functools import cache
from typing import Any

import numba
from numba import types
from numba.core import compiler, compiler_machinery, ir, ir_utils, untyped_passes
from numba.extending import intrinsic, overload


def _overflowing(instruction: str) -> Any:
    @intrinsic
    def apply(_: Any, a: Any, b: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            both = getattr(builder, instruction)(*args)
            with builder.if_then(builder.extract_value(both, 1), likely=False):
                context.call_conv.return_user_exc(builder, OverflowError, ())
            return builder.extract_value(both, 0)

        return types.int64(types.int64, types.int64), generate

    return apply


_add, _sub, _mul = (_overflowing(f"s{op}_with_overflow") for op in ("add", "sub", "mul"))


def _shift_left(a: Any, b: Any) -> Any:
    if not 0 <= b < 63:
        raise OverflowError
    return _mul(a, 1 << b)


def _shift_right(a: Any, b: Any) -> Any:
    if b < 0:
        raise OverflowError
    return a >> (b if b < 63 else 63)


def _whole_power(a: Any, b: Any) -> Any:
    if not 0 <= b < 64:
        raise OverflowError
    result = 1
    for _ in range(b):
        result = _mul(result, a)
    return result


def _float_power(a: Any, b: Any) -> Any:
    result = a**b
    if result != result or (abs(result) == math.inf and abs(a) < math.inf):
        raise OverflowError
    return result


def _checked(plain: Any, on_integers: Any, otherwise: Any = None) -> Any:
    def checked(a: Any, b: Any) -> Any:
        return plain(a, b)

    @overload(checked, strict=False, jit_options={"forceinline": True})
    def _(a: Any, b: Any) -> Any:
        if not all(isinstance(x, types.Integer | types.Boolean) for x in (a, b)):
            return otherwise or (lambda a, b: plain(a, b))
        if types.uint64 in (a, b):
            raise numba.TypingError("it does arithmetic on uint64")
        return on_integers

    return checked


_OPERATORS: dict[Any, Any] = {
    operator.add: _checked(operator.add, lambda a, b: _add(a, b)),
    operator.sub: _checked(operator.sub, lambda a, b: _sub(a, b)),
    operator.mul: _checked(operator.mul, lambda a, b: _mul(a, b)),
    operator.floordiv: _checked(operator.floordiv, lambda a, b: _sub(0, a) if b == -1 else a // b),
    operator.lshift: _checked(operator.lshift, _shift_left),
    operator.rshift: _checked(operator.rshift, _shift_right),
    operator.pow: _checked(operator.pow, _whole_power, _float_power),
}


@cache
def _guarded(function: Any, largest: float) -> Any:
    """Python raises where `math` makes NaN or ∞, and has integers beyond 64 bits."""

    def guarded(*args: Any) -> Any:
        result = function(*args)
        if result != result or (abs(args[0]) < math.inf and not abs(result) < largest):
            raise OverflowError
        if largest < math.inf and not abs(args[0]) < largest:
            raise OverflowError
        return result

    guarded.__qualname__ = f"guarded_{function.__name__}"
    return numba.njit(guarded, no_cpython_wrapper=True, no_cfunc_wrapper=True)


def stand_in(value: Any) -> Any:
    if any(value is f for f in (int, round, math.floor, math.ceil, math.trunc)):
        return _guarded(value, 2.0**62)
    if value is sum or value is math.prod:
        raise numba.TypingError(f"{value.__name__} could overflow unseen")
    if getattr(value, "__module__", None) == "math" and not value.__name__.startswith("is"):
        return _guarded(value, math.inf)
    replaced: dict[Any, Any] = {pow: _OPERATORS[operator.pow], **_OPERATORS}
    return next((ours for theirs, ours in replaced.items() if value is theirs), value)


@compiler_machinery.register_pass(mutates_CFG=False, analysis_only=False)
class ReplaceOperators(compiler_machinery.FunctionPass):
    _name = "semiring_replace_operators"

    def __init__(self) -> None:
        super().__init__()

    def run_pass(self, state: Any) -> bool:
        for block in state.func_ir.blocks.values():
            body = []
            for statement in block.body:
                value = getattr(statement, "value", None)
                if isinstance(value, ir.Expr) and value.op in ("binop", "inplace_binop"):
                    plain = value.fn if value.op == "binop" else value.immutable_fn
                    if ours := _OPERATORS.get(plain):
                        name = block.scope.redefine("$checked", value.loc)
                        body.append(
                            ir.Assign(ir.Global("checked", ours, value.loc), name, value.loc)
                        )
                        statement.value = ir.Expr.call(name, [value.lhs, value.rhs], (), value.loc)
                body.append(statement)
            block.body = body
        state.func_ir._definitions = ir_utils.build_definitions(state.func_ir.blocks)
        return True


class Pipeline(compiler.CompilerBase):
    def define_pipelines(self) -> list[Any]:
        passes = compiler.DefaultPassBuilder.define_nopython_pipeline(self.state)
        passes.add_pass_after(ReplaceOperators, untyped_passes.InlineClosureLikes)
        passes.finalize()
        return [passes]
