"""`read_graph`, and the list of formats."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import IO, Any

from semiring.errors import InputError, check_choice
from semiring.graph.core import Graph
from semiring.graph.edges import EdgeTable
from semiring.io.formats import (
    dimacs,
    dot,
    edges,
    gexf,
    gml,
    graphml,
    json_graphs,
    matrix_market,
    networkx_edges,
    openfst,
    pajek,
    parquet,
    pmed,
    refused,
    sif,
    tntp,
    xlsx,
)
from semiring.io.source import Options, Source, load


@dataclass(frozen=True)
class Format:
    read: Callable[[Source], EdgeTable]
    suffixes: tuple[str, ...] = ()
    recognises: Callable[[str], bool] = lambda head: False


FORMATS = {
    "dot": Format(dot.read, (".dot", ".gv"), dot.recognises),
    "json": Format(json_graphs.read, (".json",), json_graphs.recognises),
    "gexf": Format(gexf.read, (".gexf",), gexf.recognises),
    "pajek": Format(pajek.read, (".paj",), pajek.recognises),
    "mtx": Format(matrix_market.read, (".mtx", ".mm"), matrix_market.recognises),
    "graphml": Format(graphml.read, (".graphml",), graphml.recognises),
    "tntp": Format(tntp.read, (".tntp",), tntp.recognises),
    "dimacs": Format(dimacs.read, (".gr", ".max", ".min", ".dimacs"), dimacs.recognises),
    "gml": Format(gml.read, (".gml",), gml.recognises),
    "networkx": Format(networkx_edges.read, (), networkx_edges.recognises),
    "xlsx": Format(xlsx.read, (".xlsx", ".xlsm")),
    "parquet": Format(parquet.read, (".parquet",)),
    "openfst": Format(openfst.read, openfst.SUFFIXES),
    "acceptor": Format(partial(openfst.read, kind="acceptor")),
    "transducer": Format(partial(openfst.read, kind="transducer")),
    "sif": Format(sif.read, (".sif",)),
    "pmed": Format(pmed.read),
    "csv": Format(edges.read),
    "tsv": Format(edges.read),
    "edges": Format(partial(edges.read, kind="edges")),
    "table": Format(partial(edges.read, kind="table")),
}


def read_graph(
    path: str | os.PathLike[str] | IO[Any],
    *,
    format: str | None = None,
    directed: bool | None = None,
    encoding: str | None = None,
    endpoints: Sequence[str | int] | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    header: bool | None = None,
    sheet: str | None = None,
) -> Graph:
    """Read a graph from a file. Its format is recognised from its name and its content.

    Each option settles what a file can leave unclear. An error or a warning names the one needed.

    Parameters
    ----------
    path : path or open file
        It may be gzipped. "-" is standard input.
    format : str, optional
        Such as "edges", "table", "mtx", "dimacs", "graphml", "dot", "json" or "openfst".
    directed : bool, optional
        Overrules what the file says.
    encoding, delimiter, decimal, sheet : str, optional
        The character set, the separator of cells, the decimal mark, and a workbook's sheet.
    endpoints : pair of str or int, optional
        The columns of an edge's ends, by name or by position.
    header : bool, optional
        Whether the first row holds names.

    Raises
    ------
    InputError
        If the file is damaged or unclear. The message gives the line and the cause.

    Examples
    --------
    >>> from semiring import read_graph
    >>> read_graph("docs/paper-example.csv")
    <Graph: 8 vertices, 16 edges, columns cost, capacity>
    """
    if format is not None:
        check_choice("format", format, tuple(FORMATS))
    if decimal is not None:
        check_choice("decimal mark", decimal, (".", ","))
    if delimiter is not None and (len(delimiter) != 1 or delimiter in '"\r\n'):
        raise InputError(f"the delimiter must be one character, not {delimiter!r}")
    delimiter = delimiter or ("\t" if format == "tsv" else None)
    source = load(path, Options(directed, encoding, endpoints, delimiter, decimal, header, sheet))
    if source.data.startswith(b"PK\x03\x04"):
        table = xlsx.read(source, format if format in ("edges", "table") else None)
    else:
        table = FORMATS[format or _recognise(source)].read(source)
    return Graph._of(table, source.name)


def _recognise(source: Source) -> str:
    if source.data.startswith(b"PAR1") and b"\0" in source.data[:65536]:
        return "parquet"
    refused.refuse_binary(source)
    needs_care = b"\0" in source.data[:400] or source.data.lstrip().startswith((b"```", b"~~~"))
    head = source.text[:65536] if needs_care else source.data[:65536].decode("utf-8-sig", "replace")
    head = re.sub(r"\n\s+", "\n", head.replace("\r", "\n"))
    name = source.name.casefold().removesuffix(".gz")
    by_content = (key for key, known in FORMATS.items() if known.recognises(head))
    by_name = (key for key, known in FORMATS.items() if name.endswith(known.suffixes))
    if found := next(by_content, None) or next(by_name, None):
        return found
    refused.refuse_text(source, head, ", ".join(FORMATS))
    is_automaton = re.match(r"\s*\d+[ \t]+\d+\s", head) and openfst.fits(source)
    return "openfst" if is_automaton else "csv"
