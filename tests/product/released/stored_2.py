"""What 5c0b842 pickles beyond `stored.py`. `python -m tests.product.released.stored_2 NAME`.

Run that with the release on the path, and keep the file for good.
"""

import io
import operator
import pickle
import sys
from dataclasses import dataclass
from enum import Enum
from fractions import Fraction
from math import inf
from pathlib import Path

import numpy as np

import algorithms
import semiring as sr
from algorithms import teaching
from semiring import extend
from tests.product.released import stored


@dataclass(frozen=True)
class Geodesic:
    length: float
    count: int

    def __add__(self, other):
        if self.length == other.length:
            return Geodesic(self.length, self.count + other.count)
        return self if self.length < other.length else other

    def __mul__(self, other):
        return Geodesic(self.length + other.length, self.count * other.count)


class Level(Enum):
    NONE, LOW, HIGH, FULL = range(4)


def higher(a, b):
    return a if a.value > b.value else b


def lower(a, b):
    return a if a.value < b.value else b


def present(a, b):
    return b if a is None else a if b is None else min(a, b)


def joined(a, b):
    return None if a is None or b is None else a + b


def unproved(a, b):
    return -max(-a, -b)


class Longest(extend.Algebra, frozen=True):
    zero, one, dtype = -inf, 0.0, "float64"

    def add(self, a, b):
        return max(a, b)

    def mul(self, a, b):
        return a + b


OPERATORS = {"add": operator.add, "mul": operator.mul}
GEODESICS = sr.define("geodesics", zero=Geodesic(inf, 0), one=Geodesic(0.0, 1), **OPERATORS)
LEVELS = sr.define("levels", zero=Level.NONE, one=Level.FULL, add=higher, mul=lower)
GRADES = sr.define("grades", zero="d", one="a", add=min, mul=max, carrier="abcd")
CHECKED = sr.define("checked", zero=inf, one=0.0, add=unproved, mul=operator.add)
WEIGHTS = stored.WEIGHTS | {
    "dataclass": (GEODESICS, [Geodesic(w, 2) for w in stored.NUMBERS]),
    "enum": (LEVELS, [Level.HIGH, Level.FULL, Level.LOW, Level.HIGH]),
    "carrier": (GRADES, list("bacb")),
    "none": (sr.define("none", zero=None, one=0.0, add=present, mul=joined), stored.NUMBERS),
    "whole": (sr.define("whole", zero=inf, one=0, add=min, mul=operator.add), [1, 2, 5, 7]),
    "exact": (
        sr.define("exact", zero=Fraction(0), one=Fraction(1), **OPERATORS),
        [Fraction(1, k) for k in (2, 3, 5, 7)],
    ),
    "subclass": (Longest(), stored.NUMBERS),
    "checked k best": (sr.KBest(CHECKED, 2), stored.NUMBERS),
    "three parts": (
        sr.Product(LEVELS, GEODESICS, sr.MinPlus()),
        [(Level.HIGH, Geodesic(w, 1), w) for w in stored.NUMBERS],
    ),
    "three criteria": (
        sr.Pareto(sr.MinPlus(), sr.MaxMin(), sr.MaxTimes()),
        [(*pair, 0.5) for pair in stored.PAIRS],
    ),
}
RING = [(i, (i + step) % 40, 1.5 + i % 3) for i in range(40) for step in (1, -1)]
RINGS = {  # with the weight that each makes of a number
    "lengths": (sr.MinPlus(), lambda w: w),
    "irrational": (sr.MinPlus(), np.sqrt),
    "chances": (sr.Real(), lambda w: w / 10),
    "rates": (sr.MaxTimes(), lambda w: w / 10),
    "logs": (sr.Log(), lambda w: -w),
    "counts": (sr.Counting(), int),
    "reach": (sr.Boolean(), bool),
    "fronts": (sr.DistanceFlow(), lambda w: (w, w)),
    "k best": (sr.KBest(sr.MinPlus(), 2), lambda w: w),
    "pairs": (sr.Product(sr.MinPlus(), sr.MaxTimes()), lambda w: (w, w / 10)),
    "records": (GEODESICS, lambda w: Geodesic(w, 1)),
}


def small(name):
    S, weights = WEIGHTS[name]
    return sr.Matrix.from_edges([(*e, w) for e, w in zip(stored.EDGES, weights, strict=True)], S)


def ring(name):
    S, weight = RINGS[name]
    return sr.Matrix.from_edges([(u, v, weight(w)) for u, v, w in RING], S)


def matrices():
    for name in WEIGHTS:
        A = small(name)
        yield name, A
        yield f"{name} closure", A.closure()
        yield f"{name} entries", A.entries()
        yield f"{name} closure entries", A.closure().entries(split=True)
        yield f"{name} factors", A.factor()


def used():
    """A matrix keeps what its jobs work out, and its entries and factors take that with them."""
    for name in RINGS:
        A = ring(name)
        F, zoned = A.factor(), A.factor(through=range(1, 40))
        A.closure(sources=[0]), A.closure(targets=[1]), A.closure(), A @ A, F.at[0, 5]
        yield f"ring {name} factors", F
        yield f"ring {name} zoned factors", zoned
        try:
            yield f"ring {name} entries", pickle.loads(pickle.dumps(A.entries()))
        except (pickle.PicklingError, AttributeError, TypeError):
            yield f"ring {name} entries", None


def raised(call):
    try:
        call()
    except sr.SemiringError as error:
        return error


def results():
    A = sr.read_graph(io.StringIO(stored.TABLE)).matrix(sr.MinPlus(), "cost")
    negative = sr.Matrix.from_edges([("a", "b", 1), ("b", "a", -2)], sr.MinPlus())
    return stored.results() | {
        "paths": small("k best").paths("a", "d"),
        "cycle mean": algorithms.cycle_mean(A),
        "marginals": algorithms.edge_marginals(A, 1, 3),
        "proof": sr.laws.check(LEVELS),
        "spelt graph": sr.read_graph(io.StringIO("from,to,code\na,b,01\nb,c,02\n")),
        "divergence": raised(negative.closure),
        "unknown vertex": raised(lambda: A.at[1, 9]),
        "not selective": raised(lambda: small("Real").path("a", "d")),
        "no centre": raised(lambda: algorithms.graph_center(small("MinPlus"), direction="both")),
        "elimination": list(teaching.elimination_steps(A)),
        "bellman ford": list(teaching.bellman_ford_steps(A, 1)),
        "dijkstra": list(teaching.dijkstra_steps(A, 1)),
        "job": extend.Job([np.ones(2)], 2, False),
        "leaks": extend.Leaks(np.ones(2), 1, 0.5),
        "weights": extend.Weights(1, np.ones((1, 1))),
        "unchanged": extend.UNCHANGED,
        "adapted": extend.complete(stored.Modular(7)),
        "choosing": extend.selective(CHECKED, "a test"),
    }


def everything():
    return dict(matrices()) | dict(used()) | results()


if __name__ == "__main__":
    from tests.product.released import stored_2  # so that the pickles do not name __main__

    saved = {name: pickle.dumps(value, 4) for name, value in stored_2.everything().items()}
    Path(__file__).with_name(sys.argv[1]).write_bytes(pickle.dumps(saved, 4))
