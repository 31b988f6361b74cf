"""Semirings that users write."""

import functools
import math
import operator
import re
import warnings
from dataclasses import dataclass
from fractions import Fraction
from math import inf

import numpy as np
import pytest
import sympy

from semiring import (
    DivergenceError,
    InputError,
    KBest,
    Lexicographic,
    Matrix,
    MinPlus,
    SemiringWarning,
    backend,
    define,
)

X = np.random.default_rng(0).uniform(0.1, 0.9, (5, 5))


class Modular:
    zero, one, dtype = 0, 1, "int64"

    def __init__(self, modulus):
        self.modulus = modulus

    def add(self, a, b):
        return self.reduced(a + b)

    def mul(self, a, b):
        return self.reduced(a * b)

    def reduced(self, a):
        return a % self.modulus


@dataclass(frozen=True)
class Norm:
    power: float
    zero = inf
    one = 0.0
    add = staticmethod(min)

    def mul(self, a, b):
        return (a**self.power + b**self.power) ** (1 / self.power)


def smaller(a, b):
    if a < b:
        return a
    return b


def capped(cap, a, b):
    return inf if a + b > cap else a + b


def by_hand(S, rows):
    columns = list(zip(*rows, strict=True))
    return [[functools.reduce(S.add, map(S.mul, r, c), S.zero) for c in columns] for r in rows]


def tropical(name="test", **changes):
    return define(name, **{"zero": inf, "one": 0.0, "add": min, "mul": operator.add} | changes)


def ordinary(zero, one, **more):
    return define("test", zero=zero, one=one, add=operator.add, mul=operator.mul, **more)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("S", "rows"),
    [
        (tropical(), X.tolist()),
        (tropical(add=lambda a, b: smaller(a, b), mul=math.hypot), X.tolist()),
        (tropical(add=np.minimum, mul=functools.partial(capped, 0.8)), X.tolist()),
        (Norm(3.0), X.tolist()),
        (Modular(7), (X * 7).astype(int).tolist()),
        (Modular(5), (X * 5).astype(int).tolist()),
        (ordinary(0j, 1 + 0j), (X + 1j * X.T).tolist()),
    ],
)
def test_ways_to_write_one_compile_and_agree_with_python(S, rows, compiled):
    A = Matrix(rows, S)
    assert backend(A).compiled
    np.testing.assert_allclose(A @ A, by_hand(S, rows))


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


class TooFarError(Exception):
    pass


def test_an_exception_reaches_the_user(either_way):
    def mul(a, b):
        if inf > a + b > 1.5:
            raise TooFarError("too far")
        return a + b

    A = Matrix(X, tropical(mul=mul))
    with pytest.raises(TooFarError, match="too far"):
        A @ A


def test_a_large_job_that_falls_back_warns_once():
    S = tropical("looked up", mul=lambda a, b: a + b + {0.25: 1.0}.get(a, 0.0))
    assert re.match(
        r"plain Python: it looks .* in a dict.*test_define.py, line \d+", str(backend(S))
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


def test_the_minimum_of_arrays_is_not_selective():
    S = tropical(zero=np.full(2, inf), one=np.zeros(2), add=np.minimum, equal=np.array_equal)
    assert "selective" in Matrix([[np.ones(2)]], S).plan().objections["search"]


def test_large_unsigned_integers_keep_their_last_digit(compiled):
    S = tropical(zero=0, one=2**62, add=max, mul=lambda a, b: min(a, b) if a else 0, dtype="uint64")
    assert backend(S).compiled
    assert (Matrix([[2**60 + 1]], S) ** 2)[0, 0] == 2**60 + 1


def test_squaring_finds_no_sum_where_the_series_has_none():
    with pytest.raises(DivergenceError):
        Matrix([[2]], ordinary(0, 1, dtype="int64")).closure(method="squaring")
    with pytest.raises(InputError, match="does not settle"):
        Matrix([[2.0]], ordinary(0.0, 1.0, star=lambda a: 1 / (1 - a))).closure(method="squaring")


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
