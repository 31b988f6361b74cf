"""The bounded search for 1 + a + a² + … that stands in for a missing `star`."""

from __future__ import annotations

import math
import time
from typing import Any

from semiring.algebra.elements import is_number
from semiring.errors import DivergenceError

DOUBLINGS = 64
STEPS = 2000
SECONDS = 1.0
UNSETTLED = "the sum 1 + a + a² + … does not settle; if it has a value, give the semiring a `star`"


def numbers(a: Any) -> tuple[float, ...]:
    """The numbers in an element, as a flat tuple of floats."""
    if isinstance(a, tuple):
        return tuple(number for part in a for number in numbers(part))
    if isinstance(a, complex):
        return a.real, a.imag
    try:
        return (float(a),)
    except OverflowError:
        return (math.inf,)


def sum_by_doubling(s: Any, a: Any) -> Any:
    """(1 + a)(1 + a²)(1 + a⁴)…, for elements of a fixed size. This one compiles."""
    total, power = s.add(s.one, a), a
    if total == s.one:
        return total
    for _ in range(DOUBLINGS):
        power = s.mul(power, power)
        longer = s.add(total, s.mul(total, power))
        if _overflowed(numbers(longer), numbers(a), numbers(s.one), numbers(s.zero)):
            break
        if s._wraps and _about_to_wrap(numbers(longer), numbers(a), numbers(s.zero)):
            break
        if longer == total:
            # Terms can cancel, as 1 and -1 do, and leave a standstill that is no sum.
            if _agree(numbers(total), numbers(s.add(s.one, s.mul(a, total)))):
                return total
            break
        total = longer
    raise DivergenceError(UNSETTLED)


def _overflowed(total: Any, a: Any, one: Any, zero: Any) -> bool:
    for i in range(len(total)):
        if math.isinf(total[i]) and total[i] != a[i] and total[i] != one[i] and total[i] != zero[i]:
            return True
    return False


def _about_to_wrap(total: Any, a: Any, zero: Any) -> bool:
    """In machine integers, 1 + 2 + 4 + … would settle at −1."""
    for i in range(len(total)):
        if total[i] != zero[i] and abs(total[i]) > max(2.0**31, 2.0**20 * abs(a[i])):
            return True
    return False


def _agree(x: Any, y: Any) -> bool:
    for i in range(len(x)):
        if x[i] != y[i] and not abs(x[i] - y[i]) <= 1e-9 * max(abs(x[i]), 1.0):
            return False
    return True


def sum_by_steps(s: Any, a: Any) -> Any:
    """One term at a time, for objects, whose squares can be vastly larger than they are."""
    total, deadline = s.one, time.monotonic() + SECONDS
    for step in range(STEPS):
        longer = s.add(s.one, s.mul(a, total))
        if s.equal(longer, total):
            return longer
        if step > 3 and time.monotonic() > deadline:
            break
        total = longer
    raise DivergenceError(UNSETTLED)


def sum_series(s: Any, a: Any) -> Any:
    """1 + a + a² + …, or `DivergenceError` if it does not settle."""
    fixed_size = _shape(a) is not None and _shape(a) == _shape(s.zero) == _shape(s.one)
    if fixed_size and _shape(s.add(s.one, a)) == _shape(s.mul(a, a)) == _shape(a):
        try:
            return sum_by_doubling(s, a)
        except OverflowError:
            raise DivergenceError(UNSETTLED) from None
    return sum_by_steps(s, a)


def _shape(a: Any) -> Any:
    if type(a) is tuple:
        parts = tuple(map(_shape, a))
        return None if None in parts else parts
    return 0 if is_number(a) else None
