"""semiring demo"""

from __future__ import annotations

import math
from dataclasses import replace

from algorithms import all_flows, graph_bottleneck, graph_center
from algorithms.cli.bottleneck import bottleneck_text
from algorithms.cli.center import center_text
from algorithms.cli.console import tell
from algorithms.cli.flows import routes_text
from algorithms.cli.inputs import Input
from semiring import Boolean, DistanceFlow, Graph, InputError, MaxMin
from semiring.graph.conventions import MEASURES, key
from semiring.graph.evidence import obvious_weight
from semiring.support.text import counted, shorten, show


def demo(given: Input) -> None:
    """The centre, the bottleneck and a set of routes, all at once."""
    whole = given.without_zones()
    graph = whole.largest_component()
    if len(graph.vertices) == 1 < len(whole.vertices):
        raise InputError(
            "no two vertices reach each other; if edges go both ways, give --undirected"
        )
    print(f"{show(given.file)}: {_size(whole)}")
    if len(graph.vertices) < len(whole.vertices):
        tell("note", f"using the largest strong component: {_size(graph)}")
    if not graph.columns.numeric():
        tell("note", "the graph has no weights, so each edge has cost 1 and capacity 1")
        hops = graph.matrix(Boolean())
        widths, fronts = hops.map(lambda _: 1, MaxMin()), hops.map(lambda _: (1, 1), DistanceFlow())
        cost = capacity = "1"
    else:
        cost = given.cost or given.weight or _likeliest(graph, "cost")
        capacity = given.capacity or given.weight or _likeliest(graph, "capacity")
        given = replace(given, weight=None, cost=cost, capacity=capacity)
        widths, fronts = given.matrix(graph, MaxMin()), given.matrix(graph, DistanceFlow())

    print("\nWhich vertex is fewest hops from the farthest?")
    print(center_text(graph_center(graph.matrix(Boolean())), "hops"))
    print(f"\nHow much can go from any vertex to any other? (capacity: {show(capacity)})")
    _print_briefly(bottleneck_text(widths, graph_bottleneck(widths)))

    found = all_flows(fronts, sources=graph.vertices[:200])
    u, v, _ = max(found.matrix[:, :2000].entries(), key=lambda e: (len(e[2]), e[0] != e[1]))
    ends = f"from {show(u)} to {show(v)}"
    print(f"\nWhich way is shortest for each demand, {ends}? (cost: {show(cost)})")
    _print_briefly(routes_text(found.routes(u, v, 0, math.inf)))


def _print_briefly(text: str) -> None:
    print("\n".join(shorten(line, 120) for line in text.splitlines()))


def _size(graph: Graph) -> str:
    vertices = counted(len(graph.vertices), "vertex", "vertices")
    return f"{vertices}, {counted(len(graph.edges), 'edge')}"


def _likeliest(graph: Graph, measure: str) -> str:
    names = graph.columns.numeric()
    named = [name for name in names if key(name) in MEASURES[measure]]
    return (
        obvious_weight(graph.columns, measure, [], alone=True)
        or (named or names)[-1 if named else 0]
    )
