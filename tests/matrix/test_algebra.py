"""Vectors, masks, Kronecker products and their kin: what the random chains do not reach."""

from math import inf

import numpy as np
import pandas
import pytest

from semiring import Boolean, InputError, Matrix, MaxMin, MinPlus, Real, TooLargeError

A = Matrix.from_edges([("a", "b", 0.1), ("b", "c", 0.2), ("c", "a", 4)], MinPlus())
OTHER = Matrix.from_edges([("a", "b", 1), ("b", "z", 1)], MinPlus())


def test_a_result_is_the_same_kind_of_vector():
    assert (A @ [0, 0.2, 0.1]).tolist() == [0.3, 0.3, 4]
    assert {"a": 0.2} @ A == {"b": 0.3}
    assert A.solve({"c": 0}) == A.factor().solve({"c": 0}) == {"a": 0.3, "b": 0.2, "c": 0}
    shuffled = pandas.Series({"c": 0.1, "a": 0, "b": 0.2})
    assert (A @ shuffled).to_dict() == {"a": 0.3, "b": 0.3, "c": 4}
    assert (shuffled @ A).to_dict() == {"a": 4.1, "b": 0.1, "c": 0.4}


def test_labels_are_kept():
    assert A.kron(OTHER).at[("a", "b"), ("b", "z")] == 1.1
    assert A.loc[["c", "a"], ["b"]].labels == (("c", "a"), ("b",))
    assert Matrix.from_diagonal({"p": 1, "q": 2}, MinPlus()).at["q", "q"] == 2
    assert list(A.updated([("a", "b", None), ("c", "a", 9)]).entries())[1:] == [("c", "a", 9)]
    assert A.at["c", "a"] == 4


@pytest.mark.parametrize(
    ("job", "message"),
    [
        (lambda: A * OTHER, "'c' and 'z'"),
        (lambda: A.masked(OTHER), "'c' and 'z'"),
        (lambda: A * A[:2, :], r"\(3, 3\) and \(2, 3\)"),
        (lambda: A @ [1, 2], "2 entries, where 3"),
        (lambda: A @ {"z": 1}, "no vertex 'z'"),
        (lambda: A @ pandas.Series({"a": 1, "b": 1, "z": 1}), "no vertex 'z'"),
        (lambda: A @ [1, float("nan"), 2], "entry 'b' of the vector"),
        (lambda: A.solve(np.ones((3, 3))), "one dimension"),
        (lambda: A.loc[["a"], ["z"]], "no vertex 'z'"),
        (lambda: A.updated([("a", "z", 1)]), "no vertex 'z'"),
        (lambda: A.kron(A.map(float, MaxMin())), "semirings differ"),
        (lambda: A * "far", "the factor"),
        (lambda: A.closure(max_edges=-1), "max_edges"),
    ],
)
def test_what_disagrees_is_named(job, message):
    with pytest.raises(InputError, match=message):
        job()


def test_nothing_makes_a_sparse_matrix_dense():
    n = 10**6
    B = Matrix.from_edges([(0, 1, 2), (1, n - 1, 3)], MinPlus(), range(n))
    results = [B * B, 1 * B, B.masked(B), B.masked(B.T, complement=True), B.loc[:, :]]
    results += [B.updated([(0, 1, 5)]), B.kron(Matrix([[1]], MinPlus()))]
    assert {len(C.entries()) for C in results} == {2}
    assert B.closure(max_edges=2, reflexive=False)[0, n - 1] == 5
    assert len(Matrix.from_diagonal(B.diagonal(), MinPlus()).entries()) == 0
    assert {n - 1: 5} == {0: 0} @ B @ B


def test_a_product_beyond_memory_is_refused_at_once():
    B = Matrix(np.ones((2000, 2000)), Real())
    with pytest.raises(TooLargeError, match="Kronecker"):
        B.kron(B)


def test_a_limit_on_edges_never_diverges():
    assert Matrix([[-1]], MinPlus()).closure(max_edges=10**6)[0, 0] == -(10**6)
    assert Matrix([[1]], Real()).closure(max_edges=7)[0, 0] == 8


def test_numpy_computes_in_the_semiring_or_refuses():
    assert np.dot(A, A) == np.linalg.matrix_power(A, 2) == np.linalg.multi_dot([A, A]) == A @ A
    assert np.kron(A, A) == A.kron(A)
    assert np.dot(np.zeros(3), A).tolist() == (np.zeros(3) @ A).tolist() == [4, 0.1, 0.2]
    for job in (np.inner, np.outer, np.tensordot, np.matmul, np.multiply, np.vdot):
        with pytest.raises(TypeError):
            job(A, A)
    with pytest.raises(TypeError):
        np.einsum("ij,jk", A, A)
    assert np.array_equal(np.diag(A), [inf] * 3)
    assert np.array_equal(A.at_least(1), A.map(lambda w: w <= 1, Boolean()))
