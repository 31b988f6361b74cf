"""Vectors: lists, arrays, the series of frames, and dictionaries. A result is of the same kind."""

from __future__ import annotations

import sys
from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np

from semiring.algebra.base import Algebra
from semiring.elements.arrays import OBJECT, Array, objects
from semiring.errors import InputError, warn
from semiring.matrix import incoming
from semiring.matrix.labels import Labels
from semiring.storage import Block, table
from semiring.support.text import counted, quote

Vector: TypeAlias = Sequence[Any] | Array | Mapping[Any, Any]  # or a Series


def _is_series(x: object) -> bool:
    return incoming.is_from(x, "pandas", "Series")


def _is_column(x: object) -> bool:
    """A series with no index, whose nulls are blanks."""
    is_arrow = incoming.is_from(x, "pyarrow", "Array", "ChunkedArray")
    return is_arrow or incoming.is_from(x, "polars", "Series")


def is_vector(x: object) -> bool:
    return (
        isinstance(x, list | tuple | range | np.ndarray | Mapping) or _is_series(x) or _is_column(x)
    )


def own_labels(x: Any) -> Labels | None:
    """Those of a dictionary, or of a Series that has more than the default index."""
    if isinstance(x, Mapping):
        return Labels.checked(x)
    is_labelled = _is_series(x) and not incoming.is_default_index(x.index)
    return Labels.checked(x.index.tolist()) if is_labelled else None


def as_row(x: Any, s: Algebra[Any], axis: Labels) -> tuple[Block, Labels]:
    """The vector in the order of `axis`; and that axis, or the vector's labels if it has none."""
    places = None
    if isinstance(x, Mapping):
        values, places = incoming.vector(list(x.values())), axis.positions(list(x))
    else:
        values = _values(x)
        if len(values) != len(axis):
            entries = counted(len(values), "entry", "entries")
            raise InputError(f"the vector has {entries}, where {len(axis):,} are needed")
        if (labels := own_labels(x)) and not axis.given and axis.find(labels.values[0]) is None:
            axis = labels
        elif labels and labels.as_tuple != axis.as_tuple:
            places = axis.positions(list(labels.values))
        elif _is_series(x) and not labels:
            places = _numbered_places(x, axis)
    if values.dtype == OBJECT and not all(present := [v is not None for v in values]):
        values = values[present]
        places = (np.arange(len(axis)) if places is None else places)[present]

    def place(i: int) -> str:
        return f"entry {quote(axis.values[i if places is None else places[i]])} of the vector"

    engine, cells = incoming.located_cells(s, values, place)
    if places is not None:
        cells, given = engine.zeros((len(axis),)), cells
        cells[places] = given
    return table(engine, cells.reshape(1, len(axis))), axis


def _numbered_places(series: Any, axis: Labels) -> Array | None:
    """pandas keeps the labels 0, 1, 2, … just as it keeps none, so only a name tells them apart."""
    if not axis.given or any(axis.find(i) is None for i in range(len(axis))):
        return None
    places = axis.positions(np.arange(len(axis)))
    if series.index.name is not None:
        return places
    if not series.iloc[places].reset_index(drop=True).equals(series):
        warn(
            "this Series was read by position, though its index 0, 1, 2, … could be the matrix's "
            "labels. To go by label, name the index; to go by position, pass .to_numpy()"
        )
    return None


def _values(x: Any) -> Array:
    if _is_column(x):
        return incoming.vector(x.to_list() if hasattr(x, "to_list") else x.to_pylist())
    if _is_series(x):
        if isinstance(x.dtype, np.dtype) and x.dtype != OBJECT:
            return x.to_numpy()  # type: ignore[no-any-return]
        return objects([None if v is sys.modules["pandas"].NA else v for v in x.astype(object)])
    if not isinstance(x, np.ndarray):
        return incoming.vector(list(x))
    if x.ndim != 1:
        raise InputError(
            f"a vector has one dimension, and this array has {x.ndim}; make it a Matrix"
        )
    is_plain = x.dtype.kind in "biufcO" and not isinstance(x, np.ma.MaskedArray)
    return x if is_plain else objects(x.tolist())


def like(x: Any, row: Block, axis: Labels) -> Any:
    """The only row of a block, as a vector of the same kind as `x`."""
    if isinstance(x, Mapping):
        _, places, cells = row.entries()
        return dict(zip(axis.take(places).values, row.engine.values(cells).tolist(), strict=True))
    values = row.engine.values(row.to_cells()[0])
    if _is_column(x) and values.dtype.kind in "biuf":
        if incoming.is_from(x, "polars", "Series"):
            return type(x)(x.name, values)
        arrow = sys.modules["pyarrow"]
        return arrow.array(values) if isinstance(x, arrow.Array) else arrow.chunked_array([values])
    if not _is_series(x):
        return values
    pandas = sys.modules["pandas"]
    return pandas.Series(
        values, pandas.Index(axis.values, tupleize_cols=False), values.dtype, x.name
    )
