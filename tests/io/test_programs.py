"""Files as other programs write them: none is misread in silence."""

import io
import warnings
from math import inf

import igraph
import networkx
import numpy as np
import pandas
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import io as scipy_io
from scipy import sparse

from semiring import Graph, InputError, MaxMin, MinPlus, Regex, SemiringWarning, read_graph
from tests.io.test_formats import GRAPHML
from tests.io.test_text import entries, read, rows_of

GML = "graph [ directed 1 node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 {} ] ]"
BOTH = [(1, 2, 4), (2, 1, 4)]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (GML.format("weight 2e-03"), [(1, 2, 0.002)]),
        (GML.format("weight 1E+2 # a note\n graphics [ width 2 ]"), [(1, 2, 100)]),
        (GML.format("weight 4 directed 0"), BOTH),
        (GML.format('weight 4 oneway "no"'), BOTH),
        (
            GRAPHML.replace('target="3"', 'target="3" directed="false"').replace('"edge"', '"all"'),
            [(1, 2, 0.5), (2, 3, 4), (3, 2, 4)],
        ),
        ("u,v,oneway,length / 1,2,False,10 / 2,1,True,30", [(1, 2, 10), (2, 1, 10)]),
        ("u,v,oneway,length / 1,2,no,9 / 2,1,no,9 / 1,2,no,4", BOTH),
        ("% sym positive / 1 2 4 / 2 1 7", BOTH),
        ("from,to,oneway,km / 1,2,-1,4 / 2,3,yes,5", [(2, 1, 4), (2, 3, 5)]),
        ("from,to,oneway,km / 1,2,B,4 / 2,3,F,5 / 1,3,T,6", [*BOTH, (2, 3, 5), (3, 1, 6)]),
        (
            "link_id,a_node,b_node,direction,distance / 7,1,2,0,4 / 8,2,3,1,5 / 9,1,3,-1,6",
            [*BOTH, (2, 3, 5), (3, 1, 6)],
        ),
        (
            "a_node,b_node,direction,time_ab,time_ba / 1,2,0,4,6 / 2,3,-1,,5",
            [(1, 2, 4), (2, 1, 6), (3, 2, 5)],
        ),
        ("source,target,cost,reverse_cost / 1,2,4,6 / 2,3,-1,5", [(1, 2, 4), (2, 1, 6), (3, 2, 5)]),
        ("from,to,km / １,2,１２．５", [(1, 2, 12.5)]),
        ("| from | to | km | / |---|:--|--:| / | 1 | 2 | 4 |", [(1, 2, 4)]),
        ("%%MatrixMarket matrix coordinate real general / 2 2 1 / 1 2 1.5D+01", [(1, 2, 15)]),
        ("1 2 {'weight': np.float64(2.5), 'open': np.True_, 'toll': -inf}", [(1, 2, 2.5)]),
        (f'from,to,km,shape / 1,2,4,"LINESTRING ({"1 2, " * 40_000})"', [(1, 2, 4)]),
    ],
    ids=lambda value: str(value)[:40],
)
def test_an_ordinary_file_gives_the_right_graph(text, expected, either_way):
    assert entries(rows_of(text)) == expected


def test_a_data_frame_has_the_same_conventions():
    frame = pandas.DataFrame({"source": [1], "target": [2], "cost": [-1], "reverse_cost": [5]})
    assert list(Graph.from_pandas(frame).matrix(MinPlus()).entries()) == [(2, 1, 5)]


def test_infinity_in_gml():
    assert read(GML.format("weight Inf")).matrix(MaxMin()).at[1, 2] == inf


