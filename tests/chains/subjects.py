"""Each semiring of the chain test, with its model and the weights to start from."""

import math
import operator
from dataclasses import dataclass, replace
from enum import Enum
from fractions import Fraction
from functools import partial
from math import inf
from typing import NamedTuple

import numpy as np

import semiring as sr
from tests.chains import models


@dataclass(frozen=True)
class Subject:
    semiring: object
    model: models.Model
    weights: list
    tolerance: float = 0  # for the semirings that round
    selective: bool = False
    most: int = 6  # rows or columns


def block_sum(a, b):
    return min(a[0], b[0]), min(a[1], b[1]), min(a[2], b[2]), min(a[3], b[3])


def block_product(a, b):
    return (
        min(a[0] + b[0], a[1] + b[2]),
        min(a[0] + b[1], a[1] + b[3]),
        min(a[2] + b[0], a[3] + b[2]),
        min(a[2] + b[1], a[3] + b[3]),
    )


def relation_product(a, b):
    return frozenset((x[0], y[1]) for x in a for y in b if x[1] == y[0])


# Neither of these commutes.
BLOCKS = sr.define(
    "blocks", zero=(inf,) * 4, one=(0.0, inf, inf, 0.0), add=block_sum, mul=block_product
)
RELATIONS = sr.define(
    "relations", zero=frozenset(), one=models.RELATIONS.one, add=operator.or_, mul=relation_product
)


class Block(NamedTuple):
    top: tuple
    bottom: tuple


def nested(operation, a, b):
    flat = operation((*a.top, *a.bottom), (*b.top, *b.bottom))
    return Block(flat[:2], flat[2:])


@dataclass(frozen=True)
class Tally:
    length: float
    ways: int

    def __add__(self, other):
        if self.length == other.length:
            return Tally(self.length, self.ways + other.ways)
        return min(self, other, key=lambda tally: tally.length)

    def __mul__(self, other):
        if not isinstance(other, Tally):
            return NotImplemented
        return Tally(self.length + other.length, self.ways * other.ways)


class Level(Enum):
    NONE, LOW, HIGH, FULL = 0, 1, 2, 3


def higher(a, b):
    return max(a, b, key=lambda level: level.value)


def lower(a, b):
    return Level(min(a.value, b.value))


RECORDS = sr.define(
    "records",
    zero=Block((inf, inf), (inf, inf)),
    one=Block((0.0, inf), (inf, 0.0)),
    add=partial(nested, block_sum),
    mul=partial(nested, block_product),
)
TALLIES = sr.define(
    "tallies", zero=Tally(inf, 0), one=Tally(0.0, 1), add=operator.add, mul=operator.mul
)
LEVELS = sr.define(
    "levels",
    zero=Level.NONE,
    one=Level.FULL,
    add=higher,
    mul=lower,
)
DIVISORS = sr.define("divisors", zero=1, one=360, add=math.lcm, mul=math.gcd)
WHOLE = sr.define("whole", zero=inf, one=0, add=min, mul=operator.add)


def array_product(a, b):
    return (a[:, :, None] + b).min(axis=1)


def within_budget(a, b):
    return (a[0] + b[0], a[1] + b[1]) if a[1] + b[1] <= 9 else None


def no_worse(a, b):
    return a[0] <= b[0] and a[1] <= b[1]


ARRAYS = sr.define(
    "arrays",
    zero=np.full((2, 2), inf),
    one=np.array([[0, inf], [inf, 0]]),
    add=np.minimum,
    mul=array_product,
)


class Trail(NamedTuple):
    """Four questions at once, each on another kind of field."""

    length: float
    name: str
    tags: frozenset
    bits: int


def either_trail(a, b):
    if a is None or b is None:
        return b if a is None else a
    return Trail(min(a.length, b.length), min(a.name, b.name), a.tags | b.tags, a.bits | b.bits)


def joint_trail(a, b):
    if a is None or b is None:
        return None
    return Trail(a.length + b.length, max(a.name, b.name), a.tags | b.tags, a.bits & b.bits)


