"""Bellman and Ford's method: extend paths by one edge until nothing improves."""

from __future__ import annotations

from semiring.compiler.roles import In, InView, Ops, Out, Scratch, integers
from semiring.elements.arrays import Array

STALE = -1  # in place of a depth
IDLE, QUEUED, DUE = range(3)  # a vertex that is due is queued, and has a new label
PATIENCE = 2  # turns for each vertex, between passes in order


def settle_lanes(
    s: Ops,
    rows: Out,
    weights: In,
    starts: Array,
    tails: Array,
    most_steps: int,
    x: Scratch,
) -> int:
    """rows = rows · A*, where 1 + a = 1 for every edge. Each row is a lane of x, as in `sweep`.

    The edges into v are starts[v] … starts[v + 1] − 1. One is followed only if its tail has
    changed since v's last turn. Returns the steps taken, or −1 on passing `most_steps`.
    """
    lanes, n = rows.shape
    changed_at, fresh = integers(n, -2 * n), integers(n + 3)
    for v in range(n):
        for j in range(lanes):
            x[v, j] = rows[j, v]
            if not s.same(rows[j, v], s.zero):
                changed_at[v] = -1
    best, clock, last_change, steps = x[n], 0, 0, 0
    while clock < last_change + n:
        v, count = clock % n, 0
        for e in range(starts[v], starts[v + 1]):
            fresh[count] = e
            count += changed_at[tails[e]] >= clock - n
        if count:
            for j in range(lanes):
                best[j] = x[v, j]
            fresh[count] = fresh[count + 1] = fresh[count + 2] = fresh[0]  # a + a = a
            for i in range(0, count, 4):
                e, f, g, h = fresh[i], fresh[i + 1], fresh[i + 2], fresh[i + 3]
                a, b, c, d = tails[e], tails[f], tails[g], tails[h]
                wa, wb, wc, wd = weights[e], weights[f], weights[g], weights[h]
                for j in range(lanes):
                    half = s.add_product(s.add_product(best[j], x[a, j], wa), x[b, j], wb)
                    best[j] = s.add_product(s.add_product(half, x[c, j], wc), x[d, j], wd)
            unchanged = True
            for j in range(lanes):
                unchanged &= s.same(best[j], x[v, j])
                x[v, j] = best[j]
            if not unchanged:
                changed_at[v], last_change = clock, clock + 1
        steps += 1 + count + 4 * (count > 0)
        if steps > most_steps:
            return -1
        clock += 1
    for v in range(n):
        for j in range(lanes):
            rows[j, v] = x[v, j]
    return steps


def mark_best(s: Ops, a: InView, chosen: Array, held: Scratch) -> None:
    """Set `chosen` at the len(held) best non-zero entries of each row, but for the diagonal."""
    last = len(held) - 1
    places = integers(len(held))
    for i in range(a.shape[0]):
        for k in range(len(held)):
            held[k], places[k] = s.zero, -1
        for j in range(a.shape[1]):
            if s.precedes(a[i, j], held[last]) and j != i:
                k = last
                while k > 0 and s.precedes(a[i, j], held[k - 1]):
                    held[k], places[k] = held[k - 1], places[k - 1]
                    k -= 1
                held[k], places[k] = a[i, j], j
        for k in range(len(held)):
            if places[k] >= 0:
                chosen[i, places[k]] = True


def _round_trip(
    s: Ops, weights: In, starts: Array, columns: Array, parent: Array, u: int, e: int
) -> In:
    """The weight of the cycle that edge e would close, from u to an ancestor."""
    weight, ancestor = weights[e], columns[e]
    while u != ancestor:
        e = starts[parent[u]]
        while columns[e] != u:
            e += 1
        weight, u = s.mul(weights[e], weight), parent[u]
    return weight


def _attach(after: Array, before: Array, depth: Array, u: int, v: int) -> None:
    after[v], before[v], depth[v] = after[u], u, depth[u] + 1
    before[after[u]] = v
    after[u] = v


def _detach(after: Array, before: Array, depth: Array, v: int, u: int) -> bool:
    """Take v and all below it out of the tree, unless u is among them."""
    end, has_u = after[v], u == v
    while depth[end] > depth[v]:
        end, has_u = after[end], has_u or end == u
    if not has_u:
        after[before[v]], before[end] = end, before[v]
        while v != end:
            depth[v], v = STALE, after[v]
    return not has_u


def correct_labels(
    s: Ops,
    best: Out,
    weights: In,
    starts: Array,
    columns: Array,
    order: Array,
    rank: Array,
    bounds: Array,
    parent: Array,
) -> int:
    """best = best · A*, for any edges. Returns −1, or a vertex on a cycle of parents that improves.

    Each strong component, order[bounds[c] : bounds[c + 1]], is settled in turn from a queue. After
    Tarjan, a label that improves makes those below it in the tree stale, and none of them is passed
    on until the news reaches it. The tree is a list in preorder, from a root n. Now and then all
    the vertices queue in `order`, which settles at once a long stretch that has no cycle.
    """
    n = len(best)
    after, before, depth = integers(n + 1, n), integers(n + 1, n), integers(n + 1, 0)
    queue, state = integers(n), integers(n, IDLE)
    for c in range(len(bounds) - 1):
        first, size, head, count, turns = bounds[c], bounds[c + 1] - bounds[c], 0, 0, 0
        for v in order[first : first + size]:
            if not s.same(best[v], s.zero):
                _attach(after, before, depth, n, v)
                queue[count], state[v], count = v, DUE, count + 1
        while count:
            if (turns := turns + 1) > PATIENCE * size:
                head, count, turns = 0, size, -size
                for i in range(size):
                    queue[i] = v = order[first + i]
                    state[v] = max(state[v], QUEUED)
            u, head, count = queue[head], head + 1 if head + 1 < size else 0, count - 1
            has_news, state[u] = state[u] == DUE and depth[u] > 0, IDLE
            for e in range(starts[u], starts[u + 1] if has_news else 0):
                v, longer = columns[e], s.mul(best[u], weights[e])
                # Rounding may swallow the news, and a stale vertex must rejoin all the same.
                if s.dominates(best[v], longer) and not (depth[v] == STALE and parent[v] == u):
                    continue
                if depth[v] > 0 and not _detach(after, before, depth, v, u):
                    if s.dominates(s.one, _round_trip(s, weights, starts, columns, parent, u, e)):
                        continue  # it improves by rounding alone
                    parent[v] = u
                    return int(v)
                best[v] = s.add(best[v], longer)
                if first + size == n or rank[v] < first + size:
                    _attach(after, before, depth, u, v)
                    if state[v] == IDLE:
                        place = head + count - size * (head + count >= size)
                        queue[place], count = v, count + 1
                    parent[v], state[v] = u, DUE
    return -1
