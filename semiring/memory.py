"""Refusing what cannot fit, before it is allocated."""

from __future__ import annotations

import os
from contextlib import suppress
from functools import cache
from pathlib import Path

from semiring.errors import TooLargeError

_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")
WAYS_ROUND = (
    "Ask for part of it with sources= or targets=, or compute it in blocks on Dask with "
    "semiring.distributed.closure_rows"
)


@cache
def _installed() -> int:
    limits = [1 << 46]
    with suppress(AttributeError, ValueError, OSError):
        limits.append(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"))
    for path in _CONTAINER_LIMITS:
        with suppress(OSError, ValueError):
            limits.append(int(Path(path).read_text()))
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
    if not fits(size):
        raise TooLargeError(
            f"{what} would take {size / 1e9:,.1f} GB, and there are "
            f"{memory_limit() / 1e9:,.1f} GB of memory. {advice}"
        )
