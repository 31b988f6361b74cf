"""The inputs: real networks where SEMIRING_DATA holds them, and generated ones otherwise."""

from __future__ import annotations

import io
import os
import warnings
from functools import cache
from pathlib import Path

import numpy as np
from scipy import sparse, spatial

from semiring import Graph, SemiringWarning, read_graph
from semiring.extend import Array

DAMPING = 0.85
DATA = Path(os.environ.get("SEMIRING_DATA", Path(__file__).parents[2] / "shared" / "data"))
ROADS = {"ChicagoSketch": (933, 35), "Austin": (7388, 25), "Philadelphia": (13389, 120)}
COST, CAPACITY = "free_flow_time", "capacity"


@cache
def road(name: str) -> tuple[str, Graph]:
    """The network's title, which says if it is a stand-in, and the network."""
    if (path := DATA / "tntp" / f"{name}_net.tntp").exists():
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", SemiringWarning)  # the peers pass through zones too
            return name, read_graph(path)
    return f"generated roads the size of {name}", _generated_road(*ROADS[name])


def _planar(n: int, rng: np.random.Generator, further: float) -> tuple[Array, Array, Array]:
    """Points, and the ends and lengths of a spanning tree and this share of other short links."""
    points = rng.uniform(0, n**0.5, (n, 2))
    corners = spatial.Delaunay(points).simplices.astype(np.int64)
    pairs = np.sort(np.concatenate([corners[:, :2], corners[:, 1:]]))
    pairs = np.stack(np.divmod(np.unique(pairs[:, 0] * n + pairs[:, 1]), n), axis=1)
    lengths = np.hypot(*(points[pairs[:, 0]] - points[pairs[:, 1]]).T)
    tree = sparse.csgraph.minimum_spanning_tree(sparse.coo_array((lengths, pairs.T), (n, n)))
    in_tree = np.asarray(tree[pairs[:, 0], pairs[:, 1]]).ravel() > 0
    kept = in_tree | (rng.random(len(pairs)) < further)
    return points, pairs[kept], lengths[kept]


def generated_roads(n: int) -> dict[str, Array]:
    """In the form of RoutingKit's test data, with about as many edges for each vertex."""
    points, pairs, lengths = _planar(n, rng := np.random.default_rng(n), 0.08)
    ends = {"tail": pairs.ravel(), "head": pairs[:, ::-1].ravel()}
    asked = dict(zip(("source_node", "target_node"), rng.integers(0, n, (2, 100_000)), strict=True))
    places = {"latitude": points[:, 0] / 1000, "longitude": points[:, 1] / 1000}
    return {"travel_time": np.repeat(1 + (1000 * lengths).astype(int), 2)} | ends | asked | places


def luxembourg() -> tuple[str, dict[str, Array]]:
    if not (folder := DATA / "luxembourg").exists():
        return "generated roads the size of Luxembourg's", generated_roads(76_595)
    roads = {x.name: np.fromfile(x, "<f4" if "tude" in x.name else "<u4") for x in folder.iterdir()}
    roads["tail"] = np.repeat(np.arange(len(roads["latitude"])), np.diff(roads["first_out"]))
    return "Luxembourg", roads


def _generated_road(n: int, capacities: int) -> Graph:
    """All its links are two-way."""
    _, pairs, lengths = _planar(n, rng := np.random.default_rng(n), 0.25)
    classes = 100 * np.minimum(rng.geometric(4 / capacities, len(pairs)), capacities)
    lines = [f"source,target,{COST},{CAPACITY}"] + [
        f"{u},{v},{length + 0.01:.2f},{capacity}"
        for (a, b), length, capacity in zip(pairs, lengths, classes, strict=True)
        for u, v in ((a, b), (b, a))
    ]
    return read_graph(io.StringIO("\n".join(lines)))


def edge_arrays(graph: Graph) -> tuple[Array, Array]:
    tails, heads = np.searchsorted(graph.vertices, np.array(graph.edges).T)
    return tails, heads


