"""Counting paths."""

from __future__ import annotations

import numbers
from collections.abc import Sequence
from dataclasses import dataclass
from math import inf
from typing import TYPE_CHECKING, Any

import numpy as np

from semiring.extend import UNCHANGED, Algebra, Array, ElementError, Encoding, Job, plain, quote

from .interval import are_floats
from .probability import Real

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy


@dataclass(frozen=True)
class Counting(Algebra[float]):
    """(+, ×) on Python's integers and ∞: how many paths are there?"""

    lawful = True
    zero = 0
    one = 1
    dtype = "object"
    properties = frozenset({"commutative"})
    measures = ()

    # ∞ is tested first because Python cannot add it to an integer beyond the largest float.
    def add(self, a: float, b: float) -> float:
        return inf if a == inf or b == inf else a + b

    def mul(self, a: float, b: float) -> float:
        if a == 0 or b == 0:
            return 0
        return inf if a == inf or b == inf else a * b

    def star(self, a: float) -> float:
        return 1 if a == 0 else inf

    def as_element(self, value: Any) -> float:
        count, is_real = plain(value), isinstance(value, numbers.Real | np.bool_)
        if is_real and count == inf:
            return inf
        if not (is_real and count >= 0 and count % 1 == 0):
            raise ElementError(f"{quote(count)} is not a count: a whole number from 0 up, or ∞")
        return int(count)

    def as_array(self, values: Array) -> Array:
        if values.dtype.kind in "iu" and values.min(initial=0) >= 0:
            return values.astype(object)
        return super().as_array(values)

    def encodings(self, job: Job) -> Sequence[Encoding]:
        if job.factors == 2 and are_floats(job) and all(job.summaries(_are_finite)):
            return [AsReals()]
        return [UNCHANGED]

    def carrier(self) -> SearchStrategy[float]:
        """A Hypothesis strategy that draws elements, for the law check."""
        from hypothesis import strategies as st

        return st.integers(0, 5) | st.integers(0, 10**30) | st.just(inf)


def _are_finite(values: Array) -> bool:
    return bool(values.max(initial=0) < inf)


@dataclass(frozen=True)
class AsReals(Encoding):
    """Finite counts, while they are held in floats. A product of matrices only grows them, so it is
    exact if its entries still fit, which the library checks of all counts."""

    @property
    def semiring(self) -> Real:
        return Real()
