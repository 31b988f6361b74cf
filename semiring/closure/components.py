"""Reachability through strong components: each reaches its own members and all that its
successors reach. With a row of bits for each component, that is O(m n / 64)."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from semiring.closure.method import NANOSECOND, ClosureJob
from semiring.elements.arrays import Array
from semiring.storage import Bits, Block, Pattern, Table, sparsified
from semiring.support.memory import fits

FEW_ROWS = 8  # for so few, a breadth-first search each is quicker


class Condensation:
    batch = None

    def __init__(self, steps: Block) -> None:
        self.engine = steps.engine
        self.pattern = sparsified(steps).pattern
        self.work_per_row = len(self.pattern)

    @staticmethod
    def cost(job: ClosureJob) -> float:
        searches = job.rows * (job.n + job.edges) * 8
        condensing = (job.n + job.edges) * (100 + job.n / 200) + job.rows * job.n / 20
        return min(searches, condensing) * NANOSECOND

    def rows(self, seeds: Block) -> Table:
        (height, n), starts = seeds.shape, sparsified(seeds).pattern
        out = Bits.zeros(self.engine, seeds.shape)
        if height <= FEW_ROWS + n // 1600 or not fits(self._components[0] * n / 4):
            for i in range(height):
                reached = self.pattern.reached(starts.of_rows(slice(i, i + 1))[0].columns)
                out.put(slice(i, i + 1), Bits.packed(self.engine, reached[np.newaxis]))
            return out
        component, reach = self._components[1], self._reach
        entered = Pattern.of((height, reach.shape[0]), starts.rows(), component[starts.columns])
        out.add_rows(entered, reach)
        return out

    @cached_property
    def _components(self) -> tuple[int, Array, Pattern]:
        """Their number, each vertex's own, and the edges between them, which all go backward."""
        count = int(self.pattern.components.max()) + 1
        component = count - 1 - self.pattern.components
        tails, heads = component[self.pattern.rows()], component[self.pattern.columns]
        apart = tails != heads
        return count, component, Pattern.of((count, count), tails[apart], heads[apart])

    @cached_property
    def _reach(self) -> Bits:
        count, component, between = self._components
        n = len(component)
        reach = Bits.zeros(self.engine, (count, n))
        reach.add_at(component, np.arange(n), np.ones(n, bool))
        reach.add_rows(between, reach)
        return reach
