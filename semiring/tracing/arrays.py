"""Small NumPy arrays of symbols.

NumPy itself, on arrays of ones, says which dtype and shape each result has. On arrays of objects it
then does the arranging, and the rules for scalars do the arithmetic.
"""

from __future__ import annotations

import functools
from collections.abc import Callable, Iterator
from typing import Any, NoReturn

import numpy as np

from semiring.elements.arrays import Array, DType
from semiring.tracing import primitives, symbols
from semiring.tracing.primitives import PRIMITIVES, Rule
from semiring.tracing.symbols import BOOL, Symbol, Tape, cast

MOST_ITEMS = 4096


def _typed(tape: Tape, given: Any, dtype: DType) -> Symbol:
    """A number as an item of an array."""
    x, kind = tape.symbol(given), symbols.kind_of(dtype)
    if x.op == "numpy" and x.value == dtype:
        return x
    if kind == symbols.INT:
        x, limits = symbols.rounded("trunc", x), np.iinfo(dtype)
        tape.deoptimise_if(symbols.outside(x, int(limits.min), int(limits.max)))
    return tape.from_numpy(symbols.truth(x) if kind == BOOL else cast(x, kind), dtype)


class TracedArray:
    """Unless it is `writable`, it is an operand or a constant, which nothing may change."""

    __proxy_of__ = np.ndarray
    __array_ufunc__ = None
    __hash__ = None  # type: ignore[assignment]

    def __init__(self, tape: Tape, items: Array, dtype: DType, writable: bool = True) -> None:
        self._tape, self._items, self._dtype, self._writable = tape, items, dtype, writable

    @classmethod
    def of(cls, tape: Tape, values: Any, dtype: DType, writable: bool = True) -> Any:
        """From an array of numbers or symbols; or a symbol, if that has no dimensions."""
        if not isinstance(values, np.ndarray):
            return _typed(tape, values, dtype)
        if values.size > MOST_ITEMS:
            tape.refuse(f"it computes with an array of over {MOST_ITEMS:,} numbers")
        items = np.fromiter((_typed(tape, x, dtype) for x in values.flat), object, values.size)
        return cls(tape, items.reshape(values.shape), dtype, writable) if values.ndim else items[0]

    def _example(self) -> Array:
        return np.ones(self._items.shape, self._dtype)

    def _selected(self, condition: Symbol, other: TracedArray) -> TracedArray:
        if (self._dtype, self.shape) != (other._dtype, other.shape):
            return self if condition else other
        chosen: TracedArray = _where(condition, self, other)
        chosen._writable = False  # as it is one of the two, and no copy
        return chosen

    def _view(self, items: Any) -> Any:
        is_array = isinstance(items, np.ndarray)
        return TracedArray(self._tape, items, self._dtype, self._writable) if is_array else items

    def _index(self, index: Any) -> Any:
        if isinstance(index, tuple):
            return tuple(map(self._index, index))
        if (found := _traced(index)) is None:
            return index
        items = [symbols.bare(x) for x in np.ravel(_items(self._tape, index))]
        if not all(x.op == "constant" for x in items):
            self._tape.refuse("it indexes an array by an element; use np.where")
        return np.reshape([x.value for x in items], np.shape(_examples(found)))

    def __getitem__(self, index: Any) -> Any:
        return self._view(self._items[self._index(index)])

    def __setitem__(self, index: Any, value: Any) -> None:
        if not self._writable:
            self._tape.refuse("it changes an array that it was given")
        if isinstance(index, TracedArray) and index._dtype.kind == "b" and _traced(value) is None:
            index, value = ..., _where(index, value, self)
        found = TracedArray.of(self._tape, _items(self._tape, value), self._dtype)
        self._items[self._index(index)] = found._items if isinstance(found, TracedArray) else found

    def __len__(self) -> int:
        return len(self._items)

    def __iter__(self) -> Iterator[Any]:
        return map(self._view, self._items)

    def __bool__(self) -> bool:
        return bool(self._example()) and bool(self._items.item())

    def __contains__(self, x: Any) -> bool:
        return bool((self == x).any())

    def __copy__(self, _: object = None) -> TracedArray:
        return TracedArray(self._tape, self._items.copy(), self._dtype)

    __deepcopy__ = copy = __copy__
    __eq__: Any

    def __getattr__(self, name: str) -> Any:
        found = getattr(self._example(), name)
        if name in ("shape", "size", "ndim", "dtype"):
            return found
        if name == "T":
            return self._view(self._items.T)
        if name in ("reshape", "ravel", "transpose", "swapaxes", "diagonal", "squeeze"):
            return lambda *given: self._view(getattr(self._items, name)(*given))
        if name == "astype":
            return lambda dtype: TracedArray.of(self._tape, self._items, np.dtype(_examples(dtype)))
        if name == "flatten":
            return lambda: self.copy().ravel()
        if name == "tolist":
            return np.frompyfunc(symbols.bare, 1, 1)(self._items).tolist
        if name == "sort" or (rule := RULES.get(getattr(np, name, None))) is None:
            self._refuse(name)
        return functools.partial(rule, self)

    def _refuse(self, name: str) -> NoReturn:
        self._tape.refuse(f"it uses `{name}` of an array")


