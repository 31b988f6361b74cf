"""Semirings from the literature, written as their users would, each with a twin that breaks a law.

None gives a `carrier`, a `dtype` or `properties`, unless a user would have no other way to say it.
"""

import math
import operator
from dataclasses import dataclass, replace
from enum import Enum, Flag, IntEnum, auto
from fractions import Fraction
from math import inf
from typing import NamedTuple

import numpy as np

from semiring import define

GALLERY = {}


@dataclass(frozen=True)
class Exhibit:
    semiring: object
    twin: object
    weights: list


def exhibit(name, weights, slip, **members):
    """`slip` holds the members that the twin has in place of the right ones."""
    twin = define(f"broken {name}", **members | slip)
    GALLERY[name] = Exhibit(define(name, **members), twin, weights)


OPERATORS = {"add": operator.add, "mul": operator.mul}

# Routing.


class Link(NamedTuple):
    delay: float
    bandwidth: float


exhibit(
    "shortest, then widest",
    [Link(1.0, 5.0), Link(2.0, 9.0), Link(1.0, 2.0)],
    {"add": lambda a, b: min(a, b, key=lambda x: (-x.bandwidth, x.delay))},
    zero=Link(inf, 0.0),
    one=Link(0.0, inf),
    add=lambda a, b: min(a, b, key=lambda x: (x.delay, -x.bandwidth)),
    mul=lambda a, b: a._replace(delay=a.delay + b.delay, bandwidth=min(a.bandwidth, b.bandwidth)),
)


class Policy(IntEnum):
    """Which routes a network prefers, after Gao and Rexford."""

    OWN, CUSTOMER, PEER, PROVIDER, NONE = range(5)


exhibit(
    "route preference",
    list(Policy)[1:4],
    {"mul": lambda a, b: Policy.CUSTOMER if a == b == Policy.PEER else max(a, b)},
    zero=Policy.NONE,
    one=Policy.OWN,
    add=min,
    mul=max,
)
exhibit(
    "hops up to 16",
    [1, 2, 5],
    {"mul": lambda a, b: a + b if a + b < 16 else 15},
    zero=16,
    one=0,
    add=min,
    mul=lambda a, b: min(a + b, 16),
)


@dataclass(frozen=True)
class Geodesic:
    length: float
    count: int

    def __add__(self, other):
        if self.length != other.length:
            return self if self.length < other.length else other
        return replace(self, count=self.count + other.count)

    def __mul__(self, other):
        return Geodesic(self.length + other.length, self.count * other.count)


exhibit(
    "geodesics",
    [Geodesic(1.0, 1), Geodesic(2.0, 1), Geodesic(3.0, 2)],
    {"mul": lambda a, b: Geodesic(a.length + b.length, max(a.count, b.count))},
    zero=Geodesic(inf, 0),
    one=Geodesic(0.0, 1),
    **OPERATORS,
)
exhibit(
    "two shortest",
    [(1.0, inf), (2.0, 3.0), (4.0, inf)],
    {"mul": lambda a, b: tuple(x + y for x, y in zip(a, b, strict=True))},
    zero=(inf, inf),
    one=(0.0, inf),
    add=lambda a, b: tuple(sorted(a + b)[:2]),
    mul=lambda a, b: tuple(sorted(x + y for x in a for y in b)[:2]),
)
exhibit(
    "errors in quadrature",
    [3.0, 4.0, 12.0],
    {"mul": lambda a, b: math.sqrt(a * a + b * b + a * b * b) if max(a, b) < inf else inf},
    zero=inf,
    one=0.0,
    add=min,
    mul=math.hypot,
)

# Provenance and access.


class Clearance(Enum):
    PUBLIC, CONFIDENTIAL, SECRET, TOP_SECRET, NEVER = "P", "C", "S", "T", "0"


RANK = {level: rank for rank, level in enumerate(Clearance)}
MIDDLE = {Clearance.CONFIDENTIAL, Clearance.SECRET}
exhibit(
    "clearance",
    list(Clearance)[:4],
    {"mul": lambda a, b: a if {a, b} == MIDDLE else max(a, b, key=RANK.get)},
    zero=Clearance.NEVER,
    one=Clearance.PUBLIC,
    add=lambda a, b: min(a, b, key=RANK.get),
    mul=lambda a, b: max(a, b, key=RANK.get),
)


