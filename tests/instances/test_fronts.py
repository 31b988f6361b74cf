"""Fronts under a user's own order, beside every simple path."""

import pickle
import random
from dataclasses import dataclass
from functools import reduce
from itertools import pairwise, permutations
from math import inf
from typing import NamedTuple

import pytest

from semiring import DivergenceError, Fronts, InputError, Matrix, backend, laws


class Drive(NamedTuple):
    hours: float
    tolls: float


@dataclass(frozen=True)
class Link:
    width: float
    length: float


class Tour(NamedTuple):
    cost: float
    visas: frozenset


def within_budget(a, b):
    return Drive(a.hours + b.hours, a.tolls + b.tolls) if a.tolls + b.tolls <= 9 else None


def no_worse(a, b):
    return all(x <= y for x, y in zip(a, b, strict=True))


ORDERS = {
    "budget": (Drive(0.0, 0.0), within_budget, no_worse, lambda r: Drive(r(5), r(5))),
    "wide and short": (
        Link(inf, 0.0),
        lambda a, b: Link(min(a.width, b.width), a.length + b.length),
        lambda a, b: a.width >= b.width and a.length <= b.length,
        lambda r: Link(r(4), r(4)),
    ),
    "visas": (
        Tour(0.0, frozenset()),
        lambda a, b: Tour(a.cost + b.cost, a.visas | b.visas),
        no_worse,
        lambda r: Tour(r(3), frozenset({r(4)})),
    ),
    "mean and risk": (  # a cone, in which no field is best alone
        (0.0, 0.0),
        lambda a, b: (a[0] + b[0], a[1] + b[1]),
        lambda a, b: a[0] + a[1] <= b[0] + b[1] and a[1] <= b[1],
        lambda r: (r(5) - 3, 2 + r(4)),
    ),
    "bits": (0, int.__or__, lambda a, b: a & b == a, lambda r: int(r(15))),
}


def made(name):
    one, mul, dominates, _ = ORDERS[name]
    return Fronts(one=one, mul=mul, dominates=dominates, name=name)


def unbeaten(name, weights, u, v, n):
    one, mul, dominates, _ = ORDERS[name]
    inner = set(range(n)) - {u, v}
    routes = [(u, *p, v) for k in range(n) for p in permutations(inner, k)] if u != v else [(u,)]
    points = {
        reduce(lambda a, e: None if a is None else mul(a, weights[e]), pairwise(route), one)
        for route in routes
        if all(e in weights for e in pairwise(route))
    } - {None}
    return {b for b in points if not any(a != b and dominates(a, b) for a in points)}


@pytest.mark.parametrize("name", ORDERS)
def test_every_method_finds_the_unbeaten_paths(name, either_way):
    n, S, mul = 6, made(name), ORDERS[name][1]
    for seed in range(4):
        rng = random.Random(seed)
        draw = lambda most, rng=rng: float(rng.randint(1, most))  # noqa: E731
        weights = {
            e: ORDERS[name][3](draw) for e in permutations(range(n), 2) if rng.random() < 0.6
        }
        A = Matrix.from_edges([(*e, w) for e, w in weights.items()], S, range(n))
        expected = [[unbeaten(name, weights, u, v, n) for v in range(n)] for u in range(n)]
        tables = [
            A.closure(method=m).to_numpy().tolist() for m in ("floyd", "search", "elimination")
        ]
        assert tables[0] == tables[1] == tables[2]
        assert [list(map(set, row)) for row in tables[0]] == expected
        for v in range(1, n):
            for found in A.paths(0, v), A.factor().paths(0, v):
                assert tuple(path.weight for path in found) == tables[0][0][v]
                for path in found:
                    assert reduce(mul, map(weights.get, pairwise(path.vertices))) == path.weight


@pytest.mark.slow
@pytest.mark.parametrize("name", ORDERS)
def test_they_compile_and_keep_the_laws(name):
    rng = random.Random(0)
    points = [ORDERS[name][3](lambda most: float(rng.randint(1, most))) for _ in range(12)]
    A = Matrix.from_edges([(i, i + 1, w) for i, w in enumerate(points)], made(name))
    assert backend(A).compiled
    assert laws.check(made(name), A, examples=40)


@pytest.mark.parametrize(
    ("law", "mul", "dominates"),
    [
        ("dominates is reflexive", within_budget, lambda a, b: a.hours < b.hours),
        ("dominates is antisymmetric", within_budget, lambda a, b: a.hours <= b.hours),
        (
            "dominates is transitive",
            within_budget,
            lambda a, b: a == b or 0 < b.hours - a.hours < 2,
        ),
        (
            "mul is monotone",
            lambda a, b: Drive(a.hours + b.hours, abs(a.tolls - b.tolls)),
            no_worse,
        ),
    ],
)
def test_the_check_names_the_condition_that_fails(law, mul, dominates):
    S = Fronts(one=Drive(0.0, 0.0), mul=mul, dominates=dominates)
    points = [Drive(float(h), float(t)) for h in (1, 2, 3) for t in (0, 2, 3)]
    assert law in laws.check(S, points, examples=10).failures


def test_one_row_is_searched_and_a_gaining_cycle_diverges():
    ring = [(i, (i + 1) % 2000, Drive(1.0, 0.0)) for i in range(2000)]
    assert Matrix.from_edges(ring, made("budget")).plan(sources=[0]).method == "search"
    with pytest.raises(DivergenceError):
        Matrix.from_edges(
            [(0, 1, Drive(1.0, 0.0)), (1, 0, Drive(-2.0, 0.0))], made("budget")
        ).closure()


def test_bad_input_and_pickles():
    with pytest.raises(InputError, match="`mul` must be a function"):
        Fronts(one=0, mul=None, dominates=no_worse)
    with pytest.raises(InputError, match=r"edge 0 → 1.*not a point"):
        Matrix.from_edges([(0, 1, (1, 2, 3))], made("budget"))
    A = Matrix.from_edges([(0, 1, (1.0, 2.0)), (1, 0, (1.0, 10.0))], made("budget"))
    assert A.entries() == [(0, 1, (Drive(1, 2),))]
    assert pickle.loads(pickle.dumps(A)) == A
