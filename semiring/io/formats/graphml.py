"""GraphML.

NetworkX's reader is not used: it refuses mixed directions, and loses defaults and parallel edges.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from semiring.graph.edges import EdgeTable
from semiring.io.formats.markup import Attributes, edge_table
from semiring.io.formats.xml import GraphReader
from semiring.io.source import Source


def recognises(head: str) -> bool:
    return "<graphml" in head and head.lstrip().startswith("<")


def read(source: Source) -> EdgeTable:
    reader = _Reader(source)
    reader.parse()
    for key in reader.keys.values():
        owners = [*reader.nodes.values()] if key.domain in ("node", "all") else []
        owners += [edge.attributes for edge in reader.edges if key.domain in ("edge", "all")]
        for attributes in owners if key.default is not None else ():
            attributes.setdefault(key.name, key.default)
    for edge in reader.edges:
        for end in (edge.tail, edge.head):
            reader.nodes.setdefault(end, {})
    return edge_table(source, reader.nodes, reader.edges)


@dataclass
class _Key:
    name: str
    domain: str
    kind: str
    default: Any = None


class _Reader(GraphReader):
    format = "GraphML"

    def __init__(self, source: Source) -> None:
        super().__init__(source)
        self.keys: dict[str, _Key] = {}
        self._owner: Attributes = {}  # the node or edge that is being read
        self._key = _Key("", "", "")
        self._inside_data = 0

    def opens(self, tag: str, given: dict[str, str]) -> None:
        if self._inside_data:  # such as yEd's drawing
            self._inside_data += 1
        elif tag == "key":
            name = given.get("attr.name") or given["id"]
            kind = given.get("attr.type", "drawing" if "yfiles.type" in given else "string")
            self._key = _Key("edge_id" if name == "key" else name, given.get("for", "all"), kind)
            self.keys[given["id"]] = self._key
        elif tag == "graph":
            self.open_graph(given.get("edgedefault", "undirected"))
        elif tag == "node":
            self._owner = self.nodes.setdefault(given["id"], {})
        elif tag == "edge":  # `type` is Gephi's
            self._owner = self.open_edge(given, given.get("directed") or given.get("type"))
        elif tag == "hyperedge":
            self.refuse("it has a hyperedge, and an edge of a graph has two ends")
        elif tag == "data":
            self._key = self.keys.get(given["key"]) or _Key(given["key"], "all", "string")
            self._inside_data = 1

    def closes(self, tag: str, text: str) -> None:
        key = self._key
        if self._inside_data > 1:
            if tag in ("NodeLabel", "EdgeLabel") and text.strip():
                self._owner.setdefault("label", text.strip())
        elif tag == "data" and key.kind != "drawing" and text.strip():
            self._owner[key.name] = self.typed(key.name, key.kind, text)
        elif tag == "default" and text.strip():
            key.default = self.typed(key.name, key.kind, text)
        elif tag in ("node", "edge"):
            self._owner = {}
        self._inside_data = max(self._inside_data - 1, 0)
