"""GB, the graph bottleneck: Algorithm 2 of Shinn and Takaoka. O(log t) Boolean closures."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from algorithms._weights import ranked
from semiring import Boolean, Matrix


def has_full_closure(t: Any, B: Matrix[Boolean]) -> bool:
    return bool(B.closure().reduce(1, by="worst").all())  # 9 and 10


def gb(A: Matrix[Any], connects: Callable[[Any, Matrix[Boolean]], bool] = has_full_closure) -> Any:
    """The best t such that the edges as good as t join every ordered pair; or else zero.

    The printed bisection is over the reals, and never ends. This one is over the t distinct
    capacities, best first, so `alpha` and `beta` are places among those.
    """
    capacities = [*ranked(A.semiring, A.entries().arrays()[2])[0], A.semiring.zero]
    alpha, beta = len(capacities) - 1, 0  # 1
    while alpha > beta:  # 2
        t = (alpha + beta) // 2  # 3
        B = A.at_least(capacities[t])  # 4 to 8
        if connects(capacities[t], B):  # 9 and 10
            alpha = t  # 11
        else:  # 12
            beta = t + 1  # 13
    return capacities[alpha]  # 14
