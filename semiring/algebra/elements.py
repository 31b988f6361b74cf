"""Elements are plain Python values. This module compares them, and puts them in NumPy arrays."""

from __future__ import annotations

import math
import numbers
import types
from collections.abc import Callable, Collection, Hashable, Iterable, Sequence
from copy import deepcopy
from enum import Enum
from functools import cache
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from semiring.errors import InputError, warn
from semiring.support.text import quote

Array: TypeAlias = NDArray[Any]
DType: TypeAlias = np.dtype[Any]

OBJECT = np.dtype(object)
FLOAT = np.dtype(np.float64)
EXACT_FLOATS = 2**53  # float64 holds every whole number up to here
DEEPEST = 8  # records inside records
ATOMS = (int, float, complex, str, bytes, range, type(None), np.generic, np.dtype)  # immutable
_PYTHON_CLASS = 1 << 9  # in a type's flags


class ElementError(InputError):
    """Value number `index` of an array is no element. The caller knows where it came from."""

    def __init__(self, reason: str, index: int = 0) -> None:
        super().__init__(reason)
        self.index = index


def refuse(bad: Array, values: Array, reason: str) -> None:
    """Raise for the first of `values` that the mask `bad` marks."""
    if bad.any():
        index = int(bad.argmax())
        raise ElementError(f"{quote(plain(values[index]))} {reason}", index)


def plain(value: Any) -> Any:
    """Python's own number for a NumPy scalar, inside tuples too."""
    if type(value) is tuple:
        return tuple([plain(part) for part in value])
    return value.item() if isinstance(value, np.generic) else value


def tupled(value: Any) -> Any:
    """Nested lists as nested tuples."""
    return tuple(map(tupled, value)) if isinstance(value, list) else value


def objects(values: Collection[Any]) -> Array:
    """A vector with one value a cell, even where the values are sequences."""
    return np.fromiter(values, OBJECT, len(values))


def tuple_dtype(parts: Sequence[DType]) -> DType:
    """Laid out like a C struct, which is also how compiled code holds a tuple."""
    if OBJECT in parts:
        return OBJECT
    return np.dtype([(f"f{i}", part) for i, part in enumerate(parts)], align=True)


def wrapping(dtype: DType) -> Callable[[Any], int]:
    """What an integer becomes in this integer dtype."""
    least, span = int(np.iinfo(dtype).min), 1 << 8 * dtype.itemsize
    return lambda x: (int(x) - least) % span + least


def leaf_dtypes(dtype: DType) -> list[DType]:
    """The dtype of each number in a cell."""
    if dtype.names:
        return [leaf for name in dtype.names for leaf in leaf_dtypes(dtype[name])]
    return [dtype]


def holds_integers(dtype: DType) -> bool:
    return any(leaf.kind in "iu" for leaf in leaf_dtypes(dtype))


def part_of(values: Array, position: int) -> Array:
    """One member of each tuple in `values`."""
    if values.dtype.names:
        return values[values.dtype.names[position]]
    return objects([value[position] for value in values.flat]).reshape(values.shape)


def zipped(parts: Sequence[Array], dtype: DType) -> Array:
    """The inverse of `part_of`."""
    if not dtype.names:
        tuples = list(zip(*(part.ravel().tolist() for part in parts), strict=True))
        return objects(tuples).reshape(parts[0].shape)
    values = np.empty(parts[0].shape, dtype)
    for name, part in zip(dtype.names, parts, strict=True):
        values[name] = part
    return values


@cache
def _slots(cls: type) -> tuple[str, ...]:
    described = (item for base in reversed(cls.__mro__) for item in vars(base).items())
    return tuple(name for name, x in described if isinstance(x, types.MemberDescriptorType))


def is_python_class(kind: type) -> bool:
    return bool(kind.__flags__ & _PYTHON_CLASS)


def attributes(value: object) -> dict[str, Any]:
    """What an instance of a class written in Python holds, by name."""
    kind: type = type(value)
    if not is_python_class(kind) or isinstance(value, Enum | type):
        return {}
    held = {name: getattr(value, name) for name in _slots(kind) if hasattr(value, name)}
    return held | getattr(value, "__dict__", {})


