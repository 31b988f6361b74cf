"""Sweeping one copy of the factors for each capacity, and making fronts of what changes."""

from __future__ import annotations

from semiring.compiler.pooled import LENGTH_BITS
from semiring.compiler.roles import In, Ops, Out, Scratch, integers
from semiring.elements.arrays import Array
from semiring.kernels.elimination import substitute


def sweep_layers(
    s: Ops,
    distances: Out,
    cells: Array,
    layer_ends: Array,
    seeds: In,
    seed_rows: Array,
    seed_ranks: Array,
    stars: In,
    upper: In,
    upper_starts: Array,
    upper_later: Array,
    lower: In,
    lower_starts: Array,
    lower_later: Array,
    x: Scratch,
    wider: Scratch,
) -> None:
    """Solve the layers from the widest down, in one x, which so stays in cache.

    Each distance that beats the wider layer's is listed, with its cell of x. `layer_ends` gets
    the length of the list after each layer.
    """
    n, lanes = x.shape
    reached, count = integers(n), 0
    for layer in range(len(layer_ends) - 1, -1, -1):
        first = layer * n
        for k in range(n):
            reached[k] = False
        for e in range(len(seeds)):
            k = seed_ranks[e] - first
            if 0 <= k < n:
                x[k, seed_rows[e]], reached[k] = seeds[e], True
        factors = upper, upper_starts, upper_later, lower, lower_starts, lower_later
        substitute(s, x, reached, first, stars, *factors)
        for k in range(n):
            if reached[k]:
                unchanged = True
                for j in range(lanes):
                    unchanged &= s.same(x[k, j], wider[k, j])
                if not unchanged:
                    for j in range(lanes):  # always write, and keep by counting: no branch to guess
                        distances[count], cells[count] = x[k, j], k * lanes + j
                        count += not s.same(x[k, j], wider[k, j])
                        wider[k, j] = x[k, j]
                for j in range(lanes):
                    x[k, j] = s.zero
        layer_ends[layer] = count


def to_fronts(
    distances: Array,
    cells: Array,
    layer_ends: Array,
    capacities: Array,
    rank: Array,
    handles: Array,
    pairs: Array,
) -> None:
    """Sort the list from `sweep_layers` into a front for each source and vertex."""
    lanes, n = handles.shape
    ends, count = integers(n * lanes, 0), 0
    for i in range(len(pairs)):
        ends[cells[i]] += 1
    for v in range(n):
        for j in range(lanes):
            length = ends[rank[v] * lanes + j]
            handles[j, v] = count << LENGTH_BITS | length if length else 0
            count += length
            ends[rank[v] * lanes + j] = count
    layer = len(layer_ends) - 1
    for i in range(len(pairs)):
        while i == layer_ends[layer]:
            layer -= 1
        ends[cells[i]] -= 1
        pairs[ends[cells[i]]] = distances[i], capacities[layer]
