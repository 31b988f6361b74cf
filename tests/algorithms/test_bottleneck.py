from math import inf

import networkx
import pytest
from hypothesis import given

from algorithms import best_paths, graph_bottleneck
from semiring import InputError, Matrix, MaxMin, MinMax, MinPlus, define
from tests import oracles
from tests.cases import connected_graphs, graphs

METHODS = ("auto", "threshold", "components", "search")
CAPACITIES = [1, 2, 2.5, 9]


@given(graphs(CAPACITIES, least=2) | connected_graphs(CAPACITIES).filter(lambda g: g[0] > 1))
def test_every_method_equals_the_definition(graph):
    (n, edges), paths = graph, oracles.simple_paths(graph[1], range(graph[0]))
    widths = {(u, v): oracles.widest(paths[u, v]) for u in range(n) for v in range(n)}
    value = min(widths.values())
    wider = networkx.empty_graph(n, networkx.DiGraph)
    wider.add_edges_from((u, v) for u, v, capacity in edges if capacity > value)
    part = {v: min(c) for c in networkx.strongly_connected_components(wider) for v in c}
    joining = {(u, v) for u, v, w in edges if w == value and part[u] != part[v]} - set(wider.edges)
    A = Matrix.from_edges(edges, MaxMin(), range(n))
    for method in METHODS:
        found = graph_bottleneck(A, method=method)
        assert (found.value, found.edges) == (value, tuple(sorted(joining)))
        assert found.pair == min(pair for pair in widths if widths[pair] == value)
    path = best_paths(A).path(*found.pair)
    assert (path.weight if path else 0) == value


@pytest.mark.parametrize("method", METHODS)
def test_other_semirings_whose_product_is_the_worse_factor(method):
    edges = [("a", "b", 3.0), ("b", "a", 0.0), ("b", "a", 8.0)]
    assert graph_bottleneck(Matrix.from_edges(edges, MinMax()), method=method).value == 3
    own = define("own", zero=-inf, one=inf, add=lambda a, b: max(a, b), mul=lambda a, b: min(a, b))
    assert graph_bottleneck(Matrix.from_edges(edges[:2], own), method=method).value == 0
    with pytest.raises(InputError, match="worse of its factors"):
        graph_bottleneck(Matrix.from_edges(edges, MinPlus()), method=method)


def test_one_vertex_is_held_to_nothing():
    found = graph_bottleneck(Matrix([[4]], MaxMin()))
    assert (found.value, found.edges, found.pair) == (inf, (), None)
