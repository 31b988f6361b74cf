"""Leaving one walk for the next best. `onward[v]` is the best weight from v to the target."""

from __future__ import annotations

from semiring.compiler.roles import In, Ops, Out, integers
from semiring.elements.arrays import Array
from semiring.kernels.search import drop_best, push


def deviations(
    s: Ops,
    weights: In,
    starts: Array,
    columns: Array,
    onward: In,
    walk: Array,
    source: int,
    first: int,
    visited: Array,
    found: Out,
    tickets: Array,
    keys: Out,
) -> int:
    """The best edges by which to leave a walk of edges, after `first` or more of them.

    `found` gets the weight of the best walk that each allows, in order, and `tickets` its
    position · m + edge. Unless `visited` is empty, none leads back to an earlier vertex. Returns
    how many there are in all. The weight of the walk itself is left in keys[0].
    """
    waiting, size, label, u = integers(len(keys)), 0, s.one, source
    for i in range(len(walk) + (len(visited) == 0)):
        if len(visited):
            visited[u] = True
        for e in range(starts[u], starts[u + 1] if i >= first else 0):
            if (i == len(walk) or e != walk[i]) and not (len(visited) and visited[columns[e]]):
                bound = s.mul(s.mul(label, weights[e]), onward[columns[e]])
                if not s.same(bound, s.zero):
                    push(s, keys, waiting, size, bound, i * len(weights) + e)
                    size += 1
        if i < len(walk):
            label, u = s.mul(label, weights[walk[i]]), columns[walk[i]]
    for i in range(min(size, len(found))):
        found[i], tickets[i] = keys[0], waiting[0]
        drop_best(s, keys, waiting, size - 1 - i)
    keys[0] = label
    return size


def complete(
    s: Ops,
    weights: In,
    starts: Array,
    columns: Array,
    onward: In,
    prefix: Array,
    source: int,
    target: int,
    worsening: int,
    via: Array,
    best: Out,
    keys: Out,
    rest: Array,
) -> int:
    """The best way on from a path of edges that meets none of its vertices again, by A*.

    `via` is −1 and `best` is zero, before and after. `rest` gets the edges, last first, and keys[0]
    the weight of the whole. Returns their number; −1 if there is no way; −2 if `keys` is too short.
    """
    touched, vertices = integers(len(via)), integers(len(keys))
    label, start, count, length = s.one, source, 0, -1
    for i in range(len(prefix) + 1):
        if i:
            label, start = s.mul(label, weights[prefix[i - 1]]), columns[prefix[i - 1]]
        via[start], touched[count], count = -2, start, count + 1
    best[start], keys[0], vertices[0], size = label, s.mul(label, onward[start]), start, 1
    while size > 0 and vertices[0] != target:
        key, u = keys[0], vertices[0]
        size -= 1
        drop_best(s, keys, vertices, size)
        if size + starts[u + 1] - starts[u] >= len(keys):
            size, length = 0, -2
        elif s.same(key, s.mul(best[u], onward[u])):
            for e in range(starts[u], starts[u + 1]):
                v, longer = columns[e], s.mul(best[u], weights[e])
                if via[v] == -2 or s.dominates(best[v], longer) or s.same(onward[v], s.zero):
                    continue
                if via[v] == -1:
                    touched[count], count = v, count + 1
                elif not worsening and _leads_to(via, len(weights), v, u):
                    # Only rounding makes a cycle improve.
                    continue
                best[v], via[v] = longer, u * len(weights) + e
                push(s, keys, vertices, size, s.mul(longer, onward[v]), v)
                size += 1
    if size > 0:
        keys[0], v, length = best[target], target, 0
        while v != start:
            rest[length], v, length = via[v] % len(weights), via[v] // len(weights), length + 1
    for i in range(count):
        via[touched[i]], best[touched[i]] = -1, s.zero
    return length


def _leads_to(via: Array, m: int, v: int, u: int) -> bool:
    """Whether v is on the way to u."""
    while u != v and via[u] >= 0:
        u = via[u] // m
    return u == v


def follow(starts: Array, columns: Array, after: Array, v: int, rest: Array) -> int:
    """The edges from v to the root of a tree, and their number. Of parallel ones, the first."""
    count = 0
    while after[v] != v:
        e = starts[v]
        while columns[e] != after[v]:
            e += 1
        rest[count], v, count = e, after[v], count + 1
    return count
