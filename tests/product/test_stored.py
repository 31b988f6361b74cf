"""What a release stored still opens, and still works."""

import pickle
import zipfile
from math import inf
from pathlib import Path

import numpy as np
import pytest
import zarr
from typer.testing import CliRunner

import semiring
from algorithms.cli.app import app
from semiring import Matrix
from tests.product.released import stored

FOLDER = Path(stored.__file__).parent
SAVED = pickle.loads((FOLDER / "everything-1.pickle").read_bytes())  # written by 4f8df8c


def opened(name):
    return pickle.loads(SAVED[name])


@pytest.mark.parametrize("name", stored.WEIGHTS)
def test_matrices_and_what_is_made_from_them(name):
    S, weights = stored.WEIGHTS[name]
    fresh = Matrix.from_edges([(*e, w) for e, w in zip(stored.EDGES, weights, strict=True)], S)
    A, closure = opened(name), opened(f"{name} closure")
    assert (A, A.labels) == (fresh, ("a", "b", 7, "d"))
    assert list(opened(f"{name} entries")) == list(A.entries()) == list(fresh.entries())
    assert closure == A.closure() == opened(f"{name} factors").solve(A**0)
    assert opened(f"{name} slice") == closure[1:, ::2].T
    assert pickle.loads(pickle.dumps(closure @ A)) == fresh.closure(reflexive=False)


@pytest.mark.parametrize(
    ("name", "S", "entry"),
    [
        ("ring", semiring.MinPlus(), 3),
        ("reach", semiring.Boolean(), True),
        ("front", semiring.DistanceFlow(), ((3, 1),)),
        ("dense", semiring.MinPlus(), 0.2),
    ],
)
def test_factorizations_by_each_method(name, S, entry):
    identity = Matrix.identity(40 if name == "dense" else 150, S)
    assert opened(f"{name} factors").solve(identity)[0, 2] == entry


def test_results():
    fresh = stored.results()
    for name in ("path", "center", "median", "k center", "bottleneck", "route", "routes", "page"):
        assert opened(name) == fresh[name]
    for name in ("steps", "merges", "backend"):
        assert opened(name) == fresh[name]
    assert opened("routes").unserved == (7, 9)
    assert opened("best paths").path(1, 3).vertices == (1, 2, 3)
    assert opened("best paths").matrix.at[1, 3] == 3.5
    assert opened("all flows").route(1, 3, 4).vertices == (1, 2, 3)
    assert repr(opened("plan")).startswith("floyd")
    assert opened("report")
    assert "laws hold" in repr(opened("report"))
    assert (opened("error").vertex, str(opened("error"))) == ("a", "no sum")


def test_a_graph():
    graph = opened("graph")
    assert graph.edges == ((1, 2), (2, 3), (3, 1), (1, 3))
    assert graph.columns["note"].tolist() == ["x", 1.5, None, "y"]
    assert graph.matrix(semiring.MinPlus()).closure().at[1, 3] == 3.5


def test_matrices_as_built_and_as_closures():
    weights = {
        semiring.Boolean(): (True, True),
        semiring.MinPlus(): (2.5, 5),
        semiring.MaxMin("float32"): (inf, inf),
        semiring.Counting(): (3, 9),
        semiring.DistanceFlow(): (((1, 2),), ((2, 2),)),
        semiring.KBest(semiring.MinPlus(), 2): ((1,), (2,)),
        semiring.Product(semiring.MinPlus(), semiring.Real()): ((1, 3), (2, 9)),
    }
    saved = pickle.loads((FOLDER / "matrices-1.pickle").read_bytes())
    for (S, (edge, twice)), (A, closure) in zip(weights.items(), saved, strict=True):
        assert (A.semiring, list(A.entries())) == (S, [("a", "b", edge), ("b", 7, edge)])
        assert closure.at["a", 7] == twice
        assert closure == A.closure()


@pytest.mark.parametrize(
    ("name", "S"), [("min-plus", semiring.MinPlus()), ("boolean", semiring.Boolean())]
)
def test_files_are_read_and_are_still_written_alike(name, S, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with zipfile.ZipFile(FOLDER / "outputs-1.zip") as written:  # by 4f8df8c's `semiring closure`
        written.extractall()
    closure = semiring.read_graph("edges.csv").matrix(S).closure()
    for suffix in "csv", "mtx":
        assert semiring.read_graph(f"{name}.{suffix}").matrix(S) == closure
    assert np.array_equal(zarr.open_array(f"{name}.zarr")[:], closure.to_numpy())
    for suffix in "csv", "mtx", "json", "npy":
        CliRunner().invoke(app, f"closure edges.csv --semiring {name} --output new.{suffix}")
        assert Path(f"new.{suffix}").read_bytes() == Path(f"{name}.{suffix}").read_bytes()
