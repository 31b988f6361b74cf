"""The law check catches what is broken, and only that."""

import math
import operator
from collections import namedtuple
from enum import Enum
from fractions import Fraction
from math import inf

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from semiring import (
    InputError,
    Matrix,
    MinPlus,
    SemiringWarning,
    backend,
    define,
    laws,
)
from semiring.laws import rules
from tests.cases import TWO_BY_TWO, WORDS
from tests.helpers import python


def tropical(**changes):
    return define("test", **{"zero": inf, "one": 0.0, "add": min, "mul": operator.add} | changes)


def ordinary(**changes):
    members = {"zero": 0, "one": 1, "add": operator.add, "mul": operator.mul}
    return define("test", **members | changes)


def widest_then_shortest(a, b):
    return max(a, b, key=lambda pair: (pair[0], -pair[1]))


BROKEN = {
    "add is associative": ordinary(zero=0.0, add=lambda a, b: abs(a - b)),
    "add is commutative": ordinary(zero=0.0, add=lambda a, b: a or b),
    "zero is the identity of add": tropical(zero=50.0, add=max),
    "mul is associative": tropical(mul=lambda a, b: a + b + a * a * b if a + b < inf else inf),
    "one is a left identity of mul": tropical(mul=lambda a, b: a + 2 * b),
    "one is a right identity of mul": tropical(mul=lambda a, b: 2 * a + b),
    "zero annihilates on the left": tropical(mul=lambda a, b: b if a == inf else a + b),
    "zero annihilates on the right": tropical(mul=lambda a, b: a if b == inf else a + b),
    "mul is left distributive": ordinary(mul=lambda a, b: a * b * b),
    "mul is right distributive": ordinary(mul=lambda a, b: a * a * b),
    "star unfolds on the left": tropical(star=lambda a: a),
    "star unfolds on the right": ordinary(zero=0.0, star=lambda a: 1 + a),
    "commutative": define(
        "test", **{k: getattr(TWO_BY_TWO, k) for k in ("zero", "one", "add", "mul")},
        properties={"commutative"},
    ),
    "idempotent": ordinary(properties={"idempotent"}),
    "selective": ordinary(add=math.gcd, properties={"selective"}, one=1, zero=0),
    "absorptive": ordinary(properties={"absorptive"}),
    "cancellative": tropical(mul=max, properties={"cancellative"}),
    "add fits the dtype": ordinary(dtype="int8"),
    "mul fits the dtype": ordinary(dtype="int64"),
}  # fmt: skip
ELEMENTS = {"selective": st.integers(0, 30), "add fits the dtype": st.integers(0, 127)}


def test_there_is_a_broken_semiring_for_every_law():
    assert {law.name for law in (*rules.SEMIRING, *rules.STAR, *rules.OF_PROPERTIES)} <= set(BROKEN)


@pytest.mark.parametrize("law", BROKEN)
def test_a_broken_law_is_caught(law):
    report = laws.check(BROKEN[law], ELEMENTS.get(law), examples=100)
    assert not report.ok
    example = report.failures[law]
    assert example.error is None
    assert example.left != example.right
    assert f"✗ {law}: {example!r}" in str(report)


def test_the_counterexample_is_the_smallest_and_shows_both_sides():
    report = laws.check(ordinary(properties={"idempotent"}), st.integers(0, 1000))
    assert list(report.failures) == ["idempotent"]
    assert repr(report.failures["idempotent"]) == "with a = 1: a + a = 2, but a = 1"


def test_widest_then_shortest_fails_to_distribute_with_derived_elements():
    S = define(
        "widest, then shortest",
        zero=(0.0, inf),
        one=(inf, 0.0),
        add=widest_then_shortest,
        mul=lambda a, b: (min(a[0], b[0]), a[1] + b[1]),
    )
    report = laws.check(S)
    assert set(report.failures) == {"mul is left distributive", "mul is right distributive"}
    assert report.strategy.startswith("derived")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("S", "elements"),
    [
        (tropical(), None),
        (tropical(), st.floats(-1e12, 1e12)),
        (ordinary(zero=0.0, one=1.0, star=lambda a: 1 / (1 - a)), None),
        (ordinary(zero=0.0, one=1.0), st.floats(-1e6, 1e6)),
        (ordinary(zero=Fraction(0), one=Fraction(1)), None),
        (ordinary(zero=0.0, one=1.0, add=max), None),
        (TWO_BY_TWO, None),
        (WORDS, [frozenset("ab"), frozenset({"ab", ""})]),
    ],
)
def test_rounding_is_no_failure(S, elements):
    assert laws.check(S, elements, examples=100)


def test_a_slightly_wrong_law_is_a_failure():
    report = laws.check(tropical(mul=lambda a, b: a + b + 1e-7), examples=30)
    assert "one is a left identity of mul" in report.failures


def test_undeclared_properties_are_named():
    report = laws.check(tropical(properties={"commutative"}), st.integers(-9, 9).map(float))
    assert report.undeclared == ("idempotent", "selective", "cancellative")


def test_an_operation_that_raises_is_reported():
    S = tropical(zero=-inf, add=lambda a, b: math.log(math.exp(a) + math.exp(b)))
    failure = laws.check(S, examples=100).failures["zero is the identity of add"]
    assert isinstance(failure.error, ValueError)
    assert "raises ValueError" in repr(failure)