class Right(Flag):
    READ, WRITE, RUN = auto(), auto(), auto()


exhibit(
    "rights",
    [Right.READ, Right.READ | Right.WRITE, Right.WRITE | Right.RUN],
    {"add": lambda a, b: a ^ b if Right.RUN in a & b else a | b},
    zero=Right(0),
    one=~Right(0),
    add=operator.or_,
    mul=operator.and_,
)
exhibit(
    "vehicles",
    [frozenset("ab"), frozenset("bcd"), frozenset("abcd")],
    {"mul": lambda a, b: a & b if a <= b or b <= a else frozenset()},
    zero=frozenset(),
    one=frozenset("abcd"),
    add=frozenset.union,
    mul=frozenset.intersection,
)
exhibit(
    "lineage",
    [frozenset("p"), frozenset("q"), frozenset("rs")],
    {"add": lambda a, b: b if a is None else a if b is None else a ^ b},
    zero=None,
    one=frozenset(),
    add=lambda a, b: b if a is None else a if b is None else a | b,
    mul=lambda a, b: None if a is None or b is None else a | b,
)
exhibit(
    "why-provenance",
    [frozenset({frozenset("p")}), frozenset({frozenset("q")})],
    {"mul": lambda a, b: frozenset(x | y for x in a for y in b if not x & y or x == y)},
    zero=frozenset(),
    one=frozenset({frozenset()}),
    add=operator.or_,
    mul=lambda a, b: frozenset(x | y for x in a for y in b),
)

# Parsing and learning.


class Dual:
    """A plain class, with no `==`."""

    def __init__(self, value, slope):
        self.value, self.slope = value, slope

    def __add__(self, other):
        return Dual(self.value + other.value, self.slope + other.slope)

    def __mul__(self, other):
        return Dual(self.value * other.value, self.value * other.slope + self.slope * other.value)


exhibit(
    "gradients",
    [Dual(0.0625, 1.0), Dual(0.03125, -2.0)],
    {"mul": lambda a, b: Dual(a.value * b.value, a.slope + b.slope)},
    zero=Dual(0.0, 0.0),
    one=Dual(1.0, 0.0),
    **OPERATORS,
)


class First(NamedTuple):
    p: float
    r: float


class Second(NamedTuple):
    """Li and Eisner's second-order expectations, as a record of records."""

    mass: First
    moment: First


def first_sum(*terms):
    return First(*map(sum, zip(*terms, strict=True)))


def first_product(a, b):
    return First(a.p * b.p, a.p * b.r + a.r * b.p)


exhibit(
    "second-order expectations",
    [Second(First(0.0625, 1.0), First(2.0, 0.5)), Second(First(0.03125, 0.0), First(1.0, 1.0))],
    {"mul": lambda a, b: Second(*map(first_product, a, (b.mass, b.mass)))},
    zero=Second(First(0.0, 0.0), First(0.0, 0.0)),
    one=Second(First(1.0, 0.0), First(0.0, 0.0)),
    add=lambda a, b: Second(*map(first_sum, a, b)),
    mul=lambda a, b: Second(
        first_product(a.mass, b.mass),
        first_sum(first_product(a.mass, b.moment), first_product(a.moment, b.mass)),
    ),
)


class Soft:
    """The free energy at a temperature, as a class with the four members."""

    zero, one = inf, 0.0

    def __init__(self, temperature, scale=1):
        self.temperature, self.scale = temperature, scale

    def add(self, a, b):
        if max(a, b) == inf:
            return min(a, b)
        gap = abs(a - b) / self.temperature
        return min(a, b) - self.scale * self.temperature * math.log1p(math.exp(-gap))

    def mul(self, a, b):
        return a + b


