"""The paths behind an entry, and the cycle to blame, beside the list of all walks."""

import random
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from semiring import (
    DivergenceError,
    InputError,
    KBest,
    Matrix,
    MaxMin,
    MinPlus,
    Pareto,
    Real,
)
from tests.cases import OWN
from tests.oracles import simple_cycles, walks
from tests.shapes import N, components, edge_lists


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


def test_edges_tell_parallel_ones_apart():
    A = Matrix.from_edges([(0, 1, 1), (0, 1, 2), (1, 2, 1), (1, 2, 2)], KBest(MinPlus(), 4))
    assert sorted(tuple(w for *_, w in p.edges) for p in A.paths(0, 2)) == [
        (1, 1),
        (1, 2),
        (2, 1),
        (2, 2),
    ]


@pytest.mark.parametrize(
    "S",
    [
        Pareto(MinPlus(), MinPlus()),
        Pareto(MinPlus(), MaxMin()),
        Pareto(MaxMin(), MinPlus(), MinPlus()),
    ],
    ids=repr,
)
def test_one_pairs_front_is_that_of_its_row(S, either_way):
    (X, name), rng = components([30, 1, 20]), random.Random(0)
    edges = [
        (u, v, tuple(rng.randint(1, 9) for _ in S.one[0]))
        for u, v in zip(*X.nonzero(), strict=True)
    ]
    A = Matrix.from_edges(edges + edges[::7], S)
    row = A.closure(sources=[name[0]], method="elimination")
    for v in name[::6]:
        assert tuple(p.weight for p in A.paths(name[0], v)) == row.at[name[0], v]
        assert A.closure(sources=[name[0]], targets=[v])[0, 0] == row.at[name[0], v]
