"""One self-contained page that steps through Floyd's closure."""

from __future__ import annotations

import html
import json
import os
import warnings
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import asdict, dataclass
from importlib.resources import files
from string import Template
from typing import Any

import numpy as np

from algorithms._weights import links, vertices_of
from algorithms.teaching import layout
from algorithms.teaching.arcs import arcs
from algorithms.teaching.steps import Step, floyd_steps
from semiring import (
    Boolean,
    Counting,
    DistanceFlow,
    DivergenceError,
    Graph,
    InputError,
    Matrix,
    MaxMin,
    MinPlus,
    SemiringWarning,
    TooLargeError,
)
from semiring.extend import Algebra, Array, complete, same
from semiring.io.atomic import replacing
from semiring.support.text import shorten, show, show_element

MOST_VERTICES = 16
LONGEST_TEXT = 400
HALF_SIZE = 195, 165  # of the drawing, in the units of its viewBox
OPENING = (
    "Each entry is the edge from its row to its column. The diagonal will hold round trips, until "
    "the last step adds the empty path."
)
QUESTIONS: dict[str, Algebra[Any]] = {
    "Shortest": MinPlus(),
    "Widest": MaxMin(),
    "All flows": DistanceFlow(),
    "Reachable": Boolean(),
    "Count": Counting(),
}


@dataclass(frozen=True, repr=False)
class Page:
    """HTML that needs no network. A notebook shows it in place."""

    html: str

    def save(self, path: str | os.PathLike[str]) -> None:
        with replacing(path) as file:
            file.write(self.html)

    def __repr__(self) -> str:
        return "<Page: save it with .save('page.html'), and open that in a browser>"

    def _repr_html_(self) -> str:
        attributes = 'sandbox="allow-scripts" style="width:100%;height:760px;border:0"'
        return f'<div><iframe {attributes} srcdoc="{html.escape(self.html)}"></iframe></div>'


def explain(
    *subjects: Graph | Matrix[Any] | Mapping[str, Matrix[Any]], title: str = "Floyd's closure"
) -> Page:
    """A page with a switch between matrices on the same vertices.

    A mapping names its matrices. A `Graph` gives one for each usual question that its columns
    can answer.
    """
    views: list[tuple[str, Matrix[Any]]] = []
    for subject in subjects:
        if isinstance(subject, Graph):
            _check_size(len(subject.vertices))
            views += [view for view in _usual_views(subject) if all(view[1] != A for _, A in views)]
        else:
            views += subject.items() if isinstance(subject, Mapping) else [("", subject)]
    if not views:
        raise InputError("explain needs a Graph or a Matrix")
    vertices = vertices_of(views[0][1], "explain")
    _check_size(len(vertices))
    if any(vertices_of(A, "explain") != vertices for _, A in views):
        raise InputError("the matrices on one page must have the same vertices, in the same order")
    every_edge = sum((links(A) for _, A in views[1:]), links(views[0][1]))
    points = layout.positions(every_edge)
    points = points / np.maximum(np.abs(points).max(axis=0), 0.6) * HALF_SIZE
    data = {
        "vertices": [shorten(show(vertex), 40) for vertex in vertices],
        "points": points.round(1).tolist(),
        "views": [_view(name, A, points) for name, A in views],
    }
    assets = {
        name: files(__package__).joinpath(f"page.{name}").read_text("utf-8")
        for name in ("html", "css", "js")
    }
    # With no "<" in the data, no label can close the script element that holds it.
    embedded = json.dumps(data).replace("<", "\\u003c")
    return Page(
        Template(assets.pop("html")).substitute(assets, title=html.escape(title), data=embedded)
    )


def _check_size(n: int) -> None:
    if n > MOST_VERTICES:
        raise TooLargeError(
            f"{n:,} vertices are too many to follow on a page; the limit is {MOST_VERTICES}. "
            "Take part of the graph with graph.subgraph(vertices)"
        )


def _usual_views(graph: Graph) -> list[tuple[str, Matrix[Any]]]:
    views = []
    for name, S in QUESTIONS.items():
        with suppress(InputError), warnings.catch_warnings():  # its columns may not answer that
            warnings.simplefilter("ignore", SemiringWarning)
            views.append((name, graph.matrix(S)))
    return views


def _text(element: Any) -> str:
    return shorten(show_element(element), LONGEST_TEXT)


def _view(name: str, A: Matrix[Any], points: Array) -> dict[str, Any]:
    s, place = complete(A.semiring), {vertex: i for i, vertex in enumerate(A.row_labels)}
    steps = [_step(Step(OPENING, A), place)]
    try:
        for step in floyd_steps(A):
            steps.append(_step(step, place))
    except DivergenceError as error:
        reason = str(error).partition(". ")[0]
        stop = {
            "sentence": f"{reason[0].upper()}{reason[1:]}.",
            "pivot": place[error.vertex],
            "changes": [],
        }
        steps.append(steps[-1] | stop)
    return {
        "name": name or show(s.name),
        "legend": f"{show(s.name)}: no path is {_text(s.zero)}, the empty path is {_text(s.one)}",
        "edges": [asdict(arc) for arc in arcs(A, points)],
        "steps": steps,
    }


def _step(step: Step, place: Mapping[Any, int]) -> dict[str, Any]:
    zero, rows = step.matrix.semiring.zero, step.matrix.to_numpy().tolist()
    return {
        "sentence": step.sentence,
        "pivot": place.get(step.pivot),
        "cells": [[[_text(x), same(x, zero)] for x in row] for row in rows],
        "changes": [
            [place[c.row], place[c.column], *map(_text, (c.old, c.left, c.star, c.right, c.new))]
            for c in step.changes
        ],
    }
