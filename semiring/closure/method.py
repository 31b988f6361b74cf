"""What a closure method is given, and what it must offer."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Protocol

import numpy as np

from semiring.elements.arrays import OBJECT, Array
from semiring.elements.forms import Finite
from semiring.inference.properties import decide
from semiring.kernels import walks
from semiring.runtime.engine import Engine
from semiring.runtime.ragged import Cells
from semiring.storage import Block, Dense, Sparse, Table, densified, flipped, sparsified
from semiring.storage.arithmetic import add, multiply
from semiring.storage.dense import ALL
from semiring.storage.entrywise import absorbed, dominates, is_symmetric
from semiring.support.memory import fits
from semiring.support.threads import get_threads

NANOSECOND = 1e-9
LANE_BYTES = 256
EVERY_VERTEX = np.zeros(0, bool)  # may be passed
LAWS = {"idempotent": "a + a = a", "bottleneck": "a product that is the worse of the two weights"}


@dataclass(frozen=True)
class Request:
    """What is asked of A*: seeds · A*, with `one` added at (i, own[i]) unless own[i] is −1.

    A question about columns is one about the rows of the transpose.
    """

    seeds: Block
    own: Array | None = None
    targets: Array | None = None  # only these columns
    limit: Block | None = None  # only the entries that are as good as its one element
    parents: bool = False  # the vertex before each on a best path


class Answer(NamedTuple):
    """A parent is −1 where there is no path, and the vertex itself where a seed is the best."""

    block: Block
    parents: Array | None = None


class Solver(Protocol):
    """A* in some prepared form."""

    @property
    def batch(self) -> int | None:
        """How many rows to ask for at once; None for all of them."""

    @property
    def work_per_row(self) -> float: ...

    def rows(self, seeds: Block) -> Table:
        """seeds · A*, in memory of its own. It may be sparse if the job's result is."""


@dataclass(frozen=True)
class Leaking:
    """`Leaks`, with its elements as a row of cells."""

    row: Block
    axis: int
    least: float


@dataclass
class ClosureJob:
    """A square matrix, in the encoding that the method will get, and how many rows are wanted."""

    steps: Block
    rows: int
    name: str = ""  # of the user's semiring
    leaks: Leaking | None = None
    sums_chances: bool = False  # its semiring has `leaks`, though this matrix may have none
    reach: float | None = None  # if the result is to be sparse, roughly how long a row is
    limit: Cells | None = None  # a method may leave out what is worse than this one element
    target: int = -1  # the only column that is wanted, if there is one
    parents: bool = False
    rivals: Callable[[ClosureJob], Solver] | None = None  # the best of the other methods

    @property
    def n(self) -> int:
        return self.steps.shape[0]

    @cached_property
    def edges(self) -> int:
        return self.steps.count()

    @cached_property
    def sparse(self) -> Sparse:
        return sparsified(self.steps)

    @property
    def is_acyclic(self) -> bool:
        return isinstance(self.steps, Sparse) and self.steps.pattern.is_acyclic

    @property
    def share(self) -> float:
        """Of the graph, what a method that follows the edges meets for one row."""
        return 1 if self.reach is None else min(1, (self.reach + 1) / max(self.n, 1))

    @cached_property
    def absorbed(self) -> bool:
        return absorbed(self.steps)

    @cached_property
    def symmetric(self) -> bool:
        return is_symmetric(self.steps)

    @property
    def boolean(self) -> bool:
        return self.steps.engine.boolean

    @cached_property
    def threads(self) -> int:
        return 1 if self.steps.engine.dtype == OBJECT else get_threads()

    @property
    def scalar_term(self) -> float:
        """Seconds for one c + a·b on its own."""
        engine = self.steps.engine
        if engine.dtype == OBJECT:
            return 1000 * NANOSECOND
        return (25 if engine.holds_lists else 3 if engine.dtype.names else 1.5) * NANOSECOND

    @property
    def vector_term(self) -> float:
        """Seconds for one c + a·b in a long row of them."""
        engine = self.steps.engine
        if engine.dtype == OBJECT:  # a scattered term takes several calls beside `add` and `mul`
            return self.scalar_term / 4
        if engine.numeric and not isinstance(engine.form, Finite):
            return engine.dtype.itemsize / 70 * NANOSECOND
        return self.scalar_term / 1.5

    @property
    def output_cost(self) -> float:
        """Seconds to write one column of the result."""
        return self.rows * (1.5 * NANOSECOND + self.vector_term) / self.threads

    def all_rows(self, one_row: float) -> float:
        """Seconds, where each row takes one thread so long."""
        return one_row * self.rows / min(self.threads, max(self.rows, 1))

    def dense_cost(self, slowdown: float, in_products: bool = False) -> float:
        """Seconds for n³ terms at `slowdown` times the cost of those in a product."""
        if not fits(2 * (size := self.steps.engine.table_bytes(self.n, self.n))):
            return math.inf
        term = 0.0006 * NANOSECOND if self.boolean else self.vector_term
        if in_products and self.n > 30 and (terms := self.steps.engine.known.bilinear):
            term = len(terms) * 0.05 * NANOSECOND
        return self.n**3 * term * slowdown / self.threads + size * NANOSECOND / 2


