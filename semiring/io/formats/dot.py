"""Graphviz's DOT, read through pydot."""

from __future__ import annotations

import html
import re
import threading
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import IO, Any

import numpy as np

from semiring.elements.structure import has_nan
from semiring.errors import InputError, require
from semiring.graph.edges import EdgeTable, is_undirected
from semiring.graph.numerals import looks_numeric, parse
from semiring.io.cells import as_text
from semiring.io.formats.markup import Attributes, Edge, edge_table, vertex_names
from semiring.io.source import Source
from semiring.support.text import quote

DEEPEST = 8  # pydot's time doubles with each level
DRAWING = frozenset(
    "arrowsize color fillcolor fontcolor fontsize head_lp headlabel headport id labelangle "  # noqa: SIM905
    "labeldistance labelfontsize lp minlen penwidth pos tail_lp taillabel tailport tooltip".split()
)
_ID = r'"(?:[^"\\]++|\\[\s\S])*+"|<(?:[^<>]++|<[^<>]*+>)*+>'
_COMMENT = r"//.*+|\#.*+|/\*[\s\S]*?(?:\*/|\Z)"
_TOKEN = re.compile(rf"{_ID}|({_COMMENT})|--|->|(-?[\d.]+[eE][-+]\d+|-?[^\s!-\-/:-@\[-^`{{-~]+)|\"")
_END = rf"(?:{_ID})(?:\s*:\s*(?:{_ID}))*+"  # with its port
_LIST = re.compile(
    rf"(->|--)?\s*({_END}(?:\s*,\s*{_END})+)(?=\s*(->|--)?)|\[(?:{_ID}|[^\]])*+|{_END}"
)
_KEYWORDS = ("strict", "graph", "digraph", "subgraph", "node", "edge")
_UNSEEN = {"point", "none", "plaintext", "plain", "invis"}
Defaults = dict[str, Attributes]  # for nodes, and for edges
_parsing = threading.Lock()  # pyparsing is not for several threads


def recognises(head: str) -> bool:
    start = rf"(?:\s|{_COMMENT})*+(strict\s+)?(di)?graph\b\s*+({_ID}|[\w.]+)?(?:\s|{_COMMENT})*+\{{"
    return bool(re.match(start, head, re.IGNORECASE))


def read(source: Source) -> EdgeTable:
    grammar = require("pydot.dot_parser", "dot").GraphParser.parser
    text = _plainly_spelt(source.text)
    source.check_nesting(re.sub(rf"{_ID}|[^{{}}]", "", text), DEEPEST)
    try:
        with _parsing:
            graph, *others = grammar.parse_string(text, parse_all=True)
    except require("pyparsing", "dot").ParseBaseException as error:
        found = quote(error.line[error.column - 1 :]) if error.line else "its end"
        raise source.error(f"this is not valid DOT, at {found}", error.lineno) from None
    if others:
        raise source.error("it holds several graphs; keep one")
    wrong = "--" if (directed := graph.get_type() == "digraph") else "->"
    if wrong in re.sub(_ID, " ", text):
        raise source.error(f"this is not valid DOT: a {graph.get_type()} has no edges {wrong}")
    bare = re.sub(_ID, '""', text)
    if misused := re.search(r"(?i)(?:=|->|--)\s*(strict|graph|digraph|node|edge)\b", bare):
        raise source.error(f"{quote(misused[1])} is a keyword of DOT; put it in quotes")
    if re.search(r'(?i)subgraph\b\s*+("")?+\s*+(?!\{)', bare):
        raise source.error("this is not valid DOT: a subgraph has no braces")
    walk = _Walk(directed, graph.get_strict())
    walk.through(graph.obj_dict, {"node": {}, "edge": {}})
    edges = [_turned(source, edge) for edge in walk.edges.values()]
    labels = [edge.attributes["label"] for edge in edges if "label" in edge.attributes]
    are_numbers = all(looks_numeric(x) and not re.match(r"0\d|.*,", x) for x in labels)
    start, finals = _states(source, walk.nodes, edges)
    table = edge_table(source, walk.nodes, edges, DRAWING | (set() if are_numbers else {"label"}))
    name = dict(zip(walk.nodes, vertex_names(source, walk.nodes), strict=True)) if finals else {}
    return replace(table, start=name.get(start), finals={name[x]: w for x, w in finals.items()})


