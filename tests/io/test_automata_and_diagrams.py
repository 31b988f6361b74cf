"""OpenFst's text, DOT, JSON, GEXF and Pajek, against the programs that write them."""

import gzip
import io
import json
import math
import pickle
import re
import sys
from collections import Counter
from fractions import Fraction
from itertools import product

import networkx
import pandas as pd
import pydot
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import semiring as sr
from semiring import Graph, InputError, Matrix, SemiringWarning, read_graph, write_graph

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")


def read(text, **options):
    return read_graph(io.StringIO(text), **options)


def rows(graph, *names):
    return Counter(graph.rows(*names))


def multigraph(kind):
    graph = kind()
    graph.add_nodes_from(["Zürich HB", "b", "c", "alone"])
    graph.add_weighted_edges_from(
        [("Zürich HB", "b", 0.0), ("Zürich HB", "b", 2.5), ("c", "b", 1.0), ("c", "c", 1e-7)]
    )
    return graph


def node_link(word):
    def write(graph, path):
        data = networkx.node_link_data(graph)  # whose word depends on its version
        data[word] = data.pop("links", None) or data.pop("edges")
        path.write_text(json.dumps(data))

    return write


WRITERS = {
    "links": node_link("links"),
    "edges": node_link("edges"),
    "gexf": networkx.write_gexf,
    "pajek": networkx.write_pajek,
    "dot": networkx.nx_pydot.write_dot,
}


@pytest.mark.parametrize("kind", [networkx.MultiGraph, networkx.MultiDiGraph])
@pytest.mark.parametrize("name", WRITERS)
def test_parallel_edges_zeros_and_directions_survive(name, kind, tmp_path):
    original = multigraph(kind)
    WRITERS[name](original, path := tmp_path / "graph")
    graph = read_graph(path)
    assert set(graph.vertices) == set(original)
    assert graph.directed == original.is_directed()
    assert rows(graph, "weight") == Counter(original.to_directed().edges(data="weight"))
    assert len(graph.matrix(sr.MinPlus()).entries()) == (3 if graph.directed else 5)


@pytest.mark.parametrize("name", WRITERS)
def test_a_file_that_is_cut_short_is_refused(name, tmp_path):
    WRITERS[name](multigraph(networkx.MultiDiGraph), path := tmp_path / "graph")
    whole = path.read_text().rstrip()
    last = whole.index("*arcs") if name == "pajek" else len(whole)  # it has no mark for its end
    for end in range(20, last, 7):
        with pytest.raises(InputError):
            read(whole[:end])


ACCEPTOR = "0 1 a 0.5\n0 1 007 1.5\n1 1 1\n1 2 <eps> 0.25\n2 3.5\n1\t9\n3 Infinity\n"


def test_an_acceptor_keeps_its_symbols_start_and_final_weights():
    graph = pickle.loads(pickle.dumps(read(ACCEPTOR)))
    assert list(graph.columns["label"]) == ["a", "007", "1", "<eps>"]
    assert (graph.vertices, graph.start, graph.finals) == ((0, 1, 2, 3), 0, {2: 3.5, 1: 9})
    assert graph.matrix(sr.MinPlus()).solve(graph.finals)[graph.start] == 4.25
    part = graph.subgraph([1, 3])
    assert (part.start, part.finals) == (None, {1: 9})
    assert Graph.from_frame(graph.to_pandas()).finals == graph.finals


def test_the_start_is_the_first_line_s_state():
    graph = read("5\t2\ta\tx\n2\t5\t \t@0@\t1.5\n2\n")
    assert (graph.start, graph.finals) == (5, {2: 0})
    assert graph.rows("input", "output", "weight") == [(5, 2, "a", "x", 0), (2, 5, " ", "@0@", 1.5)]


@pytest.mark.parametrize(
    ("arcs", "columns"),
    [("0 1 a b\n1 2 c 2", 3), ("0 1 a 0.5\n1 2 c 2", 2), ("0 1 7 7\n1\n1 2 8 8", 3)],
)
def test_four_fields_are_told_apart_by_evidence(arcs, columns):
    assert len(read(arcs + "\n2\n").columns) == columns


