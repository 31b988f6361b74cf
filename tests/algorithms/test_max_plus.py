"""Cycle ratios, critical edges, cycle times and residuals, beside every cycle of small graphs."""

import math
import operator
import pickle
import random
from fractions import Fraction
from itertools import product
from math import inf

import numpy as np
import pandas as pd
import pytest

from algorithms import cycle_mean, cycle_ratio, cycle_times, residual
from semiring import Boolean, InputError, Matrix, MaxMin, MaxPlus, MaxTimes, MinPlus, Real, define

OWN = define("own", zero=-inf, one=0.0, add=max, mul=operator.add, mean=lambda a, k: a / k)
COSTS, RATES = [0.1, 0.2, 0.3, -0.4, 100, 101], [0.5, 2, 0.8, 1.25, 0.1, 1]
CASES = {
    "max-plus": (MaxPlus(), COSTS),
    "min-plus": (MinPlus(), COSTS),
    "max-times": (MaxTimes(), RATES),
    "own": (OWN, COSTS),
    "fractions": (MaxPlus(object), [Fraction(k, 7) for k in range(4)]),
}
each = pytest.mark.parametrize("name", CASES)


def cycles(edges, path=()):
    """Each once, as its edges, from its least vertex."""
    for edge in edges:
        if not path or (edge[0] == path[-1][1] and edge[1] >= path[0][0]):
            if edge[1] == (*path, edge)[0][0]:
                yield (*path, edge)
            elif edge[1] > (*path, edge)[0][0] and edge[1] not in [e[1] for e in path]:
                yield from cycles(edges, (*path, edge))


def merit(name, cycle):
    """A number that is exactly equal for cycles that tie, and greater for the better."""
    weights, time = [Fraction(str(e[2])) for e in cycle], sum(Fraction(str(e[3])) for e in cycle)
    if name == "max-times":
        return (
            math.prod(weights) ** int(60 / time)
            if 60 % time == 0
            else math.prod(weights) ** float(60 / time)
        )
    return sum(weights) / time * (-1 if name == "min-plus" else 1)


def value_of(name, best):
    return float(best) ** (1 / 60) if name == "max-times" else -best if name == "min-plus" else best


def assert_value(name, found, best):
    if name in ("max-times", "own"):
        assert found == pytest.approx(float(value_of(name, best)), 1e-12, 1e-13)
    else:
        assert found == (best if name == "fractions" else float(value_of(name, best)))


def simple_graph(name, seed):
    rng, weights = random.Random(seed), CASES[name][1][: 2 + seed % 5]
    return [
        (u, v, rng.choice(weights), 1) for u, v in product(range(5), repeat=2) if rng.random() < 0.3
    ]


@each
def test_the_critical_edges_and_the_cycle_times(name):
    for seed in range(25):
        edges, S = simple_graph(name, seed), CASES[name][0]
        A, every = Matrix.from_edges([e[:3] for e in edges], S, range(5)), list(cycles(edges))
        if every:
            best = max(merit(name, c) for c in every)
            expected = {e[:2] for c in every if merit(name, c) == best for e in c}
            assert cycle_mean(A).critical == tuple(sorted(expected))
        for u, rate in enumerate(cycle_times(A).tolist()):
            reached = {u}
            for _, (tail, head, *_) in product(range(5), edges):
                reached |= {head} if tail in reached else set()
            if merits := [merit(name, c) for c in every if c[0][0] in reached]:
                assert_value(name, rate, max(merits))
            else:
                assert rate == S.zero


@each
def test_many_small_components_give_what_each_does_alone(name):
    S, parts = CASES[name][0], [simple_graph(name, seed % 20) for seed in range(160)]
    whole = [(5 * i + u, 5 * i + v, w) for i, part in enumerate(parts) for u, v, w, _ in part]
    alone = [cycle_times(Matrix.from_edges([e[:3] for e in p], S, range(5))) for p in parts[:20]]
    found = cycle_times(Matrix.from_edges(whole, S, range(800))).tolist()
    assert found == pytest.approx(np.concatenate(alone).tolist() * 8, 1e-12, 1e-13)


