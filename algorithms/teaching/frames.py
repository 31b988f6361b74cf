"""What the page shows for one matrix: the runs of each algorithm, a frame for each step."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import cache, cached_property, partial
from itertools import islice
from typing import Any

from algorithms._connectivity import links
from algorithms._weights import is_unweighted
from algorithms.teaching import merges, searches, steps, walks
from algorithms.teaching.failure_frames import failure_run
from algorithms.teaching.failures import Optima, Paths, followed
from algorithms.teaching.script import Frame, Run, Script, first_sentence
from algorithms.teaching.working import Step
from semiring import DistanceFlow, DivergenceError, InputError, Matrix, SemiringError
from semiring.extend import Algebra, Label, complete, same
from semiring.support.text import arrows, counted, listing, shorten, show, show_element

LONGEST_ENTRY = 2_000  # regular expressions grow exponentially
LONGEST_SUM = 300  # where each round takes a whole product
MOST_TERMS = 3
MOST_PATHS = 12
MOST_SQUARINGS = 12
MOST_COST = 500  # the paper's centre makes a vertex of each unit of cost
OPENING = "Each entry is the edge from its row to its column."
ROUND_TRIPS = " The diagonal will hold round trips, until the last step adds the empty path."
NAMES = {
    "bellman": "Bellman-Ford",
    "dijkstra": "Dijkstra",
    "floyd": "Floyd",
    "squaring": "Squaring",
}


def _is_lawful(s: Algebra[Any]) -> bool:
    parts = (*s.part_semirings, *([s.item_semiring] if s.item_semiring else []))
    return s.lawful and all(map(_is_lawful, parts))


class View:
    def __init__(self, A: Matrix[Any], script: Script) -> None:
        self.A, self.script = A, script
        self.s, self.vertices = complete(A.semiring), A.row_labels
        self._taken: dict[tuple[str, Label], list[Step]] = {}  # by algorithm and source
        self._results: list[tuple[Frame, Step]] = []

    def data(self, name: str) -> dict[str, Any]:
        s, script = self.s, self.script
        zero, one = (shorten(show_element(x), 60) for x in (s.zero, s.one))
        meaning = f"no path is {zero}, the empty path is {one}"
        meaning = "1 means a path, and 0 none" if is_unweighted(self.A) else meaning
        makers: dict[str, Callable[[], list[Run]]] = {
            "floyd": lambda: [self._floyd],
            "squaring": lambda: [self._run("squaring", self._squaring(), longest=LONGEST_SUM)],
            "bellman": lambda: self._from_each("bellman", searches.bellman_ford_from_each),
            "dijkstra": lambda: self._from_each("dijkstra", searches.dijkstra_from_each),
            "elimination": lambda: [self._elimination()],
            "centre": lambda: [self._centre()],
            "bottleneck": lambda: [self._bottleneck()],
            "merges": lambda: [list(self._merges(source)) for source in self.vertices],
            "failure": self._failures,
        }
        runs = {key: self._or_why_not(make) for key, make in makers.items()}
        return {
            "name": name or show(s.name),
            "legend": f"{show(s.name)}: {meaning}",
            "weights": self._cells(self.A),
            "one": script.element(s.one),
            "kind": "words" if isinstance(s.one, str) else "bare" if is_unweighted(self.A) else "",
            "reach": links(self.A).closure().to_numpy().astype(int).tolist(),
            "paths": self._paths(),
            "runs": runs,
        }

    @staticmethod
    def _or_why_not(make: Callable[[], list[Run]]) -> list[Run] | str:
        try:
            return make()
        except SemiringError as error:
            return first_sentence(error)

    def _paths(self) -> list[list[Any]] | None:
        is_closed = "result" in self._floyd[-1]
        if not (found := is_closed and walks.behind(self.A, self._taken["floyd", None][-1].matrix)):
            return None
        return [[[*map(self.script.path, x[:MOST_PATHS])] for x in row] for row in found]

    def _cells(self, M: Matrix[Any]) -> list[list[int]]:
        """A zero is told by its sign."""
        zero, element = M.semiring.zero, self.script.element
        rows = M.to_numpy().tolist()
        return [[~element(x) if same(x, zero) else element(x) for x in row] for row in rows]

    def _frame(self, step: Step) -> Frame:
        return {
            "sentence": self.script.text(step.sentence),
            "pivot": self.script.place.get(step.pivot),
            "marked": self.script.places(step.marked),
            "cells": self._cells(step.matrix),
            "changes": [self._change(change, step.pivot) for change in step.changes],
        }

    def _change(self, c: Any, pivot: Label) -> list[Any]:
        place, element = self.script.place, self.script.element
        terms = [
            [place[pivot if via is None else via], *map(element, factors)]
            for via, factors in c.terms[:MOST_TERMS]
        ]
        return [place[c.row], place[c.column], element(c.old), element(c.new), len(c.terms), *terms]

    def _run(
        self, name: str, taken: Iterable[Step], source: Label = None, longest: int = LONGEST_ENTRY
    ) -> Run:
        """It ends with a result, with the cycle that leaves it none, or with unreadable entries."""
        opening = OPENING + ROUND_TRIPS * (name != "elimination")
        run = [self._frame(Step(opening, self.A))] if source is None else []
        kept = self._taken[name, source] = []
        try:
            for step in taken:
                if any(self.script.length(c.new) > longest for c in step.changes):
                    words = f"Next an entry passes {longest:,} characters, so the page stops here."
                    return [*run, run[-1] | {"sentence": self.script.text(words), "changes": []}]
                run.append(self._frame(step))
                kept.append(step)
        except DivergenceError as error:
            return [*run, run[-1] | self._divergence(error)]
        if name != "elimination" or "result" in self._floyd[-1]:
            run[-1]["result"] = True
            self._results.append((run[-1], kept[-1]))
        return run

    def _divergence(self, error: DivergenceError) -> Frame:
        blamed, sentence = self.script.place.get(error.vertex), first_sentence(error)
        cycle = error.cycle or (blamed is not None and self._cycle_at(error.vertex))
        stop: Frame = {"sentence": self.script.text(sentence), "pivot": blamed, "changes": []}
        return stop | {"diverges": True, "cycle": cycle and self.script.places([*cycle, cycle[0]])}

    @cached_property
    def _cycle_at(self) -> Callable[[Label], tuple[Label, ...] | None]:
        return cache(partial(walks.cycle_without_star, self.A))

    @cached_property
    def _floyd(self) -> Run:
        return self._run("floyd", steps.floyd_steps(self.A))

    def _squaring(self) -> Iterator[Step]:
        if not self._floyd[-1].keys() & {"result", "diverges"}:  # it may end with Floyd's rounds
            raise InputError("its entries grow too long to show")
        yield from islice(taken := steps.squaring_steps(self.A), MOST_SQUARINGS)
        if next(taken, None):
            yield Step("The doubling goes on. This is its limit, the closure.", self.A.closure())

    def _from_each(self, name: str, search: Callable[..., list[Iterator[Step]]]) -> list[Run]:
        each = zip(search(self.A, self.vertices), self.vertices, strict=True)
        return [self._run(name, taken, source, LONGEST_SUM) for taken, source in each]

    def _elimination(self) -> Run:
        """The page draws each frame's graph from the cells of Floyd's frame."""
        floyd, end = self._taken["floyd", None], self._floyd[-1]
        run = self._run("elimination", steps.eliminated(self.A, floyd))
        if "result" not in end:
            run.append(end | {"cells": run[-1]["cells"], "marked": run[-1]["marked"]})
        return run

    def _centre(self) -> Run:
        if any(isinstance(x, int | float) and x > MOST_COST for _, _, x in self.A.entries()):
            raise InputError(
                f"the paper's centre takes whole costs, and the page follows it up to {MOST_COST}"
            )
        *taken, last = steps.center_steps(self.A)
        radius = last.sentence.partition(":")[0].removeprefix("The least is ")
        sentence = f"{last.sentence} So the centre is {listing(last.marked)}, with radius {radius}."
        taken.append(Step(sentence, last.matrix, marked=last.marked))
        return [self._frame(step) | {"reaches": True} for step in taken]

    def _bottleneck(self) -> Run:
        return [self._frame(step) | {"keeps": True} for step in steps.bottleneck_steps(self.A)]

    def _merges(self, source: Label) -> Iterator[Frame]:
        """The two merges behind the fullest of Floyd's changes in the source's row."""
        if not isinstance(self.s, DistanceFlow):
            raise InputError(f"the merges join fronts of DistanceFlow(), and this is {self.s.name}")
        text, element, floyd = self.script.text, self.script.element, self._taken["floyd", None]
        if not (joins := [(x.pivot, c) for x in floyd for c in x.changes if c.row == source]):
            yield {"sentence": text(f"No merge changes the row of {show(source)}.")}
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
                    "sentence": text(f"{title} {step.sentence}"),
                    "pivot": self.script.place[k],
                    "joins": self.script.places([source, k, c.column]),
                    "picked": [element(step.pair)],
                    "lists": [[text(x), *map(element, front)] for x, front in fronts],
                }

    def _failures(self) -> list[Run]:
        """Where there are some, no result may be called the closure."""
        if _is_lawful(self.s) or "result" not in self._floyd[-1]:
            return []
        answers: dict[str, Paths] = {name: {} for name in NAMES.values()}
        for (key, source), taken in self._taken.items():
            if key in NAMES:
                with suppress(KeyError, IndexError):  # a step whose sum is no one path
                    answers[NAMES[key]] |= followed(self.A, taken, source)
        optima = Optima(self.A, answers)
        runs = [failure_run(self.script, optima, source) for source in self.vertices]
        for frame, step in self._results if any(runs) else ():
            wrong = [(u, v) for u, v, x in step.matrix.entries() if optima.is_wrong(u, v, x)]
            outcome = f"it is wrong in {counted(len(wrong), 'entry', 'entries')}"
            outcome = outcome if wrong else "it is right only by luck"
            sentence = f"It ends here. A law fails, so this is no closure: {outcome}."
            frame |= {"sentence": self.script.text(sentence)}
            frame |= {"wrong": [*map(self.script.places, wrong)]}
        return runs if any(runs) else []