def members(value: Any) -> tuple[Any, ...]:
    """The parts of a tuple or a record, and none for anything else."""
    if isinstance(value, tuple):
        return value
    return () if isinstance(value, numbers.Number) else tuple(attributes(value).values())


def assembled(kind: type, parts: Iterable[Any], names: Iterable[str] = ()) -> Any:
    """A tuple of `parts`, or a record with them under `names`. No `__init__` runs on them."""
    if issubclass(kind, tuple):
        return tuple.__new__(kind, parts)
    value: object = object.__new__(kind)
    for name, part in zip(names, parts, strict=True):
        object.__setattr__(value, name, part)
    return value


def flattened(cell: Any) -> list[Any]:
    return [x for part in cell for x in flattened(part)] if isinstance(cell, tuple) else [cell]


def floats_in(value: Any) -> list[float]:
    if isinstance(value, float):
        return [value]
    return [x for part in members(value) for x in floats_in(part)]


def equals_by_parts(kind: Any) -> bool:
    """Whether a class has no `==` of its own."""
    return bool(kind.__eq__ is object.__eq__ or kind.__eq__ is tuple.__eq__)


def same(a: Any, b: Any) -> bool:
    """`a == b`, also for elements that hold arrays, or whose class has no `__eq__`."""
    try:
        if a == b:
            return True
    except ValueError:
        if isinstance(a, np.ndarray) or isinstance(b, np.ndarray):
            return np.array_equal(a, b)
    else:
        if not equals_by_parts(type(a)) or type(a) is not type(b):
            return False
    x, y = members(a), members(b)
    return len(x) == len(y) > 0 and all(map(same, x, y))


def hashable(value: Any) -> Hashable:
    """A key that is equal for elements that are the `same`."""
    if isinstance(value, set):
        return frozenset(value)
    if isinstance(value, np.ndarray):
        return value.shape, *value.ravel().tolist()
    if isinstance(value, dict):
        return frozenset(map(hashable, value.items()))
    if isinstance(value, tuple | list):
        return tuple(map(hashable, value))
    kind: Any = type(value)
    if (kind.__hash__ is None or equals_by_parts(kind)) and members(value):
        return kind, hashable(members(value))
    key: Hashable = value
    return key


def spare(value: Any) -> Any:
    """A copy that an operation may change. What is hashable stays itself, as a sentinel must."""
    return value if isinstance(value, Hashable) else deepcopy(value)


def close(a: Any, b: Any, relative: float, absolute: float = 0.0) -> bool:
    """Equal but for the rounding of floats, inside tuples and records too."""
    if same(a, b):
        return True
    if (x := members(a)) and (type(a) is type(b) or isinstance(a, tuple)):
        pairs = zip(x, y := members(b), strict=False)
        return len(x) == len(y) and all(close(*pair, relative, absolute) for pair in pairs)
    if isinstance(a, np.ndarray) and a.dtype.kind in "fc":
        return np.shape(b) == a.shape and np.allclose(a, b, relative, absolute)
    rounded = isinstance(a, float | complex) or isinstance(b, float | complex)
    if not (rounded and all(isinstance(x, numbers.Complex) for x in (a, b))):
        return False
    gap = abs(a - b)
    return bool(gap < math.inf and gap <= max(relative * max(abs(a), abs(b)), absolute))


def is_number(value: Any) -> bool:
    return isinstance(value, int | float | complex | np.number | np.bool_)


def has_nan(value: Any, depth: int = DEEPEST) -> bool:
    if isinstance(value, float | complex | np.inexact):
        return bool(value != value)
    if depth < 0 or isinstance(value, int | str):
        return False
    return any(has_nan(part, depth - 1) for part in members(value))


def refuse_nan(values: Array) -> None:
    reason = "is not a weight; write None or the semiring's zero for no edge"
    if values.dtype.kind in "fc":
        refuse(np.isnan(values), values, reason)
    elif values.dtype == OBJECT:
        refuse(np.fromiter(map(has_nan, values), bool, len(values)), values, reason)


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
        return zipped([convert(part_of(values, i), dtype[i]) for i in range(size)], dtype)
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
    if dtype.kind in "fc" and np.count_nonzero(result) < np.count_nonzero(values):
        warn(f"a weight that is not 0 underflows: it rounds to 0 in {dtype}")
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
