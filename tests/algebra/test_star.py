"""The series that stands in for a missing `star`, and a `star` that fails."""

from fractions import Fraction
from math import inf
from typing import NamedTuple

import numpy as np
import pytest

from semiring import (
    DivergenceError,
    InputError,
    Matrix,
    SemiringError,
    define,
)
from tests.cases import X, ordinary, tropical


def test_without_star_a_sum_that_settles_is_found(either_way):
    found = Matrix(X / 5, ordinary(0.0, 1.0)).closure()
    np.testing.assert_allclose(found, np.linalg.inv(np.eye(5) - X / 5))


@pytest.mark.parametrize(
    ("S", "weight"),
    [
        (tropical(), -1.0),
        (ordinary(0.0, 1.0), 1.0),
        (ordinary(0.0, 1.0), -1.0),
        (ordinary(0.0, 1.0), 2.0),
        (ordinary(0, 1), 1),
        (ordinary(0, 1, dtype="int64"), 2),
        (ordinary(0, 1, dtype="int64"), 1),
        (tropical(zero=10**18, one=0, dtype="int64", lawful=True), -1),
        (ordinary(Fraction(0), Fraction(1)), Fraction(3, 2)),
    ],
)
def test_without_star_a_sum_that_does_not_settle_diverges(S, weight, either_way):
    with pytest.raises(DivergenceError, match=r"vertex 'x'.*`star`"):
        Matrix([[weight]], S, ["x"]).closure()


def test_squaring_finds_no_sum_where_the_series_has_none():
    with pytest.raises(DivergenceError):
        Matrix([[2]], ordinary(0, 1, dtype="int64")).closure(method="squaring")
    with pytest.raises(InputError, match="does not settle"):
        Matrix([[2.0]], ordinary(0.0, 1.0, star=lambda a: 1 / (1 - a))).closure(method="squaring")


class Dual(NamedTuple):
    value: float
    slope: float


def test_the_series_of_a_record(either_way):
    S = define(
        "dual",
        zero=Dual(0.0, 0.0),
        one=Dual(1.0, 0.0),
        add=lambda a, b: Dual(a.value + b.value, a.slope + b.slope),
        mul=lambda a, b: Dual(a.value * b.value, a.value * b.slope + a.slope * b.value),
    )
    assert Matrix([[Dual(0.99, 1.0)]], S).closure()[0, 0] == pytest.approx((100, 10_000))
    with pytest.raises(DivergenceError):
        Matrix([[Dual(2.0, 1.0)]], S).closure()


@pytest.mark.parametrize("method", ["floyd", "relaxation", "squaring", "elimination"])
def test_weights_that_saturate(method):
    S = define("saturating", zero=-inf, one=0.0, add=max, mul=lambda a, b: min(a + b, 100))
    assert Matrix([[None, 1], [1, None]], S).closure(method=method)[0, 1] == 100


def test_a_zero_pivot_in_a_field_is_named(either_way):
    add, mul = (lambda a, b: (a + b) % 7), (lambda a, b: a * b % 7)
    S = define("GF(7)", zero=0, one=1, add=add, mul=mul, star=lambda a: pow(1 - a, -1, 7))
    with pytest.raises(SemiringError, match="vertex 0: the pivot 1 has no star"):
        Matrix([[1, 2], [3, 0]], S).closure()
