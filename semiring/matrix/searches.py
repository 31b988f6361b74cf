"""Trees of best paths, and ranked walks: what the algorithms need beside `Matrix`."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from semiring.closure.method import Request
from semiring.closure.query import Query, with_sources_apart
from semiring.elements.arrays import Array
from semiring.errors import DivergenceError, InputError
from semiring.matrix import paths
from semiring.matrix.core import Matrix
from semiring.matrix.labels import Label, Labels, Vertices
from semiring.matrix.paths import Path, naming_divergence
from semiring.paths import witness
from semiring.paths.trees import traced
from semiring.storage import Block, Pattern, Sparse, sparsified
from semiring.storage.dense import ALL
from semiring.storage.pattern import roots_and_depths


def _opened(
    matrix: Matrix[Any], through: Vertices, purpose: str
) -> tuple[Sparse, Labels, Array | None]:
    block = paths.choosing(matrix._block, purpose)
    if block.engine.holds_lists:
        raise InputError(
            f"{purpose} needs single weights, and {block.engine.algebra.name} has lists"
        )
    return sparsified(block), matrix._vertices(purpose), matrix._passable(through, purpose)


def ranked_walks(
    matrix: Matrix[Any], u: Label, v: Label, simple: bool, through: Vertices
) -> Iterator[Path]:
    """The walks from u to v in a selective semiring, best first, as they are asked for."""
    edges, vertices, passable = _opened(matrix, through, "ranking paths")
    ends = vertices.position(u), vertices.position(v)

    def walks() -> Iterator[Path]:
        with naming_divergence(vertices, edges, passable):
            for walk in witness.ranked_walks(edges, *ends, passable, simple):
                yield from paths.labelled([walk], vertices, edges)

    return walks()


def predecessors(matrix: Matrix[Any], sources: Vertices, through: Vertices) -> Array:
    """For each source, the position of the vertex before each on a best path, or −1."""
    edges, vertices, passable = _opened(matrix, through, "a tree of best paths")
    own = np.arange(len(vertices)) if sources is None else vertices.positions(sources)
    query = Query.closure(edges, own, None, passable, reflexive=True)
    with naming_divergence(vertices, edges, passable):
        parents = _grown(query)[1]
    if not query.from_own:  # the seeds were first edges
        np.copyto(parents, own[:, np.newaxis], where=parents == np.arange(len(vertices)))
    parents[np.arange(len(own)), own] = -1
    return parents


def _grown(query: Query) -> tuple[Block, Array]:
    rows, parents = query.asking(parents=True).answer("auto")
    assert parents is not None
    if np.count_nonzero(parents >= 0) < rows.count() - len(parents) * (not query.from_own):
        lost = np.nonzero((parents < 0) & rows.engine.nonzero(rows.to_cells()))[1]
        raise DivergenceError("no simple path is as good as going round a cycle", int(lost[0]))
    return rows, parents


@dataclass(frozen=True, eq=False)
class Forest:
    """The best paths from any of some sources.

    `weights` and `sources` have the weight and the position of the start for each vertex.
    """

    weights: Array
    sources: Array
    _parents: Array
    _originals: Array  # a source that no path may pass has a copy, from which its paths start
    _matrix: Matrix[Any]

    def path(self, v: Label) -> Path | None:
        """A best path to v, or None."""
        vertices = self._matrix._rows
        if self.sources[place := vertices.position(v)] < 0:
            return None
        walk = self._originals[traced(self._parents, place)].tolist()
        weight = self.weights[place : place + 1].tolist()[0]
        return paths.labelled([(walk, weight, None)], vertices, self._matrix._stored)[0]


def forest(matrix: Matrix[Any], sources: Vertices, through: Vertices) -> Forest:
    """Search from all the sources at once."""
    edges, vertices, passable = _opened(matrix, through, "finding the nearest source")
    n, roots = len(vertices), np.unique(vertices.positions(sources))
    originals, apart = np.arange(n), edges
    if passable is not None:
        pattern, order, starts = with_sources_apart(edges.pattern, passable)
        apart = Sparse(edges.engine, pattern, edges.cells[order])
        roots = np.union1d(roots, starts[roots])
        originals = np.append(originals, np.flatnonzero(~passable))
    row = Pattern((1, apart.shape[0]), np.array([0, len(roots)]), roots)
    seeds = Sparse(edges.engine, row, edges.engine.ones(roots.shape))
    with naming_divergence(vertices, edges, passable):
        weights, (parents,) = _grown(Query(apart, Request(seeds), apart.shape[0], partial=True))
    found = np.append(originals, -1)[roots_and_depths(parents)[0][:n]]
    values = weights.engine.values(weights.take(ALL, slice(n)).to_cells()[0])
    return Forest(values, found, parents, originals, matrix)
