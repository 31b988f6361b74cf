"""Products that are made of ordinary ones, for which BLAS is the kernel."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

import numpy as np

from semiring.elements.arrays import Array, planes
from semiring.runtime.engine import Engine
from semiring.support.threads import bands, get_threads, in_threads

WORTHWHILE = 20_000  # terms
TASK_TERMS = 1 << 31
MOST_TERMS = 2047  # in one exact sum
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

    _by_rows(add_rows, height, height * width * depth * len(terms), 1 << 30 if onto_zeros else 256)


def add_product_modulo(p: int, c: Array, a: Array, b: Array) -> None:
    """c = (c + a @ b) mod p. The factors are cut into digits, whose sums a float holds exactly."""
    depth = min(a.shape[1], MOST_TERMS)
    bits = min((53 - depth.bit_length()) // 2, (p - 1).bit_length())
    shifts = range(0, (p - 1).bit_length(), bits)

    def digits(x: Array) -> list[Array]:
        x = x if x.min() >= 0 and x.max() < p else x % p
        cut = (x.astype(np.int64) >> k & (1 << bits) - 1 for k in shifts)
        return [y.astype(float) for y in (cut if len(shifts) > 1 else [x])]

    def add_rows(rows: slice) -> None:
        for k in bands(a.shape[1], depth):
            left, total = digits(a[rows, k]), 0
            for power in reversed(range(2 * len(shifts) - 1)):  # by Horner's rule
                total = _shifted(total, bits, p)
                for i in range(max(0, power - len(shifts) + 1), min(power + 1, len(shifts))):
                    total = total + (left[i] @ right[power - i][k]).astype(np.int64)
            c[rows] = _reduced(total + _reduced(c[rows].astype(np.int64), p), p)

    right = digits(b)
    _by_rows(add_rows, len(c), c.size * a.shape[1] * len(shifts) ** 2, 256)


def _reduced(x: Any, p: int) -> Any:
    return x - x // p * p  # NumPy has vector instructions for this quotient, and none for `%`


def _shifted(x: Any, bits: int, p: int) -> Any:
    """x · 2**bits mod p, in steps that fit 63 bits."""
    for step in bands(bits, 63 - (p - 1).bit_length()):
        x = _reduced(x, p) << step.stop - step.start
    return _reduced(x, p)


def _by_rows(add_rows: Callable[[slice], None], height: int, work: int, most: int) -> None:
    if work < 1 << 18:  # BLAS keeps so little to one thread itself
        return add_rows(slice(None))
    most = min(most, max(64, TASK_TERMS * height // work))
    threads = get_threads() if work > 1 << 23 else 1
    parts = bands(height, -(-height // (threads * -(-height // (most * threads)))))
    with _one_thread_each():
        in_threads(add_rows, parts, "multiplying") if len(parts) > 1 else add_rows(parts[0])
