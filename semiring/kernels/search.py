"""Best-first search, with a binary heap."""

from __future__ import annotations

import numpy as np

from semiring.compiler.roles import In, Ops, Out, Scratch, integers
from semiring.elements.arrays import Array

_ONE = np.uint64(1)  # an unsigned index needs no test for a negative one
_UNSIGNED = 2**62 - 1  # a mask to the same end


def push(s: Ops, keys: Out, vertices: Array, size: int, key: In, vertex: int) -> None:
    hole = np.uint64(size)
    while hole and s.precedes(key, keys[(hole - _ONE) >> _ONE]):
        parent = (hole - _ONE) >> _ONE
        keys[hole], vertices[hole], hole = keys[parent], vertices[parent], parent
    keys[hole], vertices[hole] = key, vertex


def drop_best(s: Ops, keys: Out, vertices: Array, last: int) -> None:
    """Sink the hole at the root to a leaf, which needs no branch, then fill it from the end."""
    hole, child, end = np.uint64(0), _ONE, np.uint64(last)
    while child < end:
        child += np.uint64(s.precedes(keys[child + _ONE], keys[child]))
        keys[hole], vertices[hole] = keys[child], vertices[child]
        hole, child = child, child + child + _ONE
    push(s, keys, vertices, hole, keys[end], vertices[end])  # type: ignore[arg-type]


def is_beaten(s: Ops, keys: In, earlier: Array, last: int, key: In, most: int, depth: int) -> bool:
    """Whether `most` of the last `depth` labels of a vertex, or of all, dominate a new one."""
    while last >= 0 and most > 0 and depth != 0:
        most, depth = most - s.dominates(keys[last], key), depth - 1
        last = earlier[last]
    return most == 0


def best_first(
    s: Ops,
    found: Out,
    cells: Array,
    parents: Array,
    ends: Array,
    seeds: In,
    seed_starts: Array,
    seed_columns: Array,
    weights: In,
    starts: Array,
    columns: Array,
    limit: In,
    target: int,
    most: int,
    keys: Out,
    settled: Scratch,
    queued: Scratch,
) -> int:
    """Dijkstra's search from each row of seeds, with as many labels a vertex as stay unbeaten.

    Labels leave the heap best first, so only the last that settled at a vertex can cover a new
    one. With single weights it always does; with the pairs of a front it may not; and for the k
    best walks it does once `most` have settled. Where `most` is 0, any may, so all are asked.
    A label is dropped if it is worse than a `limit`, or no better than one at a `target`.

    Each settled label goes to `found`, row · n + vertex to `cells`, and unless that is empty, the
    vertex before to `parents`. `ends` gets their number after each row. Returns the number of
    rows that were done before `found` or `keys` ran out.
    """
    n, count = len(settled), 0
    vertices, before = integers(len(keys)), integers(n if len(parents) else 0)
    times = integers(n if most > 1 else 0, 0)
    last, earlier = integers(n if most == 0 else 0, -1), integers(len(found) if most == 0 else 0)
    for row in range(len(seed_starts) - 1):
        size, first = 0, count
        for e in range(seed_starts[row], seed_starts[row + 1]):
            if len(parents):
                before[seed_columns[e]] = seed_columns[e]
            if most == 1:
                queued[seed_columns[e]] = seeds[e]
            push(s, keys, vertices, size, seeds[e], seed_columns[e])
            size += 1
        while size > 0:
            label, u = keys[0], vertices[0] & _UNSIGNED
            size -= 1
            drop_best(s, keys, vertices, size)
            if s.dominates(settled[u], label) or (
                target >= 0 and s.dominates(settled[target], label)
            ):
                continue
            if most == 0 and is_beaten(s, found, earlier, last[u], label, 1, -1):
                continue
            if count == len(found) or size + starts[u + 1] - starts[u] >= len(keys):
                return row
            found[count], cells[count] = label, row * n + u
            if most > 1:
                times[u] += 1
            elif most == 0:
                earlier[count], last[u] = last[u], count
            if most < 2 or times[u] == most:
                settled[u] = label
            if len(parents):
                parents[count] = before[u]
            count += 1
            for e in range(np.uint64(starts[u]), np.uint64(starts[u + 1])):
                v, longer = columns[e] & _UNSIGNED, s.mul(label, weights[e])
                if s.dominates(queued[v], longer) or s.dominates(settled[v], longer):
                    continue
                if most == 0 and is_beaten(s, found, earlier, last[v], longer, 1, -1):
                    continue
                if len(limit) == 0 or s.dominates(longer, limit[0]):
                    if most == 1:
                        queued[v] = longer
                    if len(parents):
                        before[v] = u
                    push(s, keys, vertices, size, longer, v)
                    size += 1
        ends[row] = count
        for t in range(first, count if row + 2 < len(seed_starts) else 0):
            settled[cells[t] - row * n] = queued[cells[t] - row * n] = s.zero
            if most > 1:
                times[cells[t] - row * n] = 0
            elif most == 0:
                last[cells[t] - row * n] = -1
    return len(seed_starts) - 1
