"""The tools for a semiring's author do what the reference says."""

from dataclasses import dataclass
from math import inf, nan

import numpy as np
import pytest

from semiring import InputError, Log, Matrix, MinPlus, define
from semiring.extend import Result, has, samples, tied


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


def test_a_result_may_have_any_fields():
    @dataclass
    class Census(Result):
        vertices: tuple
        edges: int
        cycle: None = None

    assert str(Census(("a", "b"), 3)) == "vertices: a, b; edges: 3; cycle: None"


def test_truths_are_not_in_every_carrier_of_two():
    S = define("two", zero=7, one=5, add=min, mul=max, carrier=(5, 7))
    with pytest.raises(InputError, match="not in the carrier"):
        Matrix(np.array([[True]]), S)


@dataclass(frozen=True, slots=True)
class Slotted:
    x: object


@dataclass(frozen=True)
class Plain:
    x: object


@pytest.mark.parametrize(
    "make", [Plain, Slotted, lambda x: Plain(Slotted(x)), lambda x: Plain(np.float32(x))]
)
def test_nan_is_refused_inside_any_record(make):
    S = define("records", zero=make(inf), one=make(0.0), add=min, mul=max)
    with pytest.raises(InputError, match="is not a weight"):
        Matrix([[make(nan)]], S)
