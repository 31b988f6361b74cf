"""Dask's chunks, with no cluster."""

import math

import dask.array as da
import numpy as np
import pytest

from semiring import (
    Matrix,
    MinPlus,
    distributed,
)

Y = np.array([[1.0, 2], [3, 4]])


def test_a_masked_dask_array_has_no_edges_there():
    x = da.ma.masked_equal(da.from_array(Y, chunks=1), 2)
    assert Matrix(x, MinPlus())[0, 1] == math.inf
    assert distributed.closure(x, MinPlus()).compute()[0, 1] == math.inf


@pytest.mark.parametrize("dtype", [np.int64, object])
def test_chunks_share_one_form(dtype):
    x = da.from_array(np.array([[0, 2**60 + 1, 2**62], [2**62, 0, 1], [5, 5, 0]], dtype), chunks=1)
    for found in distributed.closure(x, MinPlus()), distributed.matmul(x, x, MinPlus()):
        assert int(found.compute()[0, 2]) == 2**60 + 2
