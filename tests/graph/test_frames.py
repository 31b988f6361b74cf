"""Frames and series of pandas, Polars and Arrow, Parquet, and durations."""

import io
import math
from datetime import timedelta

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import semiring as sr
from semiring import Graph, InputError, Matrix, MinPlus, read_graph


def parquet(data):
    pq.write_table(pa.table(data), file := io.BytesIO())
    return file.getvalue()


MAKERS = {
    "pandas": lambda data, **x: Graph.from_frame(pa.table(data).to_pandas(), **x),
    "polars": lambda data, **x: Graph.from_frame(pl.DataFrame(data), **x),
    "lazy": lambda data, **x: Graph.from_frame(pl.LazyFrame(data), **x),
    "arrow": lambda data, **x: Graph.from_frame(pa.table(data), **x),
    "batch": lambda data, **x: Graph.from_frame(pa.record_batch(data), **x),
    "parquet": lambda data, **x: read_graph(io.BytesIO(parquet(data)), **x),
}
each_maker = pytest.mark.parametrize("make", MAKERS.values(), ids=MAKERS)


@each_maker
@pytest.mark.parametrize("names", [("z", "007", "a"), (-5, 0, 10**12)])
def test_every_frame_gives_the_same_graph(make, names):
    a, b, c = names
    data = {"km": [0, 2, None], "to": [b, b, a], "from": [a, a, c], "note": ["x", None, ""]}
    graph = make(data | {"big": [2**60 + 1, 2, 3], "oneway": [True, True, False]})
    assert graph.vertices == names
    assert graph.rows("km", missing=9) == [(a, b, 0), (a, b, 2), (c, a, 9), (a, c, 9)]
    assert list(graph.columns["note"]) == ["x", None, ""]
    assert graph.columns["big"][0] == 2**60 + 1
    with pytest.raises(InputError, match="blank"):
        graph.matrix(MinPlus())
    assert not make(data, endpoints=("to", "from"), directed=False).directed


@each_maker
def test_a_blank_end_and_unclear_ends_are_refused(make):
    with pytest.raises(InputError, match="row 1 has no to"):
        make({"from": ["a", "b"], "to": ["b", None], "km": [1, 2]})
    with pytest.raises(InputError, match="endpoints="):
        make({name: [1, 2] for name in "pqrs"})


@each_maker
def test_many_names_keep_their_edges(make):
    ends = np.random.default_rng(0).integers(0, 9000, (2, 9000)).astype(str).tolist()
    graph = make({"from": ends[0], "to": ends[1]})
    assert graph.edges == (edges := tuple(zip(*ends, strict=True)))
    assert graph.vertices == tuple(dict.fromkeys(end for edge in edges for end in edge))


def test_categories_and_empty_frames():
    frame = pl.DataFrame({"from": ["b", "a"], "to": ["a", "c"], "km": [1.5, 2]})
    coded = frame.with_columns(pl.col("from", "to").cast(pl.Categorical))
    for given in coded, coded.to_arrow(), pa.table(frame), coded.to_arrow().slice(0, 2):
        assert Graph.from_frame(given).rows("km") == [("b", "a", 1.5), ("a", "c", 2)]
    assert Graph.from_frame(frame.head(0)).vertices == ()
    with pytest.raises(InputError, match="not dict"):
        Graph.from_frame({})


def test_the_row_numbers_of_pandas_are_no_column_of_parquet():
    frame = pd.DataFrame({"from": [1, 2, 3], "to": [2, 3, 1], "w": 4}, index=[5, 9, 2])
    assert list(read_graph(io.BytesIO(frame.to_parquet())).columns) == ["w"]


