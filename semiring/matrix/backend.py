"""How a semiring's kernels will run."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from semiring.algebra.define import complete
from semiring.algebra.protocol import Semiring
from semiring.elements.arrays import objects
from semiring.elements.composites import Bitset, Interned, Shaped, Subsets
from semiring.elements.forms import Exact, Finite, Form, Nullable, Record
from semiring.inference.intake import carrier_of
from semiring.kernels import vectors
from semiring.matrix.core import Matrix
from semiring.runtime.engine import Engine, checked_cells
from semiring.storage import Dense
from semiring.storage.encoded import for_job
from semiring.support.text import counted

if TYPE_CHECKING:
    from semiring.propagation.propagator import Propagator


@dataclass(frozen=True)
class Backend:
    """Whether large jobs are `compiled` to machine code, and the `reason`."""

    compiled: bool
    reason: str

    def __str__(self) -> str:
        return f"{'compiled' if self.compiled else 'plain Python'}: {self.reason}"


def backend(subject: Semiring[Any] | Matrix[Any] | Propagator[Any]) -> Backend:
    """Say whether large jobs run as machine code, and why. It compiles the semiring to find out.

    Parameters
    ----------
    subject : Semiring, Matrix or Propagator
        Pass a `Matrix` if the semiring has no `dtype`, since the data then help to choose one.
        For a `Propagator`, it goes by the start values of the last `solve`, if there was one.

    Examples
    --------
    >>> from semiring import MinPlus, backend
    >>> backend(MinPlus()).reason
    'its elements are float64.'
    """
    if hasattr(subject, "_likely_blocks"):
        blocks, proviso = subject._likely_blocks()
    elif isinstance(subject, Matrix):
        blocks, proviso = [subject._block], ""
    else:
        s = complete(subject)
        blocks, proviso = [Dense(*checked_cells(s, objects(carrier_of(s) or [])))], ""
    engine = Engine(blocks[0].engine.algebra, for_job(blocks[0].engine, blocks))
    if obstacle := engine.obstacle(vectors.exercise, engine.zeros((1,))):
        return Backend(False, f"{obstacle}.{proviso}")
    if len(blocks) > 1:
        parts = list(map(_described, engine.form.parts[1:])) or [_described(engine.form)] * 2
        return Backend(True, "its values are {}, and its arcs {}.".format(*parts) + proviso)
    return Backend(
        True, f"its elements are {'lists of ' * engine.holds_lists}{_described(engine.form)}."
    )


def _described(form: Form) -> str:
    if isinstance(form, Finite):
        return f"one of {len(form.members)}, with tables for the operations"
    if isinstance(form, Shaped):
        return f"arrays of {form.number}, of shape {form.shape}"
    if isinstance(form, Bitset):
        kind = "sets" if isinstance(form, Subsets) else "integers"
        return f"{kind}, as {counted(form.width, 'word')} of bits"
    if isinstance(form, Interned):
        return "objects, by their places in a list"
    if isinstance(form, Nullable):
        return f"None or {_described(form.inner)}"
    if isinstance(form, Record):
        kind = "tuples" if form.kind is tuple else f"{form.kind.__name__} records"
        return f"{kind} of {counted(len(form.leaves), 'number')}"
    return (
        f"integers, in {form.dtype} while they fit" if isinstance(form, Exact) else str(form.dtype)
    )
