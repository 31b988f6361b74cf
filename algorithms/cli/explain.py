"""semiring explain"""

from __future__ import annotations

from pathlib import Path
from typing import Annotated, Any

from typer import Option

from algorithms import teaching
from algorithms.cli.inputs import Input
from algorithms.cli.outputs import check_path
from algorithms.cli.semirings import find_semiring
from semiring import Boolean, Matrix
from semiring.support.text import show


def explain(
    given: Input,
    output: Annotated[Path, Option("--output", "-o", metavar="FILE", help="The page to write.")],
    semiring: Annotated[
        list[str] | None,
        Option(metavar="NAME", help="A built-in or FILE.py:OBJECT. Repeat it for several."),
    ] = None,
) -> None:
    """Write a page that steps through the algorithms on a small graph."""
    check_path(output, (".html", ".htm"), given.file)
    graph = given.without_zones()
    views: dict[str, Matrix[Any]] = {}
    if not semiring and (given.weight or given.cost or given.capacity):
        for name, S in teaching.page.QUESTIONS.items():
            needed = {"cost": given.cost, "capacity": given.capacity}
            if all(needed[m] for m in S.measures) or (given.weight and len(S.measures) == 1):
                views[name] = given.matrix(graph, S) if S.measures else graph.matrix(S)
    chosen = [given.matrix(graph, find_semiring(name)) for name in semiring or ()]
    title = f"Paths in {Path(given.file).name}"
    if any(isinstance(A.semiring.one, str) for A in chosen) and given.weight:
        views = {"Reachable": graph.matrix(Boolean())}  # that column holds symbols, not weights
    teaching.explain(*chosen, views or graph, title=title).save(output)
    print(f"wrote {show(str(output))}")
