"""Numbers that record what is done to them."""

from __future__ import annotations

import math
import sys
import traceback
import typing
from collections.abc import Callable, Iterator
from contextvars import ContextVar
from functools import partial
from typing import TYPE_CHECKING, Any, NoReturn, TypeVar

import numpy as np

from semiring.elements.arrays import EXACT_FLOATS, DType

# The kinds of number. A WHOLE is one of Python's integers or ±∞, held in a float.
BOOL, INT, WHOLE, FLOAT, COMPLEX = range(5)
WORD, DOUBLE_WORD = 64, 128


T = TypeVar("T")
_INSIDE = ("semiring.tracing", "semiring.elements")


class UntraceableError(BaseException):
    """What a function does cannot be recorded. No `except Exception` of a user's may swallow it."""


def kind_of(dtype: DType) -> int:
    return {"b": BOOL, "f": FLOAT, "c": COMPLEX}.get(dtype.kind, INT)


def bits_of(dtype: DType) -> int:
    """The width of a signed integer that holds every value of an integer `dtype`."""
    return 8 * dtype.itemsize + (dtype.kind == "u") if kind_of(dtype) == INT else WORD


def bits_for(value: Any, kind: int) -> int:
    return max(WORD, value.bit_length() + 1) if kind == INT else WORD


class Tape:
    """The symbols of one trace, in which equal terms are one object, and the path being taken.

    While it `merges`, `min` and its kin select number by number, and take no path of their own.
    """

    def __init__(self, merges: bool = True) -> None:
        self.merges, self.inspects = merges, False
        self.missing: list[tuple[Any, Any]] = []  # each form, with a constant that it should hold
        self.asks_types = self.changes_types = False  # those of numbers, as from int to float
        self._symbols: dict[Any, Symbol] = {}
        self.answers: dict[int, bool] = {}
        self.asked: list[Symbol] = []
        self.guard = self.constant(False)
        self.wrote_text: traceback.StackSummary | None = None
        self.refusal: UntraceableError | None = None

    def refuse(self, reason: str) -> NoReturn:
        self.refusal = UntraceableError(reason)
        raise self.refusal

    def inspect(self) -> None:
        """The function asks for a type or an identity, which a merged value does not have."""
        self.inspects = True
        if self.merges:
            self.refuse("it must be traced again, without merging")

    def make(
        self, op: str, kind: int, *args: Symbol, bits: int = WORD, value: Any = None
    ) -> Symbol:
        identity = repr(value) if op == "constant" else value if op == "input" else id(value)
        key = op, kind, identity, *map(id, args)
        if key not in self._symbols:
            self._symbols[key] = Symbol(self, op, kind, args, bits, value)
        return self._symbols[key]

    def constant(self, value: Any, kind: int | None = None) -> Symbol:
        if kind is None:
            kinds = {bool: BOOL, int: INT, float: FLOAT, complex: COMPLEX}
            kind = WHOLE if value in (math.inf, -math.inf) else kinds[type(value)]
        if (bits := bits_for(value, kind)) > DOUBLE_WORD:
            self.refuse("it uses an integer beyond 127 bits")
        return self.make("constant", kind, bits=bits, value=value)

    def symbol(self, x: Any) -> Symbol:
        if isinstance(x, Symbol):
            return x
        if isinstance(x, np.generic):
            return self.from_numpy(self.constant(x.item()), x.dtype)
        if not isinstance(x, bool | int | float | complex):
            self.refuse(f"it computes with a {type(x).__name__}; use floats or integers")
        kind: Any = next(t for t in (bool, int, float, complex) if isinstance(x, t))
        return self.constant(kind(x))

    def from_numpy(self, x: Symbol, dtype: DType) -> Symbol:
        """NumPy's integers overflow at their own width, and `~` and `+` are logic on its bools."""
        if dtype.kind not in "biu" and dtype != np.float64:
            self.refuse(f"it computes in NumPy's {dtype}; use float64")
        return self.make("numpy", x.kind, x := bare(x), bits=x.bits, value=np.dtype(dtype.name))

    def deoptimise_if(self, condition: Symbol) -> None:
        """Add a guard: what follows is what Python would compute, unless this holds."""
        self.guard = either(self.guard, condition)

    def decide(self, question: Symbol) -> bool:
        if question.op == "constant":
            return bool(question.value)
        if question.op == "not":
            return not self.decide(question.args[0])
        if id(question) not in self.answers:
            self.answers[id(question)] = True
            self.asked.append(question)
            if len(self.answers) > 200:
                self.refuse("it has a loop whose length depends on the elements")
        return self.answers[id(question)]