def test_the_report_is_the_same_each_time():
    assert str(laws.check(BROKEN["cancellative"])) == str(laws.check(BROKEN["cancellative"]))


def test_elements_must_be_a_strategy_or_a_list():
    with pytest.raises(InputError, match="strategy or a list of some"):
        laws.check(tropical(), 5)


@pytest.mark.parametrize(
    ("S", "law"),
    [
        (ordinary(add=max, mul=lambda a, b: a * b * b), "one is a left identity of mul"),
        (
            ordinary(one=-1, add=operator.or_, mul=operator.and_, properties="selective"),
            "selective",
        ),
    ],
)
def test_elements_are_guessed_where_no_integer_lies_between_zero_and_one(S, law):
    assert law in laws.check(S, examples=100).failures


@pytest.mark.parametrize(
    "operations",
    [
        (max, min),
        (max, operator.mul),
        (operator.xor, operator.and_),
        (lambda a, b: a or b, lambda a, b: a and b),
        (lambda a, b: (a + b) % 7, lambda a, b: a * b % 7),
    ],
)
@pytest.mark.filterwarnings("ignore:.*nothing to try")
def test_those_guesses_accuse_no_true_semiring(operations):
    assert laws.check(ordinary(add=operations[0], mul=operations[1]), examples=100)


def test_named_tuples():
    Both = namedtuple("Both", "x y")
    S = ordinary(
        zero=Both(0.0, 0.0),
        one=Both(1.0, 1.0),
        add=lambda a, b: Both(max(a.x, b.x), max(a.y, b.y)),
        mul=lambda a, b: Both(a.x * b.x, a.y * b.y),
    )
    assert laws.check(S, examples=100)


def test_an_operation_that_changes_its_argument_is_caught():
    S = ordinary(zero=set(), one={1, 2}, add=operator.ior, mul=operator.and_)
    assert list(laws.check(S, [{1}, {2}]).failures) == ["add and mul leave their arguments alone"]


def test_a_star_may_raise_only_where_the_series_has_no_sum():
    def check(star):
        return laws.check(ordinary(zero=0.0, one=1.0, star=star), [0.25, 0.5, 2.0, 3.0])

    assert check(lambda a: math.exp(-math.log(1 - a)))
    assert "star unfolds on the left" in check(lambda a: math.exp(math.log(a - 1))).failures


def test_a_result_outside_the_carrier_is_named():
    failure = laws.check(ordinary(carrier=[0, 1])).failures["add stays in the carrier"]
    assert repr(failure) == "with a = 1, b = 1: a + b = 2, which is not in the carrier"


def test_a_list_of_weights_is_tried_with_its_sums():
    capped = define(
        "capped",
        zero=inf,
        one=0.0,
        add=min,
        mul=lambda a, b: (
            a + b if max(a, b) < 30 else a * b + 1 if min(a, b) and max(a, b) < inf else a + b
        ),
    )
    assert not laws.check(capped, [float(x) for x in range(1, 13)], examples=30)


def summed(terms):
    total = {}
    for key, x in terms:
        total[key] = total.get(key, 0) + x
    return total


def polynomials(join):
    return define(
        "polynomials",
        zero={},
        one={0: 1.0},
        add=lambda a, b: summed([*a.items(), *b.items()]),
        mul=lambda a, b: summed((join(i, j), x * y) for i, x in a.items() for j, y in b.items()),
    )


def test_floats_in_a_dict_may_round():
    assert laws.check(polynomials(int.__add__), [{1: 0.1}, {1: 0.2}, {1: 0.3}], examples=30)


@pytest.mark.filterwarnings("ignore:the law check")
@pytest.mark.parametrize(
    "twin",
    [
        polynomials(lambda i, j: abs(i - j)),
        define(
            "signed pairs",
            zero=(0.0, 0.0),
            one=(1.0, 0.0),
            add=lambda a, b: (a[0] + b[0], a[1] + b[1]),
            mul=lambda a, b: (a[0] * b[0], abs(a[0]) * b[1] + a[1] * b[0]),
        ),
        define(
            "nested",
            zero=(),
            one=((0, 0),),
            add=lambda a, b: tuple(sorted({*a, *b})),
            mul=lambda a, b: tuple(sorted({(i + k, abs(j - m)) for i, j in a for k, m in b})),
        ),
    ],
    ids=repr,
)
def test_a_twin_with_no_elements_given_is_caught_or_inconclusive(twin):
    report = laws.check(twin, examples=60)
    assert not (report and report.conclusive)


def shared_start(a, b):
    return max(a[:i] for i in range(len(a) + 1) if b.startswith(a[:i]))


def test_the_report_says_which_side_distributes():
    prefixes = define(
        "prefixes",
        zero=None,
        one="",
        add=lambda a, b: b if a is None else a if b is None else shared_start(a, b),
        mul=lambda a, b: None if a is None or b is None else a + b,
    )
    report = laws.check(prefixes, examples=60)
    assert list(report.failures) == ["mul is right distributive"]
    assert "it is left distributive" in repr(report)
    assert "x = b + A @ x" in repr(report)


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
