"""Timing two sides fairly, and printing a row for the pair."""

from __future__ import annotations

import gc
import os
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from semiring import Matrix

REPEATS = int(os.environ.get("REPEATS", "3"))
missed: list[str] = []


@dataclass
class Side:
    """`build` is not timed, and runs afresh each time so that nothing is cached in its result."""

    name: str
    run: Callable[[Any], Any]
    build: Callable[[], Any] = lambda: None
    answer: Callable[[Any], Any] = np.asarray
    target: float | None = None
    share: float = 1  # of the job that `run` does, where the whole would take minutes

    def once(self) -> tuple[float, Any]:
        given = self.build()
        gc.collect()
        start = time.perf_counter()
        result = self.run(given)
        return (time.perf_counter() - start) / self.share, result


def closing(data: Any, S: Any, name: str = "ours", target: float | None = None) -> Side:
    return Side(name, Matrix.closure, lambda: Matrix(data, S), target=target)


def squaring(data: Any, S: Any, name: str = "ours", target: float | None = None) -> Side:
    return Side(name, lambda A: A @ A, lambda: Matrix(data, S), target=target)


def agree(ours: Any, theirs: Any) -> bool:
    ours, theirs = np.asarray(ours), np.asarray(theirs)
    rounding = 1e-5 if np.float32 in (ours.dtype, theirs.dtype) else 1e-9
    rows = zip(np.atleast_2d(ours), np.atleast_2d(theirs), strict=True)
    return ours.shape == theirs.shape and all(np.allclose(a, b, rounding, 0) for a, b in rows)


def compare(work: str, ours: Side, *peers: Side) -> None:
    """The sides take turns, and the best time of each counts. Ours has a first, warming run."""
    expected = ours.answer(ours.once()[1])
    for peer in peers:
        mine, theirs = [], []
        for repeat in range(REPEATS):
            seconds, result = peer.once()
            theirs.append(seconds)
            if not repeat and not agree(expected, peer.answer(result)):
                raise SystemExit(f"{work}: our answer differs from that of {peer.name}")
            del result
            mine += [ours.once()[0] for _ in range(1 if mine and mine[0] > 1 else 2)]
            if sum(theirs) * peer.share > 8 * REPEATS:
                mine.append(ours.once()[0])
                break
        ratio = min(theirs) / min(mine)
        times = f"{ratio:.3g}×" if ratio < 999 else f"{ratio:,.0f}×"
        figures = duration(min(mine)), peer.name, duration(min(theirs)), times
        row(
            work,
            *figures,
            verdict(work, peer.target and f"{peer.target:g}×", ratio >= (peer.target or 0)),
        )


def duration(seconds: float) -> str:
    if seconds < 1e-4:
        return f"{1e6 * seconds:.3g} µs"
    return f"{seconds:.3g} s" if seconds >= 0.1 else f"{1000 * seconds:.3g} ms"


def verdict(work: str, target: str | None, met: bool) -> str:
    if target and not met:
        missed.append(work)
    return f"{target}, {'met' if met else '**missed**'}" if target else ""


def heading(*names: str) -> None:
    print()
    row(*names)
    row(*["---"] * len(names))


def comparisons() -> None:
    heading("Work", "Ours", "Peer", "Theirs", "Ratio", "Target")


def row(*cells: str) -> None:
    print("| " + " | ".join(cells) + " |", flush=True)


def best_time(side: Side) -> float:
    return min(side.once()[0] for _ in range(REPEATS + 1))


def python(code: str, **environment: str) -> str:
    """Run code in a new process, and return what it prints."""
    command, env = [sys.executable, "-c", code], os.environ | environment
    env.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed package has its bytecode
    return subprocess.run(command, env=env, check=True, capture_output=True, text=True).stdout
