"""A guess about a column needs evidence. Without it there is a warning or a refusal."""

import io
import warnings

import openpyxl
import pandas as pd
import pytest

from semiring import Graph, InputError, MinPlus, Real, SemiringWarning, read_graph


def read(text, **options):
    return read_graph(io.StringIO(text.replace(" / ", "\n") + "\n"), **options)


CHAIN = "0.5,0.25,0.25 / 0.125,0.5,0.375 / 0.25,0.25,0.5"


@pytest.mark.parametrize(
    ("text", "labels"),
    [
        (f"a,b,c / {CHAIN}", ("a", "b", "c")),
        (f"rain,sun,snow / {CHAIN}", ("rain", "sun", "snow")),
        (f"0,1,2 / {CHAIN}", (0, 1, 2)),
        (CHAIN, (0, 1, 2)),
        ("up,down / 0.75,0.25 / 0.5,0.5", ("up", "down")),
    ],
)
def test_a_markov_chain_is_a_table(text, labels):
    A = read(text).matrix(Real())
    assert (A.labels, A[0, 1]) == (labels, 0.25)


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("id,duration,predecessors / 1,3,0 / 2,2,1 / 3,4,1 / 4,1,2;3", "list of tasks"),
        ("task,days,depends_on / A,3, / B,2,A / C,4,A", "list of tasks"),
        ("a,b,c / 0.5,0.25,0.25 / 0.125,0.5,0.375", "fractions"),
        (
            "sector,Farm,Mill,Homes,Exports / Farm,10,2,3,4 / Mill,1,2,3,4 / "
            "Imports,1,2,3,4 / Wages,4,3,2,1 / Taxes,1,1,1,1",
            "one column for each vertex",
        ),
        ("state,b,c,d / a,1,2,3 / b,0,1,2 / c,1,0,2 / d,1,1,0", "one column for each vertex"),
        (",Bern,Basel,Chur", "header with no rows"),
        ("city,Bern,Basel,Chur", "header with no rows"),
    ],
)
def test_refusals(text, advice):
    with pytest.raises(InputError, match=advice):
        read(text)


def test_a_better_named_column_is_not_passed_over():
    spans = pd.DataFrame(
        {"from": ["a"], "to": ["b"], "gap": pd.to_timedelta(["5min"]), "line": [7]}
    )
    for graph in read("from,to,duration,line / a,b,0:10,7 / b,c,0:05,8"), Graph.from_pandas(spans):
        with pytest.raises(InputError, match="does not hold plain numbers"):
            graph.matrix(MinPlus())
    assert read("from,to,when,fee / a,b,2020-01-05,7").matrix(MinPlus())[0, 1] == 7


@pytest.mark.parametrize("names", [("source", "target", "hours"), ("home", "away", "goals")])
def test_an_index_may_be_an_end(names):
    frame = pd.DataFrame([("a", "b", 1), ("b", "c", 2)], columns=names)
    for given in frame.set_index(names[0]), frame, frame.rename_axis("row"):
        assert Graph.from_pandas(given).edges == (("a", "b"), ("b", "c"))


def test_is_bidirectional():
    A = read("from,to,length,is_bidirectional / a,b,1,1 / b,c,2,0").matrix(MinPlus())
    assert [(u, v) for u, v, _ in A.entries()] == [("a", "b"), ("b", "a"), ("b", "c")]


def test_ids_that_a_spreadsheet_has_touched():
    assert read("from,to / 1E+05,7 / 7,100000").vertices == (7, 100000)
    for blank in "NA", "#N/A":
        with pytest.warns(SemiringWarning, match="was read as a vertex"):
            read(f"from,to / 1,7 / 7,{blank}")


@pytest.mark.parametrize(
    ("row", "cell"),
    [(["=A2", "=B2", "=C2"], "A3"), (["b", "#N/A", 2], "B3"), (["b", "c", "#DIV/0!"], "C3")],
)
def test_a_workbook_cell_with_no_value(row, cell, tmp_path):
    book = openpyxl.Workbook()
    for cells in ["from", "to", "cost", "note"], ["a", "b", 1, "=1+1"], row:
        book.active.append(cells)
    book.save(tmp_path / "edges.xlsx")
    with pytest.raises(InputError, match=f"the cell {cell} holds"):
        read_graph(tmp_path / "edges.xlsx")


def test_gml_on_one_line():
    text = 'Creator "x" graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 ] ]'
    assert read(text).edges == ((1, 2),)


@pytest.mark.parametrize("top", ["Distances,2024 / ,A,B,C", ",A,B,C / ,km,km,km"])
def test_captions_on_a_distance_table(top):
    with warnings.catch_warnings(action="ignore"):
        A = read(f"{top} / A,0,1,2 / B,1,0,3 / C,2,3,0").matrix(MinPlus())
    assert (A.labels, A[1, 2]) == (("A", "B", "C"), 3)
