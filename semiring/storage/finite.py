"""Products in a finite semiring, with no look-up in the inner loop.

Row k of b has only as many multiples as there are elements, so those are looked up once. What is
left is to add them, which is one vector instruction on a suitable code for each element.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

import numpy as np

from semiring.compiler import dispatch
from semiring.elements.arrays import Array
from semiring.elements.forms import Finite
from semiring.kernels import finite
from semiring.runtime.engine import Engine
from semiring.support.lazy import remembered
from semiring.support.threads import bands, get_threads

DEPTH = 255  # so many counts below 256 can be added to one more in 16 bits
PANEL_BYTES = 512
MOST_ROWS = 2048
LEAST_SIDE = 128
_OPERATIONS: dict[np.ufunc, int] = {
    np.maximum: finite.MAXIMUM,
    np.bitwise_or: finite.OR,
    np.bitwise_xor: finite.XOR,
    np.add: finite.PLUS,
}


@dataclass(frozen=True)
class Coding:
    """A number for each place, on which `add` is the semiring's sum."""

    add: np.ufunc
    codes: Array
    places: Array | None = None  # for each sum of codes, where a sum need not be a code

    def decode(self, sums: Array) -> Array:
        if self.places is not None:
            return np.asarray(self.places.take(sums))
        if self.codes.itemsize <= 2:
            places = np.zeros(1 << 8 * self.codes.itemsize, np.uint8)
            places[self.codes] = np.arange(len(self.codes))
            return np.asarray(places.take(sums))
        order = np.argsort(self.codes).astype(np.uint8)
        return np.asarray(order[np.searchsorted(self.codes[order], sums) % len(order)])


def _ranks(add: Array) -> Coding:
    """For sums that choose: how many others each element beats."""
    beaten = (add == np.arange(len(add))[:, np.newaxis]).sum(axis=1) - 1
    return Coding(np.maximum, beaten.clip(0).astype(np.uint8))


def _bits(add: Array) -> Coding:
    """For a + a = a: a bit for each bound that the element exceeds, of as few as tell all apart."""
    exceeds, needed = add != np.arange(len(add)), []
    for bound in range(len(add)):
        higher = np.flatnonzero(~exceeds[bound])
        if (exceeds[:, higher[higher != bound]].any(axis=1) != exceeds[:, bound]).any():
            needed.append(bound)
    codes = [sum(int(bit) << k for k, bit in enumerate(row)) for row in exceeds[:, needed[:64]]]
    return Coding(np.bitwise_or, np.array(codes, np.min_scalar_type(max(codes))))


def _coordinates(add: Array, zero: int) -> Coding:
    """For a + a = 0: a bit for each vector of a basis."""
    span = [zero]
    for x in range(len(add)):
        if x not in span and len(span) < len(add):
            span += add[x, span].tolist()
    codes = np.zeros(len(add), np.uint8)
    codes[span[: len(add)]] = np.arange(len(span))[: len(add)]
    return Coding(np.bitwise_xor, codes)


def _counts(add: Array, zero: int, one: int) -> Coding:
    """Where every element is a sum of ones: how many."""
    sums = [zero]
    while (following := int(add[sums[-1], one])) not in sums:
        sums.append(following)
    codes, start = np.zeros(len(add), np.uint16), sums.index(following)
    codes[sums] = np.arange(len(sums))
    repeating = np.resize(sums[start:], (1 << 16) - start)
    return Coding(np.add, codes, np.concatenate([sums[:start], repeating]).astype(np.uint8))


def _codings(add: Array, zero: int, one: int) -> Iterator[Coding]:
    """Those that agree with the whole table."""
    for coding in _ranks(add), _coordinates(add, zero), _bits(add), _counts(add, zero, one):
        sums = coding.add.outer(coding.codes, coding.codes)
        is_closed = coding.places is not None or np.isin(sums, coding.codes).all()
        if len(set(coding.codes)) == len(add) and is_closed and (coding.decode(sums) == add).all():
            yield coding


def coding_for(engine: Engine, shape: tuple[int, ...]) -> Coding | None:
    """None where the kernel is as quick: on a small product, or with no tables to look up."""
    if not isinstance(form := engine.form, Finite) or 0 in shape:
        return None
    if min(shape) < LEAST_SIDE and dispatch.compile_mode() != "always":
        return None
    known = engine.known

    def first() -> Coding | None:
        tables = known.circuit("add") and known.tracer.tables
        ends = map(form.place, (known.s.zero, known.s.one))
        codings = _codings(tables.add, *ends) if tables and not tables.are_formulas else ()
        return next(iter(codings), None)

    return remembered(known.notes, "coding", first)


def add_product(engine: Engine, coding: Coding, c: Array, a: Array, b: Array) -> None:
    """c += a @ b."""
    tables = engine.known.tracer.tables
    assert tables
    products = coding.codes.take(tables.mul.T if engine.flipped else tables.mul)
    (height, width), depth = c.shape, a.shape[1]
    work, how = height * width * depth, _OPERATIONS[coding.add]

    def add_tile(tile: tuple[slice, slice]) -> None:
        rows, columns = tile
        for part in bands(depth, DEPTH if coding.add is np.add else 4 * DEPTH):
            total = coding.codes.take(c[tile])
            factors = (np.ascontiguousarray(x) for x in (a[rows, part], b[part, columns]))
            multiples = np.empty((len(products), total.shape[1]), total.dtype)
            dispatch.run(finite.add_multiples, total, *factors, products, multiples, how, work=work)
            c[tile] = coding.decode(total)

    panels = get_threads() * -(-width * products.itemsize // (PANEL_BYTES * get_threads()))
    tiles = list(product(bands(height, MOST_ROWS), bands(width, -(-width // panels))))
    engine.each(add_tile, tiles, work, "multiplying")
