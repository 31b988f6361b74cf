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
from tests.product.released import stored, stored_2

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


SAVED_2 = pickle.loads((FOLDER / "everything-2.pickle").read_bytes())  # written by 5c0b842


def opened_2(name):
    return pickle.loads(SAVED_2[name])


@pytest.mark.parametrize("name", stored_2.WEIGHTS)
def test_records_and_finite_semirings(name):
    fresh = stored_2.small(name)
    A, closure = opened_2(name), opened_2(f"{name} closure")
    assert (A, closure) == (fresh, fresh.closure())
    assert closure == A.closure() == opened_2(f"{name} factors").closure()
    assert list(opened_2(f"{name} entries")) == list(fresh.entries())
    assert list(opened_2(f"{name} closure entries")) == list(closure.entries(split=True))


@pytest.mark.parametrize("name", stored_2.RINGS)
def test_what_was_stored_after_use(name):
    A = stored_2.ring(name)
    assert opened_2(f"ring {name} factors").closure(sources=[3]) == A.closure(sources=[3])
    zoned = A.closure(sources=[0, 3], through=range(1, 40))
    assert opened_2(f"ring {name} zoned factors").closure(sources=[0, 3]) == zoned
    entries = opened_2(f"ring {name} entries")
    assert list(entries) == list(pickle.loads(pickle.dumps(entries))) == list(A.entries())


def test_later_results():
    for name, fresh in stored_2.results().items():
        old = opened_2(name)
        assert type(old) is type(fresh), name
        if isinstance(fresh, Exception):
            assert vars(old) == vars(fresh)
        elif isinstance(fresh, tuple | list | Matrix | semiring.extend.Result):
            assert old == fresh, name
    assert opened_2("cycle mean").eigenvector.tolist() == [0, 0, -0.5]
    assert opened_2("proof").proved
    assert opened_2("all flows").route(1, 3, 4).vertices == (1, 2, 3)
    assert opened_2("all flows").matrix.at[1, 3] == ((3.5, 4), (5, 7))
    assert opened_2("spelt graph").matrix(semiring.Regex(), "code").closure().at["a", "c"] == "0102"
    assert "selective" in str(opened_2("not selective"))
    assert opened_2("adapted").mul(3, 4) == 5
    assert opened_2("choosing").add(1.0, 2.0) == 1
