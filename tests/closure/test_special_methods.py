"""The methods that a property unlocks, at sizes where they are chosen."""

import numpy as np
import pytest
from scipy import sparse
from scipy.cluster import hierarchy
from scipy.sparse import csgraph
from scipy.spatial.distance import pdist, squareform

from semiring import (
    Counting,
    DivergenceError,
    Expectation,
    Log,
    Matrix,
    MinMax,
    MinPlus,
    Real,
    define,
    progress,
)

PLANE = pdist(np.random.default_rng(0).random((700, 2)))


def damped(n, damping):
    rng = np.random.default_rng(0)
    ends = np.repeat(np.arange(n), 8), rng.integers(0, n, 8 * n)
    return sparse.coo_array((np.full(8 * n, damping / 8), ends), (n, n)).tocsr()


@pytest.mark.parametrize("transposed", [False, True])
def test_a_damped_walk_is_iterated(transposed):
    x, b = damped(1500, 0.85), np.random.default_rng(0).random(1500)
    x = x.T if transposed else x
    A, tasks = Matrix(x, Real()), set()
    with progress(lambda task, *_: tasks.add(task)):
        found = A.solve(b)
    assert "iterating" in tasks
    np.testing.assert_allclose(found, np.linalg.solve(np.eye(1500) - x, b), 1e-13)


def test_iteration_reaches_the_smallest_weights_and_other_semirings():
    chain = [(i + 1, i, -8.0) for i in range(1000)]
    row = Matrix.from_edges(chain, Log()).closure(sources=[1000], method="iteration")
    assert row[0, 0] == -8000
    A = Matrix([[(0.5, -1), (0.25, 3)], [(0.1, 2), None]], Expectation())
    assert A.closure(method="iteration") == A.closure(method="floyd")


def test_a_walk_that_is_not_damped_is_not_iterated():
    with pytest.raises(DivergenceError):
        Matrix(damped(1500, 1), Real()).solve(np.ones(1500))
    with pytest.raises(DivergenceError):
        Matrix([[0, 1], [1, 0]], Real()).closure(method="iteration")
    assert Matrix([[0, 1], [0, 0]], Real()).closure(method="iteration")[0, 1] == 1


@pytest.mark.parametrize("S", [MinMax(), define("own", zero=9.0, one=0.0, add=min, mul=max)])
def test_a_spanning_tree_for_symmetric_bottlenecks(S):
    A = Matrix(squareform(PLANE), S)
    assert A.plan().method == "spanning"
    expected = hierarchy.cophenet(hierarchy.single(PLANE))
    assert np.array_equal(squareform(A.closure().to_numpy(), checks=False), expected)
    assert "not symmetric" in A.updated([(699, 698, 5)]).plan().objections["spanning"]


def test_half_of_a_symmetric_table_is_enough():
    x = squareform(PLANE**2)
    found = Matrix(x, MinPlus()).closure(method="blocked")
    np.testing.assert_allclose(found, csgraph.floyd_warshall(x), 1e-12)


@pytest.mark.parametrize("largest", [100, 2**26, 2**40])
def test_counts_never_wrap_in_a_large_product(largest):
    x = np.random.default_rng(0).integers(0, largest, (40, 40)).astype(object)
    A = Matrix(x, Counting())
    assert (A @ A).to_numpy().tolist() == (x @ x).tolist()
