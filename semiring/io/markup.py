"""GraphML and GML, through NetworkX."""

from __future__ import annotations

import io
import re
import warnings
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from semiring.algebra.elements import OBJECT, objects
from semiring.errors import require
from semiring.graph import tables
from semiring.graph.core import Graph
from semiring.io import numbers
from semiring.io.source import Source
from semiring.support.text import printable, shorten

_GML_START = re.compile(r"^[ \t]*graph\s*\[", re.MULTILINE)


def recognises_graphml(head: str) -> bool:
    return "<graphml" in head and head.lstrip().startswith("<")


def recognises_gml(head: str) -> bool:
    return bool(_GML_START.search(head))


def read_graphml(source: Source) -> Graph:
    declared = re.match(
        rb"<\?xml[^>]*encoding=[\"']((?:iso|windows|latin|cp)[\w-]+)", source.data, re.IGNORECASE
    )
    if declared and not source.options.encoding:
        source = replace(source, options=replace(source.options, encoding=declared[1].decode()))
    if "<!ENTITY" in source.text:
        raise source.error("XML entities can expand without bound, so they are not read")
    text = re.sub(r"^\s*<\?xml[^>]*\?>", lambda m: "\n" * m[0].count("\n"), source.text)
    if len(re.findall(r"<graph[\s>]", text)) > 1:
        raise source.error("it holds several graphs, or nested ones; keep one")
    # An edge's id would become its key, and edges that share a key would be merged.
    text = re.sub(r"""(<edge\s(?:[^>]*?\s)?)id\s*=\s*(?:"[^"]*"|'[^']*')""", r"\1", text)
    text = re.sub(r"""(attr\.name\s*=\s*["'])key(["'])""", r"\1edge_id\2", text)
    return _read(
        source,
        "GraphML",
        lambda nx: nx.read_graphml(io.BytesIO(text.encode()), force_multigraph=True),
    )


def read_gml(source: Source) -> Graph:
    # NetworkX refuses parallel edges unless the file says that it has some.
    text = re.sub(r"^[ \t]*multigraph\s+\d+", "", source.text, flags=re.MULTILINE)
    text = re.sub(r"\bgraph\s*\[", "graph [ multigraph 1 ", text, count=1)
    text = text.encode("ascii", "xmlcharrefreplace").decode()
    return _read(source, "GML", lambda nx: nx.parse_gml(text, label=None))


def _read(source: Source, name: str, parse: Callable[[Any], Any]) -> Graph:
    networkx = require("networkx", "networkx")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)  # about ports and untyped keys
            graph = parse(networkx)
    except Exception as error:  # NetworkX lets many kinds through
        raise source.error(
            f"this is not valid {name}: {shorten(printable(str(error)), 200)}"
        ) from None
    defaults = graph.graph.get("edge_default")
    for _, _, data in graph.edges(data=True):
        data.update({**(defaults if isinstance(defaults, dict) else {}), **data})
    table = tables.from_networkx(networkx.relabel_nodes(graph, _names(source, graph)))
    arrays = {
        name: numbers.numbers(objects([x or "" for x in values]), ".")
        if values.dtype == OBJECT and all(isinstance(x, str | None) for x in values)
        else values
        for name, values in table.columns.items()
    }
    directed = source.options.directed
    both_ways = table.both_ways if directed is None else not directed
    return Graph._of(replace(table, columns=arrays, both_ways=both_ways), _source=source.name)


def _names(source: Source, graph: Any) -> dict[Any, Any]:
    """A vertex goes by its id, or by its label if the ids are mere serial numbers."""
    ids = [str(node) for node in graph]
    labels = [str(label) for _, label in graph.nodes(data="label") if label is not None]
    if labels and all(re.fullmatch(r"n?\d+", name) for name in ids):
        if len(set(labels)) == len(ids):
            ids = labels
        else:
            source.warn("some labels repeat or are missing, so the vertices go by their ids")
    names = numbers.labels(ids)
    return dict(zip(graph, names if len(set(names)) == len(names) else graph, strict=True))
