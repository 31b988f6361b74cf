"""The cycle with the best ratio of weight to time, as in a timed event graph."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from itertools import chain
from numbers import Real
from operator import itemgetter
from typing import Any

import numpy as np

from algorithms._connectivity import on_cycles
from algorithms._means import Cycle, greedy_cycle, mean_of, newton, powers, with_mean
from algorithms._weights import filled, matrix_of, products
from semiring import InputError, Matrix, MinPlus, Semiring, TooLargeError
from semiring.extend import Array, ElementError, Label, Result, objects, plain, quote, selective

Edge = tuple[Label, Label, Any, Any]
LOOK_AHEAD = 12


@dataclass(frozen=True)
class CycleRatio(Result):
    """`cycle` has the ratio `value`. `edges` are its (u, v, weight, time) among parallel ones."""

    value: Any
    cycle: Cycle
    edges: tuple[Edge, ...] = field(repr=False, compare=False)


def cycle_ratio(edges: Iterable[Edge], semiring: Semiring[Any]) -> CycleRatio | None:
    """Find the best total weight over total time of a cycle, or None if there is no cycle.

    Parameters
    ----------
    edges : iterable of (u, v, weight, time)
        Parallel ones stay apart.
    semiring : Semiring
        It must be selective and have a `mean`, which gets a time as its count.

    Raises
    ------
    InputError
        If a time is negative, or a cycle takes no time at all.

    Examples
    --------
    >>> from algorithms import cycle_ratio
    >>> from semiring import MaxPlus
    >>> cycle_ratio([("a", "b", 3, 0), ("b", "a", 5, 2), ("b", "a", 4, 1)], MaxPlus())
    CycleRatio(value=7.0, cycle=('a', 'b'))
    """
    s = selective(with_mean(semiring, "cycle_ratio"), "cycle_ratio")
    graph = _Timed(edges, s)
    if not len(graph.places):
        return None
    try:
        newton(s, _good_start(graph), graph.ratio, graph.scaled)
    except OverflowError:
        raise TooLargeError(f"a cycle's ratio overflows the numbers of {s.name}") from None
    value, places = graph.best
    first = places.index(min(places))
    chosen = tuple(tuple(graph.edges[i]) for i in graph.places[places[first:] + places[:first]])
    return CycleRatio(value, tuple(plain(edge[0]) for edge in chosen), chosen)


def _good_start(graph: _Timed) -> Cycle:
    """Each vertex takes the edge that looks best some steps ahead, which saves most closures."""
    s = graph.s
    start, ahead = greedy_cycle(graph.scaled(s.one)), filled(s, s.one, graph.n)
    for _ in range(2):
        divided = graph.scaled(s.mean(graph.ratio(start), -1))
        with suppress(TooLargeError):
            for _ in range(LOOK_AHEAD if graph.weights.dtype != object else 0):
                ahead = divided @ ahead
            start = greedy_cycle(divided @ Matrix.from_diagonal(ahead, s)) or start
    return start


def _numbered(ends: list[Label]) -> tuple[list[Label], Array]:
    """The vertices in a matrix's order, and the position of each end among them."""
    if set(map(type, ends)) == {int} and (numbers := np.array(ends)).dtype == np.int64:
        names, positions = np.unique(numbers, return_inverse=True)
        return names.tolist(), positions
    try:
        position = {name: i for i, name in enumerate(dict.fromkeys(ends))}
    except TypeError as error:
        raise InputError(f"an edge's end cannot label a vertex: {error}") from None
    for name in (name for name in position if name is None or name != name):
        raise InputError(f"{name} cannot label a vertex")
    return list(position), np.fromiter(map(position.__getitem__, ends), int)


