"""The formats with a grammar of their own, and the limits on all of them."""

import gzip
import io
import tracemalloc
import warnings
from contextlib import suppress
from math import inf

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from semiring import Boolean, InputError, MaxMin, MinPlus, SemiringWarning, read_graph
from semiring.io.reader import FORMATS
from tests.io.test_text import CLEAN, TABLE, entries, read

BANNER = "%%MatrixMarket matrix "
TNTP = """<NUMBER OF NODES> 3
<FIRST THRU NODE> 1
<NUMBER OF LINKS> 2
<END OF METADATA>
~ init term capacity length time ;
\t1\t2\t10\t7\t0.5\t;
\t2\t3\t20\t8\t4;
"""
GRAPHML = """<?xml version="1.0"?><graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="w" for="edge" attr.name="weight" attr.type="double"><default>4</default></key>
<graph edgedefault="directed"><node id="1"/><node id="2"/><node id="3"/>
<edge id="e" source="1" target="2"><data key="w">0.5</data></edge>
<edge id="e" source="1" target="2"><data key="w">9</data></edge>
<edge source="2" target="3"/></graph></graphml>"""
GML = """graph [ directed 1 node [ id 1 ] node [ id 2 ] node [ id 3 ]
edge [ source 1 target 2 weight 0.5 ] edge [ source 1 target 2 weight 9 ]
edge [ source 2 target 3 weight 4 ] ]"""
SAMPLES = {
    "mtx": BANNER + "coordinate real general\n% note\n3 3 2\n1 2 0.5\n2 3 4\n",
    "dimacs": "c note\np sp 3 3\na 1 2 0.5\na 1 2 9\na 2 3 4\n",
    "dimacs min": "p min 3 2\nn 1 4\nn 3 -4\na 1 2 0 10 0.5\na 2 3 0 20 4\n",
    "graphml": GRAPHML,
    "gml": GML,
    "networkx": "1 2 {'weight': 0.5}\n2 3 {'weight': 4}\n",
}


@pytest.mark.parametrize("name", SAMPLES)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_format_is_recognised_from_its_content(name, encoding):
    content = SAMPLES[name].replace("\n", "\r\n").encode(encoding)
    assert entries(gzip.compress(content)) == [(1, 2, 0.5), (2, 3, 4)]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("coordinate real symmetric\n2 2 2\n2 1 3\n2 2 0\n", [[inf, 3], [3, 0]]),
        ("coordinate integer skew-symmetric\n2 2 1\n2 1 3\n", [[inf, -3], [3, inf]]),
        ("array real general\n2 2\n1\n2\n3\n4\n", [[1, 3], [2, 4]]),
        ("array real symmetric\n2 2\n1\n2\n3\n", [[1, 2], [2, 3]]),
    ],
)
def test_the_layouts_of_matrix_market(text, expected):
    assert read(BANNER + text).matrix(MinPlus()).to_numpy().tolist() == expected


def test_dimacs_maximum_flow():
    graph = read("p max 3 1\nn 1 s\nn 3 t\na 1 2 7\n")
    assert (graph.vertices, graph.matrix(MaxMin()).at[1, 2]) == ((1, 2, 3), 7)


def test_pmed_is_undirected_and_the_last_cost_holds():
    assert entries("2 2 1\n1 2 3\n2 1 8\n", format="pmed") == [(1, 2, 8), (2, 1, 8)]


@pytest.mark.parametrize("gap", ["\n", "\n\n"])
@pytest.mark.parametrize(("counts", "other"), [("6 5 2", "pmed"), ("6 6 5", "mtx")])
def test_a_line_of_counts_is_not_taken_for_an_edge(counts, other, gap):
    with pytest.raises(InputError, match=f"format='{other}'"):
        read(gap.join([counts, *(f"{v} {v + 1} 7" for v in range(1, 6))]))


def test_tntp_columns_go_by_position():
    columns = {name: values.tolist() for name, values in read(TNTP).columns.items()}
    assert columns == {"capacity": [10, 20], "length": [7, 8], "free_flow_time": [0.5, 4]}


def test_zones_are_announced_once():
    with pytest.warns(SemiringWarning, match=r"through=graph.through.*subgraph") as caught:
        graph = read(TNTP.replace("NODE> 1", "NODE> 3"))
    assert (len(caught), graph.through) == (1, (3,))
    assert graph.matrix(MinPlus(), "length").closure(through=graph.through).at[1, 3] == inf


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (SAMPLES["mtx"].replace("3 3 2", "3 3 5"), "line 3: the header promises 5 entries"),
        (SAMPLES["mtx"].replace("2 3 4", "2 4 4"), "line 5: .*4.* is not a vertex"),
        (SAMPLES["mtx"].replace("3 3 2", "3 4 2"), "must be square"),
        (SAMPLES["mtx"].replace("real", "complex"), "complex"),
        (SAMPLES["dimacs"].replace("3 3", "3 2"), "line 2: the header promises 2 arcs"),
        (TNTP.replace("LINKS> 2", "LINKS> 3"), "line 3: the header promises 3 links"),
        (TNTP.replace("LINKS> 2", "LINKS> 3") + "3 1 5 5 1", "line 8.*cut short"),
        (GRAPHML[:-20], "not valid GraphML.*line 6"),
        (GRAPHML.replace("<graphml", '<!DOCTYPE x [<!ENTITY a "b">]><graphml'), "entities"),
        (GML[:-3], "not valid GML"),
    ],
    ids=lambda value: value[:30],
)
def test_a_broken_file_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


class Endless(io.RawIOBase):
    def read(self, size):
        return b"7" * size


@pytest.mark.parametrize(
    "make",
    [
        lambda: io.StringIO(f"p sp {10**12} 0\n"),
        lambda: io.StringIO(f"{BANNER}coordinate real general\n{10**12} {10**12} 0\n"),
        lambda: io.StringIO(TNTP.replace("NODES> 3", f"NODES> {10**12}")),
        lambda: io.BytesIO(gzip.compress(b"1 2\n" * 2**20) * 1000),
        Endless,
    ],
    ids=["dimacs", "mtx", "tntp", "archive", "line"],
)
def test_what_is_beyond_a_limit_is_refused_in_little_memory(make):
    stream = make()
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match="limit"):
            read_graph(stream)
        assert tracemalloc.get_traced_memory()[1] < 100e6
    finally:
        tracemalloc.stop()


PIECES = [*'\n\r\t ,;"#%-.0129\0', "é", "1e999", "inf", "nan", "9" * 30, "from", "type", "<", "[1]"]


@st.composite
def damaged(draw):
    text = draw(st.sampled_from([CLEAN, TABLE, TNTP, "3 2 1\n1 2 5\n2 3 5\n", *SAMPLES.values()]))
    for _ in range(draw(st.integers(1, 4))):
        at = draw(st.integers(0, len(text)))
        text = (
            text[:at] + draw(st.sampled_from(["", *PIECES])) + text[at + draw(st.integers(0, 9)) :]
        )
    return text.encode()


@settings(max_examples=25 * settings().max_examples)
@given(
    damaged() | st.binary() | st.lists(st.sampled_from(PIECES)).map("".join),
    st.none() | st.sampled_from(list(FORMATS)),
)
def test_any_bytes_give_a_graph_or_an_input_error(content, format):
    with suppress(InputError), warnings.catch_warnings():
        warnings.simplefilter("ignore", SemiringWarning)
        graph = read(content, format=format)
        assert {end for edge in graph.edges for end in edge} <= set(graph.vertices)
        if len(graph.vertices) < 1000:
            assert graph.matrix(Boolean()).labels == graph.matrix(MinPlus()).labels
