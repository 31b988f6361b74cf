"""Factor once and ask many, beside RoutingKit's customizable contraction hierarchies."""

from __future__ import annotations

from typing import Any

import numpy as np
import routingkit_cch as cch
from scipy.sparse import coo_array, csgraph

from benchmarks import networks
from benchmarks.harness import Side, compare, comparisons, duration, heading, python, row
from semiring import Matrix, MinPlus
from semiring.extend import Array

NO_PATH = 2**31 - 1
SINGLES, TABLE = 2000, 1000
MILLION = """
import re, time
import numpy as np
from benchmarks import networks
from scipy.sparse import coo_array, csgraph
from semiring import Matrix, MinPlus
def megabytes(name):
    return int(re.search(name + r":\\s*(\\d+)", open("/proc/self/status").read())[1]) / 1000
def built(n):
    roads = networks.generated_roads(n)
    costs = coo_array((roads["travel_time"].astype(float), (roads["tail"], roads["head"])), (n, n))
    return costs, Matrix(costs, MinPlus())
built(20_000)[1].factor().pairs(range(5000), range(5000))
costs, A = built(10**6)
open("/proc/self/clear_refs", "w").write("5")
before, start = megabytes("VmRSS"), time.perf_counter()
F = A.factor()
factored = time.perf_counter()
sources, targets = np.random.default_rng(0).integers(0, 10**6, (2, 10_000))
found = F.pairs(sources, targets)
asked, peak = time.perf_counter(), megabytes("VmHWM") - before
assert (found[:5] == csgraph.dijkstra(costs, indices=sources[:5])[range(5), targets[:5]]).all()
print(costs.nnz, re.search(r"([\\d,]+) arcs", repr(F))[1], factored - start, asked - factored, peak)
"""


def distances(found: Any) -> Array:
    lengths = np.array([NO_PATH if x is None else x for x in np.ravel(found).tolist()], float)
    return np.where(lengths == NO_PATH, np.inf, lengths).reshape(np.shape(found))


def beside_routingkit() -> None:
    title, roads = networks.luxembourg()
    n, tail, head = len(roads["latitude"]), roads["tail"].tolist(), roads["head"].tolist()
    weights, sources, targets = (roads[x] for x in ("travel_time", "source_node", "target_node"))
    pairs = list(zip(sources.tolist(), targets.tolist(), strict=True))

    def matrix(times: Array = weights) -> Matrix[MinPlus]:
        return Matrix(coo_array((times.astype(float), (tail, head)), (n, n)), MinPlus())

    def hierarchy() -> Any:
        places = roads["latitude"].tolist(), roads["longitude"].tolist()
        return cch.CCH(cch.compute_order_inertial(n, tail, head, *places), tail, head, False)

    F, theirs = matrix().factor(), hierarchy()
    metric = cch.CCHMetric(theirs, weights.tolist())
    query = cch.CCHQuery(metric)
    if "query_reference_travel_time_length" in roads:
        expected = distances(roads["query_reference_travel_time_length"])
    else:
        least = networks.least_weights(n, roads["tail"], roads["head"], weights)
        expected = csgraph.dijkstra(least, indices=sources[:20])[range(20), targets[:20]]
    if not np.array_equal(F.pairs(sources, targets)[: len(expected)], expected):
        raise SystemExit("the pairs differ from the reference answers")

    def both(work: str, ours: Any, peer: Any, target: float, build: Any = lambda: None) -> None:
        sides = Side("ours", ours, build), Side("RoutingKit", peer, answer=distances, target=target)
        compare(f"{work}, {title}", *sides)

    def walk(u: int, v: int) -> Any:
        found = query.run(u, v)
        return found.distance if found.node_path else None

    def table(_: None) -> list[Any]:
        many = cch.CCHOneToMany(metric, ends["targets"])
        return [many.distances_from(u) for u in ends["sources"]]

    def customized(_: None) -> Any:
        return cch.CCHQuery(cch.CCHMetric(theirs, slower_list)).run(*pairs[0]).distance

    few, slower = pairs[:SINGLES], weights + weights // 3
    slower_list = slower.tolist()
    ends = {"sources": list(dict.fromkeys(sources.tolist()))[:TABLE]}
    ends["targets"] = list(dict.fromkeys(targets.tolist()))[:TABLE]
    both(
        "100,000 pairs",
        lambda _: F.pairs(sources, targets),
        lambda _: [query.run(u, v).distance for u, v in pairs],
        1.5,
    )
    both(
        "2,000 of `F.at`",
        lambda _: [F.at[u, v] for u, v in few],
        lambda _: [query.run(u, v).distance for u, v in few],
        0.5,
    )
    both(
        "2,000 of `F.path`",
        lambda _: [getattr(F.path(u, v), "weight", np.inf) for u, v in few],
        lambda _: [walk(u, v) for u, v in few],
        0.3,
    )
    both("A table of 1,000 × 1,000", lambda _: F.closure(**ends), table, 2)
    both(
        "New weights",
        lambda A: A.factor(like=F).at[pairs[0]],
        customized,
        0.5,
        lambda: matrix(slower),
    )
    both(
        "To the first answer",
        lambda A: A.factor().at[pairs[0]],
        lambda _: (
            cch.CCHQuery(cch.CCHMetric(hierarchy(), weights.tolist())).run(*pairs[0]).distance
        ),
        10,
        matrix,
    )


def a_million() -> None:
    heading("Generated roads", "Edges", "Arcs in each factor", "Factoring", "A pair", "Peak memory")
    edges, arcs, factoring, asking, peak = python(MILLION).split()
    times = duration(float(factoring)), duration(float(asking) / 10_000)
    row("1,000,000 vertices", f"{int(edges):,}", arcs, *times, f"{float(peak):,.0f} MB")


def run() -> None:
    comparisons()
    beside_routingkit()
    a_million()
