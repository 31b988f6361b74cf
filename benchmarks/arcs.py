"""Functions on arcs, beside a search in plain Python with the same function."""

from __future__ import annotations

import heapq
import os
from typing import Any
from unittest import mock

import numpy as np

from benchmarks import networks
from benchmarks.harness import Side, compare, comparisons
from semiring import Propagator


def arrival(now: float, line: tuple[float, float, float]) -> float:
    every, first, minutes = line
    return now + (first - now) % every + minutes


def searched(leaving: list[list[Any]], source: int) -> dict[int, float]:
    best, heap = {source: 0.0}, [(0.0, source)]
    while heap:
        now, u = heapq.heappop(heap)
        if now == best[u]:
            for v, line in leaving[u]:
                then = arrival(now, line)
                if v not in best or then < best[v]:
                    best[v] = then
                    heapq.heappush(heap, (then, v))
    return best


def run() -> None:
    comparisons()
    title, costs = networks.road("Philadelphia")[0], networks.road_costs("Philadelphia").tocoo()
    rng, n = np.random.default_rng(0), costs.shape[0]
    periods = rng.choice([5.0, 10.0, 15.0], costs.nnz)
    lines = np.stack([periods, rng.integers(0, 5, costs.nnz), costs.data], 1).tolist()
    edges = list(zip(costs.row.tolist(), costs.col.tolist(), map(tuple, lines), strict=True))
    leaving: list[list[Any]] = [[] for _ in range(n)]
    for u, v, line in edges:
        leaving[u].append((v, line))
    trains = Propagator(edges, extend=arrival, labels=range(n))
    for mode, name, target in ("auto", "", 4), ("never", ", uncompiled", 0.5):
        ours = Side("ours", lambda _: trains.solve({n // 2: 0.0}).values)
        theirs = Side("a `heapq` search", lambda _: searched(leaving, n // 2), target=target)
        ours.answer = theirs.answer = lambda values: sorted(values.items())
        with mock.patch.dict(os.environ, SEMIRING_COMPILE=mode):
            compare(f"Earliest arrivals, {title}{name}", ours, theirs)
