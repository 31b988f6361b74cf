"""Where the entries of a sparse matrix are, and what follows from that alone."""

from __future__ import annotations

from typing import Any

import numpy as np

from semiring.compiler import dispatch
from semiring.elements.arrays import Array
from semiring.kernels import structure
from semiring.support.lazy import lazy

SMALL = 100  # vertices, which are not worth importing SciPy for


class Pattern:
    """Row i has the columns columns[starts[i] : starts[i + 1]]."""

    def __init__(self, shape: tuple[int, int], starts: Array, columns: Array) -> None:
        self.shape = shape
        self.starts = starts
        self.columns = columns
        self.ordering: Any = None  # kept here by elimination, for matrices that share a pattern
        self.failed_budgets: tuple[float, float] = (-1, -1)  # of its last search for one

    @classmethod
    def of_sorted(cls, shape: tuple[int, int], rows: Array, columns: Array) -> Pattern:
        starts = structure.starts_of(rows, shape[0])
        return cls(shape, starts, np.ascontiguousarray(columns, np.int64))

    @classmethod
    def of(cls, shape: tuple[int, int], rows: Array, columns: Array) -> Pattern:
        """From places in any order, which may repeat."""
        return sorted_entries(shape, rows, columns)[0]

    def __getstate__(self) -> dict[str, Any]:
        return {name: x for name, x in vars(self).items() if not hasattr(Pattern, name)}

    def __len__(self) -> int:
        return len(self.columns)

    def equals(self, other: Pattern) -> bool:
        return other is self or (
            np.array_equal(self.starts, other.starts)
            and np.array_equal(self.columns, other.columns)
        )

    def degrees(self) -> Array:
        return np.diff(self.starts)

    def rows(self) -> Array:
        return np.repeat(np.arange(self.shape[0]), self.degrees())

    @lazy
    def transposition(self) -> tuple[Pattern, Array]:
        """The transposed pattern, and for each of its entries the entry here."""
        starts = structure.starts_of(self.columns, self.shape[1])
        if dispatch.is_large(len(self) / 2):
            rows, order = np.empty(len(self), np.int64), np.empty(len(self), np.int64)
            arrays = self.starts, self.columns, starts.copy(), rows, order
            dispatch.run(structure.transpose, *arrays, work=len(self))
        else:
            rows = self.rows()[order := np.argsort(self.columns, kind="stable")]
        transposed = Pattern(self.shape[::-1], starts, rows)
        if not (self.ordering and self.ordering.acyclic):  # any other order ignores direction
            transposed.ordering, transposed.failed_budgets = self.ordering, self.failed_budgets
        return transposed, order

    def of_rows(self, rows: Array | slice) -> tuple[Pattern, Array | slice]:
        """Some rows, and which entries they hold."""
        if isinstance(rows, slice) and (rows.step or 1) == 1:
            first, last, _ = rows.indices(self.shape[0])
            starts = self.starts[first : max(first, last) + 1]
            entries: Array | slice = slice(starts[0], starts[-1])
            starts = starts - starts[0]
        else:
            begins = self.starts[:-1][rows]
            lengths = self.starts[1:][rows] - begins
            starts = np.concatenate([[0], np.cumsum(lengths)])
            entries = np.repeat(begins - starts[:-1], lengths) + np.arange(starts[-1])
        return Pattern((len(starts) - 1, self.shape[1]), starts, self.columns[entries]), entries

    def find(self, rows: Array, columns: Array) -> Array:
        """The number of the entry in each of these places, or −1."""
        places = np.empty(len(rows), np.int64)
        wanted = (np.ascontiguousarray(x, np.int64) for x in (rows, columns))
        dispatch.run(structure.find, self.starts, self.columns, *wanted, places, work=5 * len(rows))
        return places

    def where(self, keep: Array) -> Pattern:
        kept_before = np.concatenate([[0], np.cumsum(keep)])
        return Pattern(self.shape, kept_before[self.starts], self.columns[keep])

    def search_tree(self, seeds: Array) -> Array:
        """Each vertex's parent in a breadth-first search: itself for a seed, −1 if not reached."""
        parent = np.full(self.shape[0], -1)
        arrays = self.starts, self.columns, np.ascontiguousarray(seeds, np.int64), parent
        dispatch.run(structure.breadth_first, *arrays, work=len(self) + len(seeds))
        return parent

    def reached(self, seeds: Array) -> Array:
        return self.search_tree(seeds) >= 0

    def count_reached(self, seeds: Pattern, most: float, work: float) -> Array | None:
        """How many vertices each row of seeds reaches, unless they pass `most` in all."""
        counts, most = np.empty(seeds.shape[0], np.int64), int(min(most, 1 << 62))
        arrays = self.starts, self.columns, seeds.starts, seeds.columns, counts
        total = dispatch.run(structure.count_reached, *arrays, most, work=work)
        return counts if total <= most else None

    @lazy
    def depth(self) -> int:
        """How many hops it takes from the busiest vertex to all that it reaches."""
        parent = self.search_tree(np.array([self.degrees().argmax()]))
        return int(roots_and_depths(parent, work=len(self))[1].max())

    @lazy
    def topological_order(self) -> Array | None:
        """An order in which every edge goes forward, if there is no cycle."""
        n = self.shape[0]
        direction = dispatch.run(structure.direction, self.starts, self.columns, work=n + len(self))
        if direction:
            return None if direction == 2 else np.arange(n)[::direction].copy()
        entering, order = np.bincount(self.columns, minlength=n), np.empty(n, np.int64)
        arrays = self.starts, self.columns, entering, order
        placed = dispatch.run(structure.topological, *arrays, work=n + len(self))
        return order if placed == n else None

    @property
    def is_acyclic(self) -> bool:
        return self.topological_order is not None

    @lazy
    def components(self) -> Array:
        """The number of each vertex's strong component. The edges between those go forward."""
        from scipy.sparse import csgraph, csr_array

        links = csr_array((np.ones(len(self)), self.columns, self.starts), shape=self.shape)
        count, labels = csgraph.connected_components(links, connection="strong")
        component: Array = count - 1 - labels.astype(np.int64)
        tails, heads = np.repeat(component, self.degrees()), component[self.columns]
        if (tails > heads).any():  # SciPy has numbered them backward, but does not promise to
            between = Pattern.of((count, count), tails[tails != heads], heads[tails != heads])
            return np.argsort(between.topological_order)[component]  # type: ignore[arg-type]
        return component

    @lazy
    def schedule(self) -> tuple[Array, Array, Array]:
        """The vertices by component, with few edges backward; the inverse; where each starts."""
        n = self.shape[0]
        done, stack = np.empty(n, np.int64), np.empty(2 * n + 2, np.int64)
        arrays = self.starts, self.columns, np.arange(n), np.zeros(n, np.int64), 1, stack, done
        dispatch.run(structure.depth_first, *arrays, work=n + len(self))
        component = self.components if n > SMALL else np.zeros(n, np.int64)
        order = done[::-1][structure.stable_order(component[done[::-1]], n)]
        return order, inverse(order), structure.starts_of(component, int(component.max()) + 1)


