"""semiring cycle"""

from __future__ import annotations

from algorithms import cycle_mean
from algorithms.cli.inputs import Input
from algorithms.cli.options import SemiringName
from algorithms.cli.outputs import Output
from algorithms.cli.semirings import find_semiring
from algorithms.teaching import plot_graph
from semiring import MinPlus
from semiring.extend import complete
from semiring.support.text import arrows, show


def cycle(given: Input, out: Output, semiring: SemiringName = None) -> None:
    """The cycle with the best mean weight: by default, the least.

    With --semiring max-plus it is the cycle time of a schedule, and with max-times the best
    arbitrage. --json adds an eigenvector, in the order of the vertices.
    """
    out.check(given.file)
    s = complete(find_semiring(semiring) if semiring else MinPlus())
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
