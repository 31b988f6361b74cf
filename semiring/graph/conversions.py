"""Edge tables from and to pandas and NetworkX."""

from __future__ import annotations

from typing import Any

import numpy as np

from semiring.elements.structure import has_nan
from semiring.errors import InputError, require, warn
from semiring.graph import columns, evidence
from semiring.graph.directions import oriented
from semiring.graph.edges import EdgeTable, attribute_columns, column_of, is_undirected
from semiring.graph.evidence import named_ends
from semiring.matrix.labels import as_label, in_usual_order, number_vertices

SAMPLE = 200  # rows


def from_pandas(frame: Any, endpoints: Any, directed: bool | None) -> EdgeTable:
    if not isinstance(frame, require("pandas", "pandas").DataFrame):
        raise InputError(f"from_pandas takes a DataFrame, not {type(frame).__name__}")
    if _is_table(frame, endpoints):
        raise InputError("this is a table of distances, not of edges; use Matrix(frame, semiring)")
    if frame.index.nlevels > 1 or _has_end_as_index(frame, endpoints):
        frame = frame.reset_index()
    names = list(frame.columns)
    if len(set(map(str, names))) < len(names):
        raise InputError("two columns of the DataFrame have the same name")
    ends = _guessed_ends(frame) if endpoints is None else columns.chosen_ends(names, endpoints)
    cells = [frame[name].astype(object).where(frame[name].notna(), None).tolist() for name in names]
    for end in ends:
        if None in cells[end]:
            raise InputError(f"row {frame.index[cells[end].index(None)]} has no {names[end]}")
    tails, heads = (cells[end] for end in ends)
    known = frame.attrs.get("vertices")
    covers_all = known is not None and set(known) >= {*tails, *heads}
    arrays = {str(name): column_of(cells[i]) for i, name in enumerate(names) if i not in ends}
    vertices, *places = number_vertices(tails, heads, known if covers_all else None)
    zones = set(frame.attrs.get("zones", ()))
    passable = np.array([vertex not in zones for vertex in vertices.values]) if zones else None
    table = EdgeTable(vertices, places[0], places[1], False, arrays, passable=passable)
    return oriented(table, directed, lambda row: f"row {frame.index[row]}")


def _samples(frame: Any) -> list[list[str]]:
    return [list(map(str, column.dropna())) for _, column in frame.head(SAMPLE).items()]


def _is_table(frame: Any, endpoints: Any) -> bool:
    if len(frame) < 2 or len(frame) != len(frame.columns) or named_ends(frame.columns, False):
        return False
    has_fractions = endpoints is None and any(map(evidence.has_fractions, _samples(frame)[:2]))
    return has_fractions or list(frame.index) == list(frame.columns) != list(range(len(frame)))


def _has_end_as_index(frame: Any, endpoints: Any) -> bool:
    """As after `set_index`. Row numbers and the names of edges are no end."""
    index, names = frame.index, [frame.index.name, *frame.columns]
    if endpoints is not None:
        is_named = isinstance(endpoints, tuple | list) and index.name in endpoints
        return is_named and index.name not in frame.columns
    if named_ends(frame.columns, letters=True) or index.name in frame.columns:
        return False
    if index.name is not None and (named_ends(names, letters=True) or len(names) == 2):
        return True
    if (index.name is None and index.dtype.kind in "iu") or len(names) < 2:
        return False
    first, *rest = map(set, _samples(frame))
    return not (rest and first & rest[0]) and bool(first & set(map(str, index[:SAMPLE])))


def _guessed_ends(frame: Any) -> tuple[int, int]:
    names = list(map(str, frame.columns))
    if ends := named_ends(names, letters=False):
        return ends
    ends = named_ends(names, letters=True)
    if not ends and len(names) not in (2, 3):
        raise evidence.unclear_ends(names)
    return evidence.vetted(names, _samples(frame), ends or (0, 1), warn)


def to_pandas(table: EdgeTable) -> Any:
    pandas = require("pandas", "pandas")
    names = table.vertices.take
    data: dict[str, Any] = {
        "source": list(names(table.tails).values),
        "target": list(names(table.heads).values),
    }
    for name, values in table.columns.items():
        data[name + "_" * (name in data)] = values.copy()
    if table.both_ways.any():
        data["directed"] = ~table.both_ways
    frame = pandas.DataFrame(data)
    frame.attrs["vertices"] = table.vertices.as_tuple  # their order, and those with no edge
    if table.passable is not None:
        frame.attrs["zones"] = names(np.flatnonzero(~table.passable)).as_tuple
    return frame


def from_networkx(graph: Any) -> EdgeTable:
    if not isinstance(graph, require("networkx", "networkx").Graph):
        raise InputError(f"from_networkx takes a NetworkX graph, not {type(graph).__name__}")
    edges = list(graph.edges(data=True))
    order = in_usual_order(list(map(as_label, graph)))
    numbered = number_vertices([e[0] for e in edges], [e[1] for e in edges], order)
    return EdgeTable(*numbered, not graph.is_directed(), attribute_columns([e[2] for e in edges]))


def to_networkx(table: EdgeTable) -> Any:
    networkx, names = require("networkx", "networkx"), table.vertices.values
    undirected = is_undirected(table.both_ways)
    graph = networkx.MultiGraph() if undirected else networkx.MultiDiGraph()
    graph.add_nodes_from(names)
    lists = {name: values.tolist() for name, values in table.columns.items()}
    for i, (u, v) in enumerate(zip(table.tails.tolist(), table.heads.tolist(), strict=True)):
        data = {name: x[i] for name, x in lists.items() if x[i] is not None and not has_nan(x[i])}
        returns = table.both_ways[i] and not undirected and u != v
        for tail, head in [(u, v), (v, u)] if returns else [(u, v)]:
            graph.add_edges_from(
                [(names[tail], names[head], graph.new_edge_key(names[tail], names[head]), data)]
            )
    return graph
