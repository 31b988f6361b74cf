"""The names that stored pickles use for what has since moved. They must go on resolving."""

from __future__ import annotations

import importlib
import sys
from functools import partial
from types import ModuleType
from typing import Any

_MOVED = {
    "algebra": {"Defined": "algebra.define"},
    "algebra.elements": {"ElementError": "elements.arrays"},
    "algebra.encodings": dict.fromkeys(
        ("ByPart", "Encoding", "Job", "OfLists", "WithoutNan"), "elements.encodings"
    ),
    "algebra.forms": dict.fromkeys(
        ("Exact", "Finite", "Machine", "Nullable", "Objects", "Record", "UnfaithfulError"),
        "elements.forms",
    ),
    "algebra.properties": dict.fromkeys(
        ("Choosing", "NotSelectiveError"), "inference.requirements"
    ),
    "columns": dict.fromkeys(("Columns", "Unclear", "UnknownColumnError"), "graph.columns"),
    "elements": {"BadElementError": "elements.arrays:ElementError"},
    "entries": {"Entries": "matrix.entries"},
    "execution": {"Backend": "matrix.backend"},
    "graph": {"Graph": "graph.core"},
    "kernels.engine": {"Engine": "_released:_engine"},
    "kernels.ragged": dict.fromkeys(("Pool", "Ragged"), "runtime.ragged"),
    "labels": dict.fromkeys(("Labels", "UnknownVertexError"), "matrix.labels"),
    "matrix": {
        "Factorization": "matrix.factorization",
        "Matrix": "matrix.core",
        "_restore": "matrix.core",
    },
    "results": {"Path": "matrix.paths"},
    "storage.engine": {"Engine": "runtime.engine"},
    "storage.ragged": dict.fromkeys(("Pool", "Ragged"), "runtime.ragged"),
}
# Working parts that came along with a `Factorization` or with `Entries`, and are made anew.
_RETIRED = {
    "algebra.knowledge": ("Knowledge",),
    "algebra.tracing.circuits": ("Circuit", "Step"),
    "algebra.tracing.symbols": ("UntraceableError",),
    "algebra.tracing.tables": ("Tables",),
    "algebra.tracing.tracer": ("Tracer", "TooNarrowError"),
    "closure.layers": ("_Layered",),
    "closure.star": ("Star",),
    "encodings": ("ByField", "Encoding", "Scaled"),
    "instances.tropical": ("Capped", "Narrowed"),
}


class _Retired:
    def __init__(self, *_: object) -> None:
        pass

    def __setstate__(self, state: object) -> None:
        pass


def _engine(semiring: Any, dtype: Any, flipped: bool) -> Any:
    from semiring.algebra.define import complete
    from semiring.elements.forms import of_dtype
    from semiring.runtime.engine import Engine

    if isinstance(semiring, _Retired):
        return semiring
    return Engine(complete(semiring), of_dtype(dtype), flipped)


def _find(module: str, name: str) -> Any:
    if name in _RETIRED.get(module, ()):
        return _Retired
    if name not in _MOVED.get(module, ()):
        raise AttributeError(f"module 'semiring.{module}' has no attribute {name!r}")
    home, _, renamed = _MOVED[module][name].partition(":")
    return getattr(importlib.import_module(f"semiring.{home}"), renamed or name)


def install() -> None:
    for old in _MOVED.keys() | _RETIRED.keys():
        try:
            module = importlib.import_module(f"semiring.{old}")
        except ModuleNotFoundError:
            module = sys.modules[f"semiring.{old}"] = ModuleType(f"semiring.{old}")
        vars(module)["__getattr__"] = partial(_find, old)
