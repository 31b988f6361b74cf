"""Edge tables to pandas, and from and to NetworkX."""

from __future__ import annotations

from typing import Any

import numpy as np

from semiring.elements.structure import has_nan
from semiring.errors import InputError, require
from semiring.graph.edges import EdgeTable, attribute_columns, is_undirected
from semiring.matrix.labels import as_label, in_usual_order, number_vertices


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
    if table.start is not None or table.finals:
        frame.attrs |= {"start": table.start, "finals": dict(table.finals)}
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