@each
def test_the_best_ratio(name):
    for seed in range(40):
        rng, (S, weights) = random.Random(seed), CASES[name]
        edges = [
            (
                rng.randrange(4),
                rng.randrange(4),
                rng.choice(weights),
                rng.choice([0, 1, 2, 0.5, 0.3]),
            )
            for _ in range(seed % 10)
        ]
        every = list(cycles(edges))
        if not all(any(e[3] for e in c) for c in every):
            with pytest.raises(InputError, match=r"the cycle \d → .* takes no time"):
                cycle_ratio(edges, S)
        elif found := cycle_ratio(edges, S):
            assert_value(name, found.value, max(merit(name, c) for c in every))
            assert_value(name, found.value, merit(name, found.edges))
            assert [e[:2] for e in found.edges] == list(
                zip(found.cycle, np.roll(found.cycle, -1), strict=True)
            )
        else:
            assert not every


def test_a_mean_that_no_float_holds_and_a_rival_that_floats_cannot_tell_from_it():
    ring = [(0, 1, 100), (1, 2, 100), (2, 0, 101), (2, 3, 0), (3, 3, 100.3333333333)]
    found = pickle.loads(pickle.dumps(cycle_mean(Matrix.from_edges(ring, MaxPlus()))))
    assert (found.value, found.critical) == (301 / 3, ((0, 1), (1, 2), (2, 0)))


@pytest.mark.parametrize("time", [-1, inf, math.nan, "3", None])
def test_a_bad_time_is_named(time):
    with pytest.raises(InputError, match="the edge 'b' → 'a': its time"):
        cycle_ratio([("a", "b", 1, 1), ("b", "a", 1, time)], MaxPlus())


@pytest.mark.parametrize(
    ("S", "values", "top"),
    [
        (MaxPlus(), [-inf, 0.1, 0.3, -2.0], inf),
        (MinPlus(), [inf, 0.1, 0.3, -2.0], -inf),
        (OWN, [-inf, 0.5, 3.0, -2.0], inf),
        (MaxTimes(), [0.0, 0.1, 0.5, 4.0], inf),
        (MaxMin(), [0.0, 1.0, 2.5, inf], inf),
        (Boolean(), [False, True], True),
    ],
    ids=str,
)
def test_the_residual_is_the_greatest_that_keeps_within_its_bound(S, values, top):
    def exact(x):
        return Fraction(str(x)) if isinstance(x, float) and math.isfinite(x) else x

    def allows(a, x, b):
        return a == S.zero or x == S.zero or S.add(S.mul(exact(a), x), exact(b)) == exact(b)

    numbers = [exact(x) for x in values if x != S.zero and abs(x) < inf]
    tried = {top, S.zero, *map(exact, values)}
    if S.mean:
        tried |= {a / b if MaxTimes() == S else a - b for a, b in product(numbers, repeat=2)}
    for seed in range(30):
        rng = random.Random(seed)
        rows, b = [rng.choices(values, k=4) for _ in range(2)], rng.choices(values, k=2)
        fitting = [
            [x for x in tried if all(map(allows, column, [x] * 2, b))]
            for column in zip(*rows, strict=True)
        ]
        best = [float((min if MinPlus() == S else max)(x)) for x in fitting]
        assert residual(Matrix(rows, S), b).tolist() == best


def test_the_residual_keeps_labels_and_refuses_other_semirings():
    A = Matrix([[2, None], [5, 1]], MaxPlus(), labels=(["x", "y"], ["p", "q"]))
    assert residual(A, {"y": 11, "x": 7}) == {"p": 5, "q": 10}
    assert residual(A, pd.Series({"y": 11, "x": 7})).to_dict() == {"p": 5, "q": 10}
    for job in lambda B: residual(B, [1]), cycle_times, lambda B: cycle_ratio([], B.semiring):
        with pytest.raises(InputError, match="needs the mean"):
            job(Matrix([[0.5]], Real()))


def test_an_edge_between_components_makes_no_cycle_critical():
    assert cycle_mean(Matrix([[1 / 3, 1e9], [None, 2 / 3]], MaxPlus())).critical == ((1, 1),)


def test_a_long_time_does_not_overflow_a_rate():
    found = cycle_ratio([(1, 1, 0.5, 1), (1, 1, 0.4, 2000)], MaxTimes())
    assert found.value == pytest.approx(0.4 ** (1 / 2000))


@pytest.mark.parametrize("end", [[1], None, math.nan])
def test_a_bad_end_is_named(end):
    with pytest.raises(InputError, match="cannot label"):
        cycle_ratio([(end, end, 1, 1)], MaxPlus())


def test_the_top_bounds_nothing():
    A = Matrix([[2, None], [5, 1]], MaxPlus())
    assert residual(A, [3, inf]).tolist() == [1, inf]
    assert residual(A, {0: inf, 1: 6}) == {0: 1, 1: 5}
