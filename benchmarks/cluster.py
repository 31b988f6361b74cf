"""Two Dask workers of one thread each, beside two threads in one process."""

from __future__ import annotations

import logging
import tempfile
import time
from functools import partial
from pathlib import Path
from typing import Any

import dask.array as da
import numpy as np
import zarr
from distributed import Client, LocalCluster, wait

from benchmarks import networks
from benchmarks.harness import Side, agree, compare, comparisons, duration, heading, row, verdict
from semiring import Matrix, MinPlus, distributed, set_threads
from semiring.io.zarr_store import write_zarr

WORKER_MEMORY = 600_000_000


def workers(memory: int | str) -> LocalCluster:
    options = {"host": "127.0.0.1", "dashboard_address": None, "silence_logs": logging.ERROR}
    return LocalCluster(n_workers=2, threads_per_worker=1, memory_limit=memory, **options)


def finished(array: Any) -> Any:
    """The whole result, in the workers' memory."""
    array = array.persist()
    wait(array)
    return array


def some_rows(result: Any) -> Any:
    return np.asarray(result[::97, :])


def speed() -> None:
    comparisons()
    x, (title, _) = networks.dense(8192), networks.road("Philadelphia")
    costs = networks.road_costs("Philadelphia")
    set_threads(2)

    def local(data: Any, method: str = "auto") -> Side:
        closure, build = partial(Matrix.closure, method=method), partial(Matrix, data, MinPlus())
        return Side(f"two local threads, `{method}`", closure, build, some_rows, 0.5)

    with workers("6GB") as cluster, Client(cluster) as client:
        chunks = [
            [
                da.from_delayed(client.scatter(part.copy()), part.shape, float)
                for part in np.hsplit(band, 4)
            ]
            for band in np.vsplit(x, 4)
        ]
        ours = Side(
            "ours",
            lambda _: finished(distributed.closure(da.block(chunks), MinPlus())),
            answer=some_rows,
        )
        compare("Dense closure, n = 8192, two workers", ours, local(x, "blocked"), local(x))
        ours = Side(
            "ours",
            lambda A: finished(distributed.closure_rows(A)),
            lambda: Matrix(costs, MinPlus()),
            some_rows,
        )
        compare(f"All pairs, {title}, two workers", ours, local(costs))
    set_threads(None)


def beyond_memory() -> None:
    heading("Work", "Result", "Workers' memory", "Ratio", "Time", "Target")
    A = Matrix(networks.grid(160), MinPlus())
    with workers(WORKER_MEMORY) as cluster, tempfile.TemporaryDirectory() as folder:
        start, path = time.perf_counter(), Path(folder, "distances.zarr")
        write_zarr(distributed.closure_rows(A), path, {}, cluster.scheduler_address)
        seconds, store = time.perf_counter() - start, zarr.open_array(path)
        rows = [0, 12_345, A.shape[0] - 1]
        if not agree(A.closure(sources=rows), [store[i] for i in rows]):
            raise SystemExit("the Zarr store differs from the local closure")
        ratio, title = store.nbytes / (2 * WORKER_MEMORY), "Grid, 160 × 160, to Zarr"
        sizes = (f"{size / 1e9:.1f} GB" for size in (store.nbytes, 2 * WORKER_MEMORY))
        row(title, *sizes, f"{ratio:.1f}×", duration(seconds), verdict(title, "4×", ratio >= 4))


def run() -> None:
    speed()
    beyond_memory()
