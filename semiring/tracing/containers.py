"""Proxies of the tuples, lists, sets and arrays that a function reads, which a symbol may index."""

from __future__ import annotations

import functools
import operator
from collections.abc import Iterable, Iterator
from typing import Any, NoReturn

import numpy as np

from semiring.elements.arrays import Array
from semiring.tracing import symbols
from semiring.tracing.arrays import TracedArray
from semiring.tracing.primitives import equal
from semiring.tracing.symbols import INT, Symbol, Tape, cast, tape_of


class Container:
    """`__wrapped__` is the real one. `_array` has the same numbers, if all are of one type."""

    __wrapped__: Any
    _tape: Tape
    _array: Array | None = None

    def __contains__(self, x: object) -> bool:
        members: Any = self
        return bool(functools.reduce(operator.or_, (equal(x, y) for y in members), False))


class _Sequence(Container):
    def __getitem__(self, index: Any) -> Any:
        if tape_of(index):
            return _Lookup(self, ())[index]
        return super().__getitem__(index)  # type: ignore[misc]


class TupleProxy(_Sequence, tuple[Any, ...]):
    __proxy_of__ = tuple


class ListProxy(_Sequence, list[Any]):
    __proxy_of__ = list


class SetProxy(Container, frozenset[Any]):
    """It also serves for a set that can change, since a traced function may change nothing."""

    _in_order: list[Any]

    def __iter__(self) -> Iterator[Any]:
        return iter(self._in_order)

    def __getattr__(self, name: str) -> NoReturn:
        getattr(self.__wrapped__, name)
        self._tape.refuse("it changes a set")


class ArrayProxy(Container):
    """A large one can only be read member by member."""

    __proxy_of__ = np.ndarray
    __array_ufunc__ = None

    def __init__(self, members: Iterable[Any]) -> None:
        self._members = list(members)

    def __len__(self) -> int:
        return len(self._members)

    def __iter__(self) -> Iterator[Any]:
        return iter(self._members)

    def _whole(self) -> TracedArray:
        real = self.__wrapped__
        return TracedArray.of(self._tape, real, real.dtype, writable=False)  # type: ignore[no-any-return]

    def __contains__(self, x: object) -> bool:
        return super().__contains__(x) if self.ndim == 1 else x in self._whole()

    def __getitem__(self, index: Any) -> Any:
        first, *rest = indices = index if isinstance(index, tuple) and index else (index,)
        if isinstance(first, slice) and not rest:
            return proxy_of(self.__wrapped__[first], self._members[first], self._tape)
        if not all(i.kind != symbols.BOOL if tape_of(i) else _is_position(i) for i in indices):
            return self._whole()[index]
        if tape_of(*indices):
            return _Lookup(self, ())[index]
        return self._members[first][tuple(rest)] if rest else self._members[first]

    def __getattr__(self, name: str) -> Any:
        found = getattr(self.__wrapped__, name)
        return found if name in ("shape", "size", "ndim", "dtype") else getattr(self._whole(), name)


def _as_a_whole(name: str) -> Any:
    def method(self: ArrayProxy, *given: Any) -> Any:
        if not hasattr(TracedArray, name):
            self._tape.refuse(f"it uses {name} of an array")
        return getattr(self._whole(), name)(*given)

    return method


_BINARY = "add sub mul truediv floordiv mod pow matmul and or xor lshift rshift divmod"
OPERATORS = [f"__{side}{name}__" for name in _BINARY.split() for side in ("", "r")] + [
    f"__{name}__"
    for name in "lt le gt ge eq ne bool neg pos abs invert float index setitem delitem".split()  # noqa: SIM905
]
for _name in OPERATORS:
    setattr(ArrayProxy, _name, _as_a_whole(_name))

_KINDS = {tuple: TupleProxy, list: ListProxy, set: SetProxy, frozenset: SetProxy}


def _is_position(index: Any) -> bool:
    return isinstance(index, int | np.integer) and not isinstance(index, bool)


def proxy_of(real: Any, members: list[Any], tape: Tape) -> Any:
    """For a real container, given the proxies of its members."""
    kind: Any = next((ours for kind, ours in _KINDS.items() if isinstance(real, kind)), ArrayProxy)
    proxy = kind(members)
    vars(proxy).update(__wrapped__=real, _tape=tape, _in_order=members)
    if kind is ArrayProxy and real.dtype != object:
        proxy._array = np.array(real, order="C")
    elif kind is not SetProxy and len(kinds := set(map(_kind_of_numbers, members))) == 1:
        array = np.array(list(real)) if None not in kinds else np.array(None)
        proxy._array = array if array.dtype.kind in "bif" else None
    return proxy


def _kind_of_numbers(member: Any) -> object:
    if isinstance(member, _Sequence) and member._array is not None:
        return member._array.shape, member._array.dtype
    is_small = type(member) is not int or -(2**63) <= member < 2**63
    return type(member) if type(member) in (bool, int, float) and is_small else None


class _Lookup:
    """A table with some of its indices given."""

    def __init__(self, table: Any, indices: tuple[Any, ...]) -> None:
        self._table, self._indices = table, indices

    def __getitem__(self, index: Any) -> Any:
        table = self._table
        tape, array, is_numpy = table._tape, table._array, isinstance(table, ArrayProxy)
        indices = (*self._indices, *(index if type(index) is tuple and is_numpy else (index,)))
        if array is None:
            size = len(table)  # it holds records, so take a path for each
            place = cast(tape.symbol(index), INT)
            return table[next((i for i in range(-size, size) if place == i), size)]
        if len(indices) < array.ndim:
            return _Lookup(table, indices)
        flat: Any = 0
        for given, size in zip(indices, array.shape, strict=True):
            i = cast(tape.symbol(given), INT)
            tape.deoptimise_if(symbols.outside(i, -size, size - 1))
            flat = flat * size + symbols.select(i < 0, i + size, i)
        found = looked_up(array, symbols.in_a_word(flat))
        has_dtype = is_numpy and table.__wrapped__.dtype != object
        return tape.from_numpy(found, array.dtype) if has_dtype else found

    def __len__(self) -> int:
        return int(self._table._array.shape[len(self._indices)])

    def __iter__(self) -> Iterator[Any]:
        return (self[i] for i in range(len(self)))

    def _refuse(self, *_: object) -> NoReturn:
        self._table._tape.refuse("it computes with a whole row; read its members one by one")
        raise AssertionError

    __getattr__ = _refuse


for _name in OPERATORS:
    setattr(_Lookup, _name, _Lookup._refuse)


def is_row(x: object) -> bool:
    return type(x) is _Lookup


def looked_up(array: Array, place: Symbol, op: str = "lookup") -> Symbol:
    kind, bits = symbols.kind_of(array.dtype), symbols.bits_of(array.dtype)
    return place.tape.make(op, kind, place, bits=bits, value=array)
