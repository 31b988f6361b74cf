"""Each semiring, with weights to draw, and the answer that a list of paths should give."""

import math
import operator
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from math import inf

import numpy as np
from hypothesis import strategies as st

from semiring import (
    Boolean,
    Counting,
    DistanceFlow,
    Expectation,
    KBest,
    Lexicographic,
    Log,
    MaxMin,
    MaxPlus,
    MaxTimes,
    MinMax,
    MinPlus,
    Pareto,
    Product,
    Propagator,
    Provenance,
    Real,
    define,
)
from tests import oracles
from tests.oracles import distance_flow, length, part, shortest, unbeaten, widest

DENSE = ("auto", "floyd", "blocked", "squaring", "elimination")
EVERY = (*DENSE, "search", "relaxation")


def times(a, b):
    return (
        a[0] * b[0] + a[1] * b[2],
        a[0] * b[1] + a[1] * b[3],
        a[2] * b[0] + a[3] * b[2],
        a[2] * b[1] + a[3] * b[3],
    )


def inverse_of_one_minus(a):
    determinant = (1 - a[0]) * (1 - a[3]) - a[1] * a[2]
    return (
        (1 - a[3]) / determinant,
        a[1] / determinant,
        a[2] / determinant,
        (1 - a[0]) / determinant,
    )


# Neither idempotent nor commutative, and it compiles.
TWO_BY_TWO = define(
    "2 × 2 matrices",
    zero=(0.0, 0.0, 0.0, 0.0),
    one=(1.0, 0.0, 0.0, 1.0),
    add=lambda a, b: (a[0] + b[0], a[1] + b[1], a[2] + b[2], a[3] + b[3]),
    mul=times,
    star=inverse_of_one_minus,
)
WORDS = define(
    "words",
    zero=frozenset(),
    one=frozenset({""}),
    add=frozenset.union,
    mul=lambda a, b: frozenset(x + y for x in a for y in b),
)
OWN_MIN_PLUS = define("own", zero=inf, one=0.0, add=min, mul=lambda a, b: a + b)


@dataclass(frozen=True)
class Case:
    semiring: object
    weights: list
    answer: Callable
    methods: tuple = EVERY
    acyclic: bool = False  # going round a cycle changes the sum, so simple paths would not do
    rounds: bool = False

    def agrees(self, found, expected):
        return oracles.near(found, expected) if self.rounds else found == expected


def count_shortest(paths):
    lengths = list(map(length, paths))
    return (float(min(lengths)), lengths.count(min(lengths))) if paths else (inf, 0)


def minimal_sets(paths):
    sets = set(map(frozenset, paths))
    return frozenset(edges for edges in sets if not any(other < edges for other in sets))


def expectation(paths):
    chances = [math.prod(part(path, 0)) for path in paths]
    rewards = [sum(moment / p for p, moment in path) for path in paths]
    return sum(chances), sum(p * reward for p, reward in zip(chances, rewards, strict=True))


def sum_of_matrices(paths):
    products = (reduce(np.matmul, np.reshape(path, (-1, 2, 2)), np.eye(2)) for path in paths)
    return tuple(sum(products, np.zeros((2, 2))).flat)


def log_sum(paths):
    return math.log(sum(math.exp(sum(path)) for path in paths)) if paths else -inf


