"""Questions that need only a part of the closure, each beside the tool that is made for it."""

from __future__ import annotations

from itertools import islice
from typing import Any

import graphblas as gb
import numpy as np
import pynini
from scipy import sparse
from scipy.sparse import csgraph

from algorithms import best_paths, nearest, ranked_paths
from benchmarks import networks
from benchmarks.harness import Side, compare, comparisons
from semiring import Boolean, Counting, KBest, Matrix, MinPlus, Pareto, Real


def ours(costs: Any, run: Any, answer: Any = np.asarray, S: Any = None) -> Side:
    return Side("ours", run, lambda: Matrix(costs, S or MinPlus()), answer)


def peer(name: str, run: Any, target: float, answer: Any = np.asarray) -> Side:
    return Side(name, lambda _: run(), answer=answer, target=target)


def checksums(x: Any) -> Any:
    """Of a sparse result that is too large to compare as a table."""
    x = (x.to_scipy() if isinstance(x, Matrix) else x).astype(float)
    return np.array([x @ np.arange(x.shape[1]), np.diff(x.indptr)])


def acyclic() -> None:
    costs = networks.tasks(n := 1_000_000)
    backward, title = costs.T.tocsr(), "acyclic, a million vertices"
    compare(
        f"A row, {title}",
        ours(costs, lambda A: A.closure(sources=[0]), lambda x: x[0, :]),
        peer("SciPy `dijkstra`", lambda: csgraph.dijkstra(costs, indices=0), 1.5),
    )
    compare(
        f"A column, {title}",
        ours(costs, lambda A: A.closure(targets=[n - 1]), lambda x: x[:, 0]),
        peer(
            "`dijkstra`, given the transpose",
            lambda: csgraph.dijkstra(backward, indices=n - 1),
            1.5,
        ),
    )
    compare(
        f"A path, {title}",
        ours(costs, lambda A: A.path(0, n - 1), lambda path: path.weight),
        peer(
            "SciPy `dijkstra`",
            lambda: csgraph.dijkstra(costs, True, 0, True),
            1.5,
            lambda x: x[0][-1],
        ),
    )


def ontology() -> None:
    links = networks.forest(n := 500_000).astype(bool)

    def by_products() -> Any:
        total = frontier = sparse.eye_array(n, dtype=bool, format="csr")
        while frontier.nnz:
            total = total + (frontier := frontier @ links)
        return total

    compare(
        "Closure of a forest-like order of 500,000",
        ours(links, Matrix.closure, checksums, Boolean()),
        peer("a loop of SciPy's products", by_products, 2, checksums),
    )


