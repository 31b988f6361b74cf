import io
import sys

import networkx
import pandas
import pytest

from semiring import (
    Counting,
    Graph,
    InputError,
    MinPlus,
    Provenance,
    Regex,
    SemiringWarning,
    read_graph,
)

ROWS = {"from": ["a", "a", "b", "c"], "to": ["b", "b", "a", "a"], "cost": [0, 3, 1.5, 2]}


@pytest.fixture
def graph():
    return Graph.from_pandas(pandas.DataFrame(ROWS))


def test_pandas_and_networkx_keep_parallel_edges_and_zero_weights(graph):
    for copy in (Graph.from_pandas(graph.to_pandas()), Graph.from_networkx(graph.to_networkx())):
        assert (copy.vertices, copy.edges) == (graph.vertices, graph.edges)
        assert copy.columns["cost"].tolist() == ROWS["cost"]


def test_an_undirected_graph_with_an_isolated_vertex_survives_both():
    original = networkx.MultiGraph([((0, 0), "x", {"weight": 2})])
    original.add_node("alone")
    graph = Graph.from_pandas(Graph.from_networkx(original).to_pandas())
    assert networkx.utils.graphs_equal(graph.to_networkx(), original)
    assert graph.matrix(MinPlus()).at["x", (0, 0)] == 2


def test_subgraphs(graph):
    assert graph.largest_component().vertices == ("a", "b")
    assert graph.subgraph(["c", "a"]).edges == (("c", "a"),)
    with pytest.raises(InputError, match="no vertex 'z'"):
        graph.subgraph(["z"])


def test_semirings_that_need_no_column(graph):
    assert graph.matrix(Counting()).at["a", "b"] == 2
    assert graph.matrix(Regex()).at["b", "a"] == "<b,a>"
    assert graph.matrix(Provenance()).at["b", "a"] == {frozenset({("b", "a")})}


def test_a_graph_with_no_weights_counts_hops_aloud():
    with pytest.warns(SemiringWarning, match="each edge weighs 1"):
        assert Graph.from_networkx(networkx.path_graph(4)).matrix(MinPlus()).closure()[0, 3] == 3


def test_an_unknown_column_lists_the_others(graph):
    with pytest.raises(InputError, match="no column 'time'; the columns are cost"):
        graph.matrix(MinPlus(), "time")


def test_a_missing_extra_gives_the_command(graph, monkeypatch):
    monkeypatch.setitem(sys.modules, "networkx", None)
    with pytest.raises(ImportError, match="pip install networkx"):
        graph.to_networkx()


def test_ends_may_be_in_the_index_but_a_table_of_distances_is_refused(graph):
    assert Graph.from_pandas(pandas.DataFrame(ROWS).set_index(["from", "to"])).edges == graph.edges
    with pytest.raises(InputError, match=r"Matrix\(frame"):
        Graph.from_pandas(graph.matrix(MinPlus()).to_pandas())


def test_zones_survive_a_trip_through_pandas():
    text = "<NUMBER OF NODES> 3\n<FIRST THRU NODE> 2\n<NUMBER OF LINKS> 2\n1 2 9 1;\n2 3 9 1;\n"
    with pytest.warns(SemiringWarning, match="zone"):
        frame = read_graph(io.StringIO(text)).to_pandas()
    assert Graph.from_pandas(frame.assign(doubled=2 * frame.length)).through == (2, 3)
    frame.loc[2] = 3, 4, 9, 1
    assert Graph.from_pandas(frame).through == (2, 3, 4)