GALLERY["soft minimum"] = Exhibit(Soft(0.5), Soft(0.5, scale=2), [3.0, 4.5, 6.0])
exhibit(
    "truncated power series",
    [(0.0, 0.25, 0.0, 0.0), (0.0, 0.0, 0.5, 0.125)],
    {
        "mul": lambda a, b: tuple(
            sum(a[i] * b[k - i] for i in {0, k}) + a[1] * b[2] * (k == 2) for k in range(4)
        )
    },
    zero=(0.0,) * 4,
    one=(1.0, 0.0, 0.0, 0.0),
    add=lambda a, b: tuple(map(operator.add, a, b)),
    mul=lambda a, b: tuple(sum(a[i] * b[k - i] for i in range(k + 1)) for k in range(4)),
)
exhibit(
    "shortest word",
    ["a", "b", "ab"],
    {"add": lambda a, b: b if a is None else a if b is None else min(a, b)},
    zero=None,
    one="",
    add=lambda a, b: b if a is None else a if b is None else min(a, b, key=lambda w: (len(w), w)),
    mul=lambda a, b: None if a is None or b is None else a + b,
)

# Logics.

exhibit(
    "Łukasiewicz",
    [0.875, 0.75, 0.9375],
    {"mul": lambda a, b: abs(a + b - 1.0)},
    zero=0.0,
    one=1.0,
    add=max,
    mul=lambda a, b: max(0.0, a + b - 1.0),
)
TRUTHS = ["no", "maybe", "yes"]
exhibit(
    "Kleene's three values",
    TRUTHS[1:],
    {"add": lambda a, b: "no" if a == b == "maybe" else max(a, b, key=TRUTHS.index)},
    zero="no",
    one="yes",
    add=lambda a, b: max(a, b, key=TRUTHS.index),
    mul=lambda a, b: min(a, b, key=TRUTHS.index),
    carrier=TRUTHS,
)


@dataclass(frozen=True, slots=True)
class Belnap:
    told_true: bool
    told_false: bool


exhibit(
    "Belnap's four values",
    [Belnap(True, True), Belnap(False, False), Belnap(True, False)],
    {"mul": lambda a, b: Belnap(a.told_true and b.told_true, a.told_false != b.told_false)},
    zero=Belnap(False, True),
    one=Belnap(True, False),
    add=lambda a, b: Belnap(a.told_true or b.told_true, a.told_false and b.told_false),
    mul=lambda a, b: Belnap(a.told_true and b.told_true, a.told_false or b.told_false),
)

# Fields, rings and lattices of numbers.

PRIME = 2**61 - 1
exhibit(
    "a large prime field",
    [3, PRIME - 2, 2**40 + 7],
    {"mul": lambda a, b: a * b % 2**64 % PRIME},
    zero=0,
    one=1,
    add=lambda a, b: (a + b) % PRIME,
    mul=lambda a, b: pow(a * b, 1, PRIME),
)


def carryless(a, b, polynomial=0x11B):
    product = 0
    while b:
        product ^= a if b & 1 else 0
        a, b = (a << 1) ^ (polynomial if a & 0x80 else 0), b >> 1
    return product


exhibit(
    "GF(256)",
    [2, 0x53, 0xCA],
    {"mul": lambda a, b: carryless(a, b) if b < 0x80 else carryless(a, b, 0x11D)},
    zero=0,
    one=1,
    add=operator.xor,
    mul=carryless,
    carrier=range(256),
)
exhibit(
    "divisors of 360",
    [4, 6, 45, 360],
    {"mul": lambda a, b: min(a, b)},
    zero=1,
    one=360,
    add=math.lcm,
    mul=math.gcd,
    carrier=[d for d in range(1, 361) if 360 % d == 0],
)
exhibit(
    "exact chances",
    [Fraction(1, 20), Fraction(1, 30)],
    {"add": lambda a, b: a + b - a * b},
    zero=Fraction(0),
    one=Fraction(1),
    **OPERATORS,
)

# Intervals and matrices.


@dataclass
class Span:
    low: float
    high: float


exhibit(
    "intervals of delay",
    [Span(1.0, 2.0), Span(0.5, 4.0), Span(3.0, 3.0)],
    {"add": lambda a, b: min(a, b, key=lambda x: x.low + x.high)},
    zero=Span(inf, inf),
    one=Span(0.0, 0.0),
    add=lambda a, b: Span(min(a.low, b.low), min(a.high, b.high)),
    mul=lambda a, b: Span(a.low + b.low, a.high + b.high),
)


def max_plus_product(a, b):
    columns = list(zip(*b, strict=True))
    return tuple(tuple(max(map(operator.add, row, col)) for col in columns) for row in a)


