"""A rule for each builtin and each function of `math` and NumPy that a trace can follow.

A rule gives on symbols just what the real function gives on numbers, and where it can, with no
branch to fork the trace.
"""

from __future__ import annotations

import functools
import heapq
import math
import operator
import types
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from semiring.algebra import star
from semiring.elements import structure
from semiring.elements.structure import assembled, attributes, equals_by_parts, is_number, members
from semiring.tracing import symbols
from semiring.tracing.symbols import BOOL, FLOAT, INT, WHOLE, Symbol, cast, tape_of

Rule = Callable[..., Any]
_REFLECTED = {"__lt__": "__gt__", "__gt__": "__lt__", "__eq__": "__eq__"}


def real_type(x: object) -> type:
    """The class of x, or the one that its class is a proxy of."""
    return getattr(type(x), "__proxy_of__", type(x))


def is_generated(function: Any) -> bool:
    """Whether dataclasses or namedtuple wrote it, so that it only moves and compares fields."""
    if (code := getattr(function, "__code__", None)) is None:
        return False
    home = function.__globals__.get("__name__", "")
    return bool(code.co_qualname.startswith("__create_fn__") or home.startswith("namedtuple_"))


def select(condition: Any, x: Any, y: Any) -> Any:
    """`x if condition else y`, number by number where the two have one shape."""
    if x is y or not (isinstance(condition, Symbol) and condition.tape.merges):
        return x if x is y or condition else y
    if all(isinstance(z, Symbol) or is_number(z) for z in (x, y)):
        return symbols.select(symbols.truth(condition), x, y)
    either = functools.partial(select, condition)
    if (kind := real_type(x)) is real_type(y):
        if issubclass(kind, tuple) and len(x) == len(y):
            return assembled(tuple if kind is tuple else type(x), map(either, x, y))
        ours, theirs = attributes(x), attributes(y)
        if type(x) is type(y) and hasattr(type(x), "_selected"):
            return x._selected(condition, y)
        if getattr(type(x), "__is_record__", False) and ours and ours.keys() == theirs.keys():
            return assembled(type(x), (either(ours[name], theirs[name]) for name in ours), ours)
    return x if condition else y


def _as_tuples(method: str, x: Any, y: Any) -> bool:
    """Whether `tuple` itself compares the two."""
    pairs = (x, method), (y, _REFLECTED[method])
    return all(getattr(real_type(z), name) is getattr(tuple, name) for z, name in pairs)


def equal(x: Any, y: Any) -> Any:
    """`==`, as a container applies it to its members."""
    if _as_tuples("__eq__", x, y):
        return len(x) == len(y) and functools.reduce(operator.and_, map(equal, x, y), True)
    found = x is y or x == y
    if real_type(found) is np.ndarray:
        return bool(found)
    return symbols.truth(found) if isinstance(found, Symbol) else bool(found)


def same(x: Any, y: Any) -> Any:
    """`structure.same`."""
    if real_type(x) is real_type(y) is np.ndarray:
        return x.shape == y.shape and symbols.bare((x == y).all())
    if isinstance(x, Symbol) or not equals_by_parts(real_type(x)) or not members(x):
        return equal(x, y)
    ours, theirs = members(x), members(y)
    if len(ours) != len(theirs) or not (type(x) is type(y) or isinstance(x, tuple)):
        return False
    return functools.reduce(operator.and_, map(same, ours, theirs))


def _ordered(method: str, x: Any, y: Any) -> Any:
    """x < y, or x > y."""
    apply = getattr(operator, method)
    if not _as_tuples(method, x, y):
        return apply(x, y)
    try:
        found = apply(len(x), len(y))
        for a, b in reversed(list(zip(x, y, strict=False))):
            beats = _ordered(method, a, b)
            found = select(equal(a, b), found, symbols.bare(beats) if tape_of(beats) else beats)
    except TypeError:  # Python may stop before the members that have no order
        return apply(x, y)
    return found


def _extreme(builtin: Any, method: str) -> Rule:
    def choose(*values: Any, key: Any = None, **default: Any) -> Any:
        listed = list(values[0]) if len(values) == 1 else values
        if not listed or (default and (len(values) > 1 or default.keys() != {"default"})):
            return builtin(*values[1:], listed, **default)
        best, *others = (((key(x) if key else x), x) for x in listed)
        for other in others:
            best = select(_ordered(method, other[0], best[0]), other, best)
        return best[1]

    return choose


minimum, maximum = _extreme(min, "__lt__"), _extreme(max, "__gt__")


def _may_be_nan(x: Symbol) -> bool:
    """Stored numbers never are, and nor is a choice among them."""
    return not all(y.op in ("input", "constant") and y.value == y.value for y in symbols.choices(x))


def _has_total_order(key: Any) -> bool:
    """Numbers have, and tuples of them; but for NaN, which a guard leaves to Python."""
    if isinstance(key, Symbol):
        if _may_be_nan(key):
            key.tape.deoptimise_if(symbols.is_nan(key))
        return True
    if _as_tuples("__lt__", key, key) or is_generated(real_type(key).__lt__):  # type: ignore[operator]
        return all(map(_has_total_order, members(key)))
    return type(key) is str or (is_number(key) and key == key)


