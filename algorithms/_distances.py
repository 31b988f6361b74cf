"""What the centres have in common: a matrix of lengths, and a figure for each vertex."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from algorithms._connectivity import links, no_center
from algorithms._vertices import vertices_of
from algorithms._weights import best_of, choosing, is_unweighted
from semiring import Matrix, MinPlus
from semiring.extend import Array, Label, check_choice, same, tied

DIRECTIONS = ("out", "in", "both")
CELLS_AT_ONCE = 1 << 26


def lengths(A: Matrix[Any], direction: str, purpose: str) -> Matrix[Any]:
    """The matrix, once checked; or if it has no weights, one in which a path weighs its hops."""
    vertices_of(A, purpose)
    check_choice("direction", direction, DIRECTIONS)
    D = choosing(A, purpose)
    return hops(A) if is_unweighted(A) else D


def hops(A: Matrix[Any]) -> Matrix[MinPlus]:
    return Matrix(links(A).to_scipy(), MinPlus(), A.labels)


def distances(A: Matrix[Any], vertices: Sequence[Label] | None, outward: bool) -> Matrix[Any]:
    """A row for each of these vertices, with the distances from it, or else to it."""
    return A.closure(sources=vertices) if outward else A.closure(targets=vertices).T


def sides(direction: str) -> list[bool]:
    return {"out": [True], "in": [False], "both": [True, False]}[direction]


def summaries(A: Matrix[Any], direction: str, by: str) -> Array:
    """The worst or the product of each vertex's distances. Large graphs go in bands."""
    vertices, n = A.row_labels, A.shape[0]
    if n * n <= CELLS_AT_ONCE:
        whole = A.closure()
        found = [whole.reduce(int(outward), by=by) for outward in sides(direction)]
    else:
        size = max(1, CELLS_AT_ONCE // n)
        bands = [vertices[i : i + size] for i in range(0, n, size)]
        found = [
            np.concatenate([distances(A, band, outward).reduce(1, by=by) for band in bands])
            for outward in sides(direction)
        ]
    return Matrix(np.stack(found), A.semiring).reduce(0, by=by)


def winners(
    A: Matrix[Any], D: Matrix[Any], figures: Array, direction: str
) -> tuple[tuple[Label, ...], Any]:
    """The vertices with the best figure, and that figure. `D` is `lengths(A)`."""
    best = best_of(D.semiring, figures)
    if same(best, D.semiring.zero):
        raise no_center(links(A), direction)
    equals = np.flatnonzero(tied(D.semiring, figures, best))
    return tuple(A.row_labels[i] for i in equals), int(best) if is_unweighted(A) else best
