"""What each edge contributes to one entry of the closure."""

from __future__ import annotations

from itertools import compress
from typing import Any, TypeVar

from algorithms._connectivity import links
from algorithms._vertices import vertices_of
from semiring import Matrix, Semiring
from semiring.extend import Label

S = TypeVar("S", bound=Semiring[Any])


def edge_marginals(A: Matrix[S], source: Label, target: Label) -> Matrix[S]:
    """The matrix with A*[source, u] · A[u, v] · A*[v, target] on each edge.

    That is the sum over the walks from `source` to `target`, each as often as it uses the edge.
    """
    vertices, reach = vertices_of(A, "edge_marginals"), links(A)
    on_the_way = reach.closure(sources=[source])[0, :] & reach.closure(targets=[target])[:, 0]
    through = list(compress(vertices, on_the_way))  # a cycle elsewhere cannot matter
    before = A.closure(sources=[source], through=through)[0, :]
    after = A.closure(targets=[target], through=through)[:, 0]
    left, right = (Matrix.from_diagonal(x, A.semiring, vertices) for x in (before, after))
    return left @ A @ right
