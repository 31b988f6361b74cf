"""Fronts with few distinct capacities, as one copy of the graph for each capacity.

Layer c holds the edges that carry c, with plain distances. Those are narrow numbers that
vectorise, which merging fronts does not, and all layers share one elimination order.
"""

from __future__ import annotations

from functools import cached_property, partial

import numpy as np

from semiring.closure.factors import Factors
from semiring.closure.ordering import Ordering
from semiring.compiler import dispatch
from semiring.elements.arrays import Array, part_of
from semiring.elements.forms import Machine, Record
from semiring.errors import DivergenceError
from semiring.kernels.layers import sweep_layers, to_fronts
from semiring.runtime.engine import Engine
from semiring.runtime.ragged import Pool, Ragged
from semiring.storage import Block, Dense, Sparse, Table, sparsified
from semiring.storage.dense import ALL
from semiring.storage.encoded import WORTH_NARROWING, Prepared, Stage, attempt

MOST_LAYERS = 64
MOST_FILL = 1 << 24  # in all layers together
MOST_CELLS = 1 << 21  # in one batch of rows


def _capacities(block: Sparse) -> Array:
    return np.unique(part_of(block.cells.items(), 1))


def suits(a: Sparse, ordering: Ordering) -> bool:
    """For fronts of two floats, of which the second is a capacity: the least on a path counts."""
    engine, form = a.engine, a.engine.form
    if not (engine.holds_lists and isinstance(form, Record) and dispatch.is_large(a.shape[0] ** 2)):
        return False
    parts = engine.of_items.algebra.part_semirings
    plain_floats = all(isinstance(x, Machine) and x.dtype.kind == "f" for x in form.parts)
    if len(parts) != 2 or not plain_floats or not engine.chooses:
        return False
    if not all(map(Engine(parts[1], form.parts[1]).has, ("bottleneck", "maximum"))):
        return False
    most = min(MOST_LAYERS, MOST_FILL // (len(ordering.later) + a.shape[0]))
    return 0 < len(_capacities(a)) <= most


class Layers:
    def __init__(self, a: Sparse, ordering: Ordering) -> None:
        self.fronts, self.ordering, self.capacities = a, ordering, _capacities(a)
        first = a.engine.of_items.algebra.part_semirings[0]
        self.engine = Engine(first, a.engine.form.parts[0], a.engine.flipped)
        self._distances = Dense(self.engine, np.unique(part_of(a.cells.items(), 0))[np.newaxis])
        self._factors = Prepared[Factors]()
        self.work_per_row = len(self.capacities) * (a.shape[0] + 2 * len(ordering.later))
        self.batch = max(1, min(64 if a.shape[0] <= 2048 else 32, MOST_CELLS // a.shape[0]))
        self.rows(a.take(slice(1), ALL))  # a divergence shows now

    @cached_property
    def _merging(self) -> Factors:
        return Factors(self.fronts, self.ordering)

    def rows(self, seeds: Block) -> Table:
        given = sparsified(seeds)
        capacities = np.union1d(self.capacities, _capacities(given))
        if len(capacities) > MOST_LAYERS:
            return self._merging.rows(given)
        blocks = self._distances, Dense(self.engine, part_of(given.cells.items(), 0)[np.newaxis])
        return attempt(partial(self._swept, given, capacities), blocks, None, WORTH_NARROWING)

    def _factored(self, stage: Stage, capacities: Array) -> Factors:
        stage.engine.expect(self.fronts.shape[0] ** 2 * len(capacities))
        layered = _spread(stage, self.fronts, capacities, len(capacities))
        try:
            return Factors(layered, self.ordering.repeated(len(capacities)))
        except DivergenceError as error:
            error.vertex //= len(capacities)  # type: ignore[operator]
            raise

    def _swept(self, seeds: Sparse, capacities: Array, stage: Stage) -> Table:
        (height, n), copies = seeds.shape, len(capacities)
        factors = self._factors.at(
            (stage.key, *capacities), lambda: self._factored(stage, capacities)
        )
        engine, work = factors.engine, height * self.work_per_row
        rows, columns, values = _spread(stage, seeds, capacities, 1).entries()
        room, ends = height * n * copies + 1, np.empty(copies, np.int64)
        distances, cells = np.empty(room, engine.dtype), np.empty(room, np.int32)
        arrays = values, rows, factors.ordering.rank[columns], *factors.arrays
        engine.run(sweep_layers, distances, cells, ends, *arrays, *[(n, height)] * 2, work=work)
        stage.encoding.verify(distances[: (count := int(ends[0]))])
        handles = np.empty(seeds.shape, np.int64)
        pairs = np.empty(count + 2 * height * copies, self.fronts.engine.dtype)  # and the diagonal
        listed = stage.encoding.decode(distances[:count]), cells, ends, capacities
        dispatch.run(to_fronts, *listed, self.ordering.rank, handles, pairs[:count], work=work)
        return Dense(self.fronts.engine, Ragged(handles, Pool(pairs, count)))


def _spread(stage: Stage, block: Sparse, capacities: Array, copies: int) -> Sparse:
    """Each (distance, flow) pair as an edge in every layer up to its flow. Rows have `copies`."""
    (rows, columns, pairs), layers = block.split().entries(), len(capacities)
    pair, layer = np.nonzero(part_of(pairs, 1)[:, np.newaxis] >= capacities)
    ends = rows[pair] * copies + layer % copies, columns[pair] * layers + layer
    shape = block.shape[0] * copies, block.shape[1] * layers
    return Sparse.from_entries(
        stage.engine, shape, *ends, stage.encoding.encode(part_of(pairs, 0))[pair]
    )
