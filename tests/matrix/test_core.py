import pickle
from math import inf

import numpy as np
import pandas
import pytest
from scipy import sparse

from semiring import Boolean, DistanceFlow, InputError, Matrix, MaxMin, MinPlus, Real
from tests.cases import CASES, WORDS

EDGES = [("b", "a", 0), ("b", "c", 5), ("a", "c", 2.5)]
TABLE = np.array([[inf, 0, 5], [inf, inf, 2.5], [inf, inf, inf]])


@pytest.fixture(name="A", params=["sparse", "dense"])
def in_each_storage(request):
    if request.param == "sparse":
        return Matrix.from_edges(EDGES, MinPlus())
    return Matrix(TABLE, MinPlus(), "bac")


def test_labels_and_entries(A):
    assert (A.shape, A.labels, A.semiring) == ((3, 3), ("b", "a", "c"), MinPlus())
    assert list(A.entries()) == EDGES
    assert [A.at["b", "a"], A.at["a", "b"], A.T.at["a", "b"]] == [0, inf, 0]


@pytest.mark.parametrize(
    "key",
    [
        (0, -1),
        1,
        (slice(None), 2),
        (slice(1, None), slice(None, None, -1)),
        ([2, 0], slice(None)),
        ([0, 1], [1, 2]),
        np.ix_([1, 0], [2]),
        (np.array([True, False, True]), ...),
    ],
    ids=repr,
)
def test_indexing_is_numpys(A, key):
    assert np.array_equal(A[key], TABLE[key])


def test_operators(A):
    identity = Matrix.identity(3, MinPlus())
    assert identity == A**0
    assert identity @ A == A == A @ identity == A + Matrix.zeros((3, 3), MinPlus())
    assert (identity @ A).labels == A.labels
    assert list((A @ A).entries()) == list((A**2).entries()) == [("b", "c", 2.5)]
    assert A.closure() == identity + A + A**2
    assert A != A.T
    assert Matrix(TABLE, MinPlus(), "xyz") != A


def test_products_keep_short_decimals_exact():
    assert (Matrix([[0.2]], MinPlus()) @ Matrix([[0.4]], MinPlus()))[0, 0] == 0.6


def test_rectangles_have_labels_for_each_axis():
    B = Matrix([[1, 2, 3]], Real(), (["r"], ["x", "y", "z"]))
    assert (B @ B.T).at["r", "r"] == 14
    assert B.labels == (("r",), ("x", "y", "z"))


def test_map_reduce_and_at_least(A):
    assert list(A.map(lambda w: w * 2 or None, MaxMin()).entries()) == [
        ("b", "c", 10),
        ("a", "c", 5),
    ]
    assert A.reduce(1).tolist() == [0, 2.5, inf]
    assert A.reduce(0).tolist() == [inf, 0, 2.5]
    assert A[:2, 2:].reduce(0, by="worst").tolist() == [5]
    assert A[:2, 2:].reduce(0, by="product").tolist() == [7.5]
    assert list(A.at_least(2.5).entries()) == [("b", "a", True), ("a", "c", True)]
    assert list(A.at_least(2.5, strict=True).entries()) == [("b", "a", True)]


def test_a_matrix_shares_no_memory_with_its_user():
    data = np.ones((2, 2))
    A = Matrix(data, MinPlus())
    data[0, 0] = A.to_numpy()[0, 1] = A[1, :][0] = A.entries().arrays()[2][3] = 9
    assert A.to_numpy().tolist() == [[1, 1], [1, 1]]
    with pytest.raises(TypeError):
        A[0, 0] = 2


def test_undirected_edges_go_both_ways_and_a_loop_counts_once():
    A = Matrix.from_edges([(0, 1, 2), (1, 1, 3)], Real(), directed=False)
    assert A.to_numpy().tolist() == [[0, 2], [2, 3]]


def test_other_libraries_keep_labels_and_zero_weights(A):
    assert Matrix(A.to_pandas(), MinPlus()) == A
    assert Matrix(A.to_pandas()[["c", "a", "b"]], MinPlus()) == A
    assert A.to_scipy().nnz == 3
    assert Matrix(A.to_scipy(), MinPlus(), A.labels) == A
    assert list(A.to_networkx().edges(data="weight")) == EDGES


@pytest.mark.parametrize("form", [sparse.csc_array, sparse.lil_array, sparse.coo_matrix])
def test_any_scipy_format(form):
    assert list(Matrix(form(np.array([[0, 2], [0, 0]])), MinPlus()).entries()) == [(0, 1, 2)]


