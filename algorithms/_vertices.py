"""The vertices of a matrix that an algorithm is given."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Set
from typing import Any

import numpy as np

from semiring import InputError, Matrix
from semiring.extend import Label

Chosen = tuple[Label, ...] | None


def vertices_of(A: Matrix[Any], purpose: str, may_be_empty: bool = False) -> tuple[Label, ...]:
    if not isinstance(A, Matrix):
        raise InputError(
            f"{purpose} takes a Matrix, not a {type(A).__name__}; "
            "make one with graph.matrix(semiring) or Matrix(data, semiring)"
        )
    if A.row_labels is not A.column_labels and A.row_labels != A.column_labels:
        raise InputError(f"{purpose} needs a square matrix with the same labels on both axes")
    if not (A.shape[0] or may_be_empty):
        raise InputError(f"the graph has no vertices, so {purpose} is not defined")
    return A.row_labels


def chosen(A: Matrix[Any], vertices: Iterable[Hashable] | None) -> Chosen:
    """Some vertices, checked and copied, since they will be used later."""
    if vertices is None:
        return None
    is_one = isinstance(vertices, str | bytes) or (
        isinstance(vertices, tuple) and vertices in A.row_labels
    )
    if isinstance(vertices, Iterable) and not (is_one or isinstance(vertices, Set)):
        vertices = list(vertices)
        if not all(isinstance(x, bool | np.bool_) for x in vertices):  # a mask is left for `loc`
            vertices = list(dict.fromkeys(vertices))  # one may come twice
    return A.loc[vertices, []].row_labels
