"""semiring check"""

from __future__ import annotations

from typing import Annotated

import typer
from typer import Argument, Option

from algorithms.cli.options import AsJson
from algorithms.cli.semirings import find_semiring, load_object
from semiring import backend
from semiring.io.cells import to_json
from semiring.support.text import show


def check(
    semiring: Annotated[str, Argument(metavar="FILE.py:OBJECT", help="Or a built-in's name.")],
    elements: Annotated[
        str | None,
        Option(metavar="FILE.py:OBJECT", help="A Hypothesis strategy, or a list, to test with."),
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Check the laws of a semiring, and say whether it compiles.

    It exits with 1 if a law fails.
    """
    from semiring import laws

    S = find_semiring(semiring)
    report, runs = laws.check(S, load_object(elements) if elements else None), backend(S)
    if as_json:
        failures = {
            law: {"elements": x.elements, "left": x.left, "right": x.right, "error": x.error}
            for law, x in report.failures.items()
        }
        data = {"ok": report.ok, "failures": failures, "undeclared": report.undeclared}
        data |= {"conclusive": report.conclusive, "proved": report.proved}
        print(to_json(data | {"elements": report.strategy, "compiled": runs.compiled}))
    else:
        print(f"{report}\n  Runs {'' if runs.compiled else 'as '}{show(str(runs))}")
    if not report.ok:
        raise typer.Exit(1)
