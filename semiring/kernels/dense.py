"""The dense product and Floyd's elimination."""

from __future__ import annotations

from semiring.compiler.roles import (
    In,
    InView,
    Ops,
    Out,
    OutView,
    add_tile,
    in_python,
    tile_shape,
    to_lanes,
)
from semiring.elements.arrays import Array
from semiring.kernels import rowwise

DEPTH = 96  # of a tile's terms, and of a block of the closure
MOST_ROWS, MOST_COLUMNS = 16, 256  # in a tile, on any machine


@in_python(rowwise.multiply_add)
def multiply_add(s: Ops, c: OutView, a: InView, b: InView) -> None:
    """c += a @ b. The plain twin of `multiply_add_tiled`, for all that has no lanes."""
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


def _all_ones(s: Ops, c: Out, top: int, bottom: int, first: int, last: int) -> bool:
    found = s.same(c[top, first], s.one)
    for i in range(top, bottom):
        row = c[i, first:last]
        for j in range(len(row) if found else 0):
            found &= s.same(row[j], s.one)
    return bool(found)


def multiply_add_tiled(
    s: Ops, c: Out, a: InView, b: In, first: int, last: int, absorptive: int, room: Out
) -> None:
    """c += a @ b on columns first … last − 1, in vector instructions.

                      ┌────┬────┬────┐
                      │ panel of b   │ DEPTH rows, packed, in L2
                      └────┴────┴────┘
    ┌───────────┐     ┌────┐
    │ left of a │     │tile│ →         of c, in registers
    └───────────┘     └────┘
    """
    (rows, columns), left, panel = tile_shape(s), room, room[MOST_ROWS * DEPTH :]
    for k0 in range(0, a.shape[1], DEPTH):
        depth = min(DEPTH, a.shape[1] - k0)
        for j0 in range(first, last, columns):
            for k in range(depth):
                at = (j0 - first) * depth + k * columns
                for j in range(columns):  # beyond the edge, the last column serves again
                    to_lanes(s, panel, at + j, b, k0 + k, min(j0 + j, last - 1))
        for i0 in range(0, len(c), rows):
            height = min(rows, len(c) - i0)
            if absorptive and _all_ones(s, c, i0, i0 + height, first, last):
                continue  # 1 + a = 1
            for i in range(rows):
                for k in range(depth):
                    left[k * rows + i] = a[i0 + min(i, height - 1), k0 + k]
            for j0 in range(first, last, columns):
                width, at = min(columns, last - j0), (j0 - first) * depth
                if not add_tile(s, c, (i0, j0), (height, width), left, panel, at, depth):
                    for i in range(i0, i0 + height):
                        for j in range(j0, j0 + width):
                            for k in range(k0, k0 + depth):
                                c[i, j] = s.add_product(c[i, j], a[i, k], b[k, j])


def room_for_tiles(width: int) -> tuple[int]:
    return ((MOST_ROWS + width + MOST_COLUMNS) * DEPTH,)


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


@in_python(rowwise.close)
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
