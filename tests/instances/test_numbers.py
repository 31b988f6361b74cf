"""Where floats round, overflow or cancel, the answer is right or the error says why."""

import math
import operator
from fractions import Fraction
from math import inf

import numpy as np
import pytest

from algorithms import graph_center, graph_median
from semiring import (
    DistanceFlow,
    DivergenceError,
    Expectation,
    KBest,
    Log,
    Matrix,
    MaxMin,
    MaxPlus,
    MaxTimes,
    MinPlus,
    Product,
    Real,
    SemiringWarning,
    TooLargeError,
    define,
)
from tests.cases import DENSE

dense_methods = pytest.mark.parametrize("method", DENSE)
negative_methods = pytest.mark.parametrize("method", [*DENSE, "relaxation"])


def test_transposed_lists_are_read_as_they_are_laid_out(either_way):
    S = KBest(MinPlus(), 2)
    assert (Matrix([[1, 2], [3, 4]], S).T @ Matrix.identity(2, S))[0, 1] == (3,)
    A = Matrix([[None, (6, 2)], [None, None]], DistanceFlow())
    B = Matrix([[None, (3, 1)], [None, (2, 1)]], DistanceFlow())
    assert A.solve(B).to_numpy().tolist() == [[(), ((3, 1),)], [(), ((2, 1),)]]


def test_vast_integers_stay_exact_where_they_meet_floats():
    A, B = Matrix([[2**60 + 1]], MinPlus()), Matrix([[1]], MinPlus())
    found = [
        A @ B,
        B @ A,
        (A + B) @ A,
        Matrix([[None, 1], [None] * 2], MinPlus()).solve(Matrix([[None], [2**60 + 1]], MinPlus())),
    ]
    assert [x[0, 0] for x in found] == [2**60 + 2] * 4


@pytest.mark.parametrize("dropped", [1 / 3, 2**60])
def test_what_was_sliced_away_does_not_count(dropped):
    edges = [(0, 1, (0.1, 5)), (1, 2, (0.2, 5)), (0, 2, (0.3, 1)), (0, 3, (dropped, 1))]
    assert Matrix.from_edges(edges, DistanceFlow())[:3, :3].closure()[0, 2] == ((0.3, 5),)


@pytest.mark.parametrize("method", ["bounds", "closure"])
def test_exact_results_get_no_tolerance(method):
    A = Matrix.from_edges([(0, 1, 20000000000.01), (1, 0, 20000000000.02)], MinPlus())
    assert graph_center(A, method=method).vertices == graph_median(A).vertices == (0,)
    assert A != A.T
    assert Matrix([[0.1 + 0.2]], MinPlus()) == Matrix([[0.3]], MinPlus())


@negative_methods
@pytest.mark.parametrize("far", [2e14, 9e14, 2e14 + 0.5])
def test_decimals_are_exact_up_to_the_stated_limit(method, far):
    A = Matrix.from_edges([(0, 1, 0.3), (1, 2, 0.6), (2, 0, -0.9), (3, 4, far)], MinPlus())
    assert A.closure(method=method)[0, 2] == 0.9


def test_decoding_rounds_once(compiled):
    weights = np.random.default_rng(0).integers(200, 999, (40, 40))
    A = Matrix((weights / 1e12).astype(np.float32), MinPlus("float32"))
    expected = (Matrix(weights, MinPlus()).closure().to_numpy() / 1e12).astype(np.float32)
    assert np.array_equal(A.closure(method="blocked"), expected)


@pytest.mark.parametrize(
    ("S", "weight"),
    [
        (MinPlus(), -1e308),
        (MinPlus(), 1e308),
        (MinPlus("float32"), 3e38),
        (MaxPlus(), 1e308),
        (MaxTimes(), 1e200),
        (Real(), 1e200),
        (DistanceFlow(), (1e308, 1)),
        (Product(MaxMin(), Real()), (1, 1e200)),
    ],
    ids=str,
)
def test_overflow_is_named(S, weight, either_way):
    A = Matrix.from_edges([(0, 1, weight), (1, 2, weight), (3, 4, weight)], S)
    for job in (
        A.closure,
        lambda: A @ A,
        lambda: A**2,
        lambda: A.solve(A),
        lambda: A.factor().at[0, 2],
    ):
        with pytest.raises(TooLargeError, match="overflow"):
            job()
    assert A.closure(sources=[1])[0, 2] == A[1, 2]


def test_nan_from_a_users_semiring_is_named():
    S = define("own", zero=inf, one=0.0, add=lambda a, b: a if a < b else b, mul=operator.add)
    with pytest.raises(TooLargeError, match="overflow"):
        Matrix.from_edges([(0, 1, -1e308), (1, 2, -1e308), (3, 4, 1)], S).closure()


def drifting(n, up=0.75, down=0.25):
    """It leaves only from state 0, so it visits that 1 / down times."""
    return [(i, min(i + 1, n - 1), up) for i in range(n)] + [(i, i - 1, down) for i in range(1, n)]


@dense_methods
@pytest.mark.parametrize("n", [20, 45, 130])
@pytest.mark.parametrize("chances", [(0.75, 0.25), (0.7, 0.3)])
def test_a_long_absorbing_chain(method, n, chances):
    A = Matrix.from_edges(drifting(n, *chances), Real())
    visits = (chances[0] / chances[1]) ** np.arange(n) / chances[1]
    np.testing.assert_allclose(A.closure(method=method)[0, :], visits, 1e-12)
    np.testing.assert_allclose(A.T.closure(method=method)[:, 0], visits, 1e-12)


