"""semiring paths"""

from __future__ import annotations

from itertools import islice
from typing import Annotated

from typer import Option

from algorithms.cli.inputs import Input, vertices_named
from algorithms.cli.options import SemiringName
from algorithms.cli.outputs import Output
from algorithms.cli.semirings import find_semiring
from algorithms.paths import ranked_paths
from algorithms.teaching import plot_graph
from semiring import InputError
from semiring.extend import Label
from semiring.support.text import arrows, show, text_table


def paths(
    given: Input,
    out: Output,
    source: Annotated[str, Option("--from", metavar="VERTEX", help="Where the paths start.")],
    target: Annotated[str, Option("--to", metavar="VERTEX", help="Where they end.")],
    semiring: SemiringName = None,
    best: Annotated[
        int | None,
        Option("--best", "-k", metavar="K", min=1, help="List so many best simple routes."),
    ] = None,
) -> None:
    """The paths behind one entry of the closure: by default, a shortest.

    With --best 3 they are the three shortest that repeat no vertex, and with --semiring
    'KBest(MinPlus, 3)' the three shortest walks. Over fronts there is one for each point.
    """
    out.check(given.file)
    S = find_semiring(semiring) if semiring else None
    graph, through = given.for_paths()
    A = given.matrix(graph, S or given.usual_semiring(graph))
    ends: list[Label] = []
    for text in (source, target):
        if len(named := vertices_named(graph, [text]) or ()) != 1:
            raise InputError("--from and --to take one vertex each")
        ends += named
    u, v = ends
    if best:
        found = tuple(islice(ranked_paths(A, u, v, through=through), best))
    else:
        found = A.paths(u, v, through=through)
    listed = [{"weight": path.weight, "vertices": path.vertices} for path in found]
    rows = [("weight", "path"), *((path.weight, arrows(path.vertices)) for path in found)]
    text = (
        text_table([list(map(show, row)) for row in rows]) if found else f"{arrows(ends)}: no path"
    )
    out.facts({"from": ends[0], "to": ends[1], "paths": listed}, text, rows)
    out.picture(lambda ax: plot_graph(A, found or ends, ax=ax))
