"""Memory, growth with size, start-up, first calls and Ctrl-C."""

from __future__ import annotations

import tempfile
from typing import Any

from algorithms import graph_bottleneck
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
    verdict,
)
from semiring import Matrix, MaxMin, MinPlus

SETUP = "import numpy as np\nfrom semiring import *\nfrom benchmarks.networks import *\n"
SMALL_JOB = """
from semiring import Matrix, MinPlus
print(Matrix([[i * j + 1 for i in range(8)] for j in range(8)], MinPlus()).closure()[7, 6])
"""
TWO_CALLS = """
import time
for _ in range(2):
    start = time.perf_counter()
    A.closure()
    print(time.perf_counter() - start)
"""
INTERRUPTED = """
import os, signal, threading, time
def interrupt():
    global sent
    sent = time.perf_counter()
    os.kill(os.getpid(), signal.SIGINT)
signal.signal(signal.SIGINT, signal.default_int_handler)
A = {matrix}
threading.Timer(3, interrupt).start()
try:
    A.closure(method={method!r})
except KeyboardInterrupt:
    print(time.perf_counter() - sent)
"""
PEAK = """
import gc, re
def kilobytes(name):
    return int(re.search(name + r":\\s*(\\d+)", open("/proc/self/status").read())[1])
A = {matrix}
{work}
gc.collect()
open("/proc/self/clear_refs", "w").write("5")
before = kilobytes("VmRSS")
C = {work}
print((kilobytes("VmHWM") - before) / 1000, ({size}) / 1e6)
"""
FLOATS, FRONTS = (
    "8 * C.shape[0] * C.shape[1]",
    "8 * C.shape[0] ** 2 + 16 * len(C.entries(split=True))",
)
JOBS = (
    ("Dense closure, n = 2048", "Matrix(dense(2048), MinPlus())", "A.closure()", FLOATS, 3),
    ("All pairs, Austin", "Matrix(road_costs('Austin'), MinPlus())", "A.closure()", FLOATS, None),
    (
        "All pairs, Philadelphia",
        "Matrix(road_costs('Philadelphia'), MinPlus())",
        "A.closure()",
        FLOATS,
        None,
    ),
    (
        "All flows, Austin",
        "road('Austin')[1].matrix(DistanceFlow(), (COST, CAPACITY))",
        "A.closure()",
        FRONTS,
        None,
    ),
    ("`Real` closure, n = 2000", "Matrix(chances(2000), Real())", "A.closure()", FLOATS, 3),
    ("`Log` product, n = 2000", "Matrix(np.log(chances(2000)), Log())", "A @ A", FLOATS, 3),
    ("`Log` closure, n = 2000", "Matrix(np.log(chances(2000)), Log())", "A.closure()", FLOATS, 3),
    (
        "`Counting` product, n = 2000",
        "Matrix(dense(2000, whole=True).astype(int), Counting())",
        "A @ A",
        FLOATS,
        3,
    ),
    (
        "`MinMax` closure, symmetric, n = 2000",
        "Matrix(dense(2000) + dense(2000).T, MinMax())",
        "A.closure()",
        FLOATS,
        3,
    ),
    *(
        (
            f"`Real` solve, {n:,} vertices, {8 * n:,} edges",
            f"Matrix(damped({n}), Real())",
            f"A.solve(np.ones({n}))",
            "C.nbytes",
            None,
        )
        for n in (250_000, 1_000_000)
    ),
    (
        "Transitive closure, DAG",
        "Matrix(acyclic(10_000, 50_000), Boolean())",
        "A.closure()",
        "10_000**2 / 8",
        None,
    ),
    (
        "One source, 10⁶ vertices, 5·10⁶ edges",
        "Matrix(random_graph(10**6, 5 * 10**6), MinPlus())",
        "A.closure(sources=[0])",
        FLOATS,
        None,
    ),
)


def memory() -> None:
    """Linux only: the rise in resident memory during a second, warm call."""
    heading("Work", "Result", "Peak memory", "Ratio", "Target")
    for title, matrix, work, size, most in JOBS:
        code = SETUP + PEAK.format(matrix=matrix, work=work, size=size)
        peak, result = map(float, python(code, MALLOC_MMAP_THRESHOLD_="131072").split())
        met = verdict(title, most and f"{most}", peak <= (most or 0) * result)
        row(title, f"{result:,.0f} MB", f"{peak:,.0f} MB", f"{peak / result:.2f}", met)


def growth() -> None:
    heading("Work", "500,000 edges", "5,000,000 edges", "Growth")
    graphs = [networks.random_graph(n, 5 * n).tocoo() for n in (10**5, 10**6)]
    jobs: dict[str, tuple[Any, Any]] = {
        "Build a `Matrix`": (None, lambda data: Matrix(data, MinPlus())),
        "Sparse product": (MinPlus(), lambda A: A @ A),
        "Closure from one source": (MinPlus(), lambda A: A.closure(sources=[0])),
        "Bottleneck": (MaxMin(), graph_bottleneck),
    }
    for title, (S, work) in jobs.items():
        builds = [(lambda g=g, S=S: Matrix(g, S) if S else g) for g in graphs]
        small, large = (best_time(Side(title, work, build)) for build in builds)
        row(title, duration(small), duration(large), f"{large / small:.1f}×")


def start_up() -> None:
    comparisons()
    with tempfile.TemporaryDirectory() as empty:
        compare(
            "New process: import, close 8 × 8, no cache",
            Side("ours", lambda _: python(SMALL_JOB, SEMIRING_CACHE_DIR=empty), answer=float),
            Side(
                "`import scipy.sparse.csgraph`",
                lambda _: python("import scipy.sparse.csgraph; print(2)"),
                answer=float,
                target=1,
            ),
        )
    heading("First call in a process", "Nothing cached", "Cached on disk", "Second call")
    for title, matrix in (
        ("Dense closure, n = 512", "Matrix(dense(512), MinPlus())"),
        ("All pairs, ChicagoSketch", "Matrix(road_costs('ChicagoSketch'), MinPlus())"),
        (
            "All flows, ChicagoSketch",
            "road('ChicagoSketch')[1].matrix(DistanceFlow(), (COST, CAPACITY))",
        ),
    ):
        with tempfile.TemporaryDirectory() as folder:
            code = f"{SETUP}A = {matrix}\n{TWO_CALLS}"
            cold, cached = (python(code, SEMIRING_CACHE_DIR=folder).split() for _ in range(2))
        row(title, *(duration(float(seconds)) for seconds in (cold[0], *cached)))


def interrupts() -> None:
    heading("Ctrl-C during", "Answered in", "Target")
    methods = "floyd", "blocked", "squaring", "elimination", "search", "relaxation"
    for title, matrix, tried in (
        ("A dense closure, n = 7000, slowest method", "Matrix(dense(7000), MinPlus())", methods),
        ("A `Real` closure by BLAS, n = 9000", "Matrix(chances(9000), Real())", ["auto"]),
    ):
        scripts = (SETUP + INTERRUPTED.format(matrix=matrix, method=method) for method in tried)
        worst = max(float(python(script)) for script in scripts)
        row(title, duration(worst), verdict(title, "1 s", worst < 1))


def run() -> None:
    start_up()
    interrupts()
    memory()
    growth()
