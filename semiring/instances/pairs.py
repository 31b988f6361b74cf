"""Semirings of tuples, with one part from each of two or more others."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import replace
from itertools import accumulate, product
from math import isinf
from typing import Any

import numpy as np

from semiring.extend import (
    Algebra,
    DivergenceError,
    ElementError,
    InputError,
    Leaks,
    Semiring,
    Weights,
    as_given,
    close,
    complete,
    has,
    objects,
    overrides,
    quote,
    same_semiring,
    samples,
    selective,
    show,
    warn,
)

Parts = tuple[Any, ...]


def as_tuple(value: Any, size: int) -> Parts:
    if not isinstance(value, tuple | list | np.ndarray) or len(value) != size:
        raise ElementError(f"{quote(value)} is not a {'pair' if size == 2 else f'tuple of {size}'}")
    return tuple(value)


class Tuples(Algebra[Parts]):
    """They are multiplied part by part."""

    def __init__(self, first: Semiring[Any], second: Semiring[Any], *more: Semiring[Any]) -> None:
        parts = self._checked(*map(complete, (first, second, *more)))
        zero, one = zip(*((part.zero, part.one) for part in parts), strict=True)
        vars(self).update(part_semirings=parts, zero=zero, one=one)
        vars(self).update(
            measures=sum((part.measures for part in parts), ()), properties=self._inherited()
        )

    def _checked(self, *parts: Algebra[Any]) -> tuple[Algebra[Any], ...]:
        return parts

    def _inherited(self) -> frozenset[str]:
        return self._shared("commutative", "idempotent", "absorptive")

    def _shared(self, *words: str) -> frozenset[str]:
        return frozenset(w for w in words if all(has(part, w) for part in self.part_semirings))

    @property
    def first(self) -> Semiring[Any]:
        """The semiring of the first part, as it was given."""
        return as_given(self.part_semirings[0])

    @property
    def second(self) -> Semiring[Any]:
        """The semiring of the second part, as it was given."""
        return as_given(self.part_semirings[1])

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(part.name for part in self.part_semirings)})"

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), tuple(map(as_given, self.part_semirings))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Tuples) or type(other) is not type(self):
            return False
        ours, theirs = self.__reduce__()[1], other.__reduce__()[1]
        return len(ours) == len(theirs) and all(map(same_semiring, ours, theirs))

    def __hash__(self) -> int:
        return hash(repr(self))

    def mul(self, a: Parts, b: Parts) -> Parts:
        return tuple([s.mul(x, y) for s, x, y in zip(self.part_semirings, a, b, strict=True)])

    def equal(self, a: Parts, b: Parts) -> bool:
        return all(s.equal(x, y) for s, x, y in zip(self.part_semirings, a, b, strict=True))

    def lift(self, u: Hashable, v: Hashable, weight: Any) -> Any:
        """Share the weights between the parts. One that needs none, as `Counting`, gets none."""
        needs = [len(part.measures) for part in self.part_semirings]
        size = len(weight) if isinstance(weight, tuple | list) else None
        if weight is None or size == len(needs) >= sum(needs):
            shares = weight or [None] * len(needs)
        elif sum(needs) < 2:
            shares = [weight if need else None for need in needs]
        elif size == sum(needs):
            cut = (
                weight[end - need : end] for need, end in zip(needs, accumulate(needs), strict=True)
            )
            shares = [tuple(x) if len(x) > 1 else x[0] if x else None for x in cut]
        else:
            shares = as_tuple(weight, len(needs))
        return tuple([s.lift(u, v, x) for s, x in zip(self.part_semirings, shares, strict=True)])

    def as_element(self, value: Any) -> Parts:
        given = as_tuple(value, len(self.part_semirings))
        return tuple([s.as_element(x) for s, x in zip(self.part_semirings, given, strict=True)])


class Product(Tuples, frozen=True):
    """Independent questions answered in one pass."""

    lawful = True

    def add(self, a: Parts, b: Parts) -> Parts:
        return tuple([s.add(x, y) for s, x, y in zip(self.part_semirings, a, b, strict=True)])

    def star(self, a: Parts) -> Parts:
        return tuple([s.star(x) for s, x in zip(self.part_semirings, a, strict=True)])

    def star_by_leak(self, a: Parts, leak: Parts) -> Parts:
        return tuple(
            [s.star_by_leak(x, y) for s, x, y in zip(self.part_semirings, a, leak, strict=True)]
        )

    def leaks(self, weights: Weights) -> Leaks | None:
        """Only if all the parts that can leak do so along the same axis."""
        parts = dict(enumerate(self.part_semirings))
        found = {
            i: s.leaks(weights.of_part(i, s)) for i, s in parts.items() if overrides(s, "leaks")
        }
        known = [leaks for leaks in found.values() if leaks]
        if len(known) < len(found) or len({leaks.axis for leaks in known}) != 1:
            return None
        columns = [
            x.values.tolist() if (x := found.get(i)) else [s.zero] * weights.size
            for i, s in parts.items()
        ]
        least = min(leaks.least for leaks in known) if len(known) == len(parts) else 0
        return replace(known[0], values=objects(list(zip(*columns, strict=True))), least=least)


class Ranked(Tuples):
    """Tuples ranked by the first part, with ties settled by the next. Any part zero means zero."""

    def add(self, a: Parts, b: Parts) -> Parts:
        *leading, last = self.part_semirings
        for s, x, y in zip(leading, a, b, strict=False):
            if not s.same(x, y):
                return a if s.same(s.add(x, y), x) else b
        return (*a[:-1], last.add(a[-1], b[-1]))

    def mul(self, a: Parts, b: Parts) -> Parts:
        return self._normal(Tuples.mul(self, a, b))

    def _vanishes(self, a: Parts) -> bool:
        found = False
        for s, x in zip(self.part_semirings, a, strict=True):
            found |= s.same(x, s.zero)
        return found

    def _normal(self, a: Parts) -> Parts:
        return tuple([s.zero for s in self.part_semirings]) if self._vanishes(a) else a

    def as_element(self, value: Any) -> Parts:
        return self._normal(super().as_element(value))


class _WipedOutError(InputError):
    def __str__(self) -> str:
        whole, part, a, b = self.args
        return (
            f"{whole.name} is not a semiring. In {part.name}, {show(a)} · {show(b)} is zero, "
            "so a later edge can wipe out the best path after the others were dropped"
        )


class Lexicographic(Ranked, frozen=True):
    """The best paths by the first part, among those the best by the next, and last their sum.

    All parts but the last must be selective and cancellative: a tie after a common edge was a tie
    before it.
    """

    lawful = True
    _doubted: tuple[int, ...]  # the parts in which a product of non-zeros might be zero

    def __init__(self, first: Semiring[Any], second: Semiring[Any], *more: Semiring[Any]) -> None:
        super().__init__(first, second, *more)
        *leading, last = self.part_semirings
        safe = has(last, "cancellative") or has(last, "bottleneck")
        vars(self)["_doubted"] = () if safe else (len(leading),)
        for a, b in product(samples(last, 12) if self._doubted else (), repeat=2):
            self._refuse_zero_product(last, a, b)
        for part in leading:
            if not has(part, "cancellative"):
                self._refute_cancellation(part)

    def _checked(self, *parts: Algebra[Any]) -> tuple[Algebra[Any], ...]:
        purpose = (
            "the first part of Lexicographic"
            if len(parts) == 2
            else "each part of Lexicographic but the last"
        )
        return *(selective(part, purpose) for part in parts[:-1]), parts[-1]

    def _inherited(self) -> frozenset[str]:
        ordering = {
            word for word in ("idempotent", "selective") if has(self.part_semirings[-1], word)
        }
        return self._shared("commutative", "absorptive", "cancellative") | ordering

    def _refuse_zero_product(self, s: Algebra[Any], a: Any, b: Any) -> None:
        if s.same(s.mul(a, b), s.zero) and not (s.same(a, s.zero) or s.same(b, s.zero)):
            raise _WipedOutError(self, s, a, b)

    def _refute_cancellation(self, part: Algebra[Any]) -> None:
        def tuples(*values: Any) -> list[Parts]:
            others = (samples(s, 4)[1:] if s is not part else values for s in self.part_semirings)
            return list(product(*others))

        for x, y, z in product(samples(part, 24)[1:], repeat=3):
            xz = part.mul(x, z)
            if not part.same(xz, part.mul(y, z)) or part.same(xz, part.zero) or close(x, y, 1e-9):
                continue
            for a, b, c in product(tuples(x), tuples(y), tuples(z)):
                whole = self.mul(self.add(a, b), c)
                parts = self.add(self.mul(a, c), self.mul(b, c))
                if not (self.equal(whole, parts) or close(whole, parts, 1e-9)):
                    raise InputError(
                        f"{self.name} is not a semiring. {part.name} is not cancellative, so a "
                        "later edge can make a tie of two paths after the worse was dropped, and "
                        f"the distributive law fails. Counterexample: a = {show(a)}, b = "
                        f"{show(b)}, c = {show(c)} give (a + b)·c = {show(whole)} but a·c + b·c = "
                        f"{show(parts)}. Keep every unbeaten pair instead: DistanceFlow() for "
                        "widest and shortest paths, or Pareto(S, T) in general"
                    )
        warn(
            f"{self.name} assumes that {part.name} is cancellative, which it does not declare. If "
            "it is, add that to its properties; if not, use Pareto"
        )

    def as_element(self, value: Any) -> Parts:
        element = super().as_element(value)
        for s, x in zip(self.part_semirings[:-1], element, strict=False):
            if isinstance(x, float) and isinf(x) and x not in (s.zero, s.one):
                warn(
                    f"in {s.name}, {show(x)} is not cancellative, so {self.name} may miss paths "
                    "that tie once they take such an edge. Use a large number, or Pareto"
                )
        return element

    def mul(self, a: Parts, b: Parts) -> Parts:
        for i in self._doubted:
            self._refuse_zero_product(self.part_semirings[i], a[i], b[i])
        return Ranked.mul(self, a, b)

    def star(self, a: Parts) -> Parts:
        *leading, last = self.part_semirings
        for s, x in zip(leading, a, strict=False):
            if not s.same(x, s.one):
                if not s.same(s.add(s.one, x), s.one):
                    raise DivergenceError("a cycle keeps improving the part that ranks the paths")
                return tuple([s.one for s in self.part_semirings])
        return (*(s.one for s in leading), last.star(a[-1]))
