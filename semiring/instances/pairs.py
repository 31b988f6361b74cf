"""Semirings of pairs, made from two others."""

from __future__ import annotations

from collections.abc import Callable
from itertools import product
from typing import TYPE_CHECKING, Any

import numpy as np

from semiring.algebra import elements
from semiring.algebra.base import Algebra, complete, same_semiring
from semiring.algebra.elements import OBJECT, Array, BadElementError, DType
from semiring.algebra.encodings import UNCHANGED, ByField, Encoding
from semiring.algebra.properties import require_selective
from semiring.algebra.protocol import Semiring
from semiring.errors import DivergenceError, InputError
from semiring.support.text import quote, show

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy

Pair = tuple[Any, Any]


def as_pair(value: Any) -> Pair:
    if not isinstance(value, tuple | list | np.ndarray) or len(value) != 2:
        raise BadElementError(f"{quote(value)} is not a pair")
    return value[0], value[1]


class Pairs(Algebra[Pair]):
    """Pairs (a, b) with a from `first` and b from `second`, multiplied part by part."""

    first: Semiring[Any]
    second: Semiring[Any]
    _first: Algebra[Any]
    _second: Algebra[Any]

    def __init__(self, first: Semiring[Any], second: Semiring[Any]) -> None:
        s, t = complete(first), complete(second)
        vars(self).update(first=first, second=second, _first=s, _second=t)
        vars(self).update(zero=(s.zero, t.zero), one=(s.one, t.one))
        vars(self).update(_measures=s._measures + t._measures, properties=self._inherited())

    def _inherited(self) -> frozenset[str]:
        return self._shared("commutative", "idempotent", "absorptive")

    def _shared(self, *words: str) -> frozenset[str]:
        return frozenset(w for w in words if self._first._has(w) and self._second._has(w))

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self._first.name}, {self._second.name})"

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Pairs)
            and type(other) is type(self)
            and same_semiring(self.first, other.first)
            and same_semiring(self.second, other.second)
        )

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.first, self.second)

    def __hash__(self) -> int:
        return hash(repr(self))

    def mul(self, a: Pair, b: Pair) -> Pair:
        return self._first.mul(a[0], b[0]), self._second.mul(a[1], b[1])

    def equal(self, a: Pair, b: Pair) -> bool:
        return self._first.equal(a[0], b[0]) and self._second.equal(a[1], b[1])

    def lift(self, u: Any, v: Any, weight: Any) -> Any:
        """Share the weights between the parts. One that needs none, as `Counting`, gets none."""
        needs = len(self._first._measures), len(self._second._measures)
        if weight is None or (isinstance(weight, tuple | list) and len(weight) == 2 >= sum(needs)):
            a, b = weight or (None, None)
        elif sum(needs) < 2:
            a, b = (weight if need else None for need in needs)
        elif isinstance(weight, tuple | list) and len(weight) == sum(needs):
            shares = weight[: needs[0]], weight[needs[0] :]
            a, b = (tuple(s) if len(s) > 1 else s[0] if s else None for s in shares)
        else:
            a, b = as_pair(weight)
        return self._first.lift(u, v, a), self._second.lift(u, v, b)

    def _element(self, value: Any) -> Pair:
        a, b = as_pair(value)
        return self._first._element(a), self._second._element(b)

    def _dtype_for(self, values: Array) -> DType:
        parts = enumerate((self._first, self._second))
        return elements.tuple_dtype([s._dtype_for(elements.field(values, i)) for i, s in parts])

    def _encodings(self, arrays: list[Array], narrow: bool) -> list[Encoding]:
        parts = tuple(
            part._encodings([_member(part, array, i) for array in arrays], narrow=False)[-1]
            for i, part in enumerate((self._first, self._second))
        )
        return [UNCHANGED if parts == (UNCHANGED, UNCHANGED) else ByField(parts)]

    def _examples(self) -> list[Pair]:
        pairs = product(self._first._examples()[1:], self._second._examples()[1:])
        return [self.zero, *pairs]

    def _strategy(self) -> SearchStrategy[Pair] | None:
        from hypothesis import strategies as st

        s, t = self._first._strategy(), self._second._strategy()
        if s is None:
            s = st.sampled_from(self._first._examples())
        if t is None:
            t = st.sampled_from(self._second._examples())
        return st.tuples(s, t).map(self._element)


