"""Streaming a Dask array of results to Zarr."""

from __future__ import annotations

import json
import os
import re
import shutil
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np

from semiring.errors import InputError, require
from semiring.io.atomic import beside, unwritable
from semiring.io.cells import jsonable
from semiring.support.progress import report
from semiring.support.text import printable
from semiring.support.threads import get_threads

_OF_AN_ARRAY = re.compile(r"zarr\.json|\.zarray|\.zattrs|(c|\d+)([./]\d+)*")


def write_zarr(
    array: Any, path: str | os.PathLike[str], attributes: Mapping[str, Any], scheduler: str | None
) -> None:
    """The store is built under a hidden name, and takes its own only when it is whole."""
    zarr, target = require("zarr", "dask"), Path(path).expanduser().resolve()
    if array.dtype.kind not in "biufc":
        raise InputError("Zarr holds numbers, and these elements are not; write .csv or .json")
    if os.path.exists(target) and not _is_one_array(target):
        raise InputError(
            f"{printable(str(path))} exists and is no Zarr array, or holds more than one array, so "
            "it is left alone; give another name"
        )
    if not target.parent.is_dir():
        raise unwritable(path, "there is no such folder")
    partial, old = beside(target, "partial"), beside(target, "old")
    try:
        store = zarr.create_array(
            str(partial),
            shape=array.shape,
            chunks=[max(1, size) for size in array.chunksize],
            dtype=array.dtype,
            fill_value=np.nan if array.dtype.kind == "f" else 0,
            attributes={**jsonable(dict(attributes)), "complete": False},
            config={"write_empty_chunks": True},
        )
        _fill(store, array, scheduler)
        if array.size and store.nchunks_initialized != array.npartitions:
            raise InputError(f"the workers must share the folder {printable(str(target.parent))}")
        store.attrs["complete"] = True
        if target.exists():
            target.rename(old)
        partial.rename(target)
    except OSError as error:
        raise unwritable(path, error) from None
    finally:
        if old.exists() and not target.exists():
            old.rename(target)
        for leftover in (partial, old):
            shutil.rmtree(leftover, ignore_errors=True)


def _is_one_array(folder: Path) -> bool:
    """Whether it holds an array's metadata and chunks, and nothing else that could be lost."""
    try:
        described = (folder / ".zarray").is_file() or (
            json.loads((folder / "zarr.json").read_bytes())["node_type"] == "array"
        )
    except (OSError, ValueError, LookupError, TypeError):
        return False
    names = (path.relative_to(folder).as_posix() for path in folder.rglob("*"))
    return described and all(map(_OF_AN_ARRAY.fullmatch, names))


def _put(store: Any, first: int, rows: Any) -> None:
    store[first : first + len(rows)] = rows


def _fill(store: Any, array: Any, scheduler: str | None) -> None:
    dask = require("dask", "dask")
    firsts = np.cumsum([0, *array.chunks[0]]).tolist()
    blocks = zip(firsts, array.to_delayed().ravel(), strict=False)
    writes = [dask.delayed(_put, pure=False)(store, first, block) for first, block in blocks]
    if scheduler is None:
        finished: list[object] = []

        def count(key: object, *_: object) -> None:
            if "_put" in str(key):
                finished.append(key)
                report("closing", len(finished), len(writes))

        # Leaving the pool waits for the writes under way, which would revive a deleted store.
        callback = require("dask.callbacks", "dask").Callback(posttask=count)
        with ThreadPoolExecutor(get_threads()) as pool, callback:
            dask.compute(*writes, scheduler="threads", pool=pool)
        return
    distributed = require("distributed", "dask")
    try:
        client = distributed.Client(scheduler, timeout=10)
    except (OSError, ValueError) as error:
        raise InputError(
            f"cannot reach a Dask scheduler at {printable(scheduler)}: {error}"
        ) from None
    with client:
        for done, future in enumerate(distributed.as_completed(client.compute(writes)), 1):
            future.result()
            report("closing", done, len(writes))
