"""Semirings on arrays, sets and other objects, beside the loop that their author would write."""

from __future__ import annotations

import warnings
from functools import reduce
from typing import Any

from benchmarks.harness import Side, compare, comparisons
from benchmarks.users import PLAIN, table
from semiring import Matrix, backend
from semiring.extend import close
from tests.gallery import GALLERY

SMALL = 40  # vertices, for elements that stay Python's objects
ROWS = 4  # of the loop's result that are computed; its time is scaled to all


def loop_product(S: Any, rows: list[list[Any]], count: int) -> list[list[Any]]:
    add, mul, zero, n = S.add, S.mul, S.zero, len(rows)
    result = [[zero] * n for _ in range(count)]
    for i in range(count):
        for k in range(n):
            for j in range(n):
                result[i][j] = add(result[i][j], mul(rows[i][k], rows[k][j]))
    return result


def loop_sparse_product(S: Any, rows: list[dict[int, Any]]) -> list[dict[int, Any]]:
    add, mul, result = S.add, S.mul, []
    for row in rows:
        sums: dict[int, Any] = {}
        for k, left in row.items():
            for j, right in rows[k].items():
                sums[j] = add(sums[j], mul(left, right)) if j in sums else mul(left, right)
        result.append(sums)
    return result


def dense(name: str) -> None:
    """Our time is from nested lists to nested lists."""
    S, weights = GALLERY[name].semiring, GALLERY[name].weights
    compiles = backend(Matrix(table(weights, SMALL), S)).compiled
    n = PLAIN if compiles else SMALL
    rows, count = table(weights, n).tolist(), ROWS if compiles else n

    def squared(_: None) -> Any:
        A = Matrix(rows, S)
        return (A @ A).to_numpy().tolist()

    expected = loop_product(S, rows, count)
    ours = Side("ours", squared, answer=lambda C: close(C[:count], expected, 1e-9))
    loop = Side("the loop", lambda _: loop_product(S, rows, count), answer=lambda _: True)
    loop.target, loop.share = 50 if compiles else 0.9, count / n
    compare(f"{name.capitalize()}, product, n = {n}", ours, loop)


def sparse(name: str, n: int = 2000) -> None:
    S, weights = GALLERY[name].semiring, GALLERY[name].weights
    rows = [{(i + k * k) % n: weights[(i + k) % len(weights)] for k in range(6)} for i in range(n)]
    edges = [(i, j, w) for i, row in enumerate(rows) for j, w in row.items()]
    corner = reduce(S.add, (S.mul(w, rows[k][1]) for k, w in rows[0].items() if 1 in rows[k]))
    ours = Side("ours", lambda A: A @ A, lambda: Matrix.from_edges(edges, S))
    loop = Side("the loop", lambda _: loop_sparse_product(S, rows), target=0.9)
    ours.answer, loop.answer = lambda C: C[0, 1] == corner, lambda C: C[0][1] == corner
    compare(f"{name.capitalize()}, sparse product, n = {n}", ours, loop)


def run() -> None:
    comparisons()
    names = list(GALLERY)
    with warnings.catch_warnings(action="ignore"):  # that some run as plain Python
        for name in *names[names.index("scenarios") :], "shortest word", "exact chances":
            dense(name)
        for name in "polynomials", "shortest word":
            sparse(name)
