"""An array of lists in two flat arrays: a handle for each cell, and a pool of items."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, TypeAlias

import numpy as np

from semiring.compiler import dispatch
from semiring.compiler.pooled import LENGTH_BITS, LENGTH_MASK
from semiring.elements.arrays import OBJECT, Array, DType, objects
from semiring.support.memory import fits, require_memory


def _pack(handles: Array, items: Array, packed: Array, target: Array, at: int) -> None:
    for cell in range(len(handles)):
        start, length = handles[cell] >> LENGTH_BITS, handles[cell] & LENGTH_MASK
        packed[cell] = at << LENGTH_BITS | length if length else 0
        for i in range(length):
            target[at + i] = items[start + i]
        at += length


def _copy(target: Array, source: Array) -> None:
    if target.dtype.names:  # NumPy copies tuples field by field, and raw bytes much faster
        target, source = target.view(np.uint8), np.ascontiguousarray(source).view(np.uint8)
    target[:] = source


class Pool:
    """Items are only ever appended, so views and other threads can go on reading."""

    def __init__(self, items: Array, used: int | None = None) -> None:
        self.items = np.ascontiguousarray(items)
        self.used = len(items) if used is None else used
        self._writers = 0
        self._changed = threading.Condition()

    def __reduce__(self) -> tuple[Any, ...]:
        return Pool, (self.items[: self.used],)

    def append(self, lists: Ragged, growth: float = 2) -> Array:
        """Copy in the items of `lists`, and return their new handles.

        If the pool must grow, it takes `growth` times what it needs. Pages that are never written
        cost nothing.
        """
        count, source = lists.count(), backing(lists)
        in_one_piece = len(source) <= 1.01 * count  # next to nothing in their pool is unused
        with self._reserved(len(source) if in_one_piece else count, growth) as at:
            if not in_one_piece:
                return lists.pack_into(self.items, at)
            _copy(self.items[at : at + len(source)], source)
            return np.asarray(lists.handles + (lists.handles != 0) * (at << LENGTH_BITS), order="C")

    @contextmanager
    def _reserved(self, count: int, growth: float) -> Iterator[int]:
        """Where `count` items may go. Threads fill their places at the same time."""
        with self._changed:
            self._changed.wait_for(lambda: not self._writers or self._has_room(count))
            if not self._has_room(count):
                self._grow(self.used + count, growth)
            at, self.used, self._writers = self.used, self.used + count, self._writers + 1
        try:
            yield at
        finally:
            with self._changed:
                self._writers -= 1
                self._changed.notify_all()

    def _has_room(self, count: int) -> bool:
        return self.used + count <= len(self.items)

    def _grow(self, needed: int, growth: float) -> None:
        size, likely = needed * self.items.itemsize, max(1, growth / 2)
        require_memory(size * max(2, likely), f"fronts of {needed * likely:,.0f} pairs")
        larger = np.empty(
            int(needed * (growth if fits(size * growth) else likely)), self.items.dtype
        )
        _copy(larger[: self.used], self.items[: self.used])
        self.items = larger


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
        if self.dtype != OBJECT and dispatch.is_large(handles.size):
            packed = np.empty_like(handles)
            dispatch.run(_pack, handles, items, packed, target, at, work=handles.size)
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
        """The items, cell after cell. They may share memory with the pool."""
        handles = self.handles.ravel()
        if handles.size and (np.diff(handles) == 1 << LENGTH_BITS).all():
            start, length = divmod(int(handles[0]), 1 << LENGTH_BITS)
            if length == 1:  # one item in each cell, in order, as the edges of a graph have
                return self.pool.items[start : start + handles.size]
        return self.copy().pool.items

    def tuples(self, read: Callable[[Array], Array]) -> Array:
        """The lists as tuples of what `read` makes of their items."""
        items, ends = read(self.items()).tolist(), np.cumsum(self.lengths()).tolist()
        tuples = [tuple(items[a:b]) for a, b in zip([0, *ends], ends, strict=False)]
        return objects(tuples).reshape(self.shape)


Cells: TypeAlias = Any  # an Array of elements, or a Ragged


def concatenate(parts: Sequence[Cells]) -> Cells:
    """Join along the first axis."""
    if not isinstance(parts[0], Ragged):
        return np.concatenate(parts, dtype=parts[0].dtype)
    room = int(1.01 * sum(part.count() for part in parts)) + 1
    pool = Pool(np.empty(room, parts[0].dtype), used=0)
    return Ragged(np.concatenate([pool.append(part) for part in parts]), pool)


def items_of(cells: Cells) -> Array:
    """The items of the lists, cell after cell. A single weight is its own item."""
    return cells.items() if isinstance(cells, Ragged) else cells


def backing(cells: Cells) -> Array:
    """The array that holds the items, uncopied. The pool of a slice holds others too."""
    return cells.pool.items[: cells.pool.used] if isinstance(cells, Ragged) else cells


def map_items(function: Callable[[Array], Array], cells: Cells) -> Cells:
    if not isinstance(cells, Ragged):
        return function(cells)
    return Ragged(cells.handles.copy(), Pool(function(backing(cells))))
