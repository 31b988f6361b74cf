"""Kernels on the pattern of a sparse matrix, which need no semiring."""

from __future__ import annotations

import numpy as np

from semiring.compiler import dispatch
from semiring.compiler.roles import integers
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
