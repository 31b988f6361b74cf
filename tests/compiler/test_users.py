"""Compiled and interpreted code give the same answer or the same error, and nothing is guessed."""

import operator
from enum import Enum, IntEnum
from math import inf
from typing import NamedTuple

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from semiring import (
    Counting,
    DistanceFlow,
    DivergenceError,
    InputError,
    KBest,
    Lexicographic,
    Matrix,
    MinPlus,
    Real,
    SemiringError,
    SemiringWarning,
    backend,
    define,
    laws,
)
from tests.gallery import GALLERY, Soft
from tests.support import python

ABC = frozenset("abc")
SUBSETS = define("subsets", zero=frozenset(), one=ABC, add=operator.or_, mul=operator.and_)


class Level(Enum):
    NONE, LOW, HIGH, FULL = range(4)


def test_a_finite_carrier_is_tried_in_full():
    def levels(mul):
        def add(a, b):
            return Level(max(a.value, b.value))

        return laws.check(define("levels", zero=Level.NONE, one=Level.FULL, add=add, mul=mul))

    right = levels(lambda a, b: Level(min(a.value, b.value)))
    assert right.proved
    assert "proved" in repr(right)
    middle = (Level.LOW, Level.LOW)
    wrong = levels(lambda a, b: Level.HIGH if (a, b) == middle else Level(min(a.value, b.value)))
    assert not wrong
    assert not wrong.proved
    assert not laws.check(MinPlus()).proved


def test_a_check_with_nothing_to_try_says_so():
    zero, one = object(), object()
    S = define(
        "opaque",
        zero=zero,
        one=one,
        add=lambda a, b: b if a is zero else a,
        mul=lambda a, b: b if a is one else a,
    )
    with pytest.warns(SemiringWarning, match="nothing to try"):
        report = laws.check(S)
    assert (bool(report), report.conclusive, report.undeclared) == (True, False, ())
    assert repr(report).startswith("Inconclusive")


def test_a_matrix_lends_its_elements():
    S = define("signs", zero=0.0, one=1.0, add=max, mul=operator.mul)
    assert laws.check(S, Matrix([[0.5, 2.0]], S))
    assert not laws.check(S, Matrix([[0.5, -2.0]], S))


@settings(max_examples=2)
@given(st.integers(2, 50))
def test_the_check_runs_inside_a_users_own_test(cap):
    S = define("capped", zero=cap, one=0, add=min, mul=lambda a, b: min(a + b, cap))
    assert laws.check(S, examples=20)


def test_the_check_leaves_no_folder(tmp_path):
    code = "import os, sys; os.chdir(sys.argv[1]); from semiring import *; laws.check(MinPlus())"
    python(code, tmp_path)
    assert not list(tmp_path.iterdir())


def test_three_argument_pow_raises_no_false_alarm_and_compiles():
    add, mul = (lambda a, b: (a + b) % 10007), (lambda a, b: pow(a * b, 1, 10007))
    S = define("modular", zero=0, one=1, add=add, mul=mul, dtype="int64")
    assert laws.check(S, examples=50)
    assert backend(S).compiled


def test_parts_that_do_not_choose_are_refused():
    for make in (lambda: Lexicographic(SUBSETS, MinPlus()), lambda: KBest(SUBSETS, 2)):
        with pytest.raises(InputError, match="selective"):
            make()
    chain = [(i, i + 1, ABC) for i in range(99)]
    diamond = [(99, 100, frozenset("a")), (99, 101, frozenset("b")), (100, 102, ABC)]
    with pytest.raises(InputError, match="selective"):
        Matrix.from_edges([*chain, *diamond, (101, 102, ABC)], SUBSETS).path(0, 102)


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


def test_whole_numbers_stay_whole(either_way):
    S = define("whole", zero=inf, one=0, add=min, mul=operator.add)
    assert Matrix.from_edges([(0, 1, 2**53 - 1), (1, 2, 2)], S).closure()[0, 2] == 2**53 + 1


@pytest.mark.parametrize("method", ["floyd", "relaxation", "squaring", "elimination"])
def test_weights_that_saturate(method):
    S = define("saturating", zero=-inf, one=0.0, add=max, mul=lambda a, b: min(a + b, 100))
    assert Matrix([[None, 1], [1, None]], S).closure(method=method)[0, 1] == 100


def test_a_zero_pivot_in_a_field_is_named(either_way):
    add, mul = (lambda a, b: (a + b) % 7), (lambda a, b: a * b % 7)
    S = define("GF(7)", zero=0, one=1, add=add, mul=mul, star=lambda a: pow(1 - a, -1, 7))
    with pytest.raises(SemiringError, match="vertex 0: the pivot 1 has no star"):
        Matrix([[1, 2], [3, 0]], S).closure()


SMALL, TABLE = np.arange(256, dtype=np.uint8), np.arange(10)


def looping(a, b):
    total = 0
    while b > 0:
        total, a, b = total + a * (b & 1), a + a, b >> 1
    return total


