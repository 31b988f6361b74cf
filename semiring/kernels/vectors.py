"""Kernels that make one pass over their elements."""

from __future__ import annotations

from semiring.compiler.roles import In, InView, Ops, Out, in_python
from semiring.elements.arrays import Array
from semiring.kernels import rowwise


def add_at(s: Ops, out: Out, where: Array, values: In) -> None:
    for i in range(len(where)):
        out[where[i]] = s.add(out[where[i]], values[i])


def multiply_at(s: Ops, out: Out, where: Array, values: In) -> None:
    for i in range(len(where)):
        out[where[i]] = s.mul(out[where[i]], values[i])


def keep_worst_at(s: Ops, out: Out, where: Array, values: In) -> None:
    for i in range(len(where)):
        if s.dominates(out[where[i]], values[i]):
            out[where[i]] = values[i]


@in_python(rowwise.add_into)
def add_into(s: Ops, out: Out, values: In) -> None:
    for i in range(len(out)):
        out[i] = s.add(out[i], values[i])


@in_python(rowwise.multiply_into)
def multiply_into(s: Ops, out: Out, values: In) -> None:
    for i in range(len(out)):
        out[i] = s.mul(out[i], values[i])


def nonzero(s: Ops, mask: Array, values: InView) -> None:
    for i in range(len(mask)):
        mask[i] = not s.same(values[i], s.zero)


def dominates(s: Ops, mask: Array, a: In, b: In) -> None:
    """Where `a` is at least as good as `b`. Either may be a single element."""
    if len(a) == len(b):
        for i in range(len(mask)):
            mask[i] = s.dominates(a[i], b[i])
    elif len(a) == 1:
        for i in range(len(mask)):
            mask[i] = s.dominates(a[0], b[i])
    else:
        for i in range(len(mask)):
            mask[i] = s.dominates(a[i], b[0])


def exercise(s: Ops, out: Out) -> None:
    """Uses every operation, so compiling this shows whether a semiring compiles."""
    for i in range(len(out)):
        out[i] = s.add_product(s.zero, s.one, s.star(out[i]))
