"""The graph bottleneck: the best t such that the edges as good as t connect every ordered pair."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from algorithms._connectivity import links, strong_components, unconnected_pair
from algorithms._vertices import vertices_of
from algorithms._weights import choosing, worst_of
from algorithms.paper.gb import gb
from semiring import Boolean, Matrix
from semiring.extend import Label, Result, check_choice, has, require_bottleneck, same, tied


@dataclass(frozen=True)
class Bottleneck(Result):
    """`edges` have that value and join different strong components of the better edges.

    `pair` is the first two vertices whose best path is no better. A single vertex has none.
    """

    value: Any
    edges: tuple[tuple[Label, Label], ...]
    pair: tuple[Label, Label] | None


def graph_bottleneck(
    A: Matrix[Any], *, method: Literal["auto", "threshold", "components", "search"] | str = "auto"
) -> Bottleneck:
    """Find the best t such that the edges as good as t connect every ordered pair.

    It is the semiring's zero if the graph is not strongly connected.

    Parameters
    ----------
    A : Matrix
        Over `MaxMin`, `MinMax` or their like.
    method : "auto", "threshold", "components" or "search"
        They agree. "threshold" is GB, in `algorithms.paper.gb`; "components" is the paper's
        footnote; "search" takes two searches.

    Raises
    ------
    InputError
        If the semiring's product is not the worse of its factors.

    Examples
    --------
    >>> from algorithms import graph_bottleneck
    >>> from semiring import MaxMin, read_graph
    >>> A = read_graph("docs/paper-example.csv").matrix(MaxMin())
    >>> graph_bottleneck(A).value
    9.0
    """
    A = checked(A)
    vertices = A.row_labels
    check_choice("method", method, ("auto", "threshold", "components", "search"))
    if len(vertices) == 1:
        return Bottleneck(A.semiring.one, (), None)
    if method == "threshold":
        value = gb(A)
    elif method == "components":
        value = gb(A, lambda _, B: _is_one_component(B))
    elif method == "search" or not _is_one_component(A.at_least(value := _weakest_vertex(A))):
        value = _through_one_vertex(A)
    if same(value, A.semiring.zero):
        return Bottleneck(value, (), unconnected_pair(links(A)))
    better = A.at_least(value, strict=True)
    _, component = strong_components(better)
    tails, heads, weights = A.entries().arrays()
    joining = np.flatnonzero(component[tails] != component[heads])
    joining = joining[tied(A.semiring, weights[joining], value)]
    edges = tuple((vertices[tails[e]], vertices[heads[e]]) for e in joining)
    return Bottleneck(value, edges, unconnected_pair(better))


def checked(A: Matrix[Any]) -> Matrix[Any]:
    vertices_of(A, "the bottleneck")
    if not has(A.semiring, "bottleneck"):
        A = choosing(A, "the bottleneck")
        require_bottleneck(A.semiring, "the bottleneck", A.entries().arrays()[2].tolist())
    return A


def _is_one_component(edges: Matrix[Boolean]) -> bool:
    return strong_components(edges)[0] == 1


def _weakest_vertex(A: Matrix[Any]) -> Any:
    """Every vertex needs a way out and a way in. That bound is often the answer."""
    return worst_of(A.semiring, np.concatenate([A.reduce(0), A.reduce(1)]))


def _through_one_vertex(A: Matrix[Any]) -> Any:
    """Any two vertices can be joined through the first, so its row and column hold the worst."""
    first = A.row_labels[:1]
    row, column = A.closure(sources=first)[0, :], A.closure(targets=first)[:, 0]
    return worst_of(A.semiring, np.concatenate([row, column]))
