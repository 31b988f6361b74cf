"""The walks between two vertices, best first and only as they are asked for.

After Lawler and Yen, each walk but the first leaves an earlier one by some edge, and goes on as
well as it can. A tree of the best paths to the target tells how well. For a simple path that is
only a bound, so the search for its rest is put off until the bound is the best that is left.
"""

from __future__ import annotations

import heapq
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cmp_to_key, partial
from itertools import chain, count
from typing import Any

import numpy as np

from semiring.closure.tree import Walk
from semiring.compiler import dispatch
from semiring.elements.arrays import Array
from semiring.elements.forms import UnfaithfulError
from semiring.kernels import ranking
from semiring.paths.trees import towards
from semiring.runtime.calls import Repeated
from semiring.runtime.ragged import Cells
from semiring.storage import Dense, Sparse, sparsified
from semiring.storage.encoded import Stage, attempt
from semiring.storage.entrywise import absorbed, dominates

FIRST_FEW = 8  # of the ways to leave a walk, which are kept until they are used up


@dataclass
class _Candidate:
    """A whole walk, if `way` is None; or else that one of the ways to leave a `found` walk."""

    weight: Any
    found: _Found
    way: int | None


@dataclass
class _Found:
    edges: Array
    first: int  # so many of them are shared with all that come of it
    bounds: list[Any] | None = None
    tickets: Array | None = None
    ways: int = 0


class _Ranking:
    def __init__(self, stage: Stage, given: Sparse, u: int, v: int, simple: bool) -> None:
        lists = sparsified(stage.encode(given, remember=True))
        self.stage, self.edges, self.u, self.v = stage, lists.split(), u, v
        self.engine = engine = self.edges.engine
        firsts = self.edges.cells
        if len(firsts) > lists.count():
            firsts = firsts[np.cumsum(lengths := lists.cells.lengths()) - lengths]
        self.onward, self.after = towards(Sparse(engine, lists.pattern, firsts), v)
        stage.verify(Dense(engine, self.onward[np.newaxis]))
        self.simple = simple and not lists.pattern.is_acyclic
        self.work = lists.shape[0] + len(firsts)
        self._deviations = Repeated(engine, ranking.deviations, *self.edges.arrays(), self.onward)
        self._complete = Repeated(engine, ranking.complete, *self.edges.arrays(), self.onward)
        self._worsening = self.simple and absorbed(lists)
        self._rest = np.empty(lists.shape[0], np.int64)
        if self.simple:
            self._via, self._best = np.full(len(self._rest), -1), engine.zeros(self._rest.shape)
            self._keys = engine.uninitialised((self.edges.count() + 2,))

    def _survey(self, found: _Found, wanted: int) -> Cells:
        """List the best ways to leave a walk, and give its own weight."""
        vertices = np.append(self.u, self.edges.pattern.columns[found.edges])
        degrees = self.edges.pattern.starts[vertices + 1] - self.edges.pattern.starts[vertices]
        keys = self.engine.uninitialised((int(degrees.sum()) + 2,))
        bounds, found.tickets = self.engine.zeros((wanted,)), np.empty(wanted, np.int64)
        visited = np.zeros(len(self._rest) * self.simple, bool)
        walk = found.edges, self.u, found.first, visited
        found.ways = int(self._deviations(*walk, bounds, found.tickets, keys, work=self.work))
        found.bounds = self.engine.elements(bounds).tolist()
        return keys[:1]

    def _completed(self, prefix: Array, bound: Any) -> _Candidate | None:
        if not self.simple:
            start = self.edges.pattern.columns[prefix[-1]] if len(prefix) else self.u
            arrays = *self.edges.arrays()[1:], self.after, int(start), self._rest
            rest = self._rest[: dispatch.run(ranking.follow, *arrays, work=self.work)]
            return _Candidate(bound, _Found(np.concatenate([prefix, rest]), len(prefix)), None)
        ends = prefix, self.u, self.v, int(self._worsening), self._via, self._best
        while (length := self._complete(*ends, self._keys, self._rest, work=self.work)) == -2:
            self._keys = self.engine.uninitialised((4 * len(self._keys),))
        if length < 0:
            return None
        found = _Found(np.concatenate([prefix, self._rest[:length][::-1]]), len(prefix))
        return _Candidate(self.engine.elements(self._keys[:1])[0], found, None)

    def __iter__(self) -> Iterator[tuple[Array, Cells]]:
        """The edges and the weight of each walk."""
        s, turns, heap = self.engine.interpreted, count(), list[tuple[Any, ...]]()
        by_weight = _ordered_by(s.precedes)

        def offer(candidate: _Candidate | None) -> None:
            if candidate:  # of those that tie, a whole walk goes first
                key = by_weight(candidate.weight), candidate.way is not None, next(turns)
                heapq.heappush(heap, (*key, candidate))

        def offer_way(found: _Found, way: int) -> None:
            if found.bounds and way < found.ways:
                if way == len(found.bounds):
                    self._survey(found, min(4 * way, found.ways))
                offer(_Candidate(found.bounds[way], found, way))

        if self.after[self.u] >= 0:
            offer(self._completed(np.arange(0), self.engine.elements(self.onward[[self.u]])[0]))
        while heap:
            candidate = heapq.heappop(heap)[-1]
            found, way = candidate.found, candidate.way
            if way is None:
                yield found.edges, self._survey(found, FIRST_FEW)
            else:
                position, edge = divmod(int(found.tickets[way]), self.edges.count())
                offer(self._completed(np.append(found.edges[:position], edge), candidate.weight))
            offer_way(found, 0 if way is None else way + 1)


def _ordered_by(precedes: Any) -> Any:
    return cmp_to_key(lambda a, b: -1 if precedes(a, b) else int(precedes(b, a)))


def ranked(edges: Sparse, u: int, v: int, simple: bool) -> Iterator[Walk]:
    """For single weights that sums choose among, or lists of the best of such."""
    given: set[bytes] = set()

    def walks(stage: Stage) -> Iterator[Walk]:
        order, last = _Ranking(stage, edges, u, v, simple), None
        for chosen, weight in order:
            stage.verify_items(weight)
            if not order.engine.nonzero(weight)[0]:
                continue
            if last is not None and not dominates(order.engine, last, weight)[0]:
                weight = last  # two products of the same weights have rounded apart
            last = weight.copy()
            if chosen.tobytes() not in given:
                given.add(chosen.tobytes())
                vertices = [u, *order.edges.pattern.columns[chosen].tolist()]
                steps = partial(stage.weights, order.edges.cells[chosen])
                yield vertices, stage.weights(weight)[0], steps

    def start(stage: Stage) -> tuple[Iterator[Walk], Walk | None]:
        return (rest := walks(stage)), next(rest, None)

    while True:  # a later walk may need a wider encoding, and then all is ranked again
        rest, first = attempt(start, [edges], None, edges.count(), narrow=False)
        with suppress(UnfaithfulError):
            yield from chain([first] if first else [], rest)
            return