def test_four_fields_without_evidence_get_a_warning():
    with pytest.warns(SemiringWarning, match="format='acceptor'"):
        assert "output" in read("0 1 3 4\n1\n1 2 5 6\n2\n").columns
    assert list(read("0 1 3 4\n1\n", format="acceptor").columns["weight"]) == [4]


@pytest.mark.parametrize("text", [ACCEPTOR, "3 1 a b 2\n1 3 1 1\n0 1 x y\n1 0.5\n"])
def test_an_automaton_comes_back_as_it_was_written(text, tmp_path):
    write_graph(graph := read(text), path := tmp_path / "a.txt")
    again = read_graph(path)
    assert rows(again, *graph.columns) == rows(graph, *graph.columns)
    assert (again.vertices, again.start, again.finals) == (
        graph.vertices,
        graph.start,
        graph.finals,
    )


def test_what_openfst_cannot_hold_is_refused_and_the_old_file_stays(tmp_path):
    (path := tmp_path / "a.att").write_text("old")
    graph = Graph.from_frame(pd.DataFrame({"from": [0], "to": [1], "label": ["a b"]}))
    for options, cause in ({}, "start="), ({"start": 0}, "spaces"), ({"start": 7}, "no vertex 7"):
        with pytest.raises(InputError, match=cause):
            write_graph(graph, path, **options)
    assert path.read_text() == "old"


def test_dot_s_defaults_subgraphs_chains_and_ports():
    graph = read(
        """/* a machine */ digraph "G" {
        graph [rankdir=LR]; node [shape=circle]; edge [weight=2; fontsize=9]
        a:n -> {b c} -> "d e":p:s [label="x \\"y\\""] // to both
        subgraph cluster { edge [weight=0] b -> -1; {rank=same; p, q} }
        p, q -> a [dir=back]
        c -> b [dir=both, label=<<b>bold</b> &amp; more>, weight=1e-3]
        }"""
    )
    assert graph.vertices == ("a", "b", "c", "d e", "-1", "p", "q")
    expected = [("a", "b", 2), ("a", "c", 2), ("b", "d e", 2), ("c", "d e", 2), ("b", "-1", 0)]
    expected += [("a", "p", 2), ("a", "q", 2), ("c", "b", 0.001), ("b", "c", 0.001)]
    assert rows(graph, "weight") == Counter(expected)
    assert set(graph.columns["label"]) == {'x "y"', None, "bold & more"}
    assert graph.columns.numeric() == ["weight"]
    assert read("strict graph { a -- b [w=1]; b -- a [w=2] }").rows("w")[0] == ("a", "b", 2)


def test_dot_s_lists_with_ports_and_subgraphs_opened_again():
    assert read("digraph { a:p, b:q -> c:n, d }").edges == tuple(product("ab", "cd"))
    again = "digraph { subgraph s { edge [w=2]; a } subgraph s { b -> a } c -> subgraph s {} }"
    assert read(again).rows("w", missing=0) == [("b", "a", 2), ("c", "a", 0), ("c", "b", 0)]


def test_an_automaton_in_dot_has_its_start_and_its_final_states(tmp_path):
    graph = read(
        "digraph { node [shape=doublecircle]; q; node [shape=circle]; go [shape=point];"
        "go -> p; p -> q [label=a]; q -> q [label=b] }"
    )
    assert (graph.vertices, graph.start, graph.finals) == (("q", "p"), "p", {"q": 0})
    assert graph.matrix(sr.Regex()).closure().at["p", "q"] == "ab*"
    write_graph(read(ACCEPTOR), tmp_path / "a.dot")
    graph = read_graph(tmp_path / "a.dot")
    assert (graph.start, graph.finals) == (0, {2: 3.5, 1: 9})


def test_a_stray_line_in_a_list_of_edges_is_pointed_out():
    with pytest.warns(SemiringWarning, match="cut short"):
        read("1 2 5\n2 3 7\n3\n3 4 2\n")


