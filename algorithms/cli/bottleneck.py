"""semiring bottleneck"""

from __future__ import annotations

from dataclasses import asdict
from typing import Any

from algorithms import Bottleneck, graph_bottleneck
from algorithms.cli.inputs import Input
from algorithms.cli.options import Method, SemiringName
from algorithms.cli.outputs import Output
from algorithms.cli.semirings import find_semiring
from algorithms.teaching import plot_graph
from semiring import Matrix, MaxMin
from semiring.support.text import arrows, listing, show


def bottleneck(
    given: Input, out: Output, semiring: SemiringName = None, method: Method = "auto"
) -> None:
    """The largest flow that one path can carry between any two vertices."""
    out.check(given.file)
    S = find_semiring(semiring) if semiring else MaxMin()
    A = given.matrix(given.without_zones(), S)
    found = graph_bottleneck(A, method=method)
    path = A.path(*found.pair) if found.pair else None
    rows = [("source", "target", "bottleneck"), *((u, v, found.value) for u, v in found.edges)]
    out.facts(asdict(found) | {"path": path and path.vertices}, bottleneck_text(A, found), rows)
    out.picture(lambda ax: plot_graph(A, found, ax=ax))


def bottleneck_text(A: Matrix[Any], found: Bottleneck) -> str:
    lines = [f"bottleneck: {show(found.value)}"]
    if found.pair and (path := A.path(*found.pair)):
        lines.append(f"edges: {listing(map(arrows, found.edges), 40)}")
        lines.append(f"a pair held to it: {arrows(found.pair)}, by {arrows(path.vertices)}")
    elif found.pair:
        lines.append(
            "there is no path from {} to {}. To keep the part in which every vertex reaches every "
            "other, give --largest-component".format(*map(show, found.pair))
        )
    return "\n".join(lines)
