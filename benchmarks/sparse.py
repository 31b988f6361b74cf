"""All pairs, all flows, centres and bottlenecks on sparse graphs."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import graphblas as gb
import igraph
import networkit
import networkx
import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from algorithms import all_flows, graph_bottleneck, graph_center
from benchmarks import networks
from benchmarks.harness import Side, closing, compare, comparisons
from benchmarks.networks import CAPACITY, COST
from semiring import Boolean, DistanceFlow, Matrix, MaxMin, MinPlus
from semiring.extend import Array

CHECKED_ROWS = 64  # of all flows, whose lanes would not all fit in memory together


def dijkstra(costs: Any, target: float) -> Side:
    return Side("SciPy `dijkstra`", lambda _: csgraph.dijkstra(costs), target=target)


def all_pairs() -> None:
    for name in ("Austin", "Philadelphia"):
        costs = networks.road_costs(name)

        def build(edges: Any = costs.tocoo()) -> Any:  # noqa: B008
            graph = networkit.Graph(edges.shape[0], weighted=True, directed=True)
            for edge in zip(
                edges.row.tolist(), edges.col.tolist(), edges.data.tolist(), strict=True
            ):
                graph.addEdge(*edge)
            return graph

        def table(result: Any) -> Array:
            distances = result.getDistances(asarray=True)
            distances[distances > 1e300] = np.inf
            return distances

        peer = Side("NetworKit", lambda g: networkit.distance.APSP(g).run(), build, table)
        compare(
            f"All pairs, {networks.road(name)[0]}",
            closing(costs, MinPlus()),
            dijkstra(costs, 20),
            peer,
        )
    costs = networks.random_graph(4000, 32_000)
    compare(
        "All pairs, random, 4,000 vertices, 32,000 edges",
        closing(costs, MinPlus()),
        dijkstra(costs, 2),
    )


def flows(name: str, target: float, source: int | None = None) -> None:
    title, graph = networks.road(name)
    n, capacities = len(graph.vertices), np.unique(graph.columns[CAPACITY])
    tails, heads = networks.edge_arrays(graph)
    order = np.lexsort((graph.columns[COST], heads, tails))
    keys = (tails * n + heads)[order]
    cost, capacity, columns = (
        graph.columns[COST][order],
        graph.columns[CAPACITY][order],
        heads[order].astype(np.int32),
    )
    rows = np.arange(0, n, n // CHECKED_ROWS) if source is None else np.array([0])

    def per_capacity(_: None) -> list[Array]:
        lanes = []
        for least in capacities:
            kept = np.flatnonzero(capacity >= least)
            kept = kept[np.diff(keys[kept], prepend=-1) > 0]  # the cheapest of parallel edges
            starts = np.searchsorted(keys[kept], np.arange(n + 1) * n).astype(np.int32)
            usable = sparse.csr_array((cost[kept], columns[kept], starts), (n, n))
            lanes.append(np.atleast_2d(csgraph.dijkstra(usable, indices=source))[rows])
        return lanes

    def as_lanes(result: Matrix[Any]) -> Array:
        i, j, pairs = result[rows, :].entries(split=True).arrays()
        distance, flow = np.array(pairs.tolist()).T
        lanes = np.full((len(capacities), len(rows), n), np.inf)
        for lane, least in zip(lanes, capacities, strict=True):
            np.minimum.at(lane, (i[flow >= least], j[flow >= least]), distance[flow >= least])
        return lanes

    sources = None if source is None else [graph.vertices[source]]
    ours = Side(
        "ours",
        lambda A: all_flows(A, sources=sources).matrix,
        lambda: graph.matrix(DistanceFlow(), (COST, CAPACITY)),
        as_lanes,
    )
    peer = Side(f"`dijkstra` for each of {len(capacities)} capacities", per_capacity, target=target)
    compare(f"All flows{'' if source is None else ' from one vertex'}, {title}", ours, peer)


def center() -> None:
    title, graph = networks.road("Philadelphia")
    edges = np.transpose(networks.edge_arrays(graph))
    compare(
        f"Centre by hops, {title}",
        Side("ours", graph_center, lambda: graph.matrix(Boolean()), lambda found: found.radius),
        Side(
            "igraph `radius`",
            lambda g: g.radius("out"),
            lambda: igraph.Graph(edges, directed=True),
            target=100,
        ),
    )


def bottleneck() -> None:
    capacities = networks.random_graph(100_000, 1_000_000)

    def bisect(_: None) -> float:
        values = np.unique(capacities.data)
        low, high = 0, len(values) - 1
        while low < high:
            middle = (low + high + 1) // 2
            count, _ = csgraph.connected_components(
                capacities >= values[middle], connection="strong"
            )
            low, high = (middle, high) if count == 1 else (low, middle - 1)
        return values[low]

    compare(
        "Bottleneck, 100,000 vertices, 1,000,000 edges",
        Side(
            "ours",
            graph_bottleneck,
            lambda: Matrix(capacities, MaxMin()),
            lambda found: found.value,
        ),
        Side("bisection with SciPy's components", bisect, target=2),
    )


def transitive_closure() -> None:
    n = 10_000
    dag = networks.acyclic(n, 5 * n)
    edges = np.transpose(dag.nonzero())

    def marked(reached: Callable[[int], Any]) -> Array:
        table = np.eye(n, dtype=bool)
        for u in range(n):
            table[u, list(reached(u))] = True
        return table

    def by_frontiers(A: Any) -> Any:
        reach, frontier = A.dup(), A.dup()
        while frontier.nvals:
            frontier(~reach.S, replace=True) << frontier.mxm(A, gb.semiring.any_pair[bool])
            reach(gb.binary.lor) << frontier
        return reach.wait()

    compare(
        "Transitive closure, DAG, 10,000 vertices, 50,000 edges",
        closing(dag, Boolean()),
        Side(
            "igraph",
            lambda g: g.neighborhood(order=n, mode="out"),
            lambda: igraph.Graph(n, edges, directed=True),
            lambda rows: marked(rows.__getitem__),
        ),
        Side(
            "NetworkX",
            networkx.transitive_closure_dag,
            lambda: networkx.from_scipy_sparse_array(dag, create_using=networkx.DiGraph),
            lambda g: marked(g.successors),
        ),
        Side(
            "GraphBLAS",
            by_frontiers,
            lambda: gb.Matrix.from_coo(*edges.T, True, nrows=n, ncols=n),
            lambda m: m.to_dense(False) | np.eye(n, dtype=bool),
        ),
    )


def run() -> None:
    comparisons()
    all_pairs()
    flows("Austin", 10)
    flows("ChicagoSketch", 5)
    flows("Philadelphia", 5, source=2000)
    center()
    bottleneck()
    transitive_closure()
