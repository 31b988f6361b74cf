"""Vast exponents, limits and lists."""

import numpy as np
import pytest

from semiring import (
    Counting,
    KBest,
    Matrix,
    MinPlus,
    Regex,
    TooLargeError,
)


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
