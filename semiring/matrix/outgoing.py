"""A block with labels in the types of other libraries."""

from __future__ import annotations

from typing import Any

import numpy as np

from semiring.elements.arrays import OBJECT
from semiring.elements.forms import INTEGER, OBJECTS, Exact, of_numbers
from semiring.errors import InputError, require
from semiring.matrix.labels import Labels
from semiring.storage import Block, sparsified


def to_pandas(block: Block, rows: Labels, columns: Labels) -> Any:
    pandas = require("pandas", "pandas")
    index, header = (pandas.Index(axis.values, tupleize_cols=False) for axis in (rows, columns))
    cells = block.engine.values(block.to_cells())
    return pandas.DataFrame(cells, index=index, columns=header, dtype=cells.dtype)


def to_scipy(block: Block) -> Any:
    from scipy.sparse import csr_array

    sparse = sparsified(block)
    numbers = block.engine.values(sparse.cells)
    if numbers.dtype == OBJECT:
        whole = all(type(x) is int and abs(x) < 2**63 for x in numbers)
        form = Exact(INTEGER) if whole else of_numbers(np.append(numbers, 0.0))
        if form == OBJECTS:
            raise InputError(
                f"SciPy holds machine numbers, and these elements of {block.engine.algebra.name} "
                "are not; turn them into some with .map(), or use .to_numpy()"
            )
        numbers = numbers.astype(form.dtype)
    structure = sparse.pattern.columns.copy(), sparse.pattern.starts.copy()
    return csr_array((numbers, *structure), shape=block.shape)


def to_networkx(block: Block, rows: Labels, columns: Labels) -> Any:
    graph = require("networkx", "networkx").DiGraph()
    graph.add_nodes_from([*rows.values, *columns.values])
    i, j, cells = sparsified(block).entries()
    ends = rows.take(i).values, columns.take(j).values
    graph.add_weighted_edges_from(zip(*ends, block.engine.values(cells).tolist(), strict=True))
    return graph
