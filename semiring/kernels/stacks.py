"""Many small matrices, one after another."""

from __future__ import annotations

from semiring.compiler.roles import In, Ops, Out
from semiring.elements.arrays import Array
from semiring.kernels import dense


def multiply_each(s: Ops, c: Out, a: In, of_a: Array, b: In, of_b: Array) -> None:
    """c[t] += a[of_a[t]] @ b[of_b[t]]."""
    for t in range(len(c)):
        dense.multiply_add(s, c[t], a[of_a[t]], b[of_b[t]])


def multiply_each_tiled(s: Ops, c: Out, a: In, of_a: Array, b: In, of_b: Array, room: Out) -> None:
    for t in range(len(c)):
        dense.multiply_add_tiled(s, c[t], a[of_a[t]], b[of_b[t]], 0, c.shape[2], 0, room)


def close_each(s: Ops, a: Out, onward: Out, at: Array, reflexive: int) -> None:
    """Each a[t] becomes its closure, as in `dense.pivot`. `at` gets the pivot, and t."""
    for t in range(len(a)):
        at[1] = t
        dense.pivot(s, a[t], onward, 0, at, a.shape[2] - a.shape[1])
        for k in range(a.shape[1] * reflexive):
            a[t, k, k] = s.add(a[t, k, k], s.one)


def scan(s: Ops, rows: Out, steps: In, of_steps: Array, weights: In, of_weights: Array) -> None:
    """Each row from the one before, where the first is given and the rest are zero."""
    for t in range(len(rows) - 1):
        dense.row_times(s, rows[t + 1], rows[t], steps[of_steps[t]])
        for j in range(rows.shape[1] if len(weights) else 0):
            rows[t + 1, j] = s.mul(rows[t + 1, j], weights[of_weights[t], j])
