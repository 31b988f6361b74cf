"""Each path and route is added up again, edge by edge."""

import itertools
from math import inf

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

from algorithms import all_flows, best_paths
from semiring import (
    DistanceFlow,
    DivergenceError,
    InputError,
    Matrix,
    MinPlus,
    Real,
)
from tests import oracles
from tests.cases import CASES, LINKS, graphs

SELECTIVE = ["boolean", "min-plus", "max-min", "max-times", "min-max", "own min-plus", "fractions"]
passable = st.none() | st.sets(st.integers(0, 2))


def along(path, edges, u, v, through):
    """Every choice of parallel edges along a path, which must be simple and lawful."""
    assert (path.vertices[0], path.vertices[-1]) == (u, v)
    assert len(set(path.vertices)) == len(path.vertices)
    assert through is None or set(path.vertices[1:-1]) <= through
    hops = itertools.pairwise(path.vertices)
    return list(itertools.product(*([w for *ends, w in edges if tuple(ends) == h] for h in hops)))


def check_paths(case, n, edges, through):
    found = best_paths(Matrix.from_edges(edges, case.semiring, range(n)), through=through)
    paths = oracles.simple_paths(edges, range(n), through)
    for u, v in itertools.product(range(n), repeat=2):
        if (path := found.path(u, v)) is None:
            assert not paths[u, v]
        else:
            weight = case.answer(along(path, edges, u, v, through))
            assert path.weight == weight == case.answer(paths[u, v]) == found.matrix[u, v]


@pytest.mark.parametrize("name", SELECTIVE)
@given(data=st.data(), through=passable)
def test_best_paths(name, data, through):
    check_paths(CASES[name], *data.draw(graphs(CASES[name].weights, least=3, most=5)), through)


@given(graphs([0, 0, 1, 6], least=3), st.lists(st.integers(0, 9), min_size=6), passable)
def test_negative_edges_on_cycles_that_are_not_negative(graph, height, through):
    edges = [(u, v, (w + height[u] - height[v]) / 10) for u, v, w in graph[1]]
    check_paths(CASES["min-plus"], graph[0], edges, through)


def test_a_zero_cycle_and_vertex_zero(either_way):
    looping = Matrix.from_edges([(0, 1, 2), (1, 2, 0), (2, 1, 0), (2, 3, 5)], MinPlus())
    assert best_paths(looping).path(0, 3).vertices == (0, 1, 2, 3)
    by_zero = Matrix.from_edges([(2, 0, 1), (0, 1, 1), (2, 1, 5)], MinPlus())
    assert best_paths(by_zero).path(2, 1).vertices == (2, 0, 1)


def test_one_path_does_not_need_all_pairs():
    A = Matrix.from_edges([(0, 5, 1), (5, 9, 2), (7, 7, -1)], MinPlus(), range(10**6))
    assert best_paths(A).path(0, 9).weight == 3
    with pytest.raises(DivergenceError):
        best_paths(A).path(7, 7)


@given(
    graphs(LINKS, least=3, most=4), passable, st.lists(st.integers(0, 10), min_size=2, max_size=2)
)
def test_routes_are_the_fewest_that_serve_an_interval(graph, through, interval):
    (n, edges), (low, high) = graph, sorted(interval)
    flows = all_flows(
        Matrix.from_edges(edges, DistanceFlow(), range(n)), sources=[0], through=through
    )
    paths = oracles.simple_paths(edges, [0], through)
    for v in range(n):
        front, routes = oracles.distance_flow(paths[0, v]), flows.routes(0, v, low, high)
        assert flows.front(0, v) == front
        best = {
            demand / 2: next((pair for pair in front if pair[1] >= demand / 2), None)
            for demand in range(2 * low, 2 * high + 1)
        }
        assert [route.weight for route in routes] == sorted(set(best.values()) - {None})
        for route in routes:
            assert route.weight in oracles.distance_flow(along(route, edges, 0, v, through))
            served = [demand for demand, pair in best.items() if pair == route.weight]
            assert route.demands == (max(low, min(served) - 0.5), max(served))
        unserved = [demand for demand, pair in best.items() if pair is None]
        assert routes.unserved == ((max(low, unserved[0] - 0.5), high) if unserved else None)
        assert getattr(flows.route(0, v, high), "weight", None) == best[high]


def test_routes_read_well():
    links = [("a", "b", (1, 5)), ("a", "c", (2, 9)), ("c", "b", (2, 9))]
    assert str(all_flows(Matrix.from_edges(links, DistanceFlow())).routes("a", "b", 0, inf)) == (
        "demand 0 to 5: distance 1 by a → b\n"
        "demand 5 to 9: distance 4 by a → c → b\n"
        "demand 9 to ∞: no route"
    )


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda F: all_flows(F).routes(0, 1, 5, 2), "swap them"),
        (lambda F: all_flows(F).route(0, 1, -1), "from 0 up"),
        (lambda F: all_flows(F, sources=[0]).front(1, 0), "no vertex 1"),
        (lambda F: all_flows(F.map(len, MinPlus())), "DistanceFlow"),
        (lambda F: best_paths(F), "selective"),
        (lambda F: best_paths(F.map(len, Real())), "selective"),
        (lambda F: best_paths(F.map(len, MinPlus()), sources=[0]).path(1, 0), "sources"),
    ],
)
def test_mistakes_are_named(mistake, message):
    with pytest.raises(InputError, match=message):
        mistake(Matrix.from_edges([(0, 1, (1, 2))], DistanceFlow()))


@pytest.mark.parametrize("option", ["sources", "through"])
@pytest.mark.parametrize("mask", [[True, False, True], np.array([True, False, True])])
def test_a_mask_is_not_taken_for_vertices(option, mask):
    line = [(0, 1, (1, 1)), (1, 2, (1, 1))]
    fronts = Matrix.from_edges(line, DistanceFlow())
    for ask, A in (all_flows, fronts), (best_paths, fronts.map(len, MinPlus())):
        with pytest.raises(InputError, match="not a mask"):
            ask(A, **{option: mask})


def test_a_source_may_come_twice():
    fronts = Matrix.from_edges([(0, 1, (2, 5))], DistanceFlow())
    assert all_flows(fronts, sources=[0, 0]).front(0, 1) == ((2, 5),)


def test_one_route_does_not_compute_all_pairs():
    n = 100_000
    ring = Matrix(sparse.eye_array(n, k=1) + sparse.eye_array(n, k=1 - n), MinPlus())
    flows = all_flows(ring.map(lambda cost: (cost, 5), DistanceFlow()))
    assert flows.front(3, 5) == ((2, 5),)
    assert flows.route(n - 1, 0, 4).edges == ((n - 1, 0, (1, 5)),)
