"""Edge tables from the frames of pandas, and through Narwhals from those of Polars and Arrow."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from semiring.elements.arrays import EXACT_FLOATS, Array, objects
from semiring.errors import InputError, require, warn
from semiring.graph import columns, evidence
from semiring.graph.directions import oriented
from semiring.graph.edges import EdgeTable, column_of
from semiring.graph.evidence import named_ends
from semiring.matrix.incoming import is_from
from semiring.matrix.labels import Labels, number_integers, number_vertices
from semiring.support.text import quote

SAMPLE = 200  # rows


def edge_table(frame: Any, endpoints: Any, directed: bool | None) -> EdgeTable:
    if is_from(frame, "pandas", "DataFrame"):
        return from_pandas(frame, endpoints, directed)
    narwhals = require("narwhals", "frames")
    if is_from(frame, "pyarrow", "RecordBatch"):
        frame = require("pyarrow", "parquet").table(frame)
    try:
        wrapped = narwhals.from_native(frame, pass_through=True)
    except narwhals.exceptions.DuplicateError:
        raise InputError("two columns of the frame have the same name") from None
    if not isinstance(wrapped, narwhals.DataFrame | narwhals.LazyFrame):
        kind = type(frame).__name__
        raise InputError(f"from_frame takes a frame of pandas, Polars or Arrow, not {kind}")
    frame = wrapped.lazy().collect()
    series = [frame.get_column(name) for name in frame.columns]

    def samples() -> list[list[str]]:
        return [list(map(str, x.head(SAMPLE).drop_nulls().to_list())) for x in series]

    ends = _ends(frame.columns, endpoints, samples)
    for end in (series[i] for i in ends if series[i].null_count()):
        raise InputError(f"row {end.is_null().to_numpy().argmax()} has no {end.name}")
    arrays = {x.name: _column(x) for i, x in enumerate(series) if i not in ends}
    table = EdgeTable(*_numbered(*(series[i] for i in ends)), False, arrays)
    return oriented(table, directed, lambda row: f"row {row}")


def _is_text(series: Any) -> bool:
    return type(series.dtype).__name__ in ("String", "Categorical", "Enum")


def _column(series: Any) -> Array:
    """What `column_of` would give, with no Python object for each number."""
    kind, has_nulls = series.dtype, bool(series.null_count())
    if kind.is_float() or type(kind).__name__ == "Duration":
        return np.array(series.to_numpy(), float if kind.is_float() else None)
    if kind.is_integer() and len(series) > series.null_count():
        largest = max(abs(int(series.min())), abs(int(series.max())))
        if largest <= (EXACT_FLOATS if has_nulls else 2**63 - 1):
            return np.array(series.to_numpy(), float if has_nulls else np.int64)
    try:
        values = series.to_list()
    except (OverflowError, ValueError) as error:
        raise InputError(
            f"Python cannot hold a value of column {quote(series.name)}: {error}"
        ) from None
    return objects(values) if _is_text(series) and any(values) else column_of(values)


def _numbered(tails: Any, heads: Any) -> tuple[Labels, Array, Array]:
    if not (len(tails) and _is_text(tails) and _is_text(heads)):
        ends = _column(tails), _column(heads)
        if all(x.dtype == np.int64 for x in ends):
            return number_integers(*ends)
        return number_vertices(ends[0].tolist(), ends[1].tolist())
    if is_from(tails.to_native(), "polars", "Series"):
        codes, names = _by_polars(*(x.to_native().cast(str) for x in (tails, heads)))
    else:
        codes, names = _by_arrow(tails, heads)
    in_turn = codes.reshape(2, -1).T.ravel()
    first = np.full(len(names), len(in_turn))
    np.minimum.at(first, in_turn, np.arange(len(in_turn)))
    order = np.argsort(first)
    places = np.argsort(order)[codes].reshape(2, -1)
    return Labels(tuple(names[order[first[order] < len(in_turn)]])), places[0], places[1]


def _by_arrow(*ends: Any) -> tuple[Array, Array]:
    """A number for each text, and the text of each number."""
    arrow = require("pyarrow", "parquet")
    kind = arrow.dictionary(arrow.int32(), arrow.large_string())
    chunks = []
    for end in ends:
        texts = end.to_native() if end.implementation.is_pyarrow() else end.to_frame().to_arrow()[0]
        texts = texts.cast(kind.value_type) if texts.type == arrow.string_view() else texts
        chunks += texts.dictionary_encode().cast(kind).chunks
    coded = arrow.chunked_array(chunks).combine_chunks()
    return coded.indices.to_numpy(), objects(coded.dictionary.to_pylist())


def _by_polars(tails: Any, heads: Any) -> tuple[Array, Array]:
    """As `_by_arrow`. Texts that share a slot with another are hashed again."""
    texts = tails.clone().append(heads).rechunk()
    firsts, rest, seed = np.empty(len(texts), np.int64), np.arange(len(texts)), 0
    while len(rest):
        part = texts.gather(rest) if seed else texts
        slots = (part.hash(seed).to_numpy() >> np.uint64(44)).view(np.int64)
        owners = np.empty(1 << 20, np.int64)
        owners[slots] = rest
        firsts[rest] = found = owners[slots]
        rest, seed = rest[(texts.gather(found) != part).to_numpy()], seed + 1
    is_first = firsts == np.arange(len(texts))
    return (np.cumsum(is_first) - 1)[firsts], objects(texts.filter(is_first).to_list())


def _ends(
    names: Sequence[Any], endpoints: Any, samples: Callable[[], evidence.Samples]
) -> tuple[int, int]:
    if endpoints is not None:
        return columns.chosen_ends(names, endpoints)
    names = list(map(str, names))
    if ends := named_ends(names, letters=False):
        return ends
    ends = named_ends(names, letters=True)
    if not ends and len(names) not in (2, 3):
        raise evidence.unclear_ends(names)
    return evidence.vetted(names, samples(), ends or (0, 1), warn)


def from_pandas(frame: Any, endpoints: Any, directed: bool | None) -> EdgeTable:
    """pandas has a reader of its own, for its index, its `attrs` and its cells of any type."""
    if not isinstance(frame, require("pandas", "pandas").DataFrame):
        raise InputError(f"from_pandas takes a DataFrame, not {type(frame).__name__}")
    if _is_table(frame, endpoints):
        raise InputError("this is a table of distances, not of edges; use Matrix(frame, semiring)")
    if frame.index.nlevels > 1 or _has_end_as_index(frame, endpoints):
        frame = frame.reset_index()
    names = list(frame.columns)
    if len(set(map(str, names))) < len(names):
        raise InputError("two columns of the DataFrame have the same name")
    ends = _ends(names, endpoints, lambda: _samples(frame))
    for end in (names[i] for i in ends if frame[names[i]].hasnans):
        raise InputError(f"row {frame.index[frame[end].isna().argmax()]} has no {end}")
    tails, heads = (frame[names[i]].astype(object).tolist() for i in ends)
    known = frame.attrs.get("vertices")
    covers_all = known is not None and set(known) >= {*tails, *heads}
    arrays = {str(x): _of_pandas(frame[x]) for i, x in enumerate(names) if i not in ends}
    table = EdgeTable(*number_vertices(tails, heads, known if covers_all else None), False, arrays)
    if zones := set(frame.attrs.get("zones", ())):
        table = replace(table, passable=np.array([x not in zones for x in table.vertices.values]))
    if covers_all:
        table = replace(table, start=frame.attrs.get("start"), finals=frame.attrs.get("finals", {}))
    return oriented(table, directed, lambda row: f"row {frame.index[row]}")


def _of_pandas(series: Any) -> Array:
    if series.dtype in (np.int64, np.float64) and len(series):
        return np.array(series)
    return column_of(series.astype(object).where(series.notna(), None).tolist())


def _samples(frame: Any) -> list[list[str]]:
    return [list(map(str, column.dropna())) for _, column in frame.head(SAMPLE).items()]


def _is_table(frame: Any, endpoints: Any) -> bool:
    if len(frame) < 2 or len(frame) != len(frame.columns) or named_ends(frame.columns, False):
        return False
    has_fractions = endpoints is None and any(map(evidence.has_fractions, _samples(frame)[:2]))
    return has_fractions or list(frame.index) == list(frame.columns) != list(range(len(frame)))


def _has_end_as_index(frame: Any, endpoints: Any) -> bool:
    """As after `set_index`. Row numbers and the names of edges are no end."""
    index, names = frame.index, [frame.index.name, *frame.columns]
    if endpoints is not None:
        is_named = isinstance(endpoints, tuple | list) and index.name in endpoints
        return is_named and index.name not in frame.columns
    if named_ends(frame.columns, letters=True) or index.name in frame.columns:
        return False
    if index.name is not None and (named_ends(names, letters=True) or len(names) == 2):
        return True
    if (index.name is None and index.dtype.kind in "iu") or len(names) < 2:
        return False
    first, *rest = map(set, _samples(frame))
    return not (rest and first & rest[0]) and bool(first & set(map(str, index[:SAMPLE])))
