"""No form changes an element: numbers stay exact, or wrap as declared."""

import operator
from decimal import Decimal
from enum import IntEnum
from math import inf

import numpy as np
import pytest

from semiring import (
    InputError,
    Matrix,
    MaxPlus,
    MinPlus,
    Real,
    backend,
    define,
)
from tests.cases import ordinary, tropical


def test_tuples_of_mixed_numbers_compile(compiled):
    S = tropical(
        zero=(inf, 0),
        one=(0.0, 0),
        mul=lambda a, b: (a[0] + b[0], a[1] + b[1]) if a[0] + b[0] < inf else (inf, 0),
        dtype=[("length", "f8"), ("hops", "i4")],
    )
    A = Matrix.from_edges([(0, 1, (1.5, 1)), (1, 2, (1.5, 1)), (0, 2, (3.0, 5))], S)
    assert backend(S).compiled
    assert A.closure()[0, 2] == (3.0, 2)


def test_integers_stay_exact_without_a_dtype(either_way):
    S = ordinary(0, 1)
    assert (Matrix(np.array([[1, 1], [1, 0]]), S) ** 100)[0, 1] == 354224848179261915075
    assert (Matrix([[0.5]], S) @ Matrix([[3]], S))[0, 0] == 1.5


def test_the_data_decide_whether_a_semiring_without_a_dtype_compiles():
    assert "int64 while they fit" in backend(Matrix([[5]], ordinary(0, 1))).reason
    assert backend(Matrix([[0.5]], ordinary(0, 1))).compiled
    assert not backend(Matrix([[2**70]], ordinary(0, 1))).compiled


def test_a_chosen_dtype_wraps_in_the_same_way_at_any_size(either_way):
    assert (Matrix([[100]], ordinary(0, 1, dtype="int8")) ** 2)[0, 0] == 16
    with pytest.raises(InputError, match="int8"):
        Matrix([[300]], ordinary(0, 1, dtype="int8"))


def test_large_unsigned_integers_keep_their_last_digit(compiled):
    S = tropical(zero=0, one=2**62, add=max, mul=lambda a, b: min(a, b) if a else 0, dtype="uint64")
    assert backend(S).compiled
    assert (Matrix([[2**60 + 1]], S) ** 2)[0, 0] == 2**60 + 1


def test_whole_numbers_stay_whole(either_way):
    S = define("whole", zero=inf, one=0, add=min, mul=operator.add)
    assert Matrix.from_edges([(0, 1, 2**53 - 1), (1, 2, 2)], S).closure()[0, 2] == 2**53 + 1


def test_compiling_changes_no_later_matrix():
    assert backend(Matrix([[0]], Real(object))).compiled
    assert type(Matrix([[1]], Real(object))[0, 0]) is int


@pytest.mark.parametrize("n", [5, 70])
def test_an_enum_may_name_only_the_constants(n):
    Load = IntEnum("Load", {"FREE": 0, "NEVER": 999})
    S = define("load", zero=Load.NEVER, one=Load.FREE, add=min, mul=max)
    assert Matrix([[7] * n] * n, S).closure()[0, 1] == 7


@pytest.mark.parametrize("kind", [float, np.float32, np.float64])
def test_a_float_from_whole_numbers_is_not_cut_short(kind, interpreted):
    S = define("halves", zero=0, one=1, add=operator.add, mul=lambda a, b: kind(a * b) / 2)
    assert (Matrix([[3]], S) ** 2)[0, 0] == 4.5


@pytest.mark.parametrize("S", [MinPlus(object), MaxPlus(object)])
def test_decimals(S):
    A = Matrix.from_edges([(0, 1, Decimal("0.1")), (1, 2, Decimal("0.2"))], S)
    assert A.closure()[0, 2] == A.path(0, 2).weight == Decimal("0.3")
