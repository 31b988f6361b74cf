"""The centre by average distance."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from algorithms._distances import lengths, summaries, winners
from semiring import Matrix
from semiring.extend import Label, Result


@dataclass(frozen=True)
class Median(Result):
    """The `vertices` with the best `total` of distances."""

    vertices: tuple[Label, ...]
    total: Any


def graph_median(A: Matrix[Any], *, direction: str = "out") -> Median:
    """The vertices with the best total of distances, and that total. Boolean counts hops.

    The total is the semiring's product, which for `MinPlus` is the sum. With "both", it is that
    of the distances out and the distances in.
    """
    D = lengths(A, direction, "the median")
    return Median(*winners(A, D, summaries(D, direction, by="product"), direction))
