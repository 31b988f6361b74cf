"""The operations of a finite semiring, as tables of the places of its elements."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cached_property
from itertools import product
from typing import Any

import numpy as np

from semiring.algebra.base import Algebra, overrides
from semiring.algebra.star import size_of
from semiring.elements.arrays import Array
from semiring.elements.forms import MOST_MEMBERS, Finite
from semiring.elements.structure import fingerprint, is_mutable, plain, spare
from semiring.tracing import primitives, symbols
from semiring.tracing.containers import looked_up
from semiring.tracing.dependencies import Dependencies
from semiring.tracing.symbols import INT, Symbol, UntraceableError

MOST_CONTENT = 50_000  # numbers, characters and members, in all that a search for a table makes
FUSED_UP_TO = 32  # elements, for which a table of c + a·b stays in the first cache

# A table that is one of these on the places needs no memory, and makes vector instructions.
_FORMULAS: list[tuple[Any, Any]] = [
    (np.minimum, primitives.minimum),
    (np.maximum, primitives.maximum),
    (np.bitwise_or, operator.or_),
    (np.bitwise_and, operator.and_),
    (np.bitwise_xor, operator.xor),
]


def tabulate(operation: Any, members: Sequence[Any], place: Callable[[Any], int]) -> Array:
    """The place of each result. From the first that has none, or that raises, all are −1."""
    table = np.full(len(members) ** 2, -1, np.int16)
    copy = spare if any(map(is_mutable, members)) else lambda x: x
    with suppress(Exception):
        for i, (a, b) in enumerate(product(members, repeat=2)):
            table[i] = place(operation(copy(a), copy(b)))
    return table.reshape(len(members), -1)


class Tables:
    def __init__(self, s: Algebra[Any], form: Finite) -> None:
        self.s, self.form, self.size = s, form, len(form.members)
        if not is_pure(s):
            raise UntraceableError("its operations change a variable, so each call must be made")
        with np.errstate(over="raise"):
            tables = [tabulate(f, form.members, form.place) for f in (s.add, s.mul)]
        if min(table.min() for table in tables) < 0:
            raise UntraceableError("an operation raises an error, or leaves the carrier")
        self.add, self.mul = (table.astype(np.uint8) for table in tables)

    @cached_property
    def _stars(self) -> Array:
        """−1 where there is none."""
        stars = np.full(self.size, -1, np.int16)
        for place, a in enumerate(self.form.members):
            if overrides(self.s, "star"):
                with suppress(Exception):
                    stars[place] = self.form.place(self.s.star(a))
            else:
                total = one = self.form.place(self.s.one)
                for _ in range(self.size):
                    total = self.add[one, self.mul[place, total]]
                stars[place] = total if total == self.add[one, self.mul[place, total]] else -1
        return stars

    def _formula(self, table: Array) -> Any:
        grid = np.indices(table.shape)
        return next((ours for numpy, ours in _FORMULAS if (numpy(*grid) == table).all()), None)

    @property
    def are_formulas(self) -> bool:
        return bool(self._formula(self.add) and self._formula(self.mul))

    def apply(self, name: str, places: list[Symbol]) -> Symbol | None:
        """The operation on symbols, or None if it is best made of the others."""
        if name == "same" and self.form.has_equal_members:
            return symbols.truth(_entry(self.form.alike, places))
        if name == "same":
            return symbols.compare("eq", *places)
        if name in ("dominates", "precedes") and overrides(self.s, name):
            if (truths := tabulate(getattr(self.s, name), self.form.members, bool)).min() < 0:
                raise UntraceableError(f"`{name}` raises an error")
            return symbols.truth(_entry(truths, places))
        if name == "star":
            star = looked_up(self._stars, places[0], "entry")
            star.tape.deoptimise_if(none := star < 0)
            return symbols.select(none, places[0], star)
        if name in ("add", "mul"):
            table = getattr(self, name)
            formula = self._formula(table)
            return formula(*places) if formula else _entry(table, places)
        is_small = name == "add_product" and self.size <= FUSED_UP_TO
        if is_small and not (self._formula(self.add) or self._formula(self.mul)):
            c, a, b = places
            return _entry(self.add[:, self.mul].transpose(1, 2, 0), [a, b, c])
        return None


def _entry(table: Array, places: list[Symbol]) -> Symbol:
    """Each axis is padded to one size, so that all such semirings share their machine code."""
    side = MOST_MEMBERS if len(places) == 2 else FUSED_UP_TO
    padded = np.zeros((side,) * len(places), np.uint8)
    padded[(slice(len(table)),) * len(places)] = table
    place = places[0].tape.make(f"place {side}", INT, *places)
    return looked_up(padded, place, "entry")


def is_pure(s: Algebra[Any]) -> bool:
    """Whether calling the operations leaves alone all that they read."""
    for _ in range(2):  # a first call may fill a cache
        watch = Dependencies(s, ("add", "mul"))
        with suppress(Exception):
            s.add(s.one, s.mul(s.one, s.one))
        if watch.holds():
            return True
    return False


def closed_under(s: Algebra[Any], values: list[Any], most_calls: float) -> Finite | None:
    """The values with all their sums and products, unless those are too many."""
    most = min(MOST_MEMBERS, math.sqrt(max(most_calls, 1000) / 1.5))
    keys, members, allowed = set[Any](), [], MOST_CONTENT

    def is_new(x: Any) -> bool:
        nonlocal allowed
        if (key := fingerprint(x := plain(x))) in keys:
            return False
        keys.add(key)
        members.append(x)
        if len(members) > most or (allowed := allowed - size_of(key, allowed)) < 0:
            raise OverflowError
        return True

    with suppress(Exception), np.errstate(over="raise"):  # the job reports any error that it meets
        for a in s.zero, s.one, *values:  # most often, the powers of one show that there is no end
            power = a
            while is_new(power):
                power = s.mul(power, a)
        for count, a in enumerate(members, 1):
            for b in members[:count]:
                for x in s.add(a, b), s.mul(a, b), s.mul(b, a):
                    is_new(x)
        return in_order(members)
    return None


def in_order(members: list[Any]) -> Finite:
    """Numbers ascend, which gives their tables the best chance of being a formula."""
    return Finite.of(sorted(members) if all(type(x) in (int, float) for x in members) else members)