TRAILS = sr.define(
    "trails", zero=None, one=Trail(0.0, "", frozenset(), -1), add=either_trail, mul=joint_trail
)
BUDGET = sr.Fronts(one=(0.0, 0.0), mul=within_budget, dominates=no_worse)
LEVEL_MODEL = models.Model(0, 3, max, min, read=lambda level: level.value)
COSTS = [0.1, 0.2, 0.3, 0, 1, 7, 2.5]
LINKS = [(cost, flow) for cost in (0.1, 0.2, 0.3, 2) for flow in (1, 2, 5)]
CHANCES = [0.0625, 0.125, 0.25, 0.5]
SUBJECTS = {
    "boolean": Subject(sr.Boolean(), models.BOOLEAN, [True], selective=True),
    "min-plus": Subject(sr.MinPlus(), models.MIN_PLUS, [*COSTS, -0.1], selective=True),
    "distance-flow": Subject(sr.DistanceFlow(), models.fronts(-1), [(x,) for x in LINKS]),
    "blocks": Subject(BLOCKS, models.BLOCKS, [(1.0, 2.0, inf, 0.5), (inf, 0.0, 3.0, inf)]),
    "vast": Subject(sr.MinPlus(), models.MIN_PLUS, [1, 2, 3, 2**60 + 1], selective=True),
    "float32": Subject(sr.MinPlus("float32"), models.MIN_PLUS, [0.5, 1, 3], selective=True),
    "fractions": Subject(sr.Real(object), models.REAL, [Fraction(1, k) for k in (3, 5, 7)]),
    "max-plus": Subject(sr.MaxPlus(), models.MAX_PLUS, [0.1, *(-w for w in COSTS)], 0, True),
    "max-min": Subject(sr.MaxMin(), models.MAX_MIN, [1, 2.5, 9, inf], selective=True),
    "min-max": Subject(sr.MinMax(), models.MIN_MAX, [-3, 0, 2.5, 9], selective=True),
    "max-times": Subject(sr.MaxTimes(), models.MAX_TIMES, [*CHANCES, 1], 1e-12, True),
    "real": Subject(sr.Real(), models.REAL, CHANCES, 1e-7),
    "log": Subject(sr.Log(), models.LOG, list(map(math.log, CHANCES)), 1e-7),
    "expectation": Subject(sr.Expectation(), models.EXPECTATION, [(0.25, 1), (0.125, 2)], 1e-7),
    "counting": Subject(sr.Counting(), models.COUNTING, [1, 2, 3, 2**30 + 1, 10**20]),
    "regex": Subject(sr.Regex(), models.WORDS, ["a", "b", ""], most=2),
    "provenance": Subject(
        sr.Provenance(), models.PROVENANCE, [frozenset({frozenset(x)}) for x in "abc"]
    ),
    "3 best": Subject(sr.KBest(sr.MinPlus(), 3), models.THREE_BEST, [(w,) for w in COSTS]),
    "pareto": Subject(
        sr.Pareto(sr.MinPlus(), sr.MinPlus()), models.fronts(1), [(x,) for x in LINKS]
    ),
    "product": Subject(
        sr.Product(sr.MinPlus(), sr.MaxMin()), models.pairs(models.MIN_PLUS, models.MAX_MIN), LINKS
    ),
    "counted": Subject(
        sr.Lexicographic(sr.MinPlus(), sr.Counting()), models.COUNTED, [*LINKS, (1, 2**31)]
    ),
    "relations": Subject(
        RELATIONS, models.RELATIONS, [frozenset({(0, 1)}), frozenset({(1, 0), (1, 1)})]
    ),
    "records": Subject(
        RECORDS,
        replace(models.BLOCKS, read=lambda x: models.exact((*x.top, *x.bottom))),
        [Block((1.0, 2.0), (inf, 0.5)), Block((inf, 0.0), (3.0, inf))],
    ),
    "tallies": Subject(
        TALLIES,
        replace(models.COUNTED, loops=None, read=lambda x: models.exact((x.length, x.ways))),
        [Tally(1.0, 1), Tally(2.0, 3), Tally(0.5, 2), Tally(1.0, 2**40 + 1)],
    ),
    "levels": Subject(LEVELS, LEVEL_MODEL, list(Level)[1:], selective=True),
    "divisors": Subject(DIVISORS, models.Model(1, 360, math.lcm, math.gcd), [4, 6, 45, 360]),
    "whole": Subject(WHOLE, models.MIN_PLUS, [1, 2, 0, 2**40 + 1, 2**53 - 1], selective=True),
    "three parts": Subject(
        sr.Product(LEVELS, sr.MinPlus(), RELATIONS),
        models.pairs(LEVEL_MODEL, models.MIN_PLUS, models.RELATIONS),
        [(Level.LOW, 0.1, frozenset({(0, 1)})), (Level.HIGH, 0.2, frozenset({(1, 0)}))],
    ),
    "arrays": Subject(
        ARRAYS,
        replace(models.BLOCKS, read=lambda x: models.exact(tuple(x.ravel().tolist()))),
        [np.array([[1.0, 2.0], [inf, 0.5]]), np.array([[inf, 0.0], [3.0, inf]])],
    ),
    "trails": Subject(
        TRAILS,
        models.TRAILS,
        [Trail(1.0 + i, "cab"[i], frozenset({i, f"t{i}"}), 3**90 >> i) for i in range(3)],
    ),
    "budget": Subject(BUDGET, models.BUDGET, [((c, f),) for c in (0.5, 1, 2) for f in (1, 2, 5)]),
    "three criteria": Subject(
        sr.Pareto(sr.MinPlus(), sr.MaxMin(), sr.MinPlus()),
        models.fronts(-1, 1),
        [((*link, time),) for link in LINKS[::2] for time in (1, 3)],
    ),
}
