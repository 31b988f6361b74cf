"""How an array of cells is made and read. Lists are one more kind of cell."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from semiring.algebra.base import Algebra
from semiring.elements.arrays import OBJECT, Array, objects
from semiring.elements.forms import Form, Machine
from semiring.runtime.ragged import Cells, Ragged
from semiring.support.lazy import lazy
from semiring.support.memory import aligned, require_memory


class Store:
    """Each cell holds one weight, in a NumPy array."""

    algebra: Algebra[Any]
    form: Form
    dtype: np.dtype[Any]
    holds_lists = False
    steps = 1  # what an operation takes, in those on single weights

    @property
    def cell_bytes(self) -> int:
        """Roughly what one stored element takes."""
        return (32 if self.dtype == OBJECT else self.dtype.itemsize) + 8 * self.holds_lists

    def require_room(self, shape: tuple[int, ...], copies: float = 1) -> None:
        if (size := math.prod(shape) * self.cell_bytes * copies) > 1 << 24:
            require_memory(size, f"a dense {' × '.join(f'{n:,}' for n in shape)} matrix")

    def cells(self, values: Array) -> Cells:
        """Cells for elements that are known to be valid."""
        return self.form.pack(values.reshape(-1)).reshape(values.shape)

    def elements(self, cells: Cells, shown: bool = False) -> Array:
        """A new array of the elements in these cells: as objects, or as `shown` to users."""
        read = self.form.shown if shown else self.form.unpack
        return read(cells.reshape(-1)).reshape(cells.shape)

    def values(self, cells: Cells) -> Array:
        return self.elements(cells, shown=True)

    def of_weights(self, weights: Sequence[Any]) -> Any:
        """The element that is made of these single weights."""
        return weights[0]

    @lazy
    def zero(self) -> Array:
        return self.form.box(self.algebra.zero)

    def zeros(self, shape: tuple[int, ...]) -> Cells:
        self.require_room(shape)
        return np.full(shape, self.zero)

    def ones(self, shape: tuple[int, ...]) -> Cells:
        return np.full(shape, self.form.box(self.algebra.one))

    def uninitialised(self, shape: tuple[int, ...]) -> Cells:
        if self.holds_lists or not all(isinstance(leaf, Machine) for leaf in self.form.leaves):
            return self.zeros(shape)  # stray bytes would be no elements
        self.require_room(shape)
        return aligned(shape, self.dtype)

    def contiguous(self, cells: Cells) -> Cells:
        """As a kernel's inner loop needs them."""
        return np.ascontiguousarray(cells)

    def detached(self, cells: Cells) -> Cells:
        """Some of an array's cells, such that work on them need not touch the others."""
        return cells


class ListStore(Store):
    """Each cell holds the handle of a list, whose items have the `form`."""

    holds_lists = True
    steps = 40

    def cells(self, values: Array) -> Cells:
        return Ragged.from_tuples(values, self.form.pack)

    def elements(self, cells: Cells, shown: bool = False) -> Array:
        values: Array = cells.tuples(self.form.shown if shown else self.form.unpack)
        return values

    def of_weights(self, weights: Sequence[Any]) -> Any:
        return tuple(weights)

    def zeros(self, shape: tuple[int, ...]) -> Cells:
        self.require_room(shape)
        return Ragged.empty(shape, self.dtype)

    def ones(self, shape: tuple[int, ...]) -> Cells:
        return self.cells(objects([self.algebra.one]))[np.zeros(shape, np.intp)]

    def contiguous(self, cells: Cells) -> Cells:
        return cells  # a call copies the handles anyway

    def detached(self, cells: Cells) -> Cells:
        return cells.copy()
