"""GraphML, through Expat.

NetworkX's reader is not used: it refuses mixed directions, and loses defaults and parallel edges.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, NoReturn
from xml.parsers import expat

from semiring.graph.edges import EdgeTable
from semiring.io.formats.markup import Attributes, Edge, edge_table
from semiring.io.source import Source
from semiring.support.text import quote

_TRUTHS = {"true": True, "1": True, "false": False, "0": False}
_DIRECTED = _TRUTHS | {"directed": True, "undirected": False, "mutual": False}


def recognises(head: str) -> bool:
    return "<graphml" in head and head.lstrip().startswith("<")


def read(source: Source) -> EdgeTable:
    reader = _Reader(source)
    try:
        reader.parser.Parse(reader.text.encode(), True)
    except expat.ExpatError as error:
        problem = f"{expat.ErrorString(error.code)} on line {error.lineno + reader.skipped}"
        raise source.error(f"this is not valid GraphML: {problem}") from None
    if reader.directed is None:
        raise source.error("this is not valid GraphML: it holds no graph")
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


class _Reader:
    def __init__(self, source: Source) -> None:
        self.source, self.text = source, source.text.lstrip()
        self.skipped = source.text.count("\n", 0, len(source.text) - len(self.text))
        self.keys: dict[str, _Key] = {}
        self.nodes: dict[str, Attributes] = {}
        self.edges: list[Edge] = []
        self.directed: bool | None = None
        self._owner: Attributes = {}  # the node or edge that is being read
        self._key = _Key("", "", "")
        self._pieces: list[str] = []
        self._inside_data = 0
        self.parser = expat.ParserCreate("utf-8")
        self.parser.StartElementHandler, self.parser.EndElementHandler = self._start, self._end
        self.parser.CharacterDataHandler = self._pieces.append
        self.parser.EntityDeclHandler = lambda *_: self._refuse(
            "XML entities can expand without bound, so they are not read"
        )

    @property
    def _line(self) -> int:
        return self.parser.CurrentLineNumber + self.skipped

    def _refuse(self, problem: str) -> NoReturn:
        raise self.source.error(problem, self._line)

    def _start(self, tag: str, given: dict[str, str]) -> None:
        self._pieces.clear()
        if self._inside_data:  # such as yEd's drawing
            self._inside_data += 1
            return
        try:
            self._open(tag.rpartition(":")[2], given)
        except KeyError as missing:
            self._refuse(f"this is not valid GraphML: <{tag}> needs a known {missing}")

    def _open(self, tag: str, given: dict[str, str]) -> None:
        if tag == "key":
            name = given.get("attr.name") or given["id"]
            kind = given.get("attr.type", "drawing" if "yfiles.type" in given else "string")
            self._key = _Key("edge_id" if name == "key" else name, given.get("for", "all"), kind)
            self.keys[given["id"]] = self._key
        elif tag == "graph":
            if self.directed is not None:
                self._refuse("it holds several graphs, or nested ones; keep one")
            self.directed = self._direction(given.get("edgedefault", "undirected"))
        elif tag == "node":
            self._owner = self.nodes.setdefault(given["id"], {})
        elif tag == "edge":
            own = given.get("directed") or given.get("type")  # the second is Gephi's
            directed = self._direction(own) if own else bool(self.directed)
            self.edges.append(Edge(given["source"], given["target"], directed, self._line))
            self._owner = self.edges[-1].attributes
        elif tag == "hyperedge":
            self._refuse("it has a hyperedge, and an edge of a graph has two ends")
        elif tag == "data":
            self._key = self.keys.get(given["key"]) or _Key(given["key"], "all", "string")
            self._inside_data = 1

    def _direction(self, word: str) -> bool:
        if word.strip().casefold() not in _DIRECTED:
            self._refuse(f"{quote(word)} does not say whether an edge is directed")
        return _DIRECTED[word.strip().casefold()]

    def _end(self, tag: str) -> None:
        tag, text = tag.rpartition(":")[2], "".join(self._pieces)
        self._pieces.clear()
        if self._inside_data > 1:
            if tag in ("NodeLabel", "EdgeLabel") and text.strip():
                self._owner.setdefault("label", text.strip())
        elif tag == "data" and self._key.kind != "drawing" and text.strip():
            self._owner[self._key.name] = self._value(text)
        elif tag == "default" and text.strip():
            self._key.default = self._value(text)
        elif tag in ("node", "edge"):
            self._owner = {}
        self._inside_data = max(self._inside_data - 1, 0)

    def _value(self, text: str) -> Any:
        kind = self._key.kind
        try:
            if kind == "boolean":
                return _TRUTHS[text.strip().casefold()]
            if kind in ("int", "long", "integer"):
                return int(text)
            return float(text) if kind in ("float", "double") else text
        except (KeyError, ValueError):
            self._refuse(f"{quote(self._key.name)} is declared {kind}, but is {quote(text)}")
