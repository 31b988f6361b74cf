"""The edges on the best cycles: first those that floats cannot rule out, and then exactly."""

from __future__ import annotations

import math
from contextlib import suppress
from functools import reduce
from numbers import Rational
from typing import Any

import numpy as np

from algorithms._connectivity import on_cycles
from algorithms._means import Best, exact, inside_components
from algorithms._weights import filled, matrix_of, products
from semiring import DivergenceError, Matrix, define
from semiring.extend import Array, Label, close, complete, objects

ROUNDING = 1e-9
MOST_DIGITS, MOST_BITS = 13, 4000  # of a weight that is taken as exact, and of its power


def critical_edges(A: Matrix[Any], best: Best) -> tuple[tuple[Label, Label], ...]:
    s, names = complete(A.semiring), A.row_labels
    tails, heads, weights = inside_components(A).entries().arrays()
    scale = np.abs(weights).max() if weights.dtype.kind == "f" else 0
    rounding = 1e-4 if weights.dtype == np.float32 else ROUNDING
    kept = _tight(inside_components(best.divided), rounding, scale)
    if kept.sum() > len(best.cycle):
        position = {name: i for i, name in enumerate(names)}
        cycle = [position[name] for name in best.cycle]
        with suppress(OverflowError):
            kept[kept] = _exactly(s, len(names), tails[kept], heads[kept], weights[kept], cycle)
    return tuple((names[u], names[v]) for u, v in zip(tails[kept], heads[kept], strict=True))


def _tight(divided: Matrix[Any], rounding: float, scale: float = 0) -> Array:
    """No cycle is better than one. Those that weigh one are made of edges that best paths take."""
    s, n = complete(divided.semiring), divided.shape[0]
    tails, heads, weights = divided.entries().arrays()
    x = divided.solve(filled(s, s.one, n))
    found, best = products(s, weights, x[heads]), x[tails]
    if found.dtype.kind == "f":
        kept: Array = np.isclose(found, best, rounding, rounding * min(scale, np.abs(x).max() + 1))
    else:
        kept = np.array([close(a, b, rounding) for a, b in zip(found, best, strict=True)], bool)
    kept[kept] = on_cycles(n, tails[kept], heads[kept])
    return kept


def _exactly(s: Any, n: int, tails: Array, heads: Array, weights: Array, cycle: Any) -> Array:
    """With a cycle of k edges and weight c, each w becomes wᵏ / c, which needs no root.

    Raises `OverflowError` for weights that are not exact, or whose powers are too long.
    """
    distinct, which = weights, np.arange(len(weights))
    if weights.dtype != object:
        distinct, which = np.unique(weights, return_inverse=True)
    values = [_short(float(str(x)) if isinstance(x, np.floating) else x) for x in distinct]
    rationals = define(
        s.name,
        zero=exact(s.zero),
        one=exact(s.one),
        add=s.add,
        mul=s.mul,
        properties=["selective"],
        lawful=True,
    )
    while True:
        places = (tails * n + heads).searchsorted(np.multiply(cycle, n) + np.roll(cycle, -1))
        total = reduce(s.mul, (values[i] for i in which[places]))
        inverse = _short(s.mean(total, -1))
        divided = [_short(s.mul(_power(s, w, len(cycle)), inverse)) for w in values]
        if all(s.mul(w, w).denominator <= w.denominator for w in divided):  # integers are quicker
            common = math.lcm(*(w.denominator for w in divided))
            divided = [_power(s, w, common) for w in divided]
        try:
            return _tight(matrix_of(rationals, n, tails, heads, objects(divided)[which]), 0)
        except DivergenceError as error:  # a cycle that is better by less than floats could tell
            cycle = error.cycle


def _short(x: Any) -> Any:
    is_long = isinstance(x, float) and float(f"{x:.{MOST_DIGITS}g}") != x
    if is_long or not isinstance(x := exact(x), Rational):
        raise OverflowError
    if max(abs(int(x.numerator)), int(x.denominator)) >> MOST_BITS:
        raise OverflowError
    return x


def _power(s: Any, a: Any, k: int) -> Any:
    result = a
    for bit in f"{k:b}"[1:]:
        result = _short(s.mul(s.mul(result, result), a) if bit == "1" else s.mul(result, result))
    return result
