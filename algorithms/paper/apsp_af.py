"""APSP-AF, all-pairs shortest paths for all flows: Algorithm 5 of Shinn and Takaoka. O(t n³).

The sum and the product of two entries are Algorithms 3 and 4, in semiring/instances/fronts.py.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from semiring import Matrix
from semiring.extend import Label


def apsp_af(A: Matrix[Any], through: Iterable[Label]) -> Matrix[Any]:
    """The front of (distance, flow) pairs for every two vertices, by paths `through` these."""
    A = A + A**0  # 1
    for k in through:  # 2
        loops = A.loc[[k], [k]].closure()  # just `one`, unless it raises for a negative cycle
        A = A + A.loc[:, [k]] @ (loops @ A.loc[[k], :])  # 3 and 4
    return A
