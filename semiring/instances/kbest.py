"""The k best paths."""

from __future__ import annotations

import numbers
from collections.abc import MutableSequence, Sequence
from typing import Any

from semiring.extend import (
    Algebra,
    InputError,
    Lists,
    Semiring,
    as_given,
    has,
    same_semiring,
    selective,
)

Sorted = Sequence[Any]


class KBest(Lists[Any], frozen=True):
    """The weights of the k best walks, best first. Equal weights count once for each walk."""

    lawful = True
    k: int

    def __init__(self, semiring: Semiring[Any], k: int) -> None:
        item = selective(semiring, "KBest")
        if not isinstance(k, numbers.Integral) or k < 1:
            raise InputError(f"k must be a whole number from 1 up, not {k!r}")
        words = ("commutative", "idempotent", "selective", "absorptive")[: 4 if k == 1 else 1]
        vars(self).update(k=int(k), item_semiring=item, one=(item.one,), measures=item.measures)
        vars(self).update(properties=frozenset(word for word in words if has(item, word)))

    @property
    def keeps(self) -> int:  # type: ignore[override]
        """The same as `k`."""
        return self.k

    @property
    def semiring(self) -> Semiring[Any]:
        """That of the weights, as it was given."""
        return as_given(self.item_semiring)

    def __repr__(self) -> str:
        return f"KBest({self.item_semiring.name}, {self.k})"

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, KBest)
            and self.k == other.k
            and same_semiring(self.semiring, other.semiring)
        )

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.semiring, self.k)

    def __hash__(self) -> int:
        return hash(repr(self))

    def merge_into(self, item: Algebra[Any], x: Sorted, y: Sorted, z: MutableSequence[Any]) -> int:
        i = j = 0
        count = min(self.k, len(x) + len(y))
        for place in range(count):
            if j == len(y) or (i < len(x) and item.dominates(x[i], y[j])):
                z[place] = x[i]
                i += 1
            else:
                z[place] = y[j]
                j += 1
        return count

    def product_into(
        self, item: Algebra[Any], x: Sorted, y: Sorted, z: MutableSequence[Any]
    ) -> int:
        count = 0
        for i in range(len(x)):
            # (i + 1)(j + 1) - 1 products are at least as good as x[i] · y[j].
            for j in range(min(len(y), self.k // (i + 1))):
                weight = item.mul(x[i], y[j])
                if item.same(weight, item.zero):
                    break
                place = count
                while place > 0 and not item.dominates(z[place - 1], weight):
                    z[place] = z[place - 1]
                    place -= 1
                z[place] = weight
                count = min(count + 1, self.k)
        return count

    def room(self, p: int, q: int) -> int:
        return min(p * q, self.k) + 1
