"""Fronts: every pair of weights that no other path beats on both counts."""

from __future__ import annotations

from typing import Any

from semiring.algebra.lists import Lists
from semiring.algebra.properties import require_selective
from semiring.algebra.protocol import Semiring
from semiring.instances.bottleneck import MaxMin
from semiring.instances.pairs import Pair, Ranked
from semiring.instances.tropical import MinPlus


class Criteria(Ranked):
    """The pairs of a front. Their ranking is the order in which a search settles them."""

    def _covers(self, a: Pair, b: Pair) -> bool:
        """Whether `a` is at least as good as `b` on both counts."""
        first, second = self._first.add(a[0], b[0]), self._second.add(a[1], b[1])
        return bool((first == a[0]) & (second == a[1]))

    def _precedes(self, a: Pair, b: Pair) -> bool:
        """Whether `a` ranks strictly before `b`. It has no branch, as a heap's are random."""
        first, second = self._first.add(a[0], b[0]), self._second.add(a[1], b[1])
        return bool((first != b[0]) | ((a[0] == b[0]) & (second != b[1])))


class Pareto(Lists):
    """Fronts over two selective semirings.

    Along a front the first part gets strictly worse and the second strictly better.
    """

    first: Semiring[Any]
    second: Semiring[Any]
    _item: Criteria
    _linear: bool

    def __init__(self, first: Semiring[Any], second: Semiring[Any]) -> None:
        item = Criteria(first, second)
        for part in (item._first, item._second):
            require_selective(part, "each part of Pareto")
        properties = item._shared("commutative", "absorptive") | {"idempotent"}
        vars(self).update(first=first, second=second, _item=item, one=(item.one,))
        vars(self).update(properties=properties, _measures=item._measures)
        vars(self).update(_linear=item._second._picks_worse())

    def __repr__(self) -> str:
        return f"Pareto({self._item._first.name}, {self._item._second.name})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Pareto) and self._item == other._item

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.first, self.second)

    def __hash__(self) -> int:
        return hash(self._item)

    def _has_capacities(self) -> bool:
        return self._linear and self.second.add(1, 2) == 2

    def _absorbed(self, item: Pair) -> bool:
        return self._item._covers(self._item.one, item)

    def _append(self, z: Any, count: int, pair: Pair) -> int:
        """Extend the front z[:count] by a pair whose first part is no better than any there."""
        if count > 0:
            last = z[count - 1]
            if self._item._second.add(last[1], pair[1]) == last[1]:
                return count
            if last[0] == pair[0]:  # a tie, which rounding can also make
                count -= 1
        z[count] = pair
        return count + 1

    def _merge(self, x: Any, y: Any, z: Any) -> int:
        """Algorithm 3 of Shinn and Takaoka: O(len(x) + len(y))."""
        i = j = count = 0
        while i < len(x) or j < len(y):
            if j == len(y) or (i < len(x) and self._item._first.add(x[i][0], y[j][0]) == x[i][0]):
                count = self._append(z, count, x[i])
                i += 1
            else:
                count = self._append(z, count, y[j])
                j += 1
        return count

    @property
    def _product(self) -> Any:
        return self._linear_product if self._linear else self._full_product

    def _linear_product(self, x: Any, y: Any, z: Any) -> int:
        """Algorithm 4: O(len(x) + len(y)). Only the narrower half is worth replacing."""
        i = j = count = 0
        while i < len(x) and j < len(y):
            a, b = x[i], y[j]
            pair = self._item.mul(a, b)
            if pair[0] != self._item._first.zero:
                count = self._append(z, count, pair)
            flow = self._item._second.mul(a[1], b[1])
            i += a[1] == flow
            j += b[1] == flow
        return count

    def _full_product(self, x: Any, y: Any, z: Any) -> int:
        """Merge the fronts a · y, one for each a in x."""
        size = len(x) * len(y)
        merged, row = z[size : 2 * size], z[2 * size :]
        count = 0
        for i in range(len(x)):
            length = 0
            for j in range(len(y)):
                pair = self._item.mul(x[i], y[j])
                if pair[0] != self._item._first.zero:
                    length = self._append(row, length, pair)
            count = self._merge(z[:count], row[:length], merged)
            for k in range(count):
                z[k] = merged[k]
        return count

    def _room(self, p: int, q: int) -> int:
        return p + q if self._linear else 2 * p * q + q


class DistanceFlow(Pareto):
    """Fronts of (distance, flow): the shortest distance for every flow at once."""

    def __init__(self) -> None:
        super().__init__(MinPlus(), MaxMin())

    def __repr__(self) -> str:
        return "DistanceFlow()"

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), ()
