"""Small inputs that other libraries have got wrong, in every method."""

import io
from math import inf, nan

import networkx
import numpy as np
import pandas
import pytest
from scipy import sparse

from semiring import (
    Boolean,
    DistanceFlow,
    DivergenceError,
    Graph,
    InputError,
    Log,
    Matrix,
    MaxMin,
    MinPlus,
    TooLargeError,
    read_graph,
)
from tests.cases import DENSE, EVERY

every_method = pytest.mark.parametrize("method", EVERY)
negative_methods = pytest.mark.parametrize("method", [*DENSE, "relaxation"])


def lengths(*edges):
    return Matrix.from_edges(edges, MinPlus())


@every_method
def test_zero_is_a_weight(method, either_way):
    dense = np.array([[inf, 0, 9], [inf, inf, 4], [inf, inf, inf]])
    for A in (
        lengths((0, 1, 0), (1, 2, 4), (0, 2, 9)),
        Matrix(dense, MinPlus()),
        Matrix([[None, 0, 9], [None, None, 4], [None] * 3], MinPlus()),
        Matrix(np.ma.array(np.nan_to_num(dense, posinf=-1), mask=np.isinf(dense)), MinPlus()),
        Matrix(sparse.csr_array(([0, 9, 4], [1, 2, 2], [0, 2, 3, 3])), MinPlus()),
        Matrix(pandas.DataFrame(dense), MinPlus()),
    ):
        assert A.closure(method=method)[0, 2] == 4


@every_method
def test_tiny_weights_are_kept(method, either_way):
    A = lengths((0, 1, 2e-10), (1, 2, 3e-10), (0, 2, 1))
    assert A.closure(method=method)[0, 2] == 5e-10


@every_method
def test_parallel_edges_are_alternatives(method):
    edges = [(0, 1, 3), (0, 1, 4), (1, 2, 1)]
    multigraph = networkx.MultiDiGraph()
    multigraph.add_weighted_edges_from(edges)
    for build in (
        lambda S: Matrix.from_edges(edges, S),
        lambda S: Matrix(sparse.coo_array(([3, 4, 1], ([0, 0, 1], [1, 1, 2])), (3, 3)), S),
        Graph.from_networkx(multigraph).matrix,
    ):
        assert build(MinPlus()).closure(method=method)[0, 2] == 4
        assert build(MaxMin()).closure(method=method)[0, 1] == 4


@every_method
def test_a_loop_does_not_replace_the_empty_path(method, either_way):
    A = lengths((0, 0, 7), (0, 1, 2))
    assert A.closure(method=method)[0, 0] == 0
    assert A.closure(method=method, reflexive=False)[0, 0] == 7


@negative_methods
def test_a_negative_cycle_is_found(method, either_way):
    with pytest.raises(DivergenceError) as raised:
        lengths((3, 0, 1), (0, 1, 2), (1, 2, 2), (2, 0, -5), (2, 4, 1)).closure(method=method)
    assert raised.value.vertex in (0, 1, 2)


@negative_methods
def test_a_negative_loop_matters_only_where_it_is_reached(method, either_way):
    A = lengths((0, 1, 4), (2, 2, -3), (2, 1, 1))
    with pytest.raises(DivergenceError, match="vertex 2") as raised:
        A.closure(method=method)
    assert raised.value.vertex == 2
    assert A.closure(sources=[0], method=method)[0, :].tolist() == [0, 4, inf]


@negative_methods
def test_values_do_not_explode_before_the_check(method, either_way):
    with pytest.raises(DivergenceError):
        Matrix(-np.ones((30, 30)), MinPlus()).closure(method=method)


@negative_methods
def test_rounding_invents_no_negative_cycle(method, either_way):
    assert lengths((0, 1, 0.3), (1, 2, 0.6), (2, 0, -0.9)).closure(method=method)[0, 2] == 0.9


@pytest.mark.parametrize("method", [*DENSE, "search"])
def test_rounding_breaks_no_tie(method):
    A = Matrix.from_edges([(0, 1, (0.2, 9)), (1, 2, (0.4, 9)), (0, 2, (0.6, 5))], DistanceFlow())
    assert A.closure(method=method)[0, 2] == ((0.6, 9),)


