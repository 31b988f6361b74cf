"""What a closure method is given, and what it must offer."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

from semiring.elements.arrays import OBJECT
from semiring.elements.forms import Finite
from semiring.inference.properties import decide
from semiring.runtime.engine import Engine
from semiring.storage import Block, Dense, Sparse, Table, densified, flipped, sparsified
from semiring.storage.arithmetic import add, multiply
from semiring.storage.dense import ALL
from semiring.storage.entrywise import absorbed, is_symmetric
from semiring.support.memory import fits
from semiring.support.threads import get_threads

NANOSECOND = 1e-9
LANE_BYTES = 256
LAWS = {"idempotent": "a + a = a", "bottleneck": "a product that is the worse of the two weights"}


class Solver(Protocol):
    """A* in some prepared form."""

    @property
    def batch(self) -> int | None:
        """How many rows to ask for at once; None for all of them."""

    @property
    def work_per_row(self) -> float: ...

    def rows(self, seeds: Block) -> Table:
        """seeds · A*, in memory of its own."""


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

    @property
    def n(self) -> int:
        return self.steps.shape[0]

    @cached_property
    def edges(self) -> int:
        return self.steps.count()

    @cached_property
    def sparse(self) -> Sparse:
        return sparsified(self.steps)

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
        if engine.numeric and not isinstance(engine.form, Finite):
            return engine.dtype.itemsize / 70 * NANOSECOND
        return self.scalar_term / 1.5

    @property
    def output_cost(self) -> float:
        """Seconds to write one column of the result."""
        return self.rows * (1.5 * NANOSECOND + self.vector_term) / self.threads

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
            if not holds:
                verdict = (
                    f"is not known to hold in {job.name}"
                    if holds is None
                    else f"{job.name} lacks, {reason}"
                )
                return f"it needs {LAWS[word]}, which {verdict}"
        return self.objection(job)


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
