"""Where a search misses the best path, which shows that the algebra does not distribute."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from typing import Any

from algorithms._weights import choosing
from algorithms.teaching.searches import bellman_ford_steps, dijkstra_steps
from algorithms.teaching.working import Step
from semiring import InputError, Matrix, Path
from semiring.extend import Label, close, complete

FIRST_LOOK, CLOSE_LOOK = 1_000, 100_000  # paths from one source


@dataclass(frozen=True)
class Failure:
    """`is_best` if every path was tried, so that `better` is the true answer."""

    search: str
    found: Path
    better: Path
    is_best: bool


def failures(A: Matrix[Any], source: Label) -> list[Failure]:
    """One for each vertex to which a better path than Bellman-Ford's, or Dijkstra's, shows."""
    if missed := _missed(A, source, "Bellman-Ford", bellman_ford_steps(A, source)):
        return missed
    with suppress(InputError):
        return _missed(A, source, "Dijkstra", dijkstra_steps(A, source))
    return []


def _missed(A: Matrix[Any], source: Label, search: str, steps: Iterator[Step]) -> list[Failure]:
    s, found = complete(choosing(A, "a best path").semiring), _found(A, source, steps)
    missed: list[Failure] = []
    for most in (FIRST_LOOK, CLOSE_LOOK):
        best, paths = dict(found), _simple_paths(A, source)
        for vertices, weight in islice(paths, most):
            if (v := vertices[-1]) in best and s.precedes(weight, best[v].weight):
                best[v] = Path(vertices, weight)
        tried_all = next(paths, None) is None
        missed = [
            Failure(search, path, best[v], tried_all)
            for v, path in found.items()
            if not close(path.weight, best[v].weight, 1e-6)  # rounding breaks no law
        ]
        if tried_all or not missed:
            break
    return missed


def _found(A: Matrix[Any], source: Label, steps: Iterator[Step]) -> dict[Label, Path]:
    paths = {source: Path((source,), A.semiring.one)}
    for step in steps:
        paths |= {
            c.column: Path((*paths[c.terms[0][0]].vertices, c.column), c.new) for c in step.changes
        }
    return paths


def _simple_paths(A: Matrix[Any], source: Label) -> Iterator[tuple[tuple[Label, ...], Any]]:
    """Those of fewest edges first. No sums are taken, so no law is relied on."""
    s, leaving = complete(A.semiring), defaultdict(list)
    for u, v, weight in A.entries():
        leaving[u].append((v, weight))
    queue: deque[tuple[tuple[Label, ...], Any]] = deque([((source,), s.one)])
    while queue:
        vertices, weight = queue.popleft()
        for v, edge in leaving[vertices[-1]]:
            if v not in vertices:
                queue.append(((*vertices, v), s.mul(weight, edge)))
                yield queue[-1]