class _Timed:
    """The edges that lie on cycles, in order of their ends. `places` says where each was given."""

    best: Any = None  # the best ratio so far, and the edges that have it

    def __init__(self, edges: Iterable[Edge], s: Any) -> None:
        if not isinstance(edges, Iterable) or isinstance(edges, Matrix | str):
            raise InputError(f"edges must be a list of (u, v, weight, time), not {quote(edges)}")
        self.s, self.edges = s, edges.tolist() if isinstance(edges, np.ndarray) else list(edges)
        if not set(map(type, self.edges)) <= {tuple, list} or set(map(len, self.edges)) != {4}:
            for edge in self.edges:
                if not isinstance(edge, tuple | list) or len(edge) != 4:
                    raise InputError(f"the edge {quote(edge)} is not (u, v, weight, time)")
        self.edges = [edge for edge in self.edges if edge[2] is not None]
        self.names, numbers = _numbered(
            list(chain.from_iterable(map(itemgetter(0, 1), self.edges)))
        )
        self.n, (tails, heads) = len(self.names), numbers.reshape(-1, 2).T
        weights, times = self._weights(), self._times()
        places = Matrix(weights[np.newaxis], s).entries().arrays()[1]  # those that are not zero
        places = places[on_cycles(self.n, tails[places], heads[places])]
        self.places = places[np.argsort((tails * self.n + heads)[places], kind="stable")]
        self.tails, self.heads = tails[self.places], heads[self.places]
        self.weights, self.times = weights[self.places], times[self.places]
        self._keys, self._divided = self.tails * self.n + self.heads, self.weights
        self._refuse_timeless_cycles()

    def _at_fault(self, i: int, reason: object) -> InputError:
        return InputError(
            f"the edge {quote(self.edges[i][0])} → {quote(self.edges[i][1])}: {reason}"
        )

    def _column(self, place: int) -> Array:
        values = list(map(itemgetter(place), self.edges))
        if set(map(type, values)) <= {int, float}:
            numbers = np.array(values)
            if numbers.dtype != object and not (np.abs(numbers) >= 2**40).any():
                return numbers
        return objects(values)

    def _weights(self) -> Array:
        try:
            weights: Array = self.s.as_array(self._column(2))
        except ElementError as error:
            raise self._at_fault(error.index, error) from None
        return weights

    def _times(self) -> Array:
        times = self._column(3)
        is_suspect = np.ones(len(times), bool) if times.dtype == object else ~(times >= 0)
        for i in np.flatnonzero(is_suspect).tolist():
            time = plain(times[i])
            if not isinstance(times[i], Real | Decimal) or time != time or not 0 <= time < np.inf:
                raise self._at_fault(i, f"its time is {quote(time)}, and must be finite, from 0 up")
            times[i] = Fraction(time) if isinstance(time, Decimal) else time
        return np.array(times.tolist()) if times.dtype == object else times

    def _refuse_timeless_cycles(self) -> None:
        ends = self.tails[self.times == 0], self.heads[self.times == 0]
        if cycle := len(ends[0]) and greedy_cycle(
            matrix_of(MinPlus(), self.n, *ends, np.ones(len(ends[0])))
        ):
            way = " → ".join(quote(self.names[v]) for v in (*cycle, cycle[0]))
            raise InputError(f"the cycle {way} takes no time, so it has no ratio")

    def scaled(self, factor: Any) -> Matrix[Any]:
        """With each weight times `factor` for each unit of its time."""
        self._divided = products(self.s, self.weights, powers(self.s, factor, self.times))
        return matrix_of(self.s, self.n, self.tails, self.heads, self._divided)

    def chosen(self, cycle: Cycle) -> list[int]:
        """Of each step's parallel edges, the best at the last scale."""
        keys = np.multiply(cycle, self.n) + np.roll(cycle, -1)
        found: list[int] = self._keys.searchsorted(keys).tolist()
        ends = self._keys.searchsorted(keys, "right").tolist()
        for step, end in enumerate(ends):
            for i in range(found[step] + 1, end):
                if self.s.precedes(self._divided[i], self._divided[found[step]]):
                    found[step] = i
        return found

    def ratio(self, cycle: Cycle) -> Any:
        chosen = self.chosen(cycle)
        value = mean_of(self.s, self.weights[chosen], self.times[chosen])
        if not self.best or self.s.precedes(value, self.best[0]):
            self.best = value, chosen
        return value
