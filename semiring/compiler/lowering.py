"""A circuit as LLVM instructions, written straight into the kernel that applies it.

No step may trap or read astray on any input, since a circuit computes the values of branches that
Python would not have taken.
"""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Iterator
from functools import cache
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils

from semiring.compiler import thaw
from semiring.compiler.snapshot import Node
from semiring.elements.arrays import DType
from semiring.tracing.circuits import Circuit, Step
from semiring.tracing.symbols import BOOL, COMPLEX, INT, WORD

BIT, I64, I128, DOUBLE = ir.IntType(1), ir.IntType(64), ir.IntType(128), ir.DoubleType()
_COMPARISONS = {"lt": "<", "le": "<=", "eq": "=="}
_ON_FLOATS = {"add": "fadd", "sub": "fsub", "mul": "fmul", "truediv": "fdiv"}
_ON_INTEGERS = {"add": "add", "sub": "sub", "mul": "mul", "and": "and_", "or": "or_", "xor": "xor"}
_INTRINSICS = ("floor", "ceil", "trunc", "rint", "ctpop")


def numba_type(dtype: DType) -> Any:
    """An aligned structured dtype has the layout of a Numba tuple."""
    if dtype.names:
        return types.Tuple([numba_type(dtype[name]) for name in dtype.names])
    return numba.from_dtype(dtype)


def _widened(kind: Any) -> Any:
    """The type closest to what Python would compute with."""
    if isinstance(kind, types.BaseTuple):
        return types.Tuple([_widened(part) for part in kind])
    if isinstance(kind, types.Integer):
        return kind if kind.bitwidth == 64 else types.int64
    return {types.float32: types.float64, types.complex64: types.complex128}.get(kind, kind)


def _fits(source: Any, target: Any) -> bool:
    if isinstance(source, types.BaseTuple) and isinstance(target, types.BaseTuple):
        return len(source) == len(target) and all(map(_fits, source, target))
    order = (types.Boolean, types.Integer, types.Float, types.Complex)
    ranks = [
        next((i for i, kind in enumerate(order) if isinstance(x, kind)), None)
        for x in (source, target)
    ]
    return None not in ranks and ranks[0] <= ranks[1]  # type: ignore[operator]


@cache
def _callable(node: Node) -> Any:
    function = thaw.thawed(node, "checked")

    def call(a: Any, b: Any) -> Any:
        return function(a, b)

    call.__qualname__ = f"call_{node.digest}"
    return thaw.helper(call)


def _product_modulo(a: int, b: int, modulus: int) -> int:
    """By doubling, for a product beyond 64 bits."""
    m, total = np.uint64(abs(modulus)), np.uint64(0)
    x, y = np.uint64(a % abs(modulus)), b % abs(modulus)
    while y:
        if y & 1:
            total = total + x - m if total + x >= m else total + x
        x, y = x + x - m if x + x >= m else x + x, y >> 1
    return np.int64(total) % modulus  # type: ignore[return-value]


_slow_product = thaw.helper(_product_modulo)


def _power_modulo(base: int, exponent: int, modulus: int) -> int:
    result, base, small = 1 % modulus, base % modulus, abs(modulus) < 1 << 31
    while exponent > 0:
        if exponent & 1:
            result = result * base % modulus if small else _slow_product(result, base, modulus)
        if exponent := exponent >> 1:
            base = base * base % modulus if small else _slow_product(base, base, modulus)
    return result


