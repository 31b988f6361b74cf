"""Elements are plain Python values. This module takes them apart, and compares them."""

from __future__ import annotations

import math
import numbers
import operator
import sys
import types
from collections.abc import Hashable, Iterable, Iterator
from copy import deepcopy
from dataclasses import is_dataclass
from decimal import Decimal
from enum import Enum
from fractions import Fraction
from functools import cache, cached_property
from itertools import chain, compress, repeat
from typing import Any

import numpy as np

DEEPEST = 8  # records inside records
ATOMS = (int, float, complex, str, bytes, range, type(None), np.generic, np.dtype)  # immutable
_THEIR_OWN_KEYS = {bool, int, float, complex, str, bytes, type(None), Fraction}
_PYTHON_CLASS = 1 << 9  # in a type's flags


def plain(value: Any) -> Any:
    """Python's own number for a NumPy scalar, inside tuples too."""
    if type(value) is tuple:
        parts = tuple([plain(part) for part in value])
        return value if all(map(operator.is_, parts, value)) else parts  # it may be a sentinel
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


def by_kind(values: list[Any], depth: int = DEEPEST) -> Iterator[tuple[type, list[Any]]]:
    """Many values and all their `members`, in lists of one type, which are quick to look at."""
    listed = list(map(type, values))
    for kind in (kinds := set(listed)):
        chosen = map(operator.is_, listed, repeat(kind))
        group = values if len(kinds) == 1 else list(compress(values, chosen))
        yield kind, group
        if depth and (issubclass(kind, tuple) or members(group[0])):
            inside: Iterable[Any] = group if issubclass(kind, tuple) else map(members, group)
            if has_only_a_dict(kind):
                inside = map(dict.values, map(vars, group))  # type: ignore[arg-type]
            yield from by_kind(list(chain.from_iterable(inside)), depth - 1)


def has_only_a_dict(kind: Any) -> bool:
    return not (issubclass(kind, tuple) or _slots(kind))


def assembled(kind: type, parts: Iterable[Any], names: Iterable[str] = ()) -> Any:
    """A tuple of `parts`, or a record with them under `names`. No `__init__` runs on them."""
    if issubclass(kind, tuple):
        return tuple.__new__(kind, parts)
    value: object = object.__new__(kind)
    for name, part in zip(names, parts, strict=True):
        object.__setattr__(value, name, part)
    return value


def rebuilt(like: Any, parts: Iterable[Any]) -> Any:
    """A tuple or a record of the same class, with other `members`."""
    return assembled(type(like), parts, attributes(like))


def flattened(cell: Any) -> list[Any]:
    return [x for part in cell for x in flattened(part)] if isinstance(cell, tuple) else [cell]


def floats_in(value: Any, depth: int = DEEPEST) -> list[float]:
    if isinstance(value, float):
        return [value]
    if isinstance(value, np.ndarray):
        return value.ravel().tolist() if value.dtype.kind == "f" else []
    inside = value.values() if isinstance(value, dict) else value if isinstance(value, list) else ()
    is_opaque = not depth or hasattr(value, "__array__")
    return (
        [] if is_opaque else [x for y in inside or members(value) for x in floats_in(y, depth - 1)]
    )


def equals_by_parts(kind: Any) -> bool:
    """Whether a class has no `==` of its own."""
    return bool(kind.__eq__ is object.__eq__ or kind.__eq__ is tuple.__eq__)


def same(a: Any, b: Any) -> bool:
    """`a == b`, also for elements that hold arrays, or whose class has no `__eq__`."""
    if type(a) is float is type(b):
        return a == b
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


def fingerprint(value: Any) -> Hashable:
    """A key that is equal only for elements that agree in every field, whatever `==` ignores."""
    kind: type = type(value)
    if kind in _THEIR_OWN_KEYS or isinstance(value, np.generic):
        return value  # type: ignore[no-any-return]
    if isinstance(value, Enum):
        return kind, value
    if kind is tuple:
        return tuple(map(fingerprint, value))
    if kind in (set, frozenset):
        return frozenset(map(fingerprint, value))
    content: Any = value
    if isinstance(value, dict | list | tuple | set | frozenset):
        content = tuple(map(fingerprint, value.items() if isinstance(value, dict) else value))
    elif isinstance(value, np.ndarray):
        content = value.shape, value.dtype.kind, *map(fingerprint, value.ravel().tolist())
    elif isinstance(value, Decimal):
        content = value.as_tuple()
    fields = [
        (name, fingerprint(x))
        for name, x in sorted(attributes(value).items())
        if not isinstance(getattr(kind, name, None), cached_property)
    ]
    if fields and content is value and (kind.__hash__ is None or equals_by_parts(kind)):
        content = None
    return kind, content, *fields