@pytest.mark.parametrize(
    ("text", "warning", "edges"),
    [
        (
            "XA,11,AAA,1,BBB,2 / XA,11,BBB,2,CCC,3",
            r"0 and 1.*endpoints=\(2, 4\)",
            [("XA", "11")] * 2,
        ),
        ("p1 pp p2 / p2 pd p3", r"endpoints=\(0, 2\)", [("p1", "pp"), ("p2", "pd")]),
        ("% bip unweighted / 1 1 / 1 2", "bipartite", [("L1", "R1"), ("L1", "R2")]),
        ("from,to,km / a,b,2 / b,c,3 / Total,,5", "line 4.*totals", [("a", "b"), ("b", "c")]),
        ("from,to,cost / ,,km / a,b,2", "line 2.*units", [("a", "b")]),
        ("```csv / from,to,km / a,b,2 / ```", "fence", [("a", "b")]),
        ("from,to,direction,km / a,b,north,2", "'direction'.*'north'.*directed=", [("a", "b")]),
        ("from,to,oneway,km / a,b,,2 / b,c,yes,1", "blank.*both ways", [("a", "b"), ("b", "c")]),
        ("from,to,oneway,km / a,b,F,2 / b,c,T,1", "'F'.*both ways", [("a", "b"), ("b", "c")]),
    ],
)
def test_a_guess_is_named(text, warning, edges, either_way):
    with pytest.warns(SemiringWarning, match=warning):
        assert list(read(rows_of(text)).edges) == edges


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("4 3 / 2 3 / 1 / 1 4 / 3", "METIS"),
        ("% a ring / 4 4 / 2 4 / 1 3 / 2 4 / 1 3", "METIS"),
        ("3 2 001 / 2 5 / 1 5 3 7 / 2 7", "METIS"),
        ("from,to,directed,oneway / a,b,true,no", "'directed', 'oneway' disagree"),
        ("from,to,oneway / a,b,yes / b,c,reversible", "line 3.*'reversible'"),
        (GML.format("weight 1").replace("target 2", "target 9"), "no node has the id '9'"),
        (GRAPHML.replace(">9<", ">far<"), "line 5: 'weight' is declared double"),
        (GRAPHML.replace("</graph>", "<hyperedge/></graph>"), "hyperedge"),
    ],
    ids=lambda value: value[:30],
)
def test_what_is_not_read_is_named(text, message):
    with pytest.raises(InputError, match=message):
        read(rows_of(text))


def test_cytoscapes_interactions(tmp_path):
    (tmp_path / "a.sif").write_text("p1 pp p2\np2 pd p3 p4\nalone\n")
    graph = read_graph(tmp_path / "a.sif")
    assert graph.edges == (("p1", "p2"), ("p2", "p3"), ("p2", "p4"))
    assert graph.vertices[-1] == "alone"
    with pytest.warns(SemiringWarning, match="each edge weighs 1.*interaction"):
        assert graph.matrix(MinPlus()).closure().at["p1", "p4"] == 2


@pytest.mark.parametrize("symbols", [("01", "10"), ("1.50", "2"), ("-", "7"), ("x", "007")])
def test_symbols_are_spelt_as_the_file_has_them(symbols, either_way):
    graph = read("source,target,symbol\nz,p,0\np,q,{}\nq,r,{}\n".format(*symbols)).subgraph(
        ["p", "q", "r"]
    )
    found = graph.matrix(Regex(), "symbol").closure().at["p", "r"]
    assert found.replace("\\", "") == "".join(symbols)


TOWNS = "Road distances;;;; / No;Town;Ash;Elm;Oak / 1;Ash;;4;9 / 2;Elm;4;;3 / 3;Oak;9;3;"


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (TOWNS, None),
        (TOWNS.replace("2;Elm", "2;Elm St."), "'Elm St.' was taken for 'Elm'"),
        (";Ash;Elm;Oak / Ash;;4;9 / Elm;4;;3 / Oake;9;3;", "'Oake' was taken for 'Oak'"),
        (";Ash;Elm;Oak / Ash;;4;9 / Elm;4;;3 / Oak;9;3; / Total;13;7;12", "totals"),
        (";Ash;Elm;Oak;Sum / Ash;;4;9;13 / Elm;4;;3;7 / Oak;9;3;;12", "'Sum' is no vertex"),
        ("Size;;Ash;Elm;Oak / 90;Ash;;4;9 / 70;Elm;4;;3 / 50;Oak;9;3;", "'Size' is no vertex"),
    ],
)
def test_a_table_with_more_at_its_side(text, warning):
    with pytest.warns(SemiringWarning, match=warning) if warning else warnings.catch_warnings():
        A = read(rows_of(text)).matrix(MinPlus())
    assert A.labels == ("Ash", "Elm", "Oak")
    assert A.to_numpy().tolist() == [[inf, 4, 9], [4, inf, 3], [9, 3, inf]]


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("gbk", "北京 上海 广州"),
        ("cp932", "東京 大阪 さいたま"),
        ("cp949", "서울 부산 대구"),
        ("big5", "台北 高雄 臺中"),
        ("cp1253", "Αθήνα Πάτρα Βόλος"),
        ("cp1252", "Malmö Tromsø Besançon"),
        ("cp1250", "Plzeň Děčín Třebíč"),
        ("cp1254", "İstanbul Muğla Şırnak"),
    ],
)
def test_encodings(encoding, names):
    a, b, c = names.split()
    with pytest.warns(SemiringWarning, match="encoding="):
        assert read(f"from,to,km\n{a},{b},1\n{b},{c},2\n".encode(encoding)).vertices == (a, b, c)


