"""Searches that remember how they came, and so give the paths themselves."""

from __future__ import annotations

import numpy as np

from semiring.compiler.roles import In, Ops, Out, integers
from semiring.elements.arrays import Array
from semiring.kernels.search import drop_best, push


def search_to(
    s: Ops,
    best: Out,
    keys: Out,
    weights: In,
    starts: Array,
    columns: Array,
    passable: Array,
    source: int,
    target: int,
) -> None:
    """Dijkstra's search, until all that is as good as the target is settled.

    `best` starts as zeros. An empty `passable` lets a path pass every vertex.
    """
    vertices, size = integers(len(keys)), 1
    best[source] = keys[0] = s.one
    vertices[0] = source
    while size > 0 and not s.precedes(best[target], keys[0]):
        label, u = keys[0], vertices[0]
        size -= 1
        drop_best(s, keys, vertices, size)
        if s.same(label, best[u]) and (u == source or len(passable) == 0 or passable[u]):
            for e in range(starts[u], starts[u + 1]):
                v, longer = columns[e], s.mul(label, weights[e])
                if not s.dominates(best[v], longer):
                    best[v] = longer
                    push(s, keys, vertices, size, longer, v)
                    size += 1


def follow_tight(
    s: Ops,
    best: In,
    weights: In,
    starts: Array,
    columns: Array,
    passable: Array,
    source: int,
    target: int,
    path: Array,
) -> int:
    """Breadth first along the edges that best paths use, which so meets no vertex twice.

    Fills `path` from the target back, and returns its length, or 0.
    """
    after = np.zeros(len(best), np.int64)  # each vertex's parent, plus one
    path[0], after[source], head, count = source, source + 1, 0, 1
    while head < count and not after[target]:
        u = path[head]
        head += 1
        if u == source or len(passable) == 0 or passable[u]:
            for e in range(starts[u], starts[u + 1]):
                v, longer = columns[e], s.mul(best[u], weights[e])
                if not (after[v] or s.same(longer, s.zero)) and s.dominates(longer, best[v]):
                    after[v], path[count] = u + 1, v
                    count += 1
    if not after[target]:
        return 0
    path[0], count = target, 1
    while path[count - 1] != source:
        path[count] = after[path[count - 1]] - 1
        count += 1
    return count


def _is_beaten(s: Ops, labels: In, earlier: Array, last: int, label: In, most: int) -> bool:
    while last >= 0 and most > 0:
        most -= s.dominates(labels[last], label)
        last = earlier[last]
    return most == 0


def list_walks(
    s: Ops,
    labels: Out,
    ends: Array,
    parents: Array,
    keys: Out,
    weights: In,
    starts: Array,
    columns: Array,
    source: int,
    target: int,
    most: int,
    only_worsening: int,
) -> int:
    """The walks from the source, best first, without each that `most` others to its end dominate.

    Walk i weighs labels[i], and is walk parents[i] and then ends[i]. Returns their number, or −1
    if `labels` or `keys` is too short.
    """
    n = len(starts) - 1
    last, earlier = integers(n, -1), integers(len(labels))  # the walks to each vertex
    tickets, size, count = integers(len(keys)), 1, 0  # (parent + 1) · n + end
    keys[0], tickets[0] = s.one, source
    while size > 0:
        label, u, parent = keys[0], tickets[0] % n, tickets[0] // n - 1
        size -= 1
        drop_best(s, keys, tickets, size)
        if _is_beaten(s, labels, earlier, last[u], label, most) or (
            only_worsening and _is_beaten(s, labels, earlier, last[target], label, most)
        ):
            continue
        if count == len(labels) or size + starts[u + 1] - starts[u] > len(keys):
            return -1
        labels[count], ends[count], parents[count], earlier[count] = label, u, parent, last[u]
        last[u] = count
        count += 1
        for e in range(starts[u], starts[u + 1]):
            v, longer = columns[e], s.mul(label, weights[e])
            if not (
                s.same(longer, s.zero) or _is_beaten(s, labels, earlier, last[v], longer, most)
            ):
                push(s, keys, tickets, size, longer, count * n + v)
                size += 1
    if most == 1:
        _shorten(s, labels, ends, parents, last, earlier, weights, starts, columns, count)
    return count


def _shorten(
    s: Ops,
    labels: In,
    ends: Array,
    parents: Array,
    last: Array,
    earlier: Array,
    weights: In,
    starts: Array,
    columns: Array,
    count: int,
) -> None:
    """Of the walks that tie, keep the first that a breadth-first search meets."""
    queue, seen, head, tail = integers(count, 0), integers(count, 0), 0, 1
    seen[0] = True
    while head < tail:
        walk = queue[head]
        head += 1
        for e in range(starts[ends[walk]], starts[ends[walk] + 1]):
            longer, other = s.mul(labels[walk], weights[e]), last[columns[e]]
            while other >= 0 and not s.same(labels[other], longer):
                other = earlier[other]
            if other >= 0 and not seen[other]:
                seen[other], parents[other], queue[tail] = True, walk, other
                tail += 1
