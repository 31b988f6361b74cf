"""The compiled reader, for long tables on which it must agree with the careful one."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from semiring.elements import Array, objects
from semiring.io.source import Source
from semiring.io.table import Table
from semiring.kernels import program, scanning
from semiring.kernels.roles import Kernel


def read(
    source: Source, text: str, first_line: int, width: int, delimiter: str, labels: Sequence[int]
) -> Table | None:
    """The table in `text` from this line on. In the columns `labels`, 007 is not a number."""
    if not (program.is_large(len(text) / 8) and delimiter.isascii()):
        return None
    encoded, skipped = (text if text.endswith("\n") else text + "\n").encode(), 0
    for _ in range(first_line - 1):
        skipped = encoded.index(b"\n", skipped) + 1
    data = np.frombuffer(encoded, np.uint8)[skipped:]
    most = min(int(np.count_nonzero(data == scanning.LINE_FEED)), len(data) // width) + 1
    if len(data) >= 2**31:
        return None
    (starts, ends), lines = np.empty((2, width, most), np.int32), np.empty(most, np.int64)
    count = _run(scanning.find_cells, data, ord(delimiter), starts, ends, lines)
    if count <= 0:
        return None
    # Otherwise a point could separate thousands, which takes the careful reading of `Table`.
    has_points = delimiter != ";" and source.options.decimal != ","
    has_points = has_points and (delimiter == "," or b"," not in encoded)
    numeric = (scanning.PLAIN_INTEGERS, scanning.INTEGERS, *[scanning.DECIMALS] * has_points)
    columns = [
        _column(data, starts[i, :count], ends[i, :count], numeric[:1] if i in labels else numeric)
        for i in range(width)
    ]
    if any(columns[i].dtype.hasobject and not all(columns[i]) for i in labels):
        return None
    return Table(source, columns, lines[:count] + first_line, delimiter)


def _run(kernel: Kernel, data: Array, *arguments: Array | int) -> int:
    found: int = program.run(kernel, data, *arguments, work=max(len(data), program.HUGE))
    return found


def _column(data: Array, starts: Array, ends: Array, numeric: Sequence[int]) -> Array:
    wholes, floats = np.empty(len(starts), np.int64), np.empty(len(starts))
    if (kind := _run(scanning.read_numbers, data, starts, ends, wholes, floats)) in numeric:
        return floats if kind == scanning.DECIMALS else wholes
    joined = np.empty(int((ends - starts).sum()) + len(starts), np.uint8)
    length = _run(scanning.distinct_cells, data, starts, ends, joined, wholes)
    texts = joined[: length - 1].tobytes().decode().split("\n")
    return objects(list(map(str.strip, texts)))[wholes]
