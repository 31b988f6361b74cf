"""The bounded search for 1 + a + a² + … that stands in for a missing `star`."""

from __future__ import annotations

import math
from collections.abc import Collection
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from semiring.elements.arrays import holds_integers
from semiring.elements.structure import attributes, is_number, members, same
from semiring.errors import DivergenceError, InputError

if TYPE_CHECKING:
    from semiring.algebra.base import Algebra

T = TypeVar("T")

DOUBLINGS = 64
STEPS = 2000
MOST_WORK = 1_000_000  # in numbers, characters and members, over all the partial sums
UNSETTLED = "the sum 1 + a + a² + … does not settle; if it has a value, give the semiring a `star`"


def sum_series(s: Algebra[T], a: T, most_work: int = MOST_WORK) -> T:
    """1 + a + a² + …, or `DivergenceError` if it does not settle."""
    if same(total := s.add(s.one, a), s.one):
        return total
    if same(a, s.zero):
        return s.one
    if not s.equal(total, s.add(s.one, a)):
        raise InputError(
            f"the elements of {s.name} cannot be compared, so nothing can tell when the sum round "
            "a cycle has settled. Give the semiring an `equal` or a `star`"
        )
    try:
        shape = _shape(a)
        if shape is not None and shape == _shape(s.one) == _shape(total) == _shape(s.mul(a, a)):
            return _by_doubling(s, a)
        return _by_steps(s, a, most_work)
    except (OverflowError, RecursionError):
        raise DivergenceError(UNSETTLED) from None


def numbers_in(a: Any) -> list[float]:
    """The numbers in a tuple or a record of them."""
    if isinstance(a, complex):
        return [a.real, a.imag]
    return [float(a)] if is_number(a) else [x for part in members(a) for x in numbers_in(part)]


def _shape(a: Any) -> Any:
    if is_number(a):
        return 0
    parts = tuple(map(_shape, members(a)))
    return parts if parts and None not in parts else None


def wraps(s: Algebra[Any]) -> bool:
    return s.dtype is not None and holds_integers(np.dtype(s.dtype))


def _by_doubling(s: Algebra[T], a: T) -> T:
    """(1 + a)(1 + a²)(1 + a⁴)…, for elements of a fixed size."""
    total, power, machine_integers = s.add(s.one, a), a, wraps(s)
    given = list(
        zip(numbers_in(a), numbers_in(s.one), numbers_in(s.zero) or numbers_in(s.one), strict=False)
    )
    for _ in range(DOUBLINGS):
        power = s.mul(power, power)
        longer = s.add(total, s.mul(total, power))
        for x, known in zip(numbers_in(longer), given, strict=False):
            # In machine integers, 1 + 2 + 4 + … would settle at −1.
            largest = max(2.0**31, 2.0**20 * abs(known[0])) if machine_integers else math.inf
            if x not in known and not abs(x) < largest:
                raise DivergenceError(UNSETTLED)
        if same(longer, total):
            # Terms can cancel, as 1 and −1 do, and leave a standstill that is no sum.
            unfolded = zip(
                numbers_in(total), numbers_in(s.add(s.one, s.mul(a, total))), strict=False
            )
            if all(x == y or abs(x - y) <= 1e-9 * max(abs(x), 1.0) for x, y in unfolded):
                return total
            break
        total = longer
    raise DivergenceError(UNSETTLED)


def _by_steps(s: Algebra[T], a: T, allowed: int) -> T:
    """One term at a time, for objects, whose squares can be vastly larger than they are."""
    total = s.one
    for _ in range(STEPS):
        longer = s.add(s.one, s.mul(a, total))
        if s.equal(longer, total):
            return longer
        if (allowed := allowed - size_of(longer, allowed)) < 0:
            break
        total = longer
    raise DivergenceError(UNSETTLED)


def size_of(value: Any, most: int) -> int:
    """How much there is of an element, counted no further than `most`."""
    size, pending = 0, [value]
    while pending and size <= most:
        part = pending.pop()
        size += 1
        if isinstance(part, int):
            size += part.bit_length() // 64
        elif isinstance(part, str | bytes | np.ndarray):
            size += getattr(part, "size", None) or len(part)
        elif isinstance(part, dict):
            pending += part.items()
        else:
            pending += part if isinstance(part, Collection) else attributes(part).values()
    return size
