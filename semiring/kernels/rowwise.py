"""The twins of the hottest loops for Python's objects, a row at a time."""

from __future__ import annotations

from collections.abc import Iterable
from functools import reduce
from itertools import chain, islice, pairwise, repeat
from typing import Any

import numpy as np

from semiring.compiler.roles import Ops
from semiring.elements.arrays import Array


def _assign(out: Array, values: Iterable[Any]) -> None:
    out[:] = np.fromiter(values, object, len(out))


def _plus_multiple(s: Ops, row: list[Any], left: Any, onward: list[Any]) -> list[Any]:
    return row if s.same(left, s.zero) else list(map(s.add, row, map(s.mul, repeat(left), onward)))


def add_into(s: Ops, out: Array, values: Array) -> None:
    _assign(out, map(s.add, out.tolist(), values.tolist()))


def multiply_into(s: Ops, out: Array, values: Array) -> None:
    _assign(out, map(s.mul, out.tolist(), values.tolist()))


def multiply_add(s: Ops, c: Array, a: Array, b: Array) -> None:
    rows = b.tolist()
    for out, factors in zip(c, a.tolist(), strict=True):
        row = out.tolist()
        for left, onward in zip(factors, rows, strict=True):
            row = _plus_multiple(s, row, left, onward)
        _assign(out, row)


def row_times(s: Ops, c: Array, x: Array, b: Array) -> None:
    multiply_add(s, c[np.newaxis], x[np.newaxis], b)


def times_column(s: Ops, c: Array, a: Array, x: Array) -> None:
    column = x.tolist()
    _assign(c, (reduce(s.add, map(s.mul, row, column), s.zero) for row in a.tolist()))


def relax(s: Ops, rows: Array, onward: Array, first: int) -> None:
    pivots = onward.tolist()
    for out in rows:
        row = out.tolist()
        for k, pivot in enumerate(pivots, first):
            row = _plus_multiple(s, row, row[k], pivot)
        _assign(out, row)


def floyd_round(s: Ops, rows: Array, onward: Array, k: int, p: int, loops: Any) -> None:
    pivot = list(map(s.mul, repeat(loops), rows[p].tolist()))
    _assign(onward[p], pivot)
    for i, row in enumerate(rows.tolist()):
        if (longer := _plus_multiple(s, row, row[k], pivot)) is not row:
            _assign(rows[i], longer)


def close(s: Ops, a: Array, _: Array) -> None:
    add, mul, rows = s.add, s.mul, a.tolist()
    for k in range(len(rows)):
        pivot = list(map(mul, repeat(s.star(rows[k][k])), rows[k]))
        rows = [_plus_multiple(s, row, row[k], pivot) for row in rows]
    for k, row in enumerate(rows):
        row[k] = add(row[k], s.one)
    a[...] = np.fromiter(chain.from_iterable(rows), object, a.size).reshape(a.shape)


def _rows(values: Array, starts: Array, columns: Array) -> list[list[tuple[int, Any]]]:
    entries = list(zip(columns.tolist(), values.tolist(), strict=True))
    return [entries[i:j] for i, j in pairwise(starts.tolist())]


def sparse_times_column(
    s: Ops, c: Array, a: Array, starts: Array, columns: Array, x: Array
) -> None:
    terms = map(s.mul, a.tolist(), x[columns].tolist())
    _assign(c, (reduce(s.add, islice(terms, n)) if n else s.zero for n in np.diff(starts).tolist()))


def sparse_row_times(s: Ops, c: Array, b: Array, starts: Array, columns: Array, x: Array) -> None:
    _pass_on(s, c, x.tolist(), range(len(x)), b, starts, columns)


def sweep(s: Ops, x: Array, order: Array, weights: Array, starts: Array, columns: Array) -> None:
    _pass_on(s, x, None, order.tolist(), weights, starts, columns)


def _pass_on(s: Ops, out: Array, x: list[Any] | None, order: Iterable[int], *graph: Array) -> None:
    """out += x · A, a row of A at a time. With no x, that is `out` as it changes."""
    add, mul, zero, sums = s.add, s.mul, s.zero, out.tolist()
    (weights, starts, columns), lefts = (part.tolist() for part in graph), sums if x is None else x
    for u in order:
        if (left := lefts[u]) is not zero:
            for e in range(starts[u], starts[u + 1]):
                v, term = columns[e], mul(left, weights[e])
                sums[v] = term if sums[v] is zero else add(sums[v], term)
    _assign(out, sums)


def multiply_sparse(s: Ops, c: Array, _: Array, c_columns: Array, *factors: Array) -> None:
    add, mul, right = s.add, s.mul, _rows(*factors[3:6])
    values: list[Any] = []
    places: list[int] = []
    for row in _rows(*factors[:3]):
        sums: dict[int, Any] = {}
        for k, left in row:
            for j, weight in right[k]:
                sums[j] = add(sums[j], mul(left, weight)) if j in sums else mul(left, weight)
        places += (in_order := sorted(sums))
        values += map(sums.__getitem__, in_order)
    _assign(c, values)
    c_columns[:] = places