def canonical_key(value: Any) -> tuple[Any, ...]:
    """A key that sorts any values alike in every process."""
    if isinstance(value, numbers.Real):
        return 0, value
    if isinstance(value, str):
        return 1, value
    if isinstance(value, tuple | frozenset):
        parts = list(map(canonical_key, value))
        return 2, parts if isinstance(value, tuple) else sorted(parts)
    return 3, repr(value)


def comes_before(a: Any, b: Any) -> bool:
    """A total order on any values. Of two sets, the first has the first member that differs."""
    if isinstance(a, set | frozenset) and isinstance(b, set | frozenset):
        return a != b and min(a ^ b, key=canonical_key) in a
    return canonical_key(a) < canonical_key(b)


def spare(value: Any) -> Any:
    """A copy that an operation may change. What is hashable stays itself, as a sentinel must."""
    if type(value) is np.ndarray and not value.dtype.hasobject:
        return value.copy()
    return deepcopy(value) if is_mutable(value) else value


def is_mutable(value: Any, depth: int = 3) -> bool:
    if (kind := type(value)) in _THEIR_OWN_KEYS or not depth:
        return False
    return kind.__hash__ is None or (
        is_record(kind) and any(is_mutable(x, depth - 1) for x in members(value))
    )


def is_record(kind: type) -> bool:
    return issubclass(kind, tuple) or is_dataclass(kind)


def close(a: Any, b: Any, relative: float, absolute: float = 0.0) -> bool:
    """Equal but for the rounding of floats, inside containers and records too."""
    if same(a, b):
        return True
    if isinstance(a, dict) and isinstance(b, dict):
        return a.keys() == b.keys() and all(close(a[k], b[k], relative, absolute) for k in a)
    if isinstance(a, np.ndarray) and a.dtype.kind in "fc":
        return np.shape(b) == a.shape and np.allclose(a, b, relative, absolute)
    if isinstance(a, set | frozenset) and isinstance(b, set | frozenset):
        pairs = (a - b, b), (b - a, a)
        return all(any(close(x, y, relative, absolute) for y in ys) for xs, ys in pairs for x in xs)
    x, y = (z if isinstance(z, list) else members(z) for z in (a, b))
    if x and (type(a) is type(b) or isinstance(a, tuple)):
        return len(x) == len(y) and all(close(p, q, relative, absolute) for p, q in zip(x, y))  # noqa: B905
    if isinstance(a, Decimal) and isinstance(b, Decimal):
        a, b = float(a), float(b)
    rounded = any(isinstance(z, float | complex | np.inexact) for z in (a, b))
    if not (rounded and all(isinstance(z, numbers.Complex) for z in (a, b))):
        return False
    gap = abs(a - b)
    return bool(gap < math.inf and gap <= max(relative * max(abs(a), abs(b)), absolute))


def is_number(value: Any) -> bool:
    return isinstance(value, int | float | complex | np.number | np.bool_)


def has_nan(value: Any, depth: int = DEEPEST) -> bool:
    if isinstance(value, float | complex | np.inexact):
        return bool(value != value)
    if depth < 0 or isinstance(value, int | str | frozenset | set):
        return False
    if isinstance(value, np.ndarray):
        return value.dtype.kind == "f" and bool(np.isnan(value).any())
    return any(has_nan(part, depth - 1) for part in members(value))


def is_library(value: object) -> bool:
    """Whether a function, a class or a module is part of Python or of NumPy, which nobody edits."""
    return home_of(value).partition(".")[0] in _LIBRARIES


def home_of(value: object) -> str:
    if isinstance(value, types.FunctionType):  # `functools.wraps` may have changed its `__module__`
        return str(value.__globals__.get("__name__"))
    is_module = isinstance(value, types.ModuleType)
    return str(getattr(value, "__name__" if is_module else "__module__", ""))


_LIBRARIES = sys.stdlib_module_names | {"numpy"}
