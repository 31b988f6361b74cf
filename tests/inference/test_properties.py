"""What is worked out about a semiring is proved, or else checked on the job."""

import operator
from math import inf

import numpy as np
import pytest

from semiring import (
    Counting,
    InputError,
    KBest,
    Lexicographic,
    Log,
    Matrix,
    MinPlus,
    SemiringWarning,
    define,
)
from semiring.extend import has, samples, tied
from tests.cases import tropical


def test_an_unknown_property_is_an_error():
    with pytest.raises(InputError, match="unknown property 'idempotant'"):
        has(MinPlus(), "idempotant")


def test_absorption_is_proved_from_tables():
    def levels(mul, one):
        return define("levels", zero="a", one=one, add=max, mul=mul, carrier=tuple("abc"))

    assert has(levels(min, "c"), "absorptive")
    assert not has(levels(lambda a, b: "a" if "a" in (a, b) else max(a, b), "b"), "absorptive")


@pytest.mark.parametrize("count", [4, 24])
def test_samples_of_a_carrier_start_with_zero_and_one(count):
    found = samples(define("digits", zero=9, one=0, add=min, mul=max, carrier=range(10)), count)
    assert found[:2] == [9, 0]
    assert len(set(found)) == len(found) == min(count, 10)


def test_a_tie_with_nought_goes_by_equal():
    assert tied(Log(), np.array([1e-12, 1e-6]), 0.0).tolist() == [True, False]


def test_the_minimum_of_arrays_is_not_selective():
    S = tropical(zero=np.full(2, inf), one=np.zeros(2), add=np.minimum, equal=np.array_equal)
    assert "selective" in Matrix([[np.ones(2)]], S).plan().objections["search"]


ABC = frozenset("abc")


SUBSETS = define("subsets", zero=frozenset(), one=ABC, add=operator.or_, mul=operator.and_)


def test_parts_that_do_not_choose_are_refused():
    for make in (lambda: Lexicographic(SUBSETS, MinPlus()), lambda: KBest(SUBSETS, 2)):
        with pytest.raises(InputError, match="selective"):
            make()
    chain = [(i, i + 1, ABC) for i in range(99)]
    diamond = [(99, 100, frozenset("a")), (99, 101, frozenset("b")), (100, 102, ABC)]
    with pytest.raises(InputError, match="selective"):
        Matrix.from_edges([*chain, *diamond, (101, 102, ABC)], SUBSETS).path(0, 102)


def test_an_infinity_that_makes_ties_is_pointed_out():
    def mul(a, b):
        return -inf if a == -inf or b == -inf else a + b

    S = Lexicographic(define("completed", zero=-inf, one=0.0, add=max, mul=mul), Counting())
    assert Matrix([[(2.0, 1), (-inf, 0)]], S)[0, 0] == (2, 1)
    with pytest.warns(SemiringWarning, match="∞ is not cancellative"):
        Matrix([[(inf, 1)]], S)


def test_an_error_on_values_that_no_job_meets_proves_nothing(either_way):
    def only_one(a, b):
        if a and b:
            raise LookupError("two ways")
        return a or b

    for zero, one in (False, True), (0.0, 1.0):
        S = define("unambiguous", zero=zero, one=one, add=only_one, mul=lambda a, b: a and b)
        assert not has(S, "idempotent")
        tree = Matrix.from_edges([(0, 1, one), (1, 2, one), (1, 3, one)], S)
        assert len(tree.closure().entries()) == 9
        with pytest.raises(LookupError):
            tree + tree
