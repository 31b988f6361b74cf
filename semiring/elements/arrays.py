"""Vectors of elements as NumPy arrays, and refusing the values that do not fit them."""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Hashable, Sequence
from itertools import starmap
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from semiring.elements.structure import by_kind, has_nan, is_number, plain, spare
from semiring.errors import InputError, warn
from semiring.support.text import quote

Array: TypeAlias = NDArray[Any]
DType: TypeAlias = np.dtype[Any]
OBJECT = np.dtype(object)
FLOAT = np.dtype(np.float64)
EXACT_FLOATS = 2**53  # float64 holds every whole number up to here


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


def objects(values: Collection[Any]) -> Array:
    """A vector with one value a cell, even where the values are sequences."""
    return np.fromiter(values, OBJECT, len(values))


def spares(values: Array) -> Array:
    """A vector of objects, with a copy of each one that a user could change."""
    kinds = {kind for kind, _ in by_kind(values.tolist(), 2)}
    if all(issubclass(kind, Hashable) for kind in kinds):
        return values
    return objects(list(map(spare, values)))


def distinct(values: Array) -> tuple[list[Any], Array]:
    """Values without those that are the very same, and where each of `values` is among them."""
    if len(values) < 64:
        return values.tolist(), np.arange(len(values))
    if values.dtype.kind == "i" and int(values.max()) - (least := int(values.min())) < 1 << 16:
        offsets = values.astype(np.intp) - least if least else values
        present = np.bincount(offsets) > 0
        return (np.flatnonzero(present) + least).tolist(), (np.cumsum(present) - 1)[offsets]
    identities = np.frombuffer(values.tobytes(), np.intp) if values.dtype == OBJECT else values
    ordered = np.sort(identities)
    which = np.searchsorted(ordered[np.append(True, ordered[1:] != ordered[:-1])], identities)
    example = np.empty(which.max() + 1, np.intp)
    example[which] = np.arange(len(values))
    return values[example].tolist(), which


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


def planes(cells: Array) -> list[Array]:
    """A view of each number of the cells."""
    names = cells.dtype.names
    return [x for name in names for x in planes(cells[name])] if names else [cells]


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


def refuse_nan(values: Array) -> None:
    reason = "is not a weight; write None or the semiring's zero for no edge"
    if values.dtype.kind in "fc":
        refuse(np.isnan(values), values, reason)
    elif values.dtype == OBJECT and any(starmap(_may_hold_nan, by_kind(values.tolist()))):
        refuse(np.fromiter(map(has_nan, values), bool, len(values)), values, reason)


def _may_hold_nan(kind: type, group: list[Any]) -> bool:
    if not issubclass(kind, float | complex | np.inexact | np.ndarray):
        return False
    numbers = np.concatenate(group, None) if issubclass(kind, np.ndarray) else np.array(group)
    return numbers.dtype.kind not in "biufc" or bool(np.isnan(numbers).any())


def has_integer_above(values: Array, size: int) -> bool:
    if values.dtype == OBJECT:
        whole = (group for kind, group in by_kind(values.tolist(), 0) if kind is int)
        return any(max(group) > size or min(group) < -size for group in whole)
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
