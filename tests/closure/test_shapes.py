"""Graphs that are acyclic, or nearly so, and results that are sparse, beside other tools."""

import random
from itertools import pairwise

import numpy as np
import pytest
from scipy import sparse
from scipy.sparse import csgraph
from scipy.sparse.linalg import eigsh, spsolve

from algorithms import best_paths, nearest, ranked_paths
from semiring import (
    Boolean,
    Counting,
    DivergenceError,
    InputError,
    KBest,
    Log,
    Matrix,
    MaxPlus,
    MinPlus,
    Real,
)
from semiring.closure import query
from tests.cases import tropical
from tests.shapes import components, grid, scale_free

SHAPES = {"small": [1, 3, 1, 1, 7, 2] * 12, "two large": [2, 1, 120, 1, 3, 1, 110, 4]}
shapes = pytest.mark.parametrize("shape", SHAPES)


@shapes
@pytest.mark.parametrize("axis", [0, 1])
def test_components_in_turn_solve_a_chain(shape, axis, either_way):
    X, name = components(SHAPES[shape])
    X = sparse.csr_array(
        X * 0.95 / np.maximum(X.sum(axis), 1).reshape((1, -1) if axis == 0 else (-1, 1))
    )
    expected = np.linalg.inv(np.eye(len(name)) - X.toarray())[name[:2]]
    found = Matrix(X, Real()).closure(sources=name[:2], method="topological")
    np.testing.assert_allclose(found, expected, 1e-9, 1e-14)
    X.data = np.log(X.data)
    found = Matrix(X, Log()).closure(sources=name[:2], method="topological")
    np.testing.assert_allclose(np.exp(np.asarray(found)), expected, 1e-9, 1e-14)


@shapes
def test_gains_with_no_gaining_cycle(shape, either_way):
    X, name = components(SHAPES[shape])
    height, (tails, heads) = np.random.default_rng(0).integers(0, 30, len(name)), X.nonzero()
    u, v = name[0], name[-1]
    expected = height - height[u] - csgraph.dijkstra(X, indices=u)
    X.data = height[heads] - height[tails] - X.data
    A = Matrix(X, MaxPlus())
    for method in "topological", "relaxation":
        assert A.closure(sources=[u], method=method)[0, :].tolist() == expected.tolist()
    assert sum(w for _, _, w in A.path(u, v).edges) == expected[v] == nearest(A, [u]).weights[v]


@shapes
@pytest.mark.parametrize("method", ["topological", "relaxation"])
def test_a_cycle_to_blame_keeps_its_name(shape, method):
    X, name = components(SHAPES[shape])
    A = Matrix(X, MinPlus()).updated([(name[-30], name[-31], -9), (name[-31], name[-30], 1)])
    with pytest.raises(DivergenceError) as caught:
        A.closure(sources=[name[0]], method=method)
    assert sum(A.at[pair] for pair in pairwise([*caught.value.cycle, caught.value.cycle[0]])) < 0


