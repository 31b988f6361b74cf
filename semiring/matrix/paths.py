"""What lies behind an entry of the closure."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from copy import copy
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any, Generic

import numpy as np

from semiring.closure.tree import Walk
from semiring.elements.arrays import Array
from semiring.elements.structure import close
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

    @cached_property
    def edges(self) -> tuple[tuple[Label, Label, Element], ...]:
        """A (u, v, weight) for each step, with the weight of that very edge among parallel ones."""
        weights = vars(self).get("_weights", tuple)()
        return tuple(zip(self.vertices, self.vertices[1:], weights, strict=False))

    def __getstate__(self) -> dict[str, Any]:
        return {name: x for name, x in vars(self).items() if name[0] != "_"} | {"edges": self.edges}

    def _facts(self) -> dict[str, str]:
        return super()._facts() | {"vertices": arrows(self.vertices)}


def labelled(walks: Sequence[Walk], vertices: Labels, block: Block) -> tuple[Path, ...]:
    """The weights of the edges are looked up in `block` only if they are asked for."""
    is_long = walks and len(walks[0][0]) > max(100, len(vertices) // 8)
    names, found = vertices.as_tuple if is_long else vertices.values, []
    for places, weight, steps in walks:
        found.append(path := Path(tuple([names[i] for i in places]), weight))
        vars(path)["_weights"] = steps or partial(_weights_along, block, places, weight)
    return tuple(found)


def _weights_along(block: Block, places: list[int], weight: Any) -> list[Any]:
    """Of the items in each list, those whose product is the weight."""
    entries = block.engine.values(
        block.at(np.array(places[:-1], int), np.array(places[1:], int))
    ).tolist()
    if not block.engine.holds_lists:
        return entries  # type: ignore[no-any-return]
    s = block.engine.of_items.algebra
    choices: list[tuple[Any, Any]] = [(s.one, None)]
    for items in entries:
        longer = [(s.mul(x, item), (item, earlier)) for x, earlier in choices for item in items]
        choices = []
        for x, chosen in longer:
            beats = s.dominates if block.engine.chooses else s.same
            if not any(beats(y, x) for y, _ in choices):
                choices = [*((y, c) for y, c in choices if not beats(x, y)), (x, chosen)]
    chosen = next((c for x, c in choices if close(x, weight, 1e-6)), choices[0][1])
    weights = []
    while chosen:
        item, chosen = chosen
        weights.append(item)
    return weights[::-1]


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
        path = Path(found[0].vertices, (found[0].weight,))
        vars(path)["edges"] = tuple((u, v, (weight,)) for u, v, weight in found[0].edges)
        return path
    return found[0] if found else None
