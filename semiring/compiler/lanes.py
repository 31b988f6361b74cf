"""A circuit as vector instructions, with each number of an element in a vector of its own."""

from __future__ import annotations

from typing import Any

import numpy as np
from llvmlite import ir
from numba.core import cgutils

from semiring.compiler.lowering import BIT, DOUBLE, I64, Lowering, scalar
from semiring.elements.arrays import DType
from semiring.tracing.circuits import Circuit, Step
from semiring.tracing.symbols import BOOL, INT, WORD

I32 = ir.IntType(32)


def stored_type(dtype: DType) -> Any:
    """That of one number in memory."""
    if dtype.kind == "f":
        return DOUBLE if dtype.itemsize == 8 else ir.FloatType()
    return ir.IntType(8 * dtype.itemsize)


def spread(builder: Any, x: Any, lanes: int) -> Any:
    first = builder.insert_element(ir.VectorType(x.type, lanes)(None), x, I32(0))
    return builder.shuffle_vector(first, first, ir.VectorType(I32, lanes)(None))


class OnLanes(Lowering):
    """Vectors have no integers beyond 64 bits, so the guard fires wherever one could arise."""

    def __init__(self, context: Any, builder: Any, word: Any, lanes: int) -> None:
        super().__init__(context, builder, word)
        self.lanes = lanes
        self.bit, self.integer, self.double = (ir.VectorType(x, lanes) for x in (BIT, I64, DOUBLE))

    def widened(self, x: Any, dtype: DType) -> Any:
        """From the type that is stored. LLVM narrows the arithmetic of floats again."""
        if dtype.kind == "b":
            return self.builder.icmp_unsigned("!=", x, x.type(0))
        if dtype.kind == "f":
            return self.builder.fpext(x, self.double)
        return (self.builder.zext if dtype.kind == "u" else self.builder.sext)(x, self.integer)

    def narrowed(self, x: Any, dtype: DType) -> Any:
        target = ir.VectorType(stored_type(dtype), self.lanes)
        return self.builder.fptrunc(x, target) if dtype.kind == "f" else self._sized(x, target)

    def apply(self, circuit: Circuit, inputs: list[Any]) -> tuple[list[Any], Any]:
        self._overflowed = self.bit(False)
        outputs, guard = super().apply(circuit, inputs)
        return outputs, self.builder.or_(guard, self._overflowed)

    def _type(self, step: Step) -> Any:
        return self.integer if step.kind == INT else super()._type(step)

    def _step(self, step: Step, x: list[Any]) -> Any:
        result = super()._step(step, x)
        if step.bits > WORD and step.op in ("add", "sub", "mul", "neg", "abs"):
            bound = 1 << (31 if step.op == "mul" else 62)
            for operand in (self._sized(y, self.integer) for y in x):
                beyond = self._outside(step, operand, str(-bound), str(bound - 1))
                self._overflowed = self.builder.or_(self._overflowed, beyond)
        return result

    def _intrinsic(self, name: str, *x: Any) -> Any:
        kind = x[0].type
        name = f"llvm.{name}.v{self.lanes}{scalar(kind).intrinsic_name}"
        signature = ir.FunctionType(kind, [kind] * len(x))
        function = cgutils.get_or_insert_function(self.builder.module, signature, name)
        return self.builder.call(function, x)

    def _math(self, _: Step, *given: Any) -> Any:
        return self._intrinsic(given[-1], *given[:-1])

    def _word(self, step: Step) -> Any:
        word = self.builder.bitcast(self.word(step.value), scalar(self._type(step)))
        return spread(self.builder, word, self.lanes)

    def _store(self, _: Step, x: Any, dtype: str) -> Any:
        return self.widened(self.narrowed(x, np.dtype(dtype)), np.dtype(dtype))

    def _outside(self, _: Step, x: Any, least: str, greatest: str) -> Any:
        ends: Any = float(least), float(greatest)
        if x.type != self.double:
            ends = max(int(least), -(2**63)), min(int(greatest), 2**63 - 1)
        low, high = map(x.type, ends)
        inside = self._compared("<=", low, x), self._compared("<=", x, high)
        return self.builder.not_(self.builder.and_(*inside))


class OnShortLanes(OnLanes):
    """Computes in the short integers that are stored, of which a register holds many more."""

    def __init__(self, context: Any, builder: Any, word: Any, lanes: int, dtype: DType) -> None:
        super().__init__(context, builder, word, lanes)
        self.integer = ir.VectorType(stored_type(dtype), lanes)
        self._compare = builder.icmp_unsigned if dtype.kind == "u" else builder.icmp_signed

    @staticmethod
    def suit(circuit: Circuit, dtype: DType) -> bool:
        """Whether no comparison sees a number that may have wrapped."""
        if dtype.kind not in "iu" or dtype.itemsize == 8:
            return False
        limits, fits = np.iinfo(dtype), list[bool]()
        for step in circuit.steps:
            operands = [fits[i] for i in step.args]
            if step.kind > INT:
                return False
            if step.op in ("add", "sub", "mul"):
                fits.append(False)
            elif step.op == "and" and dtype.kind == "u":
                fits.append(any(operands))
            elif step.op in ("and", "or", "xor", "select"):
                fits.append(all(operands))
            elif (
                step.op in ("input", f"store {dtype}")
                or (step.op in ("lt", "le", "eq", "not") and step.kind == BOOL and all(operands))
                or (step.op == "constant" and limits.min <= step.value <= limits.max)
            ):
                fits.append(True)
            else:
                return False
        return True

    def widened(self, x: Any, dtype: DType) -> Any:
        return x

    def _step(self, step: Step, x: list[Any]) -> Any:
        return Lowering._step(self, step, x)

    def _compared(self, sign: str, x: Any, y: Any) -> Any:
        return self._compare(sign, self._sized(x, self.integer), self._sized(y, self.integer))
