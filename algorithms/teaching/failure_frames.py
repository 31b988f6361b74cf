"""The page's story of a law that fails: a wrong answer, the two solutions, and the repair."""

from __future__ import annotations

from itertools import islice
from typing import Any

from algorithms.teaching.failures import Optima
from algorithms.teaching.script import Run, Script
from semiring import Path
from semiring.extend import Label
from semiring.support.text import arrows, show, show_element

MOST_TARGETS = 3
SOLUTIONS = {"Left": "The left solution", "Right": "The right solution"}


def failure_run(script: Script, optima: Optima, source: Label) -> Run:
    missed = islice(optima.missed(source).items(), MOST_TARGETS)
    return [frame for v, name in missed for frame in _story(script, optima, source, v, name)]


def _story(script: Script, optima: Optima, u: Label, v: Label, name: str) -> Run:
    found, best, text = optima.answers[name][u, v], optima.best[u, v], script.text
    truth = "The best path" if optima.is_exact[u] else "A better path"
    finder = SOLUTIONS.get(name, name)

    def panel(title: str, path: Path | None) -> list[Any]:
        if path is None:
            return [text(f"{title}: none"), "new", []]
        kind = "new" if optima.is_wrong(u, v, path.weight) else "right"
        return [text(f"{title}: {show_element(path.weight)}"), kind, [script.places(path.vertices)]]

    sides = {title: optima.answers[side].get((u, v)) for side, title in SOLUTIONS.items()}
    sides[truth] = best
    rows = [
        [text(title), script.element(path.weight), text(arrows(path.vertices))]
        for title, path in sides.items()
        if path
    ]
    wrong = (
        f"From {show(u)} to {show(v)}, {finder.replace('The', 'the')} finds "
        f"{show_element(found.weight)}, but a path weighs {show_element(best.weight)}. It dropped "
        "a part of that path for one that looked better, which is sound only if ⊗ distributes."
    )
    compared = (
        "The left solution, L = I ⊕ A ⊗ L, takes the best that each next hop offers, as routers "
        "do. The right one, R = I ⊕ R ⊗ A, extends the best from the source. Both are stable, and "
        "neither need be best."
    )
    repair = (
        "Fronts repair it: drop a path only if another is as good whatever is joined to it. Then "
        "each part of the best path, shaded here, is still there when it is needed."
    )
    way = best.vertices
    pairs = dict.fromkeys([*((u, x) for x in way[1:]), *((x, v) for x in way[:-1])])
    fronts = {pair: optima.front(*pair) for pair in pairs if pair in optima.best}
    parts = [optima.weight(way[way.index(a) : way.index(b) + 1]) for a, b in fronts]
    kept = [script.places(path.vertices) for front in fronts.values() for path in front]
    return [
        {
            "sentence": text(wrong),
            "panels": [panel(f"{finder} finds", found), panel(truth, best)],
            "lists": rows,
        },
        {"sentence": text(compared), "panels": [panel(*x) for x in sides.items()], "lists": rows},
        {
            "sentence": text(repair),
            "panels": [[text("The paths in the fronts"), "other", kept]],
            "lists": [
                [text(arrows(pair)), *(script.element(path.weight) for path in front)]
                for pair, front in fronts.items()
            ],
            "picked": [*map(script.element, parts)],
        },
    ]
