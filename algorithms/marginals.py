"""What each edge contributes to one entry of the closure."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, TypeVar

from algorithms._connectivity import edges_at, links
from algorithms._vertices import vertices_of
from semiring import Matrix, Semiring
from semiring.extend import Label

S = TypeVar("S", bound=Semiring[Any])


def edge_marginals(A: Matrix[S], source: Label, target: Label) -> Matrix[S]:
    """The matrix with A*[source, u] · A[u, v] · A*[v, target] on each edge.

    That is the sum over the walks from `source` to `target`, each as often as it uses the edge.
    Either may be a `dict` of start or final weights.
    """
    vertices, S = vertices_of(A, "edge_marginals"), A.semiring
    start, final = (x if isinstance(x, Mapping) else {x: S.one} for x in (source, target))
    row, column = _at(A, start), _at(A, final).T
    reach = links(A)
    on_the_way = reach.solve(links(row), side="right")[0, :] & reach.solve(links(column))[:, 0]
    if not on_the_way.all():  # a cycle elsewhere cannot matter
        tails, heads, _ = reach.entries().arrays()
        kept = on_the_way[tails] & on_the_way[heads]
        A = A.masked(edges_at(len(vertices), tails[kept], heads[kept]))
    before, after = A.solve(row, side="right")[0, :], A.solve(column)[:, 0]
    return Matrix.from_diagonal(before, S) @ A @ Matrix.from_diagonal(after, S)


def _at(A: Matrix[S], weights: Mapping[Label, Any]) -> Matrix[S]:
    """The row with these weights."""
    return Matrix([list(weights.values())], A.semiring) @ (A**0).loc[list(weights), :]
