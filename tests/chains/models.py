"""Semirings and matrices done plainly, in exact arithmetic. Nothing here imports the library."""

import math
import operator
import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import reduce
from itertools import product
from math import inf


class NoSumError(Exception):
    pass


class TooCloseError(Exception):
    """A cycle is so near to diverging that floats may fall on either side."""


def exact(x):
    if isinstance(x, tuple):
        return tuple(map(exact, x))
    return Fraction(repr(x)) if isinstance(x, float) and math.isfinite(x) else x


@dataclass(frozen=True)
class Model:
    zero: object
    one: object
    add: Callable
    mul: Callable
    loops: Callable | None = None
    read: Callable = exact  # from one of the library's elements

    def sum(self, terms):
        return reduce(self.add, terms, self.zero)

    def star(self, a):
        if self.loops:
            return self.loops(a)
        total = self.one
        for _ in range(12):
            if total == (total := self.add(self.one, self.mul(a, total))):
                return total
        raise NoSumError

    def identity(self, n):
        return [[self.one if i == j else self.zero for j in range(n)] for i in range(n)]

    def plus(self, x, y):
        return [list(map(self.add, *rows)) for rows in zip(x, y, strict=True)]

    def times(self, x, y):
        return [[self.sum(map(self.mul, row, column)) for column in transposed(y)] for row in x]

    def paths(self, x, passable):
        """The sum over the paths of one edge or more that pass only these vertices."""
        for k in passable:
            loops = self.star(x[k][k])
            x = self.plus(x, self.times([[self.mul(row[k], loops)] for row in x], [x[k]]))
        return x

    def between(self, x, sources, targets, passable):
        """The vertices of `passable` that some path from `sources` to `targets` passes."""

        def reached(edges, starts):
            seen = set()
            for _ in edges:
                tails = {*starts, *seen}
                seen = {v for u in tails for v in passable if edges[u][v] != self.zero}
            return seen

        return sorted(reached(x, sources) & reached(transposed(x), targets))


def transposed(x):
    return [list(column) for column in zip(*x, strict=True)]


def geometric(a):
    if abs(1 - a) < 1e-3:
        raise TooCloseError
    if a > 1:
        raise NoSumError
    return 1 / (1 - Fraction(a))


def pairs(*parts):
    def each(name):
        return lambda *xs: tuple(getattr(p, name)(*x) for p, *x in zip(parts, *xs, strict=True))

    zero, one = (tuple(getattr(part, name) for part in parts) for name in ("zero", "one"))
    return Model(zero, one, each("add"), each("mul"), each("star"), each("read"))


def lists(item, tidy):
    def mul(a, b):
        return tidy([item.mul(x, y) for x, y in product(a, b)])

    return Model((), (item.one,), lambda a, b: tidy(a + b), mul)


def fronts(*signs):
    """The first part is a cost. A later one is a cost if its sign is 1, and a capacity if −1."""

    def ranks(point):
        return tuple(map(operator.mul, (1, *signs), point))

    def unbeaten(points):
        def beats(a, b):
            return a != b and all(map(operator.le, ranks(a), ranks(b)))

        return tuple(sorted({b for b in points if not any(beats(a, b) for a in points)}, key=ranks))

    return lists(pairs(MIN_PLUS, *(MIN_PLUS if sign > 0 else MAX_MIN for sign in signs)), unbeaten)


def counted_sum(a, b):
    return (a[0], a[1] + b[1]) if a[0] == b[0] else min(a, b)


def counted_loops(a):
    return MIN_PLUS.star(a[0]), (inf if a[0] == 0 else 1)


def minimal(sets):
    return frozenset(x for x in sets if not any(y < x for y in sets))


def composed(a, b):
    return frozenset((u, w) for u, v in a for t, w in b if t == v)


def tropical_2_by_2(a, b):
    return tuple(min(a[i] + b[j], a[i + 1] + b[j + 2]) for i in (0, 2) for j in (0, 1))


BOOLEAN = Model(False, True, operator.or_, operator.and_)
MIN_PLUS = Model(inf, 0, min, operator.add)
MAX_PLUS = Model(-inf, 0, max, operator.add)
MAX_MIN = Model(0, inf, max, min)
MIN_MAX = Model(inf, -inf, min, max)
MAX_TIMES = Model(0, 1, max, operator.mul)
REAL = Model(0, 1, operator.add, operator.mul, geometric)
LOG = Model(0, 1, operator.add, operator.mul, geometric, lambda x: Fraction(math.exp(x)))
COUNTING = Model(0, 1, operator.add, lambda a, b: a and b and a * b, lambda a: inf if a else 1)
EXPECTATION = Model(
    (0, 0),
    (1, 0),
    pairs(REAL, REAL).add,
    lambda a, b: (a[0] * b[0], a[0] * b[1] + a[1] * b[0]),
    lambda a: (geometric(a[0]), a[1] * geometric(a[0]) ** 2),
)
COUNTED = Model((inf, 0), (0, 1), counted_sum, pairs(MIN_PLUS, COUNTING).mul, counted_loops)
THREE_BEST = lists(MIN_PLUS, lambda weights: tuple(sorted(weights)[:3]))
PROVENANCE = Model(
    frozenset(),
    frozenset({frozenset()}),
    lambda a, b: minimal(a | b),
    lambda a, b: minimal({x | y for x in a for y in b}),
)
RELATIONS = Model(frozenset(), frozenset({(0, 0), (1, 1)}), operator.or_, composed)
BLOCKS = Model((inf,) * 4, (0, inf, inf, 0), pairs(*[MIN_PLUS] * 4).add, tropical_2_by_2)


_TRAIL = pairs(
    MIN_PLUS,
    Model(None, "", min, max),
    Model(None, frozenset(), operator.or_, operator.or_),
    Model(None, -1, operator.or_, operator.and_),
)
TRAILS = Model(
    None,
    _TRAIL.one,
    lambda a, b: _TRAIL.add(a, b) if a and b else a or b,
    lambda a, b: a and b and _TRAIL.mul(a, b),
)
BUDGET = replace(fronts(1), mul=lambda a, b: tuple(x for x in fronts(1).mul(a, b) if x[1] <= 9))


def spelt(tree):
    """The short words of a pattern that `re` has parsed. Matching them could take for ever."""
    words = WORDS.one
    for kind, x in tree:
        if kind.name == "LITERAL":
            part = frozenset({chr(x)})
        elif kind.name in ("IN", "BRANCH"):
            part = WORDS.sum(map(spelt, [[y] for y in x] if kind.name == "IN" else x[1]))
        elif kind.name == "MAX_REPEAT":
            part = WORDS.one | spelt(x[2]) if x[1] == 1 else WORDS.star(spelt(x[2]))
        else:
            part = spelt(x[-1]) if kind.name == "SUBPATTERN" else WORDS.zero
        words = WORDS.mul(words, part)
    return words


WORDS = Model(  # a language, as far as its short words tell
    frozenset(),
    frozenset({""}),
    operator.or_,
    lambda a, b: frozenset(x + y for x in a for y in b if len(x + y) < 4),
    read=lambda pattern: spelt(re._parser.parse(pattern)),
)


def near(a, b, tolerance):
    if isinstance(a, tuple | list) and b is not None:
        return len(a) == len(b) and all(near(x, y, tolerance) for x, y in zip(a, b, strict=True))
    return a == b or (tolerance > 0 and abs(a - b) <= tolerance * abs(b))
