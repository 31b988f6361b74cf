"""Paths found one by one: all simple ones, those behind an entry, and cycles to blame."""

from __future__ import annotations

from collections import Counter, defaultdict, deque
from collections.abc import Callable, Iterator
from itertools import islice, zip_longest
from typing import Any

from semiring import DivergenceError, Matrix, Path
from semiring.extend import Algebra, Label, complete, has, same, show

MOST_TIES, MOST_LOOKS = 6, 20_000
Leaving = dict[Label, list[tuple[Label, Any]]]


def edges_by_tail(A: Matrix[Any], split: bool = False) -> Leaving:
    leaving: Leaving = defaultdict(list)
    for u, v, weight in A.entries(split=split):
        leaving[u].append((v, weight))
    return leaving


def walks(
    s: Algebra[Any],
    leaving: Leaving,
    source: Label,
    keeps: Callable[[Label, Any], bool] = lambda v, weight: True,
    simple: bool = True,
) -> Iterator[Path]:
    """Those of fewest edges first, from the empty one. One that is not kept is not continued."""
    queue = deque([Path((source,), s.one)])
    yield queue[0]
    while queue:
        path = queue.popleft()
        for v, edge in leaving[path.vertices[-1]]:
            if not (simple and v in path.vertices) and keeps(v, x := s.mul(path.weight, edge)):
                queue.append(Path((*path.vertices, v), x))
                yield queue[-1]


def behind(A: Matrix[Any], closure: Matrix[Any]) -> list[list[list[Path]]] | None:
    """The paths behind each entry, with some that tie; or None where its sums are no paths."""
    s, vertices = complete(A.semiring), A.row_labels
    idempotent = has(s, "idempotent")
    if not (idempotent or s.item_semiring):
        return None
    leaving, table = edges_by_tail(A, split=True), []
    wanted = Counter((u, v, show(x, 12)) for u, v, x in closure.entries(split=True))
    for u in vertices:
        taken: Counter[Any] = Counter({(u, u, show((s.item_semiring or s).one, 12)): 1})

        def is_wanted(v: Label, weight: Any, u: Label = u, taken: Counter[Any] = taken) -> bool:
            key = u, v, show(weight, 12)
            has_room = taken[key] < wanted[key] * (MOST_TIES if idempotent else 1)
            taken[key] += has_room
            return has_room

        found = list(walks(s.item_semiring or s, leaving, u, is_wanted, idempotent))
        if any(key[0] == u and not taken[key] for key in wanted):
            return None
        by_weight = defaultdict(list)
        for path in found:
            by_weight[u, path.vertices[-1], show(path.weight, 12)].append(path)
        ties = zip_longest(*(by_weight[key] for key in wanted if key[0] == u))
        found = [path for layer in ties for path in layer if path]  # one of each weight comes first
        found = found if idempotent else [path for key in wanted for path in by_weight[key]]
        table.append([[path for path in found if path.vertices[-1] == v] for v in vertices])
    return table


def cycle_without_star(A: Matrix[Any], vertex: Label) -> tuple[Label, ...] | None:
    """One through this vertex, if the blame does not lie with several together."""
    s, leaving = complete(A.semiring), edges_by_tail(A)
    totals: dict[Label, Any] = {}

    def adds_something(v: Label, weight: Any) -> bool:
        old = totals.get(v, s.zero)
        totals[v] = s.add(old, weight)
        return not same(totals[v], old)

    for path in islice(walks(s, leaving, vertex, adds_something), MOST_LOOKS):
        for edge in (edge for v, edge in leaving[path.vertices[-1]] if v == vertex):
            try:
                s.star(s.mul(path.weight, edge))
            except DivergenceError:
                return path.vertices
    return None
