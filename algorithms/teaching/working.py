"""A step of an algorithm, and the working behind each entry that it changes."""

from __future__ import annotations

import html
from dataclasses import dataclass
from typing import Any

from semiring import Matrix
from semiring.extend import Algebra, Label, complete, has, same
from semiring.support.text import counted, legible, show, show_element

Term = tuple[Label, tuple[Any, ...]]  # the vertex passed, and the factors of a product


class _Working:
    row: Label
    column: Label
    old: Any
    terms: tuple[Term, ...]
    new: Any

    @property
    def formula(self) -> str:
        """The working, as text."""
        products = (" ⊗ ".join(map(show_element, factors)) for _, factors in self.terms)
        return " ⊕ ".join([show_element(self.old), *products]) + f" = {show_element(self.new)}"

    def __str__(self) -> str:
        return legible(f"{show(self.row)} → {show(self.column)}: {self.formula}")


@dataclass(frozen=True)
class Change(_Working):
    """One cell of a round with a pivot: old ⊕ left ⊗ star ⊗ right = new."""

    row: Label
    column: Label
    old: Any
    left: Any
    star: Any
    right: Any
    new: Any

    @property
    def terms(self) -> tuple[Term, ...]:  # type: ignore[override]
        """The values in the formula, in its order."""
        return ((None, (self.left, self.star, self.right)),)


@dataclass(frozen=True)
class Sum(_Working):
    """One cell of a matrix product: old ⊕ left ⊗ right ⊕ … = new, without the idle terms."""

    row: Label
    column: Label
    old: Any
    terms: tuple[Term, ...]
    new: Any


@dataclass(frozen=True, repr=False)
class Step:
    """What happened, and the matrix afterwards.

    `pivot` is the vertex worked on. `marked` are those settled, removed or found so far.
    """

    sentence: str
    matrix: Matrix[Any]
    pivot: Label = None
    changes: tuple[Any, ...] = ()
    marked: tuple[Label, ...] = ()

    def _words(self) -> str:
        return "\n".join([self.sentence, *(f"  {change}" for change in self.changes)])

    def __repr__(self) -> str:
        return legible(f"{self._words()}\n{self.matrix!r}")

    def _repr_html_(self) -> str:
        words = f'<pre style="white-space:pre-wrap">{html.escape(self._words())}</pre>'
        return words + self.matrix._repr_html_()


Grid = list[list[Any]]


def grid(M: Matrix[Any]) -> Grid:
    cells: Grid = M.to_numpy().tolist()
    return cells


def changed(before: Grid, after: Grid) -> list[tuple[int, int]]:
    rows = enumerate(zip(before, after, strict=True))
    return [
        (i, j) for i, (x, y) in rows for j, is_same in enumerate(map(same, x, y)) if not is_same
    ]


def how_many(count: int) -> str:
    return f"which changes {counted(count, 'entry', 'entries') if count else 'nothing'}."


def sums(before: Matrix[Any], new: Matrix[Any], *operands: Matrix[Any]) -> tuple[Sum, ...]:
    """The working of each cell of new = c + a @ b that differs from `before`."""
    s, idempotent = complete(new.semiring), has(new.semiring, "idempotent")
    z, c, a, b = map(grid, (new, *operands))
    lefts = [[(k, x) for k, x in enumerate(row) if not same(x, s.zero)] for row in a]
    found = []
    for i, j in changed(grid(before), z):
        terms = [
            (new.column_labels[k], (x, b[k][j])) for k, x in lefts[i] if not same(b[k][j], s.zero)
        ]
        if idempotent and len(terms) > 1:
            terms = _telling(s, c[i][j], z[i][j], terms) or terms
        found.append(Sum(new.row_labels[i], new.column_labels[j], c[i][j], tuple(terms), z[i][j]))
    return tuple(found)


def _telling(s: Algebra[Any], old: Any, new: Any, terms: list[Any]) -> list[Any]:
    """The terms that change the running total. One may be outdone from either side."""
    total, forward = old, []
    for term in terms:
        if not same(total, total := s.add(total, product := s.mul(*term[1]))):
            forward.append((term, product))
            if same(total, new):
                break
    total = old
    return [term for term, x in forward[::-1] if not same(total, total := s.add(total, x))][::-1]
