"""How to draw each edge of a small graph, in a picture, so that none hides."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from algorithms._weights import is_unweighted
from semiring import Matrix
from semiring.extend import Array, same
from semiring.support.text import shorten, show_element

MOST_CAPTIONS = 40
ALONG = np.array([0.5, 0.42, 0.58, 0.34, 0.66, 0.27, 0.73])  # places for a caption, best first
SAMPLES = np.linspace(0, 1, 41)


@dataclass(frozen=True)
class Arc:
    """A quadratic curve, whose control point is `bend` times its length to the right.

    A loop points towards `place`, where the caption goes. `two_way` stands for an edge and its
    reverse, of the same weight.
    """

    tail: int
    head: int
    two_way: bool
    bend: float
    caption: str
    place: tuple[float, float]


def arcs(A: Matrix[Any], points: Array) -> list[Arc]:
    tails, heads, values = (x.tolist() for x in A.entries().arrays())
    weights = dict(zip(zip(tails, heads, strict=True), values, strict=True))
    two_way = {(u, v) for (u, v), w in weights.items() if same(w, weights.get((v, u))) and u != v}
    two_way = set() if isinstance(A.semiring.one, str) else two_way  # an automaton has arrows
    drawn = [(u, v) for u, v in weights if u < v or (u, v) not in two_way]
    unit = float(np.ptp(points, axis=0).max()) or 2.0
    bends, curves = {}, {}
    for u, v in drawn:
        opposed = (v, u) in weights and (u, v) not in two_way
        bends[u, v] = 0.16 if opposed else 0.3 * passes_vertex(points, u, v, 0.05 * unit)
        curves[u, v] = _curve(points[u], points[v], bends[u, v], SAMPLES)
    captioned = len(drawn) <= MOST_CAPTIONS and not is_unweighted(A)
    found: list[Arc] = []
    for u, v in drawn:
        if u == v:
            place = points[u] + 0.15 * unit * _away(points, u, drawn)
        else:
            spots = _curve(
                points[u], points[v], bends[u, v], ALONG[: len(ALONG) if captioned else 1]
            )
            lines = [curves[edge] for edge in drawn if edge != (u, v) and captioned]
            taken = np.vstack([points, points - (0, 0.07 * unit), *(arc.place for arc in found)])
            room = np.minimum(_gaps(spots, np.vstack([points, *lines])), _gaps(spots, taken) / 2)
            place = spots[np.minimum(room, 0.05 * unit).argmax()]
        caption = _caption(A, weights[u, v]) if captioned else ""
        found.append(Arc(u, v, (u, v) in two_way, bends[u, v], caption, (place[0], place[1])))
    return found


def passes_vertex(points: Array, u: int, v: int, gap: float) -> bool:
    along, others = points[v] - points[u], np.delete(points, [u, v], axis=0) - points[u]
    nearest = np.clip(others @ along / max(along @ along, 1e-12), 0, 1)[:, np.newaxis] * along
    return bool(np.hypot(*(others - nearest).T).min(initial=gap) < gap)


def _curve(start: Array, end: Array, bend: float, shares: Array) -> Array:
    (dx, dy), t = end - start, shares[:, np.newaxis]
    return np.asarray(start + t * (end - start) + 2 * t * (1 - t) * bend * np.array([dy, -dx]))


def _gaps(spots: Array, obstacles: Array) -> Array:
    return np.asarray(np.linalg.norm(spots[:, np.newaxis] - obstacles, axis=2).min(axis=1))


def _away(points: Array, u: int, edges: list[tuple[int, int]]) -> Array:
    """The direction from u that is farthest from its edges, and from its name below."""
    toward = [points[a + b - u] - points[u] for a, b in edges if u in (a, b) and a != b]
    used = np.array([(0, -1), *(x / (np.hypot(*x) or 1) for x in toward)])
    angles = np.linspace(0, 2 * np.pi, 16, endpoint=False)
    directions = np.stack([np.sin(angles), np.cos(angles)], axis=1)
    return np.asarray(directions[_gaps(directions, used).argmax()])


def _caption(A: Matrix[Any], weight: Any) -> str:
    single = same(A.semiring.zero, ()) and len(weight) == 1
    return shorten(show_element(weight[0] if single else weight), 16)
