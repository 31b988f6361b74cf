"""Third-party files, with their quirks."""

import csv
from math import inf

import numpy as np
import pytest
from scipy import io as scipy_io

from semiring import Boolean, DivergenceError, InputError, MaxMin, MinPlus
from tests.helpers import data, network, published


@pytest.mark.parametrize(
    ("name", "vertices", "edges", "directed"),
    [
        ("csv/asoiaf-book1-edges.csv", 187, 684, False),
        ("csv/european_cities.csv", 24, 24 * 23, True),
        ("csv/gmns_arlington_link.csv", 20, 27, True),
        ("csv/ilmesafe_b.csv", 81, 81 * 80, True),
        ("csv/mandl1_links.txt", 15, 42, True),
        ("dimacs/boost_max_flow3.dat", 12, 43, True),
        ("dimacs/rome99.gr", 3353, 8870, True),
        ("tntp/Austin_net.tntp", 7388, 18961, True),
        ("tntp/Braess_net.tntp", 4, 5, True),
        ("tntp/Hessen-Asym_net.tntp", 4660, 6674, True),
        ("tntp/Philadelphia_net.tntp", 13389, 40003, True),
        ("zoo/Geant2012.graphml", 40, 61, False),
        ("zoo/Rediris.gml", 19, 32, False),
    ],
)
def test_sizes(name, vertices, edges, directed):
    graph = network(name)
    assert (len(graph.vertices), len(graph.edges), graph.directed) == (vertices, edges, directed)


@pytest.mark.parametrize(
    "name",
    ["LFAT5_hypersparse", "cover", "full", "full_symmetric", "skew_int8", "west0067"],
)
def test_matrix_market_beside_scipy(name):
    theirs = scipy_io.mmread(data(f"mtx/{name}.mtx"))
    graph, stored = network(f"mtx/{name}.mtx"), {}
    for (u, v), weight in zip(graph.edges, graph.columns["weight"], strict=True):
        stored |= {(u - 1, v - 1): weight} | ({} if graph.directed else {(v - 1, u - 1): weight})
    dense = isinstance(theirs, np.ndarray)
    assert stored == dict(np.ndenumerate(theirs) if dense else theirs.todok().items())


def test_matrix_market_answers():
    answers, karate = published("matrix_market"), network("mtx/karate.mtx").matrix(Boolean())
    hops = karate.map(lambda _: 1, MinPlus()).closure(sources=[31])
    assert hops[0, :].tolist() == answers["karate_hops_from_31"]
    west = network("mtx/west0067.mtx").matrix(MinPlus())
    assert network("mtx/west0067_noheader.mtx").matrix(MinPlus()) == west
    with pytest.raises(DivergenceError):
        west.closure()
    assert {-inf, inf} <= set(network("mtx/matrix_fp64.mtx").columns["weight"])
    assert 2**63 - 1 in network("mtx/matrix_int64.mtx").columns["weight"].tolist()


@pytest.mark.parametrize(
    ("name", "reason"),
    [
        ("mtx/complex.mtx", "complex"),
        ("mtx/lp_afiro.mtx", "square"),
        ("tntp/SiouxFalls_node.tntp", "not graphs"),
        ("pmed/pmed1.txt", "format='pmed'"),
    ],
)
def test_what_is_no_graph(name, reason):
    with pytest.raises(InputError, match=reason):
        network(name)


@pytest.mark.parametrize(("kind", "source"), [("directed", 1), ("undirected", 2)])
def test_graphalytics(kind, source):
    graph = network(f"graphalytics/example-{kind}.e", directed=kind == "directed")
    expected = np.loadtxt(data(f"graphalytics/example-{kind}-SSSP"))[:, 1]
    np.testing.assert_allclose(graph.matrix(MinPlus()).closure(sources=[source])[0, :], expected)


def test_munich_keeps_its_columns_in_place():
    graph, lines = network("tntp/munich_net.tntp"), data("tntp/munich_net.tntp").read_text()
    assert max(graph.vertices) > 2e9
    assert inf in graph.columns["free_flow_time"]
    fields = lines.splitlines()[1417].strip("\t ;").split("\t")
    row = graph.edges.index((int(fields[0]), int(fields[1])))
    found = [values[row] for values in graph.columns.values()]
    np.testing.assert_array_equal(found, [float(x.strip() or "nan") for x in fields[2:]])


def test_one_network_in_two_formats():
    assert network("csv/SiouxFalls_net.csv").edges == network("tntp/SiouxFalls_net.tntp").edges
    for name in ("Rediris", "Rnp"):
        both = (network(f"zoo/{name}.{suffix}") for suffix in ("gml", "graphml"))
        gml, graphml = (graph.matrix(MaxMin(), missing="skip") for graph in both)
        assert gml == graphml


def test_blank_capacities_are_counted():
    with pytest.raises(InputError, match=r"22 edges.*missing="):
        network("zoo/Geant2012.graphml").matrix(MaxMin())


def test_tables_keep_their_labels():
    assert "İSTANBUL" in network("csv/ilmesafe_b.csv").vertices
    with data("csv/european_cities.csv").open() as file:
        names, first, *_ = csv.reader(file, delimiter=";")
    A = network("csv/european_cities.csv").matrix(MinPlus())
    assert (A.labels, A[0, 1:].tolist()) == (tuple(names), list(map(float, first[1:])))
