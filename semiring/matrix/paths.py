"""What lies behind an entry of the closure."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from copy import copy
from dataclasses import dataclass
from typing import Generic

from semiring.closure.tree import Walk
from semiring.elements.arrays import Array
from semiring.errors import DivergenceError
from semiring.inference.requirements import selective
from semiring.matrix.labels import Labels
from semiring.paths.witness import diverging_cycle
from semiring.runtime.engine import Engine
from semiring.storage import Block
from semiring.storage.vetting import vet
from semiring.support.generics import Element
from semiring.support.results import Label, Result
from semiring.support.text import arrows, listing, quote


@dataclass(frozen=True)
class Path(Result, Generic[Element]):
    """A path's vertices, and the product of its edges. Only a walk of `KBest` repeats a vertex."""

    vertices: tuple[Label, ...]
    weight: Element

    def _facts(self) -> dict[str, str]:
        return super()._facts() | {"vertices": arrows(self.vertices)}


def labelled(walks: list[Walk], vertices: Labels) -> tuple[Path, ...]:
    names = vertices.as_tuple if walks and len(walks[0][0]) > 100 else vertices.values
    return tuple([Path(tuple([names[i] for i in places]), weight) for places, weight in walks])


def choosing(block: Block, purpose: str) -> Block:
    """The block, on a semiring whose sums are known, or checked, to be one of their terms."""
    vet([block], 0, laws=False)
    if (engine := block.engine).has("selective"):
        return block
    return block.using(Engine(selective(engine.algebra, purpose), engine.form, engine.flipped))


@contextmanager
def naming_divergence(
    vertices: Labels, block: Block | None, passable: Array | None = None
) -> Iterator[None]:
    """Turn the position that the lower layers blame into a label, and find its cycle in `block`."""
    try:
        yield
    except DivergenceError as error:
        if not isinstance(vertex := error.vertex, int):
            raise
        named, way = copy(error), ""
        named.cycle = None
        if block is not None and (cycle := diverging_cycle(block, error, passable)):
            first = cycle.index(vertex if vertex in cycle else min(cycle))
            vertex = cycle[first]
            named.cycle = tuple(vertices.values[i] for i in cycle[first:] + cycle[:first])
            way = ", round " + listing((*named.cycle, named.cycle[0]), 24, " → ")
        named.vertex = vertices.values[vertex]
        named.args = (
            f"the closure diverges at vertex {quote(named.vertex)}{way}: {error}. Mend that "
            "cycle, or ask for a part of the closure that avoids it, with sources=, targets= or "
            "through=",
        )
        raise named from error.__cause__


def for_listing(block: Block) -> Block:
    """Lists are kept as they are. Any other sum must be one of the paths."""
    return block if block.engine.holds_lists else choosing(block, "finding the paths behind a sum")


def single(found: tuple[Path, ...], block: Block) -> Path | None:
    """The one path of a selective semiring, with its weight as a whole element."""
    if found and block.engine.holds_lists:
        return Path(found[0].vertices, (found[0].weight,))
    return found[0] if found else None
