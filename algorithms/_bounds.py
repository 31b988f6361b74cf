"""The centre by bounds on the eccentricities, in few searches and O(m) memory.

No vertex's eccentricity is better than its distance to any one vertex. So a search back from the
farthest vertex of a poor candidate rules out many others.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from algorithms._distances import distances, sides
from algorithms._weights import best_of
from semiring import Matrix
from semiring.extend import Array, same

CELLS_AT_ONCE = 1 << 22
SINGLE_ROUNDS = 8  # after these, each round tries twice as many candidates


def eccentricities(D: Matrix[Any], direction: str) -> Array:
    """Exact for every vertex that could be a centre, and the semiring's zero for the rest."""
    S, vertices, n = D.semiring, np.arange(D.shape[0]), D.shape[0]
    exact: Array = Matrix.zeros((1, n), S)[0, :]
    tried, probed = np.zeros(n, bool), {side: np.zeros(n, bool) for side in sides(direction)}
    bounds: list[Array] = []
    batch, rounds = vertices[:1], 0
    while len(batch):
        tried[batch], found = True, []
        for outward, known in probed.items():
            rows = distances(D, [D.row_labels[i] for i in batch], outward)
            found.append(rows.reduce(1, by="worst"))
            farthest = _first_equal(rows[0, :], found[-1][0])
            if not known[farthest]:
                known[farthest] = True
                bounds.append(distances(D, [D.row_labels[farthest]], not outward)[0, :])
        worst = _worst(S, found)
        exact = exact.astype(np.result_type(exact, worst))
        exact[batch] = worst
        bounds = [_worst(S, bounds)]
        hopeful = vertices[_could_tie(S, bounds[0], best_of(S, exact)) & ~tried]
        rounds += 1
        size = min(1 << max(0, rounds - SINGLE_ROUNDS), max(1, CELLS_AT_ONCE // n))
        batch = _most_promising(S, hopeful, bounds[0], size)
    return exact


def _worst(S: Any, vectors: list[Array]) -> Array:
    """In each place."""
    return Matrix(np.stack(vectors), S).reduce(0, by="worst")


def _first_equal(weights: Array, wanted: Any) -> int:
    if weights.dtype == object:
        return next(i for i, weight in enumerate(weights) if same(weight, wanted))
    return int((weights == wanted).argmax())


def _could_tie(S: Any, bounds: Array, best: Any) -> Array:
    """A bound and an eccentricity add up the same floats in opposite orders, so allow a margin."""
    as_good: Array = Matrix(bounds[np.newaxis], S).at_least(best)[0, :]
    if bounds.dtype.kind == "f" and best != S.zero:
        as_good |= np.isclose(bounds, best, 1e4 * np.finfo(bounds.dtype).eps, 0)
    return as_good


def _most_promising(S: Any, hopeful: Array, bounds: Array, size: int) -> Array:
    if not len(hopeful):
        return hopeful
    first = _first_equal(bounds[hopeful], best_of(S, bounds[hopeful]))
    return np.roll(hopeful, -first)[:size]
