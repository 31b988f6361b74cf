"""The compiled reader, for long tables on which it must agree with the careful one."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from semiring.compiler import dispatch
from semiring.compiler.roles import Kernel
from semiring.elements.arrays import Array, objects
from semiring.graph.columns import Spelling
from semiring.io.source import Source
from semiring.io.table import Table
from semiring.kernels import scanning
from semiring.support.threads import in_threads


def read(
    source: Source, text: str, first_line: int, width: int, delimiter: str, labels: Sequence[int]
) -> Table | None:
    """The table in `text` from this line on. In the columns `labels`, 007 is not a number."""
    if not (dispatch.is_large(len(text) / 8) and delimiter.isascii()):
        return None
    encoded, skipped = (text if text.endswith("\n") else text + "\n").encode(), 0
    for _ in range(first_line - 1):
        skipped = encoded.index(b"\n", skipped) + 1
    top, encoded = encoded[:skipped], encoded[skipped:]
    data = np.frombuffer(encoded, np.uint8)
    most = min(int(np.count_nonzero(data == scanning.LINE_FEED)), len(data) // width) + 1
    if len(data) >= 2**31:
        return None
    (starts, ends), lines = np.empty((2, width, most), np.int32), np.empty(most, np.int64)
    count = _run(scanning.find_cells, data, ord(delimiter), starts, ends, lines)
    if count <= 0:
        return None
    # Otherwise a point could separate thousands, which takes the careful reading of `Table`.
    has_points = delimiter != ";" and source.options.decimal != ","
    has_points = has_points and (delimiter == "," or not (b"," in top or b"," in encoded))
    numeric = (scanning.PLAIN_INTEGERS, scanning.INTEGERS, *[scanning.DECIMALS] * has_points)

    def read_column(i: int) -> tuple[Array, Array | None]:
        cells = data, starts[i, :count], ends[i, :count]
        wholes, floats = np.empty(count, np.int64), np.empty(count)
        kind = _run(scanning.read_numbers, *cells, wholes, floats)
        if kind in (numeric[:1] if i in labels else numeric):
            return floats if kind == scanning.DECIMALS else wholes, None
        return _texts(*cells)

    found = in_threads(read_column, range(width))
    if any(found[i][1] is not None and not all(found[i][0]) for i in labels):
        return None  # perhaps a row of odd spaces, which is no error
    columns = [values if which is None else values[which] for values, which in found]
    codes = {i: which for i, (_, which) in enumerate(found) if which is not None}
    numbers = set(range(width)) - {*codes, *labels}
    spellings = {i: Spelling(encoded, starts[i, :count], ends[i, :count]) for i in numbers}
    return Table(source, columns, lines[:count] + first_line, delimiter, codes, spellings)


def _run(kernel: Kernel, data: Array, *arguments: Array | int) -> int:
    found: int = dispatch.run(kernel, data, *arguments, work=max(len(data), dispatch.HUGE))
    return found


def _texts(data: Array, starts: Array, ends: Array) -> tuple[Array, Array]:
    """A column's texts, and which of them each row has."""
    joined = np.empty(int((ends - starts).sum()) + len(starts), np.uint8)
    which = np.empty(len(starts), np.int64)
    length = _run(scanning.distinct_cells, data, starts, ends, joined, which)
    texts = joined[: length - 1].tobytes().decode().split("\n")
    return objects(list(map(str.strip, texts))), which
