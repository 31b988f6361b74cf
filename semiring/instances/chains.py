"""Telling an absorbing Markov chain from a stochastic one, allowing for rounded weights."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from semiring.extend import Array, DivergenceError, Leaks, Weights

NO_LIMIT = "going round weighs 1 or more in all, so the series has no limit"
SMALL_LOOP = 1 / 64  # below this, 1 − a loses nothing
EPSILON = {"float64": 2.0**-52, "float32": 2.0**-23, "object": 2.0**-52}


def is_nearly_one(a: float, dtype: str) -> bool:
    """Whether not one digit of 1 − a would survive the rounding of a."""
    return a >= 1 - 32 * EPSILON[dtype] * isinstance(a, float)


@dataclass(frozen=True)
class Chances:
    """How to read a semiring's floats as chances."""

    dtype: str

    def of(self, values: Array) -> Array:
        return values

    def coarse(self, values: Array) -> Array:
        """The leading bits of each, whose sums are exact."""
        return np.asarray(self.of(values).astype(float, copy=False) + 2.0**26 - 2.0**26)

    def fine(self, values: Array) -> Array:
        return values - self.coarse(values)

    def error(self, values: Array) -> Array:
        """How far rounding may have moved each, in units of the dtype's last place."""
        return values


@dataclass(frozen=True)
class LogChances(Chances):
    def of(self, values: Array) -> Array:
        return np.exp(np.minimum(values, 1), dtype=float)

    def fine(self, values: Array) -> Array:
        near_one = np.expm1(np.minimum(values, 1), dtype=float) - (self.coarse(values) - 1)
        return np.where(values > -0.5, near_one, self.of(values) - self.coarse(values))

    def error(self, values: Array) -> Array:
        return self.of(values) * (1 + np.abs(np.clip(values, -1000, 1)))  # type: ignore[no-any-return]


def leaks_of(weights: Weights, read: Chances, zero: float = 0) -> Leaks | None:
    """The chance of leaving the chain from each vertex. One within the rounding counts as none."""
    for axis in (1, 0):
        totals = weights.sums(axis, read.of)
        if totals.max() < 0.99:
            return Leaks(1 - totals, axis, 1 - float(totals.max()))
        if totals.max() < 1.01 and (lacking := _lacking(weights, axis, read, zero)).min() >= 0:
            leaking = lacking > 0
            edges = weights if zero == 0 else weights.holding(weights.values != zero)
            if not (leaking.all() or (leaking | edges.touching(axis, leaking)).all()):
                _refuse_closed_class(weights, read, zero)
            return Leaks(lacking, axis, float(lacking.min()))
    _refuse_closed_class(weights, read, zero)
    return None


def _lacking(weights: Weights, axis: int, read: Chances, zero: float) -> Array:
    lacking = 1 - weights.sums(axis, read.coarse) - weights.sums(axis, read.fine)
    # A row that was divided by its sum has the error of that sum too.
    rounding = weights.sums(axis, read.error) * (
        1 + np.sqrt(weights.sums(axis, lambda x: x != zero))
    )
    return np.where(abs(lacking) <= EPSILON[read.dtype] * np.minimum(rounding, 1e4), 0, lacking)


def _refuse_closed_class(weights: Weights, read: Chances, zero: float) -> None:
    """A strong component in which every row, or every column, sums to 1 or more.

    Elimination can round its last pivot to below 1, and return large, meaningless numbers.
    """
    from scipy.sparse import coo_array, csgraph

    rows, columns, values = weights.entries(zero)
    links = coo_array((np.ones(len(rows), bool), (rows, columns)), (weights.size,) * 2)
    _, component = csgraph.connected_components(links, connection="strong")
    kept = component[rows] == component[columns]
    inside = Weights(weights.size, values[kept], (rows[kept], columns[kept]))
    for axis in (1, 0):
        leaky = component[_lacking(inside, axis, read, zero) > 0]
        if len(closed := np.flatnonzero(~np.isin(component, leaky))):
            raise DivergenceError("the cycles through it weigh 1 or more in all", int(closed[0]))
