"""Progress reports from long work."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

T = TypeVar("T")
Listener = Callable[[str, int, int], None]

_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)


@contextmanager
def progress(listener: Listener | None) -> Iterator[None]:
    """Call `listener(task, done, total)` as the work inside this block advances."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


def report(task: str, done: int, total: int) -> None:
    if listener := _listener.get():
        listener(task, done, total)


def each(task: str, parts: Sequence[T], do: Callable[[T], object]) -> None:
    """Do each part in turn and report it. Work inside a part stays silent."""
    for done, part in enumerate(parts, 1):
        with progress(None):
            do(part)
        report(task, done, len(parts))


@contextmanager
def notice(text: str) -> Iterator[None]:
    """In a terminal, show a line of text until the block ends."""
    stream = sys.stderr
    if stream is None or stream.closed or not stream.isatty():
        yield
        return
    print(text, end="\r", file=stream, flush=True)
    try:
        yield
    finally:
        print(" " * len(text), end="\r", file=stream, flush=True)
