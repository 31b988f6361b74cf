"""The arrays and labels of other libraries."""

import datetime
import operator

import dask.array as da
import numpy as np
import pandas as pd
import pytest
import scipy.sparse as sp

from semiring import (
    InputError,
    Matrix,
    MinPlus,
    SemiringWarning,
)

Y = np.array([[1.0, 2], [3, 4]])


@pytest.mark.parametrize("apply", [operator.matmul, operator.add, operator.mul])
@pytest.mark.parametrize(
    "kind", [sp.csr_array, sp.coo_matrix, pd.DataFrame, da.from_array, np.array]
)
def test_ordinary_arithmetic_is_refused_on_both_sides(kind, apply):
    A = Matrix(Y, MinPlus())
    for pair in (A, kind(Y)), (kind(Y), A):
        with pytest.raises((TypeError, InputError)):
            apply(*pair)


def test_a_series_whose_labels_look_like_positions():
    A = Matrix.from_diagonal([10, 20, 30], MinPlus(), labels=[2, 0, 1])
    x = pd.Series([1.0, 2, 3])
    assert (A @ x.rename_axis("vertex")).to_dict() == {0: 21, 1: 32, 2: 13}
    with pytest.warns(SemiringWarning, match="read by position"):
        assert (A @ x).to_dict() == {2: 11, 0: 22, 1: 33}
    assert (A @ pd.Series([1.0] * 3))[2] == 11


class Scalar:
    """As a tensor's, which hashes by identity."""

    ndim = 0

    def __init__(self, value):
        self.item = lambda: value


def test_dates_and_tensors_as_labels():
    days = np.array(["2024-01-01", "2024-01-02"], "datetime64[ns]")
    for A in Matrix(Y, MinPlus(), days), Matrix.from_edges([(*days, 2)], MinPlus()):
        assert A.labels == (datetime.datetime(2024, 1, 1), datetime.datetime(2024, 1, 2))
        assert A.at[days[0], days[1]] == 2
    B = Matrix.from_edges([(Scalar(0), Scalar(1), 1), (Scalar(1), Scalar(2), 1)], MinPlus())
    assert B.closure(sources=Scalar(0)).at[0, Scalar(2)] == 2
