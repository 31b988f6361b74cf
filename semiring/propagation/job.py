"""One question to a `Propagator`: as machine code where that pays and can be had, or as Python."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from semiring.compiler.dispatch import HUGE, compile_mode, is_large
from semiring.elements.arrays import Array, objects
from semiring.elements.forms import Record, UnfaithfulError
from semiring.elements.structure import plain, same, spare
from semiring.errors import DivergenceError, InputError, SemiringError
from semiring.kernels.propagation import UNREACHED
from semiring.matrix.labels import Vertices
from semiring.propagation.action import python_operations
from semiring.propagation.network import EndlessError, Memory, Run
from semiring.storage import Block
from semiring.storage.encoded import Stage, attempt
from semiring.support.text import arrows, listing, quote

if TYPE_CHECKING:
    from semiring.propagation.propagator import Propagator

PROBES = 8  # start values that are extended first, to see what they become
Found = tuple[Array, Array]  # the winner of each vertex, and the values of those reached


class Job:
    def __init__(self, owner: Propagator[Any], start: Any, through: Vertices) -> None:
        if not isinstance(start, Mapping):
            raise InputError(f"start must be a dict from vertices to values, not {quote(start)}")
        self.owner, self.network, vertices = owner, owner._network, owner._vertices
        given = {vertices.position(v): x for v, x in start.items()}
        self.roots = np.array(sorted(v for v in given if given[v] is not None), np.int64)
        self.values = [spare(plain(given[v])) for v in self.roots.tolist()]
        self.passable = np.ones(len(vertices), bool) if through is None else vertices.mask(through)
        self.work = 6 * (len(vertices) + len(owner._arcs))
        self.examples = self.values + self._probed()
        self.check(self.examples[-4 * PROBES :])

    def _probed(self) -> list[Any]:
        found, starts = [], self.network.leaving.starts
        for u, value in zip(self.roots[:PROBES], self.values, strict=False):
            for arc in self.owner._arcs[self.network.given[starts[u] : starts[u + 1]][:2]]:
                with suppress(Exception):  # the run reports it, with its arc
                    found.append(plain(self.owner.extend(value, arc)))
        return [x for x in found if x is not None]

    def check(self, values: list[Any]) -> None:
        for a in values:
            try:
                twice = self.owner.choose(a, a)
            except Exception as error:
                raise InputError(f"choose({quote(a)}, {quote(a)}) raises {_told(error)}") from error
            if not same(twice, a) and same(a, spare(a)):
                raise InputError(
                    f"choose must be idempotent, but choose({quote(a)}, {quote(a)}) is "
                    f"{quote(twice)}. For a sum over all paths, use a Matrix over a semiring"
                )

    def answer(self, spent: float) -> Found:
        """A run in Python that proves longer than it looked starts again as machine code."""
        may_compile = len(self.roots) and len(self.owner._arcs) and compile_mode() != "never"
        if may_compile and is_large(spent) and (found := self._compiled()):
            return found
        run, most = self.python_run(), HUGE if may_compile and not is_large(spent) else np.inf
        with np.errstate(all="ignore"):
            if not (run.search() or run.settle(most_work=most)):
                return self.answer(np.inf)
        winner = np.array(run.winner, np.int64)
        return winner, objects(run.x)[winner != UNREACHED]

    def python_run(self) -> Run:
        s = python_operations(self.owner.extend, self.owner.choose, self.examples)
        memory = Memory(
            run=lambda kernel, *arguments: kernel(s, *arguments),
            zeros=lambda size: [None] * size,
            heap=lambda _: ([], None),
            numbers=np.ndarray.tolist,
            arcs=self.owner._lists,
        )
        return Run(self.network, memory, self.roots, self.values, self.passable)

    def _compiled(self) -> Found | None:
        with suppress(UnfaithfulError):
            blocks = self.owner._blocks(self.examples)
            return attempt(partial(self._at_stage, blocks), blocks, 3, max(self.work, HUGE), False)
        return None

    def _at_stage(self, blocks: list[Block], stage: Stage) -> Found | None:
        engine, leaving = stage.engine, self.network.leaving
        if not engine.will_compile(np.inf):
            return None
        arcs, values = (stage.encode(block).to_cells()[0] for block in blocks)

        def run(kernel: Any, *arguments: Any) -> Any:
            if engine.obstacle(kernel, *arguments):
                raise UnfaithfulError
            return engine.run(kernel, *arguments, work=30 * self.work)

        memory = Memory(
            run=run,
            zeros=lambda size: engine.zeros((size,)),
            heap=lambda size: (np.empty(size, engine.dtype), np.empty(size, np.int64)),
            numbers=np.asarray,
            arcs=(arcs, leaving.starts, leaving.columns, self.network.given),
        )
        done = Run(self.network, memory, self.roots, values[: len(self.roots)], self.passable)
        if not done.search():
            done.settle()
        is_reached = done.winner != UNREACHED
        if isinstance(form := engine.form, Record):
            return done.winner, form.parts[1].unpack(done.x["f1"][is_reached])
        return done.winner, objects([cell[1] for cell in form.unpack(done.x[is_reached])])

    def explained(self, error: Exception) -> SemiringError:
        names, (place,) = self.owner.labels, error.args
        if isinstance(error, EndlessError):
            cycle = tuple(names[v] for v in place)
            endless = DivergenceError(
                f"the values never settle: {listing(map(quote, cycle), 24)} keep changing, each "
                "after the one before. Either no choice of theirs is stable, or a value improves "
                "each time that it goes round, for longer than the limit on passes",
                cycle[0],
            )
            endless.cycle = cycle
            return endless
        if place < 0:
            return InputError(f"at {quote(names[~place])}, choose raises {_told(error.__cause__)}")
        u, v, arc = self.owner._edge(place)
        return InputError(
            f"on the edge {arrows((u, v), quote)}, with the arc {quote(arc)}, extend raises "
            + _told(error.__cause__)
        )


def _told(error: BaseException | None) -> str:
    return f"{type(error).__name__}: {error}"