@every_method
def test_integers_neither_wrap_nor_round(method, either_way):
    for dtype, a, b in (np.int32, 1_200_000_000, 1_300_000_000), (np.int64, 2**62 + 1, 2**62 + 2):
        data = sparse.coo_array((np.array([a, b], dtype), ([0, 1], [1, 2])), (3, 3))
        assert Matrix(data, MinPlus()).closure(method=method)[0, 2] == a + b


@every_method
def test_whole_weights_whose_sum_outgrows_a_float_stay_exact(method, either_way):
    a = 2**53 - 1
    A = lengths((0, 1, a), (1, 2, a), (2, 3, a), (3, 4, 2))
    assert A.closure(method=method)[0, 4] == A.path(0, 4).weight == 3 * a + 2


@every_method
def test_the_diagonal_of_a_transitive_closure(method, either_way):
    A = Matrix.from_edges([(0, 1), (1, 0), (1, 2)], Boolean())
    plus = A.closure(reflexive=False, method=method)
    assert np.diag(plus).tolist() == [True, True, False]


def test_integer_labels_ascend():
    A = lengths((2, 0, 5), (0, 1, 1))
    assert A.labels == (0, 1, 2)
    assert A.closure().at[2, 1] == 6


@every_method
def test_a_subset_keeps_the_routes_through_the_rest(method):
    A = lengths((0, 1, 2), (1, 2, 2), (0, 2, 9))
    assert A.closure(sources=[0, 2], targets=[0, 2], method=method).at[0, 2] == 4


@every_method
def test_no_vertices(method):
    assert lengths().closure(method=method).shape == (0, 0)


@pytest.mark.parametrize("S", [MinPlus(), MaxMin(), Boolean(), Log()], ids=str)
def test_nan_is_refused_by_name(S):
    for data in (
        [[1, nan], [1, 1]],
        np.array([[1, nan], [1, 1]]),
        sparse.csr_array([[1, nan]] * 2),
    ):
        with pytest.raises(InputError, match=r"entry \('a', 'b'\)"):
            Matrix(data, S, ["a", "b"])
    with pytest.raises(InputError, match="'a' → 'b'"):
        Matrix.from_edges([("a", "b", nan)], S)


def test_zero_annihilates_infinity(either_way):
    A = Matrix([[-inf, inf], [-inf, -inf]], Log())
    assert (A @ A).to_numpy().tolist() == [[-inf, -inf], [-inf, -inf]]
    assert A.closure().to_numpy().tolist() == [[0, inf], [-inf, 0]]


@every_method
def test_any_layout_gives_the_same_and_is_left_alone(method, compiled):
    plain = np.random.default_rng(0).uniform(1, 9, (40, 40))
    expected = plain.copy()
    np.fill_diagonal(expected, 0)
    for k in range(40):
        expected = np.minimum(expected, expected[:, [k]] + expected[[k]])
    frozen, wide = plain.copy(), sparse.csr_array(plain)
    frozen.flags.writeable = False
    wide.indices, wide.indptr = wide.indices.astype(np.int64), wide.indptr.astype(np.int64)
    strided = np.repeat(plain, 2, axis=1)[:, ::2]
    for data in (frozen, np.asfortranarray(plain), strided, plain.astype(">f8"), wide):
        np.testing.assert_allclose(Matrix(data, MinPlus()).closure(method=method), expected)
        assert np.array_equal(data.toarray() if data is wide else data, plain)


def test_a_hash_inside_a_label():
    A = read_graph(io.StringIO("c# f# 2\nf# g 3\n")).matrix(MinPlus())
    assert A.closure().at["c#", "g"] == 5


def test_a_million_vertices_and_one_edge():
    A = Matrix.from_edges([(0, 999_999, 2.5)], MinPlus(), range(10**6))
    assert A.closure(sources=[0]).at[0, 999_999] == 2.5
    assert len((A @ A).entries()) == 0
    assert len(A.at_least(3).entries()) == len(A.map(abs, MaxMin()).entries()) == 1
    assert "1,000,000 × 1,000,000" in repr(A)
    assert len(A.closure().entries()) == 10**6 + 1


def test_a_result_beyond_memory_is_refused():
    n = 200_000
    A = Matrix(sparse.eye_array(n, k=1) + sparse.eye_array(n, k=1 - n), MinPlus())
    with pytest.raises(TooLargeError, match=r"320\.0 GB.*sources=.*Dask"):
        A.closure()
