"""`extend` and `choose` as the operations that a kernel and the tracer know."""

from __future__ import annotations

import operator
from collections.abc import Callable
from functools import partial
from types import SimpleNamespace
from typing import Any

import numpy as np

from semiring.algebra.base import Algebra
from semiring.elements.encodings import UNCHANGED
from semiring.elements.structure import by_kind, equals_by_parts, same

Function = Callable[[Any, Any], Any]
Cell = tuple[bool, Any, Any]


class Action(Algebra[Cell]):
    """An element is (whether there is a value, a value, an arc), so that one form holds both.

    An example of each stands in the place that is not used. These are no semiring's operations.
    """

    lawful = True

    def __init__(self, extend: Function, choose: Function, value: Any, arc: Any) -> None:
        self.extend, self.choose = extend, choose
        self.zero, self.one = (False, value, arc), (True, value, arc)

    @property
    def name(self) -> str:
        return "the Propagator"

    def mul(self, a: Cell, b: Cell) -> Cell:
        if a[0] and (value := self.extend(a[1], b[2])) is not None:
            return True, value, self.zero[2]
        return self.zero

    def add(self, a: Cell, b: Cell) -> Cell:
        if a[0] and b[0]:
            return True, self.choose(a[1], b[1]), self.zero[2]
        return (True, a[1], self.zero[2]) if a[0] else (b[0], b[1], self.zero[2])

    def star(self, a: Cell) -> Cell:
        return a

    def same(self, a: Cell, b: Cell) -> bool:
        return (a[0] == b[0]) & same(a[1], b[1])

    def as_array(self, values: Any) -> Any:
        return values

    def encodings(self, job: Any) -> Any:
        return [UNCHANGED]


class _Ranked:
    """A value in `heapq`, where `choose` has the say."""

    __slots__ = ("s", "value")

    def __init__(self, s: Any, value: Any) -> None:
        self.s, self.value = s, value

    def __eq__(self, other: Any) -> bool:
        return bool(self.s.same(self.value, other.value))

    def __lt__(self, other: _Ranked) -> bool:
        return not self.s.same(self.s.add(self.value, other.value), other.value)


def _same_or_none(a: Any, b: Any) -> bool:
    return a is b if a is None or b is None else same(a, b)


def python_operations(extend: Function, choose: Function, examples: list[Any]) -> SimpleNamespace:
    """The same for plain Python, in which a cell is the value or the arc itself."""
    kinds = {kind for kind, _ in by_kind(examples)}
    is_plain = not any(
        issubclass(kind, np.ndarray | list | dict)
        or (equals_by_parts(kind) and not issubclass(kind, tuple))
        for kind in kinds - {type(None)}
    )
    s = SimpleNamespace(zero=None, mul=extend, add=choose)
    s.same = operator.eq if is_plain else _same_or_none
    s.dominates = lambda a, b: s.same(choose(a, b), a)
    s.ranked = (lambda value: value) if choose is min and is_plain else partial(_Ranked, s)
    return s
