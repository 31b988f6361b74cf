"""Functions on arcs, beside all simple paths, beside `solve`, and against their own equations."""

import operator
import pickle
import random
from concurrent.futures import ThreadPoolExecutor
from enum import IntEnum
from functools import partial, reduce
from itertools import product
from typing import NamedTuple

import numpy as np
import pytest

from semiring import (
    DivergenceError,
    InputError,
    Matrix,
    MaxMin,
    MinPlus,
    Propagator,
    backend,
    progress,
)


class Line(NamedTuple):
    every: int
    minutes: int
    last: int


def arrival(now, line):
    return now + -now % line.every + line.minutes if now <= line.last else None


def transfer(facts, arc):
    return (facts - arc[1]) | arc[0]


def some(rng):
    return frozenset(rng.sample(range(400), 3) + rng.sample(range(4), 1))


def graph(seed, arc, n=6):
    rng = random.Random(seed)
    return [(rng.randrange(n), rng.randrange(n), arc(rng)) for _ in range(rng.randint(1, 3 * n))]


def over_simple_paths(edges, extend, choose, start, through):
    found = {}

    def visit(u, value, seen):
        found[u] = choose(found[u], value) if u in found else value
        for tail, v, arc in edges if through is None or u in through or len(seen) == 1 else ():
            if tail == u and v not in seen and (onward := extend(value, arc)) is not None:
                visit(v, onward, seen | {v})

    for u, value in start.items():
        visit(u, value, {u})
    return found


def assert_equations(edges, extend, choose, start, x):
    for v in {*start, *(end for edge in edges for end in edge[:2])}:
        offers = [extend(x[u], arc) for u, head, arc in edges if head == v and u in x]
        offers = [y for y in (start.get(v), *offers) if y is not None]
        assert x.get(v) == (reduce(choose, offers) if offers else None)


DELAYS = [partial(operator.add, k) for k in range(5)]
MONOTONE = {
    "timetable": (
        lambda r: Line(r.randint(1, 9), r.randint(0, 5), r.randint(5, 30)),
        arrival,
        min,
        3,
    ),
    "widest": (lambda r: r.randint(1, 9) / 2, min, max, 4.0),
    "wide integers": (lambda r: 2**61 + r.randint(0, 9), operator.add, min, 0),
    "words": (lambda r: r.choice("ab"), operator.add, partial(min, key=lambda w: (len(w), w)), ""),
    "functions": (lambda r: r.choice(DELAYS), lambda x, f: f(x), min, 0),
}


@pytest.mark.parametrize("name", MONOTONE)
def test_the_best_over_all_simple_paths(name, either_way):
    arc, extend, choose, value = MONOTONE[name]
    for seed in range(40):
        edges, start = graph(seed, arc), dict.fromkeys(range(1 + seed % 2), value)
        through = None if seed % 3 else [1, 2, 4]
        found = Propagator(edges, extend=extend, choose=choose, labels=range(6)).solve(
            start, through=through
        )
        assert found.values == over_simple_paths(edges, extend, choose, start, through)
        for v in range(6):
            assert (found.path(v) is None) == (v not in found.values)
            if path := found.path(v):
                assert all(edge in edges for edge in path.edges)
                assert reduce(extend, (x for _, _, x in path.edges), value) == found.values[v]


@pytest.mark.parametrize("S", [MinPlus(), MaxMin()], ids=str)
def test_beside_solve_with_negative_edges_and_cycles(S, either_way):
    for seed in range(30):
        edges = graph(seed, lambda r: float(r.randint(-1 if MinPlus() == S else 1, 9)), 9)
        P = Propagator(edges, extend=S.mul, choose=S.add, labels=range(9))
        try:
            expected = Matrix.from_edges(edges, S, range(9)).solve({0: 5.0}, side="right")
        except DivergenceError:
            with pytest.raises(DivergenceError):
                P.solve({0: 5.0})
        else:
            assert P.solve({0: 5.0}).values == expected


@pytest.mark.parametrize("choose", [operator.or_, operator.and_])
def test_facts_that_merge_reach_the_extreme_fixed_point(choose, either_way):
    for seed in range(12):
        edges, start = graph(seed, lambda r: (some(r), some(r)), 8), {0: frozenset({0, 1})}
        x = dict(start)
        for _, (u, v, arc) in product(range(40), edges):
            if u in x:
                x[v] = choose(x.get(v, offer := transfer(x[u], arc)), offer)
        assert (
            Propagator(edges, extend=transfer, choose=choose, labels=range(8)).solve(start).values
            == x
        )


def looked_up(value, table):
    return table[0] if value == 0 else table[1] if value == 1 else table[2] if value == 2 else None


def outcome(edges, monkeypatch, mode):
    monkeypatch.setenv("SEMIRING_COMPILE", mode)
    try:
        return Propagator(edges, extend=looked_up, labels=range(6)).solve({0: 2}).values
    except DivergenceError as error:
        return error.cycle


@pytest.mark.parametrize("other", ["never", pytest.param("always", marks=pytest.mark.slow)])
def test_any_functions_give_a_stable_state_and_the_same_one_compiled(other, monkeypatch):
    settled = 0
    for seed in range(60):
        edges = graph(seed, lambda r: tuple(r.choices(range(4), k=3)))
        x = outcome(edges, monkeypatch, "never")
        assert other == "never" or x == outcome(edges, monkeypatch, other)
        if isinstance(x, dict):
            assert_equations(edges, looked_up, min, {0: 2}, x)
            settled += 1
    assert settled > 40


