"""What builtins, `math` and NumPy mean for symbols, with no branch to fork a trace."""

from __future__ import annotations

import functools
import heapq
import math
import operator
from collections.abc import Callable, Iterable, Iterator
from typing import Any, NoReturn

import numpy as np

from semiring.algebra import star
from semiring.elements import structure
from semiring.elements.arrays import Array
from semiring.elements.structure import assembled, attributes, equals_by_parts, is_number, members
from semiring.tracing import symbols
from semiring.tracing.symbols import BOOL, FLOAT, INT, Symbol, Tape, cast, tape_of


def select(condition: Any, x: Any, y: Any) -> Any:
    """`x if condition else y`, number by number where the two have one shape."""
    if not isinstance(condition, Symbol) or x is y:
        return x if x is y or condition else y
    if all(isinstance(z, Symbol) or is_number(z) for z in (x, y)):
        return symbols.select(symbols.truth(condition), x, y)
    either = functools.partial(select, condition)
    if type(x) is type(y) and isinstance(x, tuple) and len(x) == len(y):
        return assembled(type(x), map(either, x, y))
    ours, theirs = attributes(x), attributes(y)
    if type(x) is not type(y) or not ours or ours.keys() != theirs.keys():
        return x if condition else y
    return assembled(type(x), (either(ours[name], theirs[name]) for name in ours), ours)


def same(x: Any, y: Any) -> Any:
    """`elements.same`."""
    if not equals_by_parts(type(x)) or not members(x):
        return x == y
    ours, theirs = members(x), members(y)
    if len(ours) != len(theirs) or not (type(x) is type(y) or isinstance(x, tuple)):
        return False
    return functools.reduce(operator.and_, map(same, ours, theirs))


def _less(x: Any, y: Any) -> Any:
    if type(x).__lt__ is not tuple.__lt__ or not isinstance(y, tuple):
        return x < y
    less = len(x) < len(y)
    for a, b in reversed(list(zip(x, y, strict=False))):
        less = select(same(a, b), less, _less(a, b))
    return less


def _extreme(beats: Callable[[Any, Any], Any]) -> Callable[..., Any]:
    def choose(*values: Any, key: Any = None, **default: Any) -> Any:
        listed = list(values[0]) if len(values) == 1 else values
        if not listed:
            return min((), **default)
        best, *others = (((key(x) if key else x), x) for x in listed)
        for other in others:
            best = select(beats(other[0], best[0]), other, best)
        return best[1]

    return choose


_min, _max = _extreme(_less), _extreme(lambda x, y: _less(y, x))


def _sorted(values: Iterable[Any], *, key: Any = None, reverse: bool = False) -> list[Any]:
    """An insertion sort, which is stable as Python's is."""
    items = [((key(x) if key else x), x) for x in values]
    for last in range(1, len(items)):
        for i in range(last, 0, -1):
            a, b = items[i - 1], items[i]
            swap = _less(a[0], b[0]) if reverse else _less(b[0], a[0])
            items[i - 1], items[i] = select(swap, b, a), select(swap, a, b)
    return [x for _, x in items]


class Indexable(tuple[Any, ...]):
    """A tuple that a function reads, and which a symbol may index."""

    array: Array | None = None  # the same numbers, if it holds only numbers of one type
    from_numpy = False

    def __getitem__(self, index: Any) -> Any:
        indices = index if type(index) is tuple and self.from_numpy else (index,)
        if tape_of(*indices):
            return Lookup(self, ())[index]
        found: Any = super().__getitem__(indices[0])
        return found[indices[1:]] if indices[1:] else found

    def __contains__(self, x: object) -> bool:
        return bool(functools.reduce(operator.or_, (same(x, y) for y in self), False))

    def __getattr__(self, name: str) -> Any:
        if name in ("shape", "size", "ndim") and self.from_numpy:
            return getattr(self.array, name)
        raise AttributeError(f"a list or an array is only read here, so `{name}` is not supported")