current: ContextVar[Tape] = ContextVar("tape")


class Symbol:
    """`op` applied to `args`. An integer fits `bits` bits, with its sign."""

    __slots__ = ("args", "bits", "kind", "op", "tape", "value")
    __array_ufunc__ = None  # so NumPy's scalars leave their operators to ours
    if TYPE_CHECKING:  # the operators are set below
        __lt__ = __eq__ = __add__ = __sub__ = __mod__ = __or__ = __and__ = typing.cast(Any, None)

    def __init__(
        self, tape: Tape, op: str, kind: int, args: tuple[Symbol, ...], bits: int, value: Any
    ) -> None:
        self.tape, self.op, self.kind, self.args = tape, op, kind, args
        self.bits, self.value = bits, value

    def __getattribute__(self, name: str) -> Any:
        """Code outside the tracer finds just the attributes that the real number would have."""
        if sys._getframe(1).f_globals.get("__package__") in _INSIDE or name == "__deepcopy__":
            return object.__getattribute__(self, name)
        return attribute(self, name)

    def __copy__(self, _: object = None) -> Symbol:
        return self

    __deepcopy__ = __copy__

    def __bool__(self) -> bool:
        return self.tape.decide(truth(self))

    def __index__(self) -> int:
        if self.kind != BOOL:
            self.tape.refuse("it uses an element as a count, or indexes a table of its own making")
        return int(bool(self))

    def __hash__(self) -> int:
        self.tape.refuse("it looks an element up in a dict or a set; use a list or an array")

    def __float__(self) -> float:
        self.tape.refuse("it passes an element to a library other than `math`")

    def __format__(self, _: str) -> str:
        self.tape.wrote_text = traceback.extract_stack(limit=3)  # fine in an error's message
        return "0"

    def __repr__(self) -> str:
        return format(self)

    def __neg__(self) -> Symbol:
        return _unary("neg", self)

    def __abs__(self) -> Symbol:
        return _unary("abs", self)

    def __pos__(self) -> Symbol:
        return _unary("pos", self)

    def __invert__(self) -> Symbol:
        if self.op == "numpy" and self.kind == BOOL:
            return self.tape.from_numpy(negation(self), self.value)
        return combine("sub", -1, combine("or", self, 0))

    def __divmod__(self, other: Any) -> tuple[Symbol, Symbol]:
        return combine("floordiv", self, other), combine("mod", self, other)

    def __rdivmod__(self, other: Any) -> tuple[Symbol, Symbol]:
        return divmod(self.tape.symbol(other), self)

    def __round__(self, digits: int | None = None) -> Symbol:
        if digits is not None:
            self.tape.refuse("it rounds to a number of digits")
        attribute_needed(self, "__round__")
        return rounded("rint", self)

    def __floor__(self) -> Symbol:
        return rounded("floor", self)

    def __ceil__(self) -> Symbol:
        return rounded("ceil", self)

    def __trunc__(self) -> Symbol:
        attribute_needed(self, "__trunc__")
        return rounded("trunc", self)


def ask_type(x: Symbol, question: Callable[[Any], T]) -> T:
    """The answer to a question whose answer depends only on the type of the number."""
    if x.op == "numpy" and x.kind != WHOLE:
        return question(x.value.type(1))
    examples = [True, 1, 1.0, 1j] + [np.int64(1), np.float64(1)] * (x.op == "numpy")
    answers = [question(example) for example in examples[: None if x.kind == COMPLEX else 3]]
    if len({*answers, *map(question, examples[4:])}) == 1:
        return answers[0]
    x.tape.inspect()
    x.tape.asks_types = True
    if x.op == "numpy":
        x.tape.refuse("it asks for the type of a number")
    kind = x.kind if x.kind != WHOLE else INT if is_finite(x) else FLOAT
    return answers[[BOOL, INT, FLOAT, COMPLEX].index(kind)]


def attribute_needed(x: Symbol, name: str) -> None:
    """NumPy's numbers lack some methods that Python's have."""
    if x.op == "numpy" and not hasattr(x.value.type, name):
        x.tape.refuse(f"NumPy's {x.value} has no {name}")


def attribute(x: Symbol, name: str) -> Any:
    if name == "__class__":
        return ask_type(x, type)
    if not ask_type(x, lambda number: hasattr(number, name)):
        raise AttributeError(f"a number has no attribute {name!r}")
    if x.kind == COMPLEX or name not in _ATTRIBUTES:
        x.tape.refuse(f"it reads `{name}` of a number")
    return _ATTRIBUTES[name](x)


