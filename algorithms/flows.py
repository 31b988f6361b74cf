"""Shortest paths for all flows: Algorithm 5 of Shinn and Takaoka is the closure over fronts."""

from __future__ import annotations

import math
import numbers
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import compress, pairwise
from typing import Any

from algorithms._connectivity import links
from algorithms._vertices import Chosen, chosen, vertices_of
from algorithms.paper.apsp_af import apsp_af
from semiring import Factorization, InputError, Matrix, MaxMin, MinPlus, Path
from semiring.extend import (
    Algebra,
    Label,
    Result,
    complete,
    counted,
    has,
    quote,
    require_bottleneck,
    show,
)

WORTH_FACTORING = 500  # vertices; below that, a search for each route is as quick
FEW = 8  # pairs, which are not worth factoring for

Front = tuple[tuple[float, float], ...]


@dataclass(frozen=True)
class Route(Path):
    """A path that is shortest for the demands above `demands[0]`, up to and with `demands[1]`.

    Its `weight` is (distance, flow). The first route of an interval serves its low end too.
    """

    demands: tuple[float, float]

    @cached_property
    def edges(self) -> tuple[tuple[Label, Label, Any], ...]:
        """A (u, v, (cost, capacity)) for each step."""
        return vars(self)["_path"].edges if "_path" in vars(self) else ()


class Routes(Result, tuple[Route, ...]):
    """Routes for ever larger demands. `unserved` is the range that none carries, or None."""

    unserved: tuple[float, float] | None = None
    _between = "\n"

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


class AllFlows:
    """The fronts of (distance, flow) pairs from some sources, and the routes behind them.

    One pair takes one search. All are computed when `matrix` is first read.
    """

    _edges: Matrix[Any]
    _through: Chosen
    _sources: Chosen = None  # which the pickles of the first releases lack
    _asked = 0

    def __init__(
        self,
        matrix: Matrix[Any] | None,
        _edges: Matrix[Any],
        _through: Chosen,
        _sources: Chosen = None,
    ) -> None:
        vars(self).update(_edges=_edges, _through=_through, _sources=_sources)
        if matrix is not None:
            vars(self).update(matrix=matrix)

    @cached_property
    def matrix(self) -> Matrix[Any]:
        """Every front."""
        return self._edges.closure(sources=self._sources, through=self._through)

    def __repr__(self) -> str:
        if self._is_lazy:
            return (
                f"<AllFlows from {counted(len(self._sources or self._edges.row_labels), 'source')}>"
            )
        pairs = counted(len(self.matrix.entries(split=True)), "(distance, flow) pair")
        return f"<AllFlows from {counted(self.matrix.shape[0], 'source')}: {pairs}>"

    @property
    def _is_lazy(self) -> bool:
        return "matrix" not in vars(self) and self._edges.shape[0] >= WORTH_FACTORING

    def front(self, u: Label, v: Label) -> Front:
        """The (distance, flow) pairs from u to v that no path beats, both parts increasing."""
        if self._is_lazy and self._asked < FEW and (self._sources is None or u in self._sources):
            return tuple(path.weight for path in self._paths(u, v))
        entries = self._factors if self._is_lazy and self._sources is None else self.matrix
        front: Front = entries.at[u, v]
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
        if "matrix" in vars(self) or not (self._sources is None or u in self._sources):
            self.front(u, v)  # u must be a source
        for path in self._paths(u, v):
            if (flow := path.weight[1]) >= low and (not found or served < high):
                found.append(Route(path.vertices, path.weight, (served, min(flow, high))))
                vars(found[-1])["_path"] = path
                served = min(flow, high)
        routes = Routes(found)
        routes.unserved = None if found and served == high else (served, high)
        return routes

    def _paths(self, u: Label, v: Label) -> tuple[Path, ...]:
        self._asked += 1
        if self._edges.shape[0] < WORTH_FACTORING or (self._is_lazy and self._asked <= FEW):
            return self._edges.paths(u, v, through=self._through)
        return self._factors.paths(u, v)

    @cached_property
    def _factors(self) -> Factorization[Any]:
        """A cycle that no source reaches may diverge, so no path may pass those vertices."""
        if self._is_lazy or self.matrix.shape[0] == self._edges.shape[0]:
            return self._edges.factor(through=self._through)
        reached = links(self.matrix).reduce(0)
        passable = self._edges.row_labels if self._through is None else self._through
        kept = set(compress(self._edges.row_labels, reached))
        return self._edges.factor(through=[vertex for vertex in passable if vertex in kept])

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_factors"}


def all_flows(
    A: Matrix[Any],
    *,
    sources: Iterable[Hashable] | None = None,
    through: Iterable[Hashable] | None = None,
    method: str = "auto",
) -> AllFlows:
    """Find the shortest distance for every flow.

    Parameters
    ----------
    A : Matrix
        Over `DistanceFlow()`.
    sources, through, method : optional
        As for `Matrix.closure`. For all sources, "floyd" is APSP-AF, in `algorithms.paper.apsp_af`.

    Raises
    ------
    InputError
        If the elements are not fronts of (distance, flow).

    Examples
    --------
    >>> from algorithms import all_flows
    >>> from semiring import DistanceFlow, read_graph
    >>> A = read_graph("docs/paper-example.csv").matrix(DistanceFlow())
    >>> all_flows(A).route(4, 1, flow=5).vertices
    (4, 3, 5, 8, 1)
    """
    vertices_of(A, "all_flows", may_be_empty=True)
    S = A.semiring
    parts = item.part_semirings if (item := complete(S).item_semiring) else ()
    if len(parts) != 2 or not has(S, "idempotent") or not _prefers_more(parts[1], A):
        raise InputError(
            f"all_flows needs fronts of (distance, flow), and this matrix is over "
            f"{complete(S).name}; build it with graph.matrix(DistanceFlow(), (cost, capacity))"
        )
    flows = (flow for _, _, (_, flow) in A.entries(split=True))
    require_bottleneck(parts[1], "the flow part of all_flows", flows)
    starts, passable = chosen(A, sources), chosen(A, through)
    if method == "floyd" and starts is None:
        return AllFlows(apsp_af(A, A.row_labels if passable is None else passable), A, passable)
    if method == "auto" and not _may_diverge(A, parts):
        return AllFlows(None, A, passable, starts)
    return AllFlows(A.closure(sources=starts, through=passable, method=method), A, passable)


def _may_diverge(A: Matrix[Any], parts: Sequence[Algebra[Any]]) -> bool:
    """Then all is computed at once, so that the error comes from `all_flows` itself."""
    if [(type(x), x.dtype) for x in parts] != [(MinPlus, "float64"), (MaxMin, "float64")]:
        return True
    return len(A.at_least((-math.ulp(0), math.ulp(0))).entries()) > 0


def _prefers_more(s: Algebra[Any], A: Matrix[Any]) -> bool:
    """Whether, of any two of these flows, the larger is the better."""
    if has(s, "maximum"):
        return True
    flows = {s.zero, s.one, *(flow for _, _, (_, flow) in A.entries(split=True))}
    are_numbers = all(isinstance(flow, numbers.Real) for flow in flows)
    return are_numbers and all(s.add(a, b) == b for a, b in pairwise(sorted(flows)))
