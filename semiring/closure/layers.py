"""Fronts with few distinct capacities, as one copy of the graph for each capacity.

Layer c holds the edges that carry c, with plain distances. Those are narrow numbers that
vectorise, which merging fronts does not, and all layers share one elimination order.
"""

from __future__ import annotations

from functools import cached_property

import numpy as np

from semiring.closure.factors import Factors
from semiring.closure.ordering import Ordering
from semiring.compiler import dispatch
from semiring.elements.arrays import Array, part_of
from semiring.elements.encodings import UNCHANGED, Encoding, Job, encoded_form
from semiring.elements.forms import Machine, Record, UnfaithfulError
from semiring.errors import DivergenceError
from semiring.kernels.layers import sweep_layers, to_fronts
from semiring.runtime.engine import Engine
from semiring.runtime.ragged import Pool, Ragged
from semiring.storage import Block, Dense, Sparse, Table, sparsified

MOST_LAYERS = 64
MOST_FILL = 1 << 24  # in all layers together
MOST_CELLS = 1 << 21  # in one batch of rows


def _capacities(block: Sparse) -> Array:
    return np.unique(part_of(block.cells.items(), 1))


def suits(a: Sparse, ordering: Ordering) -> bool:
    """For fronts of two floats, of which the second is a capacity: the least on a path counts."""
    engine, form = a.engine, a.engine.form
    if not (engine.ragged and isinstance(form, Record) and dispatch.is_large(a.shape[0] ** 2)):
        return False
    parts = engine.of_items.algebra.part_semirings
    plain_floats = all(isinstance(x, Machine) and x.dtype.kind == "f" for x in form.parts)
    if len(parts) != 2 or not plain_floats or not engine.chooses:
        return False
    if not (Engine(parts[1], form.parts[1]).has("bottleneck") and parts[1].add(1.0, 2.0) == 2):
        return False
    most = min(MOST_LAYERS, MOST_FILL // (len(ordering.later) + a.shape[0]))
    return 0 < len(_capacities(a)) <= most


class Layers:
    def __init__(self, a: Sparse, ordering: Ordering) -> None:
        self.fronts, self.ordering = a, ordering
        self._layered = _Layered(a, ordering, _capacities(a), a, narrow=True)
        self.work_per_row = self._layered.factors.work_per_row
        self.batch = max(1, min(64 if a.shape[0] <= 2048 else 32, MOST_CELLS // a.shape[0]))

    @cached_property
    def _merging(self) -> Factors:
        return Factors(self.fronts, self.ordering)

    def rows(self, seeds: Block) -> Table:
        seeds, layered = sparsified(seeds), self._layered
        capacities = np.union1d(layered.capacities, _capacities(seeds))
        if len(capacities) > MOST_LAYERS:
            return self._merging.rows(seeds)
        if len(capacities) > len(layered.capacities) or not layered.holds(seeds):
            layered = self._layered = _Layered(
                self.fronts, self.ordering, capacities, seeds, layered.narrow
            )
        try:
            return layered.rows(seeds)
        except UnfaithfulError:
            self._layered = _Layered(self.fronts, self.ordering, capacities, seeds, narrow=False)
            return self._layered.rows(seeds)


class _Layered:
    """The factors of all layers, in an encoding that suits the graph and these seeds."""

    def __init__(
        self, a: Sparse, ordering: Ordering, capacities: Array, seeds: Sparse, narrow: bool
    ) -> None:
        self.fronts, self.capacities, self.narrow, self.rank = a, capacities, narrow, ordering.rank
        first, form = a.engine.of_items.algebra.part_semirings[0], a.engine.form.parts[0]
        self.first = first
        self._distances = np.unique(part_of(a.cells.items(), 0))
        self.encoding = self._encodings(seeds)[0]
        self.engine = Engine(
            self.encoding.semiring or first, encoded_form(self.encoding, form), a.engine.flipped
        )
        self.engine.expect(a.shape[0] ** 2 * len(capacities))
        try:
            self.factors = Factors(
                self._spread(a, rows_too=True), ordering.repeated(len(capacities))
            )
        except DivergenceError as error:
            error.vertex //= len(capacities)  # type: ignore[operator]
            raise

    def _encodings(self, seeds: Sparse) -> list[Encoding]:
        distances = [self._distances, part_of(seeds.cells.items(), 0)]
        offered = self.first.encodings(Job(distances, None, self.narrow))
        narrow = [e for e in offered if e.semiring and np.dtype(e.semiring.dtype).kind == "u"]
        return [*narrow, UNCHANGED]

    def holds(self, seeds: Sparse) -> bool:
        return self.encoding in self._encodings(seeds)

    def _spread(self, block: Sparse, rows_too: bool) -> Sparse:
        """Each (distance, flow) pair as an edge in every layer up to its flow."""
        rows, columns, pairs = block.split().entries()
        copies = len(self.capacities)
        pair, layer = np.nonzero(part_of(pairs, 1)[:, np.newaxis] >= self.capacities)
        shape = block.shape[0] * (copies if rows_too else 1), block.shape[1] * copies
        tails = rows[pair] * copies + layer if rows_too else rows[pair]
        distances = self.encoding.encode(part_of(pairs, 0))[pair]
        return Sparse.from_entries(
            self.engine, shape, tails, columns[pair] * copies + layer, distances
        )

    def rows(self, seeds: Sparse) -> Table:
        (height, n), copies = seeds.shape, len(self.capacities)
        rows, columns, values = self._spread(seeds, rows_too=False).entries()
        room, ends = height * n * copies + 1, np.empty(copies, np.int64)
        distances, cells = np.empty(room, self.engine.dtype), np.empty(room, np.int32)
        arrays = values, rows, self.factors.ordering.rank[columns], *self.factors.arrays
        work = height * self.factors.work_per_row
        self.engine.run(
            sweep_layers, distances, cells, ends, *arrays, (n, height), (n, height), work=work
        )
        count = int(ends[0])
        self.encoding.verify(distances[:count])
        handles = np.empty(seeds.shape, np.int64)
        for_diagonal = 2 * height * copies
        pairs = np.empty(count + for_diagonal, self.fronts.engine.dtype)
        listed = self.encoding.decode(distances[:count]), cells, ends, self.capacities, self.rank
        dispatch.run(to_fronts, *listed, handles, pairs[:count], work=work)
        return Dense(self.fronts.engine, Ragged(handles, Pool(pairs, count)))
