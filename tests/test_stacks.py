"""Stacks of matrices, beside NumPy. The chain test has them in every semiring."""

import numpy as np
import pytest
from scipy.special import logsumexp

import semiring as sr
from semiring import DivergenceError, InputError, Log, MaxPlus, MinPlus, Real, stacks


def test_leading_axes_broadcast_at_every_size(either_way):
    rng = np.random.default_rng(0)
    for left, right in ((3, 1, 2, 5), (4, 5, 7)), ((2, 2), (0, 2, 3)), ((2, 1, 0), (0, 4)):
        x, y = rng.integers(0, 99, left) / 4, rng.integers(0, 99, right) / 4
        expected = (x[..., None] + y[..., None, :, :]).min(axis=-2, initial=np.inf)
        assert np.array_equal(stacks.matmul(x, y, MinPlus()), expected)


@pytest.mark.parametrize("n", [1, 9, 40, 100])
def test_real_and_log_closures_beside_the_inverse(n, compiled):
    x = np.random.default_rng(n).random((3, n, n)) / n
    for y in x, x * np.logspace(0, 3, n) / np.logspace(0, 3, n)[:, None]:
        expected = np.linalg.inv(np.eye(n) - y)
        assert np.allclose(stacks.closure(y, Real()), expected, 1e-9, 0)
        assert np.allclose(stacks.closure(np.log(y), Log()), np.log(expected))
    assert np.allclose(stacks.matmul(x, x[0], Real()), x @ x[0])


@pytest.mark.parametrize("axis", [1, 2])
def test_a_divergence_gives_its_place(axis, either_way):
    x = np.ones((2, 3, 4, 4))
    x[1, 2, 3, 3] = -1
    with pytest.raises(DivergenceError, match=r"x\[1, 2\] has no closure: at vertex 3") as caught:
        stacks.closure(x, MinPlus())
    assert caught.value.vertex == 3
    chains = np.random.default_rng(0).random((3, 5, 5))
    chains *= np.array([0.5, 1, 0.5])[:, None, None] / chains.sum(axis, keepdims=True)
    with pytest.raises(DivergenceError, match=r"x\[1\]"):
        stacks.closure(chains, Real())


def test_a_long_scan_stays_in_range(compiled):
    rng = np.random.default_rng(0)
    x, steps, weights = (-30 * rng.random(shape) for shape in ((2, 5), (5, 5), (3000, 5)))
    steps[0, 1] = -np.inf
    for S, total in (Log(), logsumexp), (MaxPlus(), np.max):
        found, row = stacks.scan(x, steps, S, weights=weights), x
        for t in range(len(weights)):
            row = total(row[:, :, None] + steps, axis=1) + weights[t]
            assert t % 500 or np.allclose(found[:, t], row, 1e-12)


def test_the_arguments_are_left_alone_and_not_shared():
    x = np.array([[[1.0, 2.0], [3.0, 4.0]]])
    for result in stacks.closure(x, MinPlus()), stacks.scan(x[0, 0], x, MinPlus()):
        result[...] = -1
    assert x.tolist() == [[[1, 2], [3, 4]]]


@pytest.mark.parametrize(
    ("job", "message"),
    [
        (lambda x: stacks.matmul(x, x, MinPlus()), r"shapes \(3, 4\) and \(3, 4\)"),
        (lambda x: stacks.matmul(x, np.ones((5, 4, 1)), MinPlus()), r"\(2,\) of x and \(5,\) of y"),
        (lambda x: stacks.closure(x, MinPlus()), "square"),
        (lambda x: stacks.closure(x[0, 0], MinPlus()), "2 axes or more"),
        (lambda x: stacks.closure(x - 2, Real()), r"x\[0, 0, 0\]: -2 is outside"),
        (lambda x: stacks.closure([[[1, None], [2, "a"]]], Real()), r"x\[0, 1, 1\]"),
        (lambda x: stacks.closure([[1, 2], [3]], Real()), "ragged"),
        (lambda x: stacks.scan([1], [[1]], Real()), "how many steps"),
        (lambda x: stacks.scan([1], [[1]], Real(), weights=x), "1 states"),
        (lambda x: stacks.scan([1], [[1]], Real(), weights=[[1], [np.nan]]), r"weights\[1, 0\]"),
    ],
)
def test_bad_input_is_named(job, message):
    with pytest.raises(InputError, match=message):
        job(np.arange(24.0).reshape(2, 3, 4))


def test_a_list_of_matrices_is_a_stack():
    S = sr.Lexicographic(sr.MinPlus(), sr.MaxMin())
    A = sr.Matrix([[None, (1, 2)], [(3, 4), None]], S)
    for given in [A, A], [A.to_numpy()] * 2:
        assert stacks.closure(given, S).tolist() == [A.closure().to_numpy().tolist()] * 2
