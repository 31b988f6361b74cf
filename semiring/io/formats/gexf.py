"""Gephi's GEXF.

NetworkX's reader is not used: it refuses mixed directions, drops defaults, and expands entities.
"""

from __future__ import annotations

from semiring.graph.edges import EdgeTable
from semiring.io.formats.markup import Attributes, edge_table
from semiring.io.formats.xml import GraphReader
from semiring.io.source import Source
from semiring.support.text import quote


def recognises(head: str) -> bool:
    return "<gexf" in head and head.lstrip().startswith("<")


def read(source: Source) -> EdgeTable:
    reader = _Reader(source)
    reader.parse()
    if any("weight" in edge.attributes for edge in reader.edges):
        reader.defaults.setdefault("weight", 1.0)  # by the schema; Gephi leaves a 1 out
    for edge in reader.edges:
        edge.attributes.pop("networkx_key", None)
        edge.attributes = reader.defaults | edge.attributes
    return edge_table(source, reader.nodes, reader.edges, texts=("label", "kind"))


class _Reader(GraphReader):
    format = "GEXF"

    def __init__(self, source: Source) -> None:
        super().__init__(source)
        self.defaults: Attributes = {}
        self._declared = {"weight": ("weight", "double")}  # each attribute's name and type, by id
        self._last = "", ""
        self._declares_for_edges = False
        self._edge: Attributes | None = None

    def opens(self, tag: str, given: dict[str, str]) -> None:
        if tag == "graph":
            self.open_graph(given.get("defaultedgetype", "undirected"))
        elif tag == "attributes":
            self._declares_for_edges = given["class"] == "edge"
        elif tag == "attribute" and self._declares_for_edges:
            self._last = given.get("title", given["id"]), given.get("type", "string")
            self._declared[given["id"]] = self._last
        elif tag == "node":
            self.nodes[given["id"]] = {"label": given.get("label")}
        elif tag == "edge":
            self._edge = self.open_edge(given, given.get("type"))
            self._edge |= {name: given[name] for name in ("label", "kind") if name in given}
            if "weight" in given:
                self._edge["weight"] = self.typed("weight", "double", given["weight"])
        elif tag == "attvalue" and self._edge is not None:
            name, kind = self._declared[given.get("for") or given["id"]]
            value = self.typed(name, kind, given["value"])
            if self._edge.setdefault(name, value) is not value and self._edge[name] != value:
                self.refuse(f"this edge has several values of {quote(name)}; export one moment")

    def closes(self, tag: str, text: str) -> None:
        if tag == "default" and self._declares_for_edges and text.strip():
            self.defaults[self._last[0]] = self.typed(*self._last, text)
        elif tag == "edge":
            self._edge = None
