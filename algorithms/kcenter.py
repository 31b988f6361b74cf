"""k centres, exactly: bisect on the radius, and decide each radius as a set cover."""

from __future__ import annotations

import math
import numbers
import time
from dataclasses import dataclass
from typing import Any

import numpy as np

from algorithms._connectivity import ADVICE
from algorithms._cover import Cover, OutOfTimeError
from algorithms._distances import lengths
from algorithms._weights import is_unweighted, ranked
from semiring import InputError, Matrix, NoCenterError
from semiring.extend import Array, Label, Result, counted, quote, require_memory, same

SETTLE_TIES_UP_TO = 64  # vertices; finding the first optimum takes a cover for each


@dataclass(frozen=True)
class KCenter(Result):
    """The chosen `vertices` and their `radius`. No choice beats `lower_bound`."""

    vertices: tuple[Label, ...]
    radius: Any
    optimal: bool
    lower_bound: Any


def k_center(
    A: Matrix[Any], k: int, *, direction: str = "out", time_limit: float | None = None
) -> KCenter:
    """k vertices that bring the farthest vertex nearest to one of them. Boolean counts hops.

    With "both", a vertex's distance from a centre is the worse of the two ways. After
    `time_limit` seconds it returns the best found, with `optimal` false if that is not proved.
    """
    D = lengths(A, direction, "k_center")
    if not isinstance(k, numbers.Integral) or isinstance(k, bool) or k < 1:
        raise InputError(f"k must be a whole number from 1 up, not {k!r}")
    if time_limit is not None and not (isinstance(time_limit, numbers.Real) and time_limit >= 0):
        raise InputError(f"time_limit must be a number of seconds, not {time_limit!r}")
    deadline = time.monotonic() + (math.inf if time_limit is None else time_limit)
    n = A.shape[0]
    require_memory(32 * n * n, f"the table of distances for {n:,} vertices", "Use a subgraph")
    radii, outward = ranked(D.semiring, D.closure().to_numpy())
    rank = {"out": outward, "in": outward.T, "both": np.maximum(outward, outward.T)}[direction]
    unreachable = len(radii) - same(radii[-1], D.semiring.zero)
    centers = _one_for_each_part(A, rank < unreachable, k, direction)

    k, cover = min(int(k), n), Cover(rank, deadline)
    centers = _add_farthest(rank, centers, k)
    low, high = int(rank.min(axis=0).max()), _radius(rank, centers)
    try:
        while low < high:
            middle = (low + high) // 2
            if (found := cover.find(middle, k)) is None:
                low = middle + 1
            else:
                centers = _add_farthest(rank, found, k)
                high = _radius(rank, centers)
        if n <= SETTLE_TIES_UP_TO or k == 1:
            centers = _first_in_order(cover, high, k, n)
    except OutOfTimeError:
        pass
    radius, bound = (int(radii[i]) if is_unweighted(A) else radii[i] for i in (high, low))
    return KCenter(tuple(A.row_labels[i] for i in sorted(centers)), radius, low == high, bound)


def _radius(rank: Array, centers: list[int]) -> int:
    return int(rank[centers].min(axis=0).max())


def _one_for_each_part(A: Matrix[Any], serves: Array, k: int, direction: str) -> list[int]:
    """The fewest centres that serve everyone at some distance. Reaching is transitive, so taking
    the vertex that reaches most is exact."""
    centers, served = [], np.zeros(len(serves), bool)
    for vertex in np.argsort(-serves.sum(axis=1), kind="stable").tolist():
        if not served[vertex]:
            centers.append(vertex)
            served |= serves[vertex]
    if len(centers) > k:
        u, v = (A.row_labels[i] for i in centers[:2])
        if direction == "both" and A.path(u, v):
            u, v = v, u
        raise NoCenterError(
            f"{counted(k, 'centre')} cannot serve this graph, which needs {len(centers):,}. There "
            f"is no path from {quote(u)} to {quote(v)}. {ADVICE}",
            (u, v),
        )
    return centers


def _add_farthest(rank: Array, centers: list[int], k: int) -> list[int]:
    """Make up the number with the vertices that are worst served."""
    centers, nearest = list(centers), rank[centers].min(axis=0)
    while len(centers) < k:
        nearest[centers] = -1
        centers.append(int(nearest.argmax()))
        nearest = np.minimum(nearest, rank[centers[-1]])
    return centers


def _first_in_order(cover: Cover, radius: int, k: int, n: int) -> list[int]:
    chosen: list[int] = []
    for vertex in range(n):
        if len(chosen) < k and cover.find(radius, k, [*chosen, vertex]) is not None:
            chosen.append(vertex)
    return chosen
