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
from semiring.io import delimited, dimacs, edgelist, markup, matrix_market, pmed, tntp, xlsx
from semiring.io.source import Options, Source, load


@dataclass(frozen=True)
class Format:
    read: Callable[[Source], Graph]
    suffixes: tuple[str, ...] = ()
    recognises: Callable[[str], bool] = lambda head: False


FORMATS = {
    "mtx": Format(matrix_market.read, (".mtx", ".mm"), matrix_market.recognises),
    "graphml": Format(markup.read_graphml, (".graphml",), markup.recognises_graphml),
    "tntp": Format(tntp.read, (".tntp",), tntp.recognises),
    "dimacs": Format(dimacs.read, (".gr", ".max", ".min", ".dimacs"), dimacs.recognises),
    "gml": Format(markup.read_gml, (".gml",), markup.recognises_gml),
    "networkx": Format(edgelist.read, (), edgelist.recognises),
    "xlsx": Format(xlsx.read, (".xlsx", ".xlsm")),
    "pmed": Format(pmed.read),
    "csv": Format(delimited.read),
    "tsv": Format(delimited.read),
    "edges": Format(partial(delimited.read, kind="edges")),
    "table": Format(partial(delimited.read, kind="table")),
}
_FOREIGN = {
    b"\xd0\xcf\x11\xe0": "an old Excel workbook; save it as xlsx or CSV",
    b"BZh91AY": "a bzip2 archive; unpack it first",
    b"\xfd7zXZ": "an xz archive; unpack it first",
    b"PAR1": "a Parquet file; read it with pandas, and use Graph.from_pandas",
    b"\x93NUMPY": "a NumPy array; use Matrix(numpy.load(path), semiring)",
    b"%PDF-": "a PDF document",
}
_FOREIGN_TEXT = {
    r'\{\s*"|\[\s*[\[{]': "JSON",
    r"<(\?xml|!doctype|html)": "HTML or XML",
    r"\*(vertices|network)\b": "a Pajek file",
    r"(strict +)?(di)?graph\b[^\n,;]*\{": "a DOT file",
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
    """Read a graph from a file, which may be gzipped; from an open file; or from "-".

    The format is recognised from the name and the content. Each option settles what a file can
    leave unclear, and an error or a warning names the option that is needed.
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
        return xlsx.read(source, format if format in ("edges", "table") else None)
    return FORMATS[format or _recognise(source)].read(source)


def _recognise(source: Source) -> str:
    for start, what in _FOREIGN.items():
        if source.data.startswith(start):
            raise source.error(f"this is {what}")
    wide = b"\0" in source.data[:400]
    head = source.text[:65536] if wide else source.data[:65536].decode("utf-8-sig", "replace")
    head = re.sub(r"\n\s+", "\n", head.replace("\r", "\n"))
    name = source.name.casefold().removesuffix(".gz")
    by_content = (key for key, known in FORMATS.items() if known.recognises(head))
    by_name = (key for key, known in FORMATS.items() if name.endswith(known.suffixes))
    if found := next(by_content, None) or next(by_name, None):
        return found
    for pattern, what in _FOREIGN_TEXT.items():
        if re.match(pattern, head.lstrip(), re.IGNORECASE):
            raise source.error(f"this is {what}; the formats are {', '.join(FORMATS)}")
    _refuse_counts_line(source, head)
    return "csv"


def _refuse_counts_line(source: Source, head: str) -> None:
    """A first line of three counts looks just like an edge, unless they match the file."""
    if counts := re.match(r"\s*(\d{1,9})[ \t]+(\d{1,9})[ \t]+(\d{1,9})[ \t]*\n", head):
        a, b, c = map(int, counts.groups())
        rows = sum(1 for _, line in source.lines() if line.strip()) - 1
        ends = map(int, re.findall(r"(?<![\d.])\d{1,9}(?=[ \t]+\S)", head[counts.end() :]))
        counted = (b == rows and c <= a) or (a == b and c == rows)
        if counted and rows > 4 and max(ends, default=0) <= a:
            other = "pmed" if b == rows else "mtx"
            raise source.error(
                f"this could be an edge, or counts of what follows; give format='{other}' or "
                "format='edges'",
                1,
            )
