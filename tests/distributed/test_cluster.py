"""Dask, on a cluster of worker processes on loopback."""

import logging
import operator
import os
import signal
import threading
import time
from math import inf

import dask.array as da
import numpy as np
import pytest
import zarr
from distributed import Client, LocalCluster, as_completed, futures_of, get_task_stream
from typer.testing import CliRunner

from algorithms.cli.app import app
from semiring import (
    Boolean,
    Counting,
    DistanceFlow,
    DivergenceError,
    InputError,
    Log,
    Matrix,
    MinPlus,
    Real,
    define,
    distributed,
    get_threads,
    progress,
    read_graph,
    set_threads,
)
from semiring.io.zarr_store import write_zarr
from tests.cases import TWO_BY_TWO
from tests.helpers import PAPER
from tests.shapes import grid

UNEVEN = ((3, 7, 1), (5, 6))


@pytest.fixture(scope="module")
def client():
    options = {"host": "127.0.0.1", "dashboard_address": None, "silence_logs": logging.CRITICAL}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster,
        Client(cluster, set_as_default=False) as connected,
    ):
        yield connected


@pytest.fixture(params=["threads", pytest.param("cluster", marks=pytest.mark.slow)])
def compute(request):
    scheduler = request.getfixturevalue("client") if request.param == "cluster" else "threads"
    return lambda array: array.compute(scheduler=scheduler)


def example(name):
    rng = np.random.default_rng(0)
    x, present = rng.uniform(0.01, 0.04, (11, 11, 4)), rng.random((11, 11)) < 0.4
    lambdas = define("own", zero=inf, one=0.0, add=lambda a, b: min(a, b), mul=lambda a, b: a + b)
    S, weight = {
        "min-plus": (MinPlus(), lambda w: round(w[0], 2)),
        "boolean": (Boolean(), lambda w: True),
        "real": (Real(), sum),
        "counting": (Counting(), lambda w: 1),
        "lambdas": (lambdas, sum),
        "2 × 2": (TWO_BY_TWO, tuple),
        "fronts": (DistanceFlow(), lambda w: (round(w[0], 2), w[1])),
    }[name]
    edges = [(i, j, weight(x[i, j].tolist())) for i, j in np.argwhere(present)]
    return Matrix.from_edges(edges, S, range(11))


def assert_same(array, matrix):
    if matrix.semiring == DistanceFlow():
        assert array.tolist() == matrix.to_numpy().tolist()
    else:
        expected = np.array(matrix.to_numpy().tolist(), float)
        np.testing.assert_allclose(np.array(array.tolist(), float), expected)


@pytest.mark.parametrize(
    "name", ["min-plus", "boolean", "real", "counting", "lambdas", "2 × 2", "fronts"]
)
def test_results_equal_the_local_ones(name, compute):
    A = example(name)
    x, S = da.from_array(A.to_numpy(), UNEVEN), A.semiring
    assert_same(compute(distributed.matmul(x, x[:, :9], S)), A @ A[:, :9])
    assert_same(compute(distributed.closure(x, S)), A.closure())
    assert_same(compute(distributed.closure(x, S, reflexive=False)), A.closure(reflexive=False))
    assert_same(compute(distributed.closure_rows(A, rows_per_chunk=4)), A.closure())
    some = {"sources": [9, 2], "through": range(7)}
    assert_same(compute(distributed.closure_rows(A, **some)), A.closure(**some))


def test_errors_reach_the_caller_as_themselves(compute):
    x = np.ones((11, 11))
    x[8, 8] = -1
    for lazy in (
        distributed.closure(da.from_array(x, UNEVEN), MinPlus()),
        distributed.closure_rows(Matrix(x, MinPlus())),
    ):
        with pytest.raises(DivergenceError) as raised:
            compute(lazy)
        assert raised.value.vertex == 8
    x[8, 8] = np.nan
    with pytest.raises(InputError, match=r"entry \(8, 8\)"):
        compute(distributed.closure(da.from_array(x, UNEVEN), MinPlus()))


def test_a_task_keeps_to_one_thread(compute):
    S = define("threads", zero=0, one=1, add=max, mul=lambda a, b: a * b * get_threads())
    x = da.ones((2, 2), dtype=int)
    assert compute(distributed.matmul(x, x, S)).tolist() == [[1, 1], [1, 1]]


def test_an_interrupted_store_is_never_taken_for_a_finished_one(tmp_path):
    def interrupt(*_):
        raise KeyboardInterrupt

    path, rows = tmp_path / "d.zarr", distributed.closure_rows(example("real"), rows_per_chunk=1)
    write_zarr(da.ones((2, 2)), path, {}, None)
    with pytest.raises(KeyboardInterrupt), progress(interrupt):
        write_zarr(rows, path, {}, None)
    assert zarr.open_array(path)[:].tolist() == [[1, 1], [1, 1]]
    assert list(tmp_path.iterdir()) == [path]