def _states(
    source: Source, nodes: dict[str, Attributes], edges: list[Edge]
) -> tuple[str, dict[str, float]]:
    """An automaton's final states are double circles. Its start is bold, or has an arrow from a
    node that is not drawn; that node and its arrow are taken out."""
    finals, starts = {}, [x for x, own in nodes.items() if own.get("style") == "bold"]
    for name, own in ((x, own) for x, own in nodes.items() if own.get("shape") == "doublecircle"):
        if (weight := parse(own.get("final_weight", "0"), ".")) is None:
            raise source.error(f"the final weight of {quote(name)} is not a number")
        finals[name] = float(weight)
    hidden = [x for x, own in nodes.items() if {own.get("shape"), own.get("style")} & _UNSEEN]
    arrows = [edge for edge in edges if edge.tail in hidden or edge.head in hidden]
    if finals and len(hidden) == len(arrows) == 1 and arrows[0].head not in hidden:
        starts = [arrows[0].head]
        edges.remove(arrows[0])
        del nodes[hidden[0]]
    return starts[0] if len(starts) == 1 else "", finals


def _plainly_spelt(text: str) -> str:
    """In the part of DOT that pydot knows, which lacks -1 as a name, `a, b` and `[x=1; y=2]`."""

    def token(found: re.Match[str]) -> str:
        comment, word = found.groups()
        if comment:
            return " " + "\n" * comment.count("\n")
        return f'"{word}"' if word and word.casefold() not in _KEYWORDS else found[0]

    def listed(found: re.Match[str]) -> str:
        before, names, after = found.groups()
        if not names:
            return re.sub(f"({_ID})|;", lambda x: x[1] or ",", found[0])
        spaced = re.sub(f"({_ID})|,", lambda x: x[1] or " ", names)
        return found[0].replace(names, f"{{{spaced}}}" if before or after else spaced)

    return _LIST.sub(listed, _TOKEN.sub(token, text))


class _Walk:
    """Carries out pydot's statements in order: defaults hold to the end of their subgraph."""

    def __init__(self, directed: bool, strict: bool) -> None:
        self.directed, self.strict = directed, strict
        self.nodes: dict[str, Attributes] = {}
        self.edges: dict[Any, Edge] = {}
        self._walked: dict[int, list[str]] = {}
        self._named: dict[str, tuple[list[str], Defaults]] = {}  # a subgraph may be opened again

    def through(self, graph: Mapping[str, Any], defaults: Defaults) -> list[str]:
        """Returns the vertices that this graph or subgraph names."""
        kinds = (graph[kind].values() for kind in ("nodes", "edges", "subgraphs"))
        statements = (statement for kind in kinds for group in kind for statement in group)
        fresh: tuple[list[str], Defaults] = [], {kind: dict(x) for kind, x in defaults.items()}
        is_named = graph["type"] == "subgraph" and graph["name"]
        members, defaults = self._named.setdefault(graph["name"], fresh) if is_named else fresh
        for statement in sorted(statements, key=lambda x: x["sequence"]):
            own = {_name(k): _shown(v) for k, v in statement["attributes"].items() if v is not None}
            if "points" in statement:
                tails, heads = (self._ends(end, defaults) for end in statement["points"])
                for tail, head in ((u, v) for u in tails for v in heads):
                    self._edge(tail, head, defaults["edge"]).update(own)
                members += tails + heads
            elif "nodes" in statement:
                members += self.through(statement, defaults)
            elif statement["name"] in defaults:
                defaults[statement["name"]] |= own
            elif statement["name"] != "graph":
                members += self._ends(statement["name"], defaults)
                self.nodes[members[-1]] |= {k: v for k, v in own.items() if v not in ("", r"\N")}
        return list(dict.fromkeys(members))

    def _ends(self, end: Any, defaults: Defaults) -> list[str]:
        if isinstance(end, str):
            drawn = {k: v for k, v in defaults["node"].items() if k != "label"}
            self.nodes.setdefault(name := _name(end), drawn)
            return [name]
        if id(end) not in self._walked:  # in a chain, it is an end of two edges
            self._walked[id(end)] = self.through(end, defaults)
        return self._walked[id(end)]

    def _edge(self, tail: str, head: str, defaults: Attributes) -> Attributes:
        ends = (tail, head) if self.directed else frozenset((tail, head))
        new = Edge(tail, head, self.directed, attributes=dict(defaults))
        return self.edges.setdefault(ends if self.strict else len(self.edges), new).attributes


