"""Elements to test with, for a semiring that brings none."""

from __future__ import annotations

import math
from collections.abc import Iterable
from contextlib import suppress
from fractions import Fraction
from functools import partial
from typing import Any

from hypothesis import strategies as st
from hypothesis.strategies import SearchStrategy

from semiring.algebra.base import Algebra
from semiring.algebra.elements import DType, convert, objects, plain, same
from semiring.support.text import show

REACH = 100  # how far towards ∞ the numbers go


def derive(s: Algebra[Any], dtype: DType) -> tuple[SearchStrategy[Any], str]:
    """A strategy from `zero`, `one` and `dtype`, and a description of it."""
    zero, one = plain(s.zero), plain(s.one)
    built = st.sampled_from(built_up(s, dtype))
    between = _between(zero, one, dtype, inside_tuple=False)
    if type(zero) is type(one) is int and abs(one - zero) == 1:  # no integer lies between them
        guesses = [
            x for x in (*range(2, 16), *(k / 8 for k in range(-7, 8))) if s._seems_element(x)
        ]
        between = st.sampled_from(guesses) if guesses else None
    if between is None:
        return built, "derived: only sums and products of zero and one; give more for a real test"
    combined = st.tuples(between, between).map(lambda pair: _sum(s, *pair, dtype))
    described = f"derived: values between {show(zero)} and {show(one)}, and sums and products"
    return between | combined | built, described


def same_kind(example: tuple[Any, ...], parts: Iterable[Any]) -> tuple[Any, ...]:
    """A tuple, or a named one if `example` is."""
    return getattr(example, "_make", tuple)(parts)


def _between(zero: Any, one: Any, dtype: DType, inside_tuple: bool) -> SearchStrategy[Any] | None:
    if isinstance(zero, tuple) and isinstance(one, tuple) and len(zero) == len(one) > 0:
        kinds = [dtype[i] if dtype.names else dtype for i in range(len(one))]
        parts = [_between(*ends, inside_tuple=True) for ends in zip(zero, one, kinds, strict=True)]
        known = [part for part in parts if part is not None]
        return st.tuples(*known).map(partial(same_kind, one)) if len(known) == len(parts) else None
    if isinstance(zero, bool) and isinstance(one, bool):
        return st.just(one) if inside_tuple else st.booleans()
    if isinstance(zero, frozenset) and isinstance(one, frozenset) and (zero <= one or one <= zero):
        members = sorted(zero ^ one, key=repr)
        return st.frozensets(st.sampled_from(members)).map((zero & one).union) if members else None
    if not all(isinstance(x, int | float | Fraction) for x in (zero, one)):
        return None
    low, high = sorted([zero, one]) if zero != one else (one, one + 4)
    low = min(high, 0) - REACH if low == -math.inf else low
    high = max(low, 0) + REACH if high == math.inf else high
    numbers: SearchStrategy[Any]
    if dtype.kind in "iu" or (dtype.kind != "f" and isinstance(zero, int) and isinstance(one, int)):
        numbers = st.integers(int(low), int(high))
    elif Fraction in (type(zero), type(one)):
        numbers = st.fractions(Fraction(low), Fraction(high), max_denominator=12)
    else:  # coarse numbers tie often, and ties are where laws tend to break
        step = 1 if high - low > 8 else (high - low) / 8
        start, step = (high, -step) if high <= 0 else (low, step)
        numbers = st.integers(0, 8).map(lambda k: float(start + k * step))
        numbers |= st.floats(low, high).map(
            lambda x: min(max(round(x, 6), float(low)), float(high))
        )
    # A tuple with one part zero and another not is seldom an element.
    return numbers.filter(lambda x: x != zero or zero == one) if inside_tuple else numbers


def _sum(s: Algebra[Any], a: Any, b: Any, dtype: DType) -> Any:
    with suppress(Exception):  # the laws themselves report a failing operation
        return _storable(s.add(a, b), dtype)
    return a


def _storable(value: Any, dtype: DType) -> Any:
    convert(objects([plain(value)]), dtype)
    return value


def built_up(s: Algebra[Any], dtype: DType) -> list[Any]:
    """Repeated squaring reaches large values quickly, where a dtype may overflow."""
    found = [s.zero, s.one]
    with suppress(Exception):
        x = s.add(s.one, s.one)
        for _ in range(7 if dtype.kind in "iu" or dtype.names else 3):
            for new in (x, s.add(x, s.one)):
                if not any(same(new, known) for known in found):
                    found.append(_storable(new, dtype))
            x = s.mul(x, x)
    return found
