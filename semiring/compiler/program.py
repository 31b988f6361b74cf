"""A semiring's operations as plain functions, ready to be frozen or to be run as they are."""

from __future__ import annotations

import operator
from collections.abc import Callable
from types import SimpleNamespace
from typing import Any

import numpy as np

from semiring.algebra.base import Algebra
from semiring.algebra.elements import OBJECT, DType, boxed, same
from semiring.algebra.lists import Lists
from semiring.compiler.dispatch import Program
from semiring.compiler.snapshot import Snapshot, UncompilableError
from semiring.errors import InputError

Function = Callable[..., Any]


def scalar_operations(s: Algebra[Any], flipped: bool) -> dict[str, Function]:
    """`flipped` swaps the factors of every product, which is what a transposed problem needs."""
    operations: dict[str, Function] = {"add": s.add, "mul": s.mul, "star": s.star}
    for name in ("add_product", "covers", "precedes"):
        if tuned := getattr(s, f"_{name}", None):
            operations[name] = tuned
    if flipped:
        operations["mul"] = _swapped(s.mul)
    return operations


def list_operations(s: Lists, flipped: bool) -> dict[str, Function]:
    product = _swapped(s._product) if flipped else s._product
    room = _swapped(s._room) if flipped else s._room
    return {"merge": s._merge, "product": product, "room": room, "check_cycles": s._check_cycles}


def freeze(s: Algebra[Any], dtype: DType, flipped: bool) -> Program | str:
    """All that machine code for the semiring is made from, or the reason why there can be none."""
    if dtype == OBJECT:
        return "its elements are Python objects, not machine numbers or tuples of them"
    if dtype == np.float16 or dtype.char in "gG":
        return f"Numba has no {dtype}"
    if isinstance(s, Lists):
        members = list_operations(s, flipped)
    else:
        members = scalar_operations(s, flipped)
        members |= {name: boxed(getattr(s, name), dtype).tolist() for name in ("zero", "one")}
    snapshot = Snapshot()
    try:
        frozen = {name: snapshot.freeze(member, name) for name, member in members.items()}
    except UncompilableError as error:
        return str(error)
    digest = snapshot.combine(frozen, dtype)
    return Program(digest, frozen, dtype, isinstance(s, Lists), snapshot.portable)


def _swapped(function: Function) -> Function:
    return lambda a, b, *rest: function(b, a, *rest)


def interpreted(s: Algebra[Any], dtype: DType, flipped: bool) -> SimpleNamespace:
    """The `s` of a kernel that runs as plain Python. Each result is rounded as `dtype` would."""
    given = scalar_operations(s, flipped)
    fit = _fitter(dtype)
    add, mul, star = (_then(fit, given[name]) for name in ("add", "mul", "star"))
    equal = same if dtype == OBJECT else operator.eq
    return SimpleNamespace(
        zero=fit(s.zero) if fit else s.zero,
        one=fit(s.one) if fit else s.one,
        add=add,
        mul=mul,
        star=star,
        same=equal,
        add_product=lambda c, a, b: add(c, mul(a, b)),
        covers=given.get("covers") or (lambda a, b: equal(add(a, b), a)),
        precedes=given.get("precedes") or (lambda a, b: not equal(add(a, b), b)),
    )


def _then(fit: Function | None, operation: Function) -> Function:
    return (lambda *operands: fit(operation(*operands))) if fit else operation


def _fitter(dtype: DType) -> Function | None:
    if dtype.names:
        fits = [_fitter(dtype[name]) or (lambda x: x) for name in dtype.names]

        def fit_tuple(value: Any) -> tuple[Any, ...]:
            if len(value) != len(fits):
                raise InputError(
                    f"an operation returned {value!r}, which differs in length from zero and "
                    "one; for tuples that vary in length, give the semiring dtype=object"
                )
            return tuple([fit(part) for fit, part in zip(fits, value, strict=True)])

        return fit_tuple
    if dtype.kind in "iu":
        least, span = int(np.iinfo(dtype).min), 1 << 8 * dtype.itemsize
        return lambda x: (int(x) - least) % span + least
    if dtype == np.float32:
        return lambda x: float(np.float32(x))
    return bool if dtype.kind == "b" else None
