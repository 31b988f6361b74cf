"""The dense product and Floyd's elimination."""

from __future__ import annotations

from semiring.compiler.roles import In, InView, Ops, Out, OutView, Scratch, in_python, integers
from semiring.elements.arrays import Array
from semiring.kernels import rowwise

ROWS, TERMS = 3, 4  # the tile of `multiply_add_tiled`
DEPTH = 96
PANEL_BYTES = 4096  # long enough to hide the set-up of each vector loop


@in_python(rowwise.multiply_add)
def multiply_add(s: Ops, c: OutView, a: InView, b: InView) -> None:
    """c += a @ b. The plain twin of `multiply_add_tiled`, for lists and for plain Python."""
    for i in range(c.shape[0]):
        for k in range(a.shape[1]):
            left = a[i, k]
            if not s.same(left, s.zero):
                for j in range(c.shape[1]):
                    c[i, j] = s.add_product(c[i, j], left, b[k, j])


@in_python(rowwise.times_column)
def times_column(s: Ops, c: Out, a: InView, x: In) -> None:
    """c = a @ x, four rows at a time, so that no sum waits for the one before."""
    last = len(c) - 1
    for i in range(0, len(c), 4):
        j, k, m = min(i + 1, last), min(i + 2, last), min(i + 3, last)
        p = q = r = t = s.zero
        for e in range(len(x)):
            p, q = s.add_product(p, a[i, e], x[e]), s.add_product(q, a[j, e], x[e])
            r, t = s.add_product(r, a[k, e], x[e]), s.add_product(t, a[m, e], x[e])
        c[i], c[j], c[k], c[m] = p, q, r, t


@in_python(rowwise.row_times)
def row_times(s: Ops, c: Out, x: In, b: In) -> None:
    """c += x @ b."""
    for k in range(len(x)):
        left = x[k]
        if not s.same(left, s.zero):
            for j in range(len(c)):
                c[j] = s.add_product(c[j], left, b[k, j])


def _four(s: Ops, a: InView, i: int, k: int) -> In:
    """a[i, k : k + 4], with zeros beyond the edge."""
    if i >= a.shape[0]:
        return s.zero, s.zero, s.zero, s.zero
    left = a.shape[1] - k
    return (
        a[i, k],
        a[i, k + 1] if left > 1 else s.zero,
        a[i, k + 2] if left > 2 else s.zero,
        a[i, k + 3] if left > 3 else s.zero,
    )


def _dot(s: Ops, c: In, a: In, b: In) -> In:
    c = s.add_product(s.add_product(c, a[0], b[0]), a[1], b[1])
    return s.add_product(s.add_product(c, a[2], b[2]), a[3], b[3])


def _copy(target: Out, source: In) -> None:
    for j in range(len(target)):
        target[j] = source[j]


def multiply_add_tiled(
    s: Ops, c: Out, a: InView, b: In, first: int, last: int, panel: Scratch, tile: Scratch
) -> None:
    """c += a @ b on columns first … last − 1. The loop over j becomes vector instructions.

                      ┌──────────┐
                      │ panel    │ DEPTH rows of b, packed, in L2
                      └──────────┘
    ┌─────┐           ┌──────────┐
    │ 3×4 │ of a, in  │ tile     │ 3 rows of c, in L1
    └─────┘ registers └──────────┘
    """
    height, width = c.shape[0], last - first
    for k0 in range(0, a.shape[1], DEPTH):
        depth = min(DEPTH, a.shape[1] - k0)
        for k in range(depth):
            _copy(panel[k, :width], b[k0 + k, first:last])
        for i in range(0, height, ROWS):
            rows = min(ROWS, height - i)
            for r in range(rows):
                _copy(tile[r, :width], c[i + r, first:last])
            for k in range(0, depth, TERMS):
                top = _four(s, a, i, k0 + k)
                mid = _four(s, a, i + 1, k0 + k)
                low = _four(s, a, i + 2, k0 + k)
                for j in range(width):
                    column = panel[k, j], panel[k + 1, j], panel[k + 2, j], panel[k + 3, j]
                    tile[0, j] = _dot(s, tile[0, j], top, column)
                    tile[1, j] = _dot(s, tile[1, j], mid, column)
                    tile[2, j] = _dot(s, tile[2, j], low, column)
            for r in range(rows):
                _copy(c[i + r, first:last], tile[r, :width])


