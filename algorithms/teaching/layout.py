"""Where to draw the vertices: so that distances on the page match hops in the graph."""

from __future__ import annotations

from typing import Any

import numpy as np

from algorithms import _distances
from algorithms._connectivity import links
from algorithms.teaching.arcs import passes_vertex
from semiring import Matrix
from semiring.extend import Array

LANDMARKS = 60
REFINE_UP_TO = 400
UNCLUTTER_UP_TO = 10  # more than these crowd a circle


def positions(A: Matrix[Any]) -> Array:
    """A point for each vertex, within the square from −1 to 1. The same graph gets the same."""
    n = A.shape[0]
    if n < 3:
        return _circle(np.arange(n)) * (n > 1)
    both_ways = _distances.hops(links(A) + links(A).T)
    count = n if n <= REFINE_UP_TO else LANDMARKS
    landmarks = [A.row_labels[i] for i in np.linspace(0, n - 1, count).astype(int)]
    hops = both_ways.closure(sources=landmarks).to_numpy()
    hops = np.minimum(hops, hops[np.isfinite(hops)].max() + 1)  # separate parts stay in sight
    points = _scaling(hops)
    if n <= REFINE_UP_TO:
        points = _relieved(points, hops)
    points -= (points.max(axis=0) + points.min(axis=0)) / 2
    points /= np.abs(points).max()
    edges = zip(*both_ways.entries().arrays()[:2], strict=True)
    if n <= UNCLUTTER_UP_TO and any(passes_vertex(points, u, v, 0.15) for u, v in edges):
        return _circle(np.argsort(np.argsort(np.arctan2(points[:, 1], -points[:, 0]))))
    return points


def _circle(places: Array) -> Array:
    angles = np.pi - 2 * np.pi * places / max(len(places), 1)
    return np.stack([np.cos(angles), np.sin(angles)], axis=1)


def _scaling(hops: Array) -> Array:
    """Classical multidimensional scaling, from the distances to some landmarks."""
    centred = hops**2 - (hops**2).mean(axis=0)
    centred -= centred.mean(axis=1, keepdims=True)
    _, sizes, axes = np.linalg.svd(centred, full_matrices=False)
    points = axes[:2].T * np.sqrt(sizes[:2])
    jitter = np.random.default_rng(0).normal(0, 1e-3 * np.abs(points).max(), points.shape)
    return np.asarray(points * np.where(points[0] > 0, -1, 1) + jitter)


def _relieved(points: Array, hops: Array) -> Array:
    """Stress majorisation: move each vertex towards where the others would have it."""
    weights = np.divide(1, hops**2, out=np.zeros_like(hops), where=hops > 0)
    for _ in range(200):
        offsets = points[:, np.newaxis] - points
        gaps = np.maximum(np.hypot(offsets[..., 0], offsets[..., 1]), 1e-9)
        wanted = weights @ points + np.einsum("ij,ijk->ik", weights * hops / gaps, offsets)
        points = (points + wanted / weights.sum(axis=1, keepdims=True)) / 2
    return points


def filling(points: Array) -> Array:
    """A long line of vertices leaves no room for their names, so it is bent into a ring."""
    is_line = len(points) > 4 and np.ptp(points[:, 1]) < 0.4
    return _circle(np.argsort(np.argsort(points[:, 0]))) if is_line else points
