"""Algebraic path problems: write `add` and `mul`, and get a checked, compiled closure."""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING, Any

from semiring import _released, extend
from semiring.algebra.define import define
from semiring.algebra.protocol import Semiring
from semiring.closure.chooser import Plan
from semiring.errors import (
    DivergenceError,
    InputError,
    NoCenterError,
    SemiringError,
    SemiringWarning,
    TooLargeError,
)
from semiring.instances import (
    Boolean,
    Counting,
    DistanceFlow,
    Expectation,
    Fronts,
    KBest,
    Lexicographic,
    Log,
    MaxMin,
    MaxPlus,
    MaxTimes,
    MinMax,
    MinPlus,
    Pareto,
    Product,
    Provenance,
    Real,
    Regex,
)
from semiring.matrix.backend import Backend, backend
from semiring.matrix.core import Matrix
from semiring.matrix.factorization import Factorization
from semiring.matrix.paths import Path
from semiring.propagation.propagator import Propagator
from semiring.propagation.solution import Solution
from semiring.support.progress import progress
from semiring.support.threads import get_threads, set_threads

if TYPE_CHECKING:
    from semiring import distributed as distributed
    from semiring import laws, stacks
    from semiring.graph.core import Graph
    from semiring.io import read_graph, write_graph, write_matrix

__version__ = "0.1.0"
__all__ = [
    "Backend",
    "Boolean",
    "Counting",
    "DistanceFlow",
    "DivergenceError",
    "Expectation",
    "Factorization",
    "Fronts",
    "Graph",
    "InputError",
    "KBest",
    "Lexicographic",
    "Log",
    "Matrix",
    "MaxMin",
    "MaxPlus",
    "MaxTimes",
    "MinMax",
    "MinPlus",
    "NoCenterError",
    "Pareto",
    "Path",
    "Plan",
    "Product",
    "Propagator",
    "Provenance",
    "Real",
    "Regex",
    "Semiring",
    "SemiringError",
    "SemiringWarning",
    "Solution",
    "TooLargeError",
    "backend",
    "define",
    "extend",
    "get_threads",
    "laws",
    "progress",
    "read_graph",
    "set_threads",
    "stacks",
    "write_graph",
    "write_matrix",
]

_released.install()

if not TYPE_CHECKING:  # a type checker would take any misspelt name for one of these

    def __getattr__(name: str) -> Any:
        """Load files, laws, stacks and Dask only when they are asked for."""
        if name in ("laws", "distributed", "stacks"):
            return importlib.import_module(f"semiring.{name}")
        homes = {
            "Graph": "graph.core",
            "read_graph": "io",
            "write_graph": "io",
            "write_matrix": "io",
        }
        if name in homes:
            return getattr(importlib.import_module(f"semiring.{homes[name]}"), name)
        raise AttributeError(f"module 'semiring' has no attribute {name!r}")
