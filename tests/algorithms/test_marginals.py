"""What each edge contributes, beside the list of all walks."""

from fractions import Fraction
from itertools import pairwise, product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from algorithms import edge_marginals
from semiring import (
    Counting,
    InputError,
    Lexicographic,
    Matrix,
    MinPlus,
    Real,
)
from tests.oracles import walks
from tests.shapes import N, edge_lists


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


def test_marginals_with_start_and_final_weights():
    half = Fraction(1, 2)
    A = Matrix.from_edges(
        [("a", "c", half), ("b", "c", half), ("c", "d", 1), ("b", "x", 1), ("x", "x", 2)],
        Real(object),
    )
    found = edge_marginals(A, {"a": 1, "b": 3}, {"c": 10, "d": 1})
    assert found.entries() == [("a", "c", 11 * half), ("c", "d", 2), ("b", "c", 33 * half)]
