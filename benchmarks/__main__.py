"""python -m benchmarks [SUITE ...]"""

import importlib
import platform
import sys
from importlib.metadata import version

from benchmarks import harness
from semiring import get_threads

SUITES = (
    "dense",
    "sparse",
    "semirings",
    "users",
    "gallery",
    "lanes",
    "arcs",
    "queries",
    "questions",
    "cliffs",
    "choice",
    "resources",
    "files",
    "cluster",
)
PACKAGES = ("numpy", "numba", "scipy", "pandas", "dask", "tropical-gemm", "python-graphblas")


def main(chosen: list[str]) -> None:
    if unknown := set(chosen) - set(SUITES):
        raise SystemExit(f"unknown suite {min(unknown)}; choose from {', '.join(SUITES)}")
    versions = ", ".join(f"{name} {version(name)}" for name in PACKAGES)
    machine = f"{get_threads()} threads on {platform.machine()}"
    print(f"{machine}, Python {platform.python_version()}, {versions}")
    for suite in chosen or SUITES:
        importlib.import_module(f"benchmarks.{suite}").run()
    print("\nTargets missed:", "; ".join(harness.missed) or "none")


if __name__ == "__main__":
    main(sys.argv[1:])
