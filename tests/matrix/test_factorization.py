"""Factor once, ask many, at sizes that the random chains do not reach."""

import pickle
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise

import numpy as np
import pytest
from scipy.sparse import coo_array, csgraph

from algorithms import all_flows
from semiring import Boolean, DistanceFlow, InputError, Matrix, MaxMin, MinPlus
from tests.helpers import data


def grid(side, seed=0):
    index = np.arange(side * side).reshape(side, side)
    a, b = np.append(index[:, :-1], index[:-1]), np.append(index[:, 1:], index[1:])
    weights = np.random.default_rng(seed).integers(1, 99, 2 * len(a)).astype(float)
    return coo_array((weights, (np.append(a, b), np.append(b, a))))


def test_threads_share_one_and_a_pickle_keeps_it():
    costs = grid(30)
    F, expected = Matrix(costs / 10, MinPlus()).factor(), csgraph.dijkstra(costs)
    exact = Matrix(coo_array((costs.data / 10, costs.coords)), MinPlus()).factor(like=F)
    sources, targets = np.random.default_rng(0).integers(0, 900, (2, 4000))
    table = costs.toarray()

    def ask(u, v):
        steps = pairwise(exact.path(u, v).vertices)
        return exact.at[u, v], sum(table[step] for step in steps) / 10

    with ThreadPoolExecutor(4) as pool:
        found = np.array(list(pool.map(ask, sources.tolist(), targets.tolist())))
    assert (expected[sources, targets] / 10 == found.T).all()
    assert (pickle.loads(pickle.dumps(exact)).pairs(sources, targets) == found[:, 0]).all()
    np.testing.assert_allclose(
        F.closure(sources=[5], targets=[7, 3]), expected[[5]][:, [7, 3]] / 10
    )


def test_a_graph_with_no_good_order_still_answers():
    x = np.random.default_rng(0).integers(1, 99, (150, 150))
    F, expected = Matrix(x, MinPlus()).factor(), csgraph.floyd_warshall(x)
    assert "no good order" in repr(F)
    assert F.at[3, 4] == F.path(3, 4).weight == expected[3, 4]
    assert F.pairs([9, 2, 9], [1, 1, 0]).tolist() == expected[[9, 2, 9], [1, 1, 0]].tolist()
    assert np.array_equal(F.closure(targets=[7]), expected[:, [7]])


def test_mistakes_are_named():
    A = Matrix.from_edges([("a", "b", 1), ("b", "c", 1)], MinPlus())
    F = A.factor()
    for job, message in (
        (lambda: F.at["a", "z"], "no vertex 'z'"),
        (lambda: F.pairs(["a", "b"], ["c"]), "2 sources and 1 target"),
        (lambda: A.T.factor(like=F), "no edge 'b' → 'a'"),
        (lambda: A[:2, :2].factor(like=F), "3 vertices, and this matrix has 2"),
        (lambda: Matrix(A.to_numpy(), MinPlus(), "xyz").factor(like=F), "other vertices"),
        (lambda: A.factor(like=A), "takes a Factorization"),
    ):
        with pytest.raises(InputError, match=message):
            job()
    assert A.map(float, MaxMin()).factor(like=A.map(bool, Boolean()).factor()).at["a", "c"] == 1


@pytest.mark.slow
def test_routes_on_a_large_network_come_from_its_factors():
    costs, widths = grid(23), grid(23, seed=1).data % 3 + 1
    edges = zip(*costs.coords, zip(costs.data, widths, strict=True), strict=True)
    flows = all_flows(Matrix.from_edges(edges, DistanceFlow()), sources=[0])
    for demand in (1, 2):
        wide = widths >= demand
        usable = coo_array((costs.data[wide], (costs.row[wide], costs.col[wide])), costs.shape)
        expected, table = csgraph.dijkstra(usable, indices=0), usable.toarray()
        for v in range(1, 529, 40):
            route = flows.route(0, v, demand)
            steps = [table[step] for step in pairwise(route.vertices)] if route else [np.inf]
            assert all(steps)
            assert sum(steps) == expected[v]


@pytest.mark.slow
def test_the_published_answers_for_luxembourg():
    def read(name):
        return np.fromfile(data(f"luxembourg/{name}"), "<u4")

    n = len(starts := read("first_out")) - 1
    ends = np.repeat(np.arange(n), np.diff(starts)), read("head")
    F = Matrix(coo_array((read("travel_time"), ends), (n, n)), MinPlus()).factor()
    found = F.pairs(read("source_node"), read("target_node"))
    assert (np.minimum(found, 2**31 - 1) == read("query_reference_travel_time_length")).all()
