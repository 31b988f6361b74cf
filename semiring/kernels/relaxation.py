"""Bellman and Ford's method: extend paths by one edge until nothing improves."""

from __future__ import annotations

from semiring.compiler.roles import In, InView, Ops, Out, Scratch, integers
from semiring.elements.arrays import Array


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


def _on_cycle(parent: Array, visitor: Array, members: Array) -> int:
    """A vertex on a cycle of parents, or −1."""
    for i in range(len(members)):
        visitor[members[i]] = -1
    for i in range(len(members)):
        v = members[i]
        while v >= 0 and visitor[v] < 0:
            visitor[v], v = i, parent[v]
        if v >= 0 and visitor[v] == i:
            return int(v)
    return -1


def _round_trip(s: Ops, weights: In, parent: Array, via: Array, u: int, e: int, v: int) -> In:
    """The weight of the cycle of parents that edge e, from u to v, would close; or zero."""
    weight = weights[e]
    while u >= 0 and u != v:
        weight, u = s.mul(weights[via[u]], weight), parent[u]
    return weight if u == v else s.zero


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
    careful: int,
) -> int:
    """best = best · A*, for any edges. Returns −1, or a vertex on a cycle of parents.

    Each strong component, order[bounds[c] : bounds[c + 1]], is settled in turn, by passes up and
    down that order, after Yen. Rounding can close a cycle that improves nothing, so `careful`
    weighs each before it closes.
    """
    n = len(best)
    waiting, visitor, via = integers(n, 1), integers(n), integers(n, 0)  # the first is by rank
    for c in range(len(bounds) - 1):
        first, last = bounds[c], bounds[c + 1]
        low, high, step, scanned = first, last - 1, 1, 0
        while low <= high:
            i, end, low, high = low if step > 0 else high, high if step > 0 else low, last, -1
            while (end - i) * step >= 0:
                u = order[i]
                if waiting[i] and not s.same(best[u], s.zero):
                    waiting[i], scanned = 0, scanned + 1
                    for e in range(starts[u], starts[u + 1]):
                        v, longer = columns[e], s.mul(best[u], weights[e])
                        if s.dominates(best[v], longer):
                            continue
                        j = rank[v]
                        if j >= last:
                            best[v] = longer
                            continue
                        cycle = _round_trip(s, weights, parent, via, u, e, v) if careful else s.zero
                        if not s.dominates(s.one, cycle):
                            parent[v] = u
                            return int(v)
                        if s.same(cycle, s.zero):
                            best[v], parent[v], via[v], waiting[j] = longer, u, e, 1
                            if (j - i) * step <= 0:
                                low, high = min(low, j), max(high, j)
                            elif (j - end) * step > 0:
                                end = j
                i += step
            step = -step
            if scanned >= last - first or low > high:
                scanned, culprit = 0, _on_cycle(parent, visitor, order[first:last])
                if culprit >= 0:
                    return culprit
    return -1
