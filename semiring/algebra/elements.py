"""Elements are plain Python values. This module moves them in and out of NumPy arrays.

A number has a numeric dtype, a fixed-size tuple of numbers has a structured dtype, and anything
else is an object.
"""

from __future__ import annotations

import math
from collections.abc import Collection, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from semiring.errors import InputError
from semiring.support.text import quote

Array: TypeAlias = NDArray[Any]
DType: TypeAlias = np.dtype[Any]

OBJECT = np.dtype(object)
FLOAT = np.dtype(np.float64)
EXACT_FLOATS = 2**53  # float64 holds every whole number up to here


class BadElementError(InputError):
    """Value number `index` of an array is no element. The caller knows where it came from."""

    def __init__(self, reason: str, index: int = 0) -> None:
        super().__init__(reason)
        self.index = index


def refuse(bad: Array, values: Array, reason: str) -> None:
    """Raise for the first of `values` that the mask `bad` marks."""
    if bad.any():
        index = int(bad.argmax())
        raise BadElementError(f"{quote(plain(values[index]))} {reason}", index)


def plain(value: Any) -> Any:
    """Python's own number for a NumPy scalar, inside tuples too."""
    if type(value) is tuple:
        return tuple([plain(part) for part in value])
    return value.item() if isinstance(value, np.generic) else value


def objects(values: Collection[Any]) -> Array:
    """A vector with one value a cell, even where the values are sequences."""
    return np.fromiter(values, OBJECT, len(values))


def tuple_dtype(parts: Sequence[DType]) -> DType:
    """Laid out like a C struct, which is also how compiled code holds a tuple."""
    if OBJECT in parts:
        return OBJECT
    return np.dtype([(f"f{i}", part) for i, part in enumerate(parts)], align=True)


def holds_integers(dtype: DType) -> bool:
    if dtype.names:
        return any(holds_integers(dtype[name]) for name in dtype.names)
    return dtype.kind in "iu"


def field(values: Array, position: int) -> Array:
    """One member of each tuple in `values`."""
    if values.dtype.names:
        return values[values.dtype.names[position]]
    return objects([value[position] for value in values.flat]).reshape(values.shape)


def zipped(parts: Sequence[Array], dtype: DType) -> Array:
    """The inverse of `field`."""
    if not dtype.names:
        tuples = list(zip(*(part.ravel().tolist() for part in parts), strict=True))
        return objects(tuples).reshape(parts[0].shape)
    values = np.empty(parts[0].shape, dtype)
    for name, part in zip(dtype.names, parts, strict=True):
        values[name] = part
    return values


def boxed(value: Any, dtype: DType) -> Array:
    """One element as an array of no dimensions, which NumPy broadcasts whole."""
    box = np.empty(1, dtype)
    box[0] = value
    return box.reshape(())


def same(a: Any, b: Any) -> bool:
    """`a == b`, also for elements that are or hold arrays."""
    try:
        return bool(a == b)
    except ValueError:
        if isinstance(a, tuple) and isinstance(b, tuple):
            return len(a) == len(b) and all(map(same, a, b))
        return np.array_equal(a, b)


def close(a: Any, b: Any, relative: float, absolute: float = 0.0) -> bool:
    """Equal but for the rounding of floats, inside tuples too."""
    if same(a, b):
        return True
    if isinstance(a, tuple) and isinstance(b, tuple):
        pairs = zip(a, b, strict=False)
        return len(a) == len(b) and all(close(x, y, relative, absolute) for x, y in pairs)
    if isinstance(a, np.ndarray) and a.dtype.kind in "fc":
        return np.shape(b) == a.shape and np.allclose(a, b, relative, absolute)
    rounded = isinstance(a, float | complex) or isinstance(b, float | complex)
    if not (rounded and is_number(a) and is_number(b)):
        return False
    gap = abs(a - b)
    return bool(gap < math.inf and gap <= max(relative * max(abs(a), abs(b)), absolute))


def is_number(value: Any) -> bool:
    return isinstance(value, int | float | complex | np.number | np.bool_)


def has_nan(value: Any) -> bool:
    if isinstance(value, tuple):
        return any(map(has_nan, value))
    return isinstance(value, float | complex) and value != value


def refuse_nan(values: Array) -> None:
    reason = "is not a weight; write None or the semiring's zero for no edge"
    if values.dtype.kind in "fc":
        refuse(np.isnan(values), values, reason)
    elif values.dtype == OBJECT:
        refuse(np.fromiter(map(has_nan, values), bool, len(values)), values, reason)


def infer_dtype(constants: Sequence[Any], values: Array) -> DType:
    """The dtype for a semiring that names none, from its own constants and the data."""
    if values.dtype == OBJECT:
        values = objects([*constants, *values])
        kinds = set(map(type, values))
    else:
        kinds = set(map(type, constants)) | set(map(type, values[:1].tolist()))
    if kinds == {tuple} and len(sizes := set(map(len, values))) == 1 and 0 not in sizes:
        return tuple_dtype([infer_dtype((), field(values, i)) for i in range(sizes.pop())])
    if not kinds <= {bool, int, float, complex} or has_integer_above(values, EXACT_FLOATS):
        return OBJECT
    if kinds == {bool}:
        return np.dtype(bool)
    if complex in kinds:
        return np.dtype(complex)
    return FLOAT if float in kinds else OBJECT


def has_integer_above(values: Array, size: int) -> bool:
    if values.dtype == OBJECT:
        return any(type(value) is int and abs(value) > size for value in values)
    if values.dtype.kind in "iu" and values.size:
        return max(int(values.max()), -int(values.min())) > size
    return False


def shaped_like(example: Any, dtype: DType) -> DType:
    """`dtype` for each number in `example`."""
    if isinstance(example, tuple) and example and dtype != OBJECT:
        parts = [dtype[name] for name in dtype.names] if dtype.names else [dtype] * len(example)
        return tuple_dtype([shaped_like(*pair) for pair in zip(example, parts, strict=True)])
    return dtype if dtype.kind in "biufc" and is_number(example) else OBJECT


def convert(values: Array, dtype: DType) -> Array:
    """A new vector of `dtype`. Floats may round; nothing wraps, overflows or is truncated."""
    if dtype == OBJECT or values.dtype == dtype:
        return values.astype(dtype)
    if dtype.names:
        size = len(dtype.names)
        misfit = [not isinstance(v, tuple) or len(v) != size for v in values.tolist()]
        refuse(np.array(misfit, bool), values, f"is not a tuple of {size} numbers")
        return zipped([convert(field(values, i), dtype[i]) for i in range(size)], dtype)
    if values.dtype == OBJECT:
        misfit = [not _fits(value, dtype) for value in values]
        refuse(np.array(misfit, bool), values, f"is not a number that {dtype} can hold")
    elif values.dtype.kind not in "biuf" + "c" * (dtype.kind == "c"):
        refuse(np.ones(len(values), bool), values, "is not a real number")
    with np.errstate(all="ignore"):
        result = values.astype(dtype)
    if dtype.kind in "biu":
        changed = result != values
    else:
        changed = np.isinf(result) & (values != math.inf) & (values != -math.inf)
    refuse(changed, values, f"does not fit {dtype}")
    return result


def _fits(value: Any, dtype: DType) -> bool:
    if type(value) is float and dtype.kind == "f":
        return True
    if isinstance(value, str | bytes):
        return False
    try:
        if dtype.kind in "iu":
            return bool(np.iinfo(dtype).min <= value <= np.iinfo(dtype).max)
        (complex if dtype.kind == "c" else float)(value)
    except (TypeError, ValueError, OverflowError):
        return False
    return True
