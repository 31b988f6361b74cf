"""Paths, cycles, marginals and cycle means, beside the list of all walks."""

import re
from fractions import Fraction
from itertools import pairwise, permutations, product
from math import inf, prod

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from algorithms import cycle_mean, edge_marginals
from semiring import (
    Boolean,
    Counting,
    DistanceFlow,
    DivergenceError,
    InputError,
    KBest,
    Lexicographic,
    Matrix,
    MaxMin,
    MaxPlus,
    MaxTimes,
    MinPlus,
    Pareto,
    Real,
    define,
)
from tests.support import data

N = 4
OWN = define("own", zero=inf, one=0.0, add=min, mul=lambda a, b: a + b, mean=lambda a, n: a / n)


def edge_lists(weights, n=N, most=8):
    return st.lists(st.tuples(*[st.integers(0, n - 1)] * 2, weights), max_size=most)


def walks(edges, u, v, longest):
    """Each as its vertices and its weights."""
    found, level = [], [((u,), ())]
    for _ in range(longest + 1):
        found += [walk for walk in level if walk[0][-1] == v]
        level = [((*p, b), (*ws, w)) for p, ws in level for a, b, w in edges if a == p[-1]]
    return found


def simple_cycles(weights):
    for size in range(1, N + 1):
        for cycle in permutations(range(N), size):
            steps = list(pairwise((*cycle, cycle[0])))
            if all(step in weights for step in steps):
                yield cycle, [weights[step] for step in steps]


@given(edge_lists(st.sampled_from([0, 1, 2]), n=3, most=4))
def test_the_k_best_walks_with_ties_parallel_edges_and_free_cycles(edges):
    found = Matrix.from_edges(edges, KBest(MinPlus(), 3), range(3)).paths(0, 2)
    every = [(vertices, sum(weights)) for vertices, weights in walks(edges, 0, 2, 8)]
    assert [path.weight for path in found] == sorted(weight for _, weight in every)[:3]
    for path in found:
        every.remove((path.vertices, path.weight))  # so no walk comes more often than it exists


@given(edge_lists(st.tuples(*[st.integers(0, 3)] * 3)))
def test_a_path_for_each_point_of_a_front_of_three_criteria(edges):
    A = Matrix.from_edges(edges, Pareto(MinPlus(), OWN, MinPlus()), range(N))
    every = {(p, tuple(map(sum, zip(*ws, strict=True)))) for p, ws in walks(edges, 0, 3, N - 1)}
    points = {point for _, point in every}
    front = sorted(
        b for b in points if not any(a != b and all(np.less_equal(a, b)) for a in points)
    )
    for found in (A.paths(0, 3), A.factor().paths(0, 3)):
        assert [path.weight for path in found] == front
        assert {(path.vertices, path.weight) for path in found} <= every


def test_a_sum_that_is_no_path_is_refused():
    with pytest.raises(InputError, match=r"needs a selective semiring.*Real"):
        Matrix([[0.5]], Real()).paths(0, 0)
    assert Matrix([[None, 1], [None, None]], MinPlus()).paths(1, 0) == ()


@pytest.mark.parametrize("method", ["floyd", "blocked", "squaring", "elimination", "relaxation"])
@given(edge_lists(st.sampled_from([-0.3, -0.1, 0, 0.1, 0.2])))
def test_a_divergence_shows_a_negative_cycle(method, edges):
    A = Matrix.from_edges(edges, MinPlus(), range(N))
    weights = {(u, v): Fraction(str(w)) for u, v, w in A.entries()}
    negative = {cycle for cycle, steps in simple_cycles(weights) if sum(steps) < 0}
    for job in (
        lambda: A.closure(method=method),
        lambda: A.solve([0] * N),
        lambda: A.closure(sources=range(N), targets=range(N), method=method),
        A.factor,
    ):
        try:
            job()
        except DivergenceError as error:
            assert error.cycle in negative
            assert " → ".join(map(str, error.cycle)) in str(error)
        else:
            assert not negative


def test_a_sum_that_does_not_choose_blames_no_one_cycle():
    with pytest.raises(DivergenceError) as raised:
        Matrix([[0.5, 0.5], [0.5, 0.5]], Real()).closure()
    assert raised.value.cycle is None


def test_rounding_in_a_large_tangled_graph_is_no_cycle():
    rng = np.random.default_rng(0)
    tails, heads = rng.integers(0, 3000, (2, 15_000))
    height = 1000 * rng.random(3000)
    edges = list(zip(tails, heads, height[tails] - height[heads], strict=True))
    row = Matrix.from_edges(edges, MinPlus(), range(3000)).closure(sources=[0], method="relaxation")
    reached = np.isfinite(row[0, :])
    assert reached.sum() > 2000
    np.testing.assert_allclose(row[0, :][reached], (height[0] - height)[reached], atol=1e-8)


