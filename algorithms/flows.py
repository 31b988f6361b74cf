"""Shortest paths for all flows: Algorithm 5 of Shinn and Takaoka is the closure over fronts."""

from __future__ import annotations

import numbers
from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from typing import Any

from algorithms._weights import vertices_of
from algorithms.paths import Chosen, chosen
from semiring import InputError, Matrix, Path
from semiring.algebra.base import complete
from semiring.algebra.properties import require_bottleneck
from semiring.matrix.labels import Label
from semiring.support.text import counted, html_facts, legible, quote, show

Front = tuple[tuple[float, float], ...]


@dataclass(frozen=True)
class Route(Path):
    """A path that is shortest for the demands above `demands[0]`, up to and with `demands[1]`.

    Its `weight` is (distance, flow). The first route of an interval serves its low end too.
    """

    demands: tuple[float, float]


class Routes(tuple[Route, ...]):
    """Routes for ever larger demands. `unserved` is the range that none carries, or None."""

    unserved: tuple[float, float] | None = None

    def _facts(self) -> dict[str, str]:
        def span(low: float, high: float) -> str:
            return f"demand {show(low)} to {show(high)}"

        facts = {
            span(*r.demands): f"distance {show(r.weight[0])} by {' → '.join(map(show, r.vertices))}"
            for r in self
        }
        if self.unserved:
            facts[span(*self.unserved)] = "no route"
        return facts

    def __str__(self) -> str:
        return legible("\n".join(f"{key}: {route}" for key, route in self._facts().items()))

    def _repr_html_(self) -> str:
        return html_facts("Routes", self._facts())


@dataclass(frozen=True, eq=False, repr=False)
class AllFlows:
    matrix: Matrix[Any]
    _edges: Matrix[Any]
    _through: Chosen

    def __repr__(self) -> str:
        pairs = counted(len(self.matrix.entries(split=True)), "(distance, flow) pair")
        return f"<AllFlows from {counted(self.matrix.shape[0], 'source')}: {pairs}>"

    def front(self, u: Label, v: Label) -> Front:
        """The (distance, flow) pairs from u to v that no path beats, both parts increasing."""
        front: Front = self.matrix.at[u, v]
        return front

    def route(self, u: Label, v: Label, flow: float) -> Route | None:
        """A shortest path that carries `flow`, or None."""
        return next(iter(self.routes(u, v, flow, flow)), None)

    def routes(self, u: Label, v: Label, low: float, high: float) -> Routes:
        """The fewest routes that hold a shortest one for every demand from `low` to `high`."""
        for demand in (low, high):
            if not isinstance(demand, numbers.Real) or not demand >= 0:
                raise InputError(f"a demand is a number from 0 up, not {quote(demand)}")
        if low > high:
            raise InputError(f"the demands run from {show(low)} down to {show(high)}; swap them")
        found: list[Route] = []
        served = low
        for distance, flow in self.front(u, v):
            if flow >= low and (not found or served < high):
                demands = served, min(flow, high)
                found.append(Route(self._vertices(u, v, flow), (distance, flow), demands))
                served = demands[1]
        routes = Routes(found)
        routes.unserved = None if found and served == high else (served, high)
        return routes

    def _vertices(self, u: Label, v: Label, flow: float) -> tuple[Label, ...]:
        """A shortest path on the edges that carry `flow`."""

        def shortest(front: Front) -> float | None:
            return next((distance for distance, capacity in front if capacity >= flow), None)

        usable = self._edges.map(shortest, self._edges.semiring.first)
        path = usable.path(u, v, through=self._through)
        assert path is not None
        return path.vertices


def all_flows(
    A: Matrix[Any],
    *,
    sources: Iterable[Hashable] | None = None,
    through: Iterable[Hashable] | None = None,
    method: str = "auto",
) -> AllFlows:
    """The shortest distance for every flow, from a matrix over `DistanceFlow()`.

    `sources`, `through` and `method` are those of `Matrix.closure`.
    """
    vertices_of(A, "all_flows", may_be_empty=True)
    S = A.semiring
    if S.zero != () or not hasattr(S, "second") or S.second.add(1.0, 2.0) != 2:
        raise InputError(
            f"all_flows needs fronts of (distance, flow), and this matrix is over "
            f"{complete(S).name}; build it with graph.matrix(DistanceFlow(), (cost, capacity))"
        )
    require_bottleneck(S.second, "the flow part of all_flows")
    passable = chosen(A, through)
    return AllFlows(A.closure(sources=sources, through=passable, method=method), A, passable)
