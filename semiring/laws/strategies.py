"""The elements that a check tries."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from itertools import islice
from typing import Any

import numpy as np
from hypothesis import strategies as st
from hypothesis.strategies import SearchStrategy

from semiring.algebra.base import Algebra
from semiring.algebra.star import wraps
from semiring.elements.arrays import objects
from semiring.elements.structure import plain, same, spare
from semiring.errors import InputError
from semiring.inference.intake import carrier_of, default_form
from semiring.inference.knowledge import know
from semiring.inference.samples import REACH, finite_range, grown, guessed
from semiring.support.text import counted, quote, show

POOL, FEW = 96, 4


@dataclass(frozen=True)
class Tried:
    """`strategy` draws them, and `pool` lists some to be tried besides, the simplest first."""

    strategy: SearchStrategy[Any]
    described: str
    pool: list[Any]
    are_all: bool = False
    conclusive: bool = True


def chosen(s: Algebra[Any], given: Any) -> Tried:
    if given is None:
        return _found(s)
    if isinstance(given, SearchStrategy):
        return Tried(given.map(s.as_element), "as given", [])
    if hasattr(given, "entries"):
        entries = given.entries()
        weights = [w for _, _, w in islice(entries, 0, None, 1 + len(entries) // 10_000)]
        first = grown(s, list(map(s.as_element, weights)), 0)
        spread = first[2 :: 1 + len(first) // POOL]
        return _pooled(s, spread, "those of the matrix, and their sums and products")
    if isinstance(given, Iterable) and (listed := list(map(s.as_element, given))):
        pool = grown(s, listed[:POOL], min(len(listed), POOL) + POOL // 2, _largest(s))
        return Tried(st.sampled_from(listed), "as given", pool)
    raise InputError(
        f"elements must be a Matrix, a Hypothesis strategy or a list of some, not {quote(given)}"
    )


def _found(s: Algebra[Any]) -> Tried:
    are_truths = type(s.zero) is type(s.one) is bool and default_form(s).dtype == bool
    if members := carrier_of(s) or [False, True] * are_truths:
        return Tried(
            st.sampled_from(members), f"all {len(members):,} of its carrier", members, True
        )
    if (own := _own(s)) is not None:
        return Tried(own, "the semiring's own", [])
    guesses, zero, one = guessed(s), plain(s.zero), plain(s.one)
    if (between := _between(s, zero, one)) is None:
        origin = "values built like zero and one, and sums" if guesses else "sums"
        return _pooled(
            s, guesses, f"derived: {origin} and products" + ("" if guesses else " of zero and one")
        )
    described = f"derived: values between {show(zero)} and {show(one)}, and sums and products"
    sums = st.tuples(between, between).map(lambda pair: _sum(s, *pair))
    return Tried(
        between | sums | st.sampled_from(_squares(s)), described, _pooled(s, guesses, "").pool
    )


def _pooled(s: Algebra[Any], values: list[Any], described: str) -> Tried:
    pool = grown(s, values[: POOL * 2 // 3], POOL, _largest(s)) + _squares(s)[2:]
    conclusive = bool(values) or len(grown(s, pool, 0)) > FEW
    if conclusive and "derived" in described and not _vary_throughout(s, pool):
        described, conclusive = f"{described}, in which some number never varies", False
    elif not conclusive:
        described = f"only the {counted(len(grown(s, pool, 0)), 'value')} that zero and one make"
    return Tried(st.sampled_from(pool), described, pool, conclusive=conclusive)


def _vary_throughout(s: Algebra[Any], pool: list[Any]) -> bool:
    """Whether the keys and values of dicts, and the members of lists and arrays, all vary."""
    if isinstance(s.one, np.ndarray) and all(np.shape(x) == s.one.shape for x in pool):
        return bool((np.array(pool) != s.one).any(axis=0).all())
    if not isinstance(s.one, dict) and not (isinstance(s.one, tuple) and s.zero == ()):
        return True
    items = [item for x in pool if x for item in (x.items() if isinstance(x, dict) else x)]
    columns = zip(*(x if isinstance(x, tuple) else (x,) for x in items), strict=False)
    return all(len(set(map(repr, column))) > 1 for column in columns)


def _largest(s: Algebra[Any]) -> float:
    """Large floats are fair where the operations are known to use no `exp` or its like."""
    known = know(s, default_form(s))
    circuits = known.circuit("add"), known.circuit("mul")
    is_algebraic = all(
        c and not any(x.op.startswith(("math", "call")) for x in c.steps) for c in circuits
    )
    return 1e6 if is_algebraic else 2 * REACH


def _own(s: Algebra[Any]) -> SearchStrategy[Any] | None:
    """From `carrier`; or for tuples and lists, from what their parts have."""
    if isinstance(s.carrier, Collection):
        return st.sampled_from(s.carrier if isinstance(s.carrier, range) else list(s.carrier))
    if s.carrier is not None:
        own = s.carrier() if callable(s.carrier) else s.carrier
        return own if isinstance(own, SearchStrategy) else st.sampled_from(list(own))
    if s.item_semiring and s.item_semiring.zero is None:  # points, which have no laws of their own
        return None
    if s.item_semiring:
        return st.lists(_found(s.item_semiring).strategy, max_size=4).map(s.as_element)
    parts = [_found(part) for part in s.part_semirings]
    if parts and all(part.conclusive for part in parts):
        return st.tuples(*(part.strategy for part in parts)).map(s.as_element)
    return None


def _between(s: Algebra[Any], zero: Any, one: Any) -> SearchStrategy[Any] | None:
    if any(isinstance(x, bool) or not isinstance(x, int | float | Fraction) for x in (zero, one)):
        return None
    kind = default_form(s).dtype.kind
    whole = isinstance(zero, int) and isinstance(one, int) and kind != "f"
    if zero == one or (whole and abs(one - zero) == 1):
        return None
    low, high = finite_range(zero, one)
    if whole or kind in "iu":
        return st.integers(int(low), int(high))
    if Fraction in (type(zero), type(one)):
        return st.fractions(Fraction(low), Fraction(high), max_denominator=12)
    if int in (type(zero), type(one)) and not _takes_floats(s):
        return st.integers(int(low), int(high))
    # Coarse numbers tie, which is where laws break.
    step = 1 if high - low > 8 else (high - low) / 8
    start, step = (high, -step) if high <= 0 else (low, step)
    fine = st.floats(low, high).map(lambda x: min(max(round(x, 6), float(low)), float(high)))
    return st.integers(0, 8).map(lambda k: float(start + k * step)) | fine


def _takes_floats(s: Algebra[Any]) -> bool:
    with suppress(Exception):
        s.add(s.mul(0.5, 0.25), 0.5)
        return True
    return False


def _sum(s: Algebra[Any], a: Any, b: Any) -> Any:
    with suppress(Exception):  # the laws themselves report a failing operation
        s.as_array(objects([total := s.add(a, b)]))
        return total
    return a


def _squares(s: Algebra[Any]) -> list[Any]:
    """Repeated squaring reaches large values quickly, where a dtype may overflow."""
    found = [s.zero, s.one]
    with suppress(Exception):
        x = s.add(spare(s.one), spare(s.one))
        for _ in range(7 if wraps(s) else 3):
            for new in (x, s.add(spare(x), spare(s.one))):
                s.as_array(objects([new]))
                found += [] if any(same(new, known) for known in found) else [new]
            x = s.mul(spare(x), spare(x))
    return found
