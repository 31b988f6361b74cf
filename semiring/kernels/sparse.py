"""Products with a sparse left factor. Row i holds the entries starts[i] … starts[i + 1] − 1."""

from __future__ import annotations

from typing import Any

import numpy as np

from semiring.compiler.roles import In, Ops, Out, Scratch, in_python, integers
from semiring.elements.arrays import Array
from semiring.kernels import rowwise
from semiring.kernels.structure import depth_first, sort_distinct, sorting_space


def multiply_add_dense(s: Ops, c: Out, starts: Array, columns: Array, a: In, b: In) -> None:
    for i in range(c.shape[0]):
        for e in range(starts[i], starts[i + 1]):
            left, k = a[e], columns[e]
            for j in range(c.shape[1]):
                c[i, j] = s.add_product(c[i, j], left, b[k, j])


@in_python(rowwise.sparse_times_column)
def times_column(s: Ops, c: Out, a: In, starts: Array, columns: Array, x: In) -> None:
    """c = a @ x. An unsigned index needs no test for a negative one."""
    for i in range(len(c)):
        total = s.zero
        for e in range(np.uint64(starts[i]), np.uint64(starts[i + 1])):
            total = s.add_product(total, a[e], x[np.uint64(columns[e])])
        c[i] = total


@in_python(rowwise.sparse_row_times)
def row_times(s: Ops, c: Out, b: In, starts: Array, columns: Array, x: In) -> None:
    """c += x @ b."""
    for k in range(len(x)):
        left = x[k]
        if not s.same(left, s.zero):
            for e in range(np.uint64(starts[k]), np.uint64(starts[k + 1])):
                j = np.uint64(columns[e])
                c[j] = s.add_product(c[j], left, b[e])


def iterate(s: Ops, x: Out, seeds: In, a: In, starts: Array, tails: Array, rounds: int) -> bool:
    """x = seeds + x · A, in place, until a round changes nothing. Row j of `a` enters j."""
    for _ in range(rounds):
        settled = True
        for j in range(len(x)):
            total = seeds[j]
            for e in range(np.uint64(starts[j]), np.uint64(starts[j + 1])):
                total = s.add_product(total, x[np.uint64(tails[e])], a[e])
            settled &= s.same(total, x[j])
            x[j] = total
        if settled:
            return True
    return False


@in_python(rowwise.multiply_sparse)
def multiply_sparse(
    s: Ops,
    c: Out,
    c_starts: Array,
    c_columns: Array,
    a: In,
    a_starts: Array,
    a_columns: Array,
    b: In,
    b_starts: Array,
    b_columns: Array,
    sums: Scratch,
) -> None:
    """Gustavson's product, into rows whose lengths are known."""
    width = len(sums)
    last_row, listed = integers(width, -1), integers(width + 1)
    space = sorting_space(width)
    for i in range(len(a_starts) - 1):
        count = 0
        for e in range(a_starts[i], a_starts[i + 1]):
            left, k = a[e], a_columns[e]
            for f in range(np.uint64(b_starts[k]), np.uint64(b_starts[k + 1])):
                j = np.uint64(b_columns[f])
                listed[np.uint64(count)], sums[j] = j, s.add_product(sums[j], left, b[f])
                count, last_row[j] = count + (last_row[j] != i), i
        _gather(s, c, c_columns, c_starts[i] - c_starts[0], listed[:count], sums, space)


def _gather(s: Ops, c: Out, columns: Array, at: int, listed: Array, sums: Out, space: Any) -> None:
    """Move the sums in the listed places to c[at:], in order, and leave zeros."""
    sort_distinct(listed, space)
    for t in range(len(listed)):
        j = np.uint64(listed[t])
        c[at + t], columns[at + t], sums[j] = sums[j], j, s.zero


def dots(
    s: Ops,
    c: Out,
    c_starts: Array,
    c_columns: Array,
    a: In,
    a_starts: Array,
    a_columns: Array,
    b: In,
    b_starts: Array,
    b_rows: Array,
    first: int,
    depth: int,
    ties: int,
) -> None:
    """Some entries of a @ b, in the rows from `first` on. `b` is stored by columns.

    It does just those whose column of b is shorter than their row of a; or as long, with `ties`.
    """
    place = integers(depth, -1)
    for i in range(len(c_starts) - 1):
        start, end = a_starts[first + i], a_starts[first + i + 1]
        for e in range(start, end):
            place[a_columns[e]] = e
        for t in range(c_starts[i], c_starts[i + 1]):
            low, high, total = b_starts[c_columns[t]], b_starts[c_columns[t] + 1], s.zero
            if high - low < end - start + ties:
                for f in range(np.uint64(low), np.uint64(high)):
                    partner = place[np.uint64(b_rows[f])]
                    if partner >= start:
                        total = s.add_product(total, a[partner], b[f])
                c[t] = total


def _pass_on(s: Ops, x: Out, u: int, weights: In, starts: Array, columns: Array) -> None:
    left = x[u]
    if not s.same(left, s.zero):
        for e in range(np.uint64(starts[u]), np.uint64(starts[u + 1])):
            v = np.uint64(columns[e])
            x[v] = s.add_product(x[v], left, weights[e])


@in_python(rowwise.sweep)
def sweep(s: Ops, x: Out, order: Array, weights: In, starts: Array, columns: Array) -> None:
    """x = x · A*, where every edge goes forward in `order`."""
    for i in range(len(order)):
        _pass_on(s, x, order[i], weights, starts, columns)


def sweep_sparse(
    s: Ops,
    c: Out,
    c_starts: Array,
    c_columns: Array,
    seeds: In,
    seed_starts: Array,
    seed_columns: Array,
    weights: In,
    starts: Array,
    columns: Array,
    x: Scratch,
) -> None:
    """The same for sparse rows, each on just what it reaches, after Gilbert and Peierls."""
    n = len(x)
    seen, stack, done = integers(n, -1), integers(2 * n + 2), integers(n)
    space = sorting_space(n)
    for i in range(len(seed_starts) - 1):
        for e in range(seed_starts[i], seed_starts[i + 1]):
            x[seed_columns[e]] = seeds[e]
        roots = seed_columns[seed_starts[i] : seed_starts[i + 1]]
        count = depth_first(starts, columns, roots, seen, i, stack, done)
        for t in range(count - 1, -1, -1):
            _pass_on(s, x, done[t], weights, starts, columns)
        _gather(s, c, c_columns, c_starts[i] - c_starts[0], done[:count], x, space)