COSTS = [0.0, 0.1, 0.2, 0.3, 0.4, 0.6, 1.0, 2.5, 7.0]
LINKS = [(cost, flow) for cost in (0.0, 0.2, 0.4, 0.6, 3.0) for flow in (1.0, 2.0, 5.0, 9.0)]
CASES = {
    "boolean": Case(Boolean(), [True], bool),
    "min-plus": Case(MinPlus(), COSTS, shortest),
    "max-min": Case(MaxMin(), [1.0, 2.0, 2.5, 9.0, inf], widest),
    "distance-flow": Case(DistanceFlow(), LINKS, distance_flow, (*DENSE, "search")),
    "own min-plus": Case(OWN_MIN_PLUS, [0.0, 0.5, 1.0, 2.25, 7.0], shortest),
    "2 × 2": Case(
        TWO_BY_TWO,
        [(1.0, 1.0, 0.0, 1.0), (0.0, 1.0, 1.0, 0.0), (1.0, 0.0, 0.5, 0.0)],
        sum_of_matrices,
        DENSE,
        acyclic=True,
        rounds=True,
    ),
    "negative costs": Case(MinPlus(), [-2.5, -0.9, 0.0, 0.3, 0.6], shortest, DENSE, acyclic=True),
    "long costs": Case(MinPlus(), [1.0, 4000.0, 4095.0], shortest),
    "vast costs": Case(MinPlus(), [1.0, 2.6e8], shortest),
    "float32": Case(MinPlus("float32"), [0.0, 0.5, 3.0, 40.0], shortest),
    "fractions": Case(
        MinPlus(object),
        [Fraction(1, 3), Fraction(2, 7), 0, 10**30],
        lambda paths: min(map(sum, paths), default=inf),
    ),
    "max-plus": Case(
        MaxPlus(), [-w for w in COSTS], lambda paths: float(max(map(length, paths), default=-inf))
    ),
    "min-max": Case(
        MinMax(),
        [-3.0, 0.0, 2.0, 5.5],
        lambda paths: min((max(path, default=-inf) for path in paths), default=inf),
    ),
    "max-times": Case(
        MaxTimes(), [0.25, 0.5, 0.75, 1.0], lambda paths: max(map(math.prod, paths), default=0)
    ),
    "real": Case(
        Real(), [0.25, 0.5, 3.0], lambda paths: sum(map(math.prod, paths)), DENSE, True, True
    ),
    "log": Case(Log(), [-3.0, -0.5, 0.0, 1.0], log_sum, DENSE, True, True),
    "counting": Case(
        Counting(), [1, 2, 10**20], lambda paths: sum(map(math.prod, paths)), DENSE, True
    ),
    "expectation": Case(
        Expectation(), [(0.5, 1.0), (0.25, -1.0), (1.0, 0.0)], expectation, DENSE, True, True
    ),
    "3 best": Case(
        KBest(MinPlus(), 3),
        COSTS,
        lambda paths: tuple(map(float, sorted(map(length, paths))[:3])),
        DENSE,
        acyclic=True,
    ),
    "cost and time": Case(
        Pareto(MinPlus(), MinPlus()),
        LINKS,
        lambda paths: unbeaten(((length(part(p, 0)), length(part(p, 1))) for p in paths), 1),
        (*DENSE, "search"),
    ),
    "product": Case(
        Product(MinPlus(), MaxMin()),
        LINKS,
        lambda paths: (shortest(part(p, 0) for p in paths), widest(part(p, 1) for p in paths)),
        (*DENSE, "relaxation"),
    ),
    "shortest, counted": Case(
        Lexicographic(MinPlus(), Counting()), COSTS[1:], count_shortest, DENSE
    ),
    "provenance": Case(Provenance(), list("abcdef"), minimal_sets, (*DENSE, "relaxation")),
    "words": Case(
        WORDS,
        [frozenset({letter}) for letter in "abc"],
        lambda paths: frozenset("".join(min(letter) for letter in path) for path in paths),
        DENSE,
        acyclic=True,
    ),
}


@st.composite
def graphs(draw, weights, acyclic=False, least=1, most=6):
    """n, and edges between 0 … n − 1, with loops and parallel edges."""
    n = draw(st.integers(least, most))
    ends, weight = st.integers(0, n - 1), st.sampled_from(weights)
    count = draw(st.integers(0, 2 * n + 2))
    edges = draw(st.lists(st.tuples(ends, ends, weight), min_size=count, max_size=count))
    if acyclic:
        name = draw(st.permutations(range(n)))
        edges = [(name[min(u, v)], name[max(u, v)], w) for u, v, w in edges if u != v]
    return n, edges


@st.composite
def connected_graphs(draw, weights, most=6):
    n, edges = draw(graphs(weights, most=most))
    ring = draw(st.permutations(range(n)))
    return n, edges + [(ring[i - 1], ring[i], draw(st.sampled_from(weights))) for i in range(n)]


def few_paths(n, case, rng):
    """A deep tree with a few more edges, whose paths can still be listed. Vertices are shuffled."""
    pairs = [(rng.randrange(max(0, v - 12), v), v) for v in range(1, n)]
    pairs += [tuple(sorted(rng.sample(range(n), 2))) for _ in range(4 * (n > 1))]
    if not case.acyclic:
        pairs += [(v, u) for u, v in pairs if rng.random() < 0.9]
    name = rng.sample(range(n), n)
    return name[:1], [(name[u], name[v], rng.choice(case.weights)) for u, v in pairs]


def ring_of_routers(n):
    """Each would rather reach 0 through the next than directly. A value is (rank, route)."""

    def offer(value, v):
        likes = (v, v % n + 1, 0), (v, 0)
        return (likes.index(route), route) if (route := (v, *value[1])) in likes else None

    links = [(u, v, v) for v in range(1, n + 1) for u in (0, v % n + 1)]
    return Propagator(links, extend=offer)


X = np.random.default_rng(0).uniform(0.1, 0.9, (5, 5))


def tropical(name="test", **changes):
    return define(name, **{"zero": inf, "one": 0.0, "add": min, "mul": operator.add} | changes)


def ordinary(zero, one, **more):
    return define("test", zero=zero, one=one, add=operator.add, mul=operator.mul, **more)


OWN = define("own", zero=inf, one=0.0, add=min, mul=lambda a, b: a + b, mean=lambda a, n: a / n)


class Modular:
    zero, one, dtype = 0, 1, "int64"

    def __init__(self, modulus):
        self.modulus = modulus

    def add(self, a, b):
        return self.reduced(a + b)

    def mul(self, a, b):
        return self.reduced(a * b)

    def reduced(self, a):
        return a % self.modulus
