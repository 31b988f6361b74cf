"""The search for counterexamples."""

from __future__ import annotations

import random
import tempfile
import threading
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from functools import partial
from itertools import chain, product
from typing import Any

from hypothesis import (
    HealthCheck,
    Phase,
    Verbosity,
    configuration,
    currently_in_test_context,
    find,
    given,
    seed,
    settings,
)
from hypothesis import strategies as st
from hypothesis.errors import Flaky, NoSuchExample
from hypothesis.strategies import SearchStrategy

from semiring.algebra.base import Algebra, overrides
from semiring.algebra.define import complete
from semiring.algebra.protocol import Semiring
from semiring.algebra.star import wraps
from semiring.elements.structure import (
    has_nan,
    is_mutable,
)
from semiring.errors import warn
from semiring.inference.intake import default_form
from semiring.laws import exhaustive, rules, strategies
from semiring.laws.breaches import breach, first_breach
from semiring.laws.report import ADVICE, Counterexample, Report
from semiring.laws.rules import Law
from semiring.laws.strategies import Tried

_storing = threading.RLock()


def check(semiring: Semiring[Any], elements: Any = None, *, examples: int = 300) -> Report:
    """Test the semiring laws, the star laws and each declared property. The search is seeded.

    Parameters
    ----------
    semiring : Semiring
    elements : Matrix, list or Hypothesis strategy, optional
        By default they come from `carrier`, or else are derived from `zero` and `one`. A finite
        carrier is tried in full.
    examples : int
        How many cases Hypothesis draws.

    Returns
    -------
    Report
        It is true if no law failed.

    Raises
    ------
    InputError
        If `semiring` is none, or `elements` is of another kind.

    Examples
    --------
    >>> from semiring import Boolean, laws
    >>> laws.check(Boolean()).proved
    True
    """
    s = complete(semiring)
    tried = strategies.chosen(s, elements)
    required = [*rules.SEMIRING, *(law for law in rules.OF_PROPERTIES if law.name in s.properties)]
    if (item := s.item_semiring) and overrides(item, "dominates") and not item.part_semirings:
        required += rules.of_order(item)
    if overrides(s, "star"):
        required += rules.STAR
    if is_mutable(s.zero) or is_mutable(s.one):
        required.insert(0, rules.PURE)
    if wraps(s):
        required += [rules.fits_dtype(name, default_form(s).dtype) for name in ("add", "mul")]
    possible = [law for law in rules.OF_PROPERTIES if law not in required and tried.conclusive]
    is_provable = tried.are_all and len(tried.pool) <= exhaustive.MOST_PROVED
    cases = exhaustive.Cases(s, tried.pool) if is_provable else None
    if cases and cases.is_closed:
        broken = {
            law.name: x
            for law in required + possible
            if (x := first_breach(s, law, cases.suspects(law)))
        }
    else:
        required += [cases.staying(name) for name in ("add", "mul")] if cases else []
        search = partial(_search, s, required, possible, tried, examples)
        with _leaving_no_files(), ThreadPoolExecutor(1) as apart:
            # A new thread hides a user's test from Hypothesis, at the cost of a full collection.
            broken = apart.submit(search).result() if currently_in_test_context() else search()
    if not tried.conclusive:
        warn(f"the law check of {s.name} had next to nothing to try: {tried.described}. {ADVICE}")
    failures = {law.name: broken[law.name] for law in required if law.name in broken}
    passed = tuple(law.name for law in required if law.name not in broken)
    undeclared = tuple(law.name for law in possible if law.name not in broken)
    proved = bool(cases and cases.is_closed and not failures)
    return Report(s.name, tried.described, passed, failures, undeclared, tried.conclusive, proved)


@contextmanager
def _leaving_no_files() -> Iterator[None]:
    """Hypothesis would keep its caches in a `.hypothesis` folder wherever the user is."""
    with _storing, tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        before = vars(configuration).get("__hypothesis_home_directory")
        configuration.set_hypothesis_home_dir(folder)
        try:
            yield
        finally:
            configuration.set_hypothesis_home_dir(before)


def _search(
    s: Algebra[Any], required: list[Law], possible: list[Law], tried: Tried, examples: int
) -> dict[str, Counterexample]:
    options = settings(
        max_examples=examples,
        database=None,
        deadline=None,
        derandomize=False,
        verbosity=Verbosity.quiet,
        phases=[Phase.generate, Phase.shrink],
        suppress_health_check=list(HealthCheck),
    )
    constants = st.sampled_from([s.zero, s.one])
    drawn = tried.strategy.filter(lambda x: not has_nan(x))
    strategy = st.integers(0, 7).flatmap(lambda k: constants if k == 7 else drawn)
    broken: dict[str, Counterexample] = {}

    def try_every_law(triple: tuple[Any, ...]) -> None:
        for law in required + possible:
            if law.name not in broken and (example := breach(s, law, triple[: law.arity])):
                broken[law.name] = example

    options(seed(0)(given(st.tuples(strategy, strategy, strategy))(try_every_law)))()
    for law in required:
        if law.name in broken:
            broken[law.name] = _smallest(s, law, strategy, options) or broken[law.name]
    for law in required + possible:  # chance alone seldom meets a tie, or two values that overflow
        cases = _from_pool(tried.pool, law.arity, examples)
        if law.name not in broken and (example := first_breach(s, law, cases)):
            broken[law.name] = example
    return broken


def _from_pool(pool: list[Any], arity: int, examples: int) -> Iterable[tuple[Any, ...]]:
    if len(pool) ** arity <= 10 * examples:
        return product(pool, repeat=arity)
    rng, ends = random.Random(0), pool[:7] + pool[-12 if arity < 3 else -1 :]
    return chain(
        product(ends, repeat=arity),
        (tuple(rng.choices(pool, k=arity)) for _ in range(7 * examples)),
    )


def _smallest(
    s: Algebra[Any], law: Law, strategy: SearchStrategy[Any], options: settings
) -> Counterexample | None:
    def breaks(elements: tuple[Any, ...]) -> bool:
        return breach(s, law, elements) is not None

    with suppress(NoSuchExample, Flaky):
        longer = settings(options, max_examples=5 * options.max_examples)
        tuples = st.tuples(*[strategy] * law.arity)
        return breach(s, law, find(tuples, breaks, settings=longer, random=random.Random(0)))
    return None
