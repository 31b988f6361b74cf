"""What a semiring is shown of a graph, and what it answers, so that no pivot needs 1 − a.

In an absorbing Markov chain, 1 − a is the chance of leaving a state: the sum of its other edges and
of what its row lacks of 1. Grassmann, Taksar and Heyman eliminate with that sum, which cannot
cancel.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from semiring.elements.arrays import OBJECT, Array, part_of
from semiring.support.threads import bands

if TYPE_CHECKING:
    from semiring.algebra.base import Algebra


@dataclass(frozen=True)
class Weights:
    """The entries of a square matrix: all as a table, or some as a vector with their `ends`."""

    size: int
    values: Array
    ends: tuple[Array, Array] | None = None

    def holding(self, values: Array) -> Weights:
        """Other values in the same places."""
        return replace(self, values=values)

    def of_part(self, position: int, part: Algebra[Any]) -> Weights:
        """One member of each tuple, in the dtype that its own semiring would store."""
        values = part_of(self.values, position)
        if values.dtype == OBJECT:
            values = part.as_array(values.reshape(-1)).reshape(values.shape)
        return self.holding(values)

    def sums(self, axis: int, of: Callable[[Array], Array] = np.asarray) -> Array:
        """The sum of `of(values)` in each column (axis 0) or row (axis 1), in float64."""
        if self.ends is not None:
            return np.bincount(self.ends[1 - axis], of(self.values), self.size)
        rows = bands(self.size, (1 << 16) // self.size)
        sums = [of(self.values[band]).sum(axis, float) for band in rows]
        return np.concatenate(sums) if axis else np.sum(sums, axis=0)

    def touching(self, axis: int, chosen: Array) -> Array:
        """Whether each column or row has an entry that is not 0 at one of the chosen vertices."""
        if self.ends is not None:
            return self.holding((self.values != 0) & chosen[self.ends[axis]]).sums(axis) > 0
        return np.asarray(np.any(self.values, axis, where=np.expand_dims(chosen, 1 - axis)))

    def entries(self, zero: object) -> tuple[Array, Array, Array]:
        """The rows, columns and values of the entries that are not `zero`."""
        chosen = np.nonzero(self.values != zero)
        rows, columns = chosen if self.ends is None else (end[chosen] for end in self.ends)
        return rows, columns, self.values[chosen]


@dataclass(frozen=True)
class Leaks:
    """An element for each vertex, which brings the sum of its row (`axis` 1) or column to one.

    `least` is the smallest of them as a share of one, which bounds how fast the series converges.
    """

    values: Array
    axis: int
    least: float
