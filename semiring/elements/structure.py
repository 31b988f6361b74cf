"""Elements are plain Python values. This module takes them apart, and compares them."""

from __future__ import annotations

import math
import numbers
import types
from collections.abc import Hashable, Iterable
from copy import deepcopy
from enum import Enum
from functools import cache
from typing import Any

import numpy as np

DEEPEST = 8  # records inside records
ATOMS = (int, float, complex, str, bytes, range, type(None), np.generic, np.dtype)  # immutable
_PYTHON_CLASS = 1 << 9  # in a type's flags


def plain(value: Any) -> Any:
    """Python's own number for a NumPy scalar, inside tuples too."""
    if type(value) is tuple:
        return tuple([plain(part) for part in value])
    return value.item() if isinstance(value, np.generic) else value


def tupled(value: Any) -> Any:
    """Nested lists as nested tuples."""
    return tuple(map(tupled, value)) if isinstance(value, list) else value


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