@pytest.mark.filterwarnings("ignore:.*runs as plain Python")
@pytest.mark.parametrize(
    ("mul", "x", "outcome"),
    [
        (lambda a, b: int(SMALL[SMALL[a] + SMALL[b]]), 200, "overflow"),
        (lambda a, b: int(TABLE[a * b]), 9, IndexError),
        (lambda a, b: a * b >> 64, 5, 0),
        (lambda a, b: a * b, 2**40, 2**80),
        (lambda a, b: -a // (b - 2) % 5, 2, ZeroDivisionError),
        (looping, 2**40 + 1, (2**40 + 1) ** 2),
    ],
    ids=["uint8", "past the end", "shift", "beyond 64 bits", "division", "a loop"],
)
def test_small_and_large_jobs_agree(mul, x, outcome, either_way):
    A = Matrix([[x]], define("hazard", zero=0, one=1, add=operator.or_, mul=mul))
    if isinstance(outcome, int):
        assert (A * A)[0, 0] == outcome
    elif isinstance(outcome, str):
        with pytest.raises(SemiringError, match=outcome):
            A * A
    else:
        with pytest.raises(outcome):
            A * A


def test_a_sweep_compiles_at_most_twice(compiled, monkeypatch):
    from semiring.compiler import dispatch

    compile_kernel, compiled_for = dispatch._compile, []
    monkeypatch.setattr(
        dispatch, "_compile", lambda *given: compiled_for.append(given) or compile_kernel(*given)
    )
    for k in range(3, 23):
        add, mul = (lambda a, b, k=k: (a + b) % k), (lambda a, b, k=k: a * b % k)
        A = Matrix([[2]], define("modular", zero=0, one=1, add=add, mul=mul))
        assert (A + A)[0, 0] == 4 % k
        B = Matrix([[1.0]], Soft(k / 7))
        assert (B + B)[0, 0] == pytest.approx(1 - k / 7 * np.log(2))
    assert 0 < len(compiled_for) <= 4


def test_what_cannot_compile_names_the_line_or_the_type():
    def rounded(a, b):
        return float(f"{a + b:.3g}")

    reason = backend(define("text", zero=inf, one=0.0, add=min, mul=rounded)).reason
    assert "turns a number into text" in reason
    assert "test_users.py" in reason
    assert "Fraction" in backend(GALLERY["exact chances"].semiring).reason


def test_compiling_changes_no_later_matrix():
    assert backend(Matrix([[0]], Real(object))).compiled
    assert type(Matrix([[1]], Real(object))[0, 0]) is int


@pytest.mark.parametrize("n", [5, 70])
def test_an_enum_may_name_only_the_constants(n):
    Load = IntEnum("Load", {"FREE": 0, "NEVER": 999})
    S = define("load", zero=Load.NEVER, one=Load.FREE, add=min, mul=max)
    assert Matrix([[7] * n] * n, S).closure()[0, 1] == 7


def test_a_member_of_an_enum_may_be_given_by_name():
    Load = IntEnum("Load", {"FREE": 0, "SOME": 1, "NEVER": 2})
    S = define("load", zero=Load.NEVER, one=Load.FREE, add=min, mul=max)
    assert Matrix.from_edges([(0, 1, "SOME")], S).closure()[0, 1] is Load.SOME


RATES, GRID, LISTED, SOME = np.array([5.0, 1.0]), np.ones((2, 2)), [5.0, 1.0], {1.0, 5.0}


@pytest.mark.filterwarnings("ignore:.*runs as plain Python")
@pytest.mark.parametrize(
    "read",
    [
        lambda: (RATES * 2)[0],
        lambda: (2 * RATES[:1])[0],
        lambda: (RATES + RATES)[0],
        lambda: ((5.0, 0.0) + RATES)[0],  # noqa: RUF005
        lambda: (GRID[0] * 10)[1],
        lambda: 10 * (LISTED == [5.0, 1.0]),
        lambda: 10 * (LISTED != (5.0, 1.0)),
        lambda: 10 * (not SOME | {0.0} > SOME) + 10 * ({5.0} <= SOME),
        lambda: 1 if GRID[0, :1] - 1 else 10,
    ],
)
def test_arrays_lists_and_sets_keep_their_own_operators(read, compiled):
    A = Matrix([[4.0]], define("reads", zero=inf, one=0.0, add=min, mul=lambda a, b: a + read()))
    assert (A * A)[0, 0] == 14


@pytest.mark.parametrize("kind", [float, np.float32, np.float64])
def test_a_float_from_whole_numbers_is_not_cut_short(kind, interpreted):
    S = define("halves", zero=0, one=1, add=operator.add, mul=lambda a, b: kind(a * b) / 2)
    assert (Matrix([[3]], S) ** 2)[0, 0] == 4.5


@pytest.mark.filterwarnings("ignore:.*runs as plain Python")
@pytest.mark.parametrize("method", ["auto", "floyd", "elimination"])
def test_a_list_semirings_own_operations_are_used(method, compiled):
    class WithinReach(DistanceFlow):
        def mul(self, a, b):
            return tuple(pair for pair in super().mul(a, b) if pair[0] <= 2.5)

    class Short(KBest):
        def mul(self, a, b):
            return tuple(x for x in super().mul(a, b) if x <= 2)

    class Acyclic(KBest):
        def star(self, a):
            if a:
                raise DivergenceError("no cycles, please")
            return self.one

    line = Matrix.from_edges([(i, i + 1, (1.1, 7)) for i in range(40)], WithinReach())
    assert [v for _, v, _ in line.closure(sources=[0], method=method).entries()] == [0, 1, 2]
    assert "overrides `mul`" in backend(line).reason
    assert Matrix([[1]], Short(MinPlus(), 5)).closure(method=method)[0, 0] == (0, 1, 2)
    with pytest.raises(DivergenceError, match="no cycles, please"):
        Matrix([[1]], Acyclic(MinPlus(), 2)).closure(method=method)


def test_an_infinity_that_makes_ties_is_pointed_out():
    def mul(a, b):
        return -inf if a == -inf or b == -inf else a + b

    S = Lexicographic(define("completed", zero=-inf, one=0.0, add=max, mul=mul), Counting())
    assert Matrix([[(2.0, 1), (-inf, 0)]], S)[0, 0] == (2, 1)
    with pytest.warns(SemiringWarning, match="∞ is not cancellative"):
        Matrix([[(inf, 1)]], S)
