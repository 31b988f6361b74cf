"""semiring all-flows"""

from __future__ import annotations

import math
from typing import Annotated, Any

from typer import Option

from algorithms import AllFlows, Routes, all_flows
from algorithms.cli.inputs import Input, vertices_named
from algorithms.cli.options import Method, Sources, Targets
from algorithms.cli.outputs import Output
from algorithms.teaching import plot_front, plot_graph, plot_matrix
from semiring import DistanceFlow, InputError, Matrix, MinPlus
from semiring.extend import Label
from semiring.graph.numerals import parse
from semiring.io.writer import WRITERS
from semiring.support.text import arrows, quote, show, text_table


def flows(
    given: Input,
    out: Output,
    sources: Sources = None,
    targets: Targets = None,
    flow: Annotated[
        str | None, Option(metavar="LOW[:HIGH]", help="The demand, or the range that it lies in.")
    ] = None,
    method: Method = "auto",
) -> None:
    """The shortest distance for every flow at once.

    With one --from and one --to it shows the routes. Without them, --flow keeps the pairs that
    serve it.
    """
    demands = None if flow is None else _demands(flow)
    graph, through = given.for_paths()
    starts, ends = vertices_named(graph, sources), vertices_named(graph, targets)
    one_pair = bool(starts and ends and len(starts) == len(ends) == 1)
    single_demand = demands is not None and demands[0] == demands[1]
    out.check(given.file, tuple(WRITERS) if single_demand and not one_pair else (".json", ".csv"))
    A = given.matrix(graph, DistanceFlow())
    if starts and ends and one_pair:
        found = all_flows(A, sources=starts, through=through, method=method)
        _one_pair(A, found, starts[0], ends[0], demands, out)
        return
    result: Matrix[Any] = A.closure(sources=starts, targets=ends, through=through, method=method)
    if demands and single_demand:
        result = result.map(
            lambda front: next((d for d, f in front if f >= demands[0]), None), MinPlus()
        )
    elif demands:
        result = result.map(lambda front: _serving(front, *demands), DistanceFlow())
    out.matrix(result, "(distance, flow) pair")
    out.picture(lambda ax: plot_matrix(result, ax=ax))


def _demands(text: str) -> tuple[float, float]:
    ends = [parse(part.strip(), ".") for part in text.split(":")]
    low, high = ends[0], ends[-1]
    if low is None or high is None or len(ends) > 2 or not 0 <= low <= high:
        raise InputError(f"--flow takes a number from 0 up, or LOW:HIGH, not {quote(text)}")
    return low, high


def _serving(front: Any, low: float, high: float) -> Any:
    enough = next((i for i, (_, flow) in enumerate(front) if flow >= high), len(front))
    return tuple(pair for pair in front[: enough + 1] if pair[1] >= low)


def _one_pair(
    A: Matrix[Any],
    found: AllFlows,
    u: Label,
    v: Label,
    demands: tuple[float, float] | None,
    out: Output,
) -> None:
    routes = found.routes(u, v, *(demands or (0, math.inf)))
    listed = [
        {"demands": r.demands, "distance": r.weight[0], "flow": r.weight[1], "vertices": r.vertices}
        for r in routes
    ]
    data = {
        "from": u,
        "to": v,
        "front": found.front(u, v),
        "routes": listed,
        "unserved": routes.unserved,
    }
    header = "least demand", "greatest demand", "distance", "flow", "route"
    rows = [header, *((*r.demands, *r.weight, arrows(r.vertices)) for r in routes)]
    out.facts(data, routes_text(routes), rows)
    if demands and len(routes) == 1:
        out.picture(lambda ax: plot_graph(A, routes[0], ax=ax))
    else:
        out.picture(lambda ax: plot_front(found.front(u, v), ax=ax))


def routes_text(routes: Routes) -> str:
    def span(low: float, high: float, first: bool) -> str:
        if first:
            return show(low) if low == high else f"{show(low)} to {show(high)}"
        return f"over {show(low)}" + (f" to {show(high)}" if high < math.inf else "")

    rows = [
        [span(*route.demands, i == 0), *map(show, route.weight), arrows(route.vertices)]
        for i, route in enumerate(routes)
    ]
    if routes.unserved:
        rows.append([span(*routes.unserved, not routes), "", "", "no route"])
    return text_table([["demand", "distance", "flow", "route"], *rows])
