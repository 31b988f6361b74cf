"""What a `Propagator` found."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Generic, TypeVar

from semiring.elements.arrays import Array
from semiring.errors import InputError
from semiring.kernels.propagation import MERGED, UNREACHED
from semiring.matrix.labels import Labels
from semiring.matrix.paths import Path
from semiring.support.results import Label, Result
from semiring.support.text import listing, quote, show

V = TypeVar("V")


@dataclass(frozen=True, repr=False)
class Solution(Result, Generic[V]):
    """`values` has the value of each vertex that was reached."""

    values: dict[Label, V]
    _vertices: Labels = field(repr=False, compare=False)
    _winner: Array = field(repr=False, compare=False)
    _tails: Array = field(repr=False, compare=False)
    _arcs: Array = field(repr=False, compare=False)
    _passable: Array = field(repr=False, compare=False)

    def path(self, v: Label) -> Path[V] | None:
        """The path that brought v its value, or None if it has none. Its `edges` hold the arcs.

        Raises `InputError` if `choose` merged two values on the way, so that no one path did.
        """
        places, arcs = [self._vertices.position(v)], []
        if (arc := self._winner[places[0]]) == UNREACHED:
            return None
        while arc >= 0 and len(places) <= len(self._winner):
            places.append(u := self._tails[arc])
            arcs.append(self._arcs[arc])
            arc = self._winner[u] if self._passable[u] else -1
        names = [self._vertices.values[u] for u in reversed(places)]
        if arc >= 0 or arc == MERGED:
            how = (
                "came round a cycle"
                if arc >= 0
                else f"was merged from several at {quote(names[0])}"
            )
            raise InputError(f"no one path gives the value of {quote(v)}, which {how}")
        path = Path(tuple(names), self.values[names[-1]])
        vars(path)["edges"] = tuple(zip(names, names[1:], reversed(arcs), strict=False))
        return path

    def __repr__(self) -> str:
        return f"<Solution with {self}>"

    def _facts(self) -> dict[str, str]:
        return {"values": listing((f"{show(v)}: {show(x)}" for v, x in self.values.items()), 20)}