class NoTuple(Indexable):
    """A list, a set or an array, whose operators mean something else than a tuple's."""

    tape: Tape
    is_array = False

    def __getitem__(self, index: Any) -> Any:
        if type(index) is tuple and any(isinstance(i, slice) for i in index):
            self._refuse()
        if not isinstance(index, slice):
            return super().__getitem__(index)
        part = NoTuple(super().__getitem__(index))
        vars(part).update(
            vars(self), array=None if self.array is None else self.array[index].copy()
        )
        return part

    def __bool__(self) -> bool:
        return self._refuse() if self.is_array else len(self) > 0

    def __eq__(self, other: object) -> bool:
        is_tuple = isinstance(other, tuple) and not isinstance(other, NoTuple)
        return False if is_tuple and not self.is_array else self._refuse()

    def __ne__(self, other: object) -> bool:
        return not self == other

    def _refuse(self, *_: object) -> NoReturn:
        self.tape.refuse("it computes with a whole list, set or array; read its members one by one")

    __add__ = __radd__ = __mul__ = __rmul__ = __lt__ = __le__ = __gt__ = __ge__ = _refuse


class Lookup:
    """A table with some of its indices given."""

    def __init__(self, table: Indexable, indices: tuple[Any, ...]) -> None:
        self.table, self.indices = table, indices

    def __getitem__(self, index: Any) -> Any:
        indices = (*self.indices, *(index if type(index) is tuple else (index,)))
        tape, array = tape_of(*indices), self.table.array
        assert tape
        if array is None:
            size = len(self.table)  # it holds records, so take a path for each
            return self.table[next((i for i in range(-size, size) if index == i), size)]
        if len(indices) < array.ndim:
            return Lookup(self.table, indices)
        place: Any = 0
        for given, size in zip(indices, array.shape, strict=True):
            i = cast(tape.symbol(given), INT)
            tape.deoptimise_if(symbols.outside(i, -size, size - 1))
            place = place * size + symbols.select(i < 0, i + size, i)
        found = looked_up(array, symbols.in_a_word(place))
        return tape.from_numpy(found, array.dtype) if self.table.from_numpy else found


def looked_up(array: Array, place: Symbol, op: str = "lookup") -> Symbol:
    kind, bits = symbols.kind_of(array.dtype), symbols.bits_of(array.dtype)
    return place.tape.make(op, kind, place, bits=bits, value=array)


def _on_symbols(plain: Callable[..., Any], symbolic: Callable[..., Any]) -> Callable[..., Any]:
    return lambda *args, **options: (symbolic if tape_of(*args) else plain)(*args, **options)


class _Converter:
    """Stands for the type `plain`: called, it converts; in `isinstance`, it is that type."""

    def __init__(self, plain: type, symbolic: Callable[[Symbol], Symbol]) -> None:
        self.plain, self._convert = plain, _on_symbols(plain, symbolic)

    def __call__(self, *args: Any) -> Any:
        return self._convert(*args)

    def __or__(self, other: Any) -> tuple[Any, Any]:
        return self, other

    __ror__ = __or__


def _kinds(given: Any) -> Iterator[Any]:
    for kind in given if isinstance(given, tuple) else (given,):
        yield from _kinds(kind) if isinstance(kind, tuple) else [getattr(kind, "plain", kind)]


def _isinstance(x: Any, kinds: Any) -> bool:
    kinds = tuple(_kinds(kinds))
    if not isinstance(x, Symbol):
        return isinstance(x, kinds)
    examples = [(True,), (1,), (1, 1.0), (1.0,), (1j,)][x.kind]
    answers = {isinstance(example, kinds) for example in examples}
    if x.op == "numpy" or len(answers) > 1:
        x.tape.refuse("it asks for the type of a number")
    return answers.pop()


def _power(base: Any, exponent: Any, mod: Any = None) -> Any:
    if mod is None or not tape_of(base, exponent, mod):
        return pow(base, exponent, mod)
    return symbols.power_modulo(base, exponent, mod)


def _logarithm(x: Any, *base: Any) -> Any:
    logs = [symbols.function("log", z) if tape_of(z) else math.log(z) for z in (x, *base)]
    return functools.reduce(operator.truediv, logs)


def _is_close(a: Any, b: Any, *, rel_tol: float = 1e-9, abs_tol: float = 0.0) -> Any:
    near = abs(a - b) <= _max(rel_tol * _max(abs(a), abs(b)), abs_tol)
    return (a == b) | (near & symbols.is_finite(cast(a - b, FLOAT)))


def _log_add_exp(a: Any, b: Any) -> Any:
    if a == b:
        return a + math.log(2)
    return _max(a, b) + symbols.function("log1p", symbols.function("exp", -abs(a - b)))


