"""Kernels that make one pass over their elements."""

from __future__ import annotations

from semiring.algebra.elements import Array
from semiring.compiler.roles import In, Ops, Out


def add_at(s: Ops, out: Out, where: Array, values: In) -> None:
    for i in range(len(where)):
        out[where[i]] = s.add(out[where[i]], values[i])


def multiply_at(s: Ops, out: Out, where: Array, values: In) -> None:
    for i in range(len(where)):
        out[where[i]] = s.mul(out[where[i]], values[i])


def keep_worst_at(s: Ops, out: Out, where: Array, values: In) -> None:
    for i in range(len(where)):
        if s.covers(out[where[i]], values[i]):
            out[where[i]] = values[i]


def add_into(s: Ops, out: Out, values: In) -> None:
    for i in range(len(out)):
        out[i] = s.add(out[i], values[i])


def covers(s: Ops, mask: Array, a: In, b: In) -> None:
    """Where `a` is at least as good as `b`. Either may be a single element."""
    if len(a) == len(b):
        for i in range(len(mask)):
            mask[i] = s.covers(a[i], b[i])
    elif len(a) == 1:
        for i in range(len(mask)):
            mask[i] = s.covers(a[0], b[i])
    else:
        for i in range(len(mask)):
            mask[i] = s.covers(a[i], b[0])


def exercise(s: Ops, out: Out) -> None:
    """Uses every operation, so compiling this shows whether a semiring compiles."""
    for i in range(len(out)):
        out[i] = s.add(s.zero, s.mul(s.one, s.star(out[i])))
