"""What is particular to each method, and the choice between them."""

import numpy as np
import pytest
from scipy import sparse
from scipy.sparse import csgraph

from semiring import (
    Boolean,
    Counting,
    DistanceFlow,
    InputError,
    Matrix,
    MaxMin,
    MinPlus,
    Real,
    progress,
)
from tests.cases import DENSE, TWO_BY_TWO
from tests.shapes import grid, tangle


@pytest.mark.parametrize("n", [1, 2, 7, 33])
@pytest.mark.parametrize("method", DENSE)
def test_cycles_in_a_semiring_neither_idempotent_nor_commutative(n, method, either_way):
    rng = np.random.default_rng(n)
    blocks = rng.uniform(0, 0.4 / n, (n, n, 2, 2)) * (rng.random((n, n, 1, 1)) < 0.6)
    inverse = np.linalg.inv(np.eye(2 * n) - blocks.transpose(0, 2, 1, 3).reshape(2 * n, 2 * n))
    expected = inverse.reshape(n, 2, n, 2).transpose(0, 2, 1, 3).reshape(n, n, 4)
    A = Matrix(blocks.reshape(n, n, 4), TWO_BY_TWO)
    found = A.closure(method=method).to_numpy().tolist()
    np.testing.assert_allclose(found, expected, atol=1e-12)
    column = A.closure(targets=[n - 1], method=method).to_numpy().tolist()
    np.testing.assert_allclose(column, expected[:, -1:], atol=1e-12)


@pytest.mark.parametrize(
    ("A", "method", "reason"),
    [
        (Matrix([[None, -1], [2, None]], MinPlus()), "search", "negative"),
        (Matrix([[0.5]], Real()), "search", "selective"),
        (Matrix([[0.5]], Real()), "relaxation", r"a \+ a = a"),
        (Matrix([[(1, 1)]], DistanceFlow()), "relaxation", "lists"),
        (Matrix([[0, 1], [1, 0]], Counting()), "squaring", "does not settle"),
        (Matrix([[1]], MinPlus()), "dijkstra", "choose from auto, floyd"),
    ],
)
def test_a_method_that_does_not_apply_says_why(A, method, reason):
    with pytest.raises(InputError, match=reason):
        A.closure(method=method)


def test_squaring_counts_no_path_twice():
    chain = Matrix.from_edges([(i, i + 1) for i in range(9)], Counting())
    assert np.array_equal(chain.closure(method="squaring"), np.triu(np.ones((10, 10))))


def test_the_plan_follows_the_shape_of_the_job():
    roads = Matrix(grid(50, [1.5, 2, 7]), MinPlus())
    assert roads.plan().method == "elimination"
    assert roads.plan(sources=[0]).method == "search"
    assert Matrix(np.ones((600, 600)), MinPlus()).plan().method == "blocked"
    assert Matrix([[1]], MinPlus()).plan().method == "floyd"


def test_the_plan_gives_up_on_an_order_that_fills_in():
    plan = Matrix(tangle(4000, 32_000), MinPlus()).plan()
    assert plan.method in ("search", "relaxation")
    assert "factors" in plan.objections["elimination"]
    assert plan.reason in repr(plan)


@pytest.mark.parametrize("longest", [4000, 2.6e8])
@pytest.mark.parametrize("method", ["blocked", "elimination", "relaxation"])
def test_paths_that_outgrow_a_narrow_integer(longest, method, compiled):
    n = 150
    A = Matrix.from_edges([(i, i + 1, longest) for i in range(n - 1)], MinPlus())
    gaps = np.arange(n) - np.arange(n)[:, np.newaxis]
    assert np.array_equal(A.closure(method=method), np.where(gaps < 0, np.inf, gaps * longest))


