"""The two searches from one source. Each step's matrix is the source's row so far."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from algorithms._vertices import vertices_of
from algorithms._weights import choosing
from algorithms.teaching.working import Step, changed, how_many, sums
from semiring import InputError, Matrix
from semiring.extend import Label, complete, counted, has, quote, same
from semiring.support.text import show, show_element


def _start(A: Matrix[Any], source: Label) -> Step:
    row = A.closure(sources=[source], max_edges=0)
    return Step(f"Start at {show(source)}, with the empty path.", row, marked=(source,))


def bellman_ford_steps(A: Matrix[Any], source: Label) -> Iterator[Step]:
    """A step for each round, which adds an edge to the paths, until one changes nothing.

    If round n still changes the row, the last step is the limit, or a `DivergenceError`.
    """
    n = len(vertices_of(A, "Bellman-Ford"))
    yield (start := _start(A, source))
    before = start.matrix
    for edges in range(1, n + 1):
        kept = before if has(A.semiring, "idempotent") else start.matrix  # no path counts twice
        after = kept + before @ A
        changes = sums(changed(before, after), kept, before, A, after)
        sentence = f"Paths may now have {counted(edges, 'edge')}, {how_many(len(changes))}"
        if not changes:
            yield Step(f"{sentence} This is the source's row of the closure.", after)
            return
        yield Step(sentence, after, changes=changes)
        before = after
    sentence = "Walks that go round a cycle still count, so the rounds go on. This is their limit."
    yield Step(sentence, A.closure(sources=[source]))


def dijkstra_steps(A: Matrix[Any], source: Label) -> Iterator[Step]:
    """A step for each vertex settled. Sums must choose, and no edge may improve a path."""
    vertices_of(A, "Dijkstra's search")
    s = complete(A.semiring)
    choose = complete(choosing(A, "Dijkstra's search").semiring).add
    for u, v, weight in A.entries():
        if not same(choose(s.one, weight), s.one):
            raise InputError(
                f"Dijkstra's search needs edges that never improve a path, but {quote(u)} → "
                f"{quote(v)} weighs {show(weight)}, which is better than the empty path"
            )
    yield (start := _start(A, source))
    row, settled = start.matrix, []
    while waiting := [(v, x) for _, v, x in row.entries() if v not in settled]:
        u, best = waiting[0]
        for v, x in waiting:
            if not same(choose(best, x), best):
                u, best = v, x
        settled.append(u)
        arrive, leave = row.loc[:, [u]], A.loc[[u], :]
        after = row + arrive @ leave
        changes = sums(changed(row, after), row, arrive, leave, after)
        sentence = f"Settle {show(u)}, the best still open, at {show_element(best)}. "
        sentence += f"Follow its edges, {how_many(len(changes))}"
        yield Step(sentence, row := after, u, changes, tuple(settled))
