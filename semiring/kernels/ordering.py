"""An elimination order that keeps fill small, and the fill that it leaves.

Both kernels take a symmetric pattern with no diagonal, and give up when they pass a budget.
"""

from __future__ import annotations

from semiring.compiler.roles import integers
from semiring.elements.arrays import Array


def _enqueue(first: Array, after: Array, before: Array, degree: int, v: int) -> None:
    after[v], before[v] = first[degree], -1
    if after[v] >= 0:
        before[after[v]] = v
    first[degree] = v


def _dequeue(first: Array, after: Array, before: Array, degree: int, v: int) -> None:
    if before[v] >= 0:
        after[before[v]] = after[v]
    else:
        first[degree] = after[v]
    if after[v] >= 0:
        before[after[v]] = before[v]


def minimum_degree(
    starts: Array, columns: Array, order: Array, most_steps: int, most_fill: int
) -> bool:
    """Fill `order` by always removing a vertex of least degree and joining its neighbours."""
    n = len(order)
    store = integers(4 * len(columns) + 16)  # each vertex's neighbours, in one piece
    for e in range(len(columns)):
        store[e] = columns[e]
    used, steps, fill, least = len(columns), 0, 0, 0
    begin, degree, room = integers(n), integers(n), integers(n)
    first, after, before = integers(n + 1, -1), integers(n, -1), integers(n, -1)
    seen, stamp = integers(n, -1), 0
    for v in range(n - 1, -1, -1):
        begin[v] = starts[v]
        degree[v] = room[v] = starts[v + 1] - starts[v]
        _enqueue(first, after, before, degree[v], v)
    for position in range(n):
        while first[least] < 0:
            least += 1
        v = order[position] = first[least]
        _dequeue(first, after, before, least, v)
        size, remaining = degree[v], n - position
        if size == remaining - 1:  # a clique is left, and any order will do
            for i in range(size):
                order[position + 1 + i] = store[begin[v] + i]
            break
        fill += size
        if steps + size**3 // 2 > most_steps or fill + size * remaining // 2 > most_fill:
            return False
        for i in range(size):
            u = store[begin[v] + i]
            _dequeue(first, after, before, degree[u], u)
            steps += degree[u] + size
            if degree[u] + size - 2 > room[u]:
                room[u] = 2 * (degree[u] + size)
                if used + room[u] > len(store):
                    larger = integers(2 * (used + room[u]))
                    for e in range(used):
                        larger[e] = store[e]
                    store = larger
                for e in range(degree[u]):
                    store[used + e] = store[begin[u] + e]
                begin[u] = used
                used += room[u]
            stamp += 1
            seen[u], end = stamp, begin[u]
            for e in range(begin[u], begin[u] + degree[u]):
                seen[store[e]] = stamp
                if store[e] != v:
                    store[end] = store[e]
                    end += 1
            for e in range(begin[v], begin[v] + size):
                if seen[store[e]] != stamp:
                    store[end] = store[e]
                    end += 1
            degree[u] = end - begin[u]
            _enqueue(first, after, before, degree[u], u)
            least = min(least, degree[u])
    return True


def trace_fill(starts: Array, columns: Array, free: Array, later: Array, most_fill: int) -> bool:
    """List each vertex's later neighbours after fill, ascending, from later[free[k]] on.

    With an empty `later` it only counts them in `free`. Vertex i is a later neighbour of all
    that lie between its earlier neighbours and itself in the elimination tree.
    """
    n = len(starts) - 1
    parent, visitor = integers(n, -1), integers(n, -1)
    fill = 0
    for i in range(n):
        for e in range(starts[i], starts[i + 1]):
            k = columns[e]
            while k < i and visitor[k] != i:
                visitor[k] = i
                if len(later):
                    later[free[k]] = i
                free[k] += 1
                fill += 1
                if parent[k] < 0:
                    parent[k] = i
                k = parent[k]
        if fill > most_fill:
            return False
    return True


def depths(parent: Array, depth: Array) -> None:
    for k in range(len(parent) - 1, -1, -1):
        depth[k] = depth[parent[k]] + 1 if parent[k] < len(parent) else 0


def mark_ancestors(parent: Array, ranks: Array, marked: Array) -> None:
    for i in range(len(ranks)):
        k = ranks[i]
        while k < len(parent) and not marked[k]:
            marked[k], k = True, parent[k]