def test_a_missing_value_of_pandas_is_no_edge():
    frame = pandas.DataFrame([[None, 1], [0, None]], dtype="Int64")
    assert list(Matrix(frame, MinPlus()).entries()) == [(0, 1, 1), (1, 0, 0)]


@pytest.mark.parametrize("name", [n for n in CASES if n not in ("own min-plus", "2 × 2", "words")])
def test_pickling(name):
    case = CASES[name]
    A = Matrix.from_edges([("x", "y", case.weights[0]), ("y", 7, case.weights[-1])], case.semiring)
    for M in (A, A.closure(), A.closure()[1:, ::2].T):
        copy = pickle.loads(pickle.dumps(M))
        assert (copy.labels, list(copy.entries())) == (M.labels, list(M.entries()))
        assert copy == M


def test_products_keep_their_order():
    A = Matrix([[None, frozenset("a")], [frozenset("b"), None]], WORDS)
    assert [(A @ A)[0, 0], (A.T @ A.T)[0, 0]] == [{"ab"}, {"ba"}]


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda A: Matrix([[1, 2], [3]], MinPlus()), "row 1 has 1 entry"),
        (lambda A: Matrix(np.ones(3), MinPlus()), "two dimensions"),
        (lambda A: Matrix(TABLE, MinPlus(), "ab"), "2 labels for 3 vertices"),
        (lambda A: Matrix(TABLE, MinPlus(), "aab"), "'a' repeats"),
        (lambda A: Matrix.from_edges(EDGES, MinPlus(), "ab"), "'c', which is not in labels"),
        (lambda A: Matrix.from_edges([(1,)], MinPlus()), r"not \(u, v, weight\)"),
        (lambda A: A @ Matrix(TABLE, MinPlus(), "abc"), "labels disagree at position 0"),
        (lambda A: A + Matrix(TABLE, MaxMin()), r"MinPlus\(\) and MaxMin\(\)"),
        (lambda A: A @ A[:2, :], r"shapes \(3, 3\) and \(2, 3\)"),
        (lambda A: A[:2, :].closure(), "square"),
        (lambda A: A**-1, "exponent"),
        (lambda A: A.at["b", "z"], "no vertex 'z'"),
        (lambda A: A.closure(through=["z"]), "no vertex 'z'"),
        (lambda A: A.solve(5), "takes a Matrix"),
        (lambda A: A.reduce(2), "axis"),
    ],
)
def test_mistakes_are_named(A, mistake, message):
    with pytest.raises(InputError, match=message):
        mistake(A)


def test_text_shows_labels_infinity_and_muted_zeros():
    A = Matrix([[inf, 0], [2.5, 3]], MaxMin(), ["x", "y"])
    assert repr(A).splitlines() == [
        "2 × 2 matrix over MaxMin()",
        "     x  y",
        "x    ∞  ·",
        "y  2.5  3",
    ]
    assert "((1, 2), (3, 4))" in repr(Matrix([[[(1, 2), (3, 4)]]], DistanceFlow()))


def test_large_matrices_are_elided():
    A = Matrix(np.ones((500, 500), bool), Boolean())
    assert len(repr(A)) < 2000
    assert "…" in repr(A)
    assert A._repr_html_().count("<tr>") < 30


def test_labels_stay_text():
    A = Matrix([[1, inf], [inf, 2]], MinPlus(), ["<b>&", "\x1b[31m$_"])
    assert "\x1b" not in repr(A)
    assert "&lt;b&gt;&amp;" in A._repr_html_()
    assert r"\textless{}b\textgreater{}\& & 1 & $\infty$" in A.to_latex()
    assert r"\$\_" in A.to_latex()
    assert Matrix([[None, (-1, 2)]], DistanceFlow()).to_latex().isascii()
    assert "$-$12345.67" in Matrix([[-12345.67]], MinPlus()).to_latex()


def test_a_mask_or_text_in_place_of_vertices_is_named():
    A = Matrix.from_edges([(1, 2, 1), (2, 3, 1)], MinPlus())
    with pytest.raises(InputError, match="not a mask"):
        A.closure(through=[True] * 3)
    with pytest.raises(InputError, match="no vertex '1', which is text"):
        A.path("1", 3)


def test_latex_spells_greek_letters_and_subscripts():
    assert (
        r" & $\alpha$ & q$_0$ & $\omega$"
        in Matrix([[1] * 3] * 3, MinPlus(), ["α", "q₀", "ω"]).to_latex()
    )
