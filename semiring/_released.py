"""The names that stored pickles use for what has since moved. They must go on resolving."""

from __future__ import annotations

import importlib
import sys
from functools import partial
from types import ModuleType
from typing import Any

_MOVED = {
    "algebra": {"Defined": "algebra.define"},
    "columns": dict.fromkeys(("Columns", "Unclear", "UnknownColumnError"), "graph.columns"),
    "elements": {"BadElementError": "algebra.elements:ElementError"},
    "entries": {"Entries": "matrix.entries"},
    "execution": {"Backend": "matrix.backend"},
    "graph": {"Graph": "graph.core"},
    "kernels.engine": {"Engine": "_released:_engine"},
    "kernels.ragged": dict.fromkeys(("Pool", "Ragged"), "storage.ragged"),
    "labels": dict.fromkeys(("Labels", "UnknownVertexError"), "matrix.labels"),
    "matrix": {
        "Factorization": "matrix.factorization",
        "Matrix": "matrix.core",
        "_restore": "matrix.core",
    },
    "results": {"Path": "matrix.paths"},
}
# The working parts of a `Factorization`, which makes new ones from its matrix.
_RETIRED = {
    "closure.star": ("Star",),
    "encodings": ("ByField", "Encoding", "Scaled"),
    "instances.tropical": ("Capped", "Narrowed"),
}


class _Retired:
    def __setstate__(self, state: object) -> None:
        pass


def _engine(semiring: Any, dtype: Any, flipped: bool) -> Any:
    from semiring.algebra.define import complete
    from semiring.algebra.forms import of_dtype
    from semiring.storage.engine import Engine

    return (
        semiring
        if isinstance(semiring, _Retired)
        else Engine(complete(semiring), of_dtype(dtype), flipped)
    )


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