_ATTRIBUTES: dict[str, Callable[[Symbol], Any]] = {
    "real": lambda x: x if x.op == "numpy" else +x,
    "item": lambda x: lambda: bare(x),
    "is_integer": lambda x: lambda: compare("eq", bare(x) % 1, 0),
    "bit_count": lambda x: lambda: x.tape.make("ctpop", INT, in_a_word(abs(cast(x, INT))), bits=8),
}


def is_constant(x: Symbol, value: bool) -> bool:
    return x.op == "constant" and x.value is value


def tape_of(*values: Any) -> Tape | None:
    return next((x.tape for x in values if isinstance(x, Symbol)), None)


def bare(x: Symbol) -> Symbol:
    return x.args[0] if x.op == "numpy" else x


def choices(x: Symbol) -> Iterator[Symbol]:
    """The symbols among which it selects, each once; or else itself."""
    waiting, seen = [x], set[int]()
    while waiting:
        if id(x := bare(waiting.pop())) not in seen:
            seen.add(id(x))
            if x.op == "select":
                waiting += x.args[1:]
            else:
                yield x


def as_symbols(*values: Any) -> list[Symbol]:
    tape = tape_of(*values)
    assert tape
    return [tape.symbol(x) for x in values]


def negation(x: Symbol) -> Symbol:
    if (x := bare(x)).op == "constant":
        return x.tape.constant(not x.value)
    return x.args[0] if x.op == "not" else x.tape.make("not", BOOL, x)


def either(x: Symbol, y: Symbol) -> Symbol:
    if is_constant(x, True) or is_constant(y, False) or x is y:
        return x
    return y if x.op == "constant" or y.op == "constant" else x.tape.make("or", BOOL, x, y)


def both(x: Symbol, y: Symbol) -> Symbol:
    if is_constant(x, False) or is_constant(y, True) or x is y:
        return x
    return y if x.op == "constant" or y.op == "constant" else x.tape.make("and", BOOL, x, y)


def truth(x: Symbol) -> Symbol:
    return bare(x) if x.kind == BOOL else negation(compare("eq", x, 0))


def outside(x: Symbol, least: int, greatest: int) -> Symbol:
    """The bounds are part of the operation, so that they are never parameters of its code."""
    if x.kind == INT and least <= -(1 << x.bits - 1) and (1 << x.bits - 1) - 1 <= greatest:
        return x.tape.constant(False)
    if x.op == "constant":
        return x.tape.constant(not least <= x.value <= greatest)
    return x.tape.make(f"outside {least} {greatest}", BOOL, x)


def is_finite(x: Symbol) -> Symbol:
    if (x := bare(x)).op == "constant" or x.kind <= INT:
        return x.tape.constant(x.kind <= INT or math.isfinite(x.value))
    return x.tape.make("isfinite", BOOL, x)


def is_nan(x: Symbol) -> Symbol:
    return negation(compare("eq", x, x)) if x.kind > INT else x.tape.constant(False)


def in_a_word(x: Symbol) -> Symbol:
    if x.bits <= WORD:
        return x
    x.tape.deoptimise_if(outside(x, -(2**63), 2**63 - 1))
    return x.tape.make("convert", INT, x)


def cast(x: Symbol, kind: int) -> Symbol:
    """The same number, as another kind."""
    x, tape = bare(x), x.tape
    if x.kind == kind:
        return x
    if x.kind == COMPLEX or (x.kind == FLOAT and kind < FLOAT):
        tape.refuse("it computes with complex numbers, or takes a float for an integer")
    if x.op == "constant" and (kind > INT or x.kind == BOOL):
        tape.deoptimise_if(tape.constant(kind > INT and float(x.value) != x.value))
        return tape.constant((bool, int, float, float, complex)[kind](x.value), kind)
    if kind == COMPLEX:
        tape.refuse("it mixes real and complex numbers")
    if INT in (x.kind, kind) and x.kind != BOOL:
        tape.deoptimise_if(outside(x, -EXACT_FLOATS, EXACT_FLOATS))
    return tape.make("convert", kind, x, bits=2 if x.kind == BOOL else 55)


def held_as(x: Symbol, kind: int) -> Symbol:
    """`cast` a number whose type Python would have kept."""
    is_infinity = x.op == "constant" and x.kind == WHOLE
    x.tape.changes_types |= x.kind != kind and (x.kind, kind) != (INT, WHOLE) and not is_infinity
    return cast(x, kind)


def rounded(how: str, x: Symbol) -> Symbol:
    if (x := bare(x)).kind < FLOAT:
        return cast(x, INT)
    x.tape.deoptimise_if(outside(x, -(2**62), 2**62))
    return x.tape.make("convert", INT, x.tape.make(how, FLOAT, x))


