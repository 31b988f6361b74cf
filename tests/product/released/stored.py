"""All that a user can pickle. `python -m tests.product.released.stored NAME` writes it.

Run that with a release on the path, and keep the file for good.
"""

import io
import operator
import pickle
import sys
from fractions import Fraction
from math import inf
from pathlib import Path
from typing import NamedTuple

import numpy as np

import algorithms
import semiring as sr
from algorithms import teaching

EDGES = [("a", "b"), ("b", 7), ("a", 7), (7, "d")]


class Hops(NamedTuple):
    length: float
    count: int


def both(a, b):
    return Hops(a.length + b.length, a.count + b.count) if a.length + b.length < inf else NOWHERE


class Modular:
    zero, one, dtype = 0, 1, "int64"

    def __init__(self, modulus):
        self.modulus = modulus

    def add(self, a, b):
        return (a + b) % self.modulus

    def mul(self, a, b):
        return a * b % self.modulus


NOWHERE = Hops(inf, 0)
OWN = sr.define("own", zero=inf, one=0.0, add=min, mul=operator.add, properties={"commutative"})
NUMBERS, PAIRS = [0.5, 0.25, 1.0, 2.0], [(1, 2), (2, 5), (4, 3), (1, 1)]
WEIGHTS = {
    "boolean": (sr.Boolean(), [True] * 4),
    **{S.__name__: (S(), NUMBERS) for S in (sr.MinPlus, sr.MaxPlus, sr.MaxMin, sr.MinMax)},
    **{S.__name__: (S(), NUMBERS) for S in (sr.MaxTimes, sr.Real, sr.Log)},
    "float32": (sr.MinPlus("float32"), NUMBERS),
    "fractions": (sr.Real(object), [Fraction(1, k) for k in (2, 3, 5, 7)]),
    "vast": (sr.MinPlus(), [2**60 + 1, 1, 2**62, 3]),
    "counting": (sr.Counting(), [1, 2, 10**20, 3]),
    "expectation": (sr.Expectation(), PAIRS),
    "regex": (sr.Regex(), list("wxyz")),
    "provenance": (sr.Provenance(), list("wxyz")),
    "distance-flow": (sr.DistanceFlow(), PAIRS),
    "pareto": (sr.Pareto(sr.MinPlus(), OWN), PAIRS),
    "k best": (sr.KBest(sr.MinPlus(), 2), NUMBERS),
    "product": (sr.Product(sr.MinPlus(), sr.Real()), PAIRS),
    "lexicographic": (sr.Lexicographic(sr.MinPlus(), sr.Counting()), PAIRS),
    "define": (OWN, NUMBERS),
    "integers": (
        sr.define("ints", zero=0, one=1, add=operator.add, mul=operator.mul),
        [1, 2, 3, 4],
    ),
    "record": (
        sr.define("hops", zero=NOWHERE, one=Hops(0.0, 0), add=min, mul=both),
        [Hops(w, 1) for w in NUMBERS],
    ),
    "class": (Modular(7), [3, 4, 5, 6]),
}
TABLE = 'source,target,cost,capacity,note\n1,2,1.5,4,x\n2,3,2,9,"1,5"\n3,1,1,5,\n1,3,5,7,y\n'


def matrices():
    for name, (S, weights) in WEIGHTS.items():
        A = sr.Matrix.from_edges([(*e, w) for e, w in zip(EDGES, weights, strict=True)], S)
        yield name, A
        yield f"{name} closure", A.closure()
        yield f"{name} slice", A.closure()[1:, ::2].T
        yield f"{name} entries", A.entries()
        yield f"{name} factors", A.factor()


def large_factors():
    """Each holds the working parts of another method."""
    ring = [(i, (i + step) % 150, 1.0 + i % 3) for i in range(150) for step in (1, -1)]
    fronts = [(u, v, (w, w)) for u, v, w in ring]
    yield "ring factors", sr.Matrix.from_edges(ring, sr.MinPlus()).factor()
    yield "reach factors", sr.Matrix.from_edges(ring, sr.Boolean()).factor()
    yield "front factors", sr.Matrix.from_edges(fronts, sr.DistanceFlow()).factor()
    yield "dense factors", sr.Matrix(np.arange(1600).reshape(40, 40) / 10, sr.MinPlus()).factor()


def results():
    graph = sr.read_graph(io.StringIO(TABLE))
    A, widths = graph.matrix(sr.MinPlus(), "cost"), graph.matrix(sr.MaxMin(), "capacity")
    flows = algorithms.all_flows(graph.matrix(sr.DistanceFlow(), ("cost", "capacity")))
    return {
        "graph": graph,
        "path": A.path(1, 3),
        "plan": A.plan(),
        "backend": sr.Backend(True, "a reason"),
        "report": sr.laws.check(sr.MinPlus(), examples=5),
        "center": algorithms.graph_center(A),
        "median": algorithms.graph_median(A),
        "k center": algorithms.k_center(A, 2),
        "bottleneck": algorithms.graph_bottleneck(widths),
        "best paths": algorithms.best_paths(A, sources=[1]),
        "all flows": flows,
        "route": flows.route(1, 3, 5),
        "routes": flows.routes(1, 3, 0, 9),
        "steps": list(teaching.floyd_steps(A)),
        "merges": list(teaching.sum_steps([(1, 2)], [(2, 3)])),
        "page": teaching.Page("<p>a page</p>"),
        "error": sr.DivergenceError("no sum", "a"),
    }


def everything():
    return dict(matrices()) | dict(large_factors()) | results()


if __name__ == "__main__":
    from tests.product.released import stored  # so that the pickles do not name __main__

    saved = {name: pickle.dumps(value, 4) for name, value in stored.everything().items()}
    Path(__file__).with_name(sys.argv[1]).write_bytes(pickle.dumps(saved, 4))
