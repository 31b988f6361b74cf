"""The best mean weight of a cycle, which is the matrix's eigenvalue, by Newton's method.

Divide A by the mean λ of some cycle. If the closure then diverges, the cycle to blame has a better
mean. If not, λ is the best, and the column of any vertex on its cycle is an eigenvector.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import reduce
from itertools import accumulate
from typing import Any

import numpy as np

from algorithms._connectivity import edges_at, links, strong_components
from algorithms._vertices import vertices_of
from algorithms._weights import choosing
from semiring import DivergenceError, InputError, Matrix
from semiring.extend import Algebra, Array, Label, Result, close, complete, show

Cycle = tuple[Label, ...]


@dataclass(frozen=True)
class CycleMean(Result):
    """`cycle` has the mean `value`, and A @ eigenvector is value · eigenvector."""

    value: Any
    cycle: Cycle
    eigenvector: Array = field(compare=False)


def cycle_mean(A: Matrix[Any]) -> CycleMean | None:
    """The best mean weight of a cycle, or None if there is no cycle.

    The semiring must be selective and have a `mean`, as `MinPlus`, `MaxPlus` and `MaxTimes` do.
    """
    vertices, s = vertices_of(A, "cycle_mean", may_be_empty=True), complete(A.semiring)
    if s.mean is None:
        raise InputError(
            f"cycle_mean needs the mean of a product, and {s.name} has none. Use MinPlus(), "
            "MaxPlus() or MaxTimes(), or give a selective semiring of your own a `mean(a, count)`"
        )
    A = choosing(A, "cycle_mean")
    if not (cycle := _greedy_cycle(A, s)):
        return None
    value, margin = _mean(A, cycle, s), 0.0
    while True:
        divided = A * _inverse(value, margin, s)
        try:
            column = divided.closure(targets=[cycle[0]])
            if len(column.entries()) < len(vertices):  # the cycles that do not lead there count too
                divided.solve(A.reduce(1))
        except DivergenceError as error:
            if error.cycle and s.precedes(better := _mean(A, error.cycle, s), value):
                value, cycle = better, error.cycle
            elif isinstance(value, float) and margin < 1e-4:  # the division has rounded
                margin = 4 * margin or 2.0**-52
            else:
                raise
        else:
            first = cycle.index(next(filter(set(cycle).__contains__, vertices)))
            return CycleMean(value, cycle[first:] + cycle[:first], column[:, 0])


def _mean(A: Matrix[Any], cycle: Cycle, s: Algebra[Any]) -> Any:
    """A matrix makes the product, since it keeps decimals exact."""
    assert s.mean
    edges = A.loc[list(cycle), [*cycle[1:], cycle[0]]].diagonal()
    row = Matrix(edges[np.newaxis], A.semiring)
    if _stays_in_range(edges.tolist(), s):
        return s.mean(row.reduce(1, by="product").item(), len(cycle))
    rough = _rough_mean(edges.tolist(), s)
    rest = (row * s.mean(rough, -1)).reduce(1, by="product").item()
    return s.mul(rough, s.mean(rest, len(cycle)))


def _stays_in_range(weights: Sequence[Any], s: Algebra[Any]) -> bool:
    products = accumulate(weights, s.mul)
    return all(not isinstance(x, float) or x == s.one or 1e-30 < abs(x) < 1e30 for x in products)


def _rough_mean(weights: Sequence[Any], s: Algebra[Any]) -> Any:
    """The product of the roots, if the root of the product would leave the range of a float."""
    assert s.mean
    if _stays_in_range(weights, s):
        return s.mean(reduce(s.mul, weights), len(weights))
    return reduce(s.mul, (s.mean(x, len(weights)) for x in weights))


def _inverse(value: Any, margin: float, s: Algebra[Any]) -> Any:
    """The element whose power −1 is `value`; or the one that is worse by this share of it."""
    assert s.mean
    inverse = s.mean(value, -1)
    if not close(s.mul(value, inverse), s.one, 1e-6):
        raise InputError(
            f"in {s.name}, mean(a, -1) must be the inverse of a, but {show(value)} · "
            f"{show(inverse)} is not {show(s.one)}"
        )
    if not margin:
        return inverse
    low, high = (inverse + sign * margin * abs(inverse) for sign in (-1, 1))
    return high if s.precedes(low, high) else low


def _greedy_cycle(A: Matrix[Any], s: Algebra[Any]) -> Cycle:
    """A good start: the best cycle that each vertex's best edge within its component makes."""
    inner = _on_cycles(A)
    tails, heads, weights = inner.entries().arrays()
    best = np.flatnonzero(weights == inner.reduce(1)[tails])
    best = best[np.diff(tails[best], prepend=-1) > 0]
    greedy = _on_cycles(A.masked(edges_at(A.shape[0], tails[best], heads[best])))
    onward, cycles = {u: (v, weight) for u, v, weight in greedy.entries()}, []
    while onward:
        start, step = onward.popitem()
        steps = [step]
        while steps[-1][0] != start:
            steps.append(onward.pop(steps[-1][0]))
        cycles.append(tuple(zip(*steps, strict=True)))
    means = [_rough_mean(weights, s) for _, weights in cycles]
    return cycles[means.index(reduce(s.add, means))][0] if cycles else ()


def _on_cycles(A: Matrix[Any]) -> Matrix[Any]:
    tails, heads, _ = A.entries().arrays()
    component = strong_components(links(A))[1]
    inside = component[tails] == component[heads]
    return A.masked(edges_at(A.shape[0], tails[inside], heads[inside]))
