"""What an algorithm requires of a semiring: known beforehand, or else checked on the job."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import product
from typing import Any, TypeVar

import numpy as np

from semiring.algebra.base import Algebra
from semiring.algebra.define import Adapted, complete
from semiring.algebra.protocol import PROPERTIES, Semiring
from semiring.elements.arrays import Array
from semiring.elements.encodings import UNCHANGED, Encoding, Job
from semiring.elements.structure import same
from semiring.errors import InputError, check_choice
from semiring.inference.intake import default_form
from semiring.inference.knowledge import know
from semiring.inference.properties import decide
from semiring.inference.samples import samples
from semiring.support.text import show

T = TypeVar("T")


def has(semiring: Semiring[Any], word: str) -> bool:
    """Whether a property is declared or proved.

    "bottleneck" asks if a · b is the worse of the two, and "maximum" if a + b is the larger.
    """
    check_choice("property", word, (*PROPERTIES, "bottleneck", "maximum"))
    s = complete(semiring)
    return (
        word in s.properties
        or decide(know(s, default_form(s.item_semiring or s)), word).holds is True
    )


class NotSelectiveError(InputError):
    """Its arguments are a purpose, a semiring, and the a, b and a + b that refute it."""

    def __str__(self) -> str:
        purpose, s, a, b, total = self.args
        return (
            f"{purpose} needs a selective semiring, which chooses one of any two weights, as "
            f"MinPlus() does. In {s.name}, {show(a)} + {show(b)} = {show(total)}"
        )


class Choosing(Adapted[T]):
    """A semiring that is not known to be selective, in which every sum checks that it is."""

    given: Algebra[T]

    def __init__(self, given: Algebra[T], purpose: str) -> None:
        self.given, self.purpose = given, purpose
        self.part_semirings = given.part_semirings

    @property
    def properties(self) -> frozenset[str]:  # type: ignore[override]
        return self.given.properties | {"selective", "idempotent"}

    def add(self, a: T, b: T) -> T:
        total = self.given.add(a, b)
        if not (same(total, a) | same(total, b)):
            raise NotSelectiveError(self.purpose, self.given, a, b, total)
        return total


def selective(semiring: Semiring[T], purpose: str) -> Algebra[T]:
    """The semiring, if a + b is known to be a or b; or else one that checks each sum that it makes.

    `purpose` names what needs this, for the `InputError` at the first sum that is neither.
    """
    if has(s := complete(semiring), "selective"):
        return s
    checked = Choosing(s, purpose)
    for a, b in product(samples(s, 12), repeat=2):
        try:
            checked.add(a, b)
        except NotSelectiveError:
            raise
        except Exception:  # then the sample was no element after all
            continue
    if s.item_semiring:
        raise InputError(
            f"{purpose} needs a selective semiring, and the elements of {s.name} are lists. "
            "`paths` gives a path for each item"
        )
    return checked


def require_bottleneck(semiring: Semiring[T], purpose: str, weights: Iterable[T]) -> None:
    """Refuse a semiring in which a product of these weights is not the worst of them.

    Where sums choose, it is enough that 1 + a = 1 and a · a = a for each: then for a no better
    than b, a · b lies between a · a and a · 1.
    """
    if not has(s := complete(semiring), "bottleneck"):
        for a in weights:
            for b in (a, s.one):
                if not same(s.mul(a, b), b if s.dominates(a, b) else a):
                    raise InputError(
                        f"{purpose} needs a semiring whose product is the worse of its factors, as "
                        f"in MaxMin() and MinMax(). In {s.name}, {show(a)} · {show(b)} = "
                        f"{show(s.mul(a, b))}"
                    )


def tied(semiring: Semiring[T], weights: Array, wanted: Any) -> Array:
    """Where `weights` are `equal` to `wanted`. That allows for rounding, unless all are exact."""
    s = complete(semiring)
    if weights.dtype.kind != "f":
        return np.fromiter((s.equal(x, wanted) for x in weights.tolist()), bool, len(weights))
    near: Array = np.isclose(weights, wanted, 1e-4, 1e-4)  # rounding goes no further
    both = np.append(weights, np.array(wanted, weights.dtype))
    *values, target = (
        exact_encoding(s, Job([both], 2, False)).encode(both)[np.append(near, True)].tolist()
    )
    near[near] = [s.equal(x, target) for x in values]
    return near


def exact_encoding(s: Algebra[Any], job: Job) -> Encoding:
    """The encoding, if any, in which `equal` sees that these elements have no rounding."""
    first = s.encodings(job)[0]
    return UNCHANGED if first.semiring else first