def _gcd(a: Any, b: Any) -> Symbol:
    tape = tape_of(a, b)
    assert tape
    return tape.make(
        "gcd", INT, *(symbols.in_a_word(abs(cast(tape.symbol(x), INT))) for x in (a, b))
    )


def _series(s: Any, a: Any) -> Any:
    """Most cycles are no better than staying put. Python sums the series for the others."""
    if not same(total := s.add(s.one, a), s.one):
        raise ArithmeticError
    return total


_MATH = "exp expm1 log1p log2 log10 sqrt sin cos tan asin acos atan atan2 sinh cosh tanh erf erfc"
_MATH += " pow hypot copysign fabs lgamma gamma"
_SYMBOLIC: dict[Any, Callable[..., Any]] = {
    **{getattr(math, name): functools.partial(symbols.function, name) for name in _MATH.split()},
    **{
        getattr(np, name): functools.partial(symbols.function, name)
        for name in _MATH.split()
        if isinstance(getattr(np, name, None), np.ufunc) and name != "pow"
    },
    **dict.fromkeys((math.log, np.log), _logarithm),
    **dict.fromkeys((math.isfinite, np.isfinite), symbols.is_finite),
    **dict.fromkeys((math.isinf, np.isinf), lambda x: abs(x) == math.inf),
    **dict.fromkeys((math.isnan, np.isnan), lambda x: x != x),
    **dict.fromkeys((np.minimum, np.fmin), _min),
    **dict.fromkeys((np.maximum, np.fmax), _max),
    math.isclose: _is_close,
    math.gcd: _gcd,
    math.lcm: lambda a, b: select((a == 0) | (b == 0), 0, abs(a // _max(_gcd(a, b), 1) * b)),
    np.logaddexp: _log_add_exp,
    np.where: select,
    np.abs: abs,
    np.logical_or: lambda a, b: (a != 0) | (b != 0),
    np.logical_and: lambda a, b: (a != 0) & (b != 0),
}
_AS_OPERATORS = {np.add: operator.add, np.multiply: operator.mul, np.subtract: operator.sub}
_AS_OPERATORS |= {np.bitwise_or: operator.or_, np.bitwise_and: operator.and_}


def _numpy_operator(apply: Callable[[Any, Any], Any], a: Any, b: Any) -> Any:
    """NumPy's functions turn Python's integers into its own."""
    tape = tape_of(a, b)
    assert tape
    own = {BOOL: np.dtype(bool), INT: np.dtype(np.int64)}
    operands = (tape.symbol(x) for x in (a, b))
    return apply(
        *(
            tape.from_numpy(x, own[x.kind]) if x.kind in own and x.op != "numpy" else x
            for x in operands
        )
    )


_SYMBOLIC |= {f: functools.partial(_numpy_operator, op) for f, op in _AS_OPERATORS.items()}

PRIMITIVES: dict[Any, Any] = {f: _on_symbols(f, symbolic) for f, symbolic in _SYMBOLIC.items()} | {
    min: _min,
    max: _max,
    sorted: _sorted,
    heapq.nsmallest: lambda n, values, key=None: _sorted(values, key=key)[:n],
    heapq.nlargest: lambda n, values, key=None: _sorted(values, key=key, reverse=True)[:n],
    pow: _power,
    isinstance: _isinstance,
    type: _Converter(type, lambda x: x.tape.refuse("it asks for the type of a number")),
    bool: _Converter(bool, symbols.truth),
    int: _Converter(int, functools.partial(symbols.rounded, "trunc")),
    float: _Converter(float, lambda x: cast(x, FLOAT)),
    np.float64: _Converter(np.float64, lambda x: cast(x, FLOAT)),
    structure.same: same,
    star.sum_series: _series,
}

# These do nothing to their arguments but apply operators, so they need no stand-in.
PURE_MODULES = {"math", "operator", "_operator", "itertools", "functools", "_functools", "bisect"}
PURE_MODULES |= {"_bisect", "heapq", "_heapq", "dataclasses", "copy", "typing", "collections"}
PURE_BUILTINS: set[Any] = {abs, all, any, callable, divmod, getattr, hasattr, issubclass, iter}
PURE_BUILTINS |= {len, next, round, sum}
