"""Nothing of a user's is lost, and nothing of a stranger's is run."""

import io
import os
import pickle

import numpy as np
import pandas
import pytest
import zarr
from scipy import sparse
from typer.testing import CliRunner

from algorithms.cli.app import app
from semiring import Matrix, MinPlus, SemiringWarning, read_graph, write_matrix
from semiring.support import cgroups
from tests.support import PAPER, finish, python, start

posix = pytest.mark.skipif(os.name != "posix", reason="it needs Unix permissions")
JOB = """
    import sys
    from semiring import Matrix, MaxMin, MinMax, MinPlus
    A = Matrix([[1.0]], {"a": MinPlus, "b": MaxMin, "c": MinMax}[sys.argv[1]]())
    print((A + A)[0, 0])
"""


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


def run(cache, name="a", **settings):
    return python(JOB, name, SEMIRING_CACHE_DIR=cache, SEMIRING_COMPILE="always", **settings)


class Touch:
    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return open, (str(self.path), "w")


@posix
@pytest.mark.parametrize("opened", ["folder", "file"])
def test_the_cache_loads_nothing_that_others_could_have_written(tmp_path, opened):
    from semiring.compiler.cache import _checksum

    run(cache := tmp_path / "cache")
    payload = pickle.dumps(Touch(tmp_path / "loaded"))
    for path in cache.iterdir():
        path.write_bytes(_checksum(path, payload) + payload)
        (cache if opened == "folder" else path).chmod(0o777)
    assert run(cache) == "1.0"
    assert not (tmp_path / "loaded").exists()


@pytest.mark.slow
def test_the_cache_has_a_cap_and_drops_the_least_recently_used(tmp_path):
    (other := tmp_path / "other.bin").write_bytes(bytes(100_000))
    run(tmp_path, "a")
    first = set(tmp_path.iterdir()) - {other}
    run(tmp_path, "b")
    second = set(tmp_path.iterdir()) - first - {other}
    run(tmp_path, "a")
    run(tmp_path, "c", SEMIRING_CACHE_MB=2.5 * sum(path.stat().st_size for path in first) / 1e6)
    assert first | {other} < set(tmp_path.iterdir())
    assert second
    assert not second & set(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("files", "cores"),
    [
        ({"cpu.max": "150000 100000\n"}, 2),
        ({"cpu/cpu.cfs_quota_us": "50000\n", "cpu/cpu.cfs_period_us": "100000\n"}, 1),
        ({"cpu.max": "max 100000\n"}, 64),
        ({"cpu/cpu.cfs_quota_us": "-1\n", "cpu/cpu.cfs_period_us": "100000\n"}, 64),
    ],
)
def test_a_containers_share_of_64_cores(files, cores, tmp_path):
    (tmp_path / "cpu").mkdir()
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    assert min([64, *cgroups.cores(tmp_path, tmp_path / "absent")]) == cores


@pytest.mark.parametrize(
    ("membership", "folder", "memory"),
    [
        ("0::/slurm/job/step\n", "", "memory.max"),
        ("5:cpu,memory:/slurm/job/step\n", "memory", "memory.limit_in_bytes"),
    ],
)
def test_the_limit_of_a_group_below_the_root(membership, folder, memory, tmp_path):
    (tmp_path / "cgroup").write_text(membership)
    for group, limit in {"slurm/job/step": "max", "slurm/job": "4000", "other": "10"}.items():
        (tmp_path / folder / group).mkdir(parents=True, exist_ok=True)
        (tmp_path / folder / group / memory).write_text(limit)
    assert cgroups.memory(tmp_path, tmp_path / "cgroup") == [4000]