def _member(part: Algebra[Any], pairs: Array, position: int) -> Array:
    """One part of each pair, in that part's own dtype."""
    values = elements.field(pairs.reshape(-1), position)
    return values.astype(part._dtype_for(values)) if values.dtype == OBJECT else values


class Product(Pairs):
    """Two independent questions answered in one pass."""

    def add(self, a: Pair, b: Pair) -> Pair:
        return self._first.add(a[0], b[0]), self._second.add(a[1], b[1])

    def star(self, a: Pair) -> Pair:
        return self._first.star(a[0]), self._second.star(a[1])

    def _divergent_vertex(self, size: int, entries: Callable[[], Any]) -> int | None:
        def of_part(position: int) -> Callable[[], Any]:
            def part_entries() -> tuple[Array, Array, Array]:
                rows, columns, pairs = entries()
                return rows, columns, elements.field(pairs, position)

            return part_entries

        vertex = self._first._divergent_vertex(size, of_part(0))
        return self._second._divergent_vertex(size, of_part(1)) if vertex is None else vertex


class Ranked(Pairs):
    """Pairs ranked by `first`, with ties settled by `second`. Either part zero means zero."""

    def add(self, a: Pair, b: Pair) -> Pair:
        if a[0] == b[0]:
            return a[0], self._second.add(a[1], b[1])
        return a if self._first.add(a[0], b[0]) == a[0] else b

    def mul(self, a: Pair, b: Pair) -> Pair:
        return self._normal(self._first.mul(a[0], b[0]), self._second.mul(a[1], b[1]))

    def _normal(self, a: Any, b: Any) -> Pair:
        if a == self._first.zero or b == self._second.zero:
            return self._first.zero, self._second.zero
        return a, b

    def _element(self, value: Any) -> Pair:
        return self._normal(*super()._element(value))


class Lexicographic(Ranked):
    """The best paths by `first`, and among those the sum by `second`.

    `first` must be selective and cancellative: a tie after a common edge was a tie before it.
    """

    def __init__(self, first: Semiring[Any], second: Semiring[Any]) -> None:
        super().__init__(first, second)
        require_selective(self._first, "the first part of Lexicographic")
        if not self._first._has("cancellative"):
            self._require_distributive()
        t = self._second
        for a, b in product(t._examples()[1:], repeat=2):
            if t.equal(t.mul(a, b), t.zero) and not (t.equal(a, t.zero) or t.equal(b, t.zero)):
                raise InputError(
                    f"{self.name} is not a semiring. In {t.name}, {show(a)} · {show(b)} is zero, "
                    "so a later edge can wipe out the best path after the others were dropped"
                )

    def _inherited(self) -> frozenset[str]:
        ordering = {word for word in ("idempotent", "selective") if self._second._has(word)}
        return self._shared("commutative", "absorptive", "cancellative") | ordering

    def _require_distributive(self) -> None:
        for a, b, c in product(self._examples()[:16], repeat=3):
            whole = self.mul(self.add(a, b), c)
            parts = self.add(self.mul(a, c), self.mul(b, c))
            if not self.equal(whole, parts):
                raise InputError(
                    f"{self.name} is not a semiring. {self._first.name} is not cancellative, so a "
                    "later edge can make a tie of two paths after the worse was dropped, and the "
                    f"distributive law fails. Counterexample: a = {show(a)}, b = {show(b)}, "
                    f"c = {show(c)} give (a + b)·c = {show(whole)} but a·c + b·c = {show(parts)}. "
                    "Keep every unbeaten pair instead: DistanceFlow() for widest and shortest "
                    "paths, or Pareto(S, T) in general"
                )

    def star(self, a: Pair) -> Pair:
        if a[0] == self._first.one:
            return self._first.one, self._second.star(a[1])
        if self._first.add(self._first.one, a[0]) != self._first.one:
            raise DivergenceError("a cycle keeps improving the first part")
        return self._first.one, self._second.one
