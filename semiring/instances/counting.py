"""Counting paths."""

from __future__ import annotations

import numbers
from dataclasses import dataclass
from math import inf
from typing import TYPE_CHECKING, Any

import numpy as np

from semiring.algebra import elements
from semiring.algebra.base import Algebra
from semiring.algebra.elements import BadElementError
from semiring.support.text import quote

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy


@dataclass(frozen=True)
class Counting(Algebra[float]):
    """(+, ×) on Python's integers and ∞: how many paths are there?"""

    zero = 0
    one = 1
    dtype = "object"
    properties = frozenset({"commutative"})
    _measures = ()

    # ∞ is tested first because Python cannot add it to an integer beyond the largest float.
    def add(self, a: float, b: float) -> float:
        return inf if a == inf or b == inf else a + b

    def mul(self, a: float, b: float) -> float:
        if a == 0 or b == 0:
            return 0
        return inf if a == inf or b == inf else a * b

    def star(self, a: float) -> float:
        return 1 if a == 0 else inf

    def _element(self, value: Any) -> float:
        count, is_real = elements.plain(value), isinstance(value, numbers.Real | np.bool_)
        if is_real and count == inf:
            return inf
        if not (is_real and count >= 0 and count % 1 == 0):
            raise BadElementError(f"{quote(count)} is not a count: a whole number from 0 up, or ∞")
        return int(count)

    def _examples(self) -> list[float]:
        return [0, 1, 2, 3]

    def _strategy(self) -> SearchStrategy[float]:
        from hypothesis import strategies as st

        return st.integers(0, 5) | st.integers(0, 10**30) | st.just(inf)