def _sorted(values: Iterable[Any], *, key: Any = None, reverse: bool = False) -> list[Any]:
    """In a total order, an insertion sort agrees with any other that is stable."""
    items = [((key(x) if key else x), x) for x in values]
    if not all(_has_total_order(k) for k, _ in items):
        return [x for _, x in sorted(items, key=operator.itemgetter(0), reverse=reverse)]
    for last in range(1, len(items)):
        for i in range(last, 0, -1):
            a, b = items[i - 1], items[i]
            swap = _ordered("__lt__", *((a[0], b[0]) if reverse else (b[0], a[0])))
            items[i - 1], items[i] = select(swap, b, a), select(swap, a, b)
    return [x for _, x in items]


def _first_few(builtin: Any, reverse: bool) -> Rule:
    def first_few(n: int, iterable: Iterable[Any], key: Any = None) -> Any:
        listed = list(iterable)
        if all(_has_total_order(key(x) if key else x) for x in listed):
            return _sorted(listed, key=key, reverse=reverse)[: max(n, 0)]
        return builtin(n, listed, key)

    return first_few


def _on_symbols(real: Rule, rule: Rule) -> Rule:
    return lambda *args, **options: (rule if tape_of(*args) else real)(*args, **options)


class Converter:
    """The rule for a type, which converts when it is called, and else behaves as that type."""

    def __init__(self, real: type, convert: Rule) -> None:
        self.__wrapped__, self._convert = real, convert

    def __call__(self, *args: Any) -> Any:
        return self._convert(*args)

    def __getattr__(self, name: str) -> Any:
        found = getattr(self.__wrapped__, name)
        if not isinstance(found, types.MethodDescriptorType | types.WrapperDescriptorType):
            return found
        return lambda x, *rest: getattr(x, name)(*rest)

    def __eq__(self, other: object) -> bool:
        return other is self or other is self.__wrapped__

    def __hash__(self) -> int:
        return hash(self.__wrapped__)

    def __or__(self, other: Any) -> tuple[Any, Any]:
        return self, type(None) if other is None else other

    __ror__ = __or__


def _power(base: Any, exp: Any, mod: Any = None) -> Any:
    if mod is None or not tape_of(base, exp, mod):
        return pow(base, exp, mod)
    return symbols.power_modulo(base, exp, mod)


def _logarithm(x: Any, *base: Any) -> Any:
    logs = [symbols.function("log", z) if tape_of(z) else math.log(z) for z in (x, *base)]
    return functools.reduce(operator.truediv, logs)


def _floats(*values: Any) -> list[Symbol]:
    return [cast(x, FLOAT) for x in symbols.as_symbols(*values)]


def _is_close(x: Any, y: Any, *, rel_tol: float = 1e-9, abs_tol: float = 0.0) -> Any:
    a, b = _floats(x, y)
    near = abs(a - b) <= maximum(rel_tol * maximum(abs(a), abs(b)), abs_tol)
    return (a == b) | (near & symbols.is_finite(a) & symbols.is_finite(b))


def _gcd(*given: Any) -> Symbol:
    first, *others = (symbols.in_a_word(abs(cast(x, INT))) for x in symbols.as_symbols(*given))
    return functools.reduce(lambda a, b: a.tape.make("gcd", INT, a, b), others, first)


