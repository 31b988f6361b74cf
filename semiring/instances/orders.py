"""Fronts under a partial order of the user's own."""

from __future__ import annotations

import math
from collections.abc import Callable, MutableSequence, Sequence
from contextlib import suppress
from typing import Any, TypeVar

from semiring.extend import (
    Algebra,
    ElementError,
    InputError,
    Lists,
    comes_before,
    members,
    plain,
    quote,
    rebuilt,
    same,
    same_semiring,
)

T = TypeVar("T")


class Points(Algebra[Any], frozen=True):
    """The points of a front, with None for zero.

    They are ranked field by field, so that a front is always listed alike. Where a larger number in
    a field dominates a smaller, it comes first, which is the order in which a search is quickest.
    """

    zero = None
    join: Callable[[Any, Any], Any]
    covers: Callable[[Any, Any], Any]
    descending: tuple[bool, ...]

    def __init__(self, one: Any, mul: Any, dominates: Any, name: str) -> None:
        vars(self).update(one=plain(one), join=mul, covers=dominates, _name=name)
        vars(self).update(descending=tuple(map(self._prefers_more, range(len(_fields(one))))))
        vars(self).update(measures=("weight",) * len(self.descending))

    def __repr__(self) -> str:
        return f"the points of {vars(self)['_name']}"

    def _prefers_more(self, field: int) -> bool:
        with suppress(Exception):
            fields = list(_fields(self.one))
            fields[field] = 1.0 if fields[field] == math.inf else fields[field] - 1
            less = rebuilt(self.one, fields) if members(self.one) else fields[0]
            return bool(self.covers(self.one, less) and not self.covers(less, self.one))
        return False

    def add(self, a: Any, b: Any) -> Any:
        return b if self.precedes(b, a) else a

    def mul(self, a: Any, b: Any) -> Any:
        return None if a is None or b is None else self.join(a, b)

    def dominates(self, a: Any, b: Any) -> bool:
        return b is None or (a is not None and self.covers(a, b))

    def precedes(self, a: Any, b: Any) -> bool:
        if a is None or b is None:
            return a is not None
        x, y = _fields(a), _fields(b)
        if not len(x) == len(y) == len(self.descending):
            return comes_before(a, b)
        found = False
        for p, q, descending in reversed(list(zip(x, y, self.descending, strict=True))):
            found = (_before(q, p) if descending else _before(p, q)) | (same(p, q) & found)
        return found

    def as_element(self, value: Any) -> Any:
        """A weight that is not allowed on its own is no edge."""
        if type(value) in (tuple, list) and isinstance(self.one, tuple):
            if len(value) == len(self.one):
                value = rebuilt(self.one, value)
            elif hasattr(self.one, "_fields"):
                raise ElementError(f"{quote(value)} is not a point like {quote(self.one)}")
        if value is not None and bool(members(value)) != bool(members(self.one)) and self.one != ():
            raise ElementError(f"{quote(value)} is not a point like {quote(self.one)}")
        return None if self.mul(self.one, plain(value)) is None else plain(value)


def _fields(point: Any) -> tuple[Any, ...]:
    return members(point) or (point,)


def _before(a: Any, b: Any) -> bool:
    x, y = members(a), members(b)
    if not x or len(x) != len(y):
        return comes_before(a, b)
    found = False
    for p, q in reversed(list(zip(x, y, strict=True))):
        found = _before(p, q) | (same(p, q) & found)
    return found


class Fronts(Lists[T], frozen=True):
    """Sets of points that no other dominates. An edge's weight is one point.

    Parameters
    ----------
    one : point
        The weight of the empty path.
    mul : callable
        `mul(a, b)` joins two points, or gives None for "not allowed". It must be monotone: if a
        dominates b, then a · c dominates b · c, and likewise on the other side.
    dominates : callable
        `dominates(a, b)` says that a is at least as good as b. It must be a partial order.
    name : str
        For messages.

    Raises
    ------
    InputError
        If `mul` or `dominates` is no function, or `one` is None.

    Examples
    --------
    >>> from semiring import Fronts, Matrix
    >>> def join(a, b):
    ...     return (a[0] + b[0], a[1] + b[1]) if a[1] + b[1] <= 50 else None
    >>> S = Fronts(one=(0, 0), mul=join, dominates=lambda a, b: a[0] <= b[0] and a[1] <= b[1])
    >>> legs = [("a", "b", (1, 30)), ("a", "b", (3, 10)), ("b", "c", (1, 30))]
    >>> Matrix.from_edges(legs, S).closure().at["a", "c"]
    ((4, 40),)
    """

    properties = frozenset({"idempotent"})
    item_semiring: Points

    def __init__(
        self,
        *,
        one: T,
        mul: Callable[[T, T], T | None],
        dominates: Callable[[T, T], bool],
        name: str = "Fronts",
    ) -> None:
        for word, function in ("mul", mul), ("dominates", dominates):
            if not callable(function):
                raise InputError(f"`{word}` must be a function, not {quote(function)}")
        if one is None:
            raise InputError("`one` must be a point; None stands for a path that is not allowed")
        item = Points(one, mul, dominates, name)
        vars(self).update(item_semiring=item, one=(item.one,), measures=item.measures, _name=name)

    def __repr__(self) -> str:
        return str(vars(self)["_name"])

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and same_semiring(self.item_semiring, other.item_semiring)

    def __hash__(self) -> int:
        return hash(repr(self))

    def _insert(self, item: Algebra[T], z: MutableSequence[T], count: int, point: T) -> int:
        for i in range(count):
            if item.dominates(z[i], point):
                if item.precedes(point, z[i]) and item.dominates(point, z[i]):
                    break  # of two that are as good as each other, the first stays
                return count
        kept = 0
        for i in range(count):
            if not item.dominates(point, z[i]):
                z[kept] = z[i]
                kept += 1
        place = kept
        while place > 0 and item.precedes(point, z[place - 1]):
            z[place] = z[place - 1]
            place -= 1
        z[place] = point
        return kept + 1

    def merge_into(
        self, item: Algebra[T], x: Sequence[T], y: Sequence[T], z: MutableSequence[T]
    ) -> int:
        count = len(x)
        for i in range(count):
            z[i] = x[i]
        for j in range(len(y)):
            count = self._insert(item, z, count, y[j])
        return count

    def product_into(
        self, item: Algebra[T], x: Sequence[T], y: Sequence[T], z: MutableSequence[T]
    ) -> int:
        count = 0
        for i in range(len(x)):
            for j in range(len(y)):
                point = item.mul(x[i], y[j])
                if not item.same(point, item.zero):
                    count = self._insert(item, z, count, point)
        return count

    def room(self, p: int, q: int) -> int:
        return p * q
