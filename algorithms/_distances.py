"""What the centres have in common: a matrix of lengths, and a figure for each vertex."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from algorithms._connectivity import no_center
from algorithms._weights import (
    best_of,
    equal_to,
    from_arrays,
    is_unweighted,
    links,
    sample,
    stacked,
    vertices_of,
)
from semiring import Matrix, MinPlus
from semiring.algebra.elements import Array
from semiring.algebra.properties import require_selective
from semiring.errors import check_choice
from semiring.matrix.labels import Label

DIRECTIONS = ("out", "in", "both")
CELLS_AT_ONCE = 1 << 26


def check_question(A: Matrix[Any], direction: str, purpose: str) -> None:
    vertices_of(A, purpose)
    check_choice("direction", direction, DIRECTIONS)
    require_selective(A.semiring, purpose, sample(A))


def lengths(A: Matrix[Any]) -> Matrix[Any]:
    """The matrix itself; or if it has no weights, one in which a path weighs its hops."""
    if not is_unweighted(A):
        return A
    rows, columns, _ = A.entries().arrays()
    hops: Matrix[Any] = from_arrays(A, rows, columns, np.ones(len(rows)), MinPlus())
    return hops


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
    return stacked(A.semiring, *found).reduce(0, by=by)


def winners(
    A: Matrix[Any], D: Matrix[Any], figures: Array, direction: str
) -> tuple[tuple[Label, ...], Any]:
    """The vertices with the best figure, and that figure. `D` is `lengths(A)`."""
    best = best_of(D.semiring, figures)
    if best == D.semiring.zero:
        raise no_center(links(A), direction)
    tied = np.flatnonzero(equal_to(D.semiring, figures, best))
    return tuple(A.row_labels[i] for i in tied), int(best) if is_unweighted(A) else best