def _traced(x: Any) -> Any:
    """The first symbol or traced array in it, if any."""
    if isinstance(x, Symbol | TracedArray):
        return x
    if hasattr(type(x), "_whole"):
        return x._whole()
    found = map(_traced, x) if isinstance(x, list | tuple) else ()
    return next((y for y in found if y is not None), None)


def _examples(x: Any) -> Any:
    """Ones in place of the symbols, and the real thing for the rule of a type."""
    if isinstance(x, Symbol):
        return x.value.type(1) if x.op == "numpy" else primitives.ONES[x.kind]
    if isinstance(x, list | tuple):
        return (list if isinstance(x, list) else tuple)(map(_examples, x))
    if isinstance(x, primitives.Converter):
        return x.__wrapped__
    return x if (found := _traced(x)) is None else found._example()


def _items(tape: Tape, x: Any) -> Any:
    """An array of objects, for what NumPy would make an array of."""
    if isinstance(x, list | tuple):
        return np.stack([np.asarray(_items(tape, y), object) for y in x]) if x else np.zeros(0)
    if isinstance(found := _traced(x), TracedArray):
        return found._items
    holder = np.empty((), object)
    holder[()] = tape.symbol(x)
    return holder


def _rule(real: Any, compute: Callable[..., Any], operands: int, promotes: bool = True) -> Rule:
    """`compute` gets the first so many arguments as arrays of symbols, in the result's dtype."""

    def apply(*given: Any, **options: Any) -> Any:
        tape = symbols.current.get()
        if _traced([*given[operands:], *options.values()]) is not None:
            tape.refuse(f"it gives {real.__name__} an array or an element as an option")
        options = {name: _examples(x) for name, x in options.items()}
        with np.errstate(all="ignore"):
            example = real(*_examples(given), **options)
        if _traced(given) is None and not isinstance(example, np.ndarray):
            return example
        dtype, rest = np.asarray(example).dtype, _examples(given[operands:])
        arrays = [_items(tape, x) for x in given[:operands]]
        for i, x in enumerate(arrays if promotes else ()):
            arrays[i] = _items(tape, TracedArray.of(tape, x, dtype))
        options.pop("dtype", None)
        return TracedArray.of(tape, compute(*arrays, *rest, **options), dtype)

    return apply


class _Ufunc:
    def __init__(self, real: np.ufunc, scalar: Rule) -> None:
        each: Any = np.frompyfunc(scalar, real.nin, 1)
        self.__wrapped__, self._scalar = real, scalar
        self._on_arrays = _rule(real, each, real.nin, promotes=False)
        self.outer = _rule(real.outer, each.outer, 2, promotes=False)
        self.accumulate = _rule(real.accumulate, lambda x, axis=0: each.accumulate(x, axis), 1)
        self.reduce = _rule(real.reduce, functools.partial(_reduced, each, 0), 1)
        self.over_all = functools.partial(_reduced, each, None)

    def __call__(self, *given: Any, **options: Any) -> Any:
        are_scalars = all(isinstance(x, Symbol | int | float | np.generic) for x in given)
        return (self._scalar if are_scalars else self._on_arrays)(*given, **options)

    def __getattr__(self, name: str) -> NoReturn:
        getattr(self.__wrapped__, name)
        symbols.current.get().refuse(f"it uses `{name}` of {self.__wrapped__.__name__}")


def _reduced(each: np.ufunc, usual: int | None, x: Array, *given: Any, **options: Any) -> Any:
    axis, keepdims = given[0] if given else options.pop("axis", usual), options.pop("keepdims", 0)
    if options or given[1:]:
        symbols.current.get().refuse("it gives a reduction an option other than `axis`")
    axes = range(x.ndim) if axis is None else np.atleast_1d(axis).tolist()
    for one in axes:
        x = each.reduce(x, one, keepdims=True)
    return x if keepdims else x.squeeze(tuple(axes))


def _sorted(x: Array, axis: int | None = -1) -> Array:
    x = x.ravel() if axis is None else np.moveaxis(x, axis, -1)
    rows = (item for row in x.reshape(-1, x.shape[-1]) for item in PRIMITIVES[sorted](row))
    found = np.fromiter(rows, object, x.size).reshape(x.shape)
    return found if axis is None else np.moveaxis(found, -1, axis)


