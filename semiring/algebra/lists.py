"""`Lists`: semirings whose elements are lists of varying length, and yet compile."""

from __future__ import annotations

from collections.abc import Hashable, MutableSequence, Sequence
from typing import Any, TypeVar

import numpy as np

from semiring.algebra.base import Algebra
from semiring.elements.arrays import OBJECT, ElementError
from semiring.elements.encodings import UNCHANGED
from semiring.elements.structure import has_nan, same
from semiring.errors import DivergenceError

T = TypeVar("T")

IMPROVING = "a cycle, such as a negative one, makes paths ever better"

LIST_OPERATIONS = ("merge_into", "product_into", "room")


class Lists(Algebra[tuple[T, ...]]):
    """Elements are tuples of the elements of `item_semiring`, best first; `one` is `(item.one,)`.

    A subclass writes its two operations as loops that read `x` and `y`, fill the buffer `z`, and
    return how many items they left there. They touch items only through `item`, which has `zero`,
    `one`, `add`, `mul`, `same`, `dominates` and `precedes`. So the same loops serve Python tuples
    and machine code. If it is idempotent, a sum must keep just the items that no other dominates.
    """

    zero = ()
    item_semiring: Algebra[T]
    keeps: int | None = None  # if sums and products keep just so many best items, equal ones too

    def __init_subclass__(cls, **options: Any) -> None:
        has_encodings = "encodings" in vars(cls)
        inherited = {"lawful", "keeps"} - vars(cls).keys()
        super().__init_subclass__(**options)
        if replaced(cls) or not vars(cls).keys().isdisjoint(LIST_OPERATIONS):
            for name in inherited:
                setattr(cls, name, getattr(Lists, name))
        if replaced(cls) and not has_encodings:  # its operations must see the items as they are
            cls.encodings = lambda self, job: [UNCHANGED]  # type: ignore[method-assign]

    def merge_into(
        self, item: Algebra[T], x: Sequence[T], y: Sequence[T], z: MutableSequence[T]
    ) -> int:
        """z = x + y, given room for both."""
        raise NotImplementedError

    def product_into(
        self, item: Algebra[T], x: Sequence[T], y: Sequence[T], z: MutableSequence[T]
    ) -> int:
        """z = x · y, given `room(len(x), len(y))`."""
        raise NotImplementedError

    def room(self, p: int, q: int) -> int:
        """The size of the buffer for a product of lists of these lengths."""
        raise NotImplementedError

    def add(self, a: tuple[T, ...], b: tuple[T, ...]) -> tuple[T, ...]:
        return add(self, self.item_semiring, a, b)

    def mul(self, a: tuple[T, ...], b: tuple[T, ...]) -> tuple[T, ...]:
        return mul(self, self.item_semiring, a, b)

    def star(self, a: tuple[T, ...]) -> tuple[T, ...]:
        return super().star(a) if replaced(type(self)) else star(self, self.item_semiring, a)

    def equal(self, a: tuple[T, ...], b: tuple[T, ...]) -> bool:
        return len(a) == len(b) and all(map(self.item_semiring.equal, a, b))

    def lift(self, u: Hashable, v: Hashable, weight: Any) -> Any:
        return self.item_semiring.lift(u, v, weight) if self._is_item(weight) else weight

    def _is_item(self, value: Any) -> bool:
        """Whether `value` is one bare item, and not a list of them."""
        return _depth(value) <= _depth(self.item_semiring.one) and not _is_empty(value)

    def as_element(self, value: Any) -> tuple[T, ...]:
        total: tuple[T, ...] = ()
        for given in [value] if self._is_item(value) else value:
            item = self.item_semiring.as_element(given)
            if has_nan(item):
                raise ElementError("nan is not a weight")
            if not same(item, self.item_semiring.zero):
                total = self.add(total, (item,)) if total else (item,)
        return total


def replaced(cls: type) -> list[str]:
    """The operations that a subclass of `Lists` overrides. No work on items can stand for those."""
    names = ("add", "mul", "star") if issubclass(cls, Lists) else ()
    return [name for name in names if getattr(cls, name) is not getattr(Lists, name)]


def add(s: Any, item: Any, a: tuple[T, ...], b: tuple[T, ...]) -> tuple[T, ...]:
    z = np.empty(len(a) + len(b), OBJECT)
    return tuple(z[: s.merge_into(item, a, b, z)])


def mul(s: Any, item: Any, a: tuple[T, ...], b: tuple[T, ...]) -> tuple[T, ...]:
    z = np.empty(s.room(len(a), len(b)), OBJECT)
    return tuple(z[: s.product_into(item, a, b, z)])


def star(s: Any, item: Any, a: tuple[T, ...]) -> tuple[T, ...]:
    if not all(item.dominates(item.one, cycle) for cycle in a):
        raise DivergenceError(IMPROVING)
    one: tuple[T, ...] = (item.one,)
    total = one
    while not same(longer := add(s, item, one, mul(s, item, a, total)), total):
        total = longer
    return total


def _is_empty(value: Any) -> bool:
    return isinstance(value, tuple | list | np.ndarray) and len(value) == 0


def _depth(value: Any) -> int:
    if isinstance(value, tuple | list | np.ndarray):
        return 1 + (_depth(value[0]) if len(value) else 0)
    return 0