exhibit(
    "max-plus blocks",
    [((-1.0, -2.0), (-inf, -0.5)), ((-inf, 0.0), (-3.0, -inf))],
    {"mul": lambda a, b: max_plus_product(a, tuple(zip(*b, strict=True)))},
    zero=((-inf, -inf), (-inf, -inf)),
    one=((0.0, -inf), (-inf, 0.0)),
    add=lambda a, b: tuple(tuple(map(max, x, y)) for x, y in zip(a, b, strict=True)),
    mul=max_plus_product,
)


# NumPy arrays of one shape.

exhibit(
    "scenarios",
    [np.array([1.0, 4.0, 2.0]), np.array([3.0, 1.0, 2.5]), np.array([2.0, 2.0, inf])],
    {"add": lambda a, b: a if a.sum() <= b.sum() else b},
    zero=np.full(3, inf),
    one=np.zeros(3),
    add=np.minimum,
    mul=operator.add,
)

exhibit(
    "relations",
    [np.roll(np.eye(4, dtype=bool), 1, 0), np.tri(4, dtype=bool), np.eye(4, dtype=bool)[::-1]],
    {"mul": lambda a, b: a @ b.T},
    zero=np.zeros((4, 4), bool),
    one=np.eye(4, dtype=bool),
    add=operator.or_,
    mul=operator.matmul,
)

exhibit(
    "blocks of a chain",
    [np.array([[1.0, 0.5], [0.0, 2.0]]) / 1024, np.array([[0.0, 1.0], [2.0, 1.0]]) / 1024],
    {"mul": operator.mul},
    zero=np.zeros((2, 2)),
    one=np.eye(2),
    add=operator.add,
    mul=operator.matmul,
    star=lambda a: np.linalg.inv(np.eye(2) - a),
)

exhibit(
    "paths by length",
    [np.array([0.0, 0.5, 0.0, 0.0, 0.0]), np.array([0.0, 0.0, 0.25, 0.125, 0.0])],
    {"mul": lambda a, b: np.convolve(a, b)[::2]},
    zero=np.zeros(5),
    one=np.eye(5)[0],
    add=np.add,
    mul=lambda a, b: np.convolve(a, b)[:5],
)

exhibit(
    "changes of line",
    [np.array([[1.0, 5.0], [inf, 2.0]]), np.array([[3.0, inf], [4.0, 1.0]])],
    {"mul": lambda a, b: (a[:, :, None] + b[None, :, :]).min(axis=0)},
    zero=np.full((2, 2), inf),
    one=np.array([[0.0, inf], [inf, 0.0]]),
    add=np.minimum,
    mul=lambda a, b: (a[:, :, None] + b[None, :, :]).min(axis=1),
)

exhibit(
    "three shortest",
    [np.array([1.0, inf, inf]), np.array([2.0, 3.0, inf]), np.array([4.0, inf, inf])],
    {"mul": lambda a, b: np.sort(a + b)},
    zero=np.full(3, inf),
    one=np.array([0.0, inf, inf]),
    add=lambda a, b: np.sort(np.concatenate([a, b]))[:3],
    mul=lambda a, b: np.sort(np.add.outer(a, b).ravel())[:3],
)


# Sets, and integers as bits.

NAMES = [f"v{i}" for i in range(70)]
SOME_NAMES = [frozenset(NAMES[i::k]) for k in (7, 11, 13) for i in range(k)]

exhibit(
    "dominators",
    SOME_NAMES,
    {"mul": lambda a, b: None if a is None or b is None else a ^ b},
    zero=None,
    one=frozenset(),
    add=lambda a, b: b if a is None else a if b is None else a & b,
    mul=lambda a, b: None if a is None or b is None else a | b,
)


class Transfer(NamedTuple):
    """x ↦ gen ∪ (x ∩ keep), as in reaching definitions."""

    gen: frozenset
    kill: frozenset


def either_transfer(a, b):
    if a is None or b is None:
        return b if a is None else a
    return Transfer(a.gen | b.gen, a.kill & b.kill)


def one_then_other(a, b):
    if a is None or b is None:
        return None
    return Transfer((a.gen - b.kill) | b.gen, (a.kill - b.gen) | b.kill)


