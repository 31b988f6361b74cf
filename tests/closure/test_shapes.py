"""Graphs that are acyclic, or nearly so, and results that are sparse, beside other tools."""

import random
from fractions import Fraction
from itertools import islice, pairwise

import networkx as nx
import numpy as np
import pytest
from scipy import sparse
from scipy.sparse import csgraph
from scipy.sparse.linalg import eigsh, spsolve

from algorithms import all_flows, best_paths, edge_marginals, nearest, ranked_paths
from semiring import (
    Boolean,
    Counting,
    DistanceFlow,
    DivergenceError,
    InputError,
    KBest,
    Log,
    Matrix,
    MaxMin,
    MaxPlus,
    MinPlus,
    Pareto,
    Real,
    define,
)
from semiring.closure import query


def components(sizes, seed=0):
    """Rings with chords, in a row with some short cuts, under shuffled numbers. Costs are 1 … 9."""
    rng, n, edges, first = random.Random(seed), sum(sizes), {}, 0
    for size in sizes:
        inside = range(first, first + size)
        ring = pairwise([*inside, first]) if size > 1 or rng.random() < 0.1 else ()
        chords = [(rng.choice(inside), rng.choice(inside)) for _ in range(size - 1)]
        onward = [(rng.choice(inside), min(first + size + k, n - 1)) for k in (0, rng.randrange(9))]
        edges |= {pair: rng.randint(1, 9) for pair in (*ring, *chords, *onward)}
        first += size
    name = np.random.default_rng(seed).permutation(n)
    ends = name[np.array(list(edges)).T]
    return sparse.csr_array((np.array(list(edges.values()), float), tuple(ends)), (n, n)), name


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


def scale_free(n):
    return nx.to_scipy_sparse_array(nx.barabasi_albert_graph(n, 3, seed=0), dtype=float)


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


@pytest.mark.parametrize("seed", range(3))
def test_ranked_paths_beside_networkx(seed, either_way):
    X, name = components([1, 25, 1, 12], seed)
    X = sparse.csr_array(X + X.T)
    G, (u, v) = nx.from_scipy_sparse_array(X, create_using=nx.DiGraph), name[[3, -1]].tolist()
    expected = [
        nx.path_weight(G, p, "weight")
        for p in islice(nx.shortest_simple_paths(G, u, v, "weight"), 40)
    ]
    found = list(islice(ranked_paths(Matrix(X, MinPlus()), u, v), 40))
    assert (
        [p.weight for p in found]
        == [nx.path_weight(G, p.vertices, "weight") for p in found]
        == expected
    )
    assert len({p.vertices for p in found if len(set(p.vertices)) == len(p.vertices)}) == 40
    walks = islice(ranked_paths(Matrix(X, MinPlus()), u, v, simple=False), 12)
    K = Matrix(X, KBest(MinPlus(), 12))
    rows = [K.closure(sources=[u], method=method)[0, v] for method in ("search", "elimination")]
    assert rows == [tuple(p.weight for p in walks)] * 2


def least(a, b):
    return b if a is None else a if b is None else min(a, b)


def test_a_late_walk_may_need_wider_numbers():
    S = define(
        "whole", zero=None, one=0, add=least, mul=lambda a, b: None if None in (a, b) else a + b
    )
    walks = ranked_paths(Matrix([[2**60, 1], [None, None]], S), 0, 1, simple=False)
    assert [p.weight for p in islice(walks, 12)] == [k * 2**60 + 1 for k in range(12)]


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


def test_one_route_does_not_compute_all_pairs():
    n = 100_000
    ring = Matrix(sparse.eye_array(n, k=1) + sparse.eye_array(n, k=1 - n), MinPlus())
    flows = all_flows(ring.map(lambda cost: (cost, 5), DistanceFlow()))
    assert flows.front(3, 5) == ((2, 5),)
    assert flows.route(n - 1, 0, 4).edges == ((n - 1, 0, (1, 5)),)


def test_marginals_with_start_and_final_weights():
    half = Fraction(1, 2)
    A = Matrix.from_edges(
        [("a", "c", half), ("b", "c", half), ("c", "d", 1), ("b", "x", 1), ("x", "x", 2)],
        Real(object),
    )
    found = edge_marginals(A, {"a": 1, "b": 3}, {"c": 10, "d": 1})
    assert found.entries() == [("a", "c", 11 * half), ("c", "d", 2), ("b", "c", 33 * half)]


@pytest.mark.parametrize("complement", [False, True])
def test_a_masked_product_beside_scipy(complement, either_way):
    X = scale_free(80)
    Y = sparse.csr_array(X.multiply(np.arange(1, 81)))
    A, B = Matrix(X, Real()), Matrix(Y, Real())
    expected = (X @ Y).toarray()
    assert ((A @ B).to_numpy() == expected).all()
    assert (
        A.matmul(B, mask=A, complement=complement).to_numpy()
        == expected * (X.toarray() != complement)
    ).all()
