"""Values along arcs. `s.mul(value, arc)` extends, `s.add` chooses, and `s.zero` is no value.

The arcs are numbered by their tails, and `given` has the place of each in the user's list, which
settles ties. `winner[v]` is the given place of the arc that brought x[v], or a mark below.
"""

from __future__ import annotations

import heapq
from typing import Any

from semiring.compiler.roles import In, Ops, Out, in_python
from semiring.elements.arrays import Array

START, MERGED, UNREACHED = -1, -2, -3
SETTLED, RUNNING, ENDLESS = range(3)
ORDERLY_PASSES = 64  # after which routers take their turns by lot, lest they dance in step
BLOCK = 64  # vertices, which a pass skips together


def _push_tuple(s: Ops, keys: Any, _: Any, __: int, key: Any, vertex: int) -> None:
    heapq.heappush(keys, (s.ranked(key), vertex))


def _pop_tuple(_: Ops, keys: Any, __: Any, ___: int) -> int:
    vertex: int = heapq.heappop(keys)[1]
    return vertex


def _before(s: Ops, a: In, u: int, b: In, v: int) -> bool:
    return bool(u < v if s.same(a, b) else s.precedes(a, b))


@in_python(_push_tuple)
def _push(s: Ops, keys: Out, vertices: Array, hole: int, key: In, vertex: int) -> None:
    """Step for step as in `heapq`, so that both reach the same of several stable states."""
    while hole and _before(s, key, vertex, keys[(hole - 1) >> 1], vertices[(hole - 1) >> 1]):
        parent = (hole - 1) >> 1
        keys[hole], vertices[hole], hole = keys[parent], vertices[parent], parent
    keys[hole], vertices[hole] = key, vertex


@in_python(_pop_tuple)
def _pop(s: Ops, keys: Out, vertices: Array, last: int) -> int:
    best: int = vertices[0]
    hole, i = 0, 1
    while i < last:
        i += i + 1 < last and not _before(s, keys[i], vertices[i], keys[i + 1], vertices[i + 1])
        keys[hole], vertices[hole], hole, i = keys[i], vertices[i], i, 2 * i + 1
    _push(s, keys, vertices, hole, keys[last], vertices[last])
    return best


def search(
    s: Ops,
    x: Out,
    winner: Array,
    start: In,
    arcs: In,
    starts: Array,
    heads: Array,
    given: Array,
    passable: Array,
    roots: Array,
    turn: Array,
    keys: Out,
    vertices: Array,
) -> bool:
    """Best first, with each arc extended once. `turn` gets the order, from 1.

    The equations hold at the end, unless a vertex changes after its turn. Then it returns False.
    """
    size = turns = 0
    for v in roots:
        _push(s, keys, vertices, size, x[v], v)
        size += 1
    while size:
        size -= 1
        u = _pop(s, keys, vertices, size)
        if turn[u]:
            continue
        turn[u] = turns = turns + 1
        value = x[u] if passable[u] else start[u]
        if not passable[u] and s.same(value, s.zero):
            continue
        for e in range(starts[u], starts[u + 1]):
            v, offer = heads[e], s.mul(value, arcs[e])
            if s.same(offer, s.zero):
                continue
            if winner[v] == UNREACHED:
                best, winner[v] = offer, given[e]
            else:
                old = x[v]
                best = s.add(offer, old) if given[e] < winner[v] else s.add(old, offer)
                if s.same(best, old):
                    continue
                if turn[v]:
                    return False
                winner[v] = given[e] if s.same(best, offer) else MERGED
            x[v] = best
            _push(s, keys, vertices, size, best, v)
            size += 1
    return True


def settle(
    s: Ops,
    x: Out,
    winner: Array,
    start: In,
    arcs: In,
    starts: Array,
    heads: Array,
    given: Array,
    passable: Array,
    offers: Out,
    entering: Array,
    entering_starts: Array,
    order: Array,
    rank: Array,
    ends: Array,
    waiting: Array,
    blocks: Array,
    cause: Array,
    stack: Array,
    at: Array,
    most_passes: int,
    most_work: int,
) -> int:
    """One waiting vertex at a time chooses afresh, a strong component after another.

    `offers` holds what each arc brings, by its given place, and `entering` lists those for each
    vertex. `waiting` goes by rank, and `blocks` says whether any of `BLOCK` is. `cause` gets the
    vertex that last woke each. `at` holds the component, its passes, the work, the last vertex to
    change, and the arc being extended; or else ~v, while v chooses.
    """
    while at[0] < len(ends) - 1:
        first, end, is_calm = ends[at[0]], ends[at[0] + 1], True
        for block in range(first // BLOCK, (end - 1) // BLOCK + 1):
            low, high = block * BLOCK, (block + 1) * BLOCK
            if not blocks[block]:
                continue
            blocks[block] = high > end  # a later component may have some there
            for r in range(max(first, low), min(end, high)):
                if not waiting[r]:
                    continue
                is_calm, v, lot = False, order[r], (r * 40_503 + at[1]) % 65_521
                if at[1] > ORDERLY_PASSES and lot * lot * lot % 65_521 % 2:
                    blocks[block] = True
                    continue
                waiting[r], at[4], size = False, ~v, 0
                is_stale = winner[v] >= 0 and (
                    s.same(offers[winner[v]], s.zero) or not s.dominates(offers[winner[v]], x[v])
                )
                if is_stale:  # so is all that came of it, which could otherwise come back round
                    best, winner[v] = s.zero, UNREACHED
                    waiting[r] = blocks[block] = True
                else:
                    arrived = entering[entering_starts[v] : entering_starts[v + 1]]
                    best = _chosen(s, v, winner, start, offers, arrived)
                    at[2] += len(arrived)
                if not s.same(best, x[v]):
                    x[v], stack[0], size, at[3] = best, v, 1, v
                while size:
                    size -= 1
                    u = stack[size]
                    value = x[u] if passable[u] else start[u]
                    for e in range(starts[u], starts[u + 1]):
                        w, at[4] = heads[e], given[e]
                        offer = s.zero if s.same(value, s.zero) else s.mul(value, arcs[e])
                        if not s.same(offer, offers[given[e]]):
                            offers[given[e]], cause[w] = offer, u
                            waiting[rank[w]] = blocks[rank[w] // BLOCK] = True
                            if is_stale and winner[w] == given[e]:
                                x[w], winner[w], stack[size] = s.zero, UNREACHED, w
                                size += 1
                    at[2] += 1 + starts[u + 1] - starts[u]
        at[0], at[1] = (at[0] + 1, 0) if is_calm else (at[0], at[1] + 1)
        if at[1] > end - first + most_passes:
            return ENDLESS
        if at[2] > most_work:
            return RUNNING
    return SETTLED


def _chosen(s: Ops, v: int, winner: Array, start: In, offers: In, arrived: Array) -> In:
    best = start[v]
    source = UNREACHED if s.same(best, s.zero) else START
    for place in arrived:
        offer = offers[place]
        if not s.same(offer, s.zero):
            better = offer if source == UNREACHED else s.add(best, offer)
            if not s.same(better, best):
                best, source = better, place if s.same(better, offer) else MERGED
    if winner[v] < 0 or source == START or not s.same(offers[winner[v]], best):
        winner[v] = source  # a tie keeps the old one, as the new may lead round a cycle
    return best