def select(condition: Symbol, x: Any, y: Any) -> Symbol:
    _, x, y = as_symbols(condition, x, y)
    if condition.op == "not":
        return select(condition.args[0], y, x)
    if x is y or condition.op == "constant":
        return x if x is y or condition.value else y  # type: ignore[no-any-return]
    if x.op == y.op == "numpy" and x.value == y.value:
        return condition.tape.from_numpy(select(condition, bare(x), bare(y)), x.value)
    if "numpy" in (x.op, y.op):
        return x if condition else y  # type: ignore[no-any-return]
    kind = max(x.kind, y.kind)
    x, y = held_as(x, kind), held_as(y, kind)
    if kind == BOOL and "constant" in (x.op, y.op):
        return either(both(condition, x), both(negation(condition), y))
    return condition.tape.make("select", kind, condition, x, y, bits=max(x.bits, y.bits))


def compare(op: str, x: Any, y: Any) -> Symbol:
    """`op` is lt, le or eq."""
    x, y = map(bare, as_symbols(x, y))
    if any(a.kind <= INT and b.op == "constant" and b.kind == WHOLE for a, b in ((x, y), (y, x))):
        left, right = (z.value if z.kind == WHOLE else 0 for z in (x, y))  # an integer beside ∞
        if math.isinf(left) or math.isinf(right):
            return x.tape.constant(op != "eq" and left < right)  # type: ignore[no-any-return]
    kind = max(x.kind, y.kind, INT)
    if kind == COMPLEX and op != "eq":
        x.tape.refuse("it orders complex numbers")
    return x.tape.make(op, BOOL, cast(x, kind), cast(y, kind))  # type: ignore[no-any-return]


def _unary(op: str, x: Symbol) -> Symbol:
    if x.op == "numpy":
        return x if op == "abs" and x.kind == BOOL else _in_numpy(_unary(op, bare(x)), x)
    if (x := cast(x, max(x.kind, INT))).kind == COMPLEX:
        x.tape.refuse("it computes with complex numbers")
    if op == "pos":
        return x
    return x.tape.make(op, x.kind, x := in_a_word(x), bits=x.bits + (x.kind == INT))


def function(name: str, *operands: Any) -> Symbol:
    """One of `math`. Python raises where that would make NaN or ∞ of finite numbers."""
    floats = [cast(x, FLOAT) for x in as_symbols(*operands)]
    result = floats[0].tape.make(f"math {name}", FLOAT, *floats)
    finite = both(is_finite(floats[0]), is_finite(floats[-1]))
    result.tape.deoptimise_if(either(is_nan(result), both(finite, negation(is_finite(result)))))
    return result


def combine(op: str, left: Any, right: Any) -> Symbol:
    """A binary operator, with Python's meaning."""
    x, y = as_symbols(left, right)
    if "numpy" in (x.op, y.op):
        if x.kind == y.kind == BOOL:
            op = {"add": "or", "mul": "and"}.get(op, op)
        if op in ("pow", "lshift", "rshift") and max(x.kind, y.kind) <= INT:
            x.tape.deoptimise_if(outside(cast(y, INT), 0, 7))  # NumPy has rules of its own
        return _in_numpy(combine(op, bare(x), bare(y)), x, y)
    tape, kind = x.tape, max(x.kind, y.kind)
    if kind == COMPLEX:
        tape.refuse("it computes with complex numbers")
    if kind == BOOL and op in ("and", "or", "xor"):
        return tape.make(op, BOOL, x, y)
    if op == "pow":
        return _power(x, y)
    if op in ("truediv", "floordiv", "mod"):
        tape.deoptimise_if(negation(truth(y)) if y.op != "constant" else tape.constant(not y.value))
    if op == "truediv" or (kind == FLOAT and op in ("add", "sub", "mul", "floordiv", "mod")):
        return tape.make(op, FLOAT, cast(x, FLOAT), cast(y, FLOAT))
    if kind != WHOLE or op not in ("add", "sub", "mul"):
        return _on_integers(op, cast(x, INT), cast(y, INT))
    x, y = cast(x, WHOLE), cast(y, WHOLE)
    result = tape.make(op, WHOLE, x, y)
    if op != "add":  # a sum too large for a float stays so, and is noticed at the end
        inexact = outside(result, 1 - EXACT_FLOATS, EXACT_FLOATS - 1)
        tape.deoptimise_if(both(inexact, both(is_finite(x), is_finite(y))))
    return result


