"""Searches that remember how they came, and so give the paths themselves."""

from __future__ import annotations

from semiring.compiler.roles import In, Ops, Out, integers
from semiring.elements.arrays import Array
from semiring.kernels.search import drop_best, is_beaten, push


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
    roots: Array,
    target: int,
    parent: Array,
) -> None:
    """Breadth first along the edges that best paths use, until a `target`, if any, is met.

    `parent` starts as −1, and a root becomes its own.
    """
    queue, head, count = integers(len(best)), 0, len(roots)
    for i in range(count):
        queue[i] = parent[roots[i]] = roots[i]
    while head < count and (target < 0 or parent[target] < 0):
        u = queue[head]
        head += 1
        if head <= len(roots) or len(passable) == 0 or passable[u]:
            for e in range(starts[u], starts[u + 1]):
                v, longer = columns[e], s.mul(best[u], weights[e])
                if parent[v] < 0 and s.dominates(longer, best[v]) and not s.same(longer, s.zero):
                    parent[v], queue[count] = u, v
                    count += 1


def trace(parent: Array, v: int, vertices: Array) -> int:
    """The vertices from v to its root, and their number."""
    count = 1
    vertices[0] = v
    while parent[v] != v:
        vertices[count] = v = parent[v]
        count += 1
    return count


def list_walks(
    s: Ops,
    labels: Out,
    bounds: Out,
    ends: Array,
    parents: Array,
    keys: Out,
    weights: In,
    starts: Array,
    columns: Array,
    onward: In,
    source: int,
    target: int,
    most: int,
    depth: int,
    only_worsening: int,
) -> int:
    """The walks from the source, best first, without each that `most` others to its end dominate.

    Walk i weighs labels[i], and is walk parents[i] and then ends[i]. No way on from v is better
    than onward[v], so they go by bounds[i], which includes that. Only the last `depth` walks to
    a vertex can be the ones to dominate. Returns their number, or −1 if an array is too short.
    """
    n, m = len(starts) - 1, len(weights) + 1
    last, earlier = integers(n, -1), integers(len(labels))  # the walks to each vertex
    tickets, size, count = integers(len(keys)), 1, 0  # (parent + 1) · m + edge
    keys[0], tickets[0] = s.mul(s.one, onward[source]), 0
    while size > 0:
        key, edge, parent = keys[0], tickets[0] % m, tickets[0] // m - 1
        u = source if parent < 0 else columns[edge]
        size -= 1
        drop_best(s, keys, tickets, size)
        if is_beaten(s, bounds, earlier, last[u], key, most, depth) or (
            only_worsening and is_beaten(s, bounds, earlier, last[target], key, most, depth)
        ):
            continue
        if count == len(labels) or size + starts[u + 1] - starts[u] > len(keys):
            return -1
        label = s.one if parent < 0 else s.mul(labels[parent], weights[edge])
        labels[count], bounds[count], ends[count] = label, key, u
        parents[count], earlier[count], last[u] = parent, last[u], count
        count += 1
        for e in range(starts[u], starts[u + 1]):
            v = columns[e]
            key = s.mul(s.mul(label, weights[e]), onward[v])
            if not (
                s.same(key, s.zero) or is_beaten(s, bounds, earlier, last[v], key, most, depth)
            ):
                push(s, keys, tickets, size, key, count * m + e)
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
