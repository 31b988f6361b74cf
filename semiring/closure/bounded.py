"""The sum over the paths of a limited number of edges, which needs no star and never diverges."""

from __future__ import annotations

import numpy as np

from semiring.storage import Block, Sparse
from semiring.storage.arithmetic import add, multiply, product_cost, size_of, squared
from semiring.storage.blocks import diagonal_matrix
from semiring.storage.entrywise import equal
from semiring.support.memory import fits, require_memory
from semiring.support.progress import progress, report

CALL = 20_000  # terms, which take as long as setting up a product does


def short_paths(seeds: Block, steps: Block, count: int) -> Block:
    """seeds · (I + steps + … + steps^(count − 1)).

    It takes one step at a time, until those have cost as much as a squaring, which halves the rest.
    """
    total: Block = Sparse.empty(seeds.engine, seeds.shape)
    settles, spent, bits = steps.engine.has("idempotent"), 0.0, count.bit_length()
    squaring = product_cost(steps, steps)
    while count and seeds.count():
        report("closing", bits - count.bit_length(), bits)
        spent += product_cost(seeds, steps) + size_of(total) + CALL
        with progress(None):
            if count % 2 == 0 and count > 2 and spent >= squaring:
                before, seeds = seeds, add(seeds, multiply(seeds, steps))
                if settles and equal(before, seeds, None):
                    return add(total, seeds)
                count, spent = count // 2, 0
                steps = squared(steps, count.bit_length() - 1)
                squaring = product_cost(steps, steps)
            else:
                before, total = total, add(total, seeds)
                if not (count := count - 1) or (settles and equal(before, total, None)):
                    break
                seeds = multiply(seeds, steps)
    return total


def require_room(steps: Sparse, sources: np.ndarray, count: int) -> None:
    """A vertex reaches at least a new one with each step, until it has its whole component."""
    n, each = steps.shape[0], steps.engine.cell_bytes + 8
    if fits(len(sources) * min(count, n) * each):
        return
    component = steps.pattern.components
    reached = np.minimum(np.bincount(component)[component[sources]], min(count, n))
    if not fits(size := float(reached.sum()) * each):
        one_row = diagonal_matrix(steps.engine, sources[[reached.argmax()]], n)
        if short_paths(one_row, steps, min(count, 1000)).count() >= min(reached.max(), 1000):
            require_memory(size, "the result")  # as long paths do not vanish
