"""Reading a block by position, as NumPy does."""

from __future__ import annotations

import numbers
from collections.abc import Callable
from typing import Any, Generic, TypeVar

import numpy as np

from semiring.elements.arrays import Array
from semiring.errors import InputError
from semiring.storage import Block, Sparse

T = TypeVar("T")


def element(block: Block, i: int, j: int) -> Any:
    if isinstance(block, Sparse):
        first, last = block.pattern.starts[i : i + 2]
        at = first + np.searchsorted(block.pattern.columns[first:last], j)
        stored = at < last and block.pattern.columns[at] == j
        cells = block.cells[at : at + 1] if stored else block.engine.zeros((1,))
    else:
        cells = block.take(slice(i, i + 1), slice(j, j + 1)).to_cells()[0]
    return block.engine.values(cells).tolist()[0]


def select(block: Block, key: Any) -> Any:
    """An element or a vector; or for a two-dimensional part, the `Part` that it is."""
    key = key if isinstance(key, tuple) else (key, slice(None))
    if len(key) != 2:
        raise IndexError(f"a matrix takes two indices, not {len(key)}")
    i, j = (_positions(index, size) for index, size in zip(key, block.shape, strict=True))
    if isinstance(i, int) and isinstance(j, int):
        return element(block, i, j)
    if isinstance(i, int) or isinstance(j, int):
        rows, columns = (slice(x, x + 1) if isinstance(x, int) else x for x in (i, j))
        return block.engine.values(block.take(rows, columns).to_cells()).reshape(-1)
    if isinstance(i, slice) or isinstance(j, slice):
        return Part(i, j)
    if i.ndim == j.ndim == 2 and i.shape[1] == j.shape[0] == 1:  # from np.ix_
        return Part(i[:, 0], j[0])
    i, j = np.broadcast_arrays(i, j)
    return block.engine.values(block.at(i.ravel(), j.ravel())).reshape(i.shape)


class ByLabel(Generic[T]):
    def __init__(self, name: str, read: Callable[[Any, Any], T]) -> None:
        self._name, self._read = name, read

    def __getitem__(self, labels: tuple[Any, Any]) -> T:
        if not isinstance(labels, tuple) or len(labels) != 2:
            raise InputError(f"{self._name} takes two labels, as in A.{self._name}[u, v]")
        return self._read(*labels)


class Part:
    def __init__(self, rows: Array | slice, columns: Array | slice) -> None:
        self.rows, self.columns = rows, columns


def _positions(index: Any, size: int) -> Any:
    if index is Ellipsis:
        return slice(None)
    if isinstance(index, slice):
        index.indices(size)
        return index
    if isinstance(index, numbers.Integral):
        if not -size <= int(index) < size:
            raise IndexError(
                f"position {index} is outside 0 … {size - 1}; use .at[u, v] for labels"
            )
        return int(index) % size
    if np.size(index) and np.asarray(index).dtype.kind not in "biu":
        raise IndexError(f"{index!r} is not a position; use .at[u, v] for labels")
    return np.arange(size)[np.asarray(index) if np.size(index) else np.zeros(np.shape(index), int)]
