"""Who reaches whom."""

from __future__ import annotations

from typing import Any

import numpy as np

from semiring import Boolean, Matrix, NoCenterError
from semiring.extend import Array, Label, quote

ADVICE = "To keep the part in which every vertex reaches every other, use graph.largest_component()"


def links(A: Matrix[Any]) -> Matrix[Boolean]:
    """Where the edges are."""
    return A.at_least(A.semiring.zero)


def edges_at(n: int, tails: Array, heads: Array) -> Matrix[Boolean]:
    """From the positions of their ends."""
    from scipy.sparse import coo_array

    return Matrix(coo_array((np.ones(len(tails), bool), (tails, heads)), (n, n)), Boolean())


def strong_components(links: Matrix[Boolean]) -> tuple[int, Array]:
    """Their number, and that of each vertex's own."""
    from scipy.sparse.csgraph import connected_components

    return connected_components(links.to_scipy(), connection="strong")


def components(n: int, tails: Array, heads: Array) -> Array:
    return strong_components(edges_at(n, tails, heads))[1] if n else tails


def on_cycles(n: int, tails: Array, heads: Array) -> Array:
    """Which of these edges lie on a cycle of them."""
    component = components(n, tails, heads)
    inside: Array = component[tails] == component[heads]
    return inside


def unconnected_pair(links: Matrix[Boolean]) -> tuple[Label, Label] | None:
    """The first pair, in matrix order, with no path from the one to the other."""
    vertices = links.row_labels
    first = vertices[0]
    if not (reached := links.closure(sources=[first])[0, :]).all():
        return first, vertices[reached.argmin()]
    if not (reaching := links.closure(targets=[first])[:, 0]).all():
        return vertices[reaching.argmin()], first
    return None


def no_center(links: Matrix[Any], direction: str) -> NoCenterError:
    pair = unconnected_pair(links)
    relation = {"out": "reaches", "in": "is reached by", "both": "reaches and is reached by"}
    example = " There is no path from {} to {}.".format(*map(quote, pair)) if pair else ""
    return NoCenterError(f"no vertex {relation[direction]} all the others.{example} {ADVICE}", pair)
