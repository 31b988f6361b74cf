"""JSON: the nodes and links of D3 and NetworkX, or a matrix as `write_matrix` writes it."""

from __future__ import annotations

import json
import re
from decimal import Decimal
from fractions import Fraction
from typing import Any

from semiring.elements.structure import is_number, tupled
from semiring.graph.conventions import CONNECTED
from semiring.graph.edges import EdgeTable, attribute_columns
from semiring.io.formats.markup import Edge, edge_table
from semiring.io.source import Source
from semiring.matrix.labels import number_vertices
from semiring.support.text import quote

_ALL_BUT_BRACKETS = re.compile(r'"(?:[^"\\]++|\\.)*+"?|[^"\[\]{}]++')
_NUMBER = re.compile(r"-?inf|(-?[0-9]+)(?:/([0-9]*[1-9][0-9]*))?")


def recognises(head: str) -> bool:
    return bool(re.match(r'\s*(\{\s*"|\[\s*[\[{])', head))


def read(source: Source) -> EdgeTable:
    source.check_nesting(_ALL_BUT_BRACKETS.sub("", source.text))
    try:
        data = json.loads(source.text)
    except ValueError as error:
        problem, line = getattr(error, "msg", error), getattr(error, "lineno", None)
        raise source.error(f"this is not valid JSON: {problem}", line) from None
    lists = data.items() if isinstance(data, dict) else ()
    names = {name for name, value in lists if isinstance(value, list)}
    if names >= {"rows", "columns", "entries"}:
        return _entries(source, data)
    if len(links := names & {"links", "edges"}) == 1 and "nodes" in names:
        return _node_link(source, data, data[links.pop()])
    raise source.error(
        'this JSON holds no graph. It needs a list "nodes", and one of "links" and "edges"'
    )


def _label(source: Source, value: Any) -> Any:
    label = tupled(value)
    if label is None or label != label or "{" in _ALL_BUT_BRACKETS.sub("", json.dumps(value)):
        raise source.error(f"{quote(value)} cannot label a vertex")
    return label


def _node_link(source: Source, data: dict[str, Any], links: list[Any]) -> EdgeTable:
    ids = []
    for place, node in enumerate(data["nodes"]):
        given = node.get("id", node.get("name", place)) if isinstance(node, dict) else node
        ids.append(_label(source, given))
    has_ids = all(not isinstance(node, dict) or "id" in node for node in data["nodes"])
    if len(set(ids)) < len(ids):
        if has_ids:
            raise source.error("two nodes have the same id")
        ids = list(range(len(ids)))
    if not isinstance(directed := data.get("directed", source.options.directed), bool | None):
        raise source.error(f'"directed" should be true or false, not {quote(directed)}')
    if directed is None:
        source.warn('it has no "directed", so each link goes both ways; or give directed=True')
    edges = []
    for place, link in enumerate(links):
        if not isinstance(link, dict) or not link.keys() >= {"source", "target"}:
            raise source.error(f'link {place} needs a "source" and a "target": {quote(link)}')
        link.pop("key", None)  # NetworkX's number for a parallel edge
        tail, head = (_label(source, link.pop(end)) for end in ("source", "target"))
        edges.append(Edge(tail, head, bool(directed), attributes=link))
    are_numbers = all(type(x) is int for edge in edges for x in (edge.tail, edge.head))
    if are_numbers and not (has_ids and any(str(x).isdecimal() for x in ids)):  # as in early D3
        for edge in edges:
            for end in (x for x in (edge.tail, edge.head) if not 0 <= x < len(ids)):
                raise source.error(f"no node has the id or the position {end}")
            edge.tail, edge.head = ids[edge.tail], ids[edge.head]
    return edge_table(source, {x: {} for x in ids}, edges, ("label",), typed_ids=True)


def _entries(source: Source, data: dict[str, Any]) -> EdgeTable:
    """As in CSV, each item of a list is an edge, and each part of a pair a column."""
    is_text = isinstance(zero := _element(data.get("zero")), str)
    triples = []
    for entry in data["entries"]:
        if not isinstance(entry, list) or len(entry) != 3:
            raise source.error(f"the entry {quote(entry)} is not [from, to, weight]")
        weight = entry[2] if is_text else _element(entry[2])
        is_list = zero == () and isinstance(weight, tuple) and all(map(_columns, weight))
        ends = [_label(source, end) for end in entry[:2]]
        triples += [(*ends, item) for item in (weight if is_list else [weight])]
    labels = dict.fromkeys(_label(source, x) for x in data["rows"] + data["columns"])
    for end in (end for triple in triples for end in triple[:2] if end not in labels):
        raise source.error(f"an entry is at {quote(end)}, which is no row and no column")
    places = number_vertices([x[0] for x in triples], [x[1] for x in triples], labels)
    columns = attribute_columns([_columns(x[2]) or {"weight": x[2]} for x in triples])
    return source.oriented(EdgeTable(*places, False, columns))


def _columns(weight: Any) -> dict[str, Any]:
    """For a number or a tuple of numbers, and else none."""
    if isinstance(weight, bool):
        return {CONNECTED: int(weight)}
    if isinstance(weight, tuple) and all(map(is_number, weight)):
        return {f"weight{i}": part for i, part in enumerate(weight, 1)}
    return {"weight": weight} if is_number(weight) else {}


def _element(value: Any) -> Any:
    """Undo `jsonable`, which writes infinities, fractions and huge integers as strings."""
    if isinstance(value, list):
        return tuple(map(_element, value))
    if not (found := isinstance(value, str) and _NUMBER.fullmatch(value)):
        return value
    if found[1] is None:
        return float(value)
    whole = int(Decimal(found[1]))
    return Fraction(whole, int(Decimal(found[2]))) if found[2] else whole
