"""What cannot be compiled runs as plain Python, says why, and wastes no call."""

import operator
import random
import re
import warnings
from functools import reduce
from math import inf

import numpy as np
import pytest

from semiring import (
    Matrix,
    SemiringWarning,
    backend,
    define,
)
from tests.cases import tropical
from tests.gallery import GALLERY
from tests.helpers import python


def test_what_cannot_compile_names_the_line_or_the_type():
    def rounded(a, b):
        return float(f"{a + b:.3g}")

    reason = backend(define("text", zero=inf, one=0.0, add=min, mul=rounded)).reason
    assert "turns a number into text" in reason
    assert "test_fallback.py" in reason
    assert "Fraction" in backend(GALLERY["exact chances"].semiring).reason


def test_a_large_job_that_falls_back_warns_once():
    S = tropical("looked up", mul=lambda a, b: a + b + {0.25: 1.0}.get(a, 0.0))
    assert re.match(
        r"plain Python: it looks .* in a dict.*test_fallback.py, line \d+", str(backend(S))
    )
    A = Matrix(np.ones((70, 70)), S)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", SemiringWarning)
        assert (A @ A @ A)[0, 0] == 3
    assert [warning.filename for warning in caught] == [__file__]
    assert "looked up runs as plain Python" in str(caught[0].message)


def test_what_numba_refuses_still_runs(compiled):
    S = tropical("through text", mul=lambda a, b: float(f"{a + b:.3f}"))
    assert "turns a number into text" in backend(S).reason
    with pytest.warns(SemiringWarning, match="plain Python"):
        assert Matrix.from_edges([(0, 1, 0.1), (1, 2, 0.2)], S).closure()[0, 2] == 0.3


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


class Counted:
    """Words that do not compile, and a count of the calls."""

    zero, one, lawful = None, "", True

    def __init__(self):
        self.sums = self.products = 0

    def add(self, a, b):
        self.sums += 1
        return b if a is None else a if b is None else min(a, b, key=lambda w: (len(w), w))

    def mul(self, a, b):
        self.products += 1
        return None if a is None or b is None else a + b


@pytest.mark.filterwarnings("ignore:.*slow at this size")
@pytest.mark.parametrize("n", [5, 40, 70])
@pytest.mark.parametrize("job", [Matrix.closure, lambda A: A @ A])
def test_objects_take_no_more_calls_than_the_textbook(n, job):
    rng, S = random.Random(n), Counted()
    A = Matrix([["".join(rng.choices("abc", k=3)) for _ in range(n)] for _ in range(n)], S)
    job(A)
    assert max(S.sums, S.products) <= n**3 + n**2 + 2 * n + 20


def test_a_sparse_product_of_objects_takes_a_call_for_each_term():
    S, n = Counted(), 300
    A = Matrix.from_edges([(i, (i + k) % n, "ab") for i in range(n) for k in (1, 2, 5)], S)
    S.products = 0
    assert (A @ A)[0, 3] == reduce(operator.add, ["ab"] * 2)
    assert S.products <= 9 * n + 5
