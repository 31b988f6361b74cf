"""Parquet, through PyArrow."""

from __future__ import annotations

from typing import Any

from semiring.errors import InputError, require
from semiring.graph import dataframes
from semiring.graph.edges import EdgeTable
from semiring.io.source import Source, check_size
from semiring.support.text import quote


def read(source: Source) -> EdgeTable:
    arrow, parquet = require("pyarrow", "parquet"), require("pyarrow.parquet", "parquet")
    require("narwhals", "parquet")
    try:
        table = _within_limits(source, arrow, parquet)
    except (arrow.ArrowException, OSError, UnicodeError) as error:
        raise source.error(f"this is not a whole Parquet file ({quote(str(error))})") from None
    index = [field for field in table.schema if field.name.startswith("__index_level_")]  # pandas'
    row_numbers = [field.name for field in index if arrow.types.is_integer(field.type)]
    if len(row_numbers) < len(index):
        table = table.select(
            [x.name for x in index] + [x.name for x in table.schema if x not in index]
        )
    options = source.options
    try:
        return dataframes.edge_table(
            table.drop_columns(row_numbers), options.endpoints, options.directed
        )
    except InputError as error:
        raise source.error(str(error)) from None


def _within_limits(source: Source, arrow: Any, parquet: Any) -> Any:
    """Runs and dictionaries can make a small file vast, so each is measured before it expands."""
    about = parquet.read_metadata(arrow.BufferReader(source.data))
    groups = [about.row_group(i) for i in range(about.num_row_groups)]
    cells = sum(group.column(i).num_values for group in groups for i in range(about.num_columns))
    size = max(8 * cells, sum(group.total_byte_size for group in groups))
    check_size(source.name, size, len(source.data))
    texts = [column.path for column in about.schema if column.physical_type == "BYTE_ARRAY"]
    file = parquet.ParquetFile(arrow.BufferReader(source.data), read_dictionary=texts)
    table, compute = file.read(), require("pyarrow.compute", "parquet")
    for column in table.columns:
        for chunk in column.chunks if arrow.types.is_dictionary(column.type) else ():
            lengths = compute.binary_length(chunk.dictionary).take(chunk.indices)
            size += compute.sum(lengths).as_py() or 0
    check_size(source.name, size, len(source.data))
    table.validate(full=True)
    return table
