"""From the command line's options to a graph and a matrix."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, Any

from typer import Argument, Option

from algorithms.cli.console import tell
from semiring import (
    Boolean,
    Graph,
    InputError,
    Matrix,
    MaxMin,
    MinPlus,
    Semiring,
    read_graph,
    set_threads,
)
from semiring.extend import Label, complete
from semiring.graph.numerals import parse
from semiring.io.reader import FORMATS
from semiring.support.text import counted, listing, quote


def _text(metavar: str, help: str) -> Any:
    return Option(metavar=metavar, help=help)


@dataclass
class Input:
    file: Annotated[str, Argument(metavar="FILE", help="The graph, or - for standard input.")]
    weight: Annotated[str | None, _text("COLUMN", "The weights; for pairs, FIRST,SECOND.")] = None
    cost: Annotated[str | None, _text("COLUMN", "The costs or distances.")] = None
    capacity: Annotated[str | None, _text("COLUMN", "The capacities.")] = None
    missing: Annotated[str | None, _text("skip|NUMBER", "What to do with a blank weight.")] = None
    largest_component: Annotated[
        bool, Option("--largest-component", help="Keep only the largest strong component.")
    ] = False
    vertices: Annotated[str | None, _text("A,B,C", "Keep only these vertices.")] = None
    format: Annotated[
        str | None,
        _text("NAME", f"One of {', '.join(FORMATS)}."),
    ] = None
    directed: Annotated[
        bool | None, Option("--directed/--undirected", help="Overrule the file.")
    ] = None
    endpoints: Annotated[str | None, _text("FROM,TO", "The columns of an edge's ends.")] = None
    header: Annotated[
        bool | None, Option("--header/--no-header", help="Whether the first row holds names.")
    ] = None
    delimiter: Annotated[str | None, _text("CHAR", "One character, or tab.")] = None
    decimal: Annotated[str | None, _text("CHAR", "The decimal mark.")] = None
    encoding: Annotated[str | None, _text("NAME", "Such as cp1252.")] = None
    sheet: Annotated[str | None, _text("NAME", "The sheet of a workbook.")] = None
    threads: Annotated[int | None, _text("COUNT", "By default, one for each core.")] = None

    @cached_property
    def _whole(self) -> Graph:
        set_threads(self.threads)
        graph = read_graph(
            self.file,
            format=self.format,
            directed=self.directed,
            encoding=self.encoding,
            endpoints=None if self.endpoints is None else _split(self.endpoints),
            delimiter={"tab": "\t", "\\t": "\t"}.get(self.delimiter or "", self.delimiter),
            decimal=self.decimal,
            header=self.header,
            sheet=self.sheet,
        )
        if self.vertices is None:
            return graph
        return graph.subgraph(vertices_named(graph, [self.vertices]) or ())

    def _zones(self) -> str | None:
        count = len(self._whole.vertices) - len(self._whole.through)
        return counted(count, "zone") if count else None

    def _component(self, graph: Graph) -> Graph:
        if not self.largest_component:
            return graph
        kept = graph.largest_component()
        tell(
            "note",
            f"the largest component has {len(kept.vertices):,} of {len(graph.vertices):,} vertices",
        )
        return kept

    def for_paths(self) -> tuple[Graph, tuple[Label, ...] | None]:
        """The graph, and the vertices that a path may pass if that is not all of them."""
        if zones := self._zones():
            tell("note", f"paths may start or end at the {zones}, but not pass through")
        graph = self._component(self._whole)
        return graph, graph.through if zones else None

    def without_zones(self) -> Graph:
        if not (zones := self._zones()):
            return self._component(self._whole)
        tell("note", f"left out the {zones}, which a path may not pass through")
        return self._component(self._whole.subgraph(self._whole.through))

    def usual_semiring(self, graph: Graph) -> Semiring[Any]:
        if self.capacity and not (self.cost or self.weight):
            return MaxMin()
        return MinPlus() if graph.columns else Boolean()

    def columns_for(self, graph: Graph, S: Semiring[Any]) -> Any:
        """The `weight` argument of `graph.matrix`."""
        if self.weight is not None:
            return self.weight if self.weight in graph.columns else tuple(_split(self.weight))
        if self.cost is None and self.capacity is None:
            return None
        given, measures = {"cost": self.cost, "capacity": self.capacity}, complete(S).measures
        if len(measures) > 1 and set(measures) <= set(given):
            return tuple(given[measure] for measure in measures)
        named = tuple(filter(None, given.values()))
        if len(measures) == 1:
            return given.get(measures[0]) or named[0]
        return named if measures else None

    @property
    def fill(self) -> Any:
        """The `missing` argument of `graph.matrix`."""
        missing: Any = self.missing
        if missing not in (None, "skip") and (missing := parse(missing, ".")) is None:
            raise InputError(f"--missing takes skip or a number, not {quote(self.missing)}")
        return missing

    def matrix(self, graph: Graph, S: Semiring[Any]) -> Matrix[Any]:
        return graph.matrix(S, self.columns_for(graph, S), missing=self.fill)


def _split(text: str) -> list[str]:
    return [part.strip() for part in text.split(",")]


def vertices_named(graph: Graph, texts: list[str] | None) -> list[Label] | None:
    """The vertices that these words name. A word that is no label may be several, with commas."""
    if not texts:
        return None
    known = {str(vertex): vertex for vertex in graph.vertices}
    names = [name for text in texts for name in ([text] if text in known else _split(text))]
    for name in names:
        if name not in known:
            raise InputError(
                f"there is no vertex {quote(name)}; the vertices are {listing(known, 8)}"
            )
    return [known[name] for name in dict.fromkeys(names)]
