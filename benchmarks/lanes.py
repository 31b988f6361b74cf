"""Vector instructions for records, residues, stacks of matrices, and the peak of the machine."""

from __future__ import annotations

from math import inf
from typing import Any, NamedTuple

import flint
import numba
import numpy as np
import tropical_gemm
from hmmlearn import _hmmc
from llvmlite import ir
from numba.core import cgutils
from numba.extending import intrinsic
from scipy.sparse import csgraph
from scipy.spatial.distance import cdist

from benchmarks import networks
from benchmarks.harness import (
    Side,
    best_time,
    compare,
    comparisons,
    duration,
    heading,
    python,
    row,
    squaring,
    verdict,
)
from semiring import (
    Counting,
    Lexicographic,
    Log,
    Matrix,
    MaxPlus,
    MinPlus,
    define,
    set_threads,
    stacks,
)
from semiring.compiler.lanes import spread
from semiring.compiler.tiles import vector_unit
from semiring.extend import Array, objects


class Trip(NamedTuple):
    hours: float
    fare: float


def plane(n: int) -> Array:
    """Distances that are not symmetric, and among which every edge may be a best path."""
    points = np.random.default_rng(0).random((n, 2))
    return cdist(points, points) + 0.1 * np.maximum(points[:, 1] - points[:, [1]], 0)


def records() -> None:
    trips = define(
        "trips",
        zero=Trip(inf, inf),
        one=Trip(0.0, 0.0),
        add=min,
        mul=lambda a, b: Trip(a.hours + b.hours, a.fare + b.fare),
    )
    x = plane(768)
    legs = objects([Trip(hours, 1.0) for hours in x.ravel().tolist()]).reshape(x.shape)
    for title, job in ("product", lambda A: A @ A), ("closure", Matrix.closure):
        ours = Side("ours", job, lambda: Matrix(legs, trips), lambda C: [t.hours for t in C[5, :]])
        plain = Side("our `MinPlus()`", job, lambda: Matrix(x, MinPlus()), lambda C: C[5, :], 0.15)
        compare(f"The README's `Trip`, {title}, n = 768", ours, plain)

    y = networks.dense(500, whole=True)
    pairs = objects([(w, 1) for w in y.ravel().tolist()]).reshape(y.shape)
    ours = Side("ours", Matrix.closure, lambda: Matrix(pairs, Lexicographic(MinPlus(), Counting())))
    ours.answer = lambda C: [[w for w, _ in line] for line in C.to_numpy()]
    floyd = Side("`floyd_warshall`, uncounted", lambda _: csgraph.floyd_warshall(y), target=1.5)
    compare("Shortest paths and their counts, n = 500", ours, floyd)


def residues() -> None:
    for p, target in (10_007, 2), (10**9 + 7, None):
        S = define(
            "residues",
            zero=0,
            one=1,
            add=lambda a, b, p=p: (a + b) % p,
            mul=lambda a, b, p=p: a * b % p,
        )
        x = np.random.default_rng(0).integers(0, p, (600, 600))
        ours = squaring(x, S)
        theirs = Side("FLINT", lambda A: A * A, lambda x=x, p=p: flint.nmod_mat(x.tolist(), p))
        expected = (x[:3].astype(object) @ x.astype(object) % p).tolist()
        ours.answer = lambda C, rows=expected: C[:3, :].to_numpy().tolist() == rows
        theirs.answer = lambda C, rows=expected: [list(map(int, r)) for r in C.tolist()[:3]] == rows
        theirs.target = target
        compare(f"A user's integers modulo {p:,}, product, n = 600", ours, theirs)


def floats() -> None:
    x = networks.dense(2000).astype(np.float32)
    gemm = Side("tropical-gemm", lambda _: tropical_gemm.minplus_matmul_2d(x, x), target=6)
    compare("Min-plus product, n = 2000, float32", squaring(x, MinPlus("float32")), gemm)


def small_matrices() -> None:
    x, y = np.random.default_rng(0).random((2, 10_000, 8, 8))

    def floyd(_: None) -> Array:
        d = np.minimum(x, np.where(np.eye(8), 0, inf))
        for k in range(8):
            np.minimum(d, d[:, :, k, None] + d[:, None, k, :], out=d)
        return d

    ours = Side("ours", lambda _: stacks.matmul(x, y, MinPlus()))
    numpy = Side("NumPy", lambda _: (x[..., None] + y[:, None]).min(axis=2), target=5)
    compare("10,000 min-plus products of 8 × 8", ours, numpy)
    ours = Side("ours", lambda _: stacks.closure(x, MinPlus()))
    compare("10,000 min-plus closures of 8 × 8", ours, Side("NumPy", floyd, target=2))


