"""The values that come in: what is refused, and what is copied."""

import math
import operator
from dataclasses import dataclass
from enum import IntEnum
from math import inf, nan

import numpy as np
import pytest

from semiring import (
    InputError,
    Matrix,
    define,
)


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


def test_a_member_of_an_enum_may_be_given_by_name():
    Load = IntEnum("Load", {"FREE": 0, "SOME": 1, "NEVER": 2})
    S = define("load", zero=Load.NEVER, one=Load.FREE, add=min, mul=max)
    assert Matrix.from_edges([(0, 1, "SOME")], S).closure()[0, 1] is Load.SOME


def test_a_mutable_element_is_not_shared():
    S = define("sets", zero=set(), one=set("abc"), add=operator.or_, mul=operator.and_)
    A = Matrix([[given := {"a"}, None]], S)
    for x in given, A[0, 0], A[0, 1], A.to_numpy()[0, 0], A.entries()[0][2]:
        x.add("z")
    assert (A[0, 0], A[0, 1], S.zero) == ({"a"}, set(), set())


def test_an_element_of_another_shape_is_refused():
    blocks = define("blocks", zero=np.zeros((2, 2)), one=np.eye(2), add=np.add, mul=np.matmul)
    for wrong in np.ones(2), np.ones((1, 2)), 3.0:
        with pytest.raises(InputError, match="shape"):
            Matrix.from_edges([(0, 1, wrong)], blocks)
    add, mul = (lambda a, b: tuple(map(min, a, b))), (lambda a, b: tuple(np.add(a, b)))
    with pytest.raises(InputError, match="not a tuple like"):
        Matrix([[(1.0,)]], define("pairs", zero=(math.inf,) * 2, one=(0.0, 0.0), add=add, mul=mul))
