"""Nothing of a user's is lost."""

import io

import numpy as np
import pandas
import pytest
import zarr
from scipy import sparse
from typer.testing import CliRunner

from algorithms.cli.app import app
from semiring import Matrix, MinPlus, SemiringWarning, read_graph, write_matrix
from tests.helpers import PAPER, finish, start


def to_zarr(path):
    return CliRunner().invoke(app, ["closure", str(PAPER), "--cost", "cost", "-o", str(path)])


@pytest.mark.parametrize("version", [2, 3])
def test_only_a_single_zarr_array_is_replaced(tmp_path, version):
    group = zarr.open_group(tmp_path / "group.zarr", zarr_format=version)
    group.create_array("precious", shape=(2,), dtype="i8")[:] = [4, 2]
    for name in ("array", "annotated"):
        zarr.create_array(tmp_path / f"{name}.zarr", data=np.ones((2, 2)), zarr_format=version)
    (tmp_path / "annotated.zarr" / "notes.txt").write_text("keep me")
    for name in ("group", "annotated"):
        assert "left alone" in to_zarr(tmp_path / f"{name}.zarr").output
    assert zarr.open_group(tmp_path / "group.zarr")["precious"][:].tolist() == [4, 2]
    assert (tmp_path / "annotated.zarr" / "notes.txt").read_text() == "keep me"
    assert to_zarr(tmp_path / "array.zarr").exit_code == 0
    assert zarr.open_array(tmp_path / "array.zarr").shape == (8, 8)


@pytest.mark.parametrize(
    ("command", "option", "name"), [("closure", "--plot", "g.svg"), ("explain", "-o", "g.html")]
)
def test_no_output_replaces_the_input(tmp_path, command, option, name):
    (path := tmp_path / name).write_text("a b 1\n")
    assert "is the input" in CliRunner().invoke(app, [command, str(path), option, str(path)]).output
    assert path.read_text() == "a b 1\n"


def test_padding_is_no_edge():
    blocks = sparse.bsr_array(np.array([[0.0, 2.0], [3.0, 0.0]]), blocksize=(2, 2))
    frame = pandas.DataFrame([[0, 2], [3, 0]]).astype(pandas.SparseDtype(float, 0))
    blanks = pandas.DataFrame([[None, 2], [3, None]]).astype(pandas.SparseDtype(float))
    for data in (blocks, blocks.todia(), frame, blanks):
        assert list(Matrix(data, MinPlus()).entries()) == [(0, 1, 2), (1, 0, 3)]
    assert blocks.nnz == 4


def test_labels_come_back_from_csv_as_they_were(tmp_path, either_way):
    labels = ["a", "a ", " a", "a\t", "a\xa0", "=b", " =b", "'=b", 'c" ', "d, "]
    A = Matrix.from_edges([(labels[i - 1], v, i) for i, v in enumerate(labels)], MinPlus(), labels)
    for M in (A, A[:3, :3]):
        write_matrix(M, tmp_path / "out.csv")
        assert read_graph(tmp_path / "out.csv").matrix(MinPlus()) == M
    assert read_graph(io.StringIO("source,target\na , b\nb,a\n")).vertices == ("a", "b")


@pytest.mark.parametrize("labels", [[1, "1"], ["\xe9", "e\u0301"]])
def test_labels_that_csv_would_merge_are_pointed_out(tmp_path, labels):
    with pytest.warns(SemiringWarning, match="read back as one"):
        write_matrix(Matrix(np.ones((2, 2)), MinPlus(), labels), tmp_path / "out.csv")


def test_a_long_name(tmp_path):
    write_matrix(Matrix([[1]], MinPlus()), path := tmp_path / ("图" * 80 + ".csv"))
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize("encoding", ["cp1252", "ascii"])
def test_output_that_is_not_utf_8(encoding):
    code = """
        from algorithms import all_flows, teaching
        from semiring import DistanceFlow, Matrix, MaxMin
        A = Matrix([[None, 2], [None, None]], MaxMin(), ["a", "图"])
        F = Matrix([[None, (1, 2)], [None, None]], DistanceFlow())
        print(A.path("a", "图"), all_flows(F).routes(0, 1, 0, 9), *teaching.floyd_steps(F))
        print(A.closure())
    """
    process = start(code, PYTHONIOENCODING=encoding)
    process.stdout.reconfigure(encoding=encoding)
    printed = finish(process)
    assert "a -> \\u56fe" in printed
    assert printed.splitlines()[-2].split() == ["a", "inf", "2"]
