"""One source's questions, for each shape of graph and each semiring, beside one `dijkstra`.

CLIFFS="forest,Log" keeps the cells that have those words.
"""

from __future__ import annotations

import gc
import math
import os
import time
import warnings
from collections.abc import Callable
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from algorithms import edge_marginals
from benchmarks import networks
from benchmarks.harness import Side, best_time, heading, row, verdict
from semiring import (
    Boolean,
    DistanceFlow,
    KBest,
    Log,
    Matrix,
    MaxMin,
    MaxPlus,
    MinPlus,
    Real,
    SemiringWarning,
    define,
)
from semiring.extend import close, complete, has

SIZES = tuple(map(int, os.environ.get("SIZES", "20000,200000").split(",")))
SHAPES: dict[str, Callable[[int], Any]] = {
    "deep acyclic": networks.tasks,
    "shallow acyclic": lambda n: networks.acyclic(n, 12 * n),
    "trellis": networks.trellis,
    "forest": lambda n: networks.forest(n).T.tocsr(),
    "chained components": networks.chained,
    "grid": lambda n: networks.grid(math.isqrt(n)),
    "roads": networks.roads,
    "scale-free": lambda n: networks.scale_free(n, 3),
}


class Trip(NamedTuple):
    hours: float
    fare: float


TRIPS = define(
    "trips",
    zero=Trip(math.inf, math.inf),
    one=Trip(0.0, 0.0),
    add=min,
    mul=lambda a, b: Trip(a.hours + b.hours, a.fare + b.fare),
)


def _holding(costs: Any, weights: Any, S: Any) -> Matrix[Any]:
    return Matrix(sparse.csr_array((weights, costs.indices, costs.indptr), costs.shape), S)


def _chances(costs: Any) -> Any:
    totals = np.repeat(costs.sum(axis=1), np.diff(costs.indptr))
    return 0.9 * costs.data / totals


def _gains(costs: Any) -> Any:
    """Some are positive, but no cycle is."""
    height = np.random.default_rng(0).uniform(0, 2 * costs.data.mean(), costs.shape[0]).round()
    return height[costs.indices] - np.repeat(height, np.diff(costs.indptr)) - costs.data.round()


def _mapped(function: Callable[[float], Any], S: Any) -> Callable[[Any], Matrix[Any]]:
    return lambda costs: Matrix(costs, MinPlus()).map(function, S)


# How to make each from the costs, and how many times one `dijkstra` a question may take.
SEMIRINGS: dict[str, tuple[Callable[[Any], Matrix[Any]], float | None]] = {
    "MinPlus": (lambda costs: Matrix(costs, MinPlus()), 20),
    "MaxPlus": (lambda costs: _holding(costs, _gains(costs), MaxPlus()), 20),
    "MaxMin": (lambda costs: Matrix(costs, MaxMin()), 20),
    "Boolean": (lambda costs: Matrix(costs, Boolean()), 20),
    "Real": (lambda costs: _holding(costs, _chances(costs), Real()), 150),
    "Log": (lambda costs: _holding(costs, np.log(_chances(costs)), Log()), 150),
    "KBest": (_mapped(lambda x: x, KBest(MinPlus(), 4)), 150),
    "fronts": (_mapped(lambda x: (x, 1 + int(x * 1000) % 4), DistanceFlow()), 150),
    "record": (_mapped(lambda x: Trip(float(round(x)), x), TRIPS), 20),
    "objects": (_mapped(lambda x: Fraction(round(x), 3), MinPlus(object)), None),
}


def _questions(A: Matrix[Any], u: int, v: int) -> dict[str, Side]:
    """Each gives the entry (u, v) of the closure, or else nothing."""
    s, exit = complete(A.semiring), (A**0)[:, v : v + 1]

    def ask(question: Callable[[Any], Any], answer: Callable[[Any], Any]) -> Side:
        return Side("ours", question, lambda: A[:, :], answer)

    found = {
        "row": ask(lambda A: A.closure(sources=[u]), lambda x: x[0, v]),
        "column": ask(lambda A: A.closure(targets=[v]), lambda x: x[u, 0]),
        "solve": ask(lambda A: A.solve(exit), lambda x: x[u, 0]),
        "marginals": ask(lambda A: edge_marginals(A, u, v), lambda _: None),
    }
    if s.item_semiring:
        found["paths"] = ask(lambda A: A.paths(u, v), lambda x: tuple(p.weight for p in x))
    elif has(s, "selective"):
        found["paths"] = ask(lambda A: A.path(u, v), lambda x: x.weight)
    return found


def _ratios(costs: Any, make: Callable[[Any], Matrix[Any]]) -> dict[str, float]:
    """From the vertex that reaches most, of a few, to the farthest from it."""
    starts = [0, *np.argsort(-np.diff(costs.indptr), kind="stable")[:20]]
    u = int(starts[np.isfinite(csgraph.dijkstra(costs, indices=starts)).sum(axis=1).argmax()])
    v = int(np.nan_to_num(csgraph.dijkstra(costs, indices=u), posinf=-1).argmax())
    unit = best_time(Side("SciPy", lambda _: csgraph.dijkstra(costs, indices=u)))
    ratios, answers = {}, []
    for name, side in _questions(make(costs), u, v).items():
        start = time.perf_counter()
        answers.append(side.answer(side.once()[1]))
        repeats = 1 if time.perf_counter() - start > 0.3 else 2
        ratios[name] = min(side.once()[0] for _ in range(repeats)) / unit
    if not all(x is None or close(x, answers[0], 1e-9, 1e-300) for x in answers):
        raise SystemExit(f"the questions disagree: {answers}")
    return ratios


def run() -> None:
    words = [word for word in os.environ.get("CLIFFS", "").split(",") if word]
    questions = "row", "column", "solve", "paths", "marginals"
    heading("Shape", "Semiring", *questions, "Target")
    for shape in filter(lambda x: x in words or not SHAPES.keys() & words, SHAPES):
        graphs = {n: SHAPES[shape](n) for n in SIZES}
        for name in filter(lambda x: x in words or not SEMIRINGS.keys() & words, SEMIRINGS):
            gc.collect()
            gc.freeze()  # or the collection before each timing would take most of the run
            make, target = SEMIRINGS[name]
            sized = graphs.values() if target else [SHAPES[shape](n // 20) for n in SIZES]
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", ".*underflows|MinPlus..object", SemiringWarning)
                found = [_ratios(costs, make) for costs in sized]
            cells = (", ".join(f"{x[q]:.3g}" for x in found if q in x) for q in questions)
            met = max(found[-1].values()) < (target or 0)
            row(shape, name, *cells, verdict(f"{shape}, {name}", target and f"{target}", met))
