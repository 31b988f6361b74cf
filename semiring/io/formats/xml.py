"""Reading XML as a stream of tags, through Expat, within limits."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import Any, NoReturn
from xml.parsers import expat

from semiring.io.formats.markup import Attributes, Edge
from semiring.io.source import DEEPEST, Source
from semiring.support.text import quote

_TRUTHS = {"true": True, "1": True, "false": False, "0": False}
_DIRECTED = _TRUTHS | {"directed": True, "undirected": False, "mutual": False}


class GraphReader(ABC):
    """A subclass fills `nodes`, `edges` and `directed` as tags open and close."""

    format: str

    def __init__(self, source: Source) -> None:
        self.source = source
        self.nodes: dict[str, Attributes] = {}
        self.edges: list[Edge] = []
        self.directed: bool | None = None
        self._pieces: list[str] = []
        self._depth = self._skipped = 0
        self._parser = expat.ParserCreate("utf-8")

    @abstractmethod
    def opens(self, tag: str, given: dict[str, str]) -> None:
        """A KeyError stands for an attribute that is missing."""

    @abstractmethod
    def closes(self, tag: str, text: str) -> None: ...

    def parse(self) -> None:
        text, parser = self.source.text.lstrip(), self._parser
        self._skipped = self.source.text.count("\n", 0, len(self.source.text) - len(text))
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self._pieces.append
        parser.EntityDeclHandler = lambda *_: self.refuse(
            "XML entities can expand without bound, so they are not read"
        )
        try:
            parser.Parse(text.encode(), True)
        except expat.ExpatError as error:
            problem = f"{expat.ErrorString(error.code)} on line {error.lineno + self._skipped}"
            raise self.source.error(f"this is not valid {self.format}: {problem}") from None
        if self.directed is None:
            raise self.source.error(f"this is not valid {self.format}: it holds no graph")

    def _start(self, tag: str, given: dict[str, str]) -> None:
        self._pieces.clear()
        self._depth += 1
        if self._depth > DEEPEST:
            self.refuse(f"its tags are nested beyond the limit of {DEEPEST}")
        try:
            self.opens(tag.rpartition(":")[2], given)
        except KeyError as missing:
            self.refuse(f"this is not valid {self.format}: <{tag}> needs a known {missing}")

    def _end(self, tag: str) -> None:
        self._depth -= 1
        self.closes(tag.rpartition(":")[2], "".join(self._pieces))
        self._pieces.clear()

    @property
    def line(self) -> int:
        return self._parser.CurrentLineNumber + self._skipped

    def refuse(self, problem: str) -> NoReturn:
        raise self.source.error(problem, self.line)

    def open_graph(self, direction: str) -> None:
        if self.directed is not None:
            self.refuse("it holds several graphs, or nested ones; keep one")
        self.directed = self._is_directed(direction)

    def open_edge(self, given: dict[str, str], direction: str | None) -> Attributes:
        directed = self._is_directed(direction) if direction else bool(self.directed)
        self.edges.append(Edge(given["source"], given["target"], directed, self.line))
        return self.edges[-1].attributes

    def _is_directed(self, word: str) -> bool:
        if word.strip().casefold() not in _DIRECTED:
            self.refuse(f"{quote(word)} does not say whether an edge is directed")
        return _DIRECTED[word.strip().casefold()]

    def typed(self, name: str, kind: str, text: str) -> Any:
        try:
            if kind == "boolean":
                return _TRUTHS[text.strip().casefold()]
            if kind in ("int", "long", "integer"):
                return int(text)
            return float(text) if kind in ("float", "double") else text
        except (KeyError, ValueError):
            self.refuse(f"{quote(name)} is declared {kind}, but is {quote(text)}")