def inverse(order: Array) -> Array:
    rank = np.empty_like(order)
    rank[order] = np.arange(len(order))
    return rank


def roots_and_depths(parent: Array, work: int = 0) -> tuple[Array, Array]:
    """In a forest whose roots are their own parents. Outside it, they are −1 and 0.

    It compiles if the job of so much `work` that found the forest did.
    """
    root, depth = np.full(len(parent), -1), np.zeros(len(parent), np.int64)
    dispatch.run(structure.roots_and_depths, parent, root, depth, work=work + 2 * len(parent))
    return root, depth


def sorted_entries(
    shape: tuple[int, int], rows: Array, columns: Array
) -> tuple[Pattern, Array, Array | None]:
    """The pattern of entries in any order; the order that sorts them; and if any place comes
    twice, which are the first in theirs."""
    keys = rows * shape[1] + columns
    if (keys[1:] > keys[:-1]).all():
        return Pattern.of_sorted(shape, rows, columns.copy()), np.arange(len(keys)), None
    order = structure.stable_order(columns, shape[1])
    order = order[structure.stable_order(rows[order], shape[0])]
    keys = keys[order]
    is_first = np.append(True, keys[1:] != keys[:-1])
    firsts = order[is_first]
    pattern = Pattern.of_sorted(shape, rows[firsts], columns[firsts])
    return pattern, order, None if len(pattern) == len(order) else is_first
