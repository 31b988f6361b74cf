"""What a closure method is given, and what it must offer."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

from semiring.algebra.elements import OBJECT
from semiring.storage import Block, Sparse, Table, densified, sparsified
from semiring.storage.arithmetic import add, multiply
from semiring.storage.bits import is_boolean
from semiring.storage.entrywise import absorbed
from semiring.support.memory import fits
from semiring.support.threads import get_threads

NANOSECOND = 1e-9


class Solver(Protocol):
    """A* in some prepared form."""

    @property
    def batch(self) -> int | None:
        """How many rows to ask for at once; None for all of them."""

    @property
    def work_per_row(self) -> float: ...

    def rows(self, seeds: Block) -> Table:
        """seeds · A*, in memory of its own."""


@dataclass
class Job:
    """A square matrix, and how many rows of its closure are wanted."""

    steps: Block
    rows: int
    itemsize: int  # of a number in the narrowest encoding on offer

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
    def boolean(self) -> bool:
        return is_boolean(self.steps.engine)

    @property
    def threads(self) -> int:
        return 1 if self.steps.engine.dtype == OBJECT else get_threads()

    @property
    def scalar_term(self) -> float:
        """Seconds for one c + a·b on its own."""
        engine = self.steps.engine
        if engine.dtype == OBJECT:
            return 1000 * NANOSECOND
        return (25 if engine.ragged else 3 if engine.dtype.names else 1.5) * NANOSECOND

    @property
    def vector_term(self) -> float:
        """Seconds for one c + a·b in a long row of them."""
        if self.steps.engine.dtype.kind in "biuf" and not self.steps.engine.ragged:
            return self.itemsize / 70 * NANOSECOND
        return self.scalar_term / 1.5

    @property
    def output_cost(self) -> float:
        """Seconds to write one column of the result."""
        return self.rows * (1.5 * NANOSECOND + self.vector_term) / self.threads

    def dense_cost(self, slowdown: float) -> float:
        """Seconds for n³ terms at `slowdown` times the cost of those in a product."""
        size = 1 / 8 if self.boolean else self.steps.engine.cell_bytes
        if not fits(2 * self.n**2 * size):
            return math.inf
        term = 0.0006 * NANOSECOND if self.boolean else self.vector_term
        return self.n**3 * term * slowdown / self.threads + self.n**2 * size * NANOSECOND / 2


@dataclass(frozen=True)
class Method:
    name: str
    prepare: Callable[[Block], Solver]
    cost: Callable[[Job, float], float]  # seconds, given the least that another method needs
    objection: Callable[[Job], str | None] = lambda job: None
    sparse: bool = False  # `prepare` takes sparse storage
    vectorised: bool = True  # narrow numbers make it faster


class Tabulated:
    """The solver of the methods that work out all of A⁺."""

    batch = None

    def __init__(self, plus: Callable[[Table], Table], steps: Block) -> None:
        self.steps: Block | None = steps
        self.plus = plus(densified(steps, copy=True))
        self.work_per_row = steps.shape[0] ** 2

    def rows(self, seeds: Block) -> Table:
        if seeds is self.steps:  # A · A* is A⁺, and nobody asks twice
            return self.plus
        return densified(add(multiply(seeds, self.plus), seeds))