@dataclass(frozen=True)
class Method:
    name: str
    prepare: Callable[[ClosureJob], Solver]
    cost: Callable[[ClosureJob, float], float]  # seconds, given the least that another method needs
    objection: Callable[[ClosureJob], str | None] = lambda job: None
    needs: tuple[str, ...] = ()  # properties, of a semiring of single weights
    sparse_seeds: bool = False  # how its solver takes them
    too_costly: str = "a dense table would not fit in memory"  # what an infinite cost means

    def why_not(self, job: ClosureJob) -> str | None:
        if self.needs and job.steps.engine.holds_lists:
            return "it works on single weights, not on lists of them"
        for word in self.needs:
            holds, reason = decide(job.steps.engine.known, word)
            if holds is None:
                return f"it needs {LAWS[word]}, which is not known to hold in {job.name}"
            if not holds:
                return f"it needs {LAWS[word]}, which {job.name} lacks, {reason}"
        return self.objection(job)


def rows_with_parents(solver: Solver, edges: Sparse, seeds: Block) -> Answer:
    """For a method that multiplies along each path, so that best paths have tight edges."""
    if own_way := getattr(solver, "rows_with_parents", None):
        return own_way(seeds)  # type: ignore[no-any-return]
    engine, rows, given = edges.engine, densified(solver.rows(seeds)), sparsified(seeds)
    parents, work = np.full(seeds.shape, -1), edges.shape[0] + edges.count()
    for i, best in enumerate(rows.to_cells()):
        _, places, values = given.take(slice(i, i + 1), ALL).entries()
        roots = places[dominates(engine, values, best[places])]
        arrays = best, *edges.arrays(), EVERY_VERTEX, roots, -1, parents[i]
        engine.run(walks.follow_tight, *arrays, work=work)
    return Answer(rows, parents)


def lanes(engine: Engine) -> int:
    """How many rows go through the vector units together."""
    return max(32, LANE_BYTES // engine.cell_bytes)


class Tabulated:
    """The solver of the methods that work out all of A⁺."""

    batch = None

    def __init__(self, plus: Callable[[Table], Table], job: ClosureJob) -> None:
        self.steps, self.work_per_row = job.steps, job.n**2
        if job.leaks is None:
            self.plus = plus(densified(job.steps, copy=True))
        else:
            closed = plus(with_leaks(job.steps, job.leaks))
            self.plus = without_leaks(closed, job.leaks)

    def rows(self, seeds: Block) -> Table:
        if seeds is self.steps:  # A · A* is A⁺, and nobody asks twice
            return self.plus
        return densified(add(multiply(seeds, self.plus), seeds))


def with_leaks(steps: Block, leaks: Leaking) -> Dense:
    """A table whose rows leak into a last column. It is the transpose if the columns leak."""
    a, n = steps if leaks.axis else flipped(steps), steps.shape[0]
    cells = a.engine.uninitialised((n, n + 1))
    cells[:, :n], cells[:, n] = a.to_cells(), leaks.row.to_cells()[0]
    return Dense(a.engine, cells)


def without_leaks(table: Dense, leaks: Leaking) -> Table:
    square = table.take(ALL, slice(table.shape[0]))
    return square if leaks.axis else flipped(square)
