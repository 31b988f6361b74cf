"""Writing a matrix, a band of rows at a time, or a graph."""

from __future__ import annotations

import os
import re
import unicodedata
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import replace
from itertools import chain, islice
from pathlib import Path
from typing import IO, Any

import numpy as np

from semiring.algebra.base import Algebra, holds_tuples
from semiring.elements import forms
from semiring.elements.arrays import objects
from semiring.elements.structure import is_number
from semiring.errors import InputError, warn
from semiring.graph.conventions import CONNECTED
from semiring.graph.core import Graph
from semiring.graph.edges import EdgeTable
from semiring.io.atomic import replacing
from semiring.io.cells import csv_cell, number_text, to_json
from semiring.io.formats import dot, openfst
from semiring.io.formats.matrix_market import COLUMN_LABEL, ROW_LABEL
from semiring.matrix.core import Matrix, opened
from semiring.matrix.labels import Label, number_vertices
from semiring.support.progress import report
from semiring.support.text import printable
from semiring.support.threads import bands

BATCH = 1 << 16


def write_matrix(matrix: Matrix[Any], path: str | os.PathLike[str]) -> None:
    """Write CSV, JSON, Matrix Market, DOT or .npy, by the suffix. It is replaced atomically."""
    if not isinstance(matrix, Matrix):
        raise InputError("write_matrix takes a Matrix; make one with graph.matrix(semiring)")
    suffix = check_suffix(path, WRITERS)
    with replacing(path, binary=suffix == ".npy") as file:
        WRITERS[suffix](matrix, file)


def write_graph(
    graph: Graph,
    path: str | os.PathLike[str],
    *,
    start: Label | None = None,
    finals: Mapping[Label, float] | None = None,
) -> None:
    """Write a graph with its parallel edges and its columns. The file is replaced atomically.

    Parameters
    ----------
    graph : Graph
    path : path
        It ends in .dot or .gv for Graphviz; or in .att, .fst, .fsa or .txt for OpenFst's text.
    start, finals : optional
        The start state, and each final state with its weight, in place of the graph's own.

    Raises
    ------
    InputError
        If the format cannot hold the graph, or the file cannot be written.
    """
    if not isinstance(graph, Graph):
        raise InputError(f"write_graph takes a Graph, not {type(graph).__name__}")
    if not isinstance(finals, Mapping | None):
        raise InputError("finals must be a dict from each final state to its weight")
    table = replace(
        graph._table,
        start=graph.start if start is None else start,
        finals=graph.finals if finals is None else finals,
    )
    table.vertices.positions([x for x in (table.start, *table.finals) if x is not None])
    write = GRAPH_WRITERS[check_suffix(path, GRAPH_WRITERS)]
    with replacing(path) as file:
        write(table, file)


def check_suffix(path: str | os.PathLike[str], known: Collection[str]) -> str:
    if (suffix := Path(path).suffix.lower()) not in known:
        raise InputError(f"the name {printable(str(path))} must end in one of {', '.join(known)}")
    return suffix


def _stream(file: IO[str], lines: Iterator[str], total: int) -> None:
    done = 0
    while batch := list(islice(lines, BATCH)):
        file.writelines(batch)
        report("writing", done := min(done + len(batch), total), total)


def _algebra(matrix: Matrix[Any]) -> Algebra[Any]:
    return opened(matrix)[0].engine.algebra


def write_csv(matrix: Matrix[Any], file: IO[str]) -> None:
    """An edge list, with a row for each item of a list and a column for each part of a pair."""
    whole, entries = _algebra(matrix), matrix.entries(split=True)
    s = whole.item_semiring or whole
    names = [CONNECTED if isinstance(s.one, bool) else "weight"]
    is_pair = holds_tuples(s) and bool(s.one)
    if in_parts := is_pair and all(map(is_number, s.one)):
        distinct = len(set(s.measures)) == len(s.one)
        names = list(s.measures) if distinct else [f"weight{i + 1}" for i in range(len(s.one))]
    triples: Iterator[tuple[Any, Any, Any]] = iter(entries)
    if matrix.row_labels == matrix.column_labels:
        # The diagonal comes first, even where it is zero, to give every vertex in order.
        triples = chain(
            _diagonal(matrix, s.zero), (entry for entry in entries if entry[0] != entry[1])
        )
    cell = {label: csv_cell(label) for label in chain(matrix.row_labels, matrix.column_labels)}
    _point_out_merges(cell)
    text: Callable[[Any], str] = (lambda w: ",".join(map(csv_cell, w))) if in_parts else csv_cell
    file.write(",".join(["source", "target", *names]) + "\n")
    _stream(file, (f"{cell[u]},{cell[v]},{text(w)}\n" for u, v, w in triples), len(entries))


