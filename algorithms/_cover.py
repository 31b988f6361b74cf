"""Can k centres serve every vertex within a radius? A set cover, for SciPy's HiGHS."""

from __future__ import annotations

import time
from collections.abc import Sequence

import numpy as np

from semiring import SemiringError
from semiring.extend import Array, interruptibly


class OutOfTimeError(Exception):
    pass


class Cover:
    """Covers a few demanding vertices, and adds others only when a cover leaves them out.

    The demanding ones are much the same at every radius, so they are kept between calls.
    """

    def __init__(self, rank: Array, deadline: float) -> None:
        self.rank = rank  # rank[c, v] orders the distances from centre c to vertex v
        self.deadline = deadline
        self.demanding = np.zeros(len(rank), bool)

    def find(self, radius: int, k: int, fixed: Sequence[int] = ()) -> list[int] | None:
        """At most k centres, those in `fixed` among them, or None if there are none such."""
        waiting = np.asarray(~(self.rank[list(fixed)] <= radius).any(axis=0))
        if k == len(fixed) or not waiting.any():
            return None if waiting.any() else list(fixed)
        while True:
            extra = self._solve(self.rank[:, self.demanding & waiting] <= radius, k - len(fixed))
            if extra is None:
                return None
            centers = list(dict.fromkeys([*fixed, *self._improved(extra, radius, waiting)]))
            nearest = self.rank[centers].min(axis=0, initial=np.iinfo(np.int64).max)
            if nearest.max() <= radius:
                return centers
            self._add_demanding(nearest, radius)

    def _add_demanding(self, nearest: Array, radius: int) -> None:
        """The worst served, and then others that could share no centre with those."""
        left_out = nearest > radius
        while left_out.any():
            vertex = int(np.where(left_out, nearest, -1).argmax())
            self.demanding[vertex] = True
            left_out &= ~(self.rank[self.rank[:, vertex] <= radius] <= radius).any(axis=0)
            left_out[vertex] = False

    def _improved(self, centers: list[int], radius: int, waiting: Array) -> list[int]:
        """Swap each centre for one that keeps its demanding vertices and serves more others."""
        for i in range(len(centers)):
            others = self.rank[centers[:i] + centers[i + 1 :]]
            open_to_it = waiting & ~(others <= radius).any(axis=0)
            fit = np.flatnonzero((self.rank[:, open_to_it & self.demanding] <= radius).all(axis=1))
            centers[i] = int(fit[(self.rank[fit][:, open_to_it] <= radius).sum(axis=1).argmax()])
        return centers

    def _solve(self, serves: Array, k: int) -> list[int] | None:
        from scipy.optimize import LinearConstraint, milp
        from scipy.sparse import csr_array

        if (seconds := self.deadline - time.monotonic()) <= 0:
            raise OutOfTimeError
        if not serves.shape[1]:
            return []
        if not serves.any(axis=0).all():
            return None
        sites = _undominated(serves)
        ones = np.ones(len(sites))
        limits = [LinearConstraint(csr_array(serves[sites].T), lb=1), LinearConstraint(ones, ub=k)]
        options = {"time_limit": min(seconds, 1e9), "mip_rel_gap": 1.0}  # any cover will do
        result = interruptibly(
            lambda: milp(ones, constraints=limits, integrality=ones, bounds=(0, 1), options=options)  # type: ignore[arg-type]
        )
        if result.x is not None:
            return list(sites[result.x > 0.5].tolist())
        if result.status == 1:
            raise OutOfTimeError
        if result.status != 2:
            raise SemiringError(f"the solver failed: {result.message}")
        return None


def _undominated(serves: Array) -> Array:
    """The first of each set of alike sites, unless another site serves all they do and more."""
    _, sites = np.unique(np.packbits(serves, axis=1), axis=0, return_index=True)
    if len(sites) <= 4000:
        counts = serves[sites].astype(np.float32)
        within = counts @ counts.T == counts.sum(axis=1, keepdims=True)
        sites = sites[within.sum(axis=1) == 1]
    return np.sort(sites)
