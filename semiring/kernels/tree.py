"""Single entries of A* = U* L*, from the ancestors of both ends in the elimination tree.

Vertices go by rank, and a root's parent is their number. The ancestors of a vertex differ in depth,
so depth indexes the labels, which then stay in the first cache.
"""

from __future__ import annotations

import numpy as np

from semiring.algebra.elements import Array
from semiring.compiler.roles import In, Ops, Out
from semiring.kernels.structure import place_of


def _onward(s: Ops, labels: Out, x: In, upper: In, starts: Array, reach: Array, k: int) -> None:
    if not s.same(x, s.zero):
        for e in range(np.uint64(starts[k]), np.uint64(starts[k + 1])):
            labels[0, reach[e]] = s.add_product(labels[0, reach[e]], x, upper[e])


def _backward(s: Ops, labels: Out, y: In, lower: In, starts: Array, reach: Array, k: int) -> None:
    if not s.same(y, s.zero):
        for e in range(np.uint64(starts[k]), np.uint64(starts[k + 1])):
            labels[1, reach[e]] = s.add_product(labels[1, reach[e]], lower[e], y)


def entries(
    s: Ops,
    stars: In,
    upper: In,
    lower: In,
    starts: Array,
    reach: Array,
    parent: Array,
    depth: Array,
    only_worsening: int,
    out: Out,
    labels: Out,
    pairs: Array,
) -> None:
    """Sweep up from each end of each pair, and join the two at their common ancestors.

    reach[e] is the depth of the later end of arc e. `labels` gets the weights from the last source
    in its first row, and those to the last target in its second.
    """
    for p in range(len(out)):
        i, j, total = pairs[p, 0], pairs[p, 1], s.zero
        for d in range(max(depth[i], depth[j]) + 1):
            labels[0, d] = labels[1, d] = s.zero
        labels[0, depth[i]] = labels[1, depth[j]] = s.one
        while min(i, j) < len(parent):
            k = min(i, j)
            x = s.mul(labels[0, depth[k]], stars[k]) if k == i else s.zero
            y = labels[1, depth[k]] if k == j else s.zero
            if i == j:
                total = s.add_product(total, x, y)
            if k == i:
                if not (only_worsening and s.dominates(total, x)):
                    _onward(s, labels, x, upper, starts, reach, k)
                i = parent[k]
            if k == j:
                if not (only_worsening and s.dominates(total, y)):
                    _backward(s, labels, y, lower, starts, reach, k)
                j = parent[k]
        out[p] = total


def _factors_of(
    s: Ops, x: In, xs: Array, i: int, y: In, ys: Array, j: int, wanted: In
) -> tuple[int, int]:
    """An item of cell i of x and one of cell j of y whose product is `wanted`, or −1 twice."""
    for a in range(xs[i], xs[i + 1]):
        for b in range(ys[j], ys[j + 1]):
            if s.same(s.mul(x[a], y[b]), wanted):
                return a, b
    return -1, -1


def unfold(
    s: Ops,
    arcs: In,
    arc_items: Array,
    starts: Array,
    later: Array,
    earlier_starts: Array,
    earlier: Array,
    earlier_arcs: Array,
    edges: In,
    edge_starts: Array,
    edge_columns: Array,
    order: Array,
    parent: Array,
    depth: Array,
    labels: In,
    label_items: Array,
    wanted: In,
    u: int,
    v: int,
    path: Array,
) -> int:
    """Fill `path` with a walk from u to v that weighs wanted[0]. Returns its length, or 0.

    `arcs` holds the items of the upper factor and then of the lower, and `labels` those of the two
    rows from `entries`; cell i has the items from `…_items[i]` on. An arc is an edge, or the
    product of two arcs through an earlier vertex.
    """
    height, size = (len(label_items) - 1) // 2, len(later)
    chains = np.full((2, height), -1)  # the ancestors of u and of v, by depth
    for side in range(2):
        k = v if side else u
        while k < len(parent):
            chains[side, depth[k]], k = k, parent[k]
    top, a, b = min(depth[u], depth[v]) + 1, -1, -1
    while a < 0 and top > 0:
        top -= 1
        if chains[0, top] == chains[1, top]:
            a, b = _factors_of(
                s, labels, label_items, top, labels, label_items, height + top, wanted[0]
            )
    if a < 0:
        return 0

    stack, count = (
        np.empty((3 * height + 2, 3), np.int64),
        0,
    )  # tail, head and item, the first on top
    for side in range(1, -1, -1):
        d, item, end = top, b if side else a, v if side else u
        while chains[side, d] != end:
            found, below, k = -1, depth[end] + 1, chains[side, d]
            while found < 0 and below > d + 1:
                below -= 1
                e = place_of(starts, later, chains[side, below], k)
                if e >= 0 and side:
                    found, rest = _factors_of(
                        s,
                        arcs,
                        arc_items,
                        size + e,
                        labels,
                        label_items,
                        height + below,
                        labels[item],
                    )
                elif e >= 0:
                    rest, found = _factors_of(
                        s, labels, label_items, below, arcs, arc_items, e, labels[item]
                    )
            if found < 0:
                return 0
            stack[count, side], stack[count, 1 - side], stack[count, 2] = (
                chains[side, below],
                k,
                found,
            )
            count, d, item = count + 1, below, rest
        for i in range(count // 2 if side else 0):  # the way down was found in the order of travel
            for part in range(3):
                stack[i, part], stack[count - 1 - i, part] = (
                    stack[count - 1 - i, part],
                    stack[i, part],
                )

    path[0], length = order[u], 1
    while count > 0:
        count -= 1
        tail, head, weight = stack[count, 0], stack[count, 1], arcs[stack[count, 2]]
        e, last = (
            place_of(edge_starts, edge_columns, order[tail], order[head]),
            edge_starts[order[tail] + 1],
        )
        while 0 <= e < last and edge_columns[e] == order[head] and not s.same(edges[e], weight):
            e += 1
        if 0 <= e < last and edge_columns[e] == order[head]:
            if length == len(path):
                return 0
            path[length], length = order[head], length + 1
            continue
        p, q, a, b = earlier_starts[tail + 1] - 1, earlier_starts[head + 1] - 1, -1, -1
        while a < 0 and p >= earlier_starts[tail] and q >= earlier_starts[head]:
            k = max(earlier[p], earlier[q])
            if earlier[p] == earlier[q]:
                a, b = _factors_of(
                    s,
                    arcs,
                    arc_items,
                    size + earlier_arcs[p],
                    arcs,
                    arc_items,
                    earlier_arcs[q],
                    weight,
                )
            p, q = p - (earlier[p] == k), q - (earlier[q] == k)
        if a < 0:
            return 0
        stack[count, 0], stack[count, 2] = k, b
        stack[count + 1, 0], stack[count + 1, 1], stack[count + 1, 2] = tail, k, a
        count += 2
    return length
