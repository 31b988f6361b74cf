"""Powers and roots of weights, and Newton's method for the cycle with the best mean."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import reduce
from itertools import accumulate
from math import inf
from typing import Any, NamedTuple

import numpy as np

from algorithms._connectivity import edges_at, on_cycles
from algorithms._weights import products
from semiring import DivergenceError, InputError, Matrix, Semiring
from semiring.extend import Algebra, Array, Label, close, complete, objects, show

Cycle = tuple[Label, ...]
VAST = 1e150  # a power beyond it shows an improving cycle no better, and would overflow


def with_mean(semiring: Semiring[Any], purpose: str) -> Any:
    if (s := complete(semiring)).mean is None:
        raise InputError(
            f"{purpose} needs the mean of a product, and {s.name} has none. Use MinPlus(), "
            "MaxPlus() or MaxTimes(), or give a selective semiring of your own a `mean(a, count)`"
        )
    return s


def exact(x: Any) -> Any:
    """A float as the decimal that it stands for."""
    found = Fraction(repr(x)) if isinstance(x, float) and abs(x) < inf else x
    return int(found) if isinstance(found, Fraction) and found.denominator == 1 else found


def powers(s: Any, a: Any, exponents: Array) -> Array:
    """a to each power from 0 up. A `mean` that is plain arithmetic does them all at once."""
    if isinstance(a, float) and exponents.dtype != object:
        with suppress(Exception), np.errstate(all="ignore"):
            raised = np.clip(s.mean(a, 1 / exponents), -VAST, VAST)
            return np.asarray(np.where(exponents == 0, s.one, raised))
    distinct, which = np.unique(exponents, return_inverse=True)
    roots = (s.mean(a, exact(1 / Fraction(exact(t)))) if t else s.one for t in distinct.tolist())
    found: Array = s.as_array(objects(list(roots)))[which]
    return found


def mean_of(s: Any, weights: Array, times: Array) -> Any:
    """Of a cycle. A matrix makes the product, since it keeps decimals exact."""

    def product(factors: Array) -> Any:
        return Matrix(factors[np.newaxis], s).reduce(1, by="product").item()

    total = exact(sum(map(exact, times.tolist())))
    if stays_in_range(s, weights.tolist()):
        return s.mean(product(weights), total)
    rough = _rough_mean(s, weights.tolist(), total)
    rest = product(products(s, weights, powers(s, s.mean(rough, -1), times)))
    return s.mul(rough, s.mean(rest, total))


def stays_in_range(s: Algebra[Any], weights: Sequence[Any]) -> bool:
    partial = accumulate(weights, s.mul)
    return all(not isinstance(x, float) or x == s.one or 1e-30 < abs(x) < 1e30 for x in partial)


def _rough_mean(s: Any, weights: Sequence[Any], count: Any) -> Any:
    """The product of the roots, if the root of the product would leave the range of a float."""
    if stays_in_range(s, weights):
        return s.mean(reduce(s.mul, weights), count)
    return reduce(s.mul, (s.mean(x, count) for x in weights))


def _inverse(s: Any, value: Any, margin: float) -> Any:
    """The inverse of `value`, made worse by the share `margin` of itself."""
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


class Best(NamedTuple):
    value: Any
    cycle: Cycle
    divided: Matrix[Any]  # by the value, so that no cycle improves a path
    column: Matrix[Any]  # of its closure, for a vertex on the cycle


def newton(
    s: Algebra[Any],
    cycle: Cycle,
    mean: Callable[[Cycle], Any],
    scaled: Callable[[Any], Matrix[Any]],
) -> Best:
    """Divide by the mean of a cycle. If the closure diverges, the cycle to blame is better."""
    value, margin = mean(cycle), 0.0
    while True:
        divided = scaled(_inverse(s, value, margin))
        try:
            column = divided.closure(targets=[cycle[0]])
            if len(column.entries()) < divided.shape[0]:  # cycles that do not lead there count too
                divided.solve(divided.reduce(1))
        except DivergenceError as error:
            if error.cycle and s.precedes(better := mean(error.cycle), value):
                value, cycle = better, error.cycle
            elif isinstance(value, float) and margin < 1e-4:  # the division has rounded
                margin = 4 * margin or 2.0**-52
            else:
                raise
        else:
            first = cycle.index(next(filter(set(cycle).__contains__, divided.row_labels)))
            return Best(value, cycle[first:] + cycle[:first], divided, column)


def greedy_cycle(A: Matrix[Any]) -> Cycle:
    """A good start: the best cycle that each vertex's best edge within its component makes."""
    s, inner = complete(A.semiring), inside_components(A)
    tails, heads, weights = inner.entries().arrays()
    best = np.flatnonzero(weights == inner.reduce(1)[tails])
    best = best[np.diff(tails[best], prepend=-1) > 0]
    greedy = inside_components(A.masked(edges_at(A.shape[0], tails[best], heads[best])))
    onward, cycles = {u: (v, weight) for u, v, weight in greedy.entries()}, []
    while onward:
        start, step = onward.popitem()
        steps = [step]
        while steps[-1][0] != start:
            steps.append(onward.pop(steps[-1][0]))
        cycles.append(tuple(zip(*steps, strict=True)))
    means = [_rough_mean(s, weights, len(weights)) for _, weights in cycles]
    return cycles[means.index(reduce(s.add, means))][0] if cycles else ()


def inside_components(A: Matrix[Any]) -> Matrix[Any]:
    n, (tails, heads, _) = A.shape[0], A.entries().arrays()
    inside = on_cycles(n, tails, heads)
    return A if inside.all() else A.masked(edges_at(n, tails[inside], heads[inside]))
