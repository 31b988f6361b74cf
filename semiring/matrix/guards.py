"""Keeping NumPy, SciPy, pandas and their kin from multiplying a `Matrix` in ordinary arithmetic."""

from __future__ import annotations

import operator
import re
import sys
from collections.abc import Callable
from functools import reduce, wraps
from types import FrameType
from typing import Any

import numpy as np

from semiring.errors import InputError

_IN_THE_SEMIRING: dict[Any, Callable[..., Any]] = {
    np.dot: operator.matmul,
    np.linalg.matmul: operator.matmul,
    np.linalg.multi_dot: lambda arrays: reduce(operator.matmul, arrays),
    np.linalg.matrix_power: lambda a, n: a**n,
    np.kron: lambda a, b: a.kron(b),
}
_REFUSED: set[Any] = {np.inner, np.outer, np.vdot, np.tensordot, np.einsum, np.cross, np.convolve}
_REFUSED |= {np.linalg.outer, np.linalg.tensordot, np.linalg.vecdot, np.linalg.cross}
_LIBRARIES = {"numpy", "scipy", "pandas", "dask", "xarray", "sparse", "torch", "jax", "polars"}
_OPERATOR = re.compile(
    r"__[ri]?(matmul|mul|add|sub)__|_arith_method|r?dot|matmul|multiply|kron|tensordot"
)
_deferring: list[type] = []


class OrdinaryArithmeticError(InputError, TypeError):
    def __str__(self) -> str:
        return (
            f"{self.args[0]} would not compute this in the semiring. Use @, * or .kron() on a "
            "Matrix, or .to_numpy() for ordinary arithmetic"
        )


def numpy_function(matrix_type: type, function: Any, args: Any, options: Any) -> Any:
    def as_arrays(x: Any) -> Any:
        if type(x) in (list, tuple):
            return type(x)(map(as_arrays, x))
        return np.asarray(x) if isinstance(x, matrix_type) else x

    if function in _IN_THE_SEMIRING and options.keys() <= {"n"}:
        is_whole = function is not np.kron or all(isinstance(x, matrix_type) for x in args)
        if is_whole and len(args) <= 2:
            return _IN_THE_SEMIRING[function](*args, **options)
    if function in _IN_THE_SEMIRING or function in _REFUSED:
        raise OrdinaryArithmeticError(f"numpy.{function.__name__}")
    return function(*as_arrays(args), **{name: as_arrays(x) for name, x in options.items()})


def have_pandas_defer(matrix_type: type) -> None:
    """pandas lets another operand take over every operator but @, so it is taught that one."""
    if _deferring or not (series := getattr(sys.modules.get("pandas"), "Series", None)):
        return
    _deferring.append(series)
    own = series.__matmul__

    @wraps(own)
    def deferring(self: Any, other: Any) -> Any:
        return NotImplemented if isinstance(other, matrix_type) else own(self, other)

    series.__matmul__ = deferring


def refuse_foreign_operator(matrix_type: type) -> None:
    """For `__array__`, through which another library would read the numbers to compute on them."""
    frame: FrameType | None = sys._getframe(2)
    while frame and (home := frame.f_globals.get("__name__", "").partition(".")[0]) in _LIBRARIES:
        if _OPERATOR.fullmatch(frame.f_code.co_name):
            have_pandas_defer(matrix_type)
            raise OrdinaryArithmeticError(f"{home}'s {frame.f_code.co_name.strip('_')}")
        frame = frame.f_back


def refuse_foreign_operand(x: object) -> None:
    """On the right of an operator, it would be asked next, and answer in ordinary arithmetic."""
    if (home := type(x).__module__.partition(".")[0]) in _LIBRARIES - {"numpy"}:
        raise OrdinaryArithmeticError(f"{home}'s {type(x).__name__}")
