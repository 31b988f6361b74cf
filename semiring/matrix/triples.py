"""A matrix from edges: (u, v, weight)."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from operator import itemgetter
from typing import Any

import numpy as np

from semiring.algebra.base import Algebra, overrides
from semiring.elements.arrays import OBJECT, Array, ElementError, leaf_dtypes, objects
from semiring.elements.structure import plain
from semiring.errors import InputError
from semiring.matrix.incoming import Labelled, located_cells, summed, vector
from semiring.matrix.labels import Labels, number_vertices
from semiring.storage import Sparse
from semiring.support.text import arrows, quote

Axes = tuple[Labels, Labels]
_UNWEIGHTED = object()


def unzipped(edges: Any, s: Algebra[Any]) -> Sequence[Sequence[Any]]:
    """The tails, the heads and the weights."""
    if not isinstance(edges, Iterable) or isinstance(edges, str | bytes):
        raise InputError(f"edges must be a list of (u, v, weight), not {quote(edges)}")
    if hasattr(edges, "columns"):
        raise InputError("for a frame of edges, use Graph.from_frame(frame).matrix(semiring)")
    if isinstance(edges, np.ndarray):  # `tolist` would turn fine dates into integers
        has_dates = any(x.kind in "mM" for x in leaf_dtypes(edges.dtype))
        edges = list(map(tuple, edges)) if has_dates else edges.tolist()
    listed = edges if type(edges) is list else list(edges)
    if not (set(map(type, listed)) <= {tuple, list} and set(map(len, listed)) <= {3}):
        listed = [_triple(edge, s) for edge in listed]
    return [list(map(itemgetter(i), listed)) for i in range(3)]


def _triple(edge: Any, s: Algebra[Any]) -> Any:
    if not isinstance(edge, tuple | list | np.ndarray) or len(edge) not in (2, 3):
        raise InputError(f"the edge {quote(edge)} is not (u, v, weight) or (u, v)")
    if len(edge) == 2 and type(s.one) in (int, float) and s.one != 1:
        raise InputError(f"the edge {quote(edge)} needs a weight; to count hops, give it 1")
    return edge if len(edge) == 3 else (*edge, _UNWEIGHTED)


def from_edges(edges: Any, s: Algebra[Any], labels: Any, directed: bool) -> Labelled:
    tails, heads, weights = unzipped(edges, s)
    vertices, *ends = number_vertices(tails, heads, labels)
    return weighted(s, (vertices, vertices), ends, weights, directed), vertices, vertices


def weighted(
    s: Algebra[Any],
    axes: Axes,
    ends: Sequence[Array],
    weights: Sequence[Any],
    directed: bool = True,
) -> Sparse:
    """An edge whose weight is None is left out."""
    if (values := vector(weights)).dtype == OBJECT:
        real = np.array([weight is not None for weight in weights], bool)
        values = vector([None if weight is _UNWEIGHTED else weight for weight in values[real]])
        ends = [end[real] for end in ends]

    def place(i: int) -> str:
        return "the edge " + arrows((axes[k].values[ends[k][i]] for k in (0, 1)), quote)

    return edge_matrix(s, axes, ends, values, np.full(len(values), not directed), place)


def edge_matrix(
    s: Algebra[Any],
    axes: Axes,
    ends: Sequence[Array],
    weights: Array,
    both_ways: Array,
    place: Callable[[int], str],
) -> Sparse:
    """Lift each weight to an element. A weight of None stands for an edge that has none."""
    tails, heads = ends
    if overrides(s, "lift"):
        # The way back along an undirected edge is the same edge, so it gets the same element.
        lifted, edges = [], zip(tails.tolist(), heads.tolist(), weights.tolist(), strict=True)
        for i, (u, v, weight) in enumerate(edges):
            try:
                lifted.append(s.lift(axes[0].values[u], axes[1].values[v], plain(weight)))
            except ElementError as error:
                raise InputError(f"{place(i)}: {error}") from None
        weights = objects(lifted)
    elif weights.dtype == OBJECT:
        weights = objects([s.one if weight is None else weight for weight in weights])
    engine, cells = located_cells(s, weights, place)
    if len(back := np.flatnonzero(both_ways & (tails != heads))):
        tails, heads = np.append(tails, heads[back]), np.append(heads, tails[back])
        cells = cells[np.append(np.arange(len(weights)), back)]
    return summed(engine, (len(axes[0]), len(axes[1])), tails, heads, cells)
