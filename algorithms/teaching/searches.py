"""The two searches from one source. Each step's matrix is the source's row so far.

The searches from several sources go in step, as the rows of one matrix.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import tee
from typing import Any, NamedTuple

import numpy as np

from algorithms._vertices import vertices_of
from algorithms._weights import choosing
from algorithms.teaching.working import Step, Sum, grid, how_many, sums
from semiring import Boolean, InputError, Matrix
from semiring.extend import Label, complete, counted, has, quote, same
from semiring.support.text import show, show_element


class _Round(NamedTuple):
    rows: Matrix[Any]
    changes: tuple[Sum, ...]
    settled: Sequence[tuple[Label, Any] | None] = ()  # by each source, with its weight

    def of(self, i: int) -> tuple[Matrix[Any], tuple[Sum, ...]]:
        source = self.rows.row_labels[i]
        return self.rows[i : i + 1, :], tuple(c for c in self.changes if c.row == source)


def _start(rows: Matrix[Any], i: int) -> Step:
    source = rows.row_labels[i]
    sentence = f"Start at {show(source)}, with the empty path."
    return Step(sentence, rows[i : i + 1, :], marked=(source,))


def _only(rows: Matrix[Any], pairs: set[tuple[Label, Label]]) -> Matrix[Any]:
    mask = [[(u, v) in pairs for v in rows.column_labels] for u in rows.row_labels]
    return rows.masked(Matrix(np.array(mask), Boolean()))


def bellman_ford_steps(A: Matrix[Any], source: Label) -> Iterator[Step]:
    """A step for each round, which adds an edge to the paths, until one changes nothing.

    If round n still changes the row, the last step is the limit, or a `DivergenceError`.
    """
    yield from bellman_ford_from_each(A, [source])[0]


def bellman_ford_from_each(A: Matrix[Any], sources: Sequence[Label]) -> list[Iterator[Step]]:
    n = len(vertices_of(A, "Bellman-Ford"))
    start, idempotent = A.closure(sources=list(sources), max_edges=0), has(A.semiring, "idempotent")

    def rounds() -> Iterator[_Round]:
        before = news = start
        for _ in range(n):
            kept = before if idempotent else start  # no path counts twice
            after = kept + news @ A
            yield _Round(after, changes := sums(before, after, kept, news, A))
            # If a + a = a, only what has just changed can tell.
            news = _only(after, {(c.row, c.column) for c in changes}) if idempotent else after
            before = after

    def steps(i: int, taken: Iterator[_Round]) -> Iterator[Step]:
        yield _start(start, i)
        for edges, (row, changes) in enumerate((x.of(i) for x in taken), 1):
            sentence = f"Paths may now have {counted(edges, 'edge')}, {how_many(len(changes))}"
            if not changes:
                yield Step(f"{sentence} This is the source's row of the closure.", row)
                return
            yield Step(sentence, row, changes=changes)
        sentence = (
            "Walks that go round a cycle still count, so the rounds go on. This is their limit."
        )
        yield Step(sentence, A.closure(sources=[sources[i]]))

    return [steps(*each) for each in enumerate(tee(rounds(), len(sources)))]


def dijkstra_steps(A: Matrix[Any], source: Label) -> Iterator[Step]:
    """A step for each vertex settled. Sums must choose, and no edge may improve a path."""
    yield from dijkstra_from_each(A, [source])[0]


def dijkstra_from_each(A: Matrix[Any], sources: Sequence[Label]) -> list[Iterator[Step]]:
    vertices, s = vertices_of(A, "Dijkstra's search"), complete(A.semiring)
    choose = complete(choosing(A, "Dijkstra's search").semiring).add
    for u, v, weight in A.entries():
        if not same(choose(s.one, weight), s.one):
            raise InputError(
                f"Dijkstra's search needs edges that never improve a path, but {quote(u)} → "
                f"{quote(v)} weighs {show(weight)}, which is better than the empty path"
            )
    start = A.closure(sources=list(sources), max_edges=0)
    done: set[tuple[Label, Label]] = set()

    def best_open(source: Label, row: list[Any]) -> tuple[Label, Any] | None:
        found = None
        for v, x in zip(vertices, row, strict=True):
            is_open = (source, v) not in done and not same(x, s.zero)
            if is_open and not (found and same(choose(found[1], x), found[1])):
                found = v, x
        return found

    def rounds(rows: Matrix[Any]) -> Iterator[_Round]:
        while any(best := list(map(best_open, rows.row_labels, grid(rows)))):
            done.update(now := {(u, x[0]) for u, x in zip(rows.row_labels, best, strict=True) if x})
            after = rows + (arrive := _only(rows, now)) @ A
            yield _Round(after, sums(rows, after, rows, arrive, A), best)
            rows = after

    def steps(i: int, taken: Iterator[_Round]) -> Iterator[Step]:
        yield _start(start, i)
        settled: tuple[Label, ...] = ()
        for each in taken:
            if not (best := each.settled[i]):
                return
            (row, changes), settled = each.of(i), (*settled, best[0])
            sentence = f"Settle {show(best[0])}, the best still open, at {show_element(best[1])}. "
            sentence += f"Follow its edges, {how_many(len(changes))}"
            yield Step(sentence, row, best[0], changes, settled)

    return [steps(*each) for each in enumerate(tee(rounds(start), len(sources)))]
