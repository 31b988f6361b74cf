"""A matrix as a heat map, and a front as a staircase, with Matplotlib."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np

from algorithms._weights import is_unweighted
from algorithms.teaching.canvas import ACCENT, CENTRED, INK, LITERAL, PAPER, QUIET, axes
from semiring import DistanceFlow, InputError, Matrix
from semiring.extend import complete
from semiring.support.text import shorten, show, show_element

if TYPE_CHECKING:
    from matplotlib.axes import Axes

LABELLED_CELLS, MOST_PIXELS = 16, 1500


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
    ax = axes(ax, (6, 5))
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
        texts = [str(len(w)) if sized else shorten(show_element(w), 14) for w in weights.tolist()]
        cell_points = min(ax.bbox.size) * 72 / ax.figure.dpi / max(A.shape)
        size = min(10, 1.35 * cell_points / max(map(len, ["12", *texts])))
        for i, j, text in zip(rows, columns, texts, strict=True) if size >= 4.5 else ():
            color = PAPER if heat[i, j] > (low + high) / 2 else INK
            ax.text(j, i, text, fontsize=size, color=color, **CENTRED)
    ax.xaxis.tick_top()
    sampled = f", every {stride} rows and columns" if stride > 1 else ""
    ax.set_xlabel(show(complete(A.semiring).name) + sampled, **LITERAL)
    return ax


def _heat(weight: Any, sized: bool) -> float:
    if hasattr(weight, "__float__"):
        return float(weight) if abs(weight) < 1e308 else math.inf
    if isinstance(weight, tuple) and not sized:
        return _heat(weight[0], sized=False)
    return len(weight) if hasattr(weight, "__len__") else 1


def plot_front(front: Iterable[tuple[float, float]], *, ax: Axes | None = None) -> Axes:
    """The staircase of shortest distance against demand. A step serves up to its solid dot."""
    if isinstance(front, Matrix):
        raise InputError("plot_front takes one front, such as flows.front(u, v), not a Matrix")
    pairs = Matrix([[front]], DistanceFlow())[0, 0]
    ax = axes(ax, (6, 4))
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
        ax.text((start + edge) / 2, 0.5, "no route", rotation=90, transform=middle, **CENTRED)
    ax.set(xlim=(0, edge), xlabel="demand", ylabel="shortest distance")
    ax.spines[["top", "right"]].set_visible(False)
    return ax
