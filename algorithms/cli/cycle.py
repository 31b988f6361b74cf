"""semiring cycle"""

from __future__ import annotations

from typing import Annotated, Any

from typer import Option

from algorithms import cycle_mean, cycle_ratio
from algorithms.cli.inputs import Input
from algorithms.cli.options import SemiringName
from algorithms.cli.outputs import Output
from algorithms.cli.semirings import find_semiring
from algorithms.teaching import plot_graph
from semiring import InputError, MinPlus
from semiring.extend import Algebra, complete
from semiring.graph.evidence import obvious_weight
from semiring.support.text import arrows, show


def cycle(
    given: Input,
    out: Output,
    semiring: SemiringName = None,
    times: Annotated[
        str | None,
        Option("--times", "--time", metavar="COLUMN", help="Divide by these, not by the edges."),
    ] = None,
) -> None:
    """The cycle with the best mean weight: by default, the least.

    With --semiring max-plus it is the cycle time of a schedule, and with max-times the best
    arbitrage. --json adds an eigenvector, in the order of the vertices. With --times it is the
    best ratio of weight to time, as in a timed event graph.
    """
    out.check(given.file)
    s = complete(find_semiring(semiring) if semiring else MinPlus())
    if times is not None:
        _by_ratio(given, out, s, times)
        return
    A = given.matrix(given.without_zones(), s)
    if not (found := cycle_mean(A)):
        data = dict.fromkeys(("value", "cycle", "diverges", "eigenvector"))
        out.facts(data | {"vertices": A.labels}, "there is no cycle", [("mean", "cycle")])
    else:
        way, diverges = arrows((*found.cycle, found.cycle[0])), s.precedes(found.value, s.one)
        data = {"value": found.value, "cycle": found.cycle, "diverges": diverges}
        data |= {"eigenvector": found.eigenvector.tolist(), "vertices": A.labels}
        text = f"mean: {show(found.value)}\ncycle: {way}"
        text += "\ngoing round makes a path better, so the closure diverges" * diverges
        out.facts(data, text, [("mean", "cycle"), (found.value, way)])
    out.picture(lambda ax: plot_graph(A, found, ax=ax))


def _by_ratio(given: Input, out: Output, s: Algebra[Any], times: str) -> None:
    graph = given.without_zones()
    column = graph.columns.name_of(times)
    weight = given.columns_for(graph, s) or obvious_weight(
        graph.columns, s.measures[0], [column], alone=True
    )
    if not isinstance(weight, str):
        raise InputError("it is not clear which column holds the weights; give --weight COLUMN")
    edges = graph.rows(weight, column, missing=given.fill)
    if not (found := cycle_ratio(edges, s)):
        out.facts(
            dict.fromkeys(("value", "cycle", "edges")), "there is no cycle", [("ratio", "cycle")]
        )
    else:
        way = arrows((*found.cycle, found.cycle[0]))
        data = {"value": found.value, "cycle": found.cycle, "edges": found.edges}
        text = f"ratio: {show(found.value)}\ncycle: {way}"
        out.facts(data, text, [("ratio", "cycle"), (found.value, way)])
    out.picture(lambda ax: plot_graph(graph.matrix(s, weight, missing=given.fill), found, ax=ax))
