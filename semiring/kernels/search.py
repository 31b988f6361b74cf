"""Best-first search, with a binary heap."""

from __future__ import annotations

from semiring.compiler.roles import In, Ops, Out, Scratch, integers
from semiring.elements.arrays import Array


def push(s: Ops, keys: Out, vertices: Array, size: int, key: In, vertex: int) -> None:
    while size > 0 and s.precedes(key, keys[(size - 1) >> 1]):
        parent = (size - 1) >> 1
        keys[size], vertices[size] = keys[parent], vertices[parent]
        size = parent
    keys[size], vertices[size] = key, vertex


def drop_best(s: Ops, keys: Out, vertices: Array, last: int) -> None:
    """Sink the hole at the root to a leaf, which needs no branch, then fill it from the end."""
    hole, child = 0, 1
    while child < last:
        child += s.precedes(keys[child + 1], keys[child])
        keys[hole], vertices[hole] = keys[child], vertices[child]
        hole, child = child, 2 * child + 1
    push(s, keys, vertices, hole, keys[last], vertices[last])


def best_first(
    s: Ops,
    found: Out,
    cells: Array,
    seeds: In,
    seed_starts: Array,
    seed_columns: Array,
    weights: In,
    starts: Array,
    columns: Array,
    settled: Scratch,
    queued: Scratch,
    keys: Scratch,
) -> int:
    """Dijkstra's search from each row of seeds, with as many labels a vertex as stay unbeaten.

    Labels leave the heap best first, so only the last that settled at a vertex can cover a new
    one. With single weights it always does; with the pairs of a front it may not. Each settled
    label goes to `found`, and row · n + vertex to `cells`. Returns their number, or −1 if
    `found` or `keys` is too short.
    """
    n, count = len(settled), 0
    vertices = integers(len(keys))
    for row in range(len(seed_starts) - 1):
        for v in range(n):
            settled[v] = queued[v] = s.zero
        size = 0
        for e in range(seed_starts[row], seed_starts[row + 1]):
            queued[seed_columns[e]] = seeds[e]
            push(s, keys, vertices, size, seeds[e], seed_columns[e])
            size += 1
        while size > 0:
            label, u = keys[0], vertices[0]
            size -= 1
            drop_best(s, keys, vertices, size)
            if s.dominates(settled[u], label):
                continue
            if count == len(found) or size + starts[u + 1] - starts[u] > len(keys):
                return -1
            settled[u] = found[count] = label
            cells[count] = row * n + u
            count += 1
            for e in range(starts[u], starts[u + 1]):
                v, longer = columns[e], s.mul(label, weights[e])
                if not (s.dominates(queued[v], longer) or s.dominates(settled[v], longer)):
                    queued[v] = longer
                    push(s, keys, vertices, size, longer, v)
                    size += 1
    return count
