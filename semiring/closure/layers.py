"""Fronts with few distinct capacities, as one copy of the graph for each capacity.

Layer c holds the edges that carry c, with plain distances. Those are narrow numbers that
vectorise, which merging fronts does not, and all layers share one elimination order.
"""

from __future__ import annotations

from functools import cached_property

import numpy as np

from semiring.closure.factors import Factors
from semiring.closure.ordering import Ordering
from semiring.elements import Array, field, zipped
from semiring.encodings import Encoding, SaturatedError
from semiring.errors import DivergenceError
from semiring.instances import Pareto
from semiring.kernels import program
from semiring.kernels.engine import Engine
from semiring.kernels.layers import steps_up
from semiring.kernels.ragged import Ragged
from semiring.storage import Block, Dense, Sparse, Table, sparsified
from semiring.storage.encoded import encoded_engine

MOST_LAYERS = 64
MOST_FILL = 1 << 24  # in all layers together
SCRATCH_BYTES = 1 << 24


def _capacities(block: Sparse) -> Array:
    return np.unique(field(block.cells.items(), 1))


def suit(a: Sparse, ordering: Ordering) -> bool:
    s = a.engine.algebra
    if not (isinstance(s, Pareto) and s._linear and s.second.add(1, 2) == 2):
        return False
    plain_floats = a.engine.dtype.names and all(a.engine.dtype[i].kind == "f" for i in (0, 1))
    if not plain_floats or not program.is_large(a.shape[0] ** 2):
        return False
    most = min(MOST_LAYERS, MOST_FILL // (len(ordering.later) + a.shape[0]))
    return 0 < len(_capacities(a)) <= most


class Layers:
    def __init__(self, a: Sparse, ordering: Ordering) -> None:
        self.fronts, self.ordering = a, ordering
        self._layered = _Layered(a, ordering, _capacities(a), a, narrow=True)
        self.work_per_row = self._layered.factors.work_per_row
        row_bytes = a.shape[0] * len(self._layered.capacities) * 4
        self.batch = 64 if 64 * row_bytes <= SCRATCH_BYTES else min(32, self._layered.factors.batch)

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
        except SaturatedError:
            self._layered = _Layered(self.fronts, self.ordering, capacities, seeds, narrow=False)
            return self._layered.rows(seeds)


class _Layered:
    """The factors of all layers, in an encoding that suits the graph and these seeds."""

    def __init__(
        self, a: Sparse, ordering: Ordering, capacities: Array, seeds: Sparse, narrow: bool
    ) -> None:
        self.fronts, self.capacities, self.narrow = a, capacities, narrow
        self.plain = Engine(a.engine.semiring.first, a.engine.dtype[0], a.engine.flipped)  # type: ignore[attr-defined]
        self.encoding = self._encodings(seeds)[0]
        self.engine = encoded_engine(self.plain, self.encoding)
        self.engine.expect(a.shape[0] ** 2 * len(capacities))
        try:
            self.factors = Factors(
                self._spread(a, rows_too=True), ordering.repeated(len(capacities))
            )
        except DivergenceError as error:
            raise DivergenceError(str(error), error.vertex // len(capacities)) from None  # type: ignore[operator]

    def _encodings(self, seeds: Sparse) -> list[Encoding]:
        distances = [field(block.cells.items(), 0) for block in (self.fronts, seeds)]
        return self.plain.algebra._encodings(distances, self.narrow)

    def holds(self, seeds: Sparse) -> bool:
        return self.encoding in self._encodings(seeds)

    def _spread(self, block: Sparse, rows_too: bool) -> Sparse:
        """Each (distance, flow) pair as an edge in every layer up to its flow."""
        rows, columns, pairs = block.split().entries()
        copies = len(self.capacities)
        pair, layer = np.nonzero(field(pairs, 1)[:, np.newaxis] >= self.capacities)
        shape = block.shape[0] * (copies if rows_too else 1), block.shape[1] * copies
        tails = rows[pair] * copies + layer if rows_too else rows[pair]
        distances = self.encoding.encode(field(pairs, 0))[pair]
        return Sparse.from_entries(
            self.engine, shape, tails, columns[pair] * copies + layer, distances
        )

    def rows(self, seeds: Sparse) -> Table:
        layered = self.factors.rows(self._spread(seeds, rows_too=False)).cells
        layered = layered.reshape(-1, len(self.capacities))
        lengths = np.empty(len(layered), np.int64)
        distances, layers = (np.empty(layered.size + 1, kind) for kind in (layered.dtype, np.uint8))
        arrays = layered, self.engine.zeros((1,)), lengths, distances, layers
        count = program.run(steps_up, *arrays, work=layered.size)
        parts = [self.encoding.decode(distances[:count]), self.capacities[layers[:count]]]
        pairs = zipped(parts, self.fronts.engine.dtype)
        return Dense(self.fronts.engine, Ragged.from_lengths(lengths.reshape(seeds.shape), pairs))
