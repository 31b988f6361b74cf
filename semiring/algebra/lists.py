"""What the semirings of sorted lists share."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from semiring.algebra import elements
from semiring.algebra.base import Algebra
from semiring.algebra.elements import OBJECT, Array, BadElementError, DType
from semiring.algebra.encodings import Encoding
from semiring.errors import DivergenceError

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy

Items = tuple[Any, ...]


class Lists(Algebra[Items]):
    """Elements are tuples of items, best first.

    A subclass writes its two operations as loops that read `x` and `y`, fill the buffer `z`, and
    return how many items they left there. The same loops serve Python tuples and compiled code.
    """

    zero = ()
    _item: Algebra[Any]

    def _merge(self, x: Any, y: Any, z: Any) -> int:
        """z = x + y, given room for both."""
        raise NotImplementedError

    def _product(self, x: Any, y: Any, z: Any) -> int:
        """z = x · y, given `_room(len(x), len(y))`."""
        raise NotImplementedError

    def _room(self, p: int, q: int) -> int:
        raise NotImplementedError

    def _absorbed(self, item: Any) -> bool:
        """Whether a cycle of this weight is no better than staying put."""
        return bool(self._item.add(self._item.one, item) == self._item.one)

    def _check_cycles(self, x: Any) -> None:
        for i in range(len(x)):
            if not self._absorbed(x[i]):
                raise DivergenceError("a cycle, such as a negative one, makes paths ever better")

    def add(self, a: Items, b: Items) -> Items:
        z = np.empty(len(a) + len(b), OBJECT)
        return tuple(z[: self._merge(a, b, z)])

    def mul(self, a: Items, b: Items) -> Items:
        z = np.empty(self._room(len(a), len(b)), OBJECT)
        return tuple(z[: self._product(a, b, z)])

    def star(self, a: Items) -> Items:
        self._check_cycles(a)
        total = self.one
        while (longer := self.add(self.one, self.mul(a, total))) != total:
            total = longer
        return total

    def equal(self, a: Items, b: Items) -> bool:
        return len(a) == len(b) and all(map(self._item.equal, a, b))

    def lift(self, u: Any, v: Any, weight: Any) -> Any:
        return self._item.lift(u, v, weight) if self._is_item(weight) else weight

    def _is_item(self, value: Any) -> bool:
        """Whether `value` is one bare item, and not a list of them."""
        return _depth(value) <= _depth(self._item.one) and not _is_empty(value)

    def _element(self, value: Any) -> Items:
        total: Items = ()
        for given in [value] if self._is_item(value) else value:
            item = self._item._element(given)
            if elements.has_nan(item):
                raise BadElementError("nan is not a weight")
            if item != self._item.zero:
                total = self.add(total, (item,)) if total else (item,)
        return total

    def _array(self, values: Array) -> Array:
        return self._each_element(values)

    def _dtype_for(self, values: Array) -> DType:
        return OBJECT

    def _encodings(self, arrays: list[Array], narrow: bool) -> list[Encoding]:
        """`arrays` holds items; or whole lists, where this is part of another semiring."""
        if any(array.size and not self._is_item(array.flat[:1].tolist()[0]) for array in arrays):
            return super()._encodings(arrays, narrow)
        return self._item._encodings(arrays, narrow=False)

    def _examples(self) -> list[Items]:
        return [self._element([item]) for item in self._item._examples()]

    def _strategy(self) -> SearchStrategy[Items]:
        from hypothesis import strategies as st

        items = self._item._strategy()
        if items is None:
            items = st.sampled_from(self._item._examples())
        return st.lists(items, max_size=4).map(self._element)


def _is_empty(value: Any) -> bool:
    return isinstance(value, tuple | list | np.ndarray) and len(value) == 0


def _depth(value: Any) -> int:
    if isinstance(value, tuple | list | np.ndarray):
        return 1 + (_depth(value[0]) if len(value) else 0)
    return 0
