"""A picture of a graph, with Matplotlib."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import cycle, pairwise
from typing import TYPE_CHECKING, Any

import numpy as np

from algorithms._vertices import chosen, vertices_of
from algorithms.bottleneck import Bottleneck
from algorithms.teaching import layout
from algorithms.teaching.arcs import Arc, arcs
from algorithms.teaching.canvas import ACCENT, ACCENTS, CENTRED, INK, PAPER, QUIET, axes
from semiring import InputError, Matrix, Path, TooLargeError
from semiring.errors import require
from semiring.extend import Array, Label
from semiring.support.text import quote, shorten, show

if TYPE_CHECKING:
    from matplotlib.axes import Axes

LABELLED_VERTICES, MOST_EDGES = 60, 500_000
RADIUS = 11  # of a vertex, in points
BACKING = {"facecolor": PAPER, "edgecolor": "none", "pad": 0.8}

Edge = tuple[int, int]


def plot_graph(
    A: Matrix[Any],
    mark: Any = None,
    *,
    positions: Mapping[Label, tuple[float, float]] | None = None,
    ax: Axes | None = None,
) -> Axes:
    """The graph, with some vertices or an answer marked on it.

    `mark` may be a centre, a bottleneck, a path, several paths, which each get a colour, or
    whatever has a `cycle`.
    """
    vertices = vertices_of(A, "a picture")
    if (count := len(A.entries())) > MOST_EDGES:
        raise TooLargeError(f"{count:,} edges are too many to draw; the limit is {MOST_EDGES:,}")
    points = layout.positions(A) if positions is None else _given_points(vertices, positions)
    marked_vertices, marked_edges = _marked(A, mark)
    is_marked = np.isin(np.arange(len(vertices)), marked_vertices)
    ax = axes(ax, (6, 5) if len(vertices) < 12 else (8, 7))
    if len(vertices) <= LABELLED_VERTICES and count <= 10 * LABELLED_VERTICES:
        for arc in arcs(A, points):
            _draw_arc(ax, points, arc, marked_edges)
        _draw_vertices(ax, points, vertices, is_marked)
    else:
        lines = require("matplotlib.collections", "plot").LineCollection
        every_edge = np.transpose(A.entries().arrays()[:2])
        marked = np.array(list(marked_edges), int).reshape(-1, 2)
        ax.add_collection(lines(points[every_edge], colors=QUIET, linewidths=0.5))
        ax.add_collection(lines(points[marked], colors=list(marked_edges.values()), linewidths=2.5))
        sizes, colors = np.where(is_marked, 30, 2), np.where(is_marked, ACCENT, INK)
        ax.scatter(points[:, 0], points[:, 1], sizes, colors, linewidths=0, zorder=3)
    margin = (float(np.ptp(points, axis=0).max()) or 2.0) * (
        0.12 if len(vertices) <= LABELLED_VERTICES else 0.03
    )
    across, up = np.transpose([points.min(axis=0) - margin, points.max(axis=0) + margin])
    ax.set(xlim=across, ylim=up, aspect="equal")
    ax.set_axis_off()
    return ax


def _given_points(vertices: Sequence[Label], positions: Mapping[Label, Any]) -> Array:
    for vertex in vertices:
        if vertex not in positions:
            raise InputError(f"positions has no place for the vertex {quote(vertex)}")
    return np.array([positions[vertex] for vertex in vertices], float)


def _marked(A: Matrix[Any], mark: Any) -> tuple[list[int], dict[Edge, str]]:
    """An edge that several paths share takes the colour of the first."""
    place = {vertex: i for i, vertex in enumerate(A.row_labels)}

    def places(vertices: Any) -> list[int]:
        chosen(A, vertices)  # names any that is unknown
        return [place[vertex] for vertex in vertices]

    if isinstance(mark, Bottleneck):
        ends = places([vertex for edge in mark.edges for vertex in edge])
        return [], dict.fromkeys(zip(ends[::2], ends[1::2], strict=True), ACCENT)
    if hasattr(mark, "cycle"):
        walks = [[*mark.cycle, mark.cycle[0]]] if mark.cycle else []
    elif isinstance(mark, Path):
        walks = [list(mark.vertices)]
    elif isinstance(mark, tuple | list) and all(isinstance(path, Path) for path in mark):
        walks = [list(path.vertices) for path in mark]
    else:
        return places(chosen(A, getattr(mark, "vertices", mark)) or ()), {}
    edges: dict[Edge, str] = {}
    for walk, color in zip(walks, cycle(ACCENTS)):
        edges = dict.fromkeys(pairwise(places(walk)), color) | edges
    return [i for walk in walks for i in places(walk)], edges


def _draw_vertices(ax: Axes, points: Array, vertices: Sequence[Label], is_marked: Array) -> None:
    faces, rims = np.where(is_marked, ACCENT, PAPER), np.where(is_marked, ACCENT, INK)
    ax.scatter(
        points[:, 0], points[:, 1], 3.5 * RADIUS**2, faces, edgecolors=rims, zorder=3, clip_on=False
    )
    names = [shorten(show(vertex), 16) for vertex in vertices]
    inside = max(map(len, names)) <= 2
    style: dict[str, Any] = (
        {"xytext": (0, -0.5)} if inside else {"xytext": (0, -18), "fontsize": 8.5, "bbox": BACKING}
    )
    for name, point, marked in zip(names, points, is_marked, strict=True):
        color = PAPER if marked and inside else INK
        ax.annotate(
            name, point, textcoords="offset points", color=color, zorder=4, **style, **CENTRED
        )


def _draw_arc(ax: Axes, points: Array, arc: Arc, marked: dict[Edge, str]) -> None:
    patches, transforms = (require(f"matplotlib.{x}", "plot") for x in ("patches", "transforms"))
    forward = marked.get((arc.tail, arc.head))
    backward = marked.get((arc.head, arc.tail)) if arc.two_way else None
    color = forward or backward or QUIET
    width, order = (2.4, 2) if forward or backward else (1.1, 1)
    style = {"color": color, "linewidth": width, "zorder": order, "clip_on": False}
    start, place, offset = points[arc.tail], arc.place, np.zeros(2)
    if arc.tail == arc.head:  # sized in points, as the vertex is
        outward = (place - start) / np.hypot(*(place - start))
        at_vertex = transforms.ScaledTranslation(*start, ax.transData)
        frame = ax.figure.dpi_scale_trans + at_vertex
        loop = patches.Circle(outward * 16 / 72, 9 / 72, fill=False, transform=frame, **style)
        ax.add_artist(loop)
        place, offset = start, 34 * outward
    else:
        tips = "-|>" if not arc.two_way else "<|" * bool(backward) + "-" + "|>" * bool(forward)
        shape = {
            "arrowstyle": tips,
            "connectionstyle": f"arc3,rad={arc.bend}",
            "mutation_scale": 14,
        }
        ends = start, points[arc.head]
        ax.add_patch(
            patches.FancyArrowPatch(*ends, shrinkA=RADIUS, shrinkB=RADIUS, **shape, **style)
        )
    if arc.caption:
        text: dict[str, Any] = {
            "fontsize": 8.5,
            "color": color if order == 2 else INK,
            "bbox": BACKING,
        }
        ax.annotate(
            arc.caption,
            place,
            (offset[0], offset[1]),
            textcoords="offset points",
            **text,
            **CENTRED,
        )
