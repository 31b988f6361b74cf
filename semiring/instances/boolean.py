"""Reachability."""

from __future__ import annotations

import numbers
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from semiring.algebra import elements
from semiring.algebra.base import Algebra
from semiring.algebra.elements import Array, BadElementError
from semiring.algebra.protocol import PROPERTIES
from semiring.support.text import quote

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy


@dataclass(frozen=True)
class Boolean(Algebra[bool]):
    """(or, and): is there a path? Any number but 0 counts as true."""

    zero = False
    one = True
    dtype = "bool"
    properties = frozenset(PROPERTIES)
    _measures = ()

    def add(self, a: bool, b: bool) -> bool:
        return a | b

    def mul(self, a: bool, b: bool) -> bool:
        return a & b

    def star(self, a: bool) -> bool:
        return True

    def _picks_worse(self) -> bool:
        return True

    def _element(self, value: Any) -> bool:
        value = elements.plain(value)
        if not isinstance(value, numbers.Real) or value != value:
            raise BadElementError(f"{quote(value)} is neither true nor false")
        return bool(value)

    def _array(self, values: Array) -> Array:
        if values.dtype.kind not in "biuf":
            return super()._array(values)
        elements.refuse_nan(values)
        return values.astype(bool)

    def _strategy(self) -> SearchStrategy[bool]:
        from hypothesis import strategies as st

        return st.booleans()