def test_every_way_of_asking_about_a_chain():
    A = Matrix.from_edges(drifting(60), Real())
    found = [
        A.solve({0: 1})[0],
        A.factor().at[0, 0],
        A.factor().solve({0: 1})[0],
        list(A.steps())[-1][0, 0] + 1,
        Matrix(A.to_numpy()[::-1, ::-1], Real()).closure()[-1, -1],
        math.exp(A.map(math.log, Log()).closure()[0, 0]),
        A.map(lambda p: (p, p), Expectation()).closure()[0, 0][0],
        A.map(lambda p: (1, p), Product(MinPlus(), Real())).closure()[0, 0][1],
    ]
    np.testing.assert_allclose(found, 4, 1e-12)


def test_a_chain_whose_other_entries_overflow():
    A = Matrix.from_edges(drifting(1500), Real())
    assert A.closure(sources=[0], targets=[0])[0, 0] == pytest.approx(4, 1e-12)
    assert A.factor().at[0, 0] == pytest.approx(4, 1e-12)
    with pytest.raises(TooLargeError, match=r"overflows.*Log"):
        A.closure(sources=[0])


def test_exact_numbers_get_no_tolerance():
    A = Matrix.from_edges(drifting(40, Fraction(3, 4), Fraction(1, 4)), Real(object))
    assert A.closure()[0, 0] == 4
    assert Matrix([[1 - Fraction(1, 10**30)]], Real(object)).closure()[0, 0] == 10**30
    assert Matrix([[1 - 2.0**-44]], Real()).closure()[0, 0] == 2.0**44
    assert Matrix([[-1e-13]], Log()).closure()[0, 0] == pytest.approx(math.log(1e13), 1e-12)


@dense_methods
@pytest.mark.parametrize("dtype", ["float32", "float64"])
def test_a_stochastic_matrix_is_one_to_the_rounding_of_its_own_type(method, dtype):
    chances = np.array([[0.3, 0.7], [0.6, 0.4]])
    for A in (Matrix(chances, Real(dtype)), Matrix(np.log(chances), Log(dtype))):
        for M in (A, A.T):
            with pytest.raises(DivergenceError):
                M.closure(method=method)


@negative_methods
@pytest.mark.parametrize(
    "prices", [(1, 3, 10), (1 / 3, 1 / 7, 1 / 11, 5), np.random.default_rng(0).uniform(0.1, 90, 50)]
)
def test_rounding_makes_no_cycle_and_hides_none(method, prices):
    p = np.array(prices, float)
    rates, gaps = p[:, None] / p, p[:, None] - p
    for S, x, gain in (
        (MaxTimes(), rates, rates[0, 1] * 1e-9),
        (MinPlus(), gaps, -1e-9),
        (MaxPlus(), gaps, 1e-9),
    ):
        A = Matrix(x, S)
        np.testing.assert_allclose(A.closure(method=method), x, 1e-12, 1e-11)
        assert A.path(0, 1).weight == pytest.approx(x[0, 1])
        with pytest.raises(DivergenceError) as raised:
            A.updated([(0, 1, x[0, 1] + gain)]).closure(method=method)
        assert {0, 1} <= set(raised.value.cycle)


def test_underflow_loses_no_path_and_is_pointed_out(either_way):
    edges = [(i, i + 1, 0.01) for i in range(200)]
    A = Matrix.from_edges(edges, MaxTimes())
    for find in (A.path, A.factor().path):
        with pytest.warns(SemiringWarning, match="rounds to 0"):
            assert find(0, 200).vertices == tuple(range(201))
    for M in (A, Matrix.from_edges(edges, Real())):
        for job in (
            lambda M: M.closure(sources=[0]),
            lambda M: M**200,
            lambda M: M.factor().at[0, 200],
        ):
            with pytest.warns(SemiringWarning, match="rounds to 0"):
                job(M)
    with pytest.warns(SemiringWarning, match="rounds to 0"):
        Matrix([[1e-50]], Real("float32"))


def test_a_weight_may_pass_beyond_the_range_of_floats_and_return():
    A = Matrix.from_edges([(0, 1, 1e-200), (1, 2, 1e-200), (2, 3, 1e300)], Real())
    assert A.closure(sources=[0], targets=[3])[0, 0] == pytest.approx(1e-100)


@pytest.mark.parametrize("spread", [1, 2000])
def test_logarithms_of_any_size_in_a_large_job(spread, compiled):
    x = -spread * np.random.default_rng(0).random((40, 40)) - 4
    x[:20, 20:] = -inf
    A, expected = Matrix(x, Log()), np.logaddexp.reduce(x[:, :, None] + x, axis=1)
    np.testing.assert_allclose(A @ A, expected, 1e-12)
    for k in range(40):
        x = np.logaddexp(x, x[:, [k]] - np.log1p(-np.exp(x[k, k])) + x[[k]])
    np.testing.assert_allclose(A.closure(reflexive=False), x, 1e-11)


def test_decimals_stay_exact_beside_an_operand_of_whole_numbers_among_objects():
    sets = define("sets", zero=frozenset(), one=frozenset("a"), add=operator.or_, mul=operator.and_)
    S = Product(MinPlus(), sets)
    A = Matrix.from_edges([(0, 1, (0.1, sets.one)), (1, 2, (0.2, sets.one))], S)
    assert A.solve([S.zero, S.zero, (0, sets.one)])[0][0] == 0.3


def test_parallel_edges_that_overflow_are_refused_as_their_sum_is():
    with pytest.raises(TooLargeError, match="overflows"):
        Matrix.from_edges([(0, 1, 1e308)] * 2, Real())
