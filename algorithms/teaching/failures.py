"""What becomes of best paths in a selective algebra that does not distribute."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from functools import cached_property, reduce
from itertools import islice, pairwise
from typing import Any

from algorithms._weights import choosing
from algorithms.teaching.walks import MOST_LOOKS, edges_by_tail, walks
from algorithms.teaching.working import Step
from semiring import DivergenceError, Matrix, Path, Propagator
from semiring.extend import Label, close, complete, show

FIRST_LOOK = 1_000  # paths from one source, if they show no fault
MOST_POINTS, MOST_SEQUELS = 300, 60
Paths = dict[tuple[Label, Label], Path]


def followed(A: Matrix[Any], steps: Iterable[Step], source: Label = None) -> Paths:
    """The path that an algorithm has for each pair when it ends, or for those from a source."""
    edges = {(u, v): Path((u, v), weight) for u, v, weight in A.entries()}
    paths = dict(edges) if source is None else {(source, source): Path((source,), A.semiring.one)}
    for step in steps:
        onward, new = paths if source is None else edges, {}
        for c in step.changes:
            via = step.pivot if c.terms[0][0] is None else c.terms[0][0]
            joined = paths[c.row, via].vertices + onward[via, c.column].vertices[1:]
            new[c.row, c.column] = Path(joined, c.new)
        paths |= new
    return {pair: path for pair, path in paths.items() if pair[0] != pair[1]}


class Optima:
    """`answers` has the paths of each algorithm, and of the two stable solutions.

    The right solution, R = I + R A, grows paths at their ends, as a search from a source does. The
    left one, L = I + A L, grows them at their beginnings, as routers do for a destination.
    """

    def __init__(self, A: Matrix[Any], answers: Mapping[str, Paths]) -> None:
        self.A, self.s = A, complete(choosing(A, "a best path").semiring)
        self.answers = {
            **answers,
            "Left": self._stable(left=True),
            "Right": self._stable(left=False),
        }
        self.best: Paths = {}
        self.is_exact: dict[Label, bool] = {}  # whether every path from that source was tried
        self._seen: dict[Label, list[Path]] = {}
        for source in A.row_labels:
            self._look_from(source)

    def _stable(self, left: bool) -> Paths:
        """A vertex whose solution never settles has no paths here."""
        s, found = self.s, {}
        edges = [(v, u, x) if left else (u, v, x) for u, v, x in self.A.entries()]

        def extend(value: Any, arc: Any) -> Any:
            longer = s.mul(arc, value) if left else s.mul(value, arc)
            return None if s.same(longer, s.zero) else longer

        network = Propagator(edges, extend=extend, choose=s.add, labels=self.A.row_labels)
        for root in self.A.row_labels:
            with suppress(DivergenceError):
                solution = network.solve({root: s.one})
                for path in filter(None, map(solution.path, solution.values.keys() - {root})):
                    way = path.vertices[::-1] if left else path.vertices
                    found[way[0], way[-1]] = Path(way, path.weight)
        return found

    def _look_from(self, source: Label) -> None:
        known = (x for paths in self.answers.values() for (u, _), x in paths.items() if u == source)
        paths = walks(self.s, edges_by_tail(self.A), source)
        seen = self._seen[source] = [x for x in known if len({*x.vertices}) == len(x.vertices)]
        next(paths)
        for most in FIRST_LOOK, MOST_LOOKS:
            seen += (batch := list(islice(paths, most)))
            self.is_exact[source] = len(batch) < most
            for path in seen:
                old = self.best.setdefault(pair := (source, path.vertices[-1]), path)
                self.best[pair] = path if self.s.precedes(path.weight, old.weight) else old
            if self.is_exact[source] or not self.missed(source):
                break

    def is_wrong(self, u: Label, v: Label, weight: Any) -> bool:
        best = self.best.get((u, v))
        is_worse = best is not None and self.s.precedes(best.weight, weight)
        return bool(
            best and is_worse and not close(best.weight, weight, 1e-6)
        )  # that is no rounding

    def missed(self, source: Label) -> dict[Label, str]:
        """For each vertex to which a better path shows, the first of the answers that misses it."""
        found: dict[Label, str] = {}
        for name, paths in self.answers.items():
            for v in self.A.row_labels:
                if (source, v) in paths and self.is_wrong(source, v, paths[source, v].weight):
                    found.setdefault(v, name)
        return found

    def weight(self, vertices: Sequence[Label]) -> Any:
        return reduce(self.s.mul, (self.A.at[u, v] for u, v in pairwise(vertices)))

    @cached_property
    def _sequels(self) -> list[Any]:
        weights = [x for _, _, x in self.A.entries()] + [x.weight for x in self.best.values()]
        return [self.s.one, *list({show(x): x for x in weights}.values())[:MOST_SEQUELS]]

    def front(self, u: Label, v: Label) -> list[Path]:
        """The paths that no other equals whatever of this graph comes before or after them."""
        s = self.s
        kept: list[Path] = []
        paths = [self.best[u, v], *(x for x in self._seen[u] if x.vertices[-1] == v)]

        def beats(a: Path, b: Path) -> bool:
            return all(
                s.dominates(s.mul(a.weight, c), s.mul(b.weight, c))
                and s.dominates(s.mul(c, a.weight), s.mul(c, b.weight))
                for c in self._sequels
            )

        for path in paths[:MOST_POINTS]:
            if not any(beats(other, path) for other in kept):
                kept = [*(other for other in kept if not beats(path, other)), path]
        return kept