def _point_out_merges(cells: Mapping[Any, str]) -> None:
    first: dict[str, Any] = {}
    for label, cell in cells.items():
        read_back = re.sub(r"\r\n?", "\n", unicodedata.normalize("NFC", cell))
        if (twin := first.setdefault(read_back, label)) is not label:
            warn(
                f"CSV cannot tell the labels {twin!a} and {label!a} apart, so they will be read "
                "back as one vertex; write .mtx or .json"
            )
            return


def _diagonal(matrix: Matrix[Any], zero: Any) -> Iterator[tuple[Any, Any, Any]]:
    are_lists = _algebra(matrix).item_semiring is not None
    for i, label in enumerate(matrix.row_labels):
        for weight in (matrix[i, i] or [zero]) if are_lists else [matrix[i, i]]:
            yield label, label, weight


def write_json(matrix: Matrix[Any], file: IO[str], extra: Mapping[str, Any] | None = None) -> None:
    s, entries = _algebra(matrix), matrix.entries()
    head = {"semiring": s.name, **(extra or {}), "zero": s.zero}
    head |= {"rows": matrix.row_labels, "columns": matrix.column_labels}
    file.write(to_json(head)[:-1] + ', "entries": [')
    lines = (f"{',' * bool(i)}\n{to_json(entry)}" for i, entry in enumerate(entries))
    _stream(file, lines, len(entries))
    file.write("\n]}\n")


def _require_numbers(matrix: Matrix[Any], suffix: str, allowed: bool) -> None:
    if not allowed:
        name = _algebra(matrix).name
        raise InputError(f"{suffix} cannot hold these elements of {name}; write .csv or .json")


def write_matrix_market(matrix: Matrix[Any], file: IO[str]) -> None:
    one, entries = _algebra(matrix).one, matrix.entries()
    _require_numbers(matrix, ".mtx", isinstance(one, int | float))
    pattern = opened(matrix)[0].engine.dtype == bool
    file.write(f"%%MatrixMarket matrix coordinate {'pattern' if pattern else 'real'} general\n")
    rows, columns = matrix.row_labels, matrix.column_labels
    if not rows == columns == tuple(range(1, len(rows) + 1)):
        file.writelines(f"{ROW_LABEL}{to_json(label)}\n" for label in rows)
        file.writelines(f"{COLUMN_LABEL}{to_json(label)}\n" for label in columns if rows != columns)
    file.write(f"{len(rows)} {len(columns)} {len(entries)}\n")
    i, j = ({label: k for k, label in enumerate(axis, 1)} for axis in (rows, columns))

    def line(u: Any, v: Any, weight: Any) -> str:
        _require_numbers(matrix, ".mtx", isinstance(weight, int | float))
        return f"{i[u]} {j[v]}\n" if pattern else f"{i[u]} {j[v]} {number_text(weight)}\n"

    _stream(file, (line(*entry) for entry in entries), len(entries))


def write_npy(matrix: Matrix[Any], file: IO[bytes]) -> None:
    """A dense array with no labels. Tuples become a structured dtype."""
    block, _, _ = opened(matrix)
    dtype, (height, width) = block.engine.dtype, block.shape
    leaves = block.engine.form.leaves
    are_numbers = all(isinstance(leaf, forms.Machine | forms.Exact) for leaf in leaves)
    _require_numbers(matrix, ".npy", are_numbers and not block.engine.holds_lists)
    header = {
        "descr": np.lib.format.dtype_to_descr(dtype),
        "fortran_order": False,
        "shape": block.shape,
    }
    np.lib.format.write_array_header_1_0(file, header)
    for band in bands(height, 16 * BATCH // max(width, 1)):
        file.write(block.take(band, slice(None)).to_cells().tobytes())
        report("writing", band.stop, height)


def write_dot(matrix: Matrix[Any], file: IO[str]) -> None:
    """An edge for each entry, labelled with its weight."""
    entries = list(matrix.entries(split=True))
    labels = dict.fromkeys(chain(matrix.row_labels, matrix.column_labels))
    ends = number_vertices([x[0] for x in entries], [x[1] for x in entries], labels)
    is_boolean = isinstance(_algebra(matrix).one, bool)
    columns = {} if is_boolean else {"label": objects([x[2] for x in entries])}
    dot.write(EdgeTable(*ends, False, columns), file)


WRITERS: dict[str, Callable[[Matrix[Any], Any], None]] = {
    ".csv": write_csv,
    ".json": write_json,
    ".mtx": write_matrix_market,
    ".npy": write_npy,
    ".dot": write_dot,
    ".gv": write_dot,
}
GRAPH_WRITERS = dict.fromkeys((".dot", ".gv"), dot.write)
GRAPH_WRITERS |= dict.fromkeys((".att", ".fst", ".fsa", ".txt"), openfst.write)
