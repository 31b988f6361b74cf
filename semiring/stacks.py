"""Stacks of small matrices, as NumPy arrays whose leading axes broadcast as in `np.matmul`.

An array holds numbers, or other elements as objects. None, or the semiring's zero, means no edge.
"""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from semiring.algebra.base import Algebra
from semiring.algebra.define import complete
from semiring.algebra.protocol import Semiring
from semiring.closure import stacks
from semiring.elements.arrays import Array, objects
from semiring.elements.forms import Machine
from semiring.elements.structure import is_number
from semiring.errors import DivergenceError, InputError
from semiring.matrix.core import Matrix
from semiring.matrix.incoming import grid_cells
from semiring.storage import Block, Dense
from semiring.storage.encoded import on_one_engine

__all__ = ["closure", "matmul", "scan"]


def matmul(x: Any, y: Any, semiring: Semiring[Any]) -> Array:
    """Multiply each matrix of a stack by its partner in another.

    Parameters
    ----------
    x, y : arrays of shapes (…, n, k) and (…, k, m)
    semiring : Semiring

    Raises
    ------
    InputError
        If the shapes disagree, or a value is no element. The message gives its place.

    Examples
    --------
    >>> from semiring import MinPlus, stacks
    >>> stacks.matmul([[[1, 2]], [[5, 3]]], [[4], [1]], MinPlus()).tolist()
    [[[3.0]], [[4.0]]]
    """
    a, b = _Stack(x, "x", 2, semiring), _Stack(y, "y", 2, semiring)
    (height, depth), (inner, width) = a.shape, b.shape
    if depth != inner:
        raise InputError(f"cannot multiply matrices of shapes {a.shape} and {b.shape}")
    leading = _broadcast(x=a.leading, y=b.leading)
    left, right = on_one_engine(a.block, b.block)
    if not math.prod(shape := (*leading, height, width)) * depth:
        return left.engine.values(left.engine.zeros(shape))
    of_a, of_b = a.places(leading).ravel(), b.places(leading).ravel()
    return _values(stacks.products(left, of_a, right, of_b, (height, depth, width)), shape)


def closure(x: Any, semiring: Semiring[Any], *, reflexive: bool = True) -> Array:
    """Sum over all paths in each matrix of a stack.

    Parameters
    ----------
    x : array of shape (…, n, n)
    semiring : Semiring
    reflexive : bool
        If false, the result is A⁺ and not A*.

    Raises
    ------
    InputError
        If the matrices are not square, or a value is no element.
    DivergenceError
        If a cycle has no sum. The message gives its matrix, and `vertex` is on it.

    Examples
    --------
    >>> from semiring import MinPlus, stacks
    >>> stacks.closure([[[None, 1], [2, None]]], MinPlus(), reflexive=False).tolist()
    [[[3.0, 1.0], [2.0, 3.0]]]
    """
    a = _Stack(x, "x", 2, semiring)
    n, shape = a.shape[0], a.leading + a.shape
    if a.shape != (n, n):
        raise InputError(f"a closure needs square matrices, and these have shape {a.shape}")
    try:
        closed = stacks.closures(a.block, n, bool(reflexive)) if math.prod(shape) else a.block
    except DivergenceError as error:
        place, vertex = divmod(int(error.vertex), n)  # type: ignore[call-overload]
        message = f"{_named('x', place, a.leading)} has no closure: at vertex {vertex}, {error}"
        raise type(error)(message, vertex) from None
    return _values(closed, shape)


