"""Each built-in semiring beside the usual way to do its job, at every size."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import linalg, sparse
from scipy.cluster import hierarchy
from scipy.sparse import csgraph
from scipy.spatial.distance import cdist, squareform

from algorithms import cycle_mean, cycle_ratio
from benchmarks import networks
from benchmarks.harness import Side, closing, compare, comparisons, squaring
from benchmarks.networks import DAMPING, chances
from semiring import (
    Boolean,
    Counting,
    Expectation,
    Log,
    Matrix,
    MinMax,
    MinPlus,
    Real,
)
from semiring.extend import Array

PRODUCTS = 170


def peer(name: str, run: Callable[[], Any], target: float | None, **options: Any) -> Side:
    return Side(name, lambda _: run(), target=target, **options)


def logarithms() -> None:
    x = np.log(chances(600))

    def shifted() -> Array:
        rows, columns = x.max(axis=1, keepdims=True), x.max(axis=0, keepdims=True)
        return np.log(np.exp(x - rows) @ np.exp(x - columns)) + rows + columns

    def inverted() -> Array:
        return np.log(linalg.inv(np.eye(600) - np.exp(x)))

    compare("`Log` product, n = 600", squaring(x, Log()), peer("`exp`, BLAS, `log`", shifted, 0.4))
    compare(
        "`Log` closure, n = 600", closing(x, Log()), peer("`exp`, `inv`, `log`", inverted, 0.25)
    )


def counts() -> None:
    x = np.random.default_rng(0).integers(0, 100, (400, 400))
    ours = squaring(x, Counting())
    ours.answer = lambda C: C.to_numpy().astype(np.int64)
    compare("`Counting` product, n = 400", ours, peer("NumPy int64", lambda: x @ x, 2))


def reals() -> None:
    x = chances(2000)
    compare("`Real` product, n = 2000", squaring(x, Real()), peer("BLAS", lambda: x @ x, 0.8))
    inverse = peer("LAPACK `inv`", lambda: np.linalg.inv(np.eye(2000) - x), 0.8)
    compare("`Real` closure, n = 2000", closing(x, Real()), inverse)

    p = chances(600)
    v = p * networks.dense(600)
    ours = squaring(np.stack([p, v], axis=2), Expectation())
    ours.answer = lambda C: np.array(C.to_numpy().tolist()).T
    by_hand = peer("three BLAS products", lambda: [(p @ p).T, (p @ v + v @ p).T], None)
    compare("`Expectation` product, n = 600", ours, by_hand)


def page_ranks() -> None:
    for n in (5000, 1_000_000):
        steps, jumps = networks.damped(n), np.full(n, (1 - DAMPING) / n)

        def iterated(steps: Any = steps, jumps: Array = jumps) -> Array:
            x = jumps
            for _ in range(PRODUCTS):
                x = steps @ x + jumps
            return x

        ours = Side("ours", lambda A, b=jumps: A.solve(b), lambda a=steps: Matrix(a, Real()))
        compare(f"`Real` solve, n = {n:,}", ours, peer(f"{PRODUCTS} products", iterated, 0.5))


def vectors() -> None:
    x, y = networks.dense(2000), networks.dense(2000)[0]
    A = Matrix(x, MinPlus())
    broadcast = peer("NumPy's broadcast", lambda: (x + y).min(axis=1), 2)
    compare(
        "Min-plus matrix times a vector, n = 2000", peer("ours", lambda: A @ y, None), broadcast
    )
    z, w = networks.random_graph(100_000, 1_000_000), np.random.default_rng(0).random(100_000)
    B = Matrix(z, Real())
    ours = peer("ours", lambda: B @ w, None)
    compare("Real matrix of 10⁶ entries times a vector", ours, peer("SciPy", lambda: z @ w, 0.7))


def planes() -> None:
    rng = np.random.default_rng(0)
    points = rng.random((2000, 2))
    x = cdist(points, points)
    ours = closing(x, MinMax())
    ours.answer = lambda C: squareform(C.to_numpy(), checks=False)

    def linkage() -> Array:
        return hierarchy.cophenet(hierarchy.single(squareform(x, checks=False)))

    compare("`MinMax` closure, symmetric, n = 2000", ours, peer("`cophenet`", linkage, 0.7))
    uphill = x + 0.1 * np.maximum(points[:, 1] - points[:, [1]], 0)
    for title, y in ("symmetric", x), ("not symmetric", uphill):
        floyd = peer("`floyd_warshall`", lambda y=y: csgraph.floyd_warshall(y), None)
        compare(f"Distances in the plane, n = 2000, {title}", closing(y, MinPlus()), floyd)


def booleans() -> None:
    for n in (4001, 4096):
        bits = np.random.default_rng(0).random((n, n)) < 0.015
        floats = bits.astype(np.float32)
        blas = peer("float32 BLAS", lambda x=floats: x @ x, 60, answer=lambda c: c > 0)
        compare(f"Boolean product, n = {n}", squaring(bits, Boolean()), blas)


def small() -> None:
    for n in (8, 16, 32, 64):
        x = networks.dense(n)

        def thousand(job: Callable[[], Array]) -> Callable[[], Array]:
            return lambda: [job() for _ in range(1000)][0]  # noqa: RUF015

        ours = thousand(lambda x=x: Matrix(x, MinPlus()).closure().to_numpy())
        floyd = peer("`floyd_warshall`", thousand(lambda x=x: csgraph.floyd_warshall(x)), 1)
        compare(f"Build, close and export 1,000 times, n = {n}", peer("ours", ours, None), floyd)


def searches() -> None:
    road = networks.road("Philadelphia")[0], networks.road_costs("Philadelphia")
    for title, costs in road, ("a grid of 300 × 300", networks.grid(300)):
        A, u = Matrix(costs, MinPlus()), costs.shape[0] // 2 + 150
        v = int(np.argsort(csgraph.dijkstra(costs, indices=u))[100])

        def dijkstra(costs: Any = costs, u: int = u) -> Array:
            return csgraph.dijkstra(costs, indices=[u])

        ours = peer("ours", lambda A=A, u=u: A.closure(sources=[u]), None)
        compare(f"One source, {title}", ours, peer("`dijkstra`", dijkstra, 1))
        ours = peer("ours", lambda A=A, u=u, v=v: A.path(u, v).weight, None)
        whole = peer("`dijkstra`", dijkstra, 5, answer=lambda row, v=v: row[0, v])
        compare(f"A path to the 100th nearest vertex, {title}", ours, whole)


def building() -> None:
    edges = networks.random_graph(35_000, 175_000).tocoo()
    order = np.random.default_rng(0).permutation(edges.nnz)
    triples = list(zip(*(x[order].tolist() for x in (*edges.coords, edges.data)), strict=True))

    def zipped() -> Any:
        tails, heads, weights = zip(*triples, strict=True)
        return sparse.csr_array((weights, (tails, heads)))

    ours = peer("ours", lambda: Matrix.from_edges(triples, MinPlus()), None)
    ours.answer = lambda A: A.to_scipy().data
    theirs = peer("`zip` and `csr_array`", zipped, 1, answer=lambda x: x.data)
    compare("`from_edges`, 175,000 triples", ours, theirs)


def cycles() -> None:
    """The peer answers another question, so our answer is checked by its certificate."""
    costs = networks.random_graph(100_000, 500_000)

    def is_eigenpair(found: Any) -> bool:
        x, edges = found.eigenvector, costs.tocoo()
        least = np.minimum.reduceat(edges.data + x[edges.col], costs.indptr[:-1])
        return bool(np.isfinite(x).all() and np.allclose(least, found.value + x))

    ours = Side("ours", cycle_mean, lambda: Matrix(costs, MinPlus()), is_eigenpair)
    thirty = peer("30 of `dijkstra`", lambda: csgraph.dijkstra(costs, indices=range(30)), 1)
    thirty.answer = lambda rows: np.isfinite(rows).all()
    compare("`cycle_mean`, 100,000 vertices, 500,000 edges", ours, thirty)


def ratios() -> None:
    """The peer answers another question, so our answer is checked by a closure that it allows."""
    costs = networks.random_graph(100_000, 500_000).tocoo()
    times = np.random.default_rng(0).integers(1, 9, costs.nnz)
    edges = list(zip(*(x.tolist() for x in (*costs.coords, costs.data, times)), strict=True))

    def is_least(found: Any) -> bool:
        rest = costs.data - (found.value - 1e-9) * times
        A = Matrix(sparse.coo_array((rest, costs.coords), costs.shape), MinPlus())
        return bool(A.solve(np.zeros(costs.shape[0])).max() <= 0)

    ours = Side("ours", lambda _: cycle_ratio(edges, MinPlus()), answer=is_least)
    mean = Side("our `cycle_mean`", cycle_mean, lambda: Matrix(costs, MinPlus()), bool, 0.2)
    compare("`cycle_ratio`, 100,000 vertices, 500,000 edges", ours, mean)


def run() -> None:
    comparisons()
    for part in logarithms, counts, reals, page_ranks, vectors, planes, booleans:
        part()
    for part in small, searches, building, cycles, ratios:
        part()
