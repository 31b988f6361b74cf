"""The arcs of a `Propagator`, and one run of the kernels over them."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from semiring.elements.arrays import Array
from semiring.elements.forms import UnfaithfulError
from semiring.kernels import propagation, structure
from semiring.kernels.propagation import BLOCK, ENDLESS, RUNNING, START, UNREACHED
from semiring.storage import Pattern
from semiring.support.lazy import lazy
from semiring.support.progress import report

MOST_PASSES = 10_000  # over a strong component, besides one for each of its vertices
WORK_FOR_ANY, WORK_PER_ARC = 2_000_000, 1000
TASK_WORK = 1 << 20


class Network:
    """The ends of the arcs. `leaving` sorts them by tail, and its e-th is the user's `given[e]`."""

    def __init__(self, size: int, tails: Array, heads: Array) -> None:
        self.size, self.tails, self.heads = size, tails, heads
        self.given = structure.stable_order(tails, size)
        self.leaving = Pattern((size, size), structure.starts_of(tails, size), heads[self.given])

    @lazy
    def entering(self) -> tuple[Array, Array]:
        order = structure.stable_order(self.heads, self.size)
        return order, structure.starts_of(self.heads, self.size)

    @lazy
    def schedule(self) -> tuple[Array, Array, Array]:
        return Pattern.of(self.leaving.shape, self.tails, self.heads).schedule


@dataclass
class Memory:
    """How the kernels are run: on NumPy's arrays as machine code, or on lists as Python."""

    run: Callable[..., Any]
    zeros: Callable[[int], Any]  # so many cells with no value
    heap: Callable[[int], Any]
    numbers: Callable[[Array], Any]
    arcs: tuple[Any, ...]  # their cells, their starts, their heads and their given places


class EndlessError(Exception):
    """Its argument is a cycle of vertices, each of which keeps changing the next."""


class FailedError(Exception):
    """A user's function raised its cause, at the arc or the ~vertex that is its argument."""


@dataclass
class Run:
    network: Network
    memory: Memory
    roots: Array
    values: Any  # a cell for each root
    passable: Array

    def __post_init__(self) -> None:
        self.start = self._at_roots()

    def _at_roots(self) -> Any:
        cells = self.memory.zeros(self.network.size)
        if isinstance(cells, np.ndarray):
            cells[self.roots] = self.values
        else:
            for v, value in zip(self.roots.tolist(), self.values, strict=True):
                cells[v] = value
        return cells

    def _shared(self) -> tuple[Any, ...]:
        passable = self.memory.numbers(self.passable)
        return self.x, self.winner, self.start, *self.memory.arcs, passable

    def search(self) -> bool:
        """Whether best first serves. An error there may be of its own making, so it says no."""
        n, numbers = self.network.size, self.memory.numbers
        winner = np.full(n, UNREACHED)
        winner[self.roots] = START
        self.x, self.winner = self._at_roots(), numbers(winner)
        self.turn = numbers(np.zeros(n, int))
        heap = self.memory.heap(n + len(self.network.tails) + 1)
        try:
            arrays = *self._shared(), numbers(self.roots), self.turn, *heap
            return bool(self.memory.run(propagation.search, *arrays))
        except UnfaithfulError:
            raise
        except Exception:
            return False

    def settle(self, x: Any = None, most_work: float = np.inf) -> bool:
        """Start afresh, in `x` if it is given. Returns False if it takes over `most_work`."""
        network, numbers = self.network, self.memory.numbers
        n, m, (_, rank, ends) = network.size, len(network.tails), network.schedule
        waiting = np.zeros(n, bool)
        waiting[rank[self.roots]] = True
        self.x, self.winner = x or self.memory.zeros(n), numbers(np.full(n, UNREACHED))
        cause, stack, at = (numbers(np.zeros(size, np.int64)) for size in (n, n + 1, 5))
        plan = *network.entering, *network.schedule, waiting, np.ones(n // BLOCK + 1, bool)
        arrays = *self._shared(), self.memory.zeros(m), *map(numbers, plan), cause, stack, at
        outcome, bound = RUNNING, WORK_FOR_ANY + WORK_PER_ARC * m
        while outcome == RUNNING and at[2] <= bound:
            if at[2] > most_work:
                return False
            try:
                until = int(at[2] + min(TASK_WORK, most_work))
                outcome = self.memory.run(
                    propagation.settle, *arrays, MOST_PASSES, min(until, bound)
                )
            except UnfaithfulError:
                raise
            except Exception as error:
                raise FailedError(int(at[4])) from error
            report("propagating", int(ends[at[0]]), n)
        if outcome in (RUNNING, ENDLESS):
            raise EndlessError(_cycle(cause, int(at[3])))
        return True


def _cycle(cause: Any, v: int) -> list[int]:
    seen: dict[int, int] = {}
    while v not in seen:
        seen[v], v = len(seen), int(cause[v])
    cycle = list(seen)[seen[v] :][::-1]
    first = cycle.index(min(cycle))
    return cycle[first:] + cycle[:first]
