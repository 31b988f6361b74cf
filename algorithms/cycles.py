"""The best mean weight of a cycle, which is the matrix's eigenvalue, and each vertex's own."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property, partial, reduce
from typing import Any

import numpy as np

from algorithms._connectivity import components
from algorithms._critical import critical_edges
from algorithms._means import Best, Cycle, greedy_cycle, mean_of, newton, stays_in_range, with_mean
from algorithms._vertices import vertices_of
from algorithms._weights import choosing, filled, matrix_of
from semiring import InputError, Matrix, stacks
from semiring.extend import Array, Label, Result, complete

SMALL, MANY = 64, 8  # so many components of one small size are taken together


@dataclass(frozen=True)
class CycleMean(Result):
    """`cycle` has the mean `value`, and A @ eigenvector is value · eigenvector."""

    value: Any
    cycle: Cycle
    eigenvector: Array = field(compare=False)

    @cached_property
    def critical(self) -> tuple[tuple[Label, Label], ...]:
        """The (u, v) that lie on some best cycle. Whole and short decimal weights tie exactly."""
        if "_find_critical" not in vars(self):
            raise InputError("this result does not know its matrix; call cycle_mean again")
        return vars(self)["_find_critical"]()  # type: ignore[no-any-return]

    def __getstate__(self) -> dict[str, Any]:
        known = {"critical": self.critical} if "_find_critical" in vars(self) else {}
        return {name: x for name, x in vars(self).items() if name[0] != "_"} | known


def cycle_mean(A: Matrix[Any]) -> CycleMean | None:
    """Find the best mean weight of a cycle, or None if there is no cycle.

    Parameters
    ----------
    A : Matrix
        Its semiring must be selective and have a `mean`, as `MinPlus`, `MaxPlus` and `MaxTimes` do.

    Raises
    ------
    InputError
        If the semiring is not such, or the matrix is not square.

    Examples
    --------
    >>> from algorithms import cycle_mean
    >>> from semiring import Matrix, MaxPlus
    >>> found = cycle_mean(Matrix.from_edges([(1, 2, 3), (2, 1, 5), (2, 2, 1)], MaxPlus()))
    >>> found.value, found.critical
    (4.0, ((1, 2), (2, 1)))
    """
    A = _checked(A, "cycle_mean")
    if not (best := _best(A)):
        return None
    found = CycleMean(best.value, best.cycle, best.column[:, 0])
    vars(found)["_find_critical"] = partial(critical_edges, A, best)
    return found


def _checked(A: Matrix[Any], purpose: str) -> Matrix[Any]:
    vertices_of(A, purpose, may_be_empty=True)
    with_mean(A.semiring, purpose)
    return choosing(A, purpose)


def _best(A: Matrix[Any]) -> Best | None:
    s = complete(A.semiring)

    def mean(cycle: Cycle) -> Any:
        weights = A.loc[list(cycle), [*cycle[1:], cycle[0]]].diagonal()
        return mean_of(s, weights, np.ones(len(cycle), int))

    return newton(s, cycle, mean, A.__mul__) if (cycle := greedy_cycle(A)) else None


def cycle_times(A: Matrix[Any]) -> Array:
    """The rate at which each entry of Aᵏ x grows: the best mean of a cycle that its vertex reaches.

    It is the semiring's zero for a vertex that reaches no cycle.

    Examples
    --------
    >>> from algorithms import cycle_times
    >>> from semiring import Matrix, MaxPlus
    >>> A = Matrix.from_edges([(0, 0, 2), (0, 1, 9), (1, 1, 1), (1, 2, 4)], MaxPlus())
    >>> cycle_times(A).tolist()
    [2.0, 1.0, -inf]
    """
    A = _checked(A, "cycle_times")
    s, n, (tails, heads, weights) = complete(A.semiring), A.shape[0], A.entries().arrays()
    component = components(n, tails, heads)
    order, sizes = np.argsort(component, kind="stable"), np.bincount(component)
    firsts = np.cumsum(sizes) - sizes
    place = np.argsort(order) - firsts[component]  # within its component
    inside = np.flatnonzero(component[tails] == component[heads])
    inside = inside[np.argsort(component[tails[inside]], kind="stable")]
    means: dict[Any, Any] = {}
    for size in np.unique(sizes[component[tails[inside]]]).tolist():
        edges = inside[sizes[component[tails[inside]]] == size]
        parts, which = np.unique(component[tails[edges]], return_inverse=True)
        arrays = which, place[tails[edges]], place[heads[edges]], weights[edges]
        found = _means_of_parts(s, len(parts), size, *arrays)
        means |= zip(order[firsts[parts]].tolist(), found, strict=True)
    reached = matrix_of(s, n, tails, heads, filled(s, s.one, len(tails)))
    rates: Array = reached.solve([means.get(v) for v in range(n)])
    return rates


def _means_of_parts(s: Any, count: int, size: int, which: Array, *edges: Array) -> list[Any]:
    """Each has `size` vertices. For many small ones, it is the best k-th root of a trace of Aᵏ."""
    tails, heads, weights = edges
    extremes = (weights.min(), weights.max()) if weights.dtype.kind == "f" else ()
    is_tame = all(stays_in_range(s, [float(x)] * size) for x in extremes)
    if size > SMALL or count < MANY or not is_tame:
        parts = np.split(np.arange(len(which)), which.searchsorted(range(1, count)))
        found = (_best(matrix_of(s, size, *(x[part] for x in edges))) for part in parts)
        return [best and best.value for best in found]
    A = filled(s, s.zero, count * size**2).astype(weights.dtype).reshape(count, size, size)
    A[which, tails, heads] = weights
    power, means = A, []
    for k in range(1, size + 1):
        traces = Matrix(power.diagonal(axis1=1, axis2=2), s).reduce(1).tolist()
        means.append([x if s.same(x, s.zero) else s.mean(x, k) for x in traces])
        power = stacks.matmul(power, A, s) if k < size else power
    return [reduce(s.add, roots) for roots in zip(*means, strict=True)]