def multiply_add_pruned(
    s: Ops, c: Out, a: InView, b: In, first: int, last: int, panel: Scratch, bounds: Scratch
) -> int:
    """The same for a selective semiring, without the terms that cannot win. Returns how many stay.

    Row i of c has no use for row k of b if a[i, k] · (the best of that row) is no better than
    the worst that row i holds already.
    """
    height, width = c.shape[0], last - first
    worst, best = bounds[:height], bounds[height:]
    useful, total = integers(DEPTH + TERMS), 0
    for block in range(-(-a.shape[1] // DEPTH)):
        k0 = block * DEPTH
        depth = min(DEPTH, a.shape[1] - k0)
        for k in range(depth):
            _copy(panel[k, :width], b[k0 + k, first:last])
            best[k] = _extreme(s, panel[k, :width], True)
        for i in range(height):
            row, count = c[i, first:last], 0
            if block & (block - 1) == 0:  # a stale bound is safe, and soon nearly as tight
                worst[i] = _extreme(s, row, False)
            for k in range(depth):
                useful[count] = k
                count += not s.dominates(worst[i], s.mul(a[i, k0 + k], best[k]))
            useful[count] = useful[count + 1] = useful[count + 2] = useful[0]  # a + a = a
            for u in range(0, count, TERMS):
                p, q, r, t = useful[u], useful[u + 1], useful[u + 2], useful[u + 3]
                left = a[i, k0 + p], a[i, k0 + q], a[i, k0 + r], a[i, k0 + t]
                for j in range(width):
                    column = panel[p, j], panel[q, j], panel[r, j], panel[t, j]
                    row[j] = _dot(s, row[j], left, column)
            total += count
    return total


def _extreme(s: Ops, row: In, best: bool) -> In:
    found = row[0]
    for j in range(len(row)):
        if s.dominates(found, row[j]) != best:
            found = row[j]
    return found


def _through(s: Ops, rows: Out, i: int, k: int, onward: In, p: int) -> None:
    left = rows[i, k]
    if not s.same(left, s.zero):
        for j in range(rows.shape[1]):
            rows[i, j] = s.add_product(rows[i, j], left, onward[p, j])


@in_python(rowwise.floyd_round)
def _round(s: Ops, rows: Out, onward: Out, k: int, p: int, loops: In) -> None:
    for j in range(rows.shape[1]):
        onward[p, j] = s.mul(loops, rows[p, j])
    for i in range(rows.shape[0]):
        _through(s, rows, i, k, onward, p)


def pivot(s: Ops, rows: Out, onward: Out, first: int, at: Array, leaky: int) -> None:
    """Floyd's rounds first, first + 1, … on the pivots' own rows.

    Round k is a[i, j] += a[i, k] · star(a[k, k]) · a[k, j], all from the round before. `onward`
    keeps each star(a[k, k]) · a[k, :], with which `relax` does the other rows. `at` tells which
    pivot it was if `star` raises. If `leaky`, a last column brings each row's sum to one, so all
    after k is 1 − a[k, k].
    """
    for p in range(rows.shape[0]):
        at[0] = k = first + p
        leak = s.zero
        for j in range(k + 1, rows.shape[1] if leaky else 0):
            leak = s.add(leak, rows[p, j])
        loops = s.star_by_leak(rows[p, k], leak) if leaky else s.star(rows[p, k])
        _round(s, rows, onward, k, p, loops)


def close(s: Ops, a: Out, onward: Out) -> None:
    """a = a*, with no more ado."""
    for k in range(len(a)):
        _round(s, a, onward, k, k, s.star(a[k, k]))
    for k in range(len(a)):
        a[k, k] = s.add(a[k, k], s.one)


def span(s: Ops, a: In, order: Array, joining: Out) -> None:
    """Prim's tree. Vertex order[k] joins it by an edge that weighs joining[k], zero at first."""
    for k in range(1, len(order)):
        last, best = order[k - 1], k
        for i in range(k, len(order)):
            joining[i] = s.add(joining[i], a[last, order[i]])
            best = i if s.precedes(joining[i], joining[best]) else best
        order[k], order[best] = order[best], order[k]
        joining[k], joining[best] = joining[best], joining[k]


def bottlenecks(s: Ops, a: Out, order: Array, joining: In, first: int, last: int) -> None:
    """Rows order[first:last] of a⁺. Two vertices are held to the worst edge between their turns."""
    for k in range(first, last):
        u, worst, loops = order[k], s.one, a[order[k], order[k]]
        for i in range(k, 0, -1):
            a[u, order[i - 1]] = worst = s.mul(worst, joining[i])
            loops = s.add(loops, worst)
        worst = s.one
        for i in range(k + 1, len(order)):
            a[u, order[i]] = worst = s.mul(worst, joining[i])
            loops = s.add(loops, worst)
        a[u, u] = loops


@in_python(rowwise.relax)
def relax(s: Ops, rows: Out, onward: In, first: int) -> None:
    for i in range(rows.shape[0]):
        for p in range(onward.shape[0]):
            _through(s, rows, i, first + p, onward, p)