class Lowering:
    bit, integer, double = BIT, I64, DOUBLE  # the types of its numbers

    def __init__(self, context: Any, builder: Any, word: Callable[[int], Any]) -> None:
        self.context, self.builder, self.word = context, builder, word
        self._results: dict[int, list[Any]] = {}

    def numbers(self, value: Any, kind: Any) -> list[Any]:
        """Those of a stored element, as a circuit holds them."""
        if isinstance(kind, types.BaseTuple):
            parts = zip(cgutils.unpack_tuple(self.builder, value, len(kind)), kind, strict=True)
            return [x for part in parts for x in self.numbers(*part)]
        if kind == types.uint64:
            return [self.builder.zext(value, I128)]
        return [self.context.cast(self.builder, value, kind, _widened(kind))]

    def element(self, numbers: Iterator[Any], kind: Any) -> Any:
        """The inverse of `numbers`."""
        if isinstance(kind, types.BaseTuple):
            return self.context.make_tuple(
                self.builder, kind, [self.element(numbers, x) for x in kind]
            )
        if isinstance(kind, types.Integer):
            return self._sized(next(numbers), ir.IntType(kind.bitwidth))
        return self.context.cast(self.builder, next(numbers), _widened(kind), kind)

    def apply(self, circuit: Circuit, inputs: list[Any]) -> tuple[list[Any], Any]:
        """The outputs, and the guard."""
        values: list[Any] = []
        for step in circuit.steps:
            operands = [values[i] for i in step.args]
            values.append(inputs[step.value] if step.op == "input" else self._step(step, operands))
        return [values[i] for i in circuit.outputs], values[circuit.guard]

    def _step(self, step: Step, x: list[Any]) -> Any:
        op, *options = step.op.split()
        if method := getattr(self, f"_{op}", None):
            return method(step, *x, *options)
        if op in _COMPARISONS:
            return self._compared(_COMPARISONS[op], *x)
        if op in _INTRINSICS:
            return self._intrinsic(op, *x)
        if step.kind > INT:
            return getattr(self.builder, _ON_FLOATS[op])(*x)
        return getattr(self.builder, _ON_INTEGERS[op])(
            *(self._sized(y, self._type(step)) for y in x)
        )

    def _sized(self, x: Any, target: Any) -> Any:
        if x.type == target:
            return x
        if scalar(x.type).width > scalar(target).width:
            return self.builder.trunc(x, target)
        return (self.builder.zext if x.type == self.bit else self.builder.sext)(x, target)

    def _type(self, step: Step) -> Any:
        if step.kind == INT:
            return self.integer if step.bits <= WORD else I128
        return self.bit if step.kind == BOOL else self.double

    def _intrinsic(self, name: str, x: Any) -> Any:
        function = self.builder.module.declare_intrinsic(f"llvm.{name}", [x.type])
        return self.builder.call(function, [x])

    def _library(self, function: Any, kind: Any, *x: Any) -> Any:
        signature = kind(*[kind] * len(x))
        return self.context.get_function(function, signature)(self.builder, x)

    def _helper(self, function: Any, *x: Any) -> Any:
        signature = types.int64(*[types.int64] * len(x))
        return self.context.compile_internal(self.builder, function, signature, x)

    def _compared(self, sign: str, x: Any, y: Any) -> Any:
        if x.type == self.double:
            return self.builder.fcmp_ordered(sign, x, y)
        if not isinstance(scalar(x.type), ir.IntType):
            pairs = ([self.builder.extract_value(z, i) for z in (x, y)] for i in (0, 1))
            return self.builder.and_(*(self._compared(sign, *pair) for pair in pairs))
        wider = max(x.type, y.type, key=lambda kind: scalar(kind).width)
        return self.builder.icmp_signed(sign, self._sized(x, wider), self._sized(y, wider))

    def _unless(self, x: Any, value: float, instead: float) -> Any:
        return self.builder.select(self._compared("==", x, x.type(value)), x.type(instead), x)

    # One method for each of the remaining steps.

    def _constant(self, step: Step) -> Any:
        if step.kind == COMPLEX:
            return self.context.get_constant_generic(self.builder, types.complex128, step.value)
        return self._type(step)(step.value)

    def _word(self, step: Step) -> Any:
        return self.builder.bitcast(self.word(step.value), self._type(step))

    def _numpy(self, _: Step, x: Any) -> Any:
        return x

    def _not(self, _: Step, x: Any) -> Any:
        return self.builder.not_(x)

    def _select(self, step: Step, condition: Any, x: Any, y: Any) -> Any:
        if step.kind == INT:
            x, y = self._sized(x, self._type(step)), self._sized(y, self._type(step))
        return self.builder.select(condition, x, y)

    def _convert(self, step: Step, x: Any) -> Any:
        if x.type != self.double:
            whole = self._sized(x, self.integer)
            return whole if step.kind == INT else self.builder.sitofp(whole, self.double)
        if step.kind > INT:
            return self.builder.fadd(x, x.type(0))  # a whole number has no −0
        fits = self._compared("<", self._intrinsic("fabs", x), x.type(2.0**63))
        return self.builder.fptosi(self.builder.select(fits, x, x.type(0)), self.integer)

    def _store(self, _: Step, x: Any, dtype: str) -> Any:
        kind = numba_type(np.dtype(dtype))
        return self.numbers(self.element(iter([x]), kind), kind)[0]

    def _outside(self, _: Step, x: Any, least: str, greatest: str) -> Any:
        low, high = (
            DOUBLE(float(end)) if x.type == DOUBLE else I128(int(end)) for end in (least, greatest)
        )
        inside = self._compared("<=", low, x), self._compared("<=", x, high)
        return self.builder.not_(self.builder.and_(*inside))

    def _isfinite(self, _: Step, x: Any) -> Any:
        return self._compared("<", self._intrinsic("fabs", x), x.type(math.inf))

    def _neg(self, step: Step, x: Any) -> Any:
        if step.kind > INT:
            return self.builder.fneg(x)
        return self.builder.neg(self._sized(x, self._type(step)))

    def _abs(self, step: Step, x: Any) -> Any:
        if step.kind > INT:
            return self._intrinsic("fabs", x)
        return self._select(step, self._compared("<", x, x.type(0)), self._neg(step, x), x)

    def _math(self, _: Step, *given: Any) -> Any:
        *x, name = given
        return self._library(getattr(math, name), types.float64, *x)

    def _lshift(self, step: Step, x: Any, y: Any) -> Any:
        count = self.builder.and_(y, I64(WORD - 1))
        return self.builder.shl(*(self._sized(z, self._type(step)) for z in (x, count)))

    def _rshift(self, _: Step, x: Any, y: Any) -> Any:
        most = self.integer(scalar(x.type).width - 1)
        count = self.builder.select(self.builder.icmp_unsigned("<", y, most), y, most)
        return self.builder.ashr(x, self._sized(count, x.type))

    def _floordiv(self, step: Step, x: Any, y: Any) -> Any:
        if step.kind > INT:
            return self._library(operator.floordiv, types.float64, x, self._unless(y, 0, 1))
        x, y = self._unless(x, -(2**63), 0), self._unless(y, 0, 1)
        below = self._against(self.builder.srem(x, y), y)
        return self.builder.sub(self.builder.sdiv(x, y), self._sized(below, I64))

    def _mod(self, step: Step, x: Any, y: Any) -> Any:
        if step.kind > INT:
            return self._library(operator.mod, types.float64, x, self._unless(y, 0, 1))
        rest = self.builder.srem(x, self._unless(self._unless(y, 0, 1), -1, 1))
        return self.builder.select(self._against(rest, y), self.builder.add(rest, y), rest)

    def _against(self, rest: Any, divisor: Any) -> Any:
        """Whether a remainder has the other sign, which Python's never has."""
        differ = self._compared("<", self.builder.xor(rest, divisor), I64(0))
        return self.builder.and_(differ, self._compared("!=", rest, I64(0)))

    def _mulmod(self, step: Step, x: Any, y: Any, modulus: Any) -> Any:
        both = self.builder.smul_with_overflow(x, y)
        place = cgutils.alloca_once(self.builder, I64)
        self.builder.store(self._mod(step, self.builder.extract_value(both, 0), modulus), place)
        with self.builder.if_then(self.builder.extract_value(both, 1), likely=False):
            self.builder.store(
                self._helper(_product_modulo, x, y, self._unless(modulus, 0, 1)), place
            )
        return self.builder.load(place)

    def _powmod(self, _: Step, base: Any, exponent: Any, modulus: Any) -> Any:
        return self._helper(_power_modulo, base, exponent, self._unless(modulus, 0, 1))

    def _gcd(self, _: Step, x: Any, y: Any) -> Any:
        return self._library(math.gcd, types.int64, *(self._unless(z, -(2**63), 0) for z in (x, y)))

    def _place(self, _: Step, *given: Any) -> Any:
        *indices, side = given
        place = I64(0)
        for index in indices:
            place = self.builder.add(self.builder.mul(place, I64(int(side))), index)
        return place

    def _entry(self, step: Step, place: Any) -> Any:
        """From one of our own tables, which no element of the form can miss."""
        word, dtype, _ = step.value
        kind = numba_type(dtype)
        start = self.builder.inttoptr(
            self.word(word), self.context.get_data_type(kind).as_pointer()
        )
        return self.numbers(
            self.context.unpack_value(self.builder, kind, self.builder.gep(start, [place])), kind
        )[0]

    def _lookup(self, step: Step, place: Any) -> Any:
        inside = self.builder.icmp_unsigned("<", place, I64(step.value[2]))
        return self._entry(step, self.builder.select(inside, place, I64(0)))

    def _call(self, step: Step, *inputs: Any) -> Any:
        """Whether a function that Numba compiles has raised. Later steps get its results."""
        node, dtype = step.value
        stored, numbers, function = numba_type(dtype), iter(inputs), _callable(node)
        wide = _widened(stored)
        function.compile((wide, wide))
        code = function.overloads[wide, wide]
        if not _fits(returned := code.signature.return_type, stored):
            raise numba.TypingError(f"an operation returns {returned} where {stored} is stored")
        self.context.add_linking_libs([code.library])
        operands = [self.element(numbers, wide) for _ in "ab"]
        status, result = self.context.call_internal_no_propagate(
            self.builder, code.fndesc, code.signature, operands
        )
        result = self.context.cast(self.builder, result, returned, stored)
        self._results[id(status.is_error)] = self.numbers(result, stored)
        return status.is_error

    def _result(self, _: Step, call: Any, position: str) -> Any:
        return self._results[id(call)][int(position)]


def scalar(kind: Any) -> Any:
    """The type of one lane of a vector, or else the type itself."""
    return kind.element if isinstance(kind, ir.VectorType) else kind