exhibit(
    "gen and kill",
    [Transfer(x - y, y) for x, y in zip(SOME_NAMES, SOME_NAMES[5:], strict=False)],
    {"mul": lambda a, b: a and b and Transfer(a.gen - b.kill, a.kill | b.kill)},
    zero=None,
    one=Transfer(frozenset(), frozenset()),
    add=either_transfer,
    mul=one_then_other,
)

exhibit(
    "wavelengths",
    [(3**k) % 2**200 | 1 << 199 for k in range(120, 140)],
    {"mul": lambda a, b: a & b if a & b & 1 else a & b & ~2},
    zero=0,
    one=2**200 - 1,
    add=operator.or_,
    mul=operator.and_,
)


@dataclass(frozen=True)
class Support:
    """A length, and every landmark that lies on some shortest path."""

    length: float
    landmarks: frozenset


def either_support(a, b):
    if a.length == b.length:
        return Support(a.length, a.landmarks | b.landmarks)
    return a if a.length < b.length else b


def joint_support(a, b):
    length = a.length + b.length
    return Support(length, a.landmarks | b.landmarks if length < inf else frozenset())


exhibit(
    "landmarks",
    [Support(1.0 + i % 3, x) for i, x in enumerate(SOME_NAMES)],
    {"add": lambda a, b: min(a, b, key=lambda x: (x.length, len(x.landmarks)))},
    zero=Support(inf, frozenset()),
    one=Support(0.0, frozenset()),
    add=either_support,
    mul=joint_support,
)


# Objects that a record only carries.


class Hop(NamedTuple):
    cost: float
    via: str


def first_hop(a, b):
    cost = a.cost + b.cost
    return Hop(cost, (a.via or b.via) if cost < inf else "")


exhibit(
    "next hop",
    [Hop(1.0 + i % 5, name) for i, name in enumerate(NAMES)],
    {"add": lambda a, b: a if a.cost < b.cost else b},
    zero=Hop(inf, ""),
    one=Hop(0.0, ""),
    add=min,
    mul=first_hop,
)


# Elements of any size, which stay Python's objects.


def minimal(sets):
    sets = set(sets)
    return frozenset(x for x in sets if not any(y < x for y in sets))


exhibit(
    "cut sets",
    [frozenset({frozenset(x)}) for x in "pqrs"],
    {"mul": operator.or_},
    zero=frozenset({frozenset()}),
    one=frozenset(),
    add=lambda a, b: minimal(x | y for x in a for y in b),
    mul=lambda a, b: minimal(a | b),
)


def polynomial(terms, degree=4):
    total = {}
    for power, factor in terms:
        if power <= degree:
            total[power] = total.get(power, 0) + factor
    return total


exhibit(
    "polynomials",
    [{1: 1}, {1: 2, 2: 1}, {3: 5}],
    {"add": operator.or_},
    zero={},
    one={0: 1},
    add=lambda a, b: polynomial([*a.items(), *b.items()]),
    mul=lambda a, b: polynomial((i + j, x * y) for i, x in a.items() for j, y in b.items()),
)

exhibit(
    "short words",
    [frozenset({"a"}), frozenset({"b", "ab"}), frozenset({"ba"})],
    {"mul": lambda a, b: frozenset(x + y for x in a for y in b if len(x) < 3 and len(y) < 3)},
    zero=frozenset(),
    one=frozenset({""}),
    add=operator.or_,
    mul=lambda a, b: frozenset(x + y for x in a for y in b if len(x + y) < 4),
)


def useful(trips):
    """The (departure, arrival) that no later departure matches."""
    trips = set(trips)
    return frozenset(
        x for x in trips if not any(y != x and y[0] >= x[0] and y[1] <= x[1] for y in trips)
    )


def connected(a, b, change=operator.le):
    return useful((d, t) for d, arrival in a for leaving, t in b if change(arrival, leaving))


DAY = range(6)
exhibit(
    "timetables",
    [frozenset({(0, 1), (2, 4)}), frozenset({(1, 2), (4, 5)}), frozenset({(2, 3)})],
    {"mul": lambda a, b: connected(a, b, operator.lt)},
    zero=frozenset(),
    one=frozenset((t, t) for t in DAY),
    add=lambda a, b: useful(a | b),
    mul=connected,
)
