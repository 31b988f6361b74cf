"""Gaussian elimination over a semiring, with the vertices numbered in elimination order.

For e in starts[k] … starts[k + 1] − 1, `upper[e]` is the edge k → later[e] and `lower[e]` the
edge later[e] → k.
"""

from __future__ import annotations

import numpy as np

from semiring.compiler.roles import In, Ops, Out, Scratch, integers
from semiring.elements.arrays import Array

_UNSIGNED = 2**62 - 1  # a mask which shows LLVM that no index counts from the end
_ONE = np.uint64(1)  # an unsigned index needs no test for a negative one


def factor(
    s: Ops,
    diagonal: Out,
    upper: Out,
    lower: Out,
    starts: Array,
    later: Array,
    first: int,
    last: int,
    at: Array,
    leaks: Out,
    axis: int,
) -> None:
    """Remove the vertices first … last − 1, giving their neighbours the paths through them.

    Afterwards `diagonal` holds stars, and `lower` includes the star of the vertex that it enters.
    `leaks`, unless it is empty, brings the sum of each row (axis 1) or column to one.
    """
    for k in range(first, last):
        at[0] = k
        if len(leaks):
            leak = leaks[k]
            for a in range(starts[k], starts[k + 1]):
                leak = s.add(leak, upper[a] if axis else lower[a])
            diagonal[k] = s.star_by_leak(diagonal[k], leak)
            leak = s.mul(diagonal[k], leaks[k])
            for a in range(starts[k], starts[k + 1]):
                leaks[later[a]] = s.add_product(
                    leaks[later[a]], lower[a] if axis else upper[a], leak
                )
        else:
            diagonal[k] = s.star(diagonal[k])
        _remove(s, diagonal, upper, lower, starts, later, k)


def _remove(
    s: Ops, diagonal: Out, upper: Out, lower: Out, starts: Array, later: Array, k: int
) -> None:
    end = np.uint64(starts[k + 1])
    for a in range(np.uint64(starts[k]), end):
        lower[a] = s.mul(lower[a], diagonal[k])
    for a in range(np.uint64(starts[k]), end):
        i, into, out_of = np.uint64(later[a]), lower[a], upper[a]
        diagonal[i] = s.add_product(diagonal[i], into, out_of)
        e = np.uint64(starts[i])
        for b in range(a + _ONE, end):
            while later[e] != later[b]:
                e += _ONE
            upper[e] = s.add_product(upper[e], into, upper[b])
            lower[e] = s.add_product(lower[e], lower[b], out_of)
            e += _ONE


def sweep(
    s: Ops,
    out: Out,
    seeds: In,
    seed_rows: Array,
    seed_ranks: Array,
    rank: Array,
    stars: In,
    upper: In,
    upper_starts: Array,
    upper_later: Array,
    lower: In,
    lower_starts: Array,
    lower_later: Array,
    x: Scratch,
) -> None:
    """out = seeds · U* · L*, in the columns `rank`. Each row is a vector lane of x."""
    reached = integers(len(x), 0)
    for e in range(len(seeds)):
        k = seed_ranks[e]
        x[k, seed_rows[e]], reached[k] = seeds[e], True
    factors = upper, upper_starts, upper_later, lower, lower_starts, lower_later
    substitute(s, x, reached, 0, stars, *factors)
    _transpose(out, x, rank)


def substitute(
    s: Ops,
    x: Out,
    reached: Array,
    first: int,
    stars: In,
    upper: In,
    upper_starts: Array,
    upper_later: Array,
    lower: In,
    lower_starts: Array,
    lower_later: Array,
) -> None:
    """Forward, then back. Row k of x is vertex first + k, and is zero unless `reached`."""
    n, lanes = x.shape
    for k in range(n):
        if reached[k]:
            loops = stars[first + k]
            for j in range(lanes):
                x[k, j] = s.mul(x[k, j], loops)
            for e in range(upper_starts[first + k], upper_starts[first + k + 1]):
                i, weight = upper_later[e] - first, upper[e]
                reached[i] = True
                for j in range(lanes):
                    x[i, j] = s.add_product(x[i, j], x[k, j], weight)
    for k in range(n - 1, -1, -1):
        end = lower_starts[first + k + 1]
        for e in range(lower_starts[first + k], end, 2):  # two edges for each pass over x[k]
            f = min(e + 1, end - 1)
            g, h = lower_later[e] - first, lower_later[f] - first
            if reached[g] or reached[h]:
                reached[k], a, b = True, lower[e], lower[f] if f > e else s.zero
                for j in range(lanes):
                    x[k, j] = s.add_product(s.add_product(x[k, j], x[g, j], a), x[h, j], b)


def _transpose(out: Out, x: In, rank: Array) -> None:
    """out[j, v] = x[rank[v], j], four columns at a time."""
    lanes, n = out.shape
    for group in range(n >> 2):
        v = (group << 2) & _UNSIGNED
        a, b, c, d = x[rank[v]], x[rank[v + 1]], x[rank[v + 2]], x[rank[v + 3]]
        for j in range(lanes):
            out[j, v], out[j, v + 1], out[j, v + 2], out[j, v + 3] = a[j], b[j], c[j], d[j]
    for v in range(n - n % 4, n):
        for j in range(lanes):
            out[j, v] = x[rank[v], j]