@given(edge_lists(st.sampled_from([1, 2])))
def test_the_shortest_paths_through_each_edge_are_counted(edges):
    edges = list({(u, v): (u, v, w) for u, v, w in edges if u < v}.values())
    A = Matrix.from_edges(edges, Lexicographic(MinPlus(), Counting()), range(N))
    expected = {}
    for u, v, _ in edges:
        if lengths := [sum(ws) for p, ws in walks(edges, 0, 3, N) if (u, v) in pairwise(p)]:
            expected[u, v] = min(lengths), lengths.count(min(lengths))
    assert {(u, v): w for u, v, w in edge_marginals(A, 0, 3).entries()} == expected


def test_marginals_are_the_gradient():
    x = np.random.default_rng(0).random((5, 5)) / 6
    marginals = edge_marginals(Matrix(x, Real()), 1, 3)
    for i, j in product(range(5), repeat=2):
        step = np.zeros((5, 5))
        step[i, j] = 1e-6
        above, below = (np.linalg.inv(np.eye(5) - x - sign * step)[1, 3] for sign in (1, -1))
        assert marginals[i, j] == pytest.approx(x[i, j] * (above - below) / 2e-6, 1e-6)


def test_marginals_stay_sparse_and_ignore_cycles_off_the_way():
    n = 200_000
    edges = [(i, i + 1, 1) for i in range(10)] + [(3, n - 1, 1), (n - 1, n - 1, -1)]
    found = edge_marginals(Matrix.from_edges(edges, MinPlus(), range(n)), 0, 10)
    assert list(found.entries()) == [(i, i + 1, 10) for i in range(10)]
    with pytest.raises(InputError, match="no vertex 'x'"):
        edge_marginals(Matrix([[1]], MinPlus()), 0, "x")


@pytest.mark.parametrize("name", ["j301_1.sm", "j1201_1.sm"])
def test_published_critical_paths(name):
    def numbers(heading):
        section = data(f"psplib/{name}").read_text().split(heading)[1].split("****")[0]
        rows = [line.split() for line in section.splitlines()]
        return [list(map(int, row)) for row in rows if row and row[0].isdigit()]

    duration = {row[0]: row[2] for row in numbers("REQUESTS/DURATIONS")}
    edges = [(row[0], v, duration[row[0]]) for row in numbers("PRECEDENCE") for v in row[3:]]
    A, published = Matrix.from_edges(edges, MaxPlus()), numbers("PROJECT INFORMATION")[0][-1]
    longest = {(u, v): w for u, v, w in edge_marginals(A, 1, max(duration)).entries()}
    assert (max(longest.values()), len(longest)) == (published, len(edges))
    assert {longest[step] for step in pairwise(A.path(1, max(duration)).vertices)} == {published}


@pytest.mark.parametrize(("S", "best"), [(MinPlus(), min), (MaxPlus(), max)], ids=str)
@given(edge_lists(st.sampled_from([-0.7, 0, 0.1, 0.2, 0.3, 1000, 1001])))
def test_the_true_mean_of_decimals_rounded_once(S, best, edges):
    A = Matrix.from_edges(edges, S, range(N))
    weights = {(u, v): Fraction(str(w)) for u, v, w in A.entries()}
    means = {cycle: sum(steps) / len(steps) for cycle, steps in simple_cycles(weights)}
    if (found := cycle_mean(A)) is None:
        assert not means
        return
    assert means[found.cycle] == best(means.values())
    assert found.value == float(means[found.cycle])
    assert np.isfinite(found.eigenvector).any()
    np.testing.assert_allclose(A @ found.eigenvector, found.value + found.eigenvector, atol=1e-9)


@given(edge_lists(st.sampled_from([0.1, 0.3, 0.9, 1, 7])))
def test_the_geometric_mean(edges):
    A = Matrix.from_edges(edges, MaxTimes(), range(N))
    cycles = simple_cycles({(u, v): w for u, v, w in A.entries()})
    if means := [prod(steps) ** (1 / len(steps)) for _, steps in cycles]:
        found = cycle_mean(A)
        assert found.value == pytest.approx(max(means), 1e-14)
        np.testing.assert_allclose(A @ found.eigenvector, found.value * found.eigenvector, 1e-12)


def test_the_mean_in_a_users_semiring_and_in_fractions():
    edges = [("a", "b", 1), ("b", "c", 1), ("c", "a", 2), ("d", "d", 2), ("a", "d", 0)]
    found = cycle_mean(Matrix.from_edges(edges, OWN))
    assert (found.value, found.cycle) == (4 / 3, ("a", "b", "c"))
    assert cycle_mean(Matrix.from_edges(edges, MinPlus(object))).value == Fraction(4, 3)
    assert cycle_mean(Matrix.from_edges(edges, MinPlus("float32"))).value == pytest.approx(4 / 3)


@pytest.mark.parametrize("S", [Real(), MaxMin(), Boolean(), DistanceFlow()], ids=str)
def test_a_semiring_with_no_mean_is_refused(S):
    with pytest.raises(InputError, match=re.escape(f"{S} has none")):
        cycle_mean(Matrix.identity(2, S))
