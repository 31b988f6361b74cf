"""Products that are made of ordinary ones, for which BLAS is the kernel."""

from __future__ import annotations

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

import numpy as np

from semiring.elements.arrays import Array
from semiring.runtime.engine import Engine
from semiring.support.threads import bands, get_threads, in_threads

WORTHWHILE = 20_000  # terms
TASK_TERMS = 1 << 31
_lock = threading.Lock()
_users: list[Any] = []  # each holds the limit that the first of them set


@cache
def _libraries() -> Any:
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()


@contextmanager
def _one_thread_each() -> Iterator[None]:
    """Our own threads share out the work, so that `set_threads`, progress and Ctrl-C hold."""
    with _lock:
        _users.append(_users[0] if _users else _libraries().limit(limits=1, user_api="blas"))
    try:
        yield
    finally:
        with _lock:
            limit = _users.pop()
            if not _users:
                limit.restore_original_limits()


def suits(engine: Engine, terms: float) -> bool:
    return terms >= WORTHWHILE and not engine.ragged and engine.known.bilinear is not None


def _planes(cells: Array) -> list[Array]:
    names = cells.dtype.names
    return [x for name in names for x in _planes(cells[name])] if names else [cells]


def add_product(engine: Engine, c: Array, a: Array, b: Array, onto_zeros: bool) -> None:
    """c += a @ b."""
    terms = engine.known.bilinear or ()
    (height, width), depth = c.shape, a.shape[1]
    right = [np.ascontiguousarray(x) for x in _planes(b)] if b.dtype.names else [b]

    def add_rows(rows: slice) -> None:
        out, left = _planes(c[rows]), _planes(a[rows])
        left = [np.ascontiguousarray(x) for x in left] if a.dtype.names else left
        with np.errstate(all="ignore"):
            for k, i, j, factor in terms:
                x, y = (left[j], right[i]) if engine.flipped else (left[i], right[j])
                if onto_zeros and len(terms) == factor == 1 and not c.dtype.names:
                    np.matmul(x, y, out=out[k])
                else:
                    out[k] += x @ y if factor == 1 else factor * (x @ y)

    work = height * width * depth * len(terms)
    if work < 1 << 18:  # BLAS keeps so little to one thread itself
        return add_rows(slice(None))
    most = max(64, TASK_TERMS * height // work)
    most = most if onto_zeros else min(most, 256)
    threads = get_threads() if work > 1 << 23 else 1
    parts = bands(height, -(-height // (threads * -(-height // (most * threads)))))
    with _one_thread_each():
        in_threads(add_rows, parts, "multiplying") if len(parts) > 1 else add_rows(parts[0])
