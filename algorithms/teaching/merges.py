"""The two merges of fronts, watched through the method that both use to extend their result."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from algorithms.flows import Front
from semiring import DistanceFlow, Matrix
from semiring.support.text import legible, show

Pair = tuple[Any, Any]


@dataclass(frozen=True, repr=False)
class MergeStep:
    """The pair that the merge looked at, and the front after that."""

    sentence: str
    pair: Pair
    front: Front

    def __repr__(self) -> str:
        return legible(f"{self.sentence} So far: {show(self.front)}")


class _Read(tuple[Pair, ...]):
    """A front that remembers which of its pairs was read last."""

    last: Pair

    def __getitem__(self, index: Any) -> Any:
        self.last = super().__getitem__(index)
        return self.last


class _Watched(DistanceFlow):
    def __init__(self, x: Any, y: Any) -> None:
        super().__init__()
        both = Matrix([[x, y]], DistanceFlow())
        self.x, self.y = _Read(both[0, 0]), _Read(both[0, 1])
        self.seen: list[tuple[Pair, Pair, Pair, Front]] = []

    def _append(self, item: Any, z: Any, count: int, pair: Pair) -> int:
        a, b = (getattr(front, "last", pair) for front in (self.x, self.y))
        if pair not in (a, b) and (a[0] % 1 or b[0] % 1):  # a matrix makes 0.2 + 0.4 just 0.6
            (pair,) = (Matrix([[a]], DistanceFlow()) @ Matrix([[b]], DistanceFlow()))[0, 0]
        count = super()._append(item, z, count, pair)
        self.seen.append((a, b, pair, tuple(z[:count])))
        return count

    def steps(self, origin: Callable[[Pair, Pair, Pair], str]) -> Iterator[MergeStep]:
        before: Front = ()
        for a, b, pair, front in self.seen:
            if front == before:
                fate = f"Drop it: {show(front[-1])} is as short and as wide."
            elif len(front) == len(before):
                fate = f"It replaces {show(before[-1])}, which is as long but narrower."
            else:
                fate = "Keep it: nothing so far carries as much."
            yield MergeStep(f"{origin(a, b, pair)} {fate}", pair, front)
            before = front


def sum_steps(x: Any, y: Any) -> Iterator[MergeStep]:
    """Algorithm 3: the sum of two fronts of (distance, flow), a pair at a time."""
    watched = _Watched(x, y)
    watched.add(watched.x, watched.y)
    return watched.steps(lambda a, b, pair: f"The shortest pair left is {show(pair)}.")


def product_steps(x: Any, y: Any) -> Iterator[MergeStep]:
    """Algorithm 4: the product of two fronts, which always moves on from the narrower pair."""
    watched = _Watched(x, y)
    watched.mul(watched.x, watched.y)
    return watched.steps(lambda a, b, pair: f"{show(a)} ⊗ {show(b)} = {show(pair)}.")