def _turned(source: Source, edge: Edge) -> Edge:
    """It goes the ways that its arrowheads point."""
    own = {name: value for name, value in edge.attributes.items() if value and name != "key"}
    way = own.pop("dir", "forward" if edge.directed else "none")
    if way not in ("forward", "back", "both", "none"):
        raise source.error(f"dir should be forward, back, both or none, not {quote(way)}")
    ends = (edge.head, edge.tail) if way == "back" else (edge.tail, edge.head)
    return Edge(*ends, way in ("forward", "back"), attributes=own)


def _name(written: str) -> str:
    """Without its quotes, or the port after it."""
    return _shown(found[0], breaks="") if (found := re.match(_ID, written)) else written


def _shown(written: str, breaks: str = "nlr") -> str:
    """The text that Graphviz draws."""
    if written.startswith("<"):
        return html.unescape(re.sub(r"<[^<>]*>", "", written[1:-1]))

    def plain(found: re.Match[str]) -> str:
        if found[2]:
            return chr(int(found[2])) if int(found[2]) < 128 else html.unescape(found[0])
        if not found[1]:
            return html.unescape(found[0])
        return "\n" if found[1] in breaks else found[1] if found[1] in '"\\' else found[0]

    return re.sub(r"\\(.)|&#(\d{1,7});|&#?\w+;", plain, written[1:-1])


def write(table: EdgeTable, file: IO[str]) -> None:
    names = [_quoted(label) for label in table.vertices.values]
    if len(set(names)) < len(names):
        raise InputError("DOT cannot tell two of the labels apart; write .mtx or .json")
    both_ways = np.broadcast_to(table.both_ways, len(table.tails))
    kind, arrow = ("graph", "--") if is_undirected(both_ways) else ("digraph", "->")
    file.write(f"{kind} {{\n")
    for label, name in zip(table.vertices.values, names, strict=True):
        marks: list[tuple[str, Any]] = [("style", "bold")] * (label == table.start)
        marks += [("shape", "doublecircle")] * (label in table.finals)
        marks += [("final_weight", table.finals.get(label) or None)]
        file.write(f"  {name}{_attribute_list(marks)};\n")
    columns = {name: values.tolist() for name, values in table.columns.items()}
    for i, (u, v) in enumerate(zip(table.tails.tolist(), table.heads.tolist(), strict=True)):
        own = {name + "_" * (name in ("dir", "key")): x[i] for name, x in columns.items()}
        own |= {"dir": "none"} if both_ways[i] and kind == "digraph" else {}
        file.write(f"  {names[u]} {arrow} {names[v]}{_attribute_list(own.items())};\n")
    file.write("}\n")


def _attribute_list(pairs: Iterable[tuple[str, Any]]) -> str:
    given = [
        f"{k if re.fullmatch('[a-z_]+', k) and k not in _KEYWORDS else _quoted(k)}={_quoted(v)}"
        for k, v in pairs
        if v is not None and not has_nan(v)
    ]
    return f" [{', '.join(given)}]" if given else ""


def _quoted(value: Any) -> str:
    """So that Graphviz takes no part of it for markup, an entity or an escape."""
    text = re.sub(r"&(?=#?\w+;)|[\x00-\x1f\x7f]", lambda x: f"&#{ord(x[0])};", as_text(value))
    return '"' + re.sub(r'["\\]', r"\\\g<0>", text) + '"'
