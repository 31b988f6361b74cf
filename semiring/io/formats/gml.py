"""GML: nested lists of keys and values.

NetworkX's parser is not used: it cuts 2e-03 short, refuses Inf, and drops an edge's own direction.
"""

from __future__ import annotations

import html
import re
from typing import Any, NamedTuple

from semiring.graph.edges import EdgeTable
from semiring.io.formats.markup import Attributes, Edge, edge_table
from semiring.io.source import DEEPEST, Source
from semiring.support.text import quote

_START = re.compile(r'^[ \t]*(?:\w+[ \t]+(?:"[^"\n]*"|[\d.]+)[ \t]*){0,8}graph\s*\[', re.MULTILINE)
_PAIR = re.compile(
    r"""(?:\s++|\#.*)*+
    (?: (?P<close>\])
      | (?P<key>[^\W\d][\w.]*+) (?:\s++|\#.*)*+ (?P<value>\[|"[^"]*"|[^\s\[\]"]+)
      | \Z )""",
    re.VERBOSE,
)
_ENTITY = re.compile(r"&#?\w+;")


class Entry(NamedTuple):
    key: str
    value: Any  # a number, a text, or a list of entries
    line: int


def recognises(head: str) -> bool:
    return bool(_START.search(head))


def read(source: Source) -> EdgeTable:
    graphs = [x.value for x in _parsed(source) if x.key == "graph" and isinstance(x.value, list)]
    if len(graphs) != 1:
        raise source.error(
            f"this is not valid GML: it holds {len(graphs)} graphs, where one is needed"
        )
    said = {x.key: x for x in graphs[0] if not isinstance(x.value, list)}
    directed = "directed" in said and _truth(source, said["directed"].value, said["directed"].line)
    nodes: dict[str, Attributes] = {}
    edges = []
    for key, value, line in graphs[0]:
        if key in ("node", "edge"):
            found = _attributes(value) if isinstance(value, list) else {}
            needed = ("id",) if key == "node" else ("source", "target")
            if not all(name in found for name in needed):
                raise source.error(
                    f"this is not valid GML: the {key} needs {' and '.join(needed)}", line
                )
            ids = [str(found.pop(name)) for name in needed]
            if key == "edge":
                found.pop("key", None)  # NetworkX's number for a parallel edge
                is_directed = _truth(source, found.pop("directed", directed), line)
                edges.append(Edge(ids[0], ids[1], is_directed, line, found))
            elif nodes.setdefault(ids[0], found) is not found:
                raise source.error(f"this is not valid GML: the id {ids[0]} repeats", line)
    return edge_table(source, nodes, edges)


def _truth(source: Source, value: Any, line: int) -> bool:
    if (word := str(value).casefold()) not in ("0", "1", "false", "true"):
        raise source.error(f"`directed` should be 0 or 1, not {quote(value)}", line)
    return word in ("1", "true")


def _attributes(entries: list[Entry]) -> Attributes:
    """A key that repeats has the list of its values."""
    found: dict[str, list[Any]] = {}
    for key, value, _ in entries:
        found.setdefault(key, []).append(_attributes(value) if isinstance(value, list) else value)
    return {key: values if len(values) > 1 else values[0] for key, values in found.items()}


def _parsed(source: Source) -> list[Entry]:
    text, at, line = source.text, 0, 1
    stack: list[list[Entry]] = [[]]
    while (found := _PAIR.match(text, at)) and found.lastgroup and len(stack) < DEEPEST:
        line, at = line + text.count("\n", at, found.end()), found.end()
        if not found["close"]:
            value = [] if found["value"] == "[" else _value(found["value"])
            stack[-1].append(Entry(found["key"], value, line))
            stack += [value] if isinstance(value, list) else []
        elif len(stack) > 1:
            stack.pop()
        else:
            raise source.error("this is not valid GML: a ] closes nothing", line)
    if not found or found.lastgroup or len(stack) > 1:
        rest = text[at : at + 60].strip()
        problem = f"expected a key and a value at {quote(rest)}" if rest else "it is cut short"
        raise source.error(f"this is not valid GML: {problem}", line)
    return stack[0]


def _value(word: str) -> Any:
    if word.startswith('"'):
        return _ENTITY.sub(lambda entity: html.unescape(entity[0]), word[1:-1])
    for kind in (int, float) if "_" not in word else ():
        try:
            return kind(word)
        except ValueError:
            continue
    return word
