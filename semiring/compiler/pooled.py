"""The operations on lists, for compiled kernels, to which a list is one integer: its handle.

    handle = start << 28 | length           header = [ used | capacity ]

A result is written above `used`, and stays only if it differs from the operands. Nothing is
freed: the engine makes a pool for each call, and repeats the call with a larger one if it fills.
"""

from __future__ import annotations

from semiring.algebra.lists import IMPROVING
from semiring.compiler.roles import In, Ops
from semiring.errors import DivergenceError

LENGTH_BITS = 28
LENGTH_MASK = (1 << LENGTH_BITS) - 1
ZERO = 0
ONE = 1  # every pool starts with the one item of `one`


class PoolFullError(Exception):
    pass


def _list(s: Ops, handle: int) -> In:
    return s.items(handle >> LENGTH_BITS, handle & LENGTH_MASK)


def _reserve(s: Ops, count: int) -> int:
    header = s.header()
    if header[0] + count > header[1]:
        raise PoolFullError
    used: int = header[0]
    return used


def _keep(s: Ops, start: int, count: int) -> int:
    s.header()[0] = start + count
    return start << LENGTH_BITS | count if count else ZERO


def same(s: Ops, a: int, b: int) -> bool:
    if (a ^ b) & LENGTH_MASK:
        return False
    x, y = _list(s, a), _list(s, b)
    i = 0
    while i < len(x) and s.item.same(x[i], y[i]):
        i += 1
    return i == len(x)


def _merged(s: Ops, a: int, y: In, start: int) -> int:
    x = _list(s, a)
    count = s.merge(x, y, s.items(start, len(x) + len(y)))
    return a if same(s, a, start << LENGTH_BITS | count) else _keep(s, start, count)


def add(s: Ops, a: int, b: int) -> int:
    if a == ZERO or b == ZERO:
        return a | b
    return _merged(s, a, _list(s, b), _reserve(s, (a & LENGTH_MASK) + (b & LENGTH_MASK)))


def mul(s: Ops, a: int, b: int) -> int:
    if a == ZERO or b == ONE:
        return a
    if b == ZERO or a == ONE:
        return b
    room = s.room(a & LENGTH_MASK, b & LENGTH_MASK)
    start = _reserve(s, room)
    return _keep(s, start, s.product(_list(s, a), _list(s, b), s.items(start, room)))


def add_product(s: Ops, c: int, a: int, b: int) -> int:
    if a == ZERO or b == ZERO:
        return c
    room = s.room(a & LENGTH_MASK, b & LENGTH_MASK)
    start = _reserve(s, (c & LENGTH_MASK) + 2 * room)
    above = start + (c & LENGTH_MASK) + room  # clear of where the sum will go
    count = s.product(_list(s, a), _list(s, b), s.items(above, room))
    return _merged(s, c, s.items(above, count), start)


def star(s: Ops, a: int) -> int:
    cycles = _list(s, a)
    for i in range(len(cycles)):
        if not s.item.dominates(s.item.one, cycles[i]):
            raise DivergenceError(IMPROVING)
    total, longer = s.zero, s.one
    while not same(s, total, longer):
        total, longer = longer, s.add_product(s.one, a, longer)
    return ONE if same(s, total, s.one) else int(total)


def star_by_leak(s: Ops, a: int, _: int) -> int:
    return star(s, a)


def dominates(s: Ops, a: int, b: int) -> bool:
    return same(s, add(s, a, b), a)


def precedes(s: Ops, a: int, b: int) -> bool:
    return not same(s, add(s, a, b), b)
