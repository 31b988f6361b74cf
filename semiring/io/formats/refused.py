"""Files that are not read, and would be misread as edge lists. Each is refused by name."""

from __future__ import annotations

import re
from itertools import islice

from semiring.io.source import Source

BINARIES = {
    b"\xd0\xcf\x11\xe0": "an old Excel workbook; save it as xlsx or CSV",
    b"BZh91AY": "a bzip2 archive; unpack it first",
    b"\xfd7zXZ": "an xz archive; unpack it first",
    b"\xd6\xfd\xb2\x7e": "a compiled OpenFst automaton; turn it into text with fstprint",
    b"ARROW1": "an Arrow file; read it with PyArrow or Polars, and use Graph.from_frame",
    b"\x93NUMPY": "a NumPy array; use Matrix(numpy.load(path), semiring)",
    b"%PDF-": "a PDF document",
}
TEXTS = {
    r"<(\?xml|!doctype|html)": "HTML or XML",
    r"dl\b[ ,\n]*n ?=": "a UCINET DL file",
    r"nodedef>": "a GDF file",
    r"(#.*\n)*leda\.graph": "a LEDA file",
    r"#.*\n# ?GMT .*\n#": "one of NetworkX's adjacency lists",
    r"(# \S+\n(\S+( \S+)?\n)+){2}(# \S+\n|\Z)": "an LGL file",
}
SUFFIXES = {".adjlist": "an adjacency list", ".lgl": "an LGL file", ".metis": "a METIS file"}


def refuse_binary(source: Source) -> None:
    for start, what in BINARIES.items():
        if source.data.startswith(start):
            raise source.error(f"this is {what}")


def refuse_text(source: Source, head: str, known: str) -> None:
    by_start = (what for start, what in TEXTS.items() if re.match(start, head.lstrip(), re.I))
    by_name = (what for suffix, what in SUFFIXES.items() if source.name.endswith(suffix))
    if what := next(by_start, None) or next(by_name, None):
        raise source.error(f"this is {what}; the formats are {known}")
    if re.match(r"\s*(%.*\n)*\d+[ \t]+\d+\s", head) and _is_metis(source):
        raise source.error(
            "this looks like a METIS adjacency list, which is not read. If it is a list of edges, "
            "give format='edges'"
        )
    _refuse_counts_line(source, head)


def _is_metis(source: Source) -> bool:
    """A line of counts, and then each vertex's neighbours, in which every edge comes twice."""
    rows = (line.split() for _, line in source.lines() if not line.startswith("%"))
    first = next(filter(None, rows), [])
    if not (2 <= len(first) <= 4 and all(word.isdecimal() and len(word) < 10 for word in first)):
        return False
    n, m, code, weights = (*map(int, first), 0, 0)[:4]
    leading, step = code // 100 + (weights or 1) * (code // 10 % 10), 1 + code % 10
    if n < 3 or not m or code > 111 or abs(source.text.count("\n") - n) > 100 + n // 100:
        return False
    pairs = [(str(u), v) for u, row in enumerate(islice(rows, n), 1) for v in row[leading::step]]
    is_symmetric = set(pairs) == {(v, u) for u, v in pairs}
    return len(pairs) == 2 * m and is_symmetric and not any(rows)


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
