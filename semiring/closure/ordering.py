"""The order in which elimination removes the vertices, and the pattern that it then fills."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from semiring.compiler import dispatch
from semiring.elements.arrays import Array
from semiring.kernels import ordering
from semiring.storage import Pattern
from semiring.storage.pattern import inverse
from semiring.support.memory import memory_limit

UNLIMITED = 1 << 62
TASK_TERMS = 1 << 26


@dataclass(frozen=True)
class Ordering:
    order: Array  # the vertices, first removed first
    rank: Array  # its inverse
    later: Pattern  # by rank: each vertex's neighbours among those removed after it
    acyclic: bool = False  # every edge goes forward, so nothing fills in

    def repeated(self, copies: int) -> Ordering:
        """For so many separate copies of the graph, in which vertex v is v · copies + copy."""
        n, copy = len(self.order), np.arange(copies)[:, np.newaxis]
        order = (self.order * copies + copy).reshape(-1)
        starts = np.append(
            self.later.starts[:-1] + copy * len(self.later), copies * len(self.later)
        )
        later = Pattern((n * copies,) * 2, starts, (self.later.columns + copy * n).reshape(-1))
        return Ordering(order, inverse(order), later, self.acyclic)

    def factor_terms(self) -> Array:
        """How many terms the removal of each vertex takes."""
        terms: Array = (self.later.degrees() * (not self.acyclic)) ** 2 + 1
        return terms

    @cached_property
    def tasks(self) -> tuple[list[tuple[int, int]], int]:
        """Runs of pivots that each take a fraction of a second, and the terms in all."""
        terms = np.cumsum(self.factor_terms())
        cuts = np.unique(np.searchsorted(terms, np.arange(0, terms[-1], TASK_TERMS))).tolist()
        return list(pairwise([*cuts, len(terms)])), int(terms[-1])

    @cached_property
    def tree(self) -> tuple[Array, Array, Array]:
        """By rank: the depth of each arc's later end, and each vertex's parent and depth."""
        n, later = len(self.order), self.later
        parent, depth = np.full(n, n), np.empty(n, np.int64)
        inner = later.degrees() > 0
        parent[inner] = later.columns[later.starts[:-1][inner]]
        dispatch.run(ordering.depths, parent, depth, work=n)
        return depth.astype(np.uint32)[later.columns], parent, depth

    def places(self, pattern: Pattern) -> Array:
        """Where each entry goes, among the diagonal, the upper factor and the lower, end to end."""
        known, places = vars(self).get("_placed", (None, None))
        if known is None or not known.equals(pattern):
            i, j, n = self.rank[pattern.rows()], self.rank[pattern.columns], len(self.rank)
            arcs = self.later.find(np.minimum(i, j), np.maximum(i, j))
            places = np.where(i == j, i, n + arcs + (i > j) * len(self.later))
            vars(self)["_placed"] = pattern, places
        return places  # type: ignore[no-any-return]


def find_ordering(pattern: Pattern, most_steps: float, most_fill: float) -> Ordering | None:
    """A topological order, or else minimum degree. None if that passes either budget."""
    tried_steps, tried_fill = pattern.failed_budgets
    if pattern.ordering is None and (most_steps > 2 * tried_steps or most_fill > 2 * tried_fill):
        pattern.ordering = _topological(pattern) or minimum_degree(pattern, most_steps, most_fill)
        pattern.failed_budgets = min(most_steps, UNLIMITED), min(most_fill, UNLIMITED)
    found: Ordering | None = pattern.ordering
    return found


def _topological(pattern: Pattern) -> Ordering | None:
    if (order := pattern.topological_order) is None:
        return None
    rank = inverse(order)
    later = Pattern.of(pattern.shape, rank[pattern.rows()], rank[pattern.columns])
    return Ordering(order, rank, later, acyclic=True)


def _symmetric(n: int, rows: Array, columns: Array) -> Pattern:
    apart = rows != columns
    ends = np.concatenate([rows[apart], columns[apart]])
    return Pattern.of((n, n), ends, np.roll(ends, len(ends) // 2))


def minimum_degree(pattern: Pattern, most_steps: float, most_fill: float) -> Ordering | None:
    most_steps = int(min(most_steps, UNLIMITED))
    most_fill = int(min(most_fill, memory_limit() // 64))
    n = pattern.shape[0]
    links = _symmetric(n, pattern.rows(), pattern.columns)
    work = 30 * (n + len(links))
    # Hubs go last. Updating one's neighbours after each of them is removed would be quadratic.
    is_hub = links.degrees() > 16 + 10 * n**0.5
    rest, others = links, np.flatnonzero(~is_hub)
    if is_hub.any():
        rows, place = links.rows(), np.cumsum(~is_hub) - 1
        kept = ~is_hub[rows] & ~is_hub[links.columns]
        rest = Pattern.of_sorted((len(others),) * 2, place[rows[kept]], place[links.columns[kept]])
    order = np.empty(len(others), np.int64)
    arrays = rest.starts, rest.columns, order
    if not dispatch.run(ordering.minimum_degree, *arrays, most_steps, most_fill, work=work):
        return None
    order = np.concatenate([others[order], np.flatnonzero(is_hub)])
    rank = inverse(order)

    by_rank, _ = links.of_rows(order)
    arrays = by_rank.starts, rank[by_rank.columns], np.zeros(n, np.int64)
    if not dispatch.run(ordering.trace_fill, *arrays, np.empty(0, np.int64), most_fill, work=work):
        return None
    starts = np.concatenate([[0], np.cumsum(arrays[2])])
    later = np.empty(starts[-1], np.int64)
    dispatch.run(ordering.trace_fill, *arrays[:2], starts.copy(), later, most_fill, work=work)
    return Ordering(order, rank, Pattern((n, n), starts, later))
