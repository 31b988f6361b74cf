"""Semirings that users write."""

import operator
from fractions import Fraction
from math import inf

import pytest
import sympy

from semiring import (
    InputError,
    KBest,
    Lexicographic,
    Matrix,
    MinPlus,
    backend,
    define,
)
from tests.cases import Modular, ordinary, tropical


@pytest.mark.parametrize("method", ["floyd", "blocked", "elimination"])
def test_fractions_and_symbols_take_the_same_methods(method):
    def geometric(a):
        return 1 / (1 - a)

    S = ordinary(Fraction(0), Fraction(1), star=geometric)
    third = Fraction(1, 3)
    assert Matrix([[0, third], [third, 0]], S).closure(method=method)[0, 0] == Fraction(9, 8)
    p, q = sympy.symbols("p q")
    A = Matrix([[None, p], [q, None]], ordinary(sympy.S.Zero, sympy.S.One, star=geometric))
    assert sympy.simplify(A.closure(method=method)[0, 1] - p / (1 - p * q)) == 0
    assert "Python objects" in backend(A).reason


def test_equal_and_lift_are_used():
    S = tropical(equal=lambda a, b: abs(a - b) < 0.5 or a == b, lift=lambda u, v, w: w + v)
    A = Matrix.from_edges([(0, 1, 2.0)], S)
    assert Matrix([[None, 3.2], [None, None]], S) == A
    assert Matrix([[None, 2.0], [None, None]], S) != A


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda: tropical(add=3), "`add` must be a function"),
        (lambda: tropical(properties={"fast"}), "unknown property 'fast'"),
        (lambda: tropical(dtype="int32"), "cannot hold zero and one"),
        (lambda: Matrix([[1]], MinPlus), r"such as MinPlus\(\)"),
        (lambda: Matrix([[1]], "min-plus"), "has no zero, one, add, mul"),
        (lambda: Matrix([[1]], Modular(3)) @ Matrix([[1]], Modular(5)), "semirings differ"),
    ],
)
def test_mistakes_are_named(mistake, message):
    with pytest.raises(InputError, match=message):
        mistake()


BITS = define("bits", zero=0, one=-1, add=operator.or_, mul=operator.and_)
BOTH = tropical(
    zero=(inf, inf),
    one=(0.0, 0.0),
    add=lambda a, b: (min(a[0], b[0]), min(a[1], b[1])),
    mul=lambda a, b: (a[0] + b[0], a[1] + b[1]),
)


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda: Lexicographic(MinPlus(), BITS), "1 · 2 is zero"),
        (lambda: KBest(BITS, 2), "selective"),
        (lambda: Matrix([[(1.0, 1.0), (2.0, 4.0)]] * 2, BOTH).path(0, 1), "selective"),
        (lambda: Matrix([["1"]], tropical()), r"entry \(0, 0\): '1' is not a number"),
        (lambda: Matrix([[1.0]], BOTH), "not a tuple like"),
        (lambda: Matrix.from_edges([(0, 1)], MinPlus()), "needs a weight"),
    ],
)
def test_what_would_give_a_wrong_answer_is_refused(mistake, message):
    with pytest.raises(InputError, match=message):
        mistake()
