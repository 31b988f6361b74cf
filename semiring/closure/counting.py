"""Counting the walks before they are listed."""

from __future__ import annotations

from dataclasses import dataclass

from semiring.algebra.base import Algebra
from semiring.elements.arrays import Array
from semiring.errors import TooLargeError
from semiring.support.memory import require_memory

LONGEST_LIST = 1 << 24


@dataclass(frozen=True)
class Walks(Algebra[float]):
    """How many there are, up to `most`."""

    most: float
    zero, one, dtype, lawful = 0.0, 1.0, "float64", True

    def add(self, a: float, b: float) -> float:
        return min(a + b, self.most)

    def mul(self, a: float, b: float) -> float:
        return min(a * b, self.most)

    def star(self, a: float) -> float:
        return self.most if a else 1.0


def require_lists(lengths: Array, item_bytes: int) -> None:
    if (longest := int(lengths.max(initial=0))) > LONGEST_LIST:
        raise TooLargeError(
            f"an entry would list {longest:,} walks, and the most is {LONGEST_LIST:,}. Ask for "
            "fewer, or take them one by one from ranked_paths"
        )
    require_memory(lengths.sum() * item_bytes, "these lists", "Ask for fewer walks")