def on_roads() -> None:
    title, roads = networks.luxembourg()
    n, ends = len(roads["latitude"]), (roads["tail"], roads["head"].astype(np.int64))
    costs = networks.least_weights(n, *ends, roads["travel_time"] + 1)
    sources = np.random.default_rng(0).choice(n, 300, replace=False)
    row = csgraph.dijkstra(costs, indices=(u := int(sources[0])))
    limit, v = float(np.quantile(row, 0.05, method="lower")), int(np.argsort(row)[n // 2])

    def weights_before(parents: Any) -> Any:
        """Ties can make two right trees differ."""
        reached = np.flatnonzero(parents[0] >= 0)
        return row[parents[0, reached]] + costs[parents[0, reached], reached]

    compare(
        f"`within`, 300 sources, {title}",
        ours(costs, lambda A: A.closure(sources=sources, within=limit)),
        peer(
            "`dijkstra(limit=)`", lambda: csgraph.dijkstra(costs, indices=sources, limit=limit), 2
        ),
    )
    compare(
        f"`nearest` of 300 sources, {title}",
        ours(costs, lambda A: nearest(A, sources), lambda x: x.weights),
        peer(
            "`dijkstra(min_only=)`",
            lambda: csgraph.dijkstra(costs, True, sources, True, min_only=True),
            1,
            lambda x: x[0],
        ),
    )
    compare(
        f"`predecessors` for 100 sources, {title}",
        ours(costs, lambda A: best_paths(A, sources=sources[:100]).predecessors, weights_before),
        peer(
            "`dijkstra(return_predecessors=)`",
            lambda: csgraph.dijkstra(costs, True, sources[:100], True)[1],
            2,
            weights_before,
        ),
    )
    compare(
        f"10 best simple paths, {title}",
        ours(costs, lambda A: [x.weight for x in islice(ranked_paths(A, u, v), 10)]),
        peer("SciPy `yen`", lambda: csgraph.yen(costs, u, v, 10), 5),
    )
    lengths = roads.get("geo_distance", roads["travel_time"] % 97)
    pairs = zip(roads["travel_time"].tolist(), lengths.tolist(), strict=True)
    edges = zip(*(x.tolist() for x in ends), pairs, strict=True)
    fronts = Matrix.from_edges(edges, Pareto(MinPlus(), MinPlus()), range(n))
    compare(
        f"One pair's front of times and lengths, with its paths, {title}",
        Side(
            "ours", lambda A: A.paths(u, v), lambda: fronts[:, :], lambda x: [p.weight for p in x]
        ),
        Side(
            "our whole row",
            lambda A: A.closure(sources=[u]),
            lambda: fronts[:, :],
            lambda x: x[0, v],
            2,
        ),
    )


def lattice() -> None:
    arcs = networks.trellis(16 * 4000, 16).tocoo()
    n, last = arcs.shape[0], arcs.shape[0] - 1
    arcs.data = arcs.data.round()  # which OpenFst's float32 adds exactly
    fst = pynini.Fst()
    fst.add_states(n)
    for u, v, weight in zip(arcs.row.tolist(), arcs.col.tolist(), arcs.data.tolist(), strict=True):
        fst.add_arc(u, pynini.Arc(1, 1, weight, v))
    fst.set_start(0).set_final(last)

    def weights(paths: Any) -> Any:
        return sorted(map(float, paths.paths().weights()))

    theirs = peer("OpenFst", lambda: pynini.shortestpath(fst, nshortest=100), 1, weights)
    title = "100 best walks, a lattice of a million arcs"
    ranked = ours(
        arcs, lambda A: [x.weight for x in islice(ranked_paths(A, 0, last, simple=False), 100)]
    )
    compare(f"{title}, by `ranked_paths`", ranked, theirs)
    lists = Matrix(arcs, KBest(MinPlus(), 100))
    compare(
        f"{title}, by `KBest`",
        Side("ours", lambda A: [x.weight for x in A.paths(0, last)], lambda: lists[:, :]),
        theirs,
    )


def scale_free() -> None:
    links = networks.scale_free(20_000, 4).astype(bool).astype(float)
    links *= 0.5 / sparse.linalg.eigsh(links, 1, return_eigenvectors=False)[0]
    ones = np.ones(20_000)

    def by_products() -> Any:
        x = ones
        for _ in range(55):
            x = ones + links @ x
        return x

    compare(
        "Katz's sum, scale-free, 20,000 vertices",
        ours(links, lambda A: A.solve(ones), S=Real()),
        peer("55 SciPy products", by_products, 0.3),
    )
    links, title = networks.scale_free(125_000, 4), "scale-free, a million edges"
    compare(
        f"Sparse product, {title}",
        ours(links, lambda A: A @ A, checksums, Real()),
        peer("SciPy", lambda: links @ links, 1, checksums),
    )
    counts = links.astype(bool).astype(np.int64)
    G = gb.io.from_scipy_sparse(counts)
    compare(
        f"Masked product, {title}",
        ours(counts, lambda A: A.matmul(A, mask=A), checksums, Counting()),
        peer(
            "GraphBLAS",
            lambda: G.mxm(G).new(mask=G.S).wait(),
            0.7,
            lambda x: checksums(gb.io.to_scipy_sparse(x)),
        ),
    )


def run() -> None:
    comparisons()
    acyclic()
    ontology()
    on_roads()
    lattice()
    scale_free()
