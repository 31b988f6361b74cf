"""Sparse Gaussian elimination, for every closed semiring.

With f entries in the factors, a row of the closure costs O(f). Road networks have f below 10 n.
"""

from __future__ import annotations

import math

from semiring.closure import layers
from semiring.closure.factors import Factors
from semiring.closure.method import NANOSECOND, ClosureJob, Method, Solver
from semiring.closure.ordering import find_ordering
from semiring.elements.arrays import OBJECT
from semiring.errors import TooLargeError

ORDERING_STEP = 1.5 * NANOSECOND


def _prepare(job: ClosureJob) -> Solver:
    a = job.sparse
    if not (ordering := find_ordering(a.pattern, math.inf, math.inf)):
        raise TooLargeError(
            "the factors of this graph fill in beyond memory; use method 'search', or 'auto'"
        )
    return (
        layers.Layers(a, ordering) if layers.suits(a, ordering) else Factors(a, ordering, job.leaks)
    )


def _cost(job: ClosureJob, rival: float) -> float:
    rows = max(job.rows, 1)
    entry = (job.vector_term * 1.6 + job.scalar_term / min(rows, 32)) * rows / job.threads
    if job.steps.engine.dtype == OBJECT:
        entry = job.scalar_term * rows
    fixed = (job.n + job.edges) * 250 * NANOSECOND + job.n * (3 * entry + job.output_cost)
    spare = rival - fixed
    if spare < job.edges * entry / 2:
        return math.inf
    ordering = find_ordering(job.sparse.pattern, 0.1 * rival / ORDERING_STEP, spare / entry)
    if not ordering:
        return math.inf
    factoring = float(ordering.factor_terms().sum()) * job.scalar_term
    return fixed + factoring + len(ordering.later) * entry


_TOO_COSTLY = "its factors would cost more than another method"
METHOD = Method("elimination", _prepare, _cost, sparse_seeds=True, too_costly=_TOO_COSTLY)
