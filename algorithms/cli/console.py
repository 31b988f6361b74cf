"""Standard error: progress, warnings, and one clear message when something is wrong."""

from __future__ import annotations

import functools
import os
import re
import sys
import time
import traceback
import warnings
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from typing import Any

import typer

from semiring import DivergenceError, SemiringError, progress
from semiring.io.cells import to_json
from semiring.support.text import printable

PATIENCE = 0.5  # seconds before a progress bar appears

# The library's advice, put in terms of the command line.
_OPTIONS = (
    (
        r"use graph\.largest_component\(\)",
        "give --largest-component; if edges go both ways, give --undirected",
    ),
    (r"weight=\(COST, CAPACITY\)", "--cost NAME and --capacity NAME"),
    (r"weight=\(.*?\)", "--weight FIRST,SECOND"),
    (r"endpoints=\('first', 'second'\)", "--endpoints FIRST,SECOND"),
    (r"endpoints=\((\d+), (\d+)\)", r"--endpoints \1,\2"),
    (r"directed=True", "--directed"),
    (r"directed=False", "--undirected"),
    (r"header=True", "--header"),
    (r"sources=, targets= or through=|sources= (?:or|and) targets=", "--from or --to"),
    (r"on Dask with semiring\.distributed\.closure_rows", "with closure --output NAME.zarr"),
    (
        r"\. Take part of the graph with graph\.subgraph\(vertices\)",
        ". Choose some with --vertices A,B,C",
    ),
    (
        r"\b(weight|missing|format|decimal|encoding|delimiter|sheet)=(?:'(\w+)'|('.'|[A-Z]+))?",
        r"--\1 \2\3",
    ),
    (r"\b[Uu]se method '(\w+)'", r"Give --method \1"),
)


def _with_options(message: str) -> str:
    for pattern, option in _OPTIONS:
        message = re.sub(pattern, option, message)
    return message


def tell(kind: str, message: str) -> None:
    message = _with_options(message)
    print(f"{kind}: {printable(message.rstrip())}", file=sys.stderr)


def _show_warning(message: Warning | str, *_: object, **__: object) -> None:
    if "through=graph.through" not in str(message):  # each command says what it does about zones
        tell("warning", str(message))


class _ProgressBar:
    """It appears once the work has gone on for a while, and leaves no trace."""

    def __init__(self) -> None:
        self._started = time.monotonic()
        self._display: Any = None
        self._bar: Any = None

    def update(self, task: str, done: int, total: int) -> None:
        if done == total:
            self.close()
        elif self._display:
            self._display.update(self._bar, description=task, completed=done, total=total)
        elif time.monotonic() - self._started > PATIENCE:
            from rich.console import Console
            from rich.progress import Progress

            console = Console(stderr=True)
            self._display = Progress(console=console, transient=True, redirect_stdout=False)
            self._bar = self._display.add_task(task, completed=done, total=total)
            self._display.start()

    def close(self) -> None:
        if self._display:
            self._display.stop()
            self._display = None


@contextmanager
def _progress_bar() -> Iterator[None]:
    with closing(_ProgressBar()) as bar, progress(bar.update if sys.stderr.isatty() else None):
        yield


def reported(command: Callable[..., None]) -> Callable[..., None]:
    @functools.wraps(command)
    def run(**options: Any) -> None:
        try:
            with warnings.catch_warnings(), _progress_bar():
                warnings.showwarning = _show_warning
                command(**options)
                sys.stdout.flush()
        except typer.Exit:
            raise
        except KeyboardInterrupt:
            print("interrupted", file=sys.stderr)
            raise typer.Exit(130) from None
        except BrokenPipeError:  # the reader, such as `head`, has seen enough
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        except Exception as error:
            if os.environ.get("SEMIRING_DEBUG"):
                raise
            tell("error", _describe(error))
            if options.get("as_json") and isinstance(error, DivergenceError):
                message = _with_options(str(error))
                print(to_json({"error": message, "vertex": error.vertex, "cycle": error.cycle}))
            raise typer.Exit(1) from None

    return run


def _describe(error: Exception) -> str:
    if isinstance(error, SemiringError | ImportError):
        return str(error)
    if isinstance(error, MemoryError):
        return "out of memory. Ask for part of the result with --from or --to"
    place = traceback.extract_tb(error.__traceback__)[-1]
    where = f"{os.path.basename(place.filename)}, line {place.lineno}"
    return f"{type(error).__name__}: {error} ({where}). Set SEMIRING_DEBUG=1 for the traceback"
