"""Paths that are as good as their worst edge."""

from __future__ import annotations

from math import inf

from .interval import Interval


class WorstEdge(Interval):
    """`add` takes the better of two numbers and `mul` the worse."""

    properties = frozenset({"commutative", "idempotent", "selective", "absorptive"})

    def star(self, a: float) -> float:
        return self.one


class MaxMin(WorstEdge, frozen=True):
    """(max, min): the capacity of a widest path."""

    zero = 0.0
    one = inf
    _range = (0, inf)
    _domain = "capacities, which are never negative"
    _typical = (0, 10)
    measures = ("capacity",)

    def add(self, a: float, b: float) -> float:
        return a if a > b else b

    def mul(self, a: float, b: float) -> float:
        return a if a < b else b


class MinMax(WorstEdge, frozen=True):
    """(min, max): the lowest pass, on the path whose highest edge is lowest."""

    zero = inf
    one = -inf
    _range = (-inf, inf)
    _domain = "the numbers and ±∞"
    measures = ("cost",)

    def add(self, a: float, b: float) -> float:
        return a if a < b else b

    def mul(self, a: float, b: float) -> float:
        return a if a > b else b
