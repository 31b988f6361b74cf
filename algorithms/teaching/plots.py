"""Pictures, with Matplotlib. Each function draws on `ax`, or on a new one, and returns it."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np

from algorithms._weights import is_unweighted, vertices_of
from algorithms.teaching import layout
from semiring import DistanceFlow, InputError, Matrix, Path, TooLargeError
from semiring.algebra import complete
from semiring.elements import Array, is_number
from semiring.errors import require
from semiring.labels import Label, Labels
from semiring.text import quote, shorten, show, show_element

if TYPE_CHECKING:
    from matplotlib.axes import Axes

INK, QUIET, ACCENT, PAPER = "#22303c", "#a4b0bb", "#d9480f", "#ffffff"
LABELLED_VERTICES, LABELLED_EDGES, LABELLED_CELLS = 60, 40, 16
MOST_EDGES, MOST_PIXELS = 500_000, 1500
LITERAL: dict[str, Any] = {"parse_math": False, "usetex": False}  # a label with $ is no formula

Edge = tuple[int, int]


def _axes(ax: Axes | None, size: tuple[float, float]) -> Axes:
    return (
        ax or require("matplotlib.pyplot", "plot").subplots(figsize=size, layout="constrained")[1]
    )


def plot_graph(
    A: Matrix[Any],
    mark: Any = None,
    *,
    positions: Mapping[Label, tuple[float, float]] | None = None,
    ax: Axes | None = None,
) -> Axes:
    """The graph. `mark` is a centre, a median, a bottleneck, a path, a route or some vertices."""
    vertices = Labels(vertices_of(A, "a picture"))
    if (count := len(A.entries())) > MOST_EDGES:
        raise TooLargeError(f"{count:,} edges are too many to draw; the limit is {MOST_EDGES:,}")
    points = layout.positions(A) if positions is None else _given_points(vertices, positions)
    marked_vertices, marked_edges = _marked(vertices, mark)
    tails, heads, weights = A.entries().arrays()
    edges = dict(
        zip(zip(tails.tolist(), heads.tolist(), strict=True), weights.tolist(), strict=True)
    )
    ax = _axes(ax, (6, 5))
    if small := len(vertices) <= LABELLED_VERTICES and len(edges) <= 10 * LABELLED_VERTICES:
        _draw_arrows(ax, points, edges, marked_edges, weighted=not is_unweighted(A))
    else:
        lines = require("matplotlib.collections", "plot").LineCollection
        for chosen, color, width in (edges, QUIET, 0.5), (marked_edges, ACCENT, 2.5):
            ends = np.array(list(chosen), int).reshape(-1, 2)
            ax.add_collection(lines(points[ends], colors=color, linewidths=width))
    is_marked = np.isin(np.arange(len(vertices)), marked_vertices)
    faces = np.where(is_marked, ACCENT, PAPER if small else INK)
    sizes = 420 if small else np.where(is_marked, 30, 2)
    ax.scatter(
        points[:, 0],
        points[:, 1],
        s=sizes,
        c=faces,
        edgecolors=np.where(is_marked, ACCENT, INK),
        linewidths=1.2 * small,
        zorder=3,
        clip_on=False,
    )
    for i in range(len(vertices) * small):
        name = shorten(show(vertices.values[i]), 16)
        inside = len(name) <= 2
        place: dict[str, Any] = {
            "xytext": (0, -0.5 if inside else -18),
            "textcoords": "offset points",
        }
        color = PAPER if is_marked[i] and inside else INK
        ax.annotate(
            name, points[i], ha="center", va="center", color=color, zorder=4, **place, **LITERAL
        )
    ax.margins(0.14 if small else 0.03)
    ax.set_aspect("equal", adjustable="datalim")
    ax.set_axis_off()
    return ax


def _given_points(vertices: Labels, positions: Mapping[Label, Any]) -> Array:
    for vertex in vertices.values:
        if vertex not in positions:
            raise InputError(f"positions has no place for the vertex {quote(vertex)}")
    return np.array([positions[vertex] for vertex in vertices.values], float)


def _marked(vertices: Labels, mark: Any) -> tuple[list[int], set[Edge]]:
    if mark is None:
        return [], set()
    if hasattr(mark, "edges"):
        return [], {(vertices.position(u), vertices.position(v)) for u, v in mark.edges}
    chosen = vertices.positions(getattr(mark, "vertices", mark)).tolist()
    return chosen, set(pairwise(chosen)) if isinstance(mark, Path) else set()


def _draw_arrows(
    ax: Axes, points: Array, edges: Mapping[Edge, Any], marked: set[Edge], weighted: bool
) -> None:
    patches = require("matplotlib.patches", "plot")
    span = max(float(np.ptp(points)), 1.0)
    for (u, v), weight in edges.items():
        color, width, order = (ACCENT, 2.4, 2) if (u, v) in marked else (QUIET, 1.1, 1)
        style = {"color": color, "linewidth": width, "zorder": order}
        if u == v:
            middle = points[u] + (0, 0.11 * span)
            ax.add_patch(
                patches.Circle(points[u] + (0, 0.06 * span), 0.045 * span, fill=False, **style)
            )
        else:
            bend, along = 0.15 * ((v, u) in edges), points[v] - points[u]
            middle = points[u] + 0.45 * along + bend / 2 * np.array([along[1], -along[0]])
            shape = {
                "arrowstyle": "-|>",
                "connectionstyle": f"arc3,rad={bend}",
                "mutation_scale": 14,
            }
            ax.add_patch(
                patches.FancyArrowPatch(
                    points[u], points[v], shrinkA=11, shrinkB=11, **shape, **style
                )
            )
        if weighted and len(edges) <= LABELLED_EDGES:
            text = show_element(
                weight[0] if isinstance(weight, tuple) and len(weight) == 1 else weight
            )
            box = {"facecolor": PAPER, "edgecolor": "none", "pad": 0.8}
            ink = ACCENT if (u, v) in marked else INK
            ax.text(
                middle[0],
                middle[1],
                shorten(text, 16),
                ha="center",
                va="center",
                fontsize=8.5,
                color=ink,
                bbox=box,
                **LITERAL,
            )


def plot_matrix(A: Matrix[Any], *, ax: Axes | None = None) -> Axes:
    """A heat map, with the zeros left blank. A front or a set is coloured by its size."""
    if not isinstance(A, Matrix) or 0 in A.shape:
        raise InputError("plot_matrix takes a Matrix with at least one row and one column")
    stride = -(-max(A.shape) // MOST_PIXELS)
    shown = A[::stride, ::stride]
    rows, columns, weights = shown.entries().arrays()
    sized = isinstance(A.semiring.zero, tuple | frozenset) and not A.semiring.zero
    heat = np.full(shown.shape, np.nan)
    heat[rows, columns] = (
        weights if weights.dtype.kind in "biuf" else [_heat(w, sized) for w in weights]
    )
    finite = heat[np.isfinite(heat)]
    low, high = (finite.min(), finite.max()) if finite.size else (0, 1)
    ax = _axes(ax, (6, 5))
    image = ax.imshow(np.clip(heat, low, high), cmap="viridis_r", interpolation="nearest")
    if not is_unweighted(A):
        ax.figure.colorbar(image, ax=ax, shrink=0.8, label="size" if sized else "weight")
    if max(A.shape) <= 2 * LABELLED_CELLS:
        across, down = (
            [shorten(show(x), 16) for x in axis] for axis in (A.column_labels, A.row_labels)
        )
        ax.set_xticks(
            range(len(across)), across, rotation=90 * (max(map(len, across)) > 2), **LITERAL
        )
        ax.set_yticks(range(len(down)), down, **LITERAL)
    if max(A.shape) <= LABELLED_CELLS:
        for i, j, weight in zip(rows, columns, weights.tolist(), strict=True):
            text = show(weight, 3) if isinstance(weight, float) else show_element(weight)
            text = str(len(weight)) if sized else text
            color = PAPER if heat[i, j] > (low + high) / 2 else INK
            ax.text(
                j, i, shorten(text, 7), ha="center", va="center", fontsize=8, color=color, **LITERAL
            )
    ax.xaxis.tick_top()
    sampled = f", every {stride} rows and columns" if stride > 1 else ""
    ax.set_xlabel(show(complete(A.semiring).name) + sampled, **LITERAL)
    return ax


def _heat(weight: Any, sized: bool) -> float:
    if is_number(weight) or hasattr(weight, "__float__"):
        return float(weight) if abs(weight) < 1e308 else math.inf
    if isinstance(weight, tuple) and not sized:
        return _heat(weight[0], sized=False)
    return len(weight) if hasattr(weight, "__len__") else 1


def plot_front(front: Iterable[tuple[float, float]], *, ax: Axes | None = None) -> Axes:
    """The staircase of shortest distance against demand. A step serves up to its solid dot."""
    pairs = Matrix([[front]], DistanceFlow())[0, 0]
    ax = _axes(ax, (6, 4))
    edge = 1.15 * max((flow for _, flow in pairs if flow < math.inf), default=1)
    start, last = 0.0, None
    for distance, flow in pairs:
        ax.plot([start, min(flow, edge)], [distance] * 2, color=ACCENT, linewidth=2.4)
        if last is not None:
            ax.plot([start] * 2, [last, distance], color=QUIET, linestyle=":", zorder=1)
            ax.plot(start, distance, "o", color=ACCENT, markerfacecolor=PAPER)
        ax.plot(flow, distance, "o", color=ACCENT)
        start, last = flow, distance
    if start < edge:
        ax.axvspan(start, edge, color=QUIET, alpha=0.2, linewidth=0)
        middle = ax.get_xaxis_transform()
        ax.text(
            (start + edge) / 2,
            0.5,
            "no route",
            rotation=90,
            ha="center",
            va="center",
            transform=middle,
        )
    ax.set(xlim=(0, edge), xlabel="demand", ylabel="shortest distance")
    ax.spines[["top", "right"]].set_visible(False)
    return ax
