"""Fronts: every tuple of weights that no other path beats on all counts."""

from __future__ import annotations

from collections.abc import MutableSequence, Sequence
from typing import Any

from semiring.extend import Algebra, Lists, Semiring, has, selective

from .bottleneck import MaxMin
from .pairs import Parts, Ranked
from .tropical import MinPlus

Front = Sequence[Parts]
Buffer = MutableSequence[Parts]


class Criteria(Ranked, frozen=True):
    """The points of a front. Their ranking is the order in which a search settles them."""

    lawful = True

    def _checked(self, *parts: Algebra[Any]) -> tuple[Algebra[Any], ...]:
        return tuple(selective(part, "each part of Pareto") for part in parts)

    def _inherited(self) -> frozenset[str]:
        return self._shared("commutative", "absorptive") | {"idempotent"}

    def dominates(self, a: Parts, b: Parts) -> bool:
        """Whether `a` is at least as good as `b` on every count."""
        found = True
        for i, s in enumerate(self.part_semirings):
            found &= s.dominates(a[i], b[i])
        return found

    def precedes(self, a: Parts, b: Parts) -> bool:
        found = False
        for i in range(len(a) - 1, -1, -1):
            s = self.part_semirings[i]
            found = s.precedes(a[i], b[i]) | (s.same(a[i], b[i]) & found)
        return found


class Pareto(Lists[Parts], frozen=True):
    """Fronts over two or more selective semirings, in the order of their first parts.

    With two, the first part gets strictly worse along a front, and the second strictly better.
    """

    lawful = True
    item_semiring: Criteria
    _linear: bool
    _two: bool

    def __init__(self, first: Semiring[Any], second: Semiring[Any], *more: Semiring[Any]) -> None:
        item = Criteria(first, second, *more)
        vars(self).update(item_semiring=item, one=(item.one,), measures=item.measures)
        vars(self).update(properties=item.properties, _two=not more)
        vars(self).update(_linear=not more and has(second, "bottleneck"))

    @property
    def first(self) -> Semiring[Any]:
        """The semiring of the first part, as it was given."""
        return self.item_semiring.first

    @property
    def second(self) -> Semiring[Any]:
        """The semiring of the second part, as it was given."""
        return self.item_semiring.second

    def __repr__(self) -> str:
        return repr(self.item_semiring).replace("Criteria", "Pareto", 1)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Pareto) and self.item_semiring == other.item_semiring

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), self.item_semiring.__reduce__()[1]

    def __hash__(self) -> int:
        return hash(self.item_semiring)

    def _append(self, item: Algebra[Parts], z: Buffer, count: int, point: Parts) -> int:
        """Extend the front z[:count] by a point whose first part is no better than any there."""
        for i in range(max(count - 1, 0) if self._two else 0, count):
            if item.dominates(z[i], point):
                return count
        while count > 0 and item.dominates(point, z[count - 1]):  # a tie, which rounding can make
            count -= 1
        z[count] = point
        return count + 1

    def merge_into(self, item: Algebra[Parts], x: Front, y: Front, z: Buffer) -> int:
        """Algorithm 3 of Shinn and Takaoka: for pairs, O(len(x) + len(y))."""
        i = j = count = 0
        while i < len(x) or j < len(y):
            if j == len(y) or (i < len(x) and not item.precedes(y[j], x[i])):
                point = x[i]
                i += 1
            else:
                point = y[j]
                j += 1
            count = self._append(item, z, count, point)
        return count

    @property
    def product_into(self) -> Any:
        return self._linear_product if self._linear else self._full_product

    def _linear_product(self, item: Algebra[Parts], x: Front, y: Front, z: Buffer) -> int:
        """Algorithm 4: O(len(x) + len(y)). Only the narrower half is worth replacing."""
        i = j = count = 0
        while i < len(x) and j < len(y):
            a, b = x[i], y[j]
            pair = item.mul(a, b)
            if item.same(pair, item.zero):  # a longer pair will be out of reach too
                break
            count = self._append(item, z, count, pair)
            i += item.same((pair[0], a[1]), pair)
            j += item.same((pair[0], b[1]), pair)
        return count

    def _full_product(self, item: Algebra[Parts], x: Front, y: Front, z: Buffer) -> int:
        """Merge the rows a · y, one for each a in x."""
        size = len(x) * len(y)
        merged, row = z[size : 2 * size], z[2 * size :]
        count = 0
        for i in range(len(x)):
            length = 0
            for j in range(len(y)):
                point, place = item.mul(x[i], y[j]), length
                if not item.same(point, item.zero):
                    while place > 0 and item.precedes(point, row[place - 1]):  # after a new tie
                        row[place] = row[place - 1]
                        place -= 1
                    row[place] = point
                    length += 1
            count = self.merge_into(item, z[:count], row[:length], merged)
            for k in range(count):
                z[k] = merged[k]
        return count

    def room(self, p: int, q: int) -> int:
        return p + q if self._linear else 2 * p * q + q


class DistanceFlow(Pareto, frozen=True):
    """Fronts of (distance, flow): the shortest distance for every flow at once."""

    def __init__(self) -> None:
        super().__init__(MinPlus(), MaxMin())

    def __repr__(self) -> str:
        return "DistanceFlow()"

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), ()
