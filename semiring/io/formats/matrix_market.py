"""Matrix Market files.

SciPy's reader is not used: it refuses files without a banner and integer files that hold ∞, both
of which are in circulation, and it does not keep each entry's line for later messages.
"""

from __future__ import annotations

import json
import re
from dataclasses import replace
from itertools import islice

import numpy as np

from semiring.elements.arrays import OBJECT, Array
from semiring.elements.structure import tupled
from semiring.graph.edges import EdgeTable, column_of
from semiring.io.formats import numbered
from semiring.io.source import Line, Source
from semiring.matrix.labels import Labels
from semiring.support.text import quote

ROW_LABEL, COLUMN_LABEL = "% row label: ", "% column label: "  # each is followed by JSON
_FORTRAN = re.compile(r"[dD](?<=[0-9.].)(?=[+-]?[0-9]+\s*$)", re.MULTILINE)  # as in 1.5D+01
_WORDS = (
    ("matrix",),
    ("coordinate", "array"),
    ("real", "double", "integer", "unsigned-integer", "pattern", "complex"),
    ("general", "symmetric", "skew-symmetric", "hermitian"),
)


def recognises(head: str) -> bool:
    return head.lstrip().lstrip("%").casefold().startswith("matrixmarket")


def read(source: Source) -> EdgeTable:
    if not (lines := numbered.content(source, ("%", "#"))):
        raise source.error("the file has no line of sizes; is it cut short?")
    layout, field, symmetry = _banner(source, lines)
    meaning = ("rows", "columns", "entries")[: 3 if layout == "coordinate" else 2]
    (line, text), body = lines[0], lines[1:]
    if _FORTRAN.search(source.text):
        body = [(number, _FORTRAN.sub("e", entry)) for number, entry in body]
    height, width, *claimed = numbered.counts(source, lines[0], text.split(), meaning)
    source.check_vertex_count(max(height, width), line)
    labels = _labels(source, line, height, width)
    if height != width and (not labels or symmetry != "general" or layout == "array"):
        raise source.error(
            f"the matrix is {height:,} × {width:,}, and a graph's must be square", line
        )
    # How many diagonals the stored triangle leaves out; None if both triangles are stored.
    skip = {"general": None, "skew-symmetric": 1}.get(symmetry, 0)
    if layout == "coordinate":
        source.check_count(claimed[0], len(body), "entries", line)
        table = numbered.tabulate(source, body, 2 if field == "pattern" else 3)
        tails, heads = table.positions(0, height), table.positions(1, width)
    else:
        count = height**2 if skip is None else (height - skip) * (height - skip + 1) // 2
        source.check_count(count, len(body), "entries", line)
        table = numbered.tabulate(source, body, 1)
        if skip is None:
            heads, tails = np.divmod(np.arange(count), max(height, 1))
        else:
            heads, tails = np.triu_indices(height, skip)
    arrays = {} if field == "pattern" else {"weight": table.values(len(table.columns) - 1)}
    if layout == "array" and ((arrays["weight"] == 0) & (tails != heads)).any():
        source.warn("zeros off the diagonal were read as edges of weight 0; write inf for no edge")
    vertices = Labels(range(1, height + 1))
    if labels:
        vertices = Labels.checked(dict.fromkeys(labels[1] + labels[0]))
        tails, heads = vertices.positions(labels[0])[tails], vertices.positions(labels[1])[heads]
    both_ways = skip == 0 or source.options.directed is False
    edges = EdgeTable(vertices, tails, heads, both_ways, arrays, table.lines)
    if symmetry != "skew-symmetric":
        return edges
    mirrored = {name: np.concatenate([w, _negated(w)]) for name, w in arrays.items()}
    return replace(
        edges,
        tails=np.concatenate([tails, heads]),
        heads=np.concatenate([heads, tails]),
        columns=mirrored,
        lines=np.tile(table.lines, 2),
    )


def _banner(source: Source, lines: list[Line]) -> tuple[str, str, str]:
    if not recognises(source.text[:1000]):
        widths = [len(text.split()) for _, text in lines[:2]]
        return (
            "array" if widths[0] == 2 else "coordinate",
            "pattern" if widths[1:] == [2] else "real",
            "general",
        )
    words = source.text.lstrip()[:1000].partition("\n")[0].casefold().split()[1:]
    if len(words) != 4 or any(word not in known for word, known in zip(words, _WORDS, strict=True)):
        expected, found = "'matrix coordinate real general'", quote(" ".join(words))
        raise source.error(f"the banner should be like {expected}, not {found}", 1)
    if words[2] == "complex" or words[1:3] == ["array", "pattern"]:
        raise source.error(f"the entries are {words[2]}, and the weights of a graph are real", 1)
    return words[1], words[2], words[3]


def _labels(source: Source, before: int, height: int, width: int) -> list[list[object]] | None:
    """The labels that `write_matrix` leaves in comments. Columns that have none share the rows'."""
    found: dict[str, list[object]] = {ROW_LABEL: [], COLUMN_LABEL: []}
    for number, line in islice(source.lines(), before):
        for start, labels in found.items():
            if line.startswith(start):
                try:
                    labels.append(tupled(json.loads(line.removeprefix(start))))
                except (ValueError, RecursionError):
                    raise source.error("this label is not valid JSON", number) from None
    rows, columns = found[ROW_LABEL], found[COLUMN_LABEL] or found[ROW_LABEL]
    if not columns:
        return None
    source.check_count(height + width, len(rows) + len(columns), "labels", before)
    return [list(Labels.checked(rows, height).values), list(Labels.checked(columns, width).values)]


def _negated(weights: Array) -> Array:
    if weights.dtype != OBJECT and weights.dtype.kind != "i":
        return -weights
    return column_of([-w if isinstance(w, int | float) else w for w in weights.tolist()])
