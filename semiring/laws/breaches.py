"""Whether some elements break a law, or only round differently on its two sides."""

from __future__ import annotations

import math
from collections.abc import Iterable
from contextlib import suppress
from fractions import Fraction
from types import SimpleNamespace
from typing import Any

from semiring.algebra.base import Algebra
from semiring.elements.structure import assembled, attributes, floats_in, members, same, spare
from semiring.laws import rules
from semiring.laws.report import Counterexample
from semiring.laws.rules import Law


def first_breach(
    s: Algebra[Any], law: Law, cases: Iterable[tuple[Any, ...]]
) -> Counterexample | None:
    return next(filter(None, (breach(s, law, case) for case in cases)), None)


def breach(s: Algebra[Any], law: Law, elements: tuple[Any, ...]) -> Counterexample | None:
    """A difference counts only if exact arithmetic on the same numbers shows it too."""
    try:
        sides = law.sides(s, *map(spare, elements))
        if sides is None or (law.right and (same(*sides) or _agree(s, *sides, elements))):
            return None
    except Exception as error:
        return Counterexample(elements, None, None, error, law)
    functions = {name: getattr(s, name) for name in ("add", "mul", "star", "equal")}
    with suppress(Exception):
        exact = SimpleNamespace(zero=_exact(s.zero), one=_exact(s.one), **functions)
        if _finite_floats(elements):
            again = law.sides(exact, *_exact(elements))
            if again is None or (law.right and _agree(s, *again, elements)):
                return None
    return Counterexample(elements, *sides, None, law)


def _agree(s: Algebra[Any], left: Any, right: Any, elements: tuple[Any, ...]) -> bool:
    scale = max([1.0, *map(abs, _finite_floats(elements))])
    return rules.agree(s, left, right, scale)


def _finite_floats(value: Any) -> list[float]:
    return list(filter(math.isfinite, floats_in(value)))


def _exact(value: Any) -> Any:
    if not _finite_floats(value):
        return value
    if isinstance(value, float):
        return Fraction(value)
    if isinstance(value, dict):
        return type(value)({key: _exact(x) for key, x in value.items()})
    if isinstance(value, list):
        return list(map(_exact, value))
    return assembled(type(value), map(_exact, members(value)), attributes(value))
