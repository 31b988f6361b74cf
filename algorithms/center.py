"""The graph centre: the vertices from which the farthest vertex is nearest."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from algorithms import _bounds, _doubling
from algorithms._distances import lengths, summaries, winners
from algorithms._weights import is_unweighted
from semiring import Matrix
from semiring.extend import Label, Result, check_choice


@dataclass(frozen=True)
class Center(Result):
    vertices: tuple[Label, ...]
    radius: Any


def graph_center(A: Matrix[Any], *, direction: str = "out", method: str = "auto") -> Center:
    """All the centres, in matrix order, and the radius. A Boolean matrix counts hops.

    `direction` is "out" for distances from the centre, "in" for those to it, or "both".
    The methods agree: "doubling" is the paper's, for hops and whole costs; "bounds" needs few
    searches and no n × n table; "closure" computes every distance.
    """
    D = lengths(A, direction, "the centre")
    check_choice("method", method, ("auto", "doubling", "bounds", "closure"))
    if method == "auto":
        method = _choose(A)
    if method == "doubling":
        return Center(*_doubling.center(A, direction))
    if method == "bounds":
        return Center(*winners(A, D, _bounds.eccentricities(D, direction), direction))
    return Center(*winners(A, D, summaries(D, direction, by="worst"), direction))


def _choose(A: Matrix[Any]) -> str:
    n = A.shape[0]
    if n > 32 and len(A.entries()) < n * n / 16:
        return "bounds"
    return "doubling" if is_unweighted(A) else "closure"
