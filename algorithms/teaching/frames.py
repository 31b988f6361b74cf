"""What the page shows for one matrix: the runs of each algorithm, a frame for each step.

Vertices go by position, and texts by their place in one list that the whole page shares.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import astuple
from functools import cached_property
from itertools import islice
from typing import Any

import numpy as np

from algorithms._connectivity import links
from algorithms.teaching import merges, searches, steps
from algorithms.teaching.arcs import arcs
from algorithms.teaching.failures import failures
from algorithms.teaching.working import Step
from semiring import Boolean, DistanceFlow, DivergenceError, InputError, Matrix, Path, SemiringError
from semiring.extend import Array, Label, complete, same
from semiring.support.text import arrows, shorten, show, show_element

Frame = dict[str, Any]
Run = list[Frame]

HALF_SIZE = 195, 165  # of the drawing, in the units of its viewBox
LONGEST_TEXT = 400
LONGEST_ENTRY = 2_000  # regular expressions grow exponentially
LONGEST_SUM = 300  # where each round takes a whole product
MOST_TERMS = 3
MOST_PATHS = 12
MOST_SQUARINGS = 12
MOST_COST = 500  # the paper's centre makes a vertex of each unit of cost
OPENING = "Each entry is the edge from its row to its column."
ROUND_TRIPS = " The diagonal will hold round trips, until the last step adds the empty path."


def _first_sentence(error: Exception) -> str:
    reason = re.sub(r"^method '\w+' does not apply: ", "", str(error).partition(". ")[0])
    return f"{reason[:1].upper()}{reason[1:]}."


class View:
    def __init__(self, A: Matrix[Any], points: Array, texts: dict[str, int]) -> None:
        self.A, self.points, self.texts = A, points, texts
        self.s, self.vertices = complete(A.semiring), A.row_labels
        self.place = {vertex: i for i, vertex in enumerate(self.vertices)}

    def data(self, name: str) -> dict[str, Any]:
        s = self.s
        zero, one = (shorten(show_element(x), 60) for x in (s.zero, s.one))
        makers: dict[str, Callable[[], list[Run]]] = {
            "floyd": lambda: [self._floyd],
            "squaring": lambda: [self._run(self._squaring(), OPENING + ROUND_TRIPS, LONGEST_SUM)],
            "bellman": lambda: self._from_each(searches.bellman_ford_steps),
            "dijkstra": lambda: self._from_each(searches.dijkstra_steps),
            "elimination": lambda: [self._elimination()],
            "centre": lambda: [self._centre()],
            "bottleneck": lambda: [self._bottleneck()],
            "merges": lambda: [list(self._merges(source)) for source in self.vertices],
            "failure": self._failures,
        }
        return {
            "name": name or show(s.name),
            "legend": f"{show(s.name)}: no path is {zero}, the empty path is {one}",
            "edges": self._arcs(self.A),
            "reach": links(self.A).closure().to_numpy().astype(int).tolist(),
            "paths": self._paths(),
            "runs": {key: self._or_why_not(make) for key, make in makers.items()},
        }

    @staticmethod
    def _or_why_not(make: Callable[[], list[Run]]) -> list[Run] | str:
        try:
            return make()
        except SemiringError as error:
            return _first_sentence(error)

    def _text(self, text: str) -> int:
        return self.texts.setdefault(shorten(text, LONGEST_TEXT), len(self.texts))

    def _element(self, x: Any) -> int:
        return self._text(show_element(x))

    def _places(self, vertices: Iterable[Label]) -> list[int]:
        return [self.place[vertex] for vertex in vertices]

    def _arcs(self, A: Matrix[Any]) -> list[list[Any]]:
        return [
            [u, v, int(two_way), round(bend, 2), self._text(caption), round(x), round(y)]
            for u, v, two_way, bend, caption, (x, y) in map(
                astuple, arcs(A, self.points, 2 * HALF_SIZE[0])
            )
        ]

    def _path(self, path: Path) -> list[Any]:
        return [self._places(path.vertices), self._element(path.weight)]

    def _paths(self) -> list[list[Any]] | None:
        """Those behind each entry of the closure, or None where its sums are no paths."""
        with suppress(SemiringError):
            return [
                [[*map(self._path, self.A.paths(u, v)[:MOST_PATHS])] for v in self.vertices]
                for u in self.vertices
            ]
        return None

    def _frame(self, step: Step) -> Frame:
        zero, cells = step.matrix.semiring.zero, step.matrix.to_numpy().tolist()
        return {
            "sentence": self._text(step.sentence),
            "pivot": self.place.get(step.pivot),
            "marked": self._places(step.marked),
            # A zero is told by its sign.
            "cells": [[~self._element(x) if same(x, zero) else self._element(x) for x in row]
                      for row in cells],
            "changes": [self._change(change, step.pivot) for change in step.changes],
        }  # fmt: skip

    def _change(self, c: Any, pivot: Label) -> list[Any]:
        terms = [
            [self.place[pivot if via is None else via], *map(self._element, factors)]
            for via, factors in c.terms[:MOST_TERMS]
        ]
        ends = self._places([c.row, c.column])
        return [*ends, self._element(c.old), self._element(c.new), len(c.terms), *terms]

    def _run(self, taken: Iterable[Step], opening: str = "", longest: int = LONGEST_ENTRY) -> Run:
        """It ends with a result, with the cycle that leaves it none, or with unreadable entries."""
        run = [self._frame(Step(opening, self.A))] if opening else []
        try:
            for step in taken:
                if step.changes and max(len(show_element(c.new)) for c in step.changes) > longest:
                    sentence = (
                        f"Next an entry passes {longest:,} characters, so the page stops here."
                    )
                    return [*run, run[-1] | {"sentence": self._text(sentence), "changes": []}]
                run.append(self._frame(step))
        except DivergenceError as error:
            blamed = self.place.get(error.vertex)
            sentence = _first_sentence(error)
            stop: Frame = {"sentence": self._text(sentence), "pivot": blamed, "changes": []}
            if error.cycle:
                stop["cycle"] = self._places([*error.cycle, error.cycle[0]])
            return [*run, run[-1] | stop | {"diverges": True}]
        return [*run[:-1], run[-1] | {"result": True}]

    @cached_property
    def _floyd(self) -> Run:
        return self._run(steps.floyd_steps(self.A), OPENING + ROUND_TRIPS)

    def _squaring(self) -> Iterator[Step]:
        if not self._floyd[-1].keys() & {"result", "diverges"}:  # it may end with Floyd's rounds
            raise InputError("its entries grow too long to show")
        yield from islice(taken := steps.squaring_steps(self.A), MOST_SQUARINGS)
        if next(taken, None):
            yield Step("The doubling goes on. This is its limit, the closure.", self.A.closure())

    def _from_each(self, search: Callable[[Matrix[Any], Label], Iterator[Step]]) -> list[Run]:
        return [self._run(search(self.A, source), longest=LONGEST_SUM) for source in self.vertices]

    def _elimination(self) -> Run:
        """Each frame has the graph that remains, with the vertex that is going."""
        graphs = [self.A]

        def taken() -> Iterator[Step]:
            for step in steps.elimination_steps(self.A):
                graphs.append(step.matrix)
                yield step

        run = self._run(taken(), OPENING)
        for k, (frame, table) in enumerate(zip(run[1:-1], graphs[1:], strict=False)):
            present = np.arange(len(self.vertices)) >= k
            mask = Matrix(np.outer(present, present), Boolean(), table.labels)
            frame["graph"] = self._arcs(table.masked(mask))
        return run

    def _centre(self) -> Run:
        if any(isinstance(x, int | float) and x > MOST_COST for _, _, x in self.A.entries()):
            raise InputError(
                f"the paper's centre takes whole costs, and the page follows it up to {MOST_COST}"
            )
        return [self._frame(step) | {"reaches": True} for step in steps.center_steps(self.A)]

    def _bottleneck(self) -> Run:
        return [self._frame(step) | {"keeps": True} for step in steps.bottleneck_steps(self.A)]

    @cached_property
    def _joins(self) -> list[tuple[Label, Any]]:
        return [
            (step.pivot, change) for step in steps.floyd_steps(self.A) for change in step.changes
        ]

    def _merges(self, source: Label) -> Iterator[Frame]:
        """The two merges behind the fullest of Floyd's changes in the source's row."""
        if not isinstance(self.s, DistanceFlow):
            raise InputError(f"the merges join fronts of DistanceFlow(), and this is {self.s.name}")
        if not (joins := [(k, c) for k, c in self._joins if c.row == source]):
            yield {"sentence": self._text(f"No merge changes the row of {show(source)}.")}
            return
        k, c = max(
            joins, key=lambda j: (j[1].column != source, len(j[1].left + j[1].right + j[1].old))
        )
        first, second, whole = map(arrows, ((source, k), (k, c.column), (source, c.column)))
        product = list(merges.product_steps(c.left, c.right))
        through = f"through {show(k)}"
        phases = (
            ("Algorithm 4, the product.", product, {first: c.left, second: c.right}),
            (
                "Algorithm 3, the sum.",
                merges.sum_steps(c.old, product[-1].front),
                {whole: c.old, through: product[-1].front},
            ),
        )
        for title, taken, given in phases:
            for step in taken:
                fronts = [*given.items(), ("so far", step.front)]
                yield {
                    "sentence": self._text(f"{title} {step.sentence}"),
                    "pivot": self.place[k],
                    "joins": self._places([source, k, c.column]),
                    "pair": self._element(step.pair),
                    "fronts": [[self._text(x), *map(self._element, front)] for x, front in fronts],
                }

    def _failures(self) -> list[Run]:
        runs: list[Run] = [[] for _ in self.vertices]
        for run, source in zip(runs, self.vertices, strict=True):
            for failure in failures(self.A, source):
                found, better = failure.found, failure.better
                sentence = (
                    f"From {show(source)} to {show(found.vertices[-1])}, {failure.search} finds "
                    f"{show_element(found.weight)}, but a path weighs "
                    f"{show_element(better.weight)}. It dropped that path's beginning for one "
                    "that looked better, which is sound only if (a ⊕ b) ⊗ c = a ⊗ c ⊕ b ⊗ c."
                )
                compared = [self._path(found), self._path(better), failure.is_best, failure.search]
                run.append({"sentence": self._text(sentence), "compared": compared})
        return runs if any(runs) else []
