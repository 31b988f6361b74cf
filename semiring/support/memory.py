"""Allocating arrays, and refusing beforehand what cannot fit."""

from __future__ import annotations

import gc
import math
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from semiring.errors import TooLargeError
from semiring.support import cgroups

CACHE_LINE, HUGE_PAGE = 64, 1 << 21
WAYS_ROUND = (
    "Ask for part of it with sources= or targets=, or compute it in blocks on Dask with "
    "semiring.distributed.closure_rows"
)


@cache
def _installed() -> int:
    limits = [1 << 46, *cgroups.memory()]
    with suppress(AttributeError, ValueError, OSError):
        limits.append(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"))
    return min(limits)


def memory_limit() -> int:
    """The bytes that this process may use."""
    with suppress(ImportError):
        import resource

        allowed, _ = resource.getrlimit(resource.RLIMIT_AS)
        if allowed > 0:
            return min(allowed, _installed())
    return _installed()


def fits(size: float) -> bool:
    return size < 1 << 24 or size <= 0.9 * memory_limit()


def require_memory(size: float, what: str, advice: str = WAYS_ROUND) -> None:
    """Raise `TooLargeError` unless so many bytes fit. `what` names them in the message."""
    if not fits(size):
        raise TooLargeError(
            f"{what} would take {size / 1e9:,.1f} GB, and there are "
            f"{memory_limit() / 1e9:,.1f} GB of memory. {advice}"
        )


def aligned(shape: tuple[int, ...], dtype: np.dtype[Any]) -> NDArray[Any]:
    """An uninitialised array on a cache line; or if it is large, on quickly mapped huge pages."""
    if dtype.hasobject or not (size := math.prod(shape) * dtype.itemsize):
        return np.empty(shape, dtype)
    boundary = HUGE_PAGE if size >= HUGE_PAGE // 2 else CACHE_LINE
    memory = np.empty(size + 2 * boundary, np.uint8)
    start = -memory.ctypes.data % boundary
    return memory[start : start + size].view(dtype).reshape(shape)


@contextmanager
def without_collection() -> Iterator[None]:
    """For making many objects that all stay, which Python would search for garbage in vain."""
    collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if collecting:
            gc.enable()
