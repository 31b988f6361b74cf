"""What a semiring can do, from what it declares or else from how it treats a few elements."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import product
from typing import Any

from semiring.algebra.base import Algebra, complete
from semiring.algebra.protocol import Semiring
from semiring.errors import InputError
from semiring.support.text import show


def _pairs(s: Algebra[Any], sample: Iterable[Any]) -> Iterator[tuple[Any, Any]]:
    given = list(sample)
    if s._holds_tuples():  # parts that rise together in the data can hide that none is chosen
        given += [(a[0], *b[1:]) for a, b in product(given[:4], repeat=2) if type(a) is tuple]
    return product([*given, *s._examples()], repeat=2)


def require_selective(semiring: Semiring[Any], purpose: str, sample: Iterable[Any] = ()) -> None:
    """Refuse a semiring in which a + b is not always a or b."""
    if not (s := complete(semiring))._has("selective"):
        for a, b in _pairs(s, sample):
            total = s.add(a, b)
            if not (s.equal(total, a) or s.equal(total, b)):
                raise InputError(
                    f"{purpose} needs a selective semiring, which chooses one of any two "
                    f"weights, as MinPlus() does. In {s.name}, "
                    f"{show(a)} + {show(b)} = {show(total)}"
                )


def require_bottleneck(semiring: Semiring[Any], purpose: str, sample: Iterable[Any] = ()) -> None:
    """Refuse a semiring in which a · b is not always the worse of a and b."""
    if not (s := complete(semiring))._picks_worse():
        require_selective(s, purpose, sample)
        for a, b in _pairs(s, sample):
            if not s.equal(s.mul(a, b), b if s.equal(s.add(a, b), a) else a):
                raise InputError(
                    f"{purpose} needs a semiring whose product is the worse of its factors, as "
                    f"in MaxMin() and MinMax(). In {s.name}, {show(a)} · {show(b)} = "
                    f"{show(s.mul(a, b))}"
                )
