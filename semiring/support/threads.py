"""Running kernels on every core while the calling thread stays free to answer Ctrl-C.

Threads are started for each call. With no pool to share, concurrent callers and forks are safe.
"""

from __future__ import annotations

import numbers
import os
import queue
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from typing import Any, TypeVar

from semiring.errors import InputError
from semiring.support import cgroups
from semiring.support.progress import report

T = TypeVar("T")

_chosen: int | None = None
_local = threading.local()


def set_threads(count: int | None) -> None:
    """Set how many threads the kernels use. None restores the default."""
    global _chosen
    if count is not None and (not isinstance(count, numbers.Integral) or count < 1):
        raise InputError(f"the number of threads must be a whole number from 1 up, not {count!r}")
    _chosen = count


def get_threads() -> int:
    """The setting; else `SEMIRING_THREADS`; else the cores that this process may use."""
    if getattr(_local, "alone", False):
        return 1
    if _chosen is not None:
        return int(_chosen)
    if text := os.environ.get("SEMIRING_THREADS", "").strip():
        if not text.isdecimal() or int(text) < 1:
            raise InputError(f"SEMIRING_THREADS must be a whole number from 1 up, not {text!r}")
        return int(text)
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, _quota())


@cache
def _quota() -> int:
    return min(cgroups.cores(), default=sys.maxsize)


@contextmanager
def one_thread() -> Iterator[None]:
    """Keep this thread's work to itself, because its caller already fills the cores."""
    before = getattr(_local, "alone", False)
    _local.alone = True
    try:
        yield
    finally:
        _local.alone = before


def in_threads(do: Callable[[Any], T], parts: Sequence[Any], task: str = "") -> list[T]:
    """`do` each part. After an error or an interrupt, no further part is started."""
    if getattr(_local, "alone", False):
        return [do(part) for part in parts]
    results: list[Any] = [None] * len(parts)
    waiting = iter(range(len(parts)))
    finished: queue.SimpleQueue[BaseException | None] = queue.SimpleQueue()
    stop, lock = threading.Event(), threading.Lock()

    def work() -> None:
        _local.alone = True
        while not stop.is_set():
            with lock:
                if (index := next(waiting, None)) is None:
                    return
            try:
                results[index] = do(parts[index])
            except BaseException as error:
                finished.put(error)
                return
            finished.put(None)

    try:
        for _ in range(min(get_threads(), len(parts))):
            threading.Thread(target=work, name="semiring", daemon=True).start()
        for done in range(1, len(parts) + 1):
            if error := _next_outcome(finished):
                raise error
            if task:
                report(task, done, len(parts))
    finally:
        stop.set()
    return results


def _next_outcome(finished: queue.SimpleQueue[T]) -> T:
    while True:
        try:  # the timeout lets Python see a signal that another thread received
            return finished.get(timeout=0.1)
        except queue.Empty:
            continue


def interruptibly(call: Callable[[], T]) -> T:
    """Run one long call off the main thread, which alone can raise KeyboardInterrupt."""
    if threading.current_thread() is not threading.main_thread():
        return call()
    return in_threads(lambda _: call(), [None])[0]


def bands_of_work(before: Any, size: float) -> list[slice]:
    """At least one slice, each with about so much work. `before[i]` is the work before row i."""
    cuts = sorted(set(before.searchsorted(range(int(size), int(before[-1]), int(size))).tolist()))
    return [slice(*ends) for ends in zip([0, *cuts], [*cuts, len(before) - 1], strict=True)]


def bands(length: int, size: int) -> list[slice]:
    """Consecutive slices of at most `size` that cover `length`."""
    size = max(1, size)
    return [slice(start, min(start + size, length)) for start in range(0, length, size)]
