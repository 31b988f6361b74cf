"""Products with a sparse left factor. Row i holds the entries starts[i] … starts[i + 1] − 1."""

from __future__ import annotations

import numpy as np

from semiring.compiler.roles import In, Ops, Out, Scratch, integers
from semiring.elements.arrays import Array


def multiply_add_dense(s: Ops, c: Out, starts: Array, columns: Array, a: In, b: In) -> None:
    for i in range(c.shape[0]):
        for e in range(starts[i], starts[i + 1]):
            left, k = a[e], columns[e]
            for j in range(c.shape[1]):
                c[i, j] = s.add_product(c[i, j], left, b[k, j])


def times_column(s: Ops, c: Out, a: In, starts: Array, columns: Array, x: In) -> None:
    """c = a @ x. An unsigned index needs no test for a negative one."""
    for i in range(len(c)):
        total = s.zero
        for e in range(np.uint64(starts[i]), np.uint64(starts[i + 1])):
            total = s.add_product(total, a[e], x[np.uint64(columns[e])])
        c[i] = total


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
    """Gustavson's product. The columns of each row of c come out in no particular order."""
    last_row = integers(len(sums), -1)
    count = 0
    for i in range(len(a_starts) - 1):
        for e in range(a_starts[i], a_starts[i + 1]):
            for f in range(b_starts[a_columns[e]], b_starts[a_columns[e] + 1]):
                j = b_columns[f]
                if last_row[j] != i:
                    last_row[j], sums[j], c_columns[count] = i, s.zero, j
                    count += 1
                sums[j] = s.add_product(sums[j], a[e], b[f])
        c_starts[i + 1] = count
        for e in range(c_starts[i], count):
            c[e] = sums[c_columns[e]]
