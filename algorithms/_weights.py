"""What the algorithms need to know about the weights of a matrix."""

from __future__ import annotations

from functools import cmp_to_key
from itertools import pairwise
from typing import Any

import numpy as np

from semiring import Boolean, InputError, Matrix, Semiring
from semiring.extend import Array, Label, complete, objects, plain, selective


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


def choosing(A: Matrix[Any], purpose: str) -> Matrix[Any]:
    """A, over a semiring whose sums are known, or else checked, to be one of their terms."""
    S = complete(A.semiring)
    return A if (checked := selective(S, purpose)) is S else A.map(lambda weight: weight, checked)


def is_unweighted(A: Matrix[Any]) -> bool:
    """Whether the weights say only that there is an edge."""
    return isinstance(A.semiring.one, bool | np.bool_)


def links(A: Matrix[Any]) -> Matrix[Boolean]:
    """Where the edges are."""
    return A.at_least(A.semiring.zero)


def edges_at(n: int, tails: Array, heads: Array) -> Matrix[Boolean]:
    """From the positions of their ends."""
    from scipy.sparse import coo_array

    return Matrix(coo_array((np.ones(len(tails), bool), (tails, heads)), (n, n)), Boolean())


def best_of(S: Semiring[Any], weights: Array) -> Any:
    return plain(Matrix(weights[np.newaxis], S).reduce(1)[0])


def worst_of(S: Semiring[Any], weights: Array) -> Any:
    return plain(Matrix(weights[np.newaxis], S).reduce(1, by="worst")[0])


def ranked(S: Semiring[Any], weights: Array) -> tuple[list[Any], Array]:
    """The distinct weights, best first, and the rank of each given weight among them."""
    s = complete(S)
    if weights.dtype != object:
        unique = np.unique(weights)
        distinct, which = unique.tolist(), np.searchsorted(unique, weights)
    else:  # these need not be hashable, but sorting brings equal ones together
        distinct, which = weights.ravel().tolist(), np.arange(weights.size)

    def compare(i: int, j: int) -> int:
        return 1 if s.precedes(distinct[j], distinct[i]) else -1

    order = np.array(sorted(range(len(distinct)), key=cmp_to_key(compare)), int)
    ordered = objects(distinct)[order]
    is_new = np.append(True, [not s.same(a, b) for a, b in pairwise(ordered)])[: len(order)].astype(
        bool
    )
    return ordered[is_new].tolist(), (np.cumsum(is_new) - 1)[np.argsort(order)][which].reshape(
        weights.shape
    )
