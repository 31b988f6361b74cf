"""The `s` of a kernel that runs as plain Python."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from types import SimpleNamespace
from typing import Any

import numpy as np

from semiring.algebra import lists
from semiring.algebra.base import Algebra, has_plain_equality, overrides
from semiring.elements import forms
from semiring.elements.arrays import wrapping
from semiring.elements.forms import Form, Machine, Record, UnfaithfulError
from semiring.elements.structure import flattened, same
from semiring.errors import InputError, PivotError
from semiring.support.text import quote

Function = Callable[..., Any]


def operations(s: Algebra[Any], form: Form, flipped: bool) -> SimpleNamespace:
    """Results are rounded or wrapped as `form` would. `flipped` swaps the factors of products."""
    if s.item_semiring:
        item = operations(s.item_semiring, form, flipped=False)
        functions: list[Function] = [s.add, s.mul, s.star]
        if not lists.replaced(type(s)):
            functions = [partial(f, s, item) for f in (lists.add, lists.mul, lists.star)]
        fit, zero, one = None, (), (item.one,)
    else:
        fit = _fitter(form)
        functions = [_then(fit, f) for f in (s.add, s.mul, partial(_star, s))]
        zero, one = (fit(x) if fit else x for x in (s.zero, s.one))
    add, mul, star = functions
    if flipped:
        mul = partial(_swapped, mul)
    are_numbers = form.dtype.kind in "biufc" and not isinstance(form, forms.Finite)
    are_numbers = are_numbers or _is_plain_record(s, form)
    equal = operator.eq if (are_numbers and not s.item_semiring) or has_plain_equality(s) else same
    derived = {
        "arithmetic": partial(_arithmetic, s),
        "add_product": lambda c, a, b: add(c, mul(a, b)),
        "star_by_leak": _then(fit, s.star_by_leak),
        "dominates": lambda a, b: equal(add(a, b), a),
        "precedes": lambda a, b: not equal(add(a, b), b),
    }
    derived |= {name: getattr(s, name) for name in ("dominates", "precedes") if overrides(s, name)}
    return SimpleNamespace(zero=zero, one=one, add=add, mul=mul, star=star, same=equal, **derived)


def _is_plain_record(s: Algebra[Any], form: Form) -> bool:
    is_flat = isinstance(form, Record) and all(isinstance(x, Machine) for x in form.parts)
    return is_flat and type(s.one) is tuple and bool(s.one)


@contextmanager
def _arithmetic(s: Algebra[Any]) -> Iterator[None]:
    """NumPy's floats may overflow to ∞, as Python's do. Its small integers may not wrap unseen."""
    whole = all(isinstance(x, int | np.integer) for x in flattened((s.zero, s.one)))
    try:
        with np.errstate(over="raise" if whole else "ignore", invalid="ignore"):
            yield
    except FloatingPointError as error:
        raise InputError(
            f"in {s.name}, NumPy's integers overflow ({error}). Put int() round what is read from "
            "an array, or give the array a wider dtype"
        ) from error


def _star(s: Algebra[Any], a: Any) -> Any:
    try:
        return s.star(a)
    except (ValueError, ZeroDivisionError) as error:
        if type(error) not in (ValueError, ZeroDivisionError):
            raise
        raise PivotError(
            f"the pivot {quote(a)} has no star ({error}). Rows are never exchanged, so even in a "
            "field where I − A has an inverse, no pivot may be 1"
        ) from error


def _swapped(function: Function, a: Any, b: Any) -> Any:
    return function(b, a)


def _then(fit: Function | None, operation: Function) -> Function:
    return (lambda *operands: fit(operation(*operands))) if fit else operation


def _fitter(form: Form) -> Function | None:
    if isinstance(form, Record) and any(fits := list(map(_fitter, form.parts))):

        def fit_tuple(value: Any) -> tuple[Any, ...]:
            if len(value) != len(fits):
                raise UnfaithfulError
            return tuple([fit(x) if fit else x for fit, x in zip(fits, value, strict=True)])

        return fit_tuple
    if not (isinstance(form, Machine) and form.declared):
        return None
    if form.dtype.kind in "iu":
        return wrapping(form.dtype)
    if form.dtype in (np.float32, np.complex64):
        return lambda x: form.dtype.type(x).item()
    return bool if form.dtype.kind == "b" else None