def _lcm(a: Any, b: Any) -> Any:
    a, b = (cast(x, INT) for x in symbols.as_symbols(a, b))
    return abs(a // symbols.select((gcd := _gcd(a, b)) == 0, 1, gcd) * b)


def _members(x: Any) -> Any:
    return members(x) if isinstance(x, tuple) or hasattr(type(x), "__is_record__") else ()


def _comes_before(a: Any, b: Any) -> Any:
    for x, y, flipped in (a, b, False), (b, a, True):
        if hasattr(type(x), "_comes_before"):
            return x._comes_before(y, flipped)
    return a < b if tape_of(a, b) else structure.comes_before(a, b)


def _series(s: Any, a: Any) -> Any:
    """Most cycles are no better than staying put. Python sums the series for the others."""
    if not same(total := s.add(s.one, a), s.one):
        raise ArithmeticError
    return total


def _log_add_exp(x: Symbol, y: Symbol) -> Any:
    a, b = _floats(x, y)
    if a == b:
        return a + math.log(2)
    return maximum(a, b) + symbols.function("log1p", symbols.function("exp", -abs(a - b)))


def _ufunc(real: Any, rule: Rule) -> Rule:
    """NumPy itself says which type a function gives, for numbers of these types."""

    def apply(*given: Any) -> Symbol:
        operands = symbols.as_symbols(*given)
        tape = operands[0].tape
        ones = [x.value.type(1) if x.op == "numpy" else ONES[x.kind] for x in operands]
        dtype = np.asarray(real(*ones)).dtype
        result = tape.symbol(rule(*map(symbols.bare, operands)))
        if dtype.kind == "b":
            for x in (x for x in operands if x.kind == INT):  # NumPy may refuse a longer one
                tape.deoptimise_if(symbols.outside(symbols.bare(x), -(2**63), 2**63 - 1))
            return tape.from_numpy(symbols.truth(result), dtype)
        if dtype.kind == "f" and (result.kind != WHOLE or any(x.kind == FLOAT for x in operands)):
            result = cast(result, FLOAT)
        elif dtype.kind != "f":
            result, limits = cast(result, INT), np.iinfo(dtype)
            for x in (*operands[-2:], result):
                tape.deoptimise_if(symbols.outside(cast(x, INT), int(limits.min), int(limits.max)))
        return tape.from_numpy(result, dtype)

    return apply


ONES = (True, 1, 1.0, 1.0, 1j)  # for each kind
_MATH = "exp expm1 log1p log2 log10 sqrt sin cos tan asin acos atan atan2 sinh cosh tanh erf erfc"
_MATH += " pow hypot copysign fabs lgamma gamma"
_IN_BOTH: dict[str, Rule] = {
    **{name: functools.partial(symbols.function, name) for name in _MATH.split()},
    "log": _logarithm,
    "isfinite": symbols.is_finite,
    "isinf": lambda x: abs(symbols.bare(x)) == math.inf,
    "isnan": symbols.is_nan,
}
_OF_MATH: dict[str, Rule] = _IN_BOTH | {"isclose": _is_close, "gcd": _gcd, "lcm": _lcm}
_OF_NUMPY: dict[str, Rule] = {
    **{name: rule for name, rule in _IN_BOTH.items() if name != "pow" and hasattr(np, name)},
    "minimum": lambda a, b: select((b < a) | symbols.is_nan(b), b, a),
    "maximum": lambda a, b: select((b > a) | symbols.is_nan(b), b, a),
    "fmin": lambda a, b: select((b < a) | symbols.is_nan(a), b, a),
    "fmax": lambda a, b: select((b > a) | symbols.is_nan(a), b, a),
    "logaddexp": _log_add_exp,
    "where": select,
    "abs": abs,
    "logical_or": lambda a, b: symbols.truth(a) | symbols.truth(b),
    "logical_and": lambda a, b: symbols.truth(a) & symbols.truth(b),
    "logical_not": lambda a: symbols.negation(symbols.truth(a)),
    "logical_xor": lambda a, b: operator.xor(symbols.truth(a), symbols.truth(b)),
    "add": lambda a, b: a | b if a.kind == b.kind == BOOL else a + b,
    "multiply": lambda a, b: a & b if a.kind == b.kind == BOOL else a * b,
    "invert": lambda a: symbols.negation(a) if a.kind == BOOL else ~a,
    "square": lambda a: a * a,
    **{"subtract": operator.sub, "divide": operator.truediv, "negative": operator.neg},
    **{"floor_divide": operator.floordiv, "mod": operator.mod, "power": operator.pow},
    **{"bitwise_or": operator.or_, "bitwise_and": operator.and_, "bitwise_xor": operator.xor},
    **{"less": operator.lt, "less_equal": operator.le, "equal": operator.eq},
    **{"greater": operator.gt, "greater_equal": operator.ge, "not_equal": operator.ne},
}
_NUMERIC: dict[Any, Rule] = {getattr(math, name): rule for name, rule in _OF_MATH.items()} | {
    getattr(np, name): _ufunc(getattr(np, name), rule) for name, rule in _OF_NUMPY.items()
}
_CONVERSIONS: dict[type, Rule] = {
    bool: symbols.truth,
    int: functools.partial(symbols.rounded, "trunc"),
    float: lambda x: cast(x, FLOAT),
    np.float64: lambda x: x.tape.from_numpy(cast(x, FLOAT), np.dtype(float)),
}

PRIMITIVES: dict[Any, Any] = {
    **{real: _on_symbols(real, rule) for real, rule in _NUMERIC.items()},
    **{real: Converter(real, _on_symbols(real, rule)) for real, rule in _CONVERSIONS.items()},
    min: minimum,
    max: maximum,
    sorted: _sorted,
    heapq.nsmallest: _first_few(heapq.nsmallest, reverse=False),
    heapq.nlargest: _first_few(heapq.nlargest, reverse=True),
    pow: _power,
    structure.same: same,
    structure.members: _members,
    structure.comes_before: _comes_before,
    star.sum_series: _series,
}

# These do nothing to their arguments but apply operators, so they need no rule.
PURE_MODULES = {"math", "operator", "_operator", "itertools", "functools", "_functools", "bisect"}
PURE_MODULES |= {"_bisect", "heapq", "_heapq", "dataclasses", "copy", "typing", "collections"}
PURE_BUILTINS: set[Any] = {abs, all, any, divmod, iter, len, next, round, sum}
