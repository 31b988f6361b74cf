"""One self-contained page that steps through the algorithms."""

from __future__ import annotations

import html
import json
import os
import warnings
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from importlib.resources import files
from string import Template
from typing import Any

import numpy as np

from algorithms._connectivity import links
from algorithms._vertices import vertices_of
from algorithms.teaching import layout
from algorithms.teaching.frames import HALF_SIZE, LONGEST_TEXT, View
from semiring import (
    Boolean,
    Counting,
    DistanceFlow,
    Graph,
    InputError,
    Matrix,
    MaxMin,
    MinPlus,
    SemiringWarning,
    TooLargeError,
)
from semiring.extend import Algebra
from semiring.io.atomic import replacing
from semiring.support.text import shorten, show

MOST_VERTICES = 16
MOST_BYTES = 1_950_000  # of data, which leaves room for the rest within 2 MB
ASSETS = "page.html", "page.css", "page.graph.js", "page.table.js", "page.js"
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
        """Write it as one file."""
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
    """A page with two switches: between matrices on the same vertices, and between algorithms.

    A mapping names its matrices. A `Graph` gives one for each usual question that its columns
    can answer. With the default title, the heading names the algorithm on show.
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
    texts: dict[str, int] = {}
    with warnings.catch_warnings():  # in squaring, long paths underflow though their sum does not
        warnings.filterwarnings("ignore", ".*underflows", SemiringWarning)
        shown = [View(A, points, texts).data(name) for name, A in views]
    data = {
        "vertices": [shorten(show(vertex), 40) for vertex in vertices],
        "points": points.round(1).tolist(),
        "views": shown,
    }
    frame, css, *scripts = (files(__package__).joinpath(x).read_text("utf-8") for x in ASSETS)
    filling = {"css": css, "js": "\n".join(scripts), "data": _embedded(data, list(texts))}
    return Page(Template(frame).substitute(filling, title=html.escape(title)))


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


def _embedded(data: dict[str, Any], texts: list[str]) -> str:
    """As JSON, with long texts cut as far as the page's size needs."""
    for longest in (LONGEST_TEXT, 280, 200, 140, 100, 70, 50):
        cut = [shorten(text, longest) for text in texts]
        # With no "<" in the data, no label can close the script element that holds it.
        embedded = json.dumps(data | {"texts": cut}, separators=(",", ":")).replace("<", "\\u003c")
        if len(embedded) <= MOST_BYTES:
            break
    return embedded
