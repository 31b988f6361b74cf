"""An array of lists in two flat arrays: a handle for each cell, and a pool of items."""

from __future__ import annotations

import threading
from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

import numpy as np

from semiring.elements import OBJECT, Array, DType, objects
from semiring.kernels import program
from semiring.kernels.pooled import LENGTH_BITS, LENGTH_MASK
from semiring.memory import fits, require_memory


def _pack(handles: Array, items: Array, packed: Array, target: Array, at: int) -> None:
    for cell in range(len(handles)):
        start, length = handles[cell] >> LENGTH_BITS, handles[cell] & LENGTH_MASK
        packed[cell] = at << LENGTH_BITS | length if length else 0
        for i in range(length):
            target[at + i] = items[start + i]
        at += length


class Pool:
    """Items are only ever appended, so views and other threads can go on reading."""

    def __init__(self, items: Array, used: int | None = None) -> None:
        self.items = items
        self.used = len(items) if used is None else used
        self._lock = threading.Lock()

    def __reduce__(self) -> tuple[Any, ...]:
        return Pool, (self.items[: self.used],)

    def append(self, lists: Ragged, growth: float = 2) -> Array:
        """Copy in the items of `lists`, and return their new handles.

        If the pool must grow, it takes `growth` times what it needs. Pages that are never written
        cost nothing.
        """
        count = lists.count()
        with self._lock:
            if self.used + count > len(self.items):
                needed = self.used + count
                size = needed * self.items.itemsize
                require_memory(
                    size * max(2, growth / 2), f"fronts of {needed * max(1, growth / 2):,.0f} pairs"
                )
                larger = np.empty(
                    int(needed * (growth if fits(size * growth) else growth / 2)), self.items.dtype
                )
                larger[: self.used] = self.items[: self.used]
                self.items = larger
            handles = lists.pack_into(self.items, self.used)
            self.used += count
        return handles


class Ragged:
    """Indexes, slices and assigns like a NumPy array whose cells are lists."""

    def __init__(self, handles: Array, pool: Pool) -> None:
        self.handles = handles
        self.pool = pool

    @classmethod
    def empty(cls, shape: Any, dtype: DType) -> Ragged:
        return cls(np.zeros(shape, np.int64), Pool(np.empty(0, dtype)))

    @classmethod
    def from_lengths(cls, lengths: Array, items: Array) -> Ragged:
        """Cut `items` into consecutive lists."""
        ends = np.cumsum(lengths, dtype=np.int64).reshape(lengths.shape)
        return cls(np.where(lengths, (ends - lengths) << LENGTH_BITS | lengths, 0), Pool(items))

    @classmethod
    def from_tuples(cls, tuples: Array, as_items: Callable[[Array], Array]) -> Ragged:
        lengths = np.fromiter(map(len, tuples.flat), np.int64, tuples.size).reshape(tuples.shape)
        return cls.from_lengths(lengths, as_items(objects([x for t in tuples.flat for x in t])))

    @property
    def shape(self) -> tuple[int, ...]:
        return self.handles.shape

    @property
    def ndim(self) -> int:
        return self.handles.ndim

    @property
    def size(self) -> int:
        return self.handles.size

    @property
    def dtype(self) -> DType:
        """The dtype of one item."""
        return self.pool.items.dtype

    @property
    def T(self) -> Ragged:  # noqa: N802
        return Ragged(self.handles.T, self.pool)

    def __len__(self) -> int:
        return len(self.handles)

    def __getitem__(self, index: Any) -> Ragged:
        return Ragged(np.asarray(self.handles[index]), self.pool)

    def __setitem__(self, index: Any, lists: Ragged) -> None:
        self.handles[index] = self.pool.append(lists)

    def reshape(self, *shape: Any) -> Ragged:
        return Ragged(self.handles.reshape(*shape), self.pool)

    def lengths(self) -> Array:
        return self.handles & LENGTH_MASK

    def count(self) -> int:
        """The number of items in all."""
        return int(self.lengths().sum())

    def pack_into(self, target: Array, at: int) -> Array:
        """Copy the items, cell after cell, to target[at:]. Returns their handles there."""
        handles, items = self.handles.ravel(), self.pool.items
        if self.dtype != OBJECT and program.is_large(handles.size):
            packed = np.empty_like(handles)
            program.run(_pack, handles, items, packed, target, at, work=handles.size)
            return packed.reshape(self.shape)
        lengths = handles & LENGTH_MASK
        starts = np.cumsum(lengths) - lengths
        positions = np.repeat((handles >> LENGTH_BITS) - starts, lengths)
        target[at : at + len(positions)] = items[positions + np.arange(len(positions))]
        return np.where(lengths, (starts + at) << LENGTH_BITS | lengths, 0).reshape(self.shape)

    def copy(self) -> Ragged:
        """A copy whose pool holds its own items, in order, and no others."""
        items = np.empty(self.count(), self.dtype)
        return Ragged(self.pack_into(items, 0), Pool(items))

    def items(self) -> Array:
        return self.copy().pool.items

    def astype(self, dtype: Any) -> Array:
        """The lists as tuples. Only `object` can hold those."""
        items, ends = self.items().tolist(), np.cumsum(self.lengths()).tolist()
        tuples = [tuple(items[a:b]) for a, b in zip([0, *ends], ends, strict=False)]
        return objects(tuples).reshape(self.shape)

    def tolist(self) -> Any:
        return self.astype(OBJECT).tolist()


Cells: TypeAlias = Any  # an Array of elements, or a Ragged


def concatenate(parts: Sequence[Cells]) -> Cells:
    """Join along the first axis."""
    if not isinstance(parts[0], Ragged):
        return np.concatenate(parts, dtype=parts[0].dtype)
    pool = Pool(np.empty(sum(part.count() for part in parts), parts[0].dtype), used=0)
    return Ragged(np.concatenate([pool.append(part) for part in parts]), pool)


def leaves(cells: Cells) -> Array:
    """The array in which the numbers are."""
    return cells.pool.items[: cells.pool.used] if isinstance(cells, Ragged) else cells


def map_leaves(function: Callable[[Array], Array], cells: Cells) -> Cells:
    if not isinstance(cells, Ragged):
        return function(cells)
    return Ragged(cells.handles.copy(), Pool(function(leaves(cells))))
