"""A closure notices that it was not given a semiring."""

import operator
import random
from decimal import Decimal
from math import inf

import numpy as np
import pytest

from semiring import (
    InputError,
    KBest,
    Matrix,
    MinPlus,
    Product,
    SemiringWarning,
    define,
)
from tests.gallery import GALLERY
from tests.helpers import python

EDGES = [("X", "T", (9, 9)), ("M", "X", (9, 9)), ("M", "T", (5, 1)), ("S", "M", (2, 1))]


def widest_then_shortest(**more):
    return define(
        "widest, then shortest",
        zero=(0, inf),
        one=(inf, 0),
        add=lambda a, b: max(a, b, key=lambda x: (x[0], -x[1])),
        mul=lambda a, b: (min(a[0], b[0]), a[1] + b[1]),
        **more,
    )


@pytest.mark.parametrize(
    "ask",
    [
        lambda A: A.closure(),
        lambda A: A.closure(sources=["S"], method="search"),
        lambda A: A.closure(max_edges=3),
        lambda A: A.path("S", "T"),
        lambda A: A.solve({"T": (inf, 0)}),
        lambda A: A.factor(),
    ],
)
def test_every_question_warns_once_and_still_answers(ask):
    A = Matrix.from_edges(EDGES, widest_then_shortest())
    with pytest.warns(SemiringWarning, match=r"distributive.*\(5, 1\).*DistanceFlow") as caught:
        assert ask(A) is not None
        Matrix.from_edges(EDGES, A.semiring).closure()
    assert len(caught) == 1


def test_a_lawful_semiring_is_not_tried_but_its_parts_are():
    assert (
        Matrix.from_edges(EDGES, widest_then_shortest(lawful=True)).closure().at["S", "T"][0] == 2
    )
    S = Product(widest_then_shortest(), MinPlus())
    with pytest.warns(SemiringWarning, match="distributive"):
        Matrix.from_edges([(u, v, (w, 1)) for u, v, w in EDGES], S).closure()


def test_a_subclass_that_replaces_an_operation_is_tried():
    class Squared(MinPlus):
        def mul(self, a, b):
            return a + b * b

    class Longer(KBest):
        def product_into(self, item, x, y, z):
            z[0] = x[0] + 2 * y[0] if len(x) * len(y) else 0
            return min(1, len(x) * len(y))

    for S in Squared(), Longer(MinPlus(), 1):
        with pytest.warns(SemiringWarning, match="associative"):
            Matrix([[2, 3], [5, 7]], S).closure()


def test_a_finite_carrier_is_tried_beyond_the_weights():
    def mul(a, b):
        return 1 if (a, b) == (2, 3) else min(a, b)

    S = define("five", zero=0, one=4, add=max, mul=mul, carrier=range(5))
    with pytest.warns(SemiringWarning, match="is not a semiring"):
        Matrix([[1]], S).closure()


@pytest.mark.parametrize("kind", [float, np.float32, Decimal, complex])
@pytest.mark.parametrize("scale", [1e-200, 1e-8, 1, 1e12])
def test_rounding_raises_no_alarm(kind, scale):
    rng, dtype = random.Random(0), "float32" if kind is np.float32 else None
    S = define("ring", zero=kind(0), one=kind(1), add=operator.add, mul=operator.mul, dtype=dtype)
    scale = max(scale, 1e-8) if dtype else scale
    edges = [(i, i + 1, +kind(rng.uniform(-1, 1) * scale)) for i in range(0, 12, 2)]
    assert Matrix.from_edges(edges, S).closure()[0, 1] == edges[0][2]


@pytest.mark.parametrize("name", GALLERY)
def test_the_gallery_raises_no_alarm(name, interpreted):
    S, weights = GALLERY[name].semiring, GALLERY[name].weights
    A = Matrix.from_edges([(2 * i, 2 * i + 1, x) for i, x in enumerate(weights)], S)
    assert len(A.closure(reflexive=False).entries()) == len(weights)


def test_the_trial_does_not_load_hypothesis():
    code = """
        import sys
        from semiring import Matrix, define
        Matrix([[1.5]], define("t", zero=float("inf"), one=0.0, add=min, mul=max)).closure()
        print("semiring.laws.trial" in sys.modules, "hypothesis" in sys.modules)
    """
    assert python(code) == "True False"


@pytest.mark.parametrize("ask", [Matrix.closure, Matrix.factor, lambda A: A.solve([1.0, 2.0])])
def test_a_pivot_that_loses_every_digit_is_pointed_out(ask):
    star = {"star": lambda a: 1 / (1 - a)}
    S = define("signed", zero=0.0, one=1.0, add=operator.add, mul=operator.mul, **star)
    with pytest.warns(SemiringWarning, match="lost its digits"):
        ask(Matrix([[0.7 + 0.2 + 0.1, -0.7], [1 / 0.7, -1]], S))
    X = np.array([[0.5, -0.7], [2, -1]])
    np.testing.assert_allclose(Matrix(X, S).closure(), np.linalg.inv(np.eye(2) - X))


def test_functions_as_elements():
    S = define(
        "functions",
        zero=lambda t: inf,
        one=lambda t: t,
        add=lambda f, g: lambda t: min(f(t), g(t)),
        mul=lambda f, g: lambda t: g(f(t)),
    )
    with pytest.raises(InputError, match="cannot be compared"):
        Matrix([[lambda t: t + 1]], S).closure()
