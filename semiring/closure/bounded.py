"""The sum over the paths of a limited number of edges, which needs no star and never diverges."""

from __future__ import annotations

from semiring.storage import Block, Sparse
from semiring.storage.arithmetic import add, multiply
from semiring.storage.entrywise import equal


def short_paths(seeds: Block, steps: Block, most_edges: int) -> Block:
    """seeds · (I + steps + … + steps^(most_edges − 1))."""
    height, n = seeds.shape
    if most_edges == 0:
        return Sparse.empty(seeds.engine, seeds.shape)
    # One product for each edge, while that is cheaper than doubling with all n rows.
    affordable = 2 * most_edges.bit_length() * n // max(height, 1)
    total = term = seeds
    if most_edges <= affordable or 2 * height < n:
        for _ in range(min(most_edges - 1, affordable)):
            before, total = total, add(total, term := multiply(term, steps))
            if not term.count() or (steps.engine.has("idempotent") and equal(before, total, None)):
                return total
        if most_edges - 1 <= affordable:
            return total
    total, power = seeds, steps  # total has the first m terms, and power is steps^m
    bits = f"{most_edges:b}"[1:]
    for left, bit in zip(reversed(range(len(bits))), bits, strict=True):
        total = add(total, multiply(total, power))
        if bit == "1":
            total = add(seeds, multiply(total, steps))
        if left:
            power = multiply(power, power)
            power = multiply(power, steps) if bit == "1" else power
    return total
