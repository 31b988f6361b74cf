"""The rounds of the closures and the two bisections, as the code that computes them passes by."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from algorithms import bottleneck, center
from algorithms._distances import lengths
from algorithms._vertices import vertices_of
from algorithms._weights import is_unweighted
from algorithms.paper.gb import gb, has_full_closure
from algorithms.teaching.working import Change, Step, changed, grid, how_many, sums
from semiring import Boolean, Matrix
from semiring.extend import Array, has, same
from semiring.support.text import counted, listing, show, show_element


def _with_empty_paths(plus: Matrix[Any]) -> Step:
    sentence = (
        "Add the empty path from each vertex to itself, on the diagonal. This is the closure."
    )
    return Step(sentence, plus + plus**0)


def floyd_steps(A: Matrix[Any]) -> Iterator[Step]:
    """A step for each pivot of Floyd's closure, and a last one that adds the identity."""
    vertices, before = vertices_of(A, "Floyd's closure"), A
    for k, after in enumerate(A.steps("floyd")):
        star = _star_at(before, k)
        x, y = grid(before), grid(after)
        changes = tuple(
            Change(vertices[i], vertices[j], x[i][j], x[i][k], star, x[k][j], y[i][j])
            for i, j in changed(x, y)
        )
        sentence = f"Paths may now pass through {show(vertices[k])}, {how_many(len(changes))}"
        sentence += _going_round(A, k, star)
        yield Step(sentence, after, vertices[k], changes)
        before = after
    yield _with_empty_paths(before)


def _star_at(A: Matrix[Any], k: int) -> Any:
    return A[k : k + 1, k : k + 1].closure()[0, 0]


def _going_round(A: Matrix[Any], k: int, star: Any) -> str:
    if same(star, A.semiring.one):
        return ""
    return f" Going round {show(A.row_labels[k])} any number of times weighs {show_element(star)}."


def elimination_steps(A: Matrix[Any]) -> Iterator[Step]:
    """A step for each vertex removed, and a last one with the closure.

    It is Floyd's round, on the vertices that remain. The row and the column of a removed vertex
    stay as they were when it went: they are the factors.
    """
    vertices_of(A, "elimination")
    yield from eliminated(A, floyd_steps(A))


def eliminated(A: Matrix[Any], floyd: Iterable[Step]) -> Iterator[Step]:
    vertices, table = A.row_labels, A
    for k, step in enumerate(floyd):
        if k == len(vertices):
            sentence = "Put the vertices back, the last first, to get every pair: the closure."
            yield Step(sentence, step.matrix)
            return
        remain = np.arange(len(vertices)) > k
        rest = Matrix(np.outer(remain, remain), Boolean(), A.labels)
        later = set(vertices[k + 1 :])
        changes = tuple(c for c in step.changes if c.row in later and c.column in later)
        sentence = f"Remove {show(vertices[k])}, and join what led in to what led out, "
        sentence += how_many(len(changes)) + _going_round(A, k, _star_at(table, k))
        table = table.masked(rest, complement=True) + step.matrix.masked(rest)
        yield Step(sentence, table, vertices[k], changes, vertices[: k + 1])


def squaring_steps(A: Matrix[Any]) -> Iterator[Step]:
    """A step for each doubling of the paths' length, and a last one that adds the identity."""
    vertices_of(A, "squaring")
    before = longest = A
    for rounds, after in enumerate(A.steps("squaring"), 1):
        if rounds > 1:  # where a path must not count twice, only the longest are continued
            longest = before if has(A.semiring, "idempotent") else longest @ longest
        changes = sums(before, after, before, longest, before)
        sentence = f"Paths may now have up to {2**rounds:,} edges, {how_many(len(changes))}"
        yield Step(sentence, after, changes=changes)
        before = after
    yield _with_empty_paths(before)


def center_steps(A: Matrix[Any], *, direction: str = "out") -> Iterator[Step]:
    """The squaring and the bisection of `graph_center(A, method="doubling")`."""
    lengths(A, direction, "the centre")
    vertices, n, steps = A.row_labels, A.shape[0], []
    verbs = {
        "start": "Start with",
        "square": "Double to",
        "bisect": "Try",
        "finish": "The least is",
    }
    unit = "hop" if is_unweighted(A) else "unit"

    def watch(phase: str, length: int, reach: Matrix[Boolean], covering: Array) -> None:
        who = tuple(vertices[i] for i in np.flatnonzero(covering))
        outcome = f"enough for {listing(who)}" if who else "no vertex covers the graph yet"
        shown = Matrix(reach[:n, :n].to_numpy(), Boolean(), vertices)
        steps.append(Step(f"{verbs[phase]} {counted(length, unit)}: {outcome}.", shown, marked=who))

    center.by_doubling(A, direction, watch)
    return iter(steps)


def bottleneck_steps(A: Matrix[Any]) -> Iterator[Step]:
    """The bisection of `graph_bottleneck(A, method="threshold")`, with the edges that it keeps."""
    A = bottleneck.checked(A)
    steps = []

    def connects(threshold: Any, edges: Matrix[Boolean]) -> bool:
        connected = has_full_closure(threshold, edges)
        kept = counted(len(edges.entries()), "directed edge")
        outcome = "every pair is joined" if connected else "some pair is cut off"
        advice = "be stricter" if connected else "allow more"
        sentence = f"Keep the {kept} at least as good as {show(threshold)}: {outcome}, so {advice}."
        steps.append(Step(sentence, edges))
        return connected

    value = gb(A, connects) if A.shape[0] > 1 else A.semiring.one
    return iter([*steps, Step(f"The bottleneck is {show(value)}.", A.at_least(value))])
