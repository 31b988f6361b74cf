import csv
import json
from fractions import Fraction
from math import inf

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from semiring import (
    Boolean,
    DistanceFlow,
    InputError,
    Matrix,
    MaxMin,
    MinPlus,
    Real,
    progress,
    read_graph,
    write_matrix,
)
from tests.cases import CASES, graphs

AWKWARD = [
    "=1+1",
    "[red]x",
    "a,b",
    'say "x"',
    "# c",
    "007",
    "NA",
    "@x",
    "'=y",
    "é\nè",
    "source",
    "-",
]


@pytest.mark.parametrize("suffix", [".csv", ".mtx"])
@pytest.mark.parametrize("name", ["boolean", "min-plus", "max-min", "min-max", "counting"])
@given(data=st.data())
def test_what_is_written_is_read_back(name, suffix, tmp_path, data):
    case, path = CASES[name], tmp_path / f"matrix{suffix}"
    n, edges = data.draw(graphs(case.weights))
    labels = data.draw(st.just(range(1, 7)) | st.just(range(6)) | st.permutations(AWKWARD))[:n]
    A = Matrix.from_edges([(labels[u], labels[v], w) for u, v, w in edges], case.semiring, labels)
    for M in (A, A.closure()):
        write_matrix(M, path)
        graph = read_graph(path)
        assert graph.matrix(case.semiring, next(iter(graph.columns), None)) == M


@pytest.mark.parametrize("suffix", [".csv", ".mtx"])
def test_a_boolean_matrix_is_read_back_with_no_option(suffix, tmp_path):
    A = Matrix.from_edges([("a", "b"), ("b", "b")], Boolean(), "abc")
    write_matrix(A, tmp_path / f"a{suffix}")
    assert read_graph(tmp_path / f"a{suffix}").matrix(Boolean()) == A


@pytest.mark.parametrize("suffix", [".csv", ".mtx"])
def test_some_rows_are_read_back_as_edges(suffix, tmp_path):
    rows = Matrix.from_edges([("a", "b", 1 / 3), ("b", "c", 1e-300)], MinPlus()).closure(
        sources="b"
    )
    write_matrix(rows, tmp_path / f"a{suffix}")
    found = read_graph(tmp_path / f"a{suffix}").matrix(MinPlus())
    assert list(found.entries()) == list(rows.entries())


def test_fronts_are_read_back(tmp_path):
    A = Matrix.from_edges([(1, 2, (1, 2)), (1, 2, (3, 4)), (2, 3, (0.5, 9))], DistanceFlow())
    for M in (A, A.closure()):
        write_matrix(M, tmp_path / "a.csv")
        assert read_graph(tmp_path / "a.csv").matrix(DistanceFlow()) == M


def test_no_label_becomes_a_formula(tmp_path):
    write_matrix(Matrix(np.ones((12, 12)), MinPlus(), AWKWARD), tmp_path / "a.csv")
    with (tmp_path / "a.csv").open(newline="", encoding="utf-8") as file:
        assert not any(cell[0] in "=+-@" for row in csv.reader(file) for cell in row)


def test_json_is_valid_with_infinities(tmp_path):
    write_matrix(Matrix([[inf, 0], [2, 0]], MaxMin(), "ab"), tmp_path / "a.json")
    saved = json.loads((tmp_path / "a.json").read_text(), parse_constant=pytest.fail)
    assert saved["entries"] == [["a", "a", "inf"], ["b", "a", 2]]
    assert saved["rows"] == saved["columns"] == ["a", "b"]


def test_npy(tmp_path):
    A = Matrix.from_edges([(0, 1, 0), (1, 2, 4)], MinPlus())
    for M in (A, A.closure().T, A.at_least(9).closure()):
        write_matrix(M, tmp_path / "a.npy")
        assert np.array_equal(np.load(tmp_path / "a.npy"), M)


@pytest.mark.parametrize("suffix", [".csv", ".json", ".mtx", ".npy"])
def test_an_interrupted_write_leaves_the_old_file_whole(suffix, tmp_path):
    def interrupt(*_):
        raise KeyboardInterrupt

    (path := tmp_path / f"a{suffix}").write_text("old")
    with pytest.raises(KeyboardInterrupt), progress(interrupt):
        write_matrix(Matrix([[1]], MinPlus()), path)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("a.txt", "must end in"),
        ("a.mtx", "cannot hold"),
        ("a.npy", "cannot hold"),
        ("x/a.csv", "write"),
    ],
)
def test_mistakes_are_named(name, message, tmp_path):
    with pytest.raises(InputError, match=message):
        write_matrix(Matrix([[(1, 2)]], DistanceFlow()), tmp_path / name)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("suffix", [".csv", ".json"])
def test_a_vast_fraction_is_shown_in_short_and_written_in_full(suffix, tmp_path):
    A = Matrix([[Fraction(3, 10**5000)]], Real(object))
    assert "3/about 10^5000" in str(A)
    write_matrix(A, path := tmp_path / f"vast{suffix}")
    assert "3/1" + "0" * 5000 in path.read_text()
