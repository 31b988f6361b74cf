"""The search for counterexamples."""

from __future__ import annotations

import math
import random
from collections.abc import Hashable, Iterable
from contextlib import suppress
from copy import deepcopy
from fractions import Fraction
from itertools import product
from types import SimpleNamespace
from typing import Any

from hypothesis import HealthCheck, Phase, Verbosity, find, given, seed, settings
from hypothesis import strategies as st
from hypothesis.errors import Flaky, NoSuchExample
from hypothesis.strategies import SearchStrategy

from semiring.algebra.base import Algebra, complete
from semiring.algebra.elements import DType, close, has_nan, holds_integers, objects
from semiring.algebra.protocol import Semiring
from semiring.errors import InputError
from semiring.laws import rules
from semiring.laws.report import Counterexample, Report
from semiring.laws.rules import Law
from semiring.laws.strategies import built_up, derive, same_kind
from semiring.support.text import quote


def check(
    semiring: Semiring[Any],
    elements: SearchStrategy[Any] | Iterable[Any] | None = None,
    *,
    examples: int = 300,
) -> Report:
    """Test the semiring laws, the star laws and each declared property. The search is seeded.

    `elements` is a Hypothesis strategy or a list. Without it, a built-in uses its own, and for
    any other semiring one is derived from `zero`, `one` and `dtype`.
    """
    s = complete(semiring)
    dtype = s._dtype_for(objects([]))
    strategy, described = _elements(s, dtype, elements)
    required = [*rules.SEMIRING, *(law for law in rules.PROPERTIES if law.name in s.properties)]
    if getattr(s.star, "__func__", None) is not Algebra.star:
        required += rules.STAR
    if not isinstance(s.zero, Hashable):
        required.insert(0, rules.PURE)
    if holds_integers(dtype):
        required += [rules.fits_dtype(operation, dtype) for operation in ("add", "mul")]
    possible = [law for law in rules.PROPERTIES if law not in required]
    options = settings(
        max_examples=examples,
        database=None,
        deadline=None,
        derandomize=False,
        verbosity=Verbosity.quiet,
        phases=[Phase.generate, Phase.shrink],
        suppress_health_check=list(HealthCheck),
    )
    broken: dict[str, Counterexample] = {}

    def try_every_law(triple: tuple[Any, ...]) -> None:
        for law in required + possible:
            if law.name not in broken and (example := _breach(s, law, triple[: law.arity])):
                broken[law.name] = example

    options(seed(0)(given(st.tuples(strategy, strategy, strategy))(try_every_law)))()
    if elements is None:  # chance alone seldom pairs two values that overflow
        for a, b in product(built_up(s, dtype), repeat=2):
            try_every_law((a, b, b))
    failures = {
        law.name: _smallest(s, law, strategy, options) or broken[law.name]
        for law in required
        if law.name in broken
    }
    passed = tuple(law.name for law in required if law.name not in broken)
    undeclared = tuple(law.name for law in possible if law.name not in broken)
    return Report(s.name, described, passed, failures, undeclared)


def _elements(s: Algebra[Any], dtype: DType, given: Any) -> tuple[SearchStrategy[Any], str]:
    if given is None:
        own = s._strategy()
        strategy, described = derive(s, dtype) if own is None else (own, "the semiring's own")
    elif isinstance(given, SearchStrategy):
        strategy, described = given.map(s._element), "as given"
    elif isinstance(given, Iterable) and (listed := list(given)):
        strategy, described = st.sampled_from(listed).map(s._element), "as given"
    else:
        raise InputError(
            f"elements must be a Hypothesis strategy or a list of some, not {quote(given)}"
        )
    constants = st.sampled_from([s.zero, s.one])
    strategy = strategy.filter(lambda x: not has_nan(x))
    return st.integers(0, 7).flatmap(lambda k: constants if k == 7 else strategy), described


def _smallest(
    s: Algebra[Any], law: Law, strategy: SearchStrategy[Any], options: settings
) -> Counterexample | None:
    def breaks(elements: tuple[Any, ...]) -> bool:
        return _breach(s, law, elements) is not None

    with suppress(NoSuchExample, Flaky):
        longer = settings(options, max_examples=5 * options.max_examples)
        tuples = st.tuples(*[strategy] * law.arity)
        return _breach(s, law, find(tuples, breaks, settings=longer, random=random.Random(0)))
    return None


def _breach(s: Algebra[Any], law: Law, elements: tuple[Any, ...]) -> Counterexample | None:
    """A difference counts only if exact arithmetic on the same numbers shows it too."""
    try:
        sides = law.sides(s, *(x if isinstance(x, Hashable) else deepcopy(x) for x in elements))
        if sides is None or _agree(s, *sides, elements):
            return None
    except Exception as error:
        return Counterexample(elements, None, None, error, law)
    members = {name: getattr(s, name) for name in ("add", "mul", "star", "equal")}
    exact = SimpleNamespace(zero=_exact(s.zero), one=_exact(s.one), **members)
    with suppress(Exception):
        if _floats(elements):
            again = law.sides(exact, *_exact(elements))
            if again is None or _agree(s, *again, elements):
                return None
    return Counterexample(elements, *sides, None, law)


def _agree(s: Algebra[Any], left: Any, right: Any, elements: tuple[Any, ...]) -> bool:
    scale = max([1.0, *map(abs, _floats(elements))])
    return close(left, right, relative=1e-11, absolute=1e-13 * scale) or bool(s.equal(left, right))


def _floats(value: Any) -> list[float]:
    if isinstance(value, tuple):
        return [x for part in value for x in _floats(part)]
    return [value] if isinstance(value, float) and math.isfinite(value) else []


def _exact(value: Any) -> Any:
    if isinstance(value, tuple):
        return same_kind(value, map(_exact, value))
    return Fraction(value) if _floats(value) else value
