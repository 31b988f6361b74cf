"""The graph centre: the vertices from which the farthest vertex is nearest."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from algorithms import _bounds
from algorithms._connectivity import links, no_center
from algorithms._distances import lengths, sides, summaries, winners
from algorithms._unit_steps import unit_steps
from algorithms._weights import is_unweighted
from algorithms.paper.gc import Reach, gc
from semiring import Matrix
from semiring.extend import Array, Label, Result, check_choice


@dataclass(frozen=True)
class Center(Result):
    """The `vertices` from which the farthest is nearest, and how far that is."""

    vertices: tuple[Label, ...]
    radius: Any


def graph_center(
    A: Matrix[Any],
    *,
    direction: Literal["out", "in", "both"] | str = "out",
    method: Literal["auto", "doubling", "bounds", "closure"] | str = "auto",
) -> Center:
    """Find all the centres of a graph, in matrix order, and its radius.

    Parameters
    ----------
    A : Matrix
        Over a selective semiring. A Boolean matrix counts hops.
    direction : "out", "in" or "both"
        For distances from the centre, to it, or the worse of the two.
    method : "auto", "doubling", "bounds" or "closure"
        They agree. "doubling" is GC, in `algorithms.paper.gc`, for hops and whole costs; "bounds"
        needs few searches and no n × n table; "closure" computes every distance.

    Raises
    ------
    NoCenterError
        If no vertex reaches all the others.

    Examples
    --------
    >>> from algorithms import graph_center
    >>> from semiring import Boolean, read_graph
    >>> A = read_graph("docs/paper-example.csv").matrix(Boolean())
    >>> graph_center(A)
    Center(vertices=(1, 4, 5, 8), radius=3)
    """
    D = lengths(A, direction, "the centre")
    check_choice("method", method, ("auto", "doubling", "bounds", "closure"))
    if method == "auto":
        method = _choose(A)
    if method == "doubling":
        return by_doubling(A, direction)
    if method == "bounds":
        return Center(*winners(A, D, _bounds.eccentricities(D, direction), direction))
    return Center(*winners(A, D, summaries(D, direction, by="worst"), direction))


def by_doubling(
    A: Matrix[Any], direction: str, watch: Callable[[str, int, Reach, Array], None] | None = None
) -> Center:
    """GC, on hops or on whole costs. `watch` is shown each test, and who passes it."""
    n, hops = A.shape[0], is_unweighted(A)
    start, step = (links(A) ** 0, links(A)) if hops else unit_steps(A)

    def covering(reach: Reach) -> Array:
        """The vertices with a full row, a full column, or both. Added vertices do not count."""
        original = reach if reach.shape[0] == n else reach[:n, :n]
        return np.asarray(
            np.all([original.reduce(int(x), by="worst") for x in sides(direction)], 0)
        )

    def covers(phase: str, steps: int, reach: Reach) -> bool:
        who = covering(reach)
        if watch:
            watch(phase, steps, reach, who)
        return bool(who.any())

    if (found := gc(start, start + step, covers)) is None:
        raise no_center(links(A), direction)
    vertices = tuple(A.row_labels[i] for i in np.flatnonzero(covering(found[1])))
    return Center(vertices, found[0] if hops else A.semiring.mul(A.semiring.one, found[0]))


def _choose(A: Matrix[Any]) -> str:
    n = A.shape[0]
    if n > 32 and len(A.entries()) < n * n / 16:
        return "bounds"
    return "doubling" if is_unweighted(A) else "closure"