def test_parquet_that_is_damaged_or_vast():
    whole = parquet({"from": ["a", "b"], "to": ["b", "c"]})
    for damaged in whole[:-9], whole[:8] + bytes(40) + whole[48:]:
        with pytest.raises(InputError, match="not a whole Parquet"):
            read_graph(io.BytesIO(damaged))
    long = pa.DictionaryArray.from_arrays(np.zeros(10_000, np.int32), ["x" * 100_000])
    runs = np.zeros(3_000_000, np.int8)
    for column in long, runs:
        with pytest.raises(InputError, match="limit"):
            read_graph(io.BytesIO(parquet({"from": column, "to": column})))


@pytest.mark.parametrize(
    "series", [pl.Series, pa.array, lambda x: pa.chunked_array([x[:1], x[1:]], pa.int64())]
)
def test_a_series_is_a_vector_whose_nulls_are_blanks(series):
    A = Matrix.from_edges([("a", "b", 1), ("b", "c", 2)], MinPlus())
    x = series([None, None, 5])
    assert np.asarray(A @ x).tolist() == [math.inf, 7, math.inf]
    assert np.asarray(A.solve(x)).tolist() == [8, 7, 5]
    assert type(A @ x).__module__ == type(x).__module__
    assert Matrix.from_diagonal(x, MinPlus()).diagonal().tolist() == [math.inf, math.inf, 5]


SPANS = [timedelta(minutes=90), timedelta(days=1, milliseconds=500), timedelta(0), None]
SECONDS = [("a", "b", 5400), ("b", "c", 86400.5), ("c", "d", 0)]
ENDS = {"from": list("abcd"), "to": list("bcde")}


@each_maker
@pytest.mark.parametrize("spans", [SPANS, ["1:30:00", "24:00:00.5", "00:00:00", None]])
def test_durations_weigh_their_seconds(make, spans):
    graph = make(ENDS | {"trip": spans})
    assert list(graph.matrix(MinPlus(), missing="skip").entries()) == SECONDS
    graph = make(ENDS | {"time": spans, "capacity": [1, 2, 3, 4]})
    assert graph.matrix(sr.DistanceFlow(), missing="skip").at["a", "b"] == ((5400, 1),)


@pytest.mark.parametrize("write", [str, lambda span: str(pd.Timedelta(span))])
def test_durations_as_python_and_pandas_write_them(write):
    text = "from,to,duration\n" + "".join(
        f'{u},{v},"{write(timedelta(seconds=x))}"\n' for u, v, x in [*SECONDS, ("d", "e", -60)]
    )
    found = read_graph(io.StringIO(text)).matrix(MinPlus())
    assert list(found.entries()) == [*SECONDS, ("d", "e", -60)]


def test_a_damaged_duration_is_named_and_a_time_of_day_is_no_weight():
    text = "from,to,time\na,b,0:01:00\nb,c,0:02:00\nc,d,0:61:00\n"
    with pytest.raises(InputError, match=r"line 4.*'0:61:00'"):
        read_graph(io.StringIO(text)).matrix(MinPlus())
    graph = read_graph(io.StringIO("from,to,departure\na,b,08:00:00\n"))
    with pytest.warns(sr.SemiringWarning, match="no weights"):
        graph.matrix(MinPlus())
    assert graph.rows("departure") == [("a", "b", 8 * 3600)]


def test_a_semiring_that_understands_durations_gets_them_as_they_are():
    spans = sr.define(
        "spans", zero=timedelta.max, one=timedelta(0), add=min, mul=lambda a, b: a + b
    )
    for make in MAKERS["pandas"], MAKERS["polars"]:
        graph = make({"from": ["a"], "to": ["b"], "trip": SPANS[:1]})
        assert graph.matrix(spans, "trip").at["a", "b"] == SPANS[0]
    hours = sr.define(
        "hours",
        zero=math.inf,
        one=0.0,
        add=min,
        mul=lambda a, b: a + b,
        lift=lambda u, v, text: float(text.split(":")[0]),
    )
    graph = read_graph(io.StringIO("from,to,trip\na,b,2:00:00\n"))
    assert graph.matrix(hours, "trip").at["a", "b"] == 2