def routers(n, turn=1):
    """Each prefers its neighbour's direct route to its own."""

    def export(route, v):
        path = (v, *route[1])
        return (3 - len(path), path) if len(path) <= 3 and v not in route[1] else None

    edges = [("goal", v, v) for v in range(n)] + [((v + turn) % n, v, v) for v in range(n)]
    return edges, export, min, {"goal": (0, ("goal",))}


@pytest.mark.parametrize("turn", [1, -1])
@pytest.mark.parametrize("n", [2, 3, 4, 5, 10, 11])
def test_an_even_ring_of_routers_settles_and_an_odd_one_does_not(n, turn):
    edges, export, _, start = problem = routers(n, turn)
    if n % 2:
        with pytest.raises(DivergenceError, match="keep changing") as caught:
            Propagator(edges, extend=export).solve(start)
        assert set(caught.value.cycle) == set(range(n))
    else:
        assert_equations(*problem, Propagator(edges, extend=export).solve(start).values)


@pytest.mark.parametrize("loop", [0, 1])
def test_a_withdrawn_value_does_not_live_on_in_a_loop(loop, either_way):
    def extend(x, arc):
        return x + arc[0] if x >= arc[1] else None

    edges = [("s", "u", (5, 0)), ("u", "a", (1, 5)), ("a", "b", (loop, 0)), ("b", "a", (loop, 0))]
    edges += [("u", "t", (99, 0)), ("t", "u", (-11, 14)), ("s", "t", (14, 0)), ("b", "t", (99, 0))]
    assert Propagator(edges, extend=extend).solve({"s": 0}).values == {"s": 0, "u": 3, "t": 14}


def test_a_value_that_saturates_settles_and_one_that_grows_does_not(either_way):
    ring = [(0, 1, 1), (1, 0, 1), (1, 2, 0)]
    capped = Propagator(ring, extend=lambda x, w: min(x + w, 999), choose=max).solve({0: 0})
    assert capped.values == {0: 999, 1: 999, 2: 999}
    with pytest.raises(InputError, match="came round a cycle"):
        capped.path(2)
    with pytest.raises(DivergenceError) as caught:
        Propagator(ring, extend=operator.add, choose=max).solve({0: 0})
    assert caught.value.cycle == (0, 1)


def test_each_mistake_is_named(either_way):
    edges = [("a", "b", 1.0), ("b", "c", 0.0), ("a", "c", 2.0)]
    with pytest.raises(InputError, match="no vertex 'z'"):
        Propagator(edges, extend=operator.add).solve({"z": 0})
    with pytest.raises(InputError, match=r"'b' → 'c', with the arc 0.*ZeroDivisionError") as caught:
        Propagator(edges, extend=operator.truediv).solve({"a": 1.0})
    assert isinstance(caught.value.__cause__, ZeroDivisionError)
    with pytest.raises(InputError, match="must be idempotent"):
        Propagator(edges, extend=operator.add, choose=operator.add).solve({"a": 0.0})
    with pytest.raises(InputError, match="'c' is NaN"):
        Propagator(edges[:2], extend=operator.mul).solve({"a": np.inf})
    with pytest.raises(InputError, match=r"is not \(u, v, arc\)"):
        Propagator([("a", "b")], extend=operator.add)
    merged = Propagator([(0, 1, 1), (0, 1, 2)], extend=operator.or_, choose=operator.or_)
    with pytest.raises(InputError, match="merged"):
        merged.solve({0: 0}).path(1)


def test_arrays_as_values_and_none_as_an_arc(either_way):
    P = Propagator([(0, 1, None), (1, 0, None)], extend=lambda x, _: x[::-1] + 1, choose=np.minimum)
    assert P.solve({0: np.array([0.0, 9.0])}).values[1].tolist() == [10, 1]
    assert Propagator([], extend=min, labels="ab").solve({"a": 1}).values == {"a": 1}
    assert P.solve({}).values == {}


class Kind(IntEnum):
    CUSTOMER, PEER, PROVIDER = range(3)


def halved(x, arc):
    while x > arc:
        x /= 2
    return x


@pytest.mark.slow
@pytest.mark.parametrize(
    ("arcs", "extend", "choose", "value", "compiles"),
    [
        ([Line(5, 2, 99)], arrival, min, 0, True),
        (
            [(some(r), some(r)) for r in map(random.Random, range(20))],
            transfer,
            operator.or_,
            frozenset(),
            True,
        ),
        (list(Kind), lambda x, k: k if x == 0 or k == 2 else None, min, Kind.CUSTOMER, True),
        (["up", "down"], lambda x, k: {"upup": "up"}.get(x + k, "down"), max, "up", True),
        ([3.0], halved, min, 50.0, True),
        (["a"], lambda x, v: (*x, v), min, ("s",), False),
    ],
)
def test_backend_tells(arcs, extend, choose, value, compiles, compiled):
    P = Propagator([(i, i + 1, arc) for i, arc in enumerate(arcs)], extend=extend, choose=choose)
    assert P.solve({0: value}).values[1] == extend(value, arcs[0])
    assert backend(P).compiled == compiles, backend(P)


def test_threads_pickles_progress_and_steps():
    edges = graph(3, lambda r: Line(r.randint(1, 9), r.randint(0, 5), 999), 300)
    P, told = Propagator(edges, extend=arrival, labels=range(300)), []
    with progress(lambda *report: told.append(report)):
        alone = [P.solve({v: 1}) for v in range(8)]
    assert told[-1] == ("propagating", 300, 300)
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(lambda v: P.solve({v: 1}), range(8))) == alone
    assert pickle.loads(pickle.dumps(P)).solve({0: 1}) == pickle.loads(pickle.dumps(alone[0]))
    assert dict(P.steps({0: 1})) == alone[0].values
