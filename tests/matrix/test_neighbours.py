"""Numbers at the edge of their range, and the arrays, labels and threads of other libraries."""

import datetime
import math
import operator
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal

import dask.array as da
import numpy as np
import pandas as pd
import pytest
import scipy.sparse as sp
import threadpoolctl

from algorithms import cycle_mean
from semiring import (
    Counting,
    InputError,
    KBest,
    Log,
    Matrix,
    MaxPlus,
    MaxTimes,
    MinPlus,
    Real,
    Regex,
    SemiringWarning,
    TooLargeError,
    define,
    distributed,
)
from tests.support import python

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


def test_a_masked_dask_array_has_no_edges_there():
    x = da.ma.masked_equal(da.from_array(Y, chunks=1), 2)
    assert Matrix(x, MinPlus())[0, 1] == math.inf
    assert distributed.closure(x, MinPlus()).compute()[0, 1] == math.inf


@pytest.mark.parametrize("dtype", [np.int64, object])
def test_chunks_share_one_form(dtype):
    x = da.from_array(np.array([[0, 2**60 + 1, 2**62], [2**62, 0, 1], [5, 5, 0]], dtype), chunks=1)
    for found in distributed.closure(x, MinPlus()), distributed.matmul(x, x, MinPlus()):
        assert int(found.compute()[0, 2]) == 2**60 + 2


def test_a_mutable_element_is_not_shared():
    S = define("sets", zero=set(), one=set("abc"), add=operator.or_, mul=operator.and_)
    A = Matrix([[given := {"a"}, None]], S)
    for x in given, A[0, 0], A[0, 1], A.to_numpy()[0, 0], A.entries()[0][2]:
        x.add("z")
    assert (A[0, 0], A[0, 1], S.zero) == ({"a"}, set(), set())


def test_an_element_of_another_shape_is_refused():
    blocks = define("blocks", zero=np.zeros((2, 2)), one=np.eye(2), add=np.add, mul=np.matmul)
    for wrong in np.ones(2), np.ones((1, 2)), 3.0:
        with pytest.raises(InputError, match="shape"):
            Matrix.from_edges([(0, 1, wrong)], blocks)
    add, mul = (lambda a, b: tuple(map(min, a, b))), (lambda a, b: tuple(np.add(a, b)))
    with pytest.raises(InputError, match="not a tuple like"):
        Matrix([[(1.0,)]], define("pairs", zero=(math.inf,) * 2, one=(0.0, 0.0), add=add, mul=mul))


@pytest.mark.parametrize("S", [MinPlus(object), MaxPlus(object)])
def test_decimals(S):
    A = Matrix.from_edges([(0, 1, Decimal("0.1")), (1, 2, Decimal("0.2"))], S)
    assert A.closure()[0, 2] == A.path(0, 2).weight == Decimal("0.3")


@pytest.mark.parametrize(("n", "weight"), [(322, 0.1), (400, 0.1), (400, 10.0)])
def test_the_mean_of_a_long_cycle(n, weight):
    A = Matrix.from_edges([(i, (i + 1) % n, weight) for i in range(n)], MaxTimes())
    assert cycle_mean(A).value == pytest.approx(weight, 1e-14)


def test_a_factor_that_underflows_in_a_power():
    X = np.full((100, 100), -250.0)
    X[0], X[0, 1], X[1, 2] = -300, -760, 400
    assert (Matrix(X, Log()) ** 2)[0, 2] == pytest.approx(-360)


def test_blas_gets_its_threads_back():
    before, A = threadpoolctl.threadpool_info(), Matrix(np.ones((400, 400)), Real())
    with ThreadPoolExecutor(2) as pool:
        list(pool.map(lambda _: A @ A, range(12)))
    assert threadpoolctl.threadpool_info() == before


@pytest.mark.parametrize(
    "fault", ["os.environ['NUMBA_DISABLE_JIT'] = '1'", "sys.modules['numba'] = None"]
)
def test_without_numba_all_runs_as_python(fault):
    code = f"""
        import os, sys, warnings
        {fault}
        os.environ["SEMIRING_COMPILE"] = "always"
        from semiring import Matrix, MinPlus, backend
        with warnings.catch_warnings(record=True) as caught:
            A = Matrix.from_edges([(2, 0, 1), (0, 1, 2), (0, 1, 3)], MinPlus())
            print(A.closure()[2, 1], backend(A).compiled, len(caught), caught[0].message)
    """
    assert python(code).startswith("3.0 False 1 all runs as plain Python")


def ring(n, S, weight=1):
    return Matrix.from_edges([(i, (i + 1) % n, weight) for i in range(n)], S)


@pytest.mark.parametrize(
    "job",
    [
        lambda: ring(200_000, MinPlus()).closure(max_edges=10**9),
        lambda: ring(200_000, Counting()).closure(max_edges=10**5),
        lambda: Matrix([[1, 1], [1, 0]], Counting()) ** 10**12,
        lambda: Matrix([[2]], Counting()).closure(max_edges=10**12),
        lambda: ring(3, KBest(MinPlus(), 10**9)).closure(),
        lambda: ring(3, KBest(MinPlus(), 10**9)).paths(0, 1),
        pytest.param(
            lambda: Matrix.from_edges(list(np.ndindex(25, 25)), Regex()).closure(),
            marks=pytest.mark.slow,
        ),
    ],
)
def test_what_would_never_end_is_refused(job):
    with pytest.raises(TooLargeError):
        job()


def test_a_vast_limit_costs_only_what_the_answer_does():
    assert ring(3000, MinPlus()).closure(sources=[0], max_edges=10**9)[0, 2999] == 2999
    assert ring(100, Counting()).closure(sources=[0], max_edges=10**9 - 1)[0, 7] == 10**7
    diamond = Matrix.from_edges([(0, 1, 1), (0, 2, 2), (1, 2, 3)], KBest(MinPlus(), 10**9))
    assert diamond.closure()[0, 2] == tuple(p.weight for p in diamond.paths(0, 2)) == (2, 4)