def sequences(n: int, length: int = 100_000) -> None:
    rng = np.random.default_rng(0)
    start, moves = rng.dirichlet(np.ones(n)), rng.dirichlet(np.ones(n), n)
    seen = np.log(rng.random((length, n)))

    def scanned(S: Any, last: Any) -> Side:
        first, steps = np.log(start) + seen[0], np.log(moves)
        return Side("ours", lambda _: stacks.scan(first, steps, S, weights=seen[1:]), answer=last)

    for S, name, job, total in (
        (Log(), "forward", _hmmc.forward_log, np.logaddexp.reduce),
        (MaxPlus(), "Viterbi", _hmmc.viterbi, np.max),
    ):
        theirs = Side(f"hmmlearn's {name}", lambda _, job=job: job(start, moves, seen), target=1)
        theirs.answer = lambda found: found[0]
        ours = scanned(S, lambda rows, total=total: total(rows[-1]))
        compare(f"`scan` in `{type(S).__name__}`, {n} states, {length:,} steps", ours, theirs)


FIRST_TIMES = """
import time, numpy as np
from scipy.sparse.csgraph import floyd_warshall
from semiring import Matrix, MinPlus
x, spent = np.random.default_rng(0).random((9, 9)), [0, 0]
for _ in range(400):
    start = time.perf_counter()
    ours = Matrix(x, MinPlus()).closure().to_numpy()
    middle = time.perf_counter()
    theirs = floyd_warshall(x)
    spent = spent[0] + middle - start, spent[1] + time.perf_counter() - middle
    assert np.allclose(ours, theirs)
print(*spent)
"""


def first_times() -> None:
    ours, theirs = np.min([list(map(float, python(FIRST_TIMES).split())) for _ in range(3)], 0)
    work = "Build, close and export at n = 9, the first 400 times"
    figures = duration(ours), "`floyd_warshall`", duration(theirs), f"{theirs / ours:.3g}×"
    row(work, *figures, verdict(work, "0.7×", theirs / ours >= 0.7))


SUMS = 12  # that do not wait for each other


@intrinsic
def _in_registers(_: Any, turns: Any, x: Any) -> Any:
    """c = min(c, a + b) on vectors, with no loads. Assembly that is empty hides that a stays."""

    def generate(context: Any, builder: Any, _: Any, args: Any) -> Any:
        b = spread(builder, args[1], vector_unit()[0] // 8)
        register = "v" if "x86" in builder.module.triple else "w"
        hide = ir.InlineAsm(ir.FunctionType(b.type, [b.type]), "", f"={register},0", True)
        a, *sums = (cgutils.alloca_once_value(builder, b) for _ in range(SUMS + 1))
        with cgutils.for_range(builder, args[0]):
            for c in sums:
                builder.store(builder.call(hide, [builder.load(a)]), a)
                old, term = builder.load(c), builder.fadd(builder.load(a), b)
                builder.store(builder.select(builder.fcmp_ordered("<", old, term), old, term), c)
        for c in sums:
            builder.call(hide, [builder.load(c)])

    return numba.void(numba.int64, numba.float64), generate


def peak() -> None:
    spin, turns, x = numba.njit(lambda turns, x: _in_registers(turns, x)), 10**7, plane(1500)
    set_threads(1)
    ours = len(x) ** 3 / best_time(squaring(x, MinPlus()))
    set_threads(None)
    most = turns * SUMS * vector_unit()[0] / 8 / best_time(Side("", lambda _: spin(turns, 1.0)))
    heading(
        "Min-plus in float64, one core", "In registers", "A product, n = 1500", "Share", "Target"
    )
    rates = (f"{rate / 1e9:.1f} G" for rate in (most, ours))
    row(
        "Terms a second",
        *rates,
        f"{ours / most:.0%}",
        verdict("The peak", "70%", ours > 0.7 * most),
    )


def run() -> None:
    comparisons()
    for part in records, residues, floats, small_matrices, first_times:
        part()
    for n in 8, 64:
        sequences(n)
    peak()
