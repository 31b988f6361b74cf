"""How a semiring's kernels will run."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from semiring.algebra.elements import objects
from semiring.algebra.protocol import Semiring
from semiring.kernels import vectors
from semiring.matrix.core import Matrix
from semiring.storage.engine import checked_cells


@dataclass(frozen=True)
class Backend:
    compiled: bool
    reason: str

    def __str__(self) -> str:
        return f"{'compiled' if self.compiled else 'plain Python'}: {self.reason}"


def backend(subject: Semiring[Any] | Matrix[Any]) -> Backend:
    """Whether large jobs run as machine code, and why. It compiles the semiring to find out.

    Pass a `Matrix` if the semiring has no `dtype`, since the data then help to choose one.
    """
    if isinstance(subject, Matrix):
        engine = subject._block.engine
    else:
        engine, _ = checked_cells(subject, objects([]))
    if obstacle := engine.obstacle(vectors.exercise, engine.zeros((1,))):
        whole = type(engine.algebra.one) is int and engine.algebra.dtype is None
        whole &= engine.dtype.hasobject
        advice = " Integers stay exact unless you give a dtype." if whole else ""
        return Backend(False, f"{obstacle}.{advice}")
    parts = engine.dtype.names
    kind = f"tuples of {len(parts)} numbers" if parts else str(engine.dtype)
    return Backend(True, f"its elements are {'lists of ' * engine.ragged}{kind}.")