def least_weights(n: int, tails: Array, heads: Array, weights: Array) -> sparse.csr_array:
    """SciPy would add up parallel edges, so keep only the least of each."""
    order = np.argsort(weights, kind="stable")
    _, first = np.unique((tails * n + heads)[order], return_index=True)
    kept = order[first]
    ends = tails[kept].astype(np.int32), heads[kept].astype(np.int32)
    return sparse.csr_array((weights[kept].astype(float), ends), (n, n))


def road_costs(name: str) -> sparse.csr_array:
    graph = road(name)[1]
    return least_weights(len(graph.vertices), *edge_arrays(graph), graph.columns[COST])


def _weighted(n: int, tails: Array, heads: Array) -> sparse.csr_array:
    return least_weights(n, tails, heads, np.random.default_rng(1).uniform(1, 100, len(tails)))


def random_graph(n: int, m: int) -> sparse.csr_array:
    """A cycle through every vertex, and random edges for the rest."""
    tails, heads = np.random.default_rng(0).integers(0, n, (2, m))
    tails[:n], heads[:n] = np.arange(n), np.roll(np.arange(n), 1)
    return _weighted(n, tails, heads)


def grid(side: int) -> sparse.csr_array:
    index = np.arange(side * side).reshape(side, side)
    a = np.concatenate([index[:, :-1].ravel(), index[:-1].ravel()])
    b = np.concatenate([index[:, 1:].ravel(), index[1:].ravel()])
    return _weighted(side * side, np.concatenate([a, b]), np.concatenate([b, a]))


def scale_free(n: int, links: int) -> sparse.csr_array:
    """Preferential attachment."""
    rng, ends = np.random.default_rng(0), [0, 1]
    for vertex in range(2, n):
        for position in rng.integers(0, len(ends), links):
            ends += [vertex, ends[position]]
    a, b = np.reshape(ends, (-1, 2)).T
    return _weighted(n, np.concatenate([a, b]), np.concatenate([b, a]))


def acyclic(n: int, m: int) -> sparse.csr_array:
    rng = np.random.default_rng(0)
    ends = np.sort(rng.integers(0, n, (2, m)), axis=0)
    tails, heads = rng.permutation(n)[ends[:, ends[0] != ends[1]]]
    return _weighted(n, tails, heads)


def dense(n: int, whole: bool = False) -> Array:
    rng = np.random.default_rng(0)
    return rng.integers(1, 101, (n, n)).astype(float) if whole else rng.uniform(1, 100, (n, n))


def chances(n: int) -> Array:
    x = np.random.default_rng(0).random((n, n))
    return 0.9 * x / x.sum(axis=1, keepdims=True)


def damped(n: int) -> sparse.csr_array:
    """PageRank's matrix on a random graph of 8 edges a vertex."""
    links = random_graph(n, 8 * n)
    return sparse.csr_array(DAMPING * (links / links.sum(axis=1)[:, np.newaxis]).T)


def tasks(n: int, window: int = 100) -> sparse.csr_array:
    """Each comes after three of those just before it."""
    heads = np.repeat(np.arange(1, n), 3)
    tails = heads - 1 - np.random.default_rng(0).integers(0, np.minimum(heads, window))
    return _weighted(n, tails, heads)


def trellis(n: int, states: int = 8) -> sparse.csr_array:
    tails = np.repeat(np.arange(n - states), states)
    heads = (tails // states + 1) * states + np.tile(np.arange(states), n - states)
    return _weighted(n, tails[heads < n], heads[heads < n])


def forest(n: int, second_parents: float = 0.02) -> sparse.csr_array:
    """As an ontology: each term is below an earlier one, and a few are below two."""
    rng = np.random.default_rng(0)
    tails = np.append(np.arange(1, n), rng.integers(1, n, int(second_parents * n)))
    return _weighted(n, tails, (rng.random(len(tails)) * tails).astype(np.int64) * 3 // 4)


def chained(n: int, size: int = 5) -> sparse.csr_array:
    """Small rings in a long row."""
    v = np.arange(n)
    round_about = np.minimum(v - v % size + (v + 1) % size, n - 1)
    return _weighted(n, np.append(v, v[:-size]), np.append(round_about, v[size:]))


def roads(n: int) -> sparse.csr_array:
    links = generated_roads(n)
    return least_weights(n, links["tail"], links["head"], links["travel_time"])
