"""The greatest x with A x ≤ b, such as the latest starts that meet every deadline."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from math import inf
from typing import Any

import numpy as np

from algorithms._means import with_mean
from algorithms._weights import choosing, products, ranked
from semiring import Boolean, InputError, Matrix
from semiring.extend import Array, complete, has, objects, quote, same


def residual(A: Matrix[Any], b: Any) -> Any:
    """Find the greatest x with A x + b = b. It solves A x = b, if anything does.

    Parameters
    ----------
    A : Matrix
        Its semiring is selective, and has a `mean`, or a product that is the worse of its factors.
    b : list, array, Series or dict
        The result is of the same kind. An entry that nothing bounds is the top, as ∞ in `MaxPlus`.
        That is also how to leave a row unbounded; one that a dict lacks is bounded by zero.

    Raises
    ------
    InputError
        If the semiring is not such, or `b` does not fit the rows.

    Examples
    --------
    >>> from algorithms import residual
    >>> from semiring import Matrix, MaxPlus
    >>> residual(Matrix([[2, None], [5, None]], MaxPlus()), [10, 11]).tolist()
    [6.0, inf]
    """
    if not isinstance(A, Matrix):
        raise InputError(f"residual takes a Matrix, not {quote(A)}")
    if not hasattr(b, "__len__") or isinstance(b, Matrix | str):
        raise InputError(f"residual takes a vector of bounds, not {quote(b)}")
    if has(A.semiring, "bottleneck"):
        x = _by_order(A, Matrix.from_diagonal(b, A.semiring, A.row_labels).diagonal())
    else:
        x = _by_inverses(A, b)
    if isinstance(b, Mapping):
        s, pairs = complete(A.semiring), zip(A.column_labels, x.tolist(), strict=True)
        return {v: value for v, value in pairs if not s.same(value, s.zero)}
    if hasattr(b, "iloc"):
        return A[:0, :].to_pandas().T.assign(x=x)["x"].rename(b.name)
    return x


def _by_inverses(A: Matrix[Any], b: Any) -> Array:
    """x = (b⁻¹ A)⁻¹, but that a row whose bound is zero allows nothing."""
    s, A = with_mean(A.semiring, "residual"), choosing(A, "residual")
    top = _inverse(s, s.zero)

    def in_order(function: Callable[[Any], Any], S: Any) -> list[Any]:
        if isinstance(b, Mapping):
            mapped: Any = {v: function(y) for v, y in b.items()}
        else:
            mapped = b.map(function) if hasattr(b, "iloc") else [function(y) for y in _listed(b)]
        return list(Matrix.from_diagonal(mapped, S, A.row_labels).diagonal().tolist())

    bounds = in_order(lambda y: s.one if same(y, top) else y, A.semiring)
    is_free = in_order(lambda y: same(y, top), Boolean())
    is_zero = np.array([s.same(y, s.zero) for y in bounds], bool)
    binding = zip(bounds, is_zero | np.array(is_free, bool), strict=True)
    y = [None if idle else s.mean(y, -1) for y, idle in binding] @ A
    x = objects([_inverse(s, z) for z in y.tolist()])
    x[is_zero @ A.at_least(s.zero)] = objects([s.zero])
    return x.astype(y.dtype) + 0 if y.dtype.kind == "f" else x  # which has no −0


def _listed(b: Any) -> Any:
    return next((getattr(b, x)() for x in ("tolist", "to_pylist") if hasattr(b, x)), b)


def _inverse(s: Any, a: Any) -> Any:
    try:
        return s.mean(a, -1)
    except ZeroDivisionError:
        return inf


def _by_order(A: Matrix[Any], b: Array) -> Array:
    """An entry that is better than its row's bound holds its column to that bound."""
    s, (rows, columns, weights) = complete(A.semiring), A.entries().arrays()
    levels, ranks = ranked(s, np.append(b, objects([s.one]).astype(b.dtype)))
    binds = products(s, b[rows], weights) != weights
    worst = np.full(A.shape[1], ranks[-1])
    np.maximum.at(worst, columns[binds], ranks[rows[binds]])
    x: Array = objects(levels)[worst].astype(b.dtype)
    return x