@pytest.mark.parametrize(
    "S", [MinPlus(), Boolean(), Counting(), KBest(MinPlus(), 2), MinPlus(object)], ids=repr
)
@pytest.mark.parametrize("method", ["auto", "topological", "elimination"])
def test_a_sparse_result_is_the_dense_one(S, method, either_way, monkeypatch):
    rng = random.Random(1)
    edges = [(v, rng.randrange(v) // 3, rng.randint(1, 5)) for v in [*range(1, 60), 7, 50, 51]]
    A = Matrix.from_edges([*edges, (0, 1, 2)], S)
    questions = {}, {"reflexive": False}, {"sources": [50, 7, 9]}, {"through": range(0, 60, 2)}
    expected = [A.closure(**options, method="floyd") for options in questions]
    monkeypatch.setattr(query.Query, "_reach", lambda _: 5.0)
    assert [A.closure(**options, method=method) for options in questions] == expected


def test_a_forest_is_closed_in_its_own_memory():
    n = 400_000
    up = sparse.csr_array((np.ones(n - 1, bool), (np.arange(1, n), np.arange(n - 1) // 30)), (n, n))
    A = Matrix(up, Boolean())
    depths = np.searchsorted([1, 31, 931, 27_931], np.arange(n), side="right")
    assert len(A.closure().entries()) == len(A.closure(max_edges=n).entries()) == (depths + 1).sum()


def test_iteration_takes_a_series_whose_rows_sum_to_more_than_one():
    X, ones = scale_free(300), np.ones(300)
    X *= 0.5 / eigsh(X, 1, return_eigenvectors=False)[0]
    assert X.sum(axis=1).max() > 1
    found = Matrix(X, Real()).closure(sources=[0], method="iteration")[0, :]
    assert found.sum() == pytest.approx(spsolve(sparse.eye_array(300).tocsr() - X, ones)[0], 1e-12)
    with pytest.raises(DivergenceError):
        Matrix(2.1 * X, Real()).closure(sources=[0], method="iteration")


def test_within_nearest_and_predecessors_beside_scipy(either_way):
    X, name = components([40, 1, 60])
    A, sources = Matrix(X, MinPlus()), name[[0, 17, 70]]
    rows = csgraph.dijkstra(X, indices=sources)
    assert (
        A.closure(sources=sources, within=14).to_numpy() == np.where(rows <= 14, rows, np.inf)
    ).all()
    found = nearest(A, sources)
    assert (found.weights == rows.min(axis=0)).all()
    assert all(
        rows[list(sources).index(u), v] == found.weights[v] for v, u in enumerate(found.sources)
    )
    for row, before in zip(rows, best_paths(A, sources=sources).predecessors, strict=True):
        assert ((before >= 0) == ((row > 0) & (row < np.inf))).all()
        assert all(row[u] + X[u, v] == row[v] for v, u in enumerate(before) if u >= 0)


def test_questions_with_no_meaning_are_refused_by_name():
    A = Matrix([[0.25, 0.5], [0.5, 0.25]], Real())
    for ask in (
        lambda: A.closure(within=0.5),
        lambda: nearest(A, [0]),
        lambda: ranked_paths(A, 0, 1),
    ):
        with pytest.raises(InputError, match=r"Real\(\)"):
            ask()


def steep(n):
    """Longest paths through a deep order with short cuts, closed by one costly edge back."""
    rng = np.random.default_rng(0)
    ends = np.sort(rng.integers(0, n, (2, 5 * n)), axis=0)
    ends = np.hstack([ends[:, ends[0] < ends[1]], [np.arange(n - 1), np.arange(1, n)]])
    X = -sparse.csr_array((rng.integers(1, 100, ends.shape[1]), tuple(ends)), (n, n), float)
    return X + sparse.csr_array(([1e6], ([n - 1], [0])), (n, n))


def hilly(side):
    X = grid(side, np.arange(1.0, 100)).tocoo()
    height = np.random.default_rng(0).integers(0, 500, side * side)
    return sparse.csr_array((X.data + height[X.row] - height[X.col] + 0.5, (X.row, X.col)))


@pytest.mark.parametrize("X", [steep(900), hilly(30)], ids=["steep", "hilly"])
@pytest.mark.parametrize("source", [0, 307])
def test_negative_edges_are_each_followed_a_few_times(X, source, interpreted):
    calls = []
    S = tropical(mul=lambda a, b: calls.append(1) or a + b, dtype=object, lawful=True)
    found = Matrix(X, S).closure(sources=[source], method="relaxation")[0, :]
    assert found.tolist() == csgraph.bellman_ford(X, indices=source).tolist()
    assert len(calls) < 12 * X.nnz


def test_a_gain_that_rounding_swallows_cuts_off_no_vertex(either_way):
    edges = [(0, 1, 1 / 3), (0, 2, 0), (2, 3, 0), (3, 1, -1 / 3), (1, 4, 1e17), (4, 5, 64)]
    A = Matrix.from_edges([*edges, (5, 6, 64), (6, 0, 1)], MinPlus())
    assert A.solve({0: 0}, side="right")[6] == A.path(0, 6).weight == 1e17 + 128
    assert A.closure(sources=[0], method="relaxation")[0, 6] == 1e17 + 128
