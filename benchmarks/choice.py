"""Whether `method="auto"` chooses well."""

from __future__ import annotations

from functools import partial
from typing import Any

from benchmarks import networks
from benchmarks.harness import Side, agree, best_time, duration, heading, row, verdict
from semiring import Matrix, MinPlus

METHODS = "blocked", "elimination", "search", "relaxation"  # the other two are never fastest here


def graphs() -> dict[str, Any]:
    return {
        "Dense, n = 1,000": networks.dense(1000),
        networks.road("Austin")[0]: networks.road_costs("Austin"),
        "Grid, 60 × 60": networks.grid(60),
        "Random, n = 2,000, m = 6,000": networks.random_graph(2000, 6000),
        "Random, n = 4,000, m = 32,000": networks.random_graph(4000, 32_000),
        "Scale-free, n = 4,000, m = 16,000": networks.scale_free(4000, 2),
        "Scale-free, n = 3,000, m = 36,000": networks.scale_free(3000, 6),
    }


def run() -> None:
    heading("Graph", "Choice", "auto", *METHODS, "auto ÷ best", "Target")
    for title, data in graphs().items():
        build = partial(Matrix, data, MinPlus())
        expected, times = build().closure(), {}
        for method in ("auto", *METHODS):
            side = Side(method, partial(Matrix.closure, method=method), build)
            seconds, result = side.once()
            if not agree(expected, result):
                raise SystemExit(f"{title}: {method} gives another answer")
            times[method] = seconds if seconds > 10 else best_time(side)
        ratio = times["auto"] / min(times[method] for method in METHODS)
        met = verdict(f"auto on {title}", "1.5", ratio <= 1.5)
        row(title, build().plan().method, *map(duration, times.values()), f"{ratio:.2f}", met)
