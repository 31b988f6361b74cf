"""One self-contained page that steps through the algorithms."""

from __future__ import annotations

import html
import json
import os
import re
import warnings
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from importlib.resources import files
from string import Template
from typing import Any

from algorithms._connectivity import links
from algorithms._vertices import vertices_of
from algorithms.teaching import layout
from algorithms.teaching.frames import View
from algorithms.teaching.names import short_names
from algorithms.teaching.protocol_frames import protocol_view
from algorithms.teaching.script import Script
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
    Propagator,
    Regex,
    SemiringWarning,
    TooLargeError,
)
from semiring.extend import Algebra, Label
from semiring.io.atomic import replacing
from semiring.support.text import shorten, show

MOST_VERTICES = 16
MOST_BYTES = 1_900_000  # of data, which leaves room for the rest within 2 MB
ASSETS = (
    "page.html",
    "page.css",
    "page.text.js",
    "page.graph.js",
    "page.marks.js",
    "page.table.js",
    "page.js",
)
NAME_ROOM = {"vertices": 60, "rows": 20, "tags": 12}  # in sentences, beside rows, and elsewhere
SYMBOLS = re.compile(r"(input_?)?symbol|input|letter|char|character|label|event")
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


Subject = Matrix[Any] | Propagator[Any]


def explain(
    *subjects: Graph | Subject | Mapping[str, Subject],
    title: str = "Floyd's closure",
    start: Mapping[Label, Any] | None = None,
) -> Page:
    """Make a page with two switches: between subjects on the same vertices, and between algorithms.

    Parameters
    ----------
    *subjects : Graph, Matrix, Propagator, or a mapping from names to the last two
        A `Graph` gives a matrix for each usual question that its columns can answer.
    title : str
        With the default, the heading names the algorithm on show.
    start : dict
        The start values of a `Propagator`.

    Raises
    ------
    TooLargeError
        If there are over 16 vertices.

    Examples
    --------
    >>> from algorithms.teaching import explain
    >>> from semiring import read_graph
    >>> explain(read_graph("docs/paper-example.csv"))
    <Page: save it with .save('page.html'), and open that in a browser>
    """
    views: list[tuple[str, Any]] = []
    automaton = None
    for subject in subjects:
        if isinstance(subject, Graph):
            _check_size(len(subject.vertices))
            views += [view for view in _usual_views(subject) if all(view[1] != A for _, A in views)]
            automaton = subject if subject.start is not None and subject.finals else automaton
        else:
            views += subject.items() if isinstance(subject, Mapping) else [("", subject)]
    if not views:
        raise InputError("explain needs a Graph, a Matrix or a Propagator")
    if any(isinstance(x, Propagator) for _, x in views) and start is None:
        raise InputError("a Propagator needs its start values: explain(propagator, start={…})")
    outlines = [_outline(x) for _, x in views]
    script = Script(outlines[0].row_labels)
    if any(x.row_labels != script.vertices for x in outlines):
        raise InputError("the matrices on one page must have the same vertices, in the same order")
    with warnings.catch_warnings():  # in squaring, long paths underflow though their sum does not
        warnings.filterwarnings("ignore", ".*underflows", SemiringWarning)
        shown = [
            protocol_view(name, x, start or {}, script)
            if isinstance(x, Propagator)
            else View(x, script).data(name)
            for name, x in views
        ]
    names = list(map(show, script.vertices))
    data: dict[str, Any] = {key: short_names(names, room) for key, room in NAME_ROOM.items()}
    if automaton:
        data |= {
            "source": script.places([automaton.start]),
            "ends": script.places(automaton.finals),
        }
        for view, (_, A) in zip(shown, views, strict=True):
            view |= _final_weights(A, automaton, script)
    points = layout.filling(layout.positions(sum(outlines[1:], outlines[0])))
    data |= {"points": points.round(3).tolist()}
    frame, css, *scripts = (files(__package__).joinpath(x).read_text("utf-8") for x in ASSETS)
    embedded = _embedded(data | {"views": shown}, list(script.texts))
    filling = {"css": css, "js": "\n".join(scripts), "data": embedded}
    return Page(Template(frame).substitute(filling, title=html.escape(title)))


def _final_weights(A: Any, automaton: Graph, script: Script) -> dict[str, Any]:
    """They are costs, as OpenFst's are, so they count in the shortest paths alone."""
    with suppress(DivergenceError):
        if isinstance(A, Matrix) and isinstance(A.semiring, MinPlus):
            total = A.solve(automaton.finals).get(automaton.start, A.semiring.zero)
            finals = {script.place[x]: f" ⊗ {show(w)}" for x, w in automaton.finals.items() if w}
            return {"finals": finals, "total": script.element(total)}
    return {}


def _outline(subject: Subject) -> Matrix[Boolean]:
    if isinstance(subject, Propagator):
        edges = [(u, v, True) for u, v, _ in subject.edges]
        subject = Matrix.from_edges(edges, Boolean(), subject.labels)
    _check_size(len(vertices_of(subject, "explain")))
    return links(subject)


def _check_size(n: int) -> None:
    if n > MOST_VERTICES:
        raise TooLargeError(
            f"{n:,} vertices are too many to follow on a page; the limit is {MOST_VERTICES}. "
            "Take part of the graph with graph.subgraph(vertices)"
        )


def _usual_views(graph: Graph) -> list[tuple[str, Matrix[Any]]]:
    """The symbols of an automaton are no weights, even if they are 0 and 1."""
    numeric = graph.columns.numeric()
    views: list[tuple[str, Matrix[Any]]] = []
    symbols = [name for name in graph.columns if SYMBOLS.fullmatch(name.casefold())]
    symbols = [
        x for x in symbols if x != "label" or x not in numeric or {*graph.columns[x]} <= {0, 1}
    ]
    if symbols:
        views.append(("Words", graph.matrix(Regex(), symbols[0])))
    for name, S in QUESTIONS.items():
        has_no_such = set(numeric) <= set(symbols) or (graph.finals and S.measures != ("cost",))
        if symbols and S.measures and has_no_such:
            continue
        with suppress(InputError), warnings.catch_warnings():  # its columns may not answer that
            warnings.simplefilter("ignore", SemiringWarning)
            views.append((name, graph.matrix(S)))
    return views


def _embedded(data: dict[str, Any], texts: list[str]) -> str:
    """As JSON, with long texts cut as far as the page's size needs."""
    for longest in (4000, 1000, 400, 280, 200, 140, 100, 70, 50):
        cut = [shorten(text, longest) for text in texts]
        # With no "<" in the data, no label can close the script element that holds it.
        embedded = json.dumps(data | {"texts": cut}, separators=(",", ":")).replace("<", "\\u003c")
        if len(embedded) <= MOST_BYTES:
            break
    return embedded
