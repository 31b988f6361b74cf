"""Likely elements of a semiring that lists none. They can refute a property, not prove it."""

from __future__ import annotations

import math
import random
from collections.abc import Callable, Iterable
from contextlib import suppress
from enum import Enum
from fractions import Fraction
from itertools import chain
from typing import Any, TypeVar

import numpy as np

from semiring.algebra.base import Algebra
from semiring.algebra.star import size_of
from semiring.elements import structure
from semiring.elements.arrays import objects
from semiring.elements.structure import (
    assembled,
    attributes,
    close,
    floats_in,
    hashable,
    is_number,
    plain,
    same,
    spare,
)
from semiring.inference.intake import carrier_of

T = TypeVar("T")

REACH = 100  # how far towards ∞ the numbers go
GUESSES, LARGEST = 120, 60


def samples(s: Algebra[T], count: int = 24) -> list[T]:
    """Zero, one, and other elements, the simplest first. The search is seeded."""
    if members := carrier_of(s):
        others = members if len(members) <= count else random.Random(0).sample(members, count)
        return grown(s, others, 0)[:count]
    return grown(s, guessed(s)[: count * 2 // 3], count)


def guessed(s: Algebra[T]) -> list[T]:
    """Values that are built like zero and one, and which the semiring treats as its own."""
    rng, zero, one = random.Random(0), plain(s.zero), plain(s.one)
    if item := s.item_semiring:
        items = samples(item)
        return _accepted(s, (rng.sample(items, min(len(items), 1 + i % 3)) for i in range(GUESSES)))
    if s.part_semirings:
        parts = [
            [x for x in samples(p, 8) if not same(x, p.zero)] or [p.zero] for p in s.part_semirings
        ]
        return _accepted(s, (tuple(map(rng.choice, parts)) for _ in range(GUESSES)))
    if type(zero) is type(one) is int and abs(one - zero) == 1:
        return _fractions_or_bits(s)
    guesses = _accepted(s, (_attempt(_varied, zero, one, rng, i) for i in range(GUESSES)))
    if is_number(zero) and is_number(one):
        return guesses
    # A guess may break an unstated rule, such as being sorted, which the operations would mend.
    mended = (_attempt(s.add, _attempt(s.mul, s.one, spare(x)), spare(s.zero)) for x in guesses)
    normal = [x for x in _accepted(s, chain(guesses, mended)) if _is_normal(s, x)]
    if len(normal) > len(guesses) // 20 or not (_is_record(zero) and _is_record(one)):
        return _with_signs(s, normal, rng)
    return [x for x in guesses if _attempt(lambda x: s.add(s.mul(x, x), x), x) is not None]


def _negated(x: Any, chosen: Callable[[], bool]) -> Any:
    if isinstance(x, dict):
        return {key: _negated(value, chosen) for key, value in x.items()}
    if isinstance(x, np.ndarray):
        return np.reshape([_negated(y, chosen) for y in x.ravel().tolist()], x.shape)
    if parts := structure.members(x):
        return _built(x, [_negated(part, chosen) for part in parts])
    return (not x if isinstance(x, bool) else -x) if chosen() else x


def _with_signs(s: Algebra[T], values: list[T], rng: random.Random) -> list[T]:
    """Every other value with some signs changed, if a change of signs is seen to cancel a value."""

    def cancels(x: T) -> bool:
        total = s.add(spare(x), _negated(x, lambda: True))
        return same(total, s.zero) or (isinstance(total, dict) and not any(total.values()))

    if not (values and all(_attempt(cancels, x) for x in values[:4])):
        return values
    signed = (
        _attempt(_negated, x, lambda: rng.random() < 0.5) if i % 2 else x
        for i, x in enumerate(values)
    )
    return _accepted(s, signed)


def grown(s: Algebra[T], values: list[T], count: int, largest: float = 2 * REACH) -> list[T]:
    """Zero, one and these values, and then sums and products of them, ever longer."""
    rng = random.Random(0)
    found = {_key(x): x for x in (s.zero, s.one, *values)}
    for turn in range(10 * count):
        if len(known := list(found.values())) >= count:
            break
        a, b = known[-1] if turn % 3 else rng.choice(known), rng.choice(known)
        for x in _accepted(s, [_attempt(rng.choice((s.add, s.mul)), spare(a), spare(b))]):
            if size_of(x, LARGEST) <= LARGEST and _is_moderate(x, largest):
                found.setdefault(_key(x), x)
    return list(found.values())


def _key(x: object) -> object:
    key = hashable(x)
    return key if _attempt(hash, key) is not None else id(x)


def _attempt(function: Callable[..., T], *arguments: Any) -> T | None:
    with suppress(Exception), np.errstate(all="ignore"):
        return function(*arguments)
    return None


def _accepted(s: Algebra[T], values: Iterable[Any]) -> list[T]:
    found: dict[object, T] = {}
    for value in values:
        if value is not None and _attempt(s.as_array, objects([value])) is not None:
            element = s.as_element(value)
            if not (same(element, s.zero) or same(element, s.one)):
                found.setdefault(_key(element), element)
    return list(found.values())


def _is_moderate(x: Any, largest: float) -> bool:
    """Floats far from 1 would break the laws by overflow alone."""
    return all(y in (0, math.inf, -math.inf) or 1e-6 < abs(y) < largest for y in floats_in(x))


def _is_record(x: Any) -> bool:
    parts = structure.members(x)
    return bool(parts) and all(
        isinstance(y, Enum | Fraction) or is_number(y) or _is_record(y) for y in parts
    )


def _is_normal(s: Algebra[T], x: T) -> bool:
    def unchanged() -> bool:
        zero, one, *copies = map(spare, (s.zero, s.one, x, x, x))
        pairs = (s.add, copies[0], zero), (s.mul, one, copies[1]), (s.mul, copies[2], one)
        results = (f(a, b) for f, a, b in pairs)
        added, *sides = (close(y, x, 1e-9, 1e-12) or s.equal(y, x) for y in results)
        return added and any(sides)  # a product that tidies its result would do so on both sides

    return bool(_attempt(unchanged))


def _fractions_or_bits(s: Algebra[Any]) -> list[Any]:
    """0 and 1 may stand for floats or for bits, which no sum of ones would find."""
    low, eighths = min(s.zero, s.one), (k / 8 for k in (4, 2, 6, 1, 3, 5, 7))
    found = [
        x
        for x in (low + share for share in eighths)
        if _attempt(lambda x: s.add(x, x / 2) == s.add(x / 2, x) in (x, x / 2), x)
    ]
    if not found and _attempt(s.add, s.one, s.one) in (s.zero, s.one):
        whole = (*range(1, 16), *range(17, 256, 14), *(3**k for k in range(6, 20)))
        found = [x for x in whole if _is_normal(s, x) and _attempt(s.mul, x, s.zero) == s.zero]
        found = [x for x in found if _attempt(s.add, x, s.one) == _attempt(s.add, s.one, x)]
    return _accepted(s, found)


def _varied(zero: Any, one: Any, rng: random.Random, turn: int, inside: bool = False) -> Any:
    """A value that is built like `one`, with each number on the way from `zero`'s to `one`'s."""
    if isinstance(one, Enum):
        return rng.choice(list(type(one)))
    if isinstance(one, int | float | complex | Fraction):
        return _number(zero, one, rng, turn, inside)
    if isinstance(one, np.ndarray):
        pairs = zip(
            np.broadcast_to(zero, one.shape).ravel().tolist(), one.ravel().tolist(), strict=True
        )
        return np.reshape([_number(*pair, rng, turn, True) for pair in pairs], one.shape)
    if (
        isinstance(one, set | frozenset)
        and isinstance(zero, set | frozenset)
        and len(zero ^ one) > 1
    ):
        members = sorted(zero ^ one, key=repr)
        if turn % 2 or not isinstance(members[0], tuple):
            return type(one)((zero & one) | {x for x in members if rng.random() < 0.5})
        return type(one)(tuple(map(rng.choice, zip(*members, strict=True))) for _ in members)
    ones, zeros = structure.members(one), structure.members(zero)
    if ones and (len(zeros) == len(ones) or not isinstance(zero, tuple) or hasattr(one, "_fields")):
        zeros = zeros if len(zeros) == len(ones) else (None,) * len(ones)
        return _built(
            one, [_varied(*pair, rng, turn, True) for pair in zip(zeros, ones, strict=True)]
        )
    return _collection(one, rng, turn)


def _built(like: Any, parts: list[Any]) -> Any:
    """Through its class if that takes the parts, so that it can refuse or correct them."""
    if isinstance(like, tuple):
        return type(like)(*parts) if hasattr(like, "_fields") else type(like)(parts)
    with suppress(TypeError):
        return type(like)(*parts)
    return assembled(type(like), parts, attributes(like))


def _collection(like: Any, rng: random.Random, turn: int) -> Any:
    """A word, or a few members like those of `like`; letters, if it has none."""
    size = rng.choice((1, 1, 2, 2, 3))
    if isinstance(like, str):
        return "".join(rng.choices("ab", k=size))
    if isinstance(like, dict):
        key, value = next(iter(like.items()), ("", 1))
        return type(like)(
            {_varied(None, key, rng, turn): _varied(None, value, rng, turn) for _ in range(size)}
        )
    example = next(iter(like), None)
    members = [
        rng.choice("abc") if example is None else _varied(None, example, rng, turn)
        for _ in range(size)
    ]
    return type(like)(sorted(members, key=lambda x: x if is_number(x) else repr(x)))


def finite_range(zero: Any, one: Any, span: int = REACH) -> tuple[Any, Any]:
    """The two in order, with an infinite end drawn in to `span` beyond 0 and the other."""
    low, high = sorted([zero, one])
    low = min(high, 0) - span if low == -math.inf else low
    return low, max(low, 0) + span if high == math.inf else high


def _number(zero: Any, one: Any, rng: random.Random, turn: int, inside: bool) -> Any:
    if isinstance(one, bool):
        return one if inside and zero != one and turn % 4 else rng.random() < 0.5
    if isinstance(one, complex):
        return complex(rng.randint(-4, 4), rng.randint(-4, 4)) / 2
    comparable = isinstance(zero, int | float | Fraction) and zero != one
    if not comparable and math.isinf(one):  # it may be padding, or stand for any large number
        return one if rng.random() < 0.3 else math.copysign(rng.randint(4, 12), one)
    span = 8 if turn % 4 < 3 else REACH  # close numbers tie often, and ties are where laws break
    low, high = finite_range(zero, one, span) if comparable else (one, one + 4)
    has_integer = isinstance(one, int) or isinstance(zero, int)
    if has_integer and isinstance(low, int) and isinstance(high, int):
        reach = high - low if turn % 4 == 3 else min(high - low, 8)
        x: Any = rng.randint(high - reach, high) if one == high else rng.randint(low, low + reach)
    else:
        x = low + (high - low) * Fraction(rng.randint(0, 8), 8)
        x = x if Fraction in (type(zero), type(one)) else float(x)
    # A record with one part zero and another not is seldom an element.
    return one if inside and comparable and x == zero else x