def scan(x: Any, steps: Any, semiring: Semiring[Any], *, weights: Any = None) -> Array:
    """Take a vector through a sequence of matrices, as the forward and Viterbi algorithms do.

    Row t of the result is (the row before @ steps[t]) * weights[t], starting from `x`.

    Parameters
    ----------
    x : array of shape (…, n)
        It is not among the rows of the result.
    steps : array of shape (…, T, n, n), or one matrix for all t
    semiring : Semiring
    weights : array of shape (…, T, n), optional

    Raises
    ------
    InputError
        If the shapes disagree, or a value is no element.

    Examples
    --------
    >>> from semiring import MinPlus, stacks
    >>> stacks.scan([0, None], [[5, 1], [1, 5]], MinPlus(), weights=[[0, 0], [0, 9]]).tolist()
    [[5.0, 1.0], [2.0, 15.0]]
    """
    first, matrices = _Stack(x, "x", 1, semiring), _Stack(steps, "steps", 2, semiring)
    given, (n,) = {"steps": matrices}, first.shape
    if weights is not None:
        given["weights"] = _Stack(weights, "weights", 1, semiring)
    for name, stack in given.items():
        if set(stack.shape) != {n}:
            raise InputError(f"x has {n} states, and each of the {name} has shape {stack.shape}")
    if not any(stack.leading for stack in given.values()):
        raise InputError("nothing tells how many steps to take; give a stack of steps or weights")
    leading = _broadcast(x=(*first.leading, 1), **{name: y.leading for name, y in given.items()})
    blocks = on_one_engine(first.block, *(stack.block for stack in given.values()))
    if not math.prod(shape := (*leading, n)):
        return blocks[0].engine.values(blocks[0].engine.zeros(shape))
    places = [stack.places(leading).reshape(-1, leading[-1]) for stack in given.values()]
    return _values(stacks.scans(blocks, [first.places(leading[:-1]).ravel(), *places]), shape)


class _Stack:
    """Its block has a row for each matrix or vector, whose `shape` has so many `axes`."""

    def __init__(self, data: Any, name: str, axes: int, semiring: Semiring[Any]) -> None:
        s = complete(semiring)
        values = _array(data, name, s)
        if values.ndim < axes:
            raise InputError(f"{name} needs {axes} axes or more, and has shape {values.shape}")
        self.leading, self.shape = values.shape[:-axes], values.shape[-axes:]
        engine, cells = grid_cells(s, values, lambda i: _named(name, i, values.shape))
        self.block = Dense(engine, cells.reshape(math.prod(self.leading), math.prod(self.shape)))

    def places(self, leading: tuple[int, ...]) -> Array:
        """Its row for each place in a stack that it is broadcast to."""
        return np.broadcast_to(np.arange(self.block.shape[0]).reshape(self.leading), leading).copy()


def _array(data: Any, name: str, s: Algebra[Any]) -> Array:
    """In nested lists, whatever is no list or table is an element, but for numbers in tuples."""
    if hasattr(data, "__array__"):
        array: Array = np.asanyarray(data)
        return array

    def nests(x: Any) -> bool:
        if isinstance(x, np.ndarray):
            return is_number(s.one) or x.dtype == object
        return isinstance(x, list) or (isinstance(x, tuple) and is_number(s.one))

    shape: list[int] = []
    level = [data]
    while any(map(nests, level := [x.to_numpy() if isinstance(x, Matrix) else x for x in level])):
        if len(lengths := {len(x) if nests(x) else -1 for x in level}) > 1:
            raise InputError(
                f"{name} is ragged: the lists along axis {len(shape)} differ in length"
            )
        shape, level = [*shape, *lengths], [y for x in level for y in x]
    return objects(level).reshape(shape)


def _named(name: str, place: int, shape: tuple[int, ...]) -> str:
    return f"{name}[{', '.join(map(str, np.unravel_index(place, shape)))}]" if shape else name


def _broadcast(**leading: tuple[int, ...]) -> tuple[int, ...]:
    try:
        return np.broadcast_shapes(*leading.values())
    except ValueError:
        shapes = " and ".join(f"{shape} of {name}" for name, shape in leading.items())
        raise InputError(f"the leading axes do not broadcast: {shapes}") from None


def _values(block: Block, shape: tuple[int, ...]) -> Array:
    cells = block.to_cells()
    is_shown = isinstance(block.engine.form, Machine) and not block.engine.holds_lists
    return (cells if is_shown else block.engine.values(cells)).reshape(shape)
