"""Repeated squaring: A⁺ = A (I + A)(I + A²)(I + A⁴)…, where that product settles. O(n³ log n)."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import partial

import numpy as np

from semiring.algebra.base import overrides
from semiring.algebra.star import MOST_WORK, numbers_in, sum_series, wraps
from semiring.closure import floyd
from semiring.closure.method import Method, Tabulated
from semiring.elements.arrays import leaf_dtypes
from semiring.elements.forms import Machine
from semiring.elements.structure import close
from semiring.errors import DivergenceError, InputError
from semiring.storage import Bits, Table
from semiring.storage.arithmetic import add, multiply
from semiring.storage.dense import ALL, blaming_pivot
from semiring.storage.entrywise import equal

BRIEFLY = 3000  # the work spent on a series that the semiring's own `star` can sum
MOST_ROUNDS = 44  # enough for a cycle of weight 1 − 10⁻¹¹ to die away
ACCURATE_ROUNDS = 11  # each doubles the rounding error, so Floyd finishes a chain that needs more


def rounds(a: Table) -> Iterator[Table]:
    """After round r, an entry sums the paths of 1 … 2ʳ edges. The last round changes nothing."""
    idempotent = a.engine.has("idempotent")
    may_outgrow = idempotent or not isinstance(a.engine.form, Machine) or wraps(a.engine.algebra)
    paths: Table = a
    power: Table = a
    for _ in range(MOST_ROUNDS):
        if may_outgrow and not _cycles_settle(paths):
            break
        longer = add(paths, multiply(paths, power))
        yield longer
        if equal(longer, paths, None):
            if _overflowed(paths, a) and not _alike(paths, floyd.plus(a.copy())):
                break
            # Terms can cancel, and leave a standstill that is no sum.
            if idempotent or _alike(paths, add(a, multiply(a, paths))):
                return
            break
        # If a + a = a, it does no harm to count a path twice, which saves a product.
        paths, power = longer, longer if idempotent else multiply(power, power)
    floyd.plus(a.copy())  # if the closure diverges, this says where
    if a.engine.has("selective"):  # its rounding is not Floyd's
        diagonal = np.arange(a.shape[0])
        for vertex, cycle in enumerate(a.engine.elements(paths.cells[diagonal, diagonal])):
            with blaming_pivot() as at:
                at[0] = vertex
                a.engine.interpreted.star(cycle)
    raise InputError(
        f"method 'squaring' does not apply: in {a.engine.algebra.name}, the sum over ever longer "
        "paths does not settle on this graph, and only `star` can finish it, as in method 'floyd'"
    )


def _alike(a: Table, b: Table) -> bool:
    s = a.engine.of_items.algebra
    return equal(a, b, lambda x, y: close(x, y, 1e-6) or s.equal(x, y))


def _cycles_settle(paths: Table) -> bool:
    """A check that stops early what would otherwise grow beyond memory."""
    if isinstance(paths, Bits):
        return True
    s, diagonal = paths.engine.algebra, np.arange(paths.shape[0])
    try:
        for cycle in paths.engine.elements(paths.cells[diagonal, diagonal]):
            if paths.engine.holds_lists:
                s.star(cycle)
            else:
                sum_series(s, cycle, BRIEFLY if overrides(s, "star") else MOST_WORK)
    except DivergenceError:
        return False
    return True


def _overflowed(paths: Table, a: Table) -> bool:
    """Whether the sum may have settled only by reaching ∞."""
    if a.engine.holds_lists or not any(x.kind == "f" for x in leaf_dtypes(a.engine.dtype)):
        return False
    values = paths.cells[paths.engine.nonzero(paths.cells)]
    if values.dtype.names:
        return any(math.isinf(x) for value in values.tolist() for x in numbers_in(value))
    return not np.isfinite(values).all()


def plus(a: Table) -> Table:
    n = a.shape[0]
    a.engine.expect(n**3)
    paths = square = a.take(ALL, slice(n)).copy() if a.shape[1] > n else a
    for count, paths in enumerate(rounds(square)):  # noqa: B007
        if count > ACCURATE_ROUNDS and square is not a:
            return floyd.plus(a)
    return paths


METHOD = Method(
    "squaring",
    partial(Tabulated, plus),
    lambda job, _: job.dense_cost(slowdown=3 + math.log2(job.n + 1), in_products=True),
)
