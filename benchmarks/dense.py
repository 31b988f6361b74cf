"""Dense products and closures, in built-in semirings and in a user's own."""

from __future__ import annotations

from math import inf
from typing import Any

import graphblas as gb
import numpy as np
import rustworkx
import tropical_gemm
from scipy.sparse import csgraph

from benchmarks import networks
from benchmarks.harness import Side, closing, compare, comparisons, squaring
from semiring import Boolean, MinPlus, define, set_threads
from semiring.extend import Array

N = 2048


def graphblas_squaring(name: str, data: Array, semiring: Any, zero: Any) -> Side:
    def build() -> Any:
        return gb.Matrix.from_dense(data, missing_value=zero).wait()

    return Side(name, lambda A: A.mxm(A, semiring).new().wait(), build, lambda C: C.to_dense(zero))


def closures() -> None:
    x, whole = networks.dense(N), networks.dense(N, whole=True)

    def without_loops() -> Any:
        return rustworkx.PyDiGraph.from_adjacency_matrix(x * ~np.eye(N, dtype=bool))

    compare(
        "Min-plus closure, n = 2048, float64",
        closing(x, MinPlus()),
        Side("SciPy `floyd_warshall`", lambda _: csgraph.floyd_warshall(x), target=20),
        Side("rustworkx", lambda g: rustworkx.floyd_warshall_numpy(g, float), without_loops),
    )
    compare(
        "The same, whole weights 1–100",
        closing(whole, MinPlus()),
        Side("SciPy `floyd_warshall`", lambda _: csgraph.floyd_warshall(whole), target=35),
    )


def products() -> None:
    x = networks.dense(N).astype(np.float32)
    ours = squaring(x, MinPlus("float32"))

    def gemm(target: float | None) -> Side:
        return Side("tropical-gemm", lambda _: tropical_gemm.minplus_matmul_2d(x, x), target=target)

    peer = graphblas_squaring("GraphBLAS", x, gb.semiring.min_plus, np.float32(inf))
    compare("Min-plus product, n = 2048, float32", ours, gemm(4), peer)
    set_threads(1)
    compare("The same, with us on one thread", ours, gemm(None))
    set_threads(None)

    bits = np.random.default_rng(0).random((4096, 4096)) < 0.015
    compare(
        "Boolean product, n = 4096",
        squaring(bits, Boolean()),
        graphblas_squaring("GraphBLAS", bits, gb.semiring.any_pair[bool], False),
    )


def users_semirings() -> None:
    own = define("own", zero=inf, one=0.0, add=min, mul=lambda a, b: a + b)
    least = gb.binary.register_anonymous(lambda a, b: a if a < b else b)
    plus = gb.binary.register_anonymous(lambda a, b: a + b)
    theirs = gb.semiring.register_anonymous(
        gb.monoid.register_anonymous(least, {"FP64": inf}), plus
    )
    x = networks.dense(512)
    peer = graphblas_squaring("the same in GraphBLAS", x, theirs, inf)
    compare("A user's min-plus product, n = 512", squaring(x, own), peer)


def run() -> None:
    comparisons()
    closures()
    products()
    users_semirings()