def _on_integers(op: str, x: Symbol, y: Symbol) -> Symbol:
    tape = x.tape
    if op in ("and", "or", "xor"):
        return tape.make(op, INT, x, y, bits=max(x.bits, y.bits))
    if op in ("add", "sub"):
        x, y = (z if z.bits < DOUBLE_WORD else in_a_word(z) for z in (x, y))
        return tape.make(op, INT, x, y, bits=max(x.bits, y.bits) + 1)
    if op == "mod" and x.op == "mul" and x.bits > WORD:
        return tape.make("mulmod", INT, *x.args, y := in_a_word(y), bits=y.bits)
    if op == "rshift":
        tape.deoptimise_if(outside(y := in_a_word(y), 0, 2**63))
        return tape.make(op, INT, x, y, bits=x.bits)
    x, y = in_a_word(x), in_a_word(y)
    if op == "lshift":
        tape.deoptimise_if(outside(y, 0, WORD - 1))
    elif op == "floordiv":
        tape.deoptimise_if(outside(x, 1 - 2**63, 2**63))
    bits = {"mul": x.bits + y.bits, "lshift": x.bits + WORD - 1, "mod": y.bits}
    return tape.make(op, INT, x, y, bits=bits.get(op, min(x.bits + 1, WORD)))


def _power(x: Symbol, y: Symbol) -> Symbol:
    if FLOAT in (x.kind, y.kind) or (y.op == "constant" and y.value < 0):
        return function("pow", x, y)
    if y.op != "constant" or y.value > 16:
        x.tape.refuse("it raises an integer to a large or varying power; use pow(a, b, modulus)")
    result = x.tape.constant(1)
    for _ in range(int(y.value)):
        result = combine("mul", result, x)
    return result


def power_modulo(*operands: Any) -> Symbol:
    for x in (x for x in as_symbols(*operands) if x.op == "numpy"):
        x.tape.refuse("it gives pow a modulus and one of NumPy's integers; put int() round that")
    base, exponent, modulus = (in_a_word(cast(x, INT)) for x in as_symbols(*operands))
    base.tape.deoptimise_if(either(outside(exponent, 0, 2**63), outside(modulus, 1, 2**63)))
    return base.tape.make("powmod", INT, base, exponent, modulus)


def _in_numpy(result: Symbol, *operands: Symbol) -> Symbol:
    """Python's result in the type that NumPy gives it. On an overflow, Python decides."""
    tape, dtype = result.tape, np.result_type(*(x.value for x in operands if x.op == "numpy"))
    if result.kind > INT or dtype.kind == "f":
        is_whole = result.kind == WHOLE and dtype.kind == "f"
        return tape.from_numpy(result if is_whole else cast(result, FLOAT), np.dtype(float))
    if dtype.kind == "b" and result.kind != BOOL:
        if all(x.kind == BOOL for x in operands):
            tape.refuse("it does arithmetic on NumPy's booleans")
        dtype = np.dtype(np.int64)
    for x in (*operands, result) if result.kind == INT else ():
        limits = np.iinfo(dtype)
        tape.deoptimise_if(outside(cast(x, INT), int(limits.min), int(limits.max)))
    return tape.from_numpy(result, dtype)


def _comparison(holds: Callable[[Symbol, Symbol], Symbol], left: Symbol, right: Any) -> Symbol:
    x, y = as_symbols(left, right)
    return (
        x.tape.from_numpy(holds(x, y), np.dtype(bool)) if "numpy" in (x.op, y.op) else holds(x, y)
    )


def _operator(apply: Callable[[Symbol, Any], Symbol]) -> Callable[[Symbol, Any], Any]:
    def method(self: Symbol, other: Any) -> Any:
        is_number = isinstance(other, Symbol | int | float | complex | np.generic)
        return apply(self, other) if is_number else NotImplemented

    return method


_OPERATORS: dict[str, Callable[[Symbol, Any], Symbol]] = {
    "lt": lambda x, y: compare("lt", x, y),
    "le": lambda x, y: compare("le", x, y),
    "gt": lambda x, y: compare("lt", y, x),
    "ge": lambda x, y: compare("le", y, x),
    "eq": lambda x, y: compare("eq", x, y),
    "ne": lambda x, y: negation(compare("eq", x, y)),
}
_OPERATORS = {name: partial(_comparison, holds) for name, holds in _OPERATORS.items()}
for _op in "add sub mul truediv floordiv mod pow and or xor lshift rshift".split():  # noqa: SIM905
    _OPERATORS[_op] = partial(combine, _op)
    _OPERATORS[f"r{_op}"] = partial(lambda op, x, y: combine(op, y, x), _op)
for _op, _apply in _OPERATORS.items():
    setattr(Symbol, f"__{_op}__", _operator(_apply))
