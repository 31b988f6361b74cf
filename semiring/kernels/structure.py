"""Kernels on the pattern of a sparse matrix, which need no semiring."""

from __future__ import annotations

import numpy as np

from semiring.compiler import dispatch
from semiring.compiler.roles import integers, lowest_bit
from semiring.elements.arrays import Array


def _place(keys: Array, free: Array, order: Array) -> None:
    for i in range(len(keys)):
        order[free[keys[i]]] = i
        free[keys[i]] += 1


def starts_of(keys: Array, count: int) -> Array:
    """Where each key's run starts once `keys` is sorted."""
    starts = np.zeros(count + 1, np.int64)
    np.cumsum(np.bincount(keys, minlength=count), out=starts[1:])
    return starts


def stable_order(keys: Array, count: int) -> Array:
    """The permutation that sorts keys below `count`, keeping equal ones in order."""
    if count > 4 * len(keys) or not dispatch.is_large(len(keys) / 2):
        return np.argsort(keys, kind="stable")
    order = np.empty(len(keys), np.int64)
    dispatch.run(_place, keys, starts_of(keys, count), order, work=len(keys))
    return order


def transpose(starts: Array, columns: Array, free: Array, rows: Array, order: Array) -> None:
    for u in range(len(starts) - 1):
        for e in range(starts[u], starts[u + 1]):
            place = free[columns[e]]
            rows[place], order[place], free[columns[e]] = u, e, place + 1


def find(starts: Array, stored: Array, rows: Array, columns: Array, places: Array) -> None:
    for i in range(len(rows)):
        places[i] = place_of(starts, stored, rows[i], columns[i])


def place_of(starts: Array, stored: Array, row: int, column: int) -> int:
    """The number of an entry, by bisection, or −1."""
    low, high = starts[row], starts[row + 1]
    while low < high:
        middle = (low + high) >> 1
        low, high = (middle + 1, high) if stored[middle] < column else (low, middle)
    return low if low < starts[row + 1] and stored[low] == column else -1


def breadth_first(starts: Array, columns: Array, seeds: Array, parent: Array) -> None:
    """Set `parent` for each vertex that a walk from the seeds reaches. Others keep −1."""
    queue = integers(len(parent) + len(seeds))
    count = len(seeds)
    for i in range(count):
        queue[i] = parent[seeds[i]] = seeds[i]
    i = 0
    while i < count:
        u = queue[i]
        for e in range(starts[u], starts[u + 1]):
            if parent[columns[e]] < 0:
                parent[columns[e]], queue[count] = u, columns[e]
                count += 1
        i += 1


def topological(starts: Array, columns: Array, entering: Array, order: Array) -> int:
    """Kahn's algorithm. Returns how many vertices it placed: all, unless there is a cycle."""
    count = 0
    for v in range(len(order)):
        if entering[v] == 0:
            order[count] = v
            count += 1
    i = 0
    while i < count:
        for e in range(starts[order[i]], starts[order[i] + 1]):
            entering[columns[e]] -= 1
            if entering[columns[e]] == 0:
                order[count] = columns[e]
                count += 1
        i += 1
    return count


def direction(starts: Array, columns: Array) -> int:
    """1 if all edges go to later vertices, −1 if to earlier ones; 2 if a cycle is met; or 0."""
    forward = backward = True
    looked = 0
    for u in range(len(starts) - 1):
        if starts[u] < starts[u + 1]:
            first, last = columns[starts[u]], columns[starts[u + 1] - 1]
            forward, backward = forward and first > u, backward and last < u
            if not (forward or backward):
                if place_of(starts, columns, first, u) >= 0:
                    return 2
                if (looked := looked + 1) > 32:
                    return 0
    return 1 if forward else -1 if backward else 0


def depth_first(
    starts: Array, columns: Array, roots: Array, seen: Array, stamp: int, stack: Array, done: Array
) -> int:
    """List in `done` what the roots reach, each vertex after its successors, but for cycles.

    A vertex counts as new unless `seen` has the `stamp`. Returns their number.
    """
    count = 0
    for i in range(len(roots)):
        u, e, depth = roots[i], starts[roots[i]], 0
        if seen[u] == stamp:
            continue
        seen[u] = stamp
        while depth >= 0:
            if e == starts[u + 1]:
                done[count] = u
                count, depth = count + 1, depth - 2
                u, e = stack[max(depth, 0)], stack[max(depth, 0) + 1]
            elif seen[columns[e]] == stamp:
                e += 1
            else:
                stack[depth], stack[depth + 1], u = u, e + 1, columns[e]
                seen[u], e, depth = stamp, starts[u], depth + 2
    return count


def count_reached(
    starts: Array, columns: Array, seed_starts: Array, seeds: Array, counts: Array, most: int
) -> int:
    """How many vertices each row of seeds reaches. It stops once they pass `most` in all."""
    n, total = len(starts) - 1, 0
    seen, stack, done = integers(n, -1), integers(2 * n + 2), integers(n)
    for i in range(len(counts)):
        roots = seeds[seed_starts[i] : seed_starts[i + 1]]
        counts[i] = depth_first(starts, columns, roots, seen, i, stack, done)
        if (total := total + counts[i]) > most:
            break
    return total


def roots_and_depths(parent: Array, root: Array, depth: Array) -> None:
    """In a forest whose roots are their own parents. `root` starts as −1, and stays so outside."""
    for v in range(len(parent)):
        u, steps = v, 0
        while root[u] < 0 <= parent[u] != u:
            u, steps = parent[u], steps + 1
        if parent[u] == u:
            root[u], depth[u] = u, 0
        top, level, u = root[u], depth[u] + steps, v
        for i in range(steps):
            root[u], depth[u], u = top, level - i, parent[u]


def sorting_space(width: int) -> tuple[Array, Array, Array]:
    return integers(width // 32 + 1, 0), integers(width // 1024 + 1, 0), integers(width // 32 + 1)


def sort_distinct(values: Array, space: tuple[Array, Array, Array]) -> None:
    """A few by insertion; more through a bit for each, and a bit for each word of 32 of those."""
    bits, words, in_order = space
    if len(values) <= 16 + len(words) // 64:
        for i in range(1, len(values)):
            x, j = values[i], i
            while j > 0 and values[j - 1] > x:
                values[j], j = values[j - 1], j - 1
            values[j] = x
        return
    for i in range(len(values)):
        bits[np.uint64(values[i] >> 5)] |= 1 << (values[i] & 31)
        words[np.uint64(values[i] >> 10)] |= 1 << (values[i] >> 5 & 31)
    count = 0
    for high in range(len(words)):
        rest, words[high] = words[high], 0
        while rest:
            in_order[count] = high << 5 | lowest_bit(rest)
            count, rest = count + 1, rest & (rest - 1)
    count = 0
    for i in range(len(values)):  # with no branch, as most words have a bit or two
        word = in_order[np.uint64(count)]
        rest = bits[np.uint64(word)]
        values[i] = word << 5 | lowest_bit(rest)
        bits[np.uint64(word)] = rest = rest & (rest - 1)
        count += rest == 0


def count_products(
    a_starts: Array, a_columns: Array, starts: Array, columns: Array, counts: Array, width: int
) -> None:
    """How many entries each row of a product has."""
    last_row = integers(width, -1)
    for i in range(len(counts)):
        count = 0
        for e in range(a_starts[i], a_starts[i + 1]):
            for f in range(np.uint64(starts[a_columns[e]]), np.uint64(starts[a_columns[e] + 1])):
                j = np.uint64(columns[f])
                count, last_row[j] = count + (last_row[j] != i), i
        counts[i] = count
