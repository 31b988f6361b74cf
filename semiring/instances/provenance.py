"""Which edges a connection depends on."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from semiring.extend import Algebra, ElementError, quote

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy

Witnesses = frozenset[frozenset[Hashable]]


@dataclass(frozen=True)
class Provenance(Algebra[Witnesses]):
    """The minimal sets of edges that connect two vertices, as a frozenset of frozensets.

    An edge is known by its weight if that is a string or a tuple, and else as (u, v).
    """

    lawful = True
    zero = frozenset()
    one = frozenset({frozenset()})
    dtype = "object"
    properties = frozenset({"commutative", "idempotent", "absorptive"})
    measures = ()

    def add(self, a: Witnesses, b: Witnesses) -> Witnesses:
        return _minimal(a | b)

    def mul(self, a: Witnesses, b: Witnesses) -> Witnesses:
        return _minimal({x | y for x in a for y in b})

    def star(self, a: Witnesses) -> Witnesses:
        return self.one

    def lift(self, u: Any, v: Any, weight: Any) -> Any:
        if isinstance(weight, frozenset | set):
            return weight
        return frozenset({frozenset({weight if isinstance(weight, str | tuple) else (u, v)})})

    def as_element(self, value: Any) -> Witnesses:
        if isinstance(value, str):
            return frozenset({frozenset({value})})
        sets = (frozenset, set, list)
        if not isinstance(value, sets) or not all(isinstance(edges, sets) for edges in value):
            raise ElementError(f"{quote(value)} is neither a name nor a set of sets of names")
        return _minimal(map(frozenset, value))

    def carrier(self) -> SearchStrategy[Witnesses]:
        """A Hypothesis strategy that draws elements, for the law check."""
        from hypothesis import strategies as st

        return st.lists(st.frozensets(st.sampled_from("abcd")), max_size=3).map(self.as_element)


def _minimal(sets: Iterable[frozenset[Hashable]]) -> Witnesses:
    kept: list[frozenset[Hashable]] = []
    for edges in sorted(sets, key=len):
        if not any(smaller <= edges for smaller in kept):
            kept.append(edges)
    return frozenset(kept)
