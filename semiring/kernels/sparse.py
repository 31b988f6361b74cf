"""Products with a sparse left factor. Row i holds the entries starts[i] … starts[i + 1] − 1."""

from __future__ import annotations

import numpy as np

from semiring.algebra.elements import Array
from semiring.compiler.roles import In, Ops, Out, Scratch


def multiply_add_dense(s: Ops, c: Out, starts: Array, columns: Array, a: In, b: In) -> None:
    for i in range(c.shape[0]):
        for e in range(starts[i], starts[i + 1]):
            left, k = a[e], columns[e]
            for j in range(c.shape[1]):
                c[i, j] = s.add_product(c[i, j], left, b[k, j])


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
    last_row = np.full(len(sums), -1)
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
