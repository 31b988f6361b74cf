"""Single entries of A* = U* L*, from the ancestors of both ends in the elimination tree.

Vertices go by rank, and a root's parent is their number. The ancestors of a vertex differ in depth,
so depth indexes the labels, which then stay in the first cache.
"""

from __future__ import annotations

import numpy as np

from semiring.compiler.roles import In, Ops, Out
from semiring.elements.arrays import Array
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


def _halves(
    s: Ops, arcs: In, items: Array, earlier: Array, starts: Array, ways: Array, arc: Array
) -> tuple[int, int, int]:
    """An earlier vertex on the way along an arc, and the items of the arcs to it and from it."""
    tail, head, size = arc[0], arc[1], len(earlier)
    p, q = starts[tail + 1] - 1, starts[head + 1] - 1
    while p >= starts[tail] and q >= starts[head]:
        k = max(earlier[p], earlier[q])
        if earlier[p] == earlier[q]:
            a, b = _factors_of(s, arcs, items, size + ways[p], arcs, items, ways[q], arcs[arc[2]])
            if a >= 0:
                return k, a, b
        p, q = p - (earlier[p] == k), q - (earlier[q] == k)
    return -1, -1, -1


def _is_edge(s: Ops, edges: In, starts: Array, columns: Array, u: int, v: int, weight: In) -> bool:
    e = place_of(starts, columns, u, v)
    while 0 <= e < starts[u + 1] and columns[e] == v:
        if s.same(edges[e], weight):
            return True
        e += 1
    return False


def unfold(
    s: Ops,
    arcs: In,
    items: Array,
    known: Array,
    starts: Array,
    later: Array,
    earlier_starts: Array,
    earlier: Array,
    ways: Array,
    edges: In,
    edge_starts: Array,
    edge_columns: Array,
    order: Array,
    parent: Array,
    depth: Array,
    labels: In,
    label_items: Array,
    wanted: In,
    ends: Array,
    path: Array,
    chains: Array,
    stack: Array,
) -> int:
    """Fill `path` with a walk between the ends that weighs wanted[0]. Returns its length, or 0.

    `arcs` holds the items of the upper factor and then of the lower, and `labels` those of the two
    rows from `entries`; cell i has the items from `items[i]` on. An arc is an edge, or the product
    of two arcs through an earlier vertex. `known` remembers which, for all threads: each of its
    words is 0 or else final.
    """
    height, size, u, v = chains.shape[1], len(later), ends[0, 0], ends[0, 1]
    for side in range(2):  # the ancestors of u and of v, by depth
        k = ends[0, side]
        while k < len(parent):
            chains[side, depth[k]], k = k, parent[k]
    top, a, b = min(depth[u], depth[v]) + 1, -1, -1
    while a < 0 and top > 0:
        top -= 1
        if chains[0, top] == chains[1, top]:
            back = height + top
            a, b = _factors_of(s, labels, label_items, top, labels, label_items, back, wanted[0])
    if a < 0:
        return 0

    count = 0  # the stack holds the tail, head and item of each arc, the first on top
    for side in range(1, -1, -1):
        d, item, end = top, b if side else a, ends[0, side]
        while chains[side, d] != end:
            found, below, k, goal = -1, d, chains[side, d], labels[item]
            while found < 0 and below < depth[end]:
                below += 1
                e = place_of(starts, later, chains[side, below], k)
                if e >= 0 and side:
                    back = height + below
                    found, item = _factors_of(
                        s, arcs, items, size + e, labels, label_items, back, goal
                    )
                elif e >= 0:
                    item, found = _factors_of(s, labels, label_items, below, arcs, items, e, goal)
            if found < 0:
                return 0
            stack[count, side], stack[count, 1 - side] = chains[side, below], k
            stack[count, 2], count, d = found, count + 1, below
        for i in range(count // 2 if side else 0):  # the way down was found in the order of travel
            j = count - 1 - i
            for part in range(3):
                stack[i, part], stack[j, part] = stack[j, part], stack[i, part]

    path[0], length = order[u], 1
    while count > 0:
        count -= 1
        tail, head, item = stack[count, 0], stack[count, 1], stack[count, 2]
        middle, both = known[item, 0], known[item, 1]
        if not (middle and both):
            middle = both = -1 - order[head]
            if not _is_edge(
                s, edges, edge_starts, edge_columns, order[tail], order[head], arcs[item]
            ):
                k, a, b = _halves(s, arcs, items, earlier, earlier_starts, ways, stack[count])
                if k < 0:
                    return 0
                middle, both = k + 1, a * len(arcs) + b + 1
            known[item, 0], known[item, 1] = middle, both
        if middle > 0:
            a = (both - 1) // len(arcs)
            stack[count, 0], stack[count, 2] = middle - 1, both - 1 - a * len(arcs)
            stack[count + 1, 0], stack[count + 1, 1], stack[count + 1, 2] = tail, middle - 1, a
            count += 2
        elif length == len(path):
            return 0
        else:
            path[length], length = -1 - middle, length + 1
    return length