TRICKY = st.text(st.sampled_from('ab \\"<>&;#{}[]:,=-/*\n\rNlé😀'), min_size=1, max_size=6)
WORDS = st.sampled_from(["node", "edge", "&amp;", "<b>x</b>", '"]; x -> y [a="', "\\N", "\\"])


@settings(max_examples=40, deadline=None, derandomize=True)
@given(st.lists(TRICKY | WORDS, min_size=3, max_size=3, unique=True))
def test_labels_written_to_dot_stay_text(tmp_path_factory, names):
    u, v, label = names
    frame = pd.DataFrame({"from": [u, u], "to": [v, v], "label": label, "directed": [True, False]})
    write_graph(Graph.from_frame(frame), path := tmp_path_factory.mktemp("dot") / "a.dot")
    (parsed,) = pydot.graph_from_dot_data(path.read_text("utf-8"))
    assert (len(parsed.get_nodes()), len(parsed.get_edges())) == (2, 2)
    assert all(edge.get_label().startswith('"') for edge in parsed.get_edges())
    expected = [(u, v, label), (u, v, label), (v, u, label)]
    assert [tuple(row) for row in read_graph(path).rows("label")] == expected


def test_pajek_s_sections():
    graph = read(
        '% c\n*Network n\n*Vertices 4\n1 "a b" 0.1 0.2\n2 c\n3 d\n4 e\n*Arcs\n1 2 0 c Red l "x y"\n'
        "*Edges\n2 3\n*Arcslist\n4 1 2\n*Partition p\n*Vertices 4\n1\n1\n2\n2\n"
    )
    expected = [("a b", "c", 0), ("c", "d", 1), ("d", "c", 1), ("e", "a b", 1), ("e", "c", 1)]
    assert rows(graph, "weight") == Counter(expected)
    assert graph.columns["label"][0] == "x y"
    assert read("*Vertices 2\n*Matrix\n0 2.5\n0 0\n").rows("weight") == [(1, 2, 2.5)]
    assert read("*Vertices 3 1\n*Matrix\n0 4\n").rows("weight") == [(1, 3, 4), (3, 1, 4)]


GEXF = """<gexf><graph defaultedgetype="directed">
<attributes class="edge"><attribute id="0" title="toll" type="integer"><default>7</default>
</attribute></attributes><nodes><node id="0" label="a"/><node id="1" label="b"/></nodes><edges>
<edge source="0" target="1" weight="0"><attvalues><attvalue for="0" value="3"/></attvalues></edge>
<edge source="0" target="1" type="undirected"/></edges></graph></gexf>"""


def test_gexf_s_defaults_and_mixed_directions():
    expected = [("a", "b", 0, 3), ("a", "b", 1, 7), ("b", "a", 1, 7)]
    assert read(GEXF).rows("weight", "toll") == expected


def test_json_ids_keep_their_types_and_links_may_go_by_position():
    nodes = [{"id": 1}, {"id": "1"}, {"id": [0, 1]}]
    data = {"directed": True, "nodes": nodes, "edges": [{"source": "1", "target": [0, 1]}]}
    assert read(json.dumps(data)).edges == (("1", (0, 1)),)
    early = {"nodes": [{"name": "a"}, {"name": "b"}], "links": [{"source": 1, "target": 0}]}
    with pytest.warns(SemiringWarning, match="directed=True"):
        assert read(json.dumps(early)).rows() == [("b", "a"), ("a", "b")]


@pytest.mark.parametrize(
    ("S", "weights"),
    [
        (sr.MinPlus(), [0, 2.5]),
        (sr.MaxMin(), [math.inf, 2]),
        (sr.Boolean(), [True, True]),
        (sr.MinPlus(object), [Fraction(1, 3), 10**5000]),
        (sr.DistanceFlow(), [(1, 2), (3, math.inf)]),
        (sr.KBest(sr.MinPlus(), 3), [1, 2]),
        (sr.Lexicographic(sr.MinPlus(), sr.MaxMin()), [(1, 2), (0, 4)]),
    ],
    ids=lambda x: type(x).__name__,
)
def test_our_own_json_is_read_back(S, weights, tmp_path):
    u, v = weights
    A = Matrix.from_edges([("1", 1, u), ("1", 1, v), (1, (2, 3), v)], S, [(2, 3), "z", 1, "1"])
    sr.write_matrix(A, tmp_path / "a.json")
    assert read_graph(tmp_path / "a.json").matrix(S) == A


