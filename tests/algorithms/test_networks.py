"""Real networks beside their published answers."""

import numpy as np
import pytest

from algorithms import all_flows, graph_bottleneck, graph_center, k_center
from semiring import Boolean, DistanceFlow, MaxMin, MinPlus, read_graph
from tests.helpers import PAPER, data, network, published

ROADS = ("SiouxFalls", "EMA", "Anaheim", "berlin-mitte-center", "ChicagoSketch")
NAMES = [
    "paper-example.csv",
    *(pytest.param(f"tntp/{name}_net.tntp", marks=pytest.mark.slow) for name in ROADS),
]


def load(name):
    cost = "cost" if name.endswith(".csv") else "free_flow_time"
    return network(name), cost, published("networks")[name]


@pytest.mark.parametrize("name", NAMES)
def test_all_pairs(name):
    graph, cost, answers = load(name)
    assert (len(graph.vertices), len(graph.edges)) == (answers["vertices"], answers["edges"])
    for rule, through in ("all_passable", None), ("zones_not_passable", graph.through):
        expected = answers.get(rule, answers["all_passable"])
        distances = graph.matrix(MinPlus(), cost).closure(through=through).to_numpy()
        assert np.isfinite(distances).sum() == expected["reachable_pairs"]
        total = distances[np.isfinite(distances)].sum()
        assert total == pytest.approx(expected["sum_of_distances"], rel=1e-12)
        flows = all_flows(graph.matrix(DistanceFlow(), (cost, "capacity")), through=through)
        assert len(flows.matrix.entries(split=True)) == expected["total_front_size"]
        longest = expected["longest_front"]
        assert flows.front(*longest["pair"]) == tuple(map(tuple, longest["front"]))


@pytest.mark.parametrize("name", NAMES)
def test_the_largest_component(name):
    graph, cost, answers = load(name)
    graph, expected = graph.largest_component(), answers["largest_component"]
    assert len(graph.vertices) == expected["vertices"]
    for method in ("auto", "threshold", "components", "search"):
        found = graph_bottleneck(graph.matrix(MaxMin(), "capacity"), method=method)
        assert found.value == expected["bottleneck"]
    for measure, A, methods in (
        ("hops", graph.matrix(Boolean()), ("doubling", "bounds", "closure")),
        ("cost", graph.matrix(MinPlus(), cost), ("bounds", "closure")),
    ):
        for direction in ("out", "in", "both"):
            for method in methods:
                found = graph_center(A, direction=direction, method=method)
                answer = {"radius": found.radius, "vertices": list(found.vertices)}
                assert answer == expected[f"center_{measure}_{direction}"]


@pytest.mark.parametrize("number", [1, 2, 3, 4, 5, 6, 10, 13, 16, 25, 38])
def test_k_centres(number):
    name = f"pmed/pmed{number}.txt"
    k, A = int(data(name).read_text().split()[2]), network(name, format="pmed").matrix(MinPlus())
    found = k_center(A, k)
    assert found.radius == found.lower_bound == published("k_center_radius")[name]
    assert found.optimal
    assert len(set(found.vertices)) == k
    assert A.closure(sources=found.vertices).reduce(0).max() == found.radius


def test_a_route_in_sioux_falls():
    A = network("tntp/SiouxFalls_net.tntp").matrix(DistanceFlow(), ("free_flow_time", "capacity"))
    assert all_flows(A).route(12, 17, flow=5000).weight == (27.0, 5000.0)


@pytest.mark.parametrize("method", ["auto", "threshold", "components", "search"])
def test_the_bottleneck_of_the_paper(method):
    found = graph_bottleneck(read_graph(PAPER).matrix(MaxMin()), method=method)
    assert (found.value, found.edges) == (9, ((2, 5), (7, 8)))
