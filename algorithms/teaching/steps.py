"""The rounds of the closures and the two bisections, as the code that computes them passes by."""

from __future__ import annotations

import html
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from algorithms import _doubling, bottleneck
from algorithms._distances import lengths
from algorithms._weights import is_unweighted, vertices_of
from semiring import Boolean, Matrix
from semiring.extend import Array, Label, same
from semiring.support.text import counted, legible, listing, show, show_element


@dataclass(frozen=True)
class Change:
    """One cell of one of Floyd's rounds: old ⊕ left ⊗ star ⊗ right = new."""

    row: Label
    column: Label
    old: Any
    left: Any
    star: Any
    right: Any
    new: Any

    @property
    def formula(self) -> str:
        terms = self.old, self.left, self.star, self.right, self.new
        return "{} ⊕ {} ⊗ {} ⊗ {} = {}".format(*map(show_element, terms))

    def __str__(self) -> str:
        return legible(f"{show(self.row)} → {show(self.column)}: {self.formula}")


@dataclass(frozen=True, repr=False)
class Step:
    """What happened, and the matrix afterwards. Only Floyd's rounds have a pivot and changes."""

    sentence: str
    matrix: Matrix[Any]
    pivot: Label = None
    changes: tuple[Change, ...] = ()

    def _words(self) -> str:
        return "\n".join([self.sentence, *(f"  {change}" for change in self.changes)])

    def __repr__(self) -> str:
        return legible(f"{self._words()}\n{self.matrix!r}")

    def _repr_html_(self) -> str:
        words = f'<pre style="white-space:pre-wrap">{html.escape(self._words())}</pre>'
        return words + self.matrix._repr_html_()


def _changed(before: Array, after: Array) -> list[tuple[int, int]]:
    return [(i, j) for i, j in np.ndindex(*before.shape) if not same(before[i, j], after[i, j])]


def _how_many(count: int) -> str:
    return f"which changes {counted(count, 'entry', 'entries') if count else 'nothing'}."


def _with_empty_paths(plus: Matrix[Any]) -> Step:
    sentence = (
        "Add the empty path from each vertex to itself, on the diagonal. This is the closure."
    )
    return Step(sentence, plus + plus**0)


def floyd_steps(A: Matrix[Any]) -> Iterator[Step]:
    """A step for each pivot of Floyd's closure, and a last one that adds the identity."""
    vertices, before = vertices_of(A, "Floyd's closure"), A
    for k, after in enumerate(A.steps("floyd")):
        star = before[k : k + 1, k : k + 1].closure()[0, 0]
        changes = tuple(
            Change(
                vertices[i],
                vertices[j],
                before[i, j],
                before[i, k],
                star,
                before[k, j],
                after[i, j],
            )
            for i, j in _changed(before.to_numpy(), after.to_numpy())
        )
        name = show(vertices[k])
        sentence = f"Paths may now pass through {name}, {_how_many(len(changes))}"
        if not same(star, A.semiring.one):
            sentence += f" Going round {name} any number of times weighs {show_element(star)}."
        yield Step(sentence, after, vertices[k], changes)
        before = after
    yield _with_empty_paths(before)


def squaring_steps(A: Matrix[Any]) -> Iterator[Step]:
    """A step for each doubling of the paths' length, and a last one that adds the identity."""
    vertices_of(A, "squaring")
    before = A
    for rounds, after in enumerate(A.steps("squaring"), 1):
        count = len(_changed(before.to_numpy(), after.to_numpy()))
        yield Step(f"Paths may now have up to {2**rounds:,} edges, {_how_many(count)}", after)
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
        who = listing(vertices[i] for i in np.flatnonzero(covering))
        outcome = f"enough for {who}" if who else "no vertex covers the graph yet"
        shown = Matrix(reach[:n, :n].to_numpy(), Boolean(), vertices)
        steps.append(Step(f"{verbs[phase]} {counted(length, unit)}: {outcome}.", shown))

    _doubling.center(A, direction, watch)
    return iter(steps)


def bottleneck_steps(A: Matrix[Any]) -> Iterator[Step]:
    """The bisection of `graph_bottleneck(A, method="threshold")`, with the edges that it keeps."""
    A = bottleneck.checked(A)
    steps = []

    def watch(threshold: Any, edges: Matrix[Boolean], connected: bool) -> None:
        kept = counted(len(edges.entries()), "directed edge")
        outcome = "every pair is joined" if connected else "some pair is cut off"
        advice = "be stricter" if connected else "allow more"
        sentence = f"Keep the {kept} at least as good as {show(threshold)}: {outcome}, so {advice}."
        steps.append(Step(sentence, edges))

    value = (
        bottleneck.bisect(A, bottleneck.has_full_closure, watch)
        if A.shape[0] > 1
        else A.semiring.one
    )
    return iter([*steps, Step(f"The bottleneck is {show(value)}.", A.at_least(value))])
