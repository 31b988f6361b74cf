"""What the algorithms need to know about the weights of a matrix."""

from __future__ import annotations

from functools import cmp_to_key
from itertools import pairwise
from typing import Any

import numpy as np

from semiring import Matrix, Semiring
from semiring.extend import Array, complete, objects, plain, selective


def choosing(A: Matrix[Any], purpose: str) -> Matrix[Any]:
    """A, over a semiring whose sums are known, or else checked, to be one of their terms."""
    S = complete(A.semiring)
    return A if (checked := selective(S, purpose)) is S else A.map(lambda weight: weight, checked)


def is_unweighted(A: Matrix[Any]) -> bool:
    """Whether the weights say only that there is an edge."""
    return isinstance(A.semiring.one, bool | np.bool_)


def matrix_of(S: Semiring[Any], n: int, tails: Array, heads: Array, weights: Array) -> Matrix[Any]:
    """From the positions of the ends. Parallel edges are added."""
    if weights.dtype == object:
        places = Matrix.zeros(n, S)
        return places.updated(zip(tails.tolist(), heads.tolist(), weights, strict=True))
    from scipy.sparse import coo_array

    return Matrix(coo_array((weights, (tails, heads)), (n, n)), S)


def products(S: Semiring[Any], left: Array, right: Array) -> Array:
    """Place by place, with decimals kept exact."""
    found: Array = (Matrix(left[np.newaxis], S) * Matrix(right[np.newaxis], S))[0, :]
    return found


def filled(S: Semiring[Any], element: Any, size: int) -> Array:
    row: Array = Matrix(objects([element])[np.newaxis], S)[0, :]
    return np.repeat(row, size)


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
    is_new = np.ones(len(ordered), bool)
    is_new[1:] = [not s.same(a, b) for a, b in pairwise(ordered)]
    ranks = (np.cumsum(is_new) - 1)[np.argsort(order)]
    return ordered[is_new].tolist(), ranks[which].reshape(weights.shape)
