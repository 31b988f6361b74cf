"""A quick trial of the laws on a matrix's own weights, before its closure is trusted."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable, Sequence
from contextlib import suppress
from itertools import product
from typing import Any

import numpy as np

from semiring.algebra.base import Algebra
from semiring.algebra.define import as_given
from semiring.elements.structure import close, floats_in, has_nan, is_mutable, same, spare
from semiring.errors import warn
from semiring.inference.intake import carrier_of
from semiring.inference.knowledge import Knowledge
from semiring.laws import exhaustive, rules
from semiring.laws.breaches import breach
from semiring.laws.report import Counterexample
from semiring.laws.rules import Law

SMALL_CARRIER = 64  # members, whose every case takes a few milliseconds
ROUNDING = 1e-6
_warned: deque[object] = deque(maxlen=256)


def try_laws(s: Algebra[Any], known: Knowledge, weights: Sequence[Any], work: float) -> None:
    """Warn, once for each semiring, if these weights or the semiring's carrier break a law."""
    if any(as_given(s) is other for other in _warned):
        return
    with np.errstate(all="ignore"):
        found = _in_carrier(s, known, work)
        if "carrier's breach" not in known.notes and not known.has_passed("trial", weights):
            found = _among(s, weights)
    if not found:
        known.note_passed("trial", weights)
    else:
        _warned.append(as_given(s))
        law, example = found
        warn(
            f"{s.name} is not a semiring, so this answer may be wrong, and may depend on the "
            f'method. The law "{law.name}" fails {example!r}. {_advice(law)}'
        )


def _advice(law: Law) -> str:
    if "distributive" in law.name:
        return (
            "A path that is dropped early can then turn out the best. Keep every unbeaten weight "
            "instead, with Fronts, or DistanceFlow() for widest and shortest paths; or find the "
            "stable state that routers would, with a Propagator"
        )
    return (
        "Mend the operation, with the help of laws.check(S, A); or if the two sides mean the "
        "same, give the semiring an `equal`, or declare it `lawful`"
    )


def _in_carrier(
    s: Algebra[Any], known: Knowledge, work: float
) -> tuple[Law, Counterexample] | None:
    members = carrier_of(s) or []
    is_affordable = len(members) <= SMALL_CARRIER or work > 1000 * len(members) ** 3
    if "carrier's breach" not in known.notes and members and is_affordable:
        cases = exhaustive.Cases(s, list(members))
        if not cases.is_closed:
            return None
        laws = rules.SEMIRING
        known.notes["carrier's breach"] = _first(s, members, ((x, cases.suspects(x)) for x in laws))
    return known.notes.get("carrier's breach")


def _among(s: Algebra[Any], weights: Sequence[Any]) -> tuple[Law, Counterexample] | None:
    if not all(_can_be_compared(s, x) for x in weights[:2]):
        return None
    return _first(s, weights, ((law, product(weights, repeat=law.arity)) for law in rules.SEMIRING))


def _can_be_compared(s: Algebra[Any], a: Any) -> bool:
    """Functions cannot; and `==` on symbolic expressions, which have `equals`, sees only forms."""
    with suppress(Exception):
        twice = (s.mul(spare(a), spare(a)) for _ in range(2))
        return bool(s.equal(*twice)) and not hasattr(a, "equals")
    return False


def _first(
    s: Algebra[Any],
    elements: Sequence[Any],
    trials: Iterable[tuple[Law, Iterable[tuple[Any, ...]]]],
) -> tuple[Law, Counterexample] | None:
    can_change = any(map(is_mutable, elements))
    for law, cases in trials:
        for case in cases:
            with suppress(Exception):  # the job reports an error itself, if it meets one
                if not can_change and same(*law.sides(s, *case)):  # type: ignore[misc]
                    continue
                if (example := breach(s, law, case)) and _is_beyond_rounding(example):
                    return law, example
    return None


def _is_beyond_rounding(example: Counterexample) -> bool:
    """A warning that nobody asked for takes the benefit of every doubt."""
    sides = example.left, example.right
    sizes = [abs(x) for x in floats_in(example.elements) if 0 < abs(x) < np.inf]
    is_extreme = any(not 1e-100 < size < 1e100 for size in sizes)
    if example.error or is_extreme or has_nan(sides):
        return False
    return not close(*sides, ROUNDING, 1e-9 * max(sizes, default=0))
