"""Centres, medians and k centres beside brute force."""

import itertools
from math import inf

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from algorithms import graph_center, graph_median, k_center
from semiring import (
    Boolean,
    InputError,
    Matrix,
    MaxMin,
    MaxTimes,
    MinPlus,
    NoCenterError,
    Real,
    TooLargeError,
)
from tests import oracles
from tests.cases import COSTS, connected_graphs, graphs

METHODS = ("auto", "doubling", "bounds", "closure")
directions = st.sampled_from(["out", "in", "both"])


def any_graphs(weights):
    return graphs(weights) | connected_graphs(weights, most=7)


def table(n, edges, direction, join=max):
    d = oracles.distances(n, edges)
    sides = {"out": lambda a, b: a, "in": lambda a, b: b, "both": lambda a, b: join((a, b))}
    return [[sides[direction](d[u][v], d[v][u]) for v in range(n)] for u in range(n)]


def check(find, figures, n, edges, field="radius"):
    if min(figures) == inf:
        with pytest.raises(NoCenterError) as raised:
            find()
        u, v = raised.value.pair
        assert oracles.distances(n, edges)[u][v] == inf
    else:
        found = find()
        assert found.vertices == tuple(u for u in range(n) if figures[u] == min(figures))
        assert getattr(found, field) == float(min(figures))


@pytest.mark.parametrize(
    ("S", "weights", "methods"),
    [
        (Boolean(), [1], METHODS),
        (MinPlus(), [0, 1, 2, 5], METHODS),
        (MinPlus(), COSTS, ("auto", "bounds", "closure")),
    ],
    ids=["hops", "whole costs", "decimals"],
)
@given(data=st.data(), direction=directions)
def test_centre(S, weights, methods, data, direction):
    n, edges = data.draw(any_graphs(weights))
    A, figures = Matrix.from_edges(edges, S, range(n)), list(map(max, table(n, edges, direction)))
    for method in methods:
        check(lambda m=method: graph_center(A, direction=direction, method=m), figures, n, edges)


@given(any_graphs(COSTS), directions)
def test_median(graph, direction):
    A = Matrix.from_edges(graph[1], MinPlus(), range(graph[0]))
    figures = list(map(sum, table(*graph, direction, sum)))
    check(lambda: graph_median(A, direction=direction), figures, *graph, field="total")


@given(any_graphs(COSTS), directions, st.integers(1, 4))
def test_k_centres(graph, direction, k):
    (n, edges), rows = graph, table(*graph, direction)
    A = Matrix.from_edges(edges, MinPlus(), range(n))
    radius, sites = min(
        (max(min(rows[c][v] for c in sites) for v in range(n)), sites)
        for sites in itertools.combinations(range(n), min(k, n))
    )
    if radius == inf:
        with pytest.raises(NoCenterError) as raised:
            k_center(A, k, direction=direction)
        assert oracles.distances(n, edges)[raised.value.pair[0]][raised.value.pair[1]] == inf
    else:
        found = k_center(A, k, direction=direction)
        assert (found.vertices, found.radius, found.optimal) == (sites, float(radius), True)


@given(connected_graphs([1, 2, 5]), st.sampled_from(["bounds", "closure"]))
def test_the_centre_by_width(graph, method):
    (n, edges), paths = graph, oracles.simple_paths(graph[1], range(graph[0]))
    widths = [min(oracles.widest(paths[u, v]) for v in range(n)) for u in range(n)]
    found = graph_center(Matrix.from_edges(edges, MaxMin()), method=method)
    assert found.radius == max(widths)
    assert found.vertices == tuple(u for u in range(n) if widths[u] == max(widths))


@pytest.mark.parametrize("n", [2, 3, 7, 8, 9, 63, 64, 65, 130])
@pytest.mark.parametrize("method", METHODS)
def test_a_line_and_a_ring_of_any_length(n, method):
    line = Matrix.from_edges(itertools.pairwise(range(n)), Boolean(), directed=False)
    found = graph_center(line, method=method)
    assert (found.vertices, found.radius) == (tuple(sorted({(n - 1) // 2, n // 2})), n // 2)
    ring = Matrix.from_edges([(i, (i + 1) % n) for i in range(n)], Boolean())
    found = graph_center(ring, method=method)
    assert (found.vertices, found.radius) == (tuple(range(n)), n - 1)


@pytest.mark.parametrize("method", METHODS)
def test_one_vertex_none_and_an_isolated_one(method):
    assert graph_center(Matrix.zeros((1, 1), Boolean()), method=method).radius == 0
    with pytest.raises(InputError, match="no vertices"):
        graph_center(Matrix.zeros((0, 0), Boolean()), method=method)
    apart = Matrix.from_edges([(0, 1), (1, 2)], Boolean(), range(4), directed=False)
    with pytest.raises(NoCenterError, match=r"no path from 0 to 3.*largest_component"):
        graph_center(apart, method=method)


def test_both_ways_needs_one_vertex_with_a_full_row_and_a_full_column():
    A = Matrix.from_edges([(0, 1), (0, 2), (1, 2), (2, 0), (0, 3), (3, 2)], Boolean())
    radii = [graph_center(A, direction=way).radius for way in ("out", "in", "both")]
    assert radii == [1, 1, 2]


def test_bounds_needs_no_table():
    n = 200_000
    tree = Matrix.from_edges(((v, (v - 1) // 2) for v in range(1, n)), Boolean(), directed=False)
    found = graph_center(tree, method="bounds")
    assert (found.vertices, found.radius) == ((0,), 17)


def test_out_of_time_gives_the_best_found_and_a_bound():
    A = Matrix(np.random.default_rng(0).uniform(1, 9, (60, 60)), MinPlus())
    hurried, exact = k_center(A, 3, time_limit=0), k_center(A, 3)
    assert not hurried.optimal
    assert hurried.lower_bound <= exact.radius <= hurried.radius
    assert A.closure(sources=hurried.vertices).reduce(0).max() == hurried.radius


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda A: graph_center(A, method="doubling"), "whole and not negative"),
        (lambda A: graph_center(A.map(abs, MaxTimes()), method="doubling"), "costs that add up"),
        (lambda A: graph_center(A.map(abs, Real())), "selective"),
        (lambda A: graph_center(A, direction="up"), "choose from out, in, both"),
        (lambda A: graph_center(A.to_numpy()), "takes a Matrix"),
        (lambda A: k_center(A, 0), "k must be"),
        (lambda A: k_center(A, 1, time_limit=-1), "time_limit"),
    ],
)
def test_mistakes_are_named(mistake, message):
    with pytest.raises(InputError, match=message):
        mistake(Matrix([[None, 0.5], [0.5, None]], MinPlus()))


def test_doubling_refuses_a_vast_expansion():
    with pytest.raises(TooLargeError, match="bounds"):
        graph_center(Matrix([[None, 10**9], [1, None]], MinPlus()), method="doubling")
