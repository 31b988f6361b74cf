"""Weights that multiply along a path."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from semiring.algebra import elements
from semiring.algebra.base import Algebra
from semiring.algebra.elements import Array, BadElementError
from semiring.errors import DivergenceError
from semiring.instances.interval import LARGEST, Interval
from semiring.instances.pairs import as_pair
from semiring.support.text import quote

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy

NEARLY_ONE = 1 - 1e-12  # probabilities that add up to 1 can round to a little less
NO_LIMIT = "going round weighs 1 or more in all, so the series has no limit"

Entries = Callable[[], tuple[Array, Array, Array]]


class Multiplicative(Interval):
    zero = 0.0
    one = 1.0
    _range = (0, LARGEST)
    _domain = "the finite numbers from 0 up"
    _typical = (0, 1.5)
    _rounding = 1e-9

    def mul(self, a: float, b: float) -> float:
        return a * b


class MaxTimes(Multiplicative):
    """(max, ×): the probability of a most reliable path."""

    properties = frozenset({"commutative", "idempotent", "selective", "cancellative"})
    _rounding = 1e-12

    def add(self, a: float, b: float) -> float:
        return a if a > b else b

    def star(self, a: float) -> float:
        if a > 1:
            raise DivergenceError("a cycle whose product is above 1 makes paths ever better")
        return self.one


class Real(Multiplicative):
    """(+, ×) on non-negative numbers. The closure is (I − A)⁻¹ where the series converges."""

    properties = frozenset({"commutative", "cancellative"})

    def add(self, a: float, b: float) -> float:
        return a + b

    def star(self, a: float) -> float:
        if a >= NEARLY_ONE:
            raise DivergenceError(NO_LIMIT)
        return 1 / (1 - a)

    def _divergent_vertex(self, size: int, entries: Entries) -> int | None:
        rows, columns, weights = entries()
        nearly_one = 1 - 1e-6 if self.dtype == "float32" else NEARLY_ONE
        return _in_closed_class(size, rows, columns, weights.astype(float), nearly_one)


class Log(Interval):
    """`Real` on logarithms, for products too small or too large for a float."""

    zero = -math.inf
    one = 0.0
    properties = frozenset({"commutative"})
    _range = (-math.inf, math.inf)
    _domain = "the numbers and ±∞"
    _typical = (-20, 2)
    _rounding = 1e-9

    def add(self, a: float, b: float) -> float:
        high, low = max(a, b), min(a, b)
        if low == -math.inf or high == math.inf:
            return high
        return high + math.log1p(math.exp(low - high))

    def mul(self, a: float, b: float) -> float:
        return -math.inf if a == -math.inf or b == -math.inf else a + b

    def star(self, a: float) -> float:
        if a >= NEARLY_ONE - 1:
            raise DivergenceError(NO_LIMIT)
        return -math.log(-math.expm1(a)) if a > -1 else -math.log1p(-math.exp(a))

    def equal(self, a: float, b: float) -> bool:
        rounding = 1e-5 if self.dtype == "float32" else self._rounding
        return elements.close(a, b, rounding, rounding)

    def _divergent_vertex(self, size: int, entries: Entries) -> int | None:
        rows, columns, logs = entries()
        weights = np.exp(np.minimum(logs.astype(float), 0))
        return _in_closed_class(size, rows, columns, weights, NEARLY_ONE)


Moments = tuple[float, float]


@dataclass(frozen=True)
class Expectation(Algebra[Moments]):
    """Pairs (p, p·v). The closure holds each total probability beside its expected total of v."""

    zero = (0.0, 0.0)
    one = (1.0, 0.0)
    dtype = "float64"
    properties = frozenset({"commutative"})
    _measures = ("weight", "weight")

    def add(self, a: Moments, b: Moments) -> Moments:
        return a[0] + b[0], a[1] + b[1]

    def mul(self, a: Moments, b: Moments) -> Moments:
        return a[0] * b[0], a[0] * b[1] + a[1] * b[0]

    def star(self, a: Moments) -> Moments:
        if a[0] >= NEARLY_ONE:
            raise DivergenceError(NO_LIMIT)
        visits = 1 / (1 - a[0])
        return visits, visits * a[1] * visits

    def equal(self, a: Moments, b: Moments) -> bool:
        return elements.close(a, b, 1e-9, 1e-12 * max(a[0], b[0]))

    def _element(self, value: Any) -> Moments:
        p, moment = as_pair(value)
        if not elements.is_number(moment) or not abs(moment) < math.inf:
            raise BadElementError(f"{quote(moment)} is not a finite number")
        return Real()._element(p), elements.plain(moment)

    def _divergent_vertex(self, size: int, entries: Entries) -> int | None:
        rows, columns, pairs = entries()
        return _in_closed_class(size, rows, columns, elements.field(pairs, 0), NEARLY_ONE)

    def _examples(self) -> list[Moments]:
        return [self.zero, self.one, (0.5, 1.0), (0.25, 2.0)]

    def _strategy(self) -> SearchStrategy[Moments]:
        from hypothesis import strategies as st

        return st.tuples(Real()._strategy(), st.integers(-9, 9).map(float))


def _in_closed_class(
    size: int, rows: Array, columns: Array, weights: Array, nearly_one: float
) -> int | None:
    """A vertex of a strong component in which every row, or every column, sums to 1 or more.

    Such a component is stochastic or worse. Elimination can round its last pivot to well
    below 1, and would then return large, meaningless numbers.
    """
    if all(np.bincount(end, weights, 1).max() < nearly_one for end in (rows, columns)):
        return None
    from scipy.sparse import coo_array, csgraph

    links = coo_array((np.sign(weights), (rows, columns)), shape=(size, size)).tocsr()
    links.eliminate_zeros()
    _, component = csgraph.connected_components(links, connection="strong")
    inside = weights * (component[rows] == component[columns])
    for end in (rows, columns):
        leaky = component[np.bincount(end, inside, size) < nearly_one]
        closed = np.flatnonzero(~np.isin(component, leaky))
        if closed.size:
            return int(closed[0])
    return None
