"""The product of a finite semiring, on codes that need no look-up to be added."""

from __future__ import annotations

from semiring.elements.arrays import Array

MAXIMUM, OR, XOR, PLUS = range(4)


def add_multiples(
    c: Array, a: Array, b: Array, products: Array, multiples: Array, how: int
) -> None:
    """c += a @ b in a finite semiring. The factors hold places, and c codes that add by `how`."""
    for k in range(a.shape[1]):
        for x in range(len(products)):
            for j in range(c.shape[1]):
                multiples[x, j] = products[x, b[k, j]]
        for i in range(c.shape[0]):
            x = a[i, k]
            if how == MAXIMUM:
                for j in range(c.shape[1]):
                    c[i, j] = max(c[i, j], multiples[x, j])
            elif how == OR:
                for j in range(c.shape[1]):
                    c[i, j] |= multiples[x, j]
            elif how == XOR:
                for j in range(c.shape[1]):
                    c[i, j] ^= multiples[x, j]
            else:
                for j in range(c.shape[1]):
                    c[i, j] += multiples[x, j]
