"""The laws, each as two expressions that must be equal."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from copy import deepcopy
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np

from semiring.algebra.star import sum_series
from semiring.elements.arrays import wrapping
from semiring.elements.forms import UnfaithfulError
from semiring.elements.structure import close, same
from semiring.errors import DivergenceError


@dataclass(frozen=True)
class Law:
    """`sides(s, a, …)` evaluates `left` and `right`, or returns None where the law says nothing.

    A law with no `right` only says what is wrong with `left`.
    """

    name: str
    left: str
    right: str
    sides: Callable[..., tuple[Any, Any] | None]

    @property
    def arity(self) -> int:
        return self.sides.__code__.co_argcount - 1


def agree(s: Any, left: Any, right: Any, scale: float = 1) -> bool:
    """Equal but for the rounding of numbers of this size, or by the semiring's own `equal`."""
    return close(left, right, relative=1e-11, absolute=1e-13 * scale) or bool(s.equal(left, right))


SEMIRING = (
    Law(
        "add is associative",
        "(a + b) + c",
        "a + (b + c)",
        lambda s, a, b, c: (s.add(s.add(a, b), c), s.add(a, s.add(b, c))),
    ),
    Law("add is commutative", "a + b", "b + a", lambda s, a, b: (s.add(a, b), s.add(b, a))),
    Law("zero is the identity of add", "a + zero", "a", lambda s, a: (s.add(a, s.zero), a)),
    Law(
        "mul is associative",
        "(a · b) · c",
        "a · (b · c)",
        lambda s, a, b, c: (s.mul(s.mul(a, b), c), s.mul(a, s.mul(b, c))),
    ),
    Law("one is a left identity of mul", "one · a", "a", lambda s, a: (s.mul(s.one, a), a)),
    Law("one is a right identity of mul", "a · one", "a", lambda s, a: (s.mul(a, s.one), a)),
    Law(
        "zero annihilates on the left", "zero · a", "zero", lambda s, a: (s.mul(s.zero, a), s.zero)
    ),
    Law(
        "zero annihilates on the right", "a · zero", "zero", lambda s, a: (s.mul(a, s.zero), s.zero)
    ),
    Law(
        "mul is left distributive",
        "a · (b + c)",
        "a · b + a · c",
        lambda s, a, b, c: (s.mul(a, s.add(b, c)), s.add(s.mul(a, b), s.mul(a, c))),
    ),
    Law(
        "mul is right distributive",
        "(a + b) · c",
        "a · c + b · c",
        lambda s, a, b, c: (s.mul(s.add(a, b), c), s.add(s.mul(a, c), s.mul(b, c))),
    ),
)


def _has_sum(s: Any, a: Any) -> bool:
    with suppress(DivergenceError):
        sum_series(s, a)
        return True
    return False


def _unfolded(s: Any, a: Any, on_the_left: bool) -> tuple[Any, Any] | None:
    try:
        star = s.star(a)
    except (DivergenceError, ZeroDivisionError, UnfaithfulError):
        return None
    except (ArithmeticError, ValueError):  # as a formula will, where the series has no sum
        if same(a, s.one) or not _has_sum(s, a):
            return None
        raise
    return star, s.add(s.one, s.mul(a, star) if on_the_left else s.mul(star, a))


STAR = (
    Law(
        "star unfolds on the left",
        "star(a)",
        "one + a · star(a)",
        lambda s, a: _unfolded(s, a, True),
    ),
    Law(
        "star unfolds on the right",
        "star(a)",
        "one + star(a) · a",
        lambda s, a: _unfolded(s, a, False),
    ),
)


def _selective(s: Any, a: Any, b: Any) -> tuple[Any, Any]:
    total = s.add(a, b)
    return total, a if s.equal(total, a) else b


def _cancelled(s: Any, a: Any, b: Any, c: Any) -> tuple[Any, Any] | None:
    tied = same(s.mul(a, c), s.mul(b, c)) or same(s.mul(c, a), s.mul(c, b))
    return (a, b) if tied and not same(c, s.zero) else None


OF_PROPERTIES = (
    Law("commutative", "a · b", "b · a", lambda s, a, b: (s.mul(a, b), s.mul(b, a))),
    Law("idempotent", "a + a", "a", lambda s, a: (s.add(a, a), a)),
    Law("selective", "a + b", "a or b", _selective),
    Law("absorptive", "one + a", "one", lambda s, a: (s.add(s.one, a), s.one)),
    Law("cancellative", "a", "b (as their products with c are equal)", _cancelled),
)


def _first_to_fail(holds: Callable[..., bool], *fronts: Any) -> tuple[Any, Any] | None:
    failing = (points for points in product(*fronts) if not holds(*points))
    return next(((points, "do not keep it") for points in failing), None)


def of_order(item: Any) -> list[Law]:
    """What the points of fronts must keep, where `item.dominates` is the user's own."""
    over, mul = item.dominates, item.mul
    conditions: dict[str, Callable[..., bool]] = {
        "dominates is reflexive": lambda p: over(p, p),
        "dominates is antisymmetric": lambda p, q: (
            not (over(p, q) and over(q, p)) or close(p, q, 1e-11)
        ),
        "dominates is transitive": lambda p, q, r: not (over(p, q) and over(q, r)) or over(p, r),
        "mul is monotone": lambda p, q, r: (
            not over(p, q) or (over(mul(p, r), mul(q, r)) and over(mul(r, p), mul(r, q)))
        ),
    }
    sides: dict[int, Any] = {
        1: lambda f: lambda s, a: _first_to_fail(f, a),
        2: lambda f: lambda s, a, b: _first_to_fail(f, a, b),
        3: lambda f: lambda s, a, b, c: _first_to_fail(f, a, b, c),
    }
    return [
        Law(name, "their points", "", sides[f.__code__.co_argcount](f))
        for name, f in conditions.items()
    ]


def _after_use(s: Any, a: Any, b: Any) -> tuple[Any, Any]:
    before = deepcopy((a, b))
    s.add(a, b)
    s.mul(a, b)
    return (a, b), before


PURE = Law("add and mul leave their arguments alone", "afterwards (a, b)", "before it", _after_use)


def fits_dtype(name: str, dtype: np.dtype[Any]) -> Law:
    """A result beyond the dtype would wrap."""

    def sides(s: Any, a: Any, b: Any) -> tuple[Any, Any]:
        result = getattr(s, name)(a, b)
        return result, _wrapped(result, dtype)

    left = "a + b" if name == "add" else "a · b"
    return Law(f"{name} fits the dtype", left, "in machine integers it", sides)


def _wrapped(value: Any, dtype: np.dtype[Any]) -> Any:
    if dtype.names:
        return tuple(_wrapped(part, dtype[i]) for i, part in enumerate(value))
    return wrapping(dtype)(value) if dtype.kind in "iu" else value
