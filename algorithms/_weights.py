"""What the algorithms need to know about the weights of a matrix."""

from __future__ import annotations

from functools import cmp_to_key
from itertools import islice
from typing import Any

import numpy as np

from semiring import Boolean, InputError, Matrix, Semiring
from semiring.algebra.base import complete
from semiring.algebra.elements import OBJECT, Array, objects, plain
from semiring.matrix.labels import Label


def vertices_of(A: Matrix[Any], purpose: str, may_be_empty: bool = False) -> tuple[Label, ...]:
    if not isinstance(A, Matrix):
        raise InputError(
            f"{purpose} takes a Matrix, not a {type(A).__name__}; "
            "make one with graph.matrix(semiring) or Matrix(data, semiring)"
        )
    if A.row_labels != A.column_labels:
        raise InputError(f"{purpose} needs a square matrix with the same labels on both axes")
    if not (A.shape[0] or may_be_empty):
        raise InputError(f"the graph has no vertices, so {purpose} is not defined")
    return A.row_labels


def sample(A: Matrix[Any]) -> list[Any]:
    """A few weights, on which to see how a semiring that declares nothing behaves."""
    return [weight for _, _, weight in islice(A[:8, :].entries(), 8)]


def is_unweighted(A: Matrix[Any]) -> bool:
    """Whether the weights say only that there is an edge."""
    return isinstance(A.semiring.one, bool | np.bool_)


def from_arrays(like: Matrix[Any], rows: Array, columns: Array, weights: Array, S: Any) -> Any:
    from scipy.sparse import coo_array

    return Matrix(coo_array((weights, (rows, columns)), shape=like.shape), S, like.labels)


def links(A: Matrix[Any]) -> Matrix[Boolean]:
    """Where the edges are."""
    return A.at_least(A.semiring.zero)


def stacked(S: Semiring[Any], *vectors: Array) -> Matrix[Any]:
    return Matrix(np.stack(vectors), S)


def best_of(S: Semiring[Any], weights: Array) -> Any:
    return plain(stacked(S, weights).reduce(1)[0])


def worst_of(S: Semiring[Any], weights: Array) -> Any:
    return plain(stacked(S, weights).reduce(1, by="worst")[0])


def equal_to(S: Semiring[Any], weights: Array, wanted: Any) -> Array:
    """Where the semiring's own `equal` holds, which allows for the rounding of floats."""
    s = complete(S)
    near = (
        np.isclose(weights, wanted, 1e-4, 0)
        if weights.dtype.kind == "f"
        else np.ones(len(weights), bool)
    )
    near[near] = [s.equal(weight, wanted) for weight in weights[near].tolist()]
    return near


def ranked(S: Semiring[Any], weights: Array) -> tuple[list[Any], Array]:
    """The distinct weights, best first, and the rank of each given weight among them."""
    if weights.dtype == OBJECT:
        places: dict[Any, int] = {}
        which = np.array([places.setdefault(w, len(places)) for w in weights.flat], np.int64)
        distinct = list(places)
    else:
        unique = np.unique(weights)
        distinct, which = unique.tolist(), np.searchsorted(unique, weights)

    def compare(i: int, j: int) -> int:
        return -1 if S.add(distinct[i], distinct[j]) == distinct[i] else 1

    order = sorted(range(len(distinct)), key=cmp_to_key(compare))
    return objects(distinct)[order].tolist(), np.argsort(order)[which].reshape(weights.shape)