def test_tntp_keeps_a_files_own_names():
    header = "init_node term_node capacity length free_flow_time b power speed critical_speed lanes"
    graph = read(f"<NUMBER OF LINKS> 1\n<END OF METADATA>\n~ {header} ;\n1 2 3 4 5 6 7 8 9 2 ;\n")
    assert list(graph.columns)[-3:] == ["speed", "critical_speed", "lanes"]


def by_networkx(write, **options):
    def save(edges, path):
        graph = networkx.MultiDiGraph()
        graph.add_weighted_edges_from((u, v, np.float64(w)) for u, v, w in edges)
        if write is networkx.write_gml:  # which takes only Python's own floats
            graph = networkx.MultiDiGraph([(u, v, {"weight": w}) for u, v, w in edges])
        write(graph, path, **options)

    return save


def by_igraph(format):
    return lambda edges, path: igraph.Graph.TupleList(edges, True, weights=True).write(path, format)


WRITERS = {
    "networkx gml": by_networkx(networkx.write_gml),
    "networkx graphml": by_networkx(networkx.write_graphml_xml),
    "networkx dictionaries": by_networkx(networkx.write_edgelist),
    "networkx commas": by_networkx(networkx.write_edgelist, delimiter=","),
    "networkx weights": by_networkx(networkx.write_weighted_edgelist),
    "igraph gml": by_igraph("gml"),
    "igraph graphml": by_igraph("graphml"),
    "igraph dot": by_igraph("dot"),
    "igraph pajek": by_igraph("pajek"),
    "networkx gexf": by_networkx(networkx.write_gexf),
    "networkx pajek": by_networkx(networkx.write_pajek),
    "igraph ncol": by_igraph("ncol"),
    "pandas": lambda edges, path: pandas.DataFrame(edges, columns=["u", "v", "w"]).to_csv(path),
}
NAMES = st.sampled_from(["a", "R&D", "007", "x<y"])
WEIGHTS = st.sampled_from([0.002, 1e-7, 3e22, 1.0, 0.0, -2.5, 1234.5])


@pytest.mark.parametrize("writer", WRITERS)
@given(edges=st.lists(st.tuples(NAMES, NAMES, WEIGHTS), max_size=5))
def test_a_round_trip_through_the_real_writers(writer, edges, tmp_path):
    edges = [("a", "b", 1.5), ("b", "a", 2.5), *edges]
    WRITERS[writer](edges, str(tmp_path / "graph"))
    graph = read_graph(tmp_path / "graph")
    (weights,) = graph.columns.values()
    assert sorted((*e, w) for e, w in zip(graph.edges, weights, strict=True)) == sorted(edges)
    assert graph.directed


@pytest.mark.parametrize("dtype", ["uint64", "int8", "float32", "bool"])
def test_what_scipy_writes(dtype):
    scipy_io.mmwrite(stream := io.BytesIO(), sparse.coo_array(np.array([[0, 1], [0, 0]], dtype)))
    assert entries(stream.getvalue()) == [(1, 2, 1)]


@pytest.mark.parametrize(
    "save",
    [
        by_networkx(networkx.write_adjlist),
        by_networkx(networkx.write_multiline_adjlist),
        by_igraph("lgl"),
    ],
)
def test_the_other_formats_of_those_writers_are_refused_by_name(save, tmp_path):
    save([("a", "b", 1.0), ("b", "c", 2.0), ("c", "d", 3.0)], str(tmp_path / "graph"))
    with pytest.raises(InputError, match="this is"):
        read_graph(tmp_path / "graph")


def test_a_networkx_edge_list_with_spaces_after_its_lines(tmp_path):
    (path := tmp_path / "a.edgelist").write_text("1 2 {'weight': 0.5}  \n2 3 {'weight': 2}\t\n")
    assert list(read_graph(path).matrix(MinPlus()).entries()) == [(1, 2, 0.5), (2, 3, 2)]


def test_pgroutings_closed_edge_is_pointed_out_with_no_reverse_cost(tmp_path):
    (path := tmp_path / "a.csv").write_text("id,source,target,cost\n1,1,2,4\n2,2,3,-1\n")
    with pytest.warns(SemiringWarning, match="line 3.*pgRouting"):
        read_graph(path)
    graph = read_graph(path, directed=True)
    assert graph.matrix(MinPlus()).at[2, 3] == -1
    with pytest.raises(InputError, match="given by its name, not as a Series"):
        graph.matrix(MinPlus(), graph.to_pandas().cost * 2)
