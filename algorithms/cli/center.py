"""semiring center"""

from __future__ import annotations

from dataclasses import asdict
from typing import Annotated, Any

from typer import Option

from algorithms import graph_center, graph_median, k_center
from algorithms._weights import is_unweighted
from algorithms.cli.inputs import Input
from algorithms.cli.options import Method, SemiringName
from algorithms.cli.outputs import Output
from algorithms.cli.semirings import find_semiring
from algorithms.teaching import plot_graph
from semiring import Boolean, Graph, InputError, Matrix, MinPlus
from semiring.extend import complete
from semiring.graph.evidence import obvious_weight
from semiring.support.text import listing, show


def center(
    given: Input,
    out: Output,
    semiring: SemiringName = None,
    direction: Annotated[
        str, Option(metavar="out|in|both", help="From it, to it, or both.")
    ] = "out",
    k: Annotated[int | None, Option("-k", metavar="COUNT", help="Place so many centres.")] = None,
    median: Annotated[bool, Option("--median", help="By total distance instead.")] = False,
    time_limit: Annotated[float | None, Option(metavar="SECONDS", help="For -k.")] = None,
    method: Method = "auto",
) -> None:
    """The vertices from which the farthest vertex is nearest.

    It goes by the column of costs if one is named or obvious, and else counts hops, as
    --semiring boolean always does.
    """
    out.check(given.file)
    if median and k is not None:
        raise InputError("give -k or --median, not both")
    if time_limit is not None and k is None:
        raise InputError("--time-limit needs -k")
    if method != "auto" and (median or k is not None):
        raise InputError("--method is for the single centre, not for -k or --median")
    S, graph = find_semiring(semiring) if semiring else None, given.without_zones()
    A, measure = (given.matrix(graph, S), "") if S else lengths(given, graph)
    measure = measure or ("hops" if is_unweighted(A) else complete(A.semiring).name)
    found: Any
    if median:
        found = graph_median(A, direction=direction)
    elif k is not None:
        found = k_center(A, k, direction=direction, time_limit=time_limit)
    else:
        found = graph_center(A, direction=direction, method=method)
    figure = "total" if median else "radius"
    rows = [("vertex", figure), *((vertex, getattr(found, figure)) for vertex in found.vertices)]
    data = asdict(found) | {"direction": direction, "by": measure}
    out.facts(data, center_text(found, measure, figure), rows)
    out.picture(lambda ax: plot_graph(A, found, ax=ax))


def lengths(given: Input, graph: Graph) -> tuple[Matrix[Any], str]:
    """The matrix of costs, or else of hops, and which it is."""
    column = given.weight or given.cost or obvious_weight(graph.columns, "cost", [], alone=False)
    if column is None:
        return graph.matrix(Boolean()), "hops"
    return given.matrix(graph, MinPlus()), graph.columns.name_of(column)


def center_text(found: Any, measure: str, figure: str = "radius") -> str:
    lines = [
        f"{'median' if figure == 'total' else 'centre'}: {listing(found.vertices, 200)}",
        f"{figure}: {show(getattr(found, figure))}, by {show(measure)}",
    ]
    if not getattr(found, "optimal", True):
        lines.append(
            f"time ran out; the best possible radius may be as good as {show(found.lower_bound)}"
        )
    return "\n".join(lines)
