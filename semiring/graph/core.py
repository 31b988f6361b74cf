"""`Graph`: an edge table that has not chosen a semiring yet."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, TypeVar

import numpy as np

from semiring.algebra.base import Algebra
from semiring.algebra.define import complete
from semiring.algebra.protocol import Semiring
from semiring.elements.arrays import OBJECT, Array, objects
from semiring.errors import InputError, warn
from semiring.graph import conversions, dataframes, durations
from semiring.graph.columns import Columns, Spelling, Unclear
from semiring.graph.edges import EdgeTable, blanks, is_undirected
from semiring.graph.weights import as_words, columns_for, needs_no_weights
from semiring.matrix.core import Matrix
from semiring.matrix.labels import Label, Labels
from semiring.matrix.triples import edge_matrix
from semiring.storage import Pattern
from semiring.support.text import arrows, counted, listing, quote

S = TypeVar("S", bound=Semiring[Any])


@dataclass(frozen=True, eq=False, repr=False)
class Graph:
    """Vertices, and edges with named columns. Parallel edges stay apart until `matrix`.

    Make one with `read_graph`, `Graph.from_frame` or `Graph.from_networkx`.
    """

    _vertices: Labels
    _tails: Array
    _heads: Array
    _both_ways: Array
    columns: Columns
    _passable: Array | None = None
    _source: str = ""
    _lines: Array | None = None
    _spellings: Mapping[str, Spelling] | None = None
    _start: Label | None = None
    _finals: Mapping[Label, float] | None = None

    @classmethod
    def _of(cls, table: EdgeTable, source: str = "") -> Graph:
        return cls(
            table.vertices,
            table.tails,
            table.heads,
            np.broadcast_to(table.both_ways, len(table.tails)),
            Columns(table.columns),
            table.passable,
            source,
            table.lines,
            table.spellings,
            table.start,
            table.finals,
        )

    @property
    def _table(self) -> EdgeTable:
        ends = self._tails, self._heads, self._both_ways
        origin = self._lines, self._spellings or {}
        return EdgeTable(
            self._vertices, *ends, self.columns, *origin, self._passable, self.start, self.finals
        )

    @property
    def vertices(self) -> tuple[Label, ...]:
        """Their labels, in the order that a matrix will have."""
        return self._vertices.as_tuple

    @property
    def edges(self) -> tuple[tuple[Label, Label], ...]:
        """The two ends of each row of the edge table. An undirected edge is one row."""
        ends = (self._vertices.take(end).values for end in (self._tails, self._heads))
        return tuple(zip(*ends, strict=True))

    @property
    def directed(self) -> bool:
        """False if every edge goes both ways."""
        return not is_undirected(self._both_ways)

    @property
    def through(self) -> tuple[Label, ...]:
        """The vertices that a path may pass: all but the zones of a TNTP file."""
        if self._passable is None:
            return self.vertices
        return self._vertices.take(np.flatnonzero(self._passable)).as_tuple

    @property
    def start(self) -> Label | None:
        """An automaton's start state, or None."""
        return self._start

    @property
    def finals(self) -> dict[Label, float]:
        """An automaton's final states, each with its weight."""
        return dict(self._finals or {})

    def __repr__(self) -> str:
        sizes = (
            counted(len(self._vertices), "vertex", "vertices"),
            counted(len(self._tails), "edge"),
        )
        columns = f"columns {listing(self.columns)}" if self.columns else "no columns"
        return f"<{'' if self.directed else 'undirected '}Graph: {', '.join(sizes)}, {columns}>"

    def subgraph(self, vertices: Iterable[Hashable]) -> Graph:
        """These vertices, in the order that they have here, and the edges between them."""
        return self._induced(self._vertices.mask(vertices))

    def largest_component(self) -> Graph:
        """The largest set of vertices that all reach each other; the first, if several tie."""
        if not (n := len(self._vertices)):
            return self
        tails = np.concatenate([self._tails, self._heads[self._both_ways]])
        heads = np.concatenate([self._heads, self._tails[self._both_ways]])
        component = Pattern.of((n, n), tails, heads).components
        return self._induced(component == component[np.bincount(component)[component].argmax()])

    def _induced(self, inside: Array) -> Graph:
        place, edges = np.cumsum(inside) - 1, self._rows(inside[self._tails] & inside[self._heads])
        kept = self._vertices.take(np.flatnonzero(inside))
        return replace(
            edges,
            _vertices=kept,
            _start=None if self.start is None or kept.find(self.start) is None else self.start,
            _finals={x: w for x, w in self.finals.items() if kept.find(x) is not None},
            _tails=place[edges._tails],
            _heads=place[edges._heads],
            _passable=None if self._passable is None else self._passable[inside],
        )

    def _rows(self, kept: Array) -> Graph:
        return Graph._of(self._table.rows(kept), self._source)

    def matrix(
        self, semiring: S, weight: str | Sequence[str | None] | None = None, *, missing: Any = None
    ) -> Matrix[S]:
        """Make the adjacency matrix over a semiring. Parallel edges are added.

        Parameters
        ----------
        semiring : Semiring
        weight : str or sequence of str, optional
            The column of weights, or several for a semiring of tuples. By default, the obvious one.
            Durations count in seconds.
        missing : "skip" or a weight, optional
            Leave out an edge whose weight is blank, or put this in its place.

        Raises
        ------
        InputError
            If no column is obvious, or a weight is blank or no element.

        Examples
        --------
        >>> from semiring import MaxMin, read_graph
        >>> read_graph("docs/paper-example.csv").matrix(MaxMin(), "capacity").at[2, 5]
        9.0
        """
        s, graph = complete(semiring), self
        names = columns_for(s, weight, self.columns, is_automaton=self.start is not None)
        if isinstance(s.one, str):
            spellings = self._spellings or {}
            graph = self._with(
                {x: as_words(self.columns[x], spellings.get(x), missing) for x in names}
            )
        graph, weights = graph._in_seconds(names, s)._weights(names, missing)
        if len(weights) > 1:
            values = objects(list(zip(*(column.tolist() for column in weights), strict=True)))
        elif weights:
            values = weights[0]
        elif needs_no_weights(s):
            values = np.full(len(graph._tails), None)
        else:
            unused = f"; no column of {listing(self.columns)} holds any" if self.columns else ""
            warn(f"the graph has no weights, so each edge weighs 1{unused}")
            values = np.ones(len(graph._tails), int)
        axes, ends = (self._vertices, self._vertices), (graph._tails, graph._heads)
        place = partial(graph._place, names=names)
        return Matrix._of(edge_matrix(s, axes, ends, values, graph._both_ways, place), *axes)

    def rows(self, *columns: str, missing: Any = None) -> list[tuple[Any, ...]]:
        """List `(u, v, *values)` for each edge, as `Propagator` and `cycle_ratio` take them.

        Parallel edges stay apart, an undirected one comes each way, and durations are seconds.
        `missing` is as in `matrix`.

        Examples
        --------
        >>> from semiring import read_graph
        >>> read_graph("docs/paper-example.csv").rows("cost", "capacity")[0]
        (1, 2, 1, 4)
        """
        names = [self.columns.name_of(name) for name in columns]
        graph, weights = self._in_seconds(names)._weights(names, missing)
        cells = zip(graph.edges, *(x.tolist() for x in weights), strict=True)
        rows = [(*ends, *values) for ends, *values in cells]
        back = np.flatnonzero(graph._both_ways & (graph._tails != graph._heads))
        return rows + [(v, u, *values) for u, v, *values in (rows[i] for i in back)]

    def _weights(self, names: list[str], missing: Any) -> tuple[Graph, list[Array]]:
        graph = self
        if isinstance(missing, str) and missing == "skip" and names:
            graph = graph._rows(~np.any([blanks(graph.columns[name]) for name in names], axis=0))
        return graph, [graph._filled(name, missing) for name in names]

    def _in_seconds(self, names: list[str], s: Algebra[Any] | None = None) -> Graph:
        spans = {x: self.columns[x] for x in names if durations.are_durations(self.columns[x])}
        return self._with({name: durations.as_weights(cells, s) for name, cells in spans.items()})

    def _with(self, columns: Mapping[str, Array]) -> Graph:
        return replace(self, columns=Columns({**self.columns, **columns}))

    def _filled(self, name: str, missing: Any) -> Array:
        values = self.columns[name]
        if values.dtype == OBJECT:
            for i, cell in enumerate(values):
                if isinstance(cell, Unclear):
                    raise InputError(f"{self._place(i, [name])}: {cell.reason}")
        if not (absent := blanks(values)).any():
            return values
        if missing is None:
            raise InputError(
                f"{self._place(int(absent.argmax()), [name])}: the value is blank or NaN, as on "
                f"{counted(int(absent.sum()), 'edge')} in all. Give missing='skip' to leave such "
                "edges out, or missing=NUMBER to fill them in"
            )
        if values.dtype.kind == "f":  # so that a duration fills in among seconds
            missing = durations.seconds(missing)
        return objects(
            [missing if blank else x for x, blank in zip(values.tolist(), absent, strict=True)]
        )

    def _place(self, edge: int, names: list[str]) -> str:
        ends = arrows((self._vertices.values[x[edge]] for x in (self._tails, self._heads)), quote)
        parts = [self._source] if self._source else []
        if self._lines is not None:
            parts.append(f"line {self._lines[edge]}")
        return ", ".join([*parts, f"edge {ends}", *(f"column {quote(name)}" for name in names)])

    @classmethod
    def from_frame(
        cls, frame: Any, *, endpoints: Sequence[Any] | None = None, directed: bool | None = None
    ) -> Graph:
        """Make a graph from a frame with a row for each edge. A null is a blank.

        Parameters
        ----------
        frame : a DataFrame of pandas or Polars, or a Table of Arrow
        endpoints : pair of str or int, optional
            The columns of an edge's ends, by name or by position.
        directed : bool, optional
            Overrules what the columns say.

        Raises
        ------
        InputError
            If an end is blank, or it is unclear which columns hold the ends.

        Examples
        --------
        >>> import polars
        >>> from semiring import Graph
        >>> Graph.from_frame(polars.DataFrame({"from": ["a"], "to": ["b"], "km": [2.5]}))
        <Graph: 2 vertices, 1 edge, columns km>
        """
        return cls._of(dataframes.edge_table(frame, endpoints, directed))

    @classmethod
    def from_pandas(
        cls, frame: Any, *, endpoints: Sequence[Any] | None = None, directed: bool | None = None
    ) -> Graph:
        """As `from_frame`, for pandas alone."""
        return cls._of(dataframes.from_pandas(frame, endpoints, directed))

    def to_pandas(self) -> Any:
        """Columns source, target, the graph's own, and `directed` if some edge is not."""
        return conversions.to_pandas(self._table)

    @classmethod
    def from_networkx(cls, graph: Any) -> Graph:
        """From any of the four NetworkX graph classes. Edge attributes become columns."""
        return cls._of(conversions.from_networkx(graph))

    def to_networkx(self) -> Any:
        """A `MultiDiGraph`, or a `MultiGraph` if no edge is directed."""
        return conversions.to_networkx(self._table)
