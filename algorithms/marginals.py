"""What each edge contributes to one entry of the closure."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, TypeVar

from algorithms._connectivity import links
from algorithms._vertices import vertices_of
from semiring import Boolean, DivergenceError, Matrix, Semiring, TooLargeError
from semiring.extend import Label

S = TypeVar("S", bound=Semiring[Any])


def edge_marginals(A: Matrix[S], source: Label, target: Label) -> Matrix[S]:
    """The matrix with A*[source, u] · A[u, v] · A*[v, target] on each edge.

    That is the sum over the walks from `source` to `target`, each as often as it uses the edge.
    Either may be a `dict` of start or final weights.
    """
    vertices_of(A, "edge_marginals")
    start, final = (x if isinstance(x, Mapping) else {x: A.semiring.one} for x in (source, target))
    row, column = _at(A, start), _at(A, final).T
    try:
        return _between(row, A, column)
    except (DivergenceError, TooLargeError):  # but a cycle that is not on the way cannot matter
        reach = links(A)
        on_the_way = reach.solve(links(row), side="right") * reach.solve(links(column)).T
        kept = Matrix.from_diagonal(on_the_way, Boolean())
        return _between(row, A.masked(kept @ reach @ kept), column)


def _between(row: Matrix[S], A: Matrix[S], column: Matrix[S]) -> Matrix[S]:
    before, after = A.solve(row, side="right"), A.solve(column).T
    return Matrix.from_diagonal(before, A.semiring) @ A @ Matrix.from_diagonal(after, A.semiring)


def _at(A: Matrix[S], weights: Mapping[Label, Any]) -> Matrix[S]:
    """The row with these weights."""
    given = Matrix([list(weights.values())], A.semiring, ([0], list(weights)))
    return given @ (A**0).loc[list(weights), :]
