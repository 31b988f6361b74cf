"""Trying every case of a finite carrier, through tables of its operations."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from itertools import product
from types import SimpleNamespace
from typing import Any

import numpy as np

from semiring.algebra.base import Algebra
from semiring.elements.structure import hashable, plain
from semiring.laws.rules import Law, agree
from semiring.tracing.tables import tabulate

MOST_PROVED = 512  # members


class Cases:
    """−1 in a table stands for an error, or for a result outside the carrier."""

    def __init__(self, s: Algebra[Any], members: list[Any]) -> None:
        self.s, self.members = s, members
        self._places = {hashable(x): i for i, x in enumerate(members)}
        self.add, self.mul = (tabulate(f, members, self.place) for f in (s.add, s.mul))
        self.is_closed = bool(self.add.min() >= 0 and self.mul.min() >= 0)

    def place(self, x: Any) -> int:
        if (place := self._places.get(hashable(plain(x)))) is not None:
            return place
        return next(i for i, y in enumerate(self.members) if agree(self.s, x, y))

    def suspects(self, law: Law) -> Iterator[tuple[Any, ...]]:
        """All the cases; or of three elements, just those that the tables do not clear."""
        if law.arity < 3:
            yield from product(self.members, repeat=law.arity)
            return
        add, mul, zero = self.add, self.mul, self.place(self.s.zero)
        places = SimpleNamespace(add=lambda a, b: add[a, b], mul=lambda a, b: mul[a, b])
        b, c = np.ogrid[: len(add), : len(add)]
        for a in range(len(add)):
            if law.name == "cancellative":
                wrong = (
                    ((mul[a, c] == mul[b, c]) | (mul[c, a] == mul[c, b])) & (b != a) & (c != zero)
                )
            else:
                wrong = np.not_equal(*law.sides(places, a, b, c))  # type: ignore[misc]
            for j, k in np.argwhere(wrong).tolist() if wrong.any() else ():
                yield self.members[a], self.members[j], self.members[k]

    def staying(self, name: str) -> Law:
        def sides(s: Any, a: Any, b: Any) -> tuple[Any, Any] | None:
            result = getattr(self.s, name)(a, b)
            with suppress(StopIteration):
                self.place(result)
                return None
            return result, "is not in the carrier"

        left = "a + b" if name == "add" else "a · b"
        return Law(f"{name} stays in the carrier", left, "", sides)
