"""Products that are made of ordinary ones, for which BLAS is the kernel."""

from __future__ import annotations

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

import numpy as np

from semiring.elements.arrays import Array, planes
from semiring.runtime.engine import Engine
from semiring.support.threads import bands, get_threads, in_threads

WORTHWHILE = 20_000  # terms
TASK_TERMS = 1 << 31
_limiting = threading.Lock()


@cache
def _libraries() -> Any:
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()


@contextmanager
def _one_thread_each() -> Iterator[None]:
    """Our own threads share out the work, so that `set_threads`, progress and Ctrl-C hold."""
    if not _limiting.acquire(blocking=False):  # only the thread that set a limit can lift it
        yield
        return
    try:
        with _libraries().limit(limits=1, user_api="blas"):
            yield
    finally:
        _limiting.release()


def suits(engine: Engine, terms: float) -> bool:
    return terms >= WORTHWHILE and engine.known.bilinear is not None


def add_product(engine: Engine, c: Array, a: Array, b: Array, onto_zeros: bool) -> None:
    """c += a @ b."""
    terms = engine.known.bilinear or ()
    (height, width), depth = c.shape, a.shape[1]
    right = [np.ascontiguousarray(x) for x in planes(b)] if b.dtype.names else [b]

    def add_rows(rows: slice) -> None:
        out, left = planes(c[rows]), planes(a[rows])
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
