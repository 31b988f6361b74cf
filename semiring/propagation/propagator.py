"""`Propagator`: its questions, and what it keeps between them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from itertools import repeat
from typing import Any, Generic, TypeVar

import numpy as np

from semiring.elements.arrays import Array, ElementError, objects, refuse_nan, spares
from semiring.elements.fitting import fitting
from semiring.elements.structure import members, spare
from semiring.errors import InputError
from semiring.inference import intake
from semiring.kernels.propagation import START, UNREACHED
from semiring.matrix.incoming import missing
from semiring.matrix.labels import Label, Vertices, number_vertices
from semiring.propagation.action import Action
from semiring.propagation.job import Job
from semiring.propagation.network import EndlessError, FailedError, Network
from semiring.propagation.solution import Solution
from semiring.runtime.engine import Engine
from semiring.storage import Block, Dense
from semiring.support.lazy import lazy
from semiring.support.progress import report
from semiring.support.text import quote

V = TypeVar("V")


class Propagator(Generic[V]):
    """A graph whose arcs act on values: departure times, facts about a program, or routes.

    Parameters
    ----------
    edges : iterable of (u, v, arc)
        An arc may be anything, and parallel ones stay apart.
    extend : callable
        `extend(value, arc)` is the value at v given that at u, or None for no value.
    choose : callable
        `choose(a, b)` picks one of two values, or merges them. `choose(a, a)` must be a.
        Neither function may change its arguments.
    labels : list, optional
        The vertices in order, which may include some with no edge.

    Raises
    ------
    InputError
        If an edge is no triple, or ends at a vertex that is not among `labels`.

    Examples
    --------
    >>> from semiring import Propagator
    >>> def next_arrival(now, line):
    ...     every, minutes = line
    ...     return now + -now % every + minutes
    >>> lines = [("a", "b", (10, 7)), ("b", "c", (15, 4))]
    >>> Propagator(lines, extend=next_arrival).solve({"a": 3}).values
    {'a': 3, 'b': 17, 'c': 34}
    """

    def __init__(
        self,
        edges: Iterable[tuple[Label, Label, Any]],
        *,
        extend: Callable[[V, Any], V | None],
        choose: Callable[[V, V], V] = min,  # type: ignore[assignment]
        labels: Vertices = None,
    ) -> None:
        for name, function in ("extend", extend), ("choose", choose):
            if not callable(function):
                raise InputError(f"`{name}` must be a function, not {quote(function)}")
        if not isinstance(edges, Iterable) or isinstance(edges, str | bytes):
            raise InputError(f"edges must be a list of (u, v, arc), not {quote(edges)}")
        listed = list(edges)
        for edge in listed:
            if not isinstance(edge, tuple | list | np.ndarray) or len(edge) != 3:
                raise InputError(f"the edge {quote(edge)} is not (u, v, arc)")
        tails, heads, arcs = ([edge[i] for edge in listed] for i in range(3))
        self._vertices, *ends = number_vertices(tails, heads, labels)
        self._network = Network(len(self._vertices), *ends)
        self._arcs, self._functions = spares(objects(arcs)), (extend, choose)
        self._stored: dict[Any, Dense] = {}  # the arcs, beside each kind of value so far
        self._examples: list[Any] = []
        self._spent = 0

    def __reduce__(self) -> tuple[Any, ...]:
        return _restore, (self.edges, self.extend, self.choose, self._vertices.values)

    def __repr__(self) -> str:
        return f"<Propagator of {len(self._vertices):,} vertices and {len(self._arcs):,} arcs>"

    @property
    def extend(self) -> Callable[[V, Any], V | None]:
        """As it was given."""
        return self._functions[0]

    @property
    def choose(self) -> Callable[[V, V], V]:
        """As it was given."""
        return self._functions[1]

    @property
    def labels(self) -> tuple[Label, ...]:
        """The vertices."""
        return self._vertices.as_tuple

    @property
    def edges(self) -> tuple[tuple[Label, Label, Any], ...]:
        """Each (u, v, arc), in the order given."""
        return tuple(map(self._edge, range(len(self._arcs))))

    def _edge(self, i: int) -> tuple[Label, Label, Any]:
        u, v = (self._vertices.values[x[i]] for x in (self._network.tails, self._network.heads))
        return u, v, spare(self._arcs[i])

    def solve(self, start: Mapping[Label, V], *, through: Vertices = None) -> Solution[V]:
        """Find values with x[v] = choose(start[v], extend(x[u], arc) for each arc into v).

        Where `extend` is monotone, those are the best over all paths. Otherwise they are a stable
        state, such as routers reach when one at a time chooses afresh from its neighbours.

        Parameters
        ----------
        start : dict
            A value for some vertices.
        through : list of labels, optional
            The vertices that a path may pass. Any other sends on just its start value.

        Raises
        ------
        InputError
            If a vertex is unknown, a function raises, or `choose` is seen not to be idempotent.
        DivergenceError
            If the values do not settle, in some 10,000 passes. Its `cycle` keeps changing.

        Examples
        --------
        >>> from semiring import Propagator
        >>> roads = Propagator([("a", "b", 2), ("b", "c", 3)], extend=lambda x, w: x + w)
        >>> roads.solve({"a": 0}).path("c").edges
        (('a', 'b', 2), ('b', 'c', 3))
        """
        job = Job(self, start, through)
        self._spent, self._examples = self._spent + job.work, job.examples or self._examples
        try:
            winner, values = job.answer(self._spent)
        except (EndlessError, FailedError) as error:
            raise job.explained(error) from error.__cause__
        reached = np.flatnonzero(winner != UNREACHED)
        for v, value in zip(job.roots, job.values, strict=True):
            if winner[v] == START:  # as it was given, where a cell may have made it a float
                values[reached.searchsorted(v)] = value
        job.check(values[:: 1 + len(values) // 32].tolist())
        names = self._names[reached].tolist()
        for place in np.flatnonzero(missing(values)):
            raise InputError(f"at {quote(names[place])}, choose gives None, which is no value")
        try:
            refuse_nan(values)
        except ElementError as error:
            raise InputError(f"the value of {quote(names[error.index])} is NaN") from None
        report("propagating", len(winner), len(winner))
        found = dict(zip(names, values.tolist(), strict=True))
        return Solution(
            found, self._vertices, winner, self._network.tails, self._arcs, job.passable
        )

    def steps(self, start: Mapping[Label, V]) -> Iterator[tuple[Label, V | None]]:
        """Each (vertex, new value) on the way that `solve` takes. None is a value withdrawn.

        If the values never settle, it ends with the `DivergenceError`.
        """
        job, changes = Job(self, start, None), _Changes(len(self._vertices))
        run, failure = job.python_run(), None
        if run.search():
            changes.log = [(v, run.x[v]) for v in np.argsort(run.turn) if run.turn[v]]
        else:
            try:
                run.settle(changes)
            except (EndlessError, FailedError) as error:
                failure = error
        yield from ((self._vertices.values[v], value) for v, value in changes.log)
        if failure:
            raise job.explained(failure) from failure.__cause__

    @lazy
    def _names(self) -> Array:
        return objects(self.labels)

    @lazy
    def _lists(self) -> tuple[list[Any], ...]:
        leaving, given = self._network.leaving, self._network.given
        return tuple(
            x.tolist() for x in (self._arcs[given], leaving.starts, leaving.columns, given)
        )

    def _blocks(self, examples: list[Any]) -> list[Block]:
        """The arcs and these values as cells of one form."""
        kind = type(examples[0]), fitting(objects(examples))
        if kind not in self._stored:
            s = Action(self.extend, self.choose, spare(examples[0]), self._arcs[0])
            arcs = zip(repeat(False), repeat(s.zero[1]), self._arcs[self._network.given])
            form, cells = intake.stored(
                s, objects([*arcs, *((True, x, s.zero[2]) for x in examples)])
            )
            self._stored[kind] = Dense(Engine(s, form), cells[np.newaxis, : len(self._arcs)])
        arcs_block = self._stored[kind].using(engine := self._stored[kind].engine.renewed())
        values = objects([(True, x, engine.algebra.zero[2]) for x in examples])
        return [arcs_block, Dense(engine, engine.cells(values)[np.newaxis])]

    def _likely_blocks(self) -> tuple[list[Block], str]:
        """For `backend`: with the last start values, or else with the first that `extend` takes."""
        if not len(self._arcs):
            raise InputError("a Propagator with no arcs has nothing to compile")
        if self._examples:
            return self._blocks(self._examples), ""
        arc = self._arcs[0]
        for value in 0.0, 0, frozenset(), arc, *members(arc), (0.0, 0.0):
            with suppress(Exception):
                found: list[Any] = [
                    x for x in (value, self.extend(spare(value), arc)) if x is not None
                ]
                self.choose(found[0], found[-1])
                return self._blocks(found), f" That is for start values such as {quote(value)}."
        return self._blocks([object()]), " That may change once `solve` has seen start values."


class _Changes(list[Any]):
    """Values that keep a log."""

    def __init__(self, size: int) -> None:
        super().__init__([None] * size)
        self.log: list[tuple[Any, Any]] = []

    def __setitem__(self, v: Any, value: Any) -> None:
        self.log.append((v, value))
        super().__setitem__(v, value)


def _restore(edges: Any, extend: Any, choose: Any, labels: Any) -> Propagator[Any]:
    """Pickles name this function, so it must keep its place and its arguments."""
    return Propagator(edges, extend=extend, choose=choose, labels=labels)
