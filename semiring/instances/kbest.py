"""The k best paths."""

from __future__ import annotations

import numbers
from typing import Any

from semiring.algebra.base import complete, same_semiring
from semiring.algebra.lists import Lists
from semiring.algebra.properties import require_selective
from semiring.algebra.protocol import Semiring
from semiring.errors import InputError


class KBest(Lists):
    """The weights of the k best walks, best first. Equal weights count once for each walk."""

    semiring: Semiring[Any]
    k: int

    def __init__(self, semiring: Semiring[Any], k: int) -> None:
        item = complete(semiring)
        require_selective(item, "KBest")
        if not isinstance(k, numbers.Integral) or k < 1:
            raise InputError(f"k must be a whole number from 1 up, not {k!r}")
        words = ("commutative", "idempotent", "absorptive") if k == 1 else ("commutative",)
        vars(self).update(semiring=semiring, k=int(k), _item=item, one=(item.one,))
        vars(self).update(properties=frozenset(filter(item._has, words)), _measures=item._measures)

    def __repr__(self) -> str:
        return f"KBest({self._item.name}, {self.k})"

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

    def _merge(self, x: Any, y: Any, z: Any) -> int:
        i = j = 0
        count = min(self.k, len(x) + len(y))
        for place in range(count):
            if j == len(y) or (i < len(x) and self._item.add(x[i], y[j]) == x[i]):
                z[place] = x[i]
                i += 1
            else:
                z[place] = y[j]
                j += 1
        return count

    def _product(self, x: Any, y: Any, z: Any) -> int:
        count = 0
        for i in range(len(x)):
            # (i + 1)(j + 1) - 1 products are at least as good as x[i] · y[j].
            for j in range(min(len(y), self.k // (i + 1))):
                weight = self._item.mul(x[i], y[j])
                if weight == self._item.zero:
                    break
                place = count
                while place > 0 and self._item.add(z[place - 1], weight) != z[place - 1]:
                    z[place] = z[place - 1]
                    place -= 1
                z[place] = weight
                count = min(count + 1, self.k)
        return count

    def _room(self, p: int, q: int) -> int:
        return min(p * q, self.k) + 1