def test_a_matrix_as_dot(tmp_path):
    A = Matrix.from_edges([("a", "b", 0), ("b", "a", 0.1 + 0.2)], sr.MinPlus(), "abc")
    sr.write_matrix(A, tmp_path / "a.gv")
    assert list(read_graph(tmp_path / "a.gv").matrix(sr.MinPlus()).entries()) == list(A.entries())


NODES = '{"directed": true, "nodes": [{"id": "a"}], "links": '
DAMAGED = [
    ("0 1 a 1\n1 2 b\n2 3 c d 4\n3\n", "line 2: 3 fields"),
    ("0 1 a b x\n1\n", "line 1: the weight 'x'"),
    ("0 1 5\n1 2 6\n2", "cut short"),
    ("0 1 a 0.5\n1 2 b 0.7x\n2\n", "line 2: the weight '0.7x'"),
    ("digraph { a -> b [label=Node] }", "'Node' is a keyword"),
    ("digraph { a -> subgraph s }", "no braces"),
    ('{"directed": true, "nodes": [{"id": "0"}], "links": [{"source": 0, "target": 0}]}', "id 0"),
    ("*Vertices 3\n*Arcs\n1 2 5 2 3 4\n", "no part of an edge"),
    ("*Vertices 3\n*Arcs\n1 2 x 7\n", "the weight 'x' is not"),
    ("digraph { a -> b [label=", "not valid DOT"),
    ("digraph {\n a -> b\n c -> \n}", "line 3: this is not valid DOT"),
    ("digraph { a -- b }", "no edges --"),
    ("digraph { a } digraph { b }", "several graphs"),
    ("digraph " + "{" * 5000, "nested beyond"),
    ('digraph { a -> b [label="' + "x" * 100_000, "not valid DOT"),
    (NODES + '[{"source": "a", "target": "b"}]}', "no node has the id 'b'"),
    (NODES + '[{"source": "a"}]}', "link 0 needs"),
    (NODES + '[{"source": "a", "target": {}}]}', "cannot label"),
    (NODES + "[" * 100_000, "nested beyond"),
    ('{"rows": [1], "columns": [1], "entries": [[1, 2, 3]]}', "no row and no column"),
    ("[[1, 2]]", "holds no graph"),
    (GEXF.replace('value="3"', 'value="x"'), "line 4: 'toll' is declared integer"),
    (GEXF.replace('target="1" t', 'target="9" t'), "line 5: no node has the id '9'"),
    ('<!DOCTYPE g [<!ENTITY a "b">]>' + GEXF, "entities"),
    ("<gexf>" + "<a>" * 1000, "nested beyond"),
    ("*Vertices 2\n*Arcs\n1 3 1\n", "line 3: '3' is not a vertex"),
    ("*Vertices 2\n*Arcs\n1 2 x\n", "line 3: the weight 'x'"),
    ("*Vertices 2\n*Matrix\n0 1\n", "promises 2 rows"),
    ("*Vertices 99999999999\n*Arcs\n", "the limit is"),
]


@pytest.mark.parametrize(("text", "cause"), DAMAGED, ids=[cause for _, cause in DAMAGED])
def test_damage_is_named(text, cause):
    with pytest.raises(InputError, match=re.escape(cause)):
        read(text)


def test_the_limit_on_archives_holds_for_json():
    with pytest.raises(InputError, match="expands beyond"):
        read_graph(io.BytesIO(gzip.compress(b'{"nodes": [' + b" " * (40 << 20), 9)))


@pytest.mark.parametrize(
    ("module", "data", "extra"),
    [("pydot.dot_parser", b"graph {}", "dot"), ("pyarrow", b"PAR1\0", "parquet")],
)
def test_a_missing_extra_is_named(module, data, extra, monkeypatch):
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(ImportError, match=f"extra '{extra}'"):
        read_graph(io.BytesIO(data))