def test_a_write_under_way_leaves_nothing_behind(tmp_path):
    began, ended = threading.Event(), threading.Event()

    class Slow(np.ndarray):
        def __len__(self):  # which the write asks for first
            began.set()
            time.sleep(0.3)
            ended.set()
            return 1

    def fail():
        began.wait(5)
        raise KeyError

    tasks = {("x", 0, 0): (lambda: np.ones((1, 1)).view(Slow),), ("x", 1, 0): (fail,)}
    set_threads(2)
    try:
        with pytest.raises(KeyError):
            write_zarr(da.Array(tasks, "x", ((1, 1), (1,)), float), tmp_path / "d.zarr", {}, None)
    finally:
        set_threads(None)
    assert ended.is_set()
    assert not list(tmp_path.iterdir())


def test_a_folder_that_is_no_store_is_left_alone(tmp_path):
    (tmp_path / "d.zarr").mkdir()
    with pytest.raises(InputError, match="left alone"):
        write_zarr(da.ones((2, 2)), tmp_path / "d.zarr", {}, None)


@pytest.mark.slow
def test_the_matrix_is_factored_once(client):
    with get_task_stream(client) as stream:
        client.compute(distributed.closure_rows(example("real"), rows_per_chunk=1)).result()
    assert sum(str(task["key"]).startswith("factor") for task in stream.data) == 1


@pytest.mark.slow
def test_the_command_line_writes_through_a_scheduler(client, tmp_path):
    (tmp_path / "own.py").write_text(
        "from semiring import define\n"
        "S = define('own', zero=float('inf'), one=0.0, add=min, mul=lambda a, b: a + b)"
    )
    words = ["closure", PAPER, "--semiring", tmp_path / "own.py:S", "--weight", "cost"]
    words += ["--output", tmp_path / "d.zarr", "--scheduler", client.scheduler.address]
    result = CliRunner().invoke(app, list(map(str, words)))
    assert result.exit_code == 0, result.output
    expected = read_graph(PAPER).matrix(MinPlus()).closure()
    assert np.array_equal(zarr.open_array(tmp_path / "d.zarr")[:], expected)


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["blocks", "rows"])
def test_killing_a_worker_changes_nothing(kind, client):
    def slow_add(a, b):
        time.sleep(1e-5)
        return min(a, b)

    A = Matrix(
        grid(6, [1.0, 2.0, 5.0]), define("slow", zero=inf, one=0.0, add=slow_add, mul=operator.add)
    )
    if kind == "rows":
        lazy = distributed.closure_rows(A, rows_per_chunk=1)
    else:
        lazy = distributed.closure(da.from_array(A.to_numpy(), 9), A.semiring)
    client.wait_for_workers(2)
    processes = client.run(os.getpid)
    running = client.persist(lazy)
    first = next(as_completed(futures_of(running), loop=client.loop))
    holder = client.who_has([first])[first.key][0]
    os.kill(processes[holder], signal.SIGKILL)
    assert_same(client.compute(running).result(), A.map(float, MinPlus()).closure())
    assert holder not in client.nthreads()


@pytest.mark.parametrize("turn", [np.asarray, np.transpose], ids=["rows", "columns"])
@pytest.mark.parametrize(("S", "there", "back"), [(Real(), abs, abs), (Log(), np.log, np.exp)])
def test_a_slow_markov_chain_keeps_its_digits_across_chunks(S, there, back, turn, compute):
    def visits(chances):
        with np.errstate(divide="ignore"):
            x = da.from_array(turn(there(chances)), chunks=17)
        return back(compute(distributed.closure(x, S)))[0, 0]

    chances = 0.75 * np.eye(60, k=1) + 0.25 * np.eye(60, k=-1)
    chances[-1, -1] = 0.75
    assert visits(chances) == pytest.approx(4, rel=1e-12)
    chances[0, 0] = 0.25  # nothing leaves
    with pytest.raises(DivergenceError):
        visits(chances)


def test_rows_that_sum_to_more_than_one_have_no_leak(compute):
    x = np.array([[0.1, 5, 0, 0], [0.01, 0.2, 0.3, 0], [0, 0.1, 0.2, 0.4], [0, 0, 0.5, 0.1]])
    closed = compute(distributed.closure(da.from_array(x, chunks=2), Real()))
    assert np.allclose(closed, np.linalg.inv(np.eye(4) - x), 1e-12, 0)