@pytest.mark.parametrize("shape", ["uniform", "metric", "two clusters"])
def test_relaxation_thins_a_dense_graph_without_changing_it(shape, compiled):
    rng, n = np.random.default_rng(0), 300
    x = rng.uniform(1, 100, (n, n))
    if shape == "metric":
        points = rng.random((n, 2))
        x = np.hypot(*(points[:, np.newaxis] - points).T) + 1e-3
    elif shape == "two clusters":
        x[:150, 150:] += 1000
        x[150:, :150] = np.inf
    found = Matrix(x, MinPlus()).closure(method="relaxation")
    np.testing.assert_allclose(found, csgraph.floyd_warshall(x.copy()))


@pytest.mark.parametrize("capacities", [3, 64, 200])
@pytest.mark.parametrize("scale", [1, 3000, np.pi])
def test_fronts_equal_one_search_for_each_capacity(capacities, scale, compiled):
    """Up to 64 capacities go in layers, and long distances outgrow the narrow ones."""
    costs = grid(9, [1, 2, 3]).tocoo() * scale
    flows = np.random.default_rng(0).integers(1, capacities + 1, costs.nnz)
    edges = zip(costs.row, costs.col, zip(costs.data, flows, strict=True), strict=True)
    fronts = Matrix.from_edges(edges, DistanceFlow()).closure(method="elimination").to_numpy()
    for flow in np.unique(flows)[:: 1 + capacities // 10]:
        usable = sparse.csr_array(sparse.coo_array((costs.data * (flows >= flow), costs.coords)))
        usable.eliminate_zeros()
        found = [[next((d for d, f in x if f >= flow), np.inf) for x in row] for row in fronts]
        np.testing.assert_allclose(found, csgraph.dijkstra(usable))


def test_a_front_has_no_cap(either_way):
    links = [(0, 1, (i, i)) for i in range(1, 301)] + [(1, 2, (2 * i, i)) for i in range(1, 301)]
    A = Matrix.from_edges(links, DistanceFlow())
    for method in ("floyd", "elimination", "search"):
        assert A.closure(method=method)[0, 2] == tuple((3 * i, i) for i in range(1, 301))


def test_a_hub_does_not_upset_the_ordering(compiled):
    spokes = [edge for v in range(1, 400) for edge in ((0, v, v), (v, 0, 1))]
    found = Matrix.from_edges(spokes, MinPlus()).closure(method="elimination")
    assert found[7, :].tolist() == [0 if v == 7 else v + 1 for v in range(400)]


def test_reachability_through_strong_components():
    links = tangle(1500, 2000)
    expected = np.isfinite(csgraph.shortest_path(links))
    assert np.array_equal(Matrix(links, Boolean()).closure(method="search"), expected)


def test_one_factorization_answers_right_sides_of_any_precision():
    costs = grid(20, [1, 2, 3])
    factors, distances = Matrix(costs, MinPlus()).factor(), csgraph.dijkstra(costs)
    for last in (1, 0.25, 1e7, np.pi, -2):
        B = Matrix(sparse.coo_array(([last], ([5], [0])), (400, 1)), MinPlus())
        np.testing.assert_allclose(factors.solve(B)[:, 0], distances[:, 5] + last)


def test_progress_is_reported_to_the_end():
    seen = []
    with progress(lambda *report: seen.append(report)):
        Matrix(np.ones((100, 100)), MaxMin()).closure(method="blocked")
    assert seen == [("closing", done, 4) for done in (1, 2, 3, 4)]


@pytest.mark.slow
def test_a_million_vertices_and_five_million_edges():
    costs = tangle(10**6, 5 * 10**6)
    A = Matrix(costs, MinPlus())
    np.testing.assert_allclose(A.closure(sources=[1])[0, :], csgraph.dijkstra(costs, indices=1))
    assert len((A @ A).entries()) == (costs @ costs).nnz


@pytest.mark.parametrize("n", [0, 3, 80])
@pytest.mark.parametrize("option", ["sources", "targets"])
def test_an_empty_question_has_a_plan(n, option):
    A = Matrix.identity(n, MinPlus())
    assert 0 in A.closure(**{option: []}, method=A.plan(**{option: []}).method).shape