def _einsum(subscripts: str, *given: Any) -> Any:
    real = functools.wraps(np.einsum)(lambda *x: np.einsum(subscripts, *x))
    return _rule(real, real, len(given))(*given)


def _joined(real: Any) -> Rule:
    def apply(arrays: Any, *rest: Any, **options: Any) -> Any:
        listed = list(arrays)
        join = functools.wraps(real)(lambda *x: real(x, *rest, **options))
        return _rule(join, join, len(listed))(*listed)

    return apply


def _like(real: Any, operands: int) -> Rule:
    """It reads only the shape of its operands, and its last argument may be a symbol."""

    def apply(*given: Any, **options: Any) -> Any:
        example = real(*_examples(given), **{k: _examples(x) for k, x in options.items()})
        made = TracedArray.of(symbols.current.get(), example, example.dtype)
        if _traced(given[operands:]) is not None:
            if real not in (np.full, np.full_like):
                made._refuse(real.__name__)
            made[...] = given[1]
        return made

    return apply


_OPERATORS = {
    **{name: name for name in ("add", "matmul", "mod")},
    **{"sub": "subtract", "mul": "multiply", "truediv": "divide", "floordiv": "floor_divide"},
    **{"pow": "power", "and": "bitwise_and", "or": "bitwise_or", "xor": "bitwise_xor"},
}
_OTHERS = {"lt": "less", "le": "less_equal", "gt": "greater", "ge": "greater_equal", "eq": "equal"}
_OTHERS |= {"ne": "not_equal", "neg": "negative", "abs": "abs", "invert": "invert"}
_ARRANGING = "reshape ravel transpose swapaxes moveaxis flip roll diag diagonal tril triu pad take"
_ARRANGING += " repeat tile expand_dims squeeze broadcast_to copy trace cumsum cumprod"
_REDUCTIONS = {"sum": "add", "prod": "multiply", "all": "logical_and", "any": "logical_or"}
_REDUCTIONS |= {"min": "minimum", "amin": "minimum", "max": "maximum", "amax": "maximum"}

_ufuncs = {f: _Ufunc(f, rule) for f, rule in PRIMITIVES.items() if isinstance(f, np.ufunc)}
_where = _rule(np.where, np.frompyfunc(PRIMITIVES[np.where], 3, 1), 3, promotes=False)
RULES: dict[Any, Any] = {
    **_ufuncs,
    **{f: _rule(f, f, 1) for f in map(vars(np).__getitem__, _ARRANGING.split())},
    **{f: _rule(f, f, 2) for f in (np.dot, np.matmul, np.convolve, np.outer, np.kron, np.inner)},
    **{f: _rule(f, f, 2) for f in (np.tensordot, np.append)},
    **{f: _joined(f) for f in (np.concatenate, np.stack, np.hstack, np.vstack)},
    **{f: _like(f, 0) for f in (np.zeros, np.ones, np.eye, np.identity, np.arange, np.full)},
    **{f: _like(f, 1) for f in (np.zeros_like, np.ones_like, np.full_like)},
    **{f: _rule(f, lambda x, *_: x, 1) for f in (np.array, np.asarray)},
    **{
        getattr(np, name): _rule(getattr(np, name), _ufuncs[getattr(np, of)].over_all, 1)
        for name, of in _REDUCTIONS.items()
    },
    np.empty: _like(np.zeros, 0),
    np.empty_like: _like(np.zeros_like, 1),
    np.einsum: _einsum,
    np.sort: _rule(np.sort, _sorted, 1),
    np.where: _where,
    np.clip: lambda x, low, high: _ufuncs[np.minimum](_ufuncs[np.maximum](x, low), high),
    np.array_equal: lambda x, y: (
        np.shape(_examples(x)) == np.shape(_examples(y))
        and symbols.bare(RULES[np.all](RULES[np.asarray](x) == y))
    ),
}


def _in_place(apply: Rule, x: TracedArray, y: Any) -> TracedArray:
    result = apply(x, y)
    np.copyto(x._example(), result._example())  # which raises if NumPy would not cast it
    x[...] = result
    return x


def _method(apply: Rule) -> Rule:
    return lambda *given: apply(*given)


for _name, _of in (_OPERATORS | _OTHERS).items():
    _apply = RULES[getattr(np, _of)]
    setattr(TracedArray, f"__{_name}__", _method(_apply))
    if _name in _OPERATORS:
        setattr(TracedArray, f"__r{_name}__", _method(lambda x, y, f=_apply: f(y, x)))
        setattr(TracedArray, f"__i{_name}__", _method(functools.partial(_in_place, _apply)))
