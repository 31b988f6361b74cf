"""Semirings as users write them, beside plain Python and beside the built-ins."""

from __future__ import annotations

import importlib
import shutil
import sys
import tempfile
from functools import reduce
from math import inf
from pathlib import Path
from typing import Any

import numpy as np

import semiring
from benchmarks import networks
from benchmarks.harness import Side, closing, compare, comparisons, squaring
from semiring import Matrix, MaxMin, MinPlus, define
from semiring.extend import Array, objects
from tests.gallery import GALLERY, Geodesic, Link

PLAIN = 250  # vertices, for which plain Python takes some seconds


def table(weights: list[Any], n: int) -> Array:
    return objects(weights)[np.random.default_rng(0).integers(0, len(weights), (n, n))]


def python_floyd(S: Any, rows: list[list[Any]]) -> list[list[Any]]:
    add, mul = S.add, S.mul
    for k in range(len(rows)):
        onward = rows[k].copy()
        for row in rows:
            left = row[k]
            row[:] = [add(old, mul(left, right)) for old, right in zip(row, onward, strict=True)]
    return rows


def beside_python() -> None:
    lengths = np.arange(1.0, 101.0).tolist()
    for title, name, weights in (
        ("A named tuple", "shortest, then widest", [Link(x, 7 * x % 11 + 1) for x in lengths]),
        ("A dataclass with operators", "geodesics", [Geodesic(x, 1) for x in lengths]),
        ("An `Enum`", "clearance", GALLERY["clearance"].weights),
    ):
        S, x = GALLERY[name].semiring, table(weights, PLAIN)
        expected = Matrix(x, S).closure(reflexive=False).to_numpy().tolist()
        ours = Side("ours", lambda A: A.closure(reflexive=False), lambda x=x, S=S: Matrix(x, S))
        theirs = Side("plain Python", lambda rows, S=S: python_floyd(S, rows), x.tolist, target=100)
        ours.answer, theirs.answer = lambda _: True, lambda rows, ours=expected: rows == ours
        compare(f"{title}, closure, n = {PLAIN}", ours, theirs)


def beside_tuples() -> None:
    flat = define(
        "flat",
        zero=(inf, 0.0),
        one=(0.0, inf),
        add=lambda a, b: b if b[0] < a[0] or (b[0] == a[0] and b[1] > a[1]) else a,
        mul=lambda a, b: (a[0] + b[0], min(a[1], b[1])),
    )
    pairs = [(float(x), float(7 * x % 11 + 1)) for x in range(1, 101)]
    records = table([Link(*pair) for pair in pairs], 600)
    ours = closing(records, GALLERY["shortest, then widest"].semiring)
    theirs = closing(table(pairs, 600), flat, "the same on flat tuples", 0.9)
    ours.answer = theirs.answer = lambda C: np.array(C.to_numpy().tolist())
    compare("A named tuple, closure, n = 600", ours, theirs)


def finite() -> None:
    """A chain of 5 is its own order. The others need their tables."""
    for name in ("clearance", "divisors of 360", "GF(256)"):
        S = GALLERY[name].semiring
        members = list(S.carrier or type(S.one))
        x, widths = table(members, 1000), table(list(range(len(members))), 1000).astype(float)
        corner = [[reduce(S.add, map(S.mul, x[i], x[:, j])) for j in range(4)] for i in range(4)]
        ours, theirs = squaring(x, S), squaring(widths, MaxMin(), "our `MaxMin()`", 0.25)
        ours.answer = lambda C, corner=corner: C[:4, :4].to_numpy().tolist() == corner
        theirs.answer = lambda C, w=widths: C[0, 0] == np.minimum(w[0], w[:, 0]).max()
        compare(f"A finite semiring of {len(members)}, product, n = 1000", ours, theirs)


def own_min_plus() -> None:
    x = networks.dense(2048)
    own = define("own", zero=inf, one=0.0, add=min, mul=lambda a, b: a + b)
    built_in = closing(x, MinPlus(), "our `MinPlus()`", 0.9)
    compare("A user's min-plus, closure, n = 2048", closing(x, own), built_in)


def copied() -> None:
    """The folder of built-ins, as another package."""
    with tempfile.TemporaryDirectory() as folder:
        shutil.copytree(Path(semiring.instances.__file__).parent, Path(folder, "elsewhere"))
        sys.path.append(folder)
        other = importlib.import_module("elsewhere")
    x, (title, graph) = networks.dense(1024, whole=True), networks.road("ChicagoSketch")
    built_in = closing(x, MinPlus(), "the built-in", 0.9)
    compare("A copy of `MinPlus`, closure, n = 1024", closing(x, other.MinPlus()), built_in)
    sides = [
        Side(
            "the built-in",
            Matrix.closure,
            lambda S=S: graph.matrix(S, (networks.COST, networks.CAPACITY)),
            lambda C: C[:20, :].entries(split=True).arrays()[2].tolist(),
            0.9,
        )
        for S in (other.DistanceFlow(), semiring.DistanceFlow())
    ]
    compare(f"A copy of `DistanceFlow`, all flows, {title}", *sides)


def run() -> None:
    comparisons()
    for part in beside_python, beside_tuples, finite, own_min_plus, copied:
        part()
