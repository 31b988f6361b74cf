"""Every built-in is a semiring, and so are the matrices over it."""

import pytest
from hypothesis import strategies as st

from semiring import KBest, Lexicographic, Matrix, MaxMin, MaxTimes, MinPlus, Regex, define, laws
from semiring import instances as built_in
from semiring.laws.strategies import chosen
from tests.cases import CASES
from tests.chains.subjects import BUDGET

SEMIRINGS = list(dict.fromkeys(case.semiring for case in CASES.values()))
SEMIRINGS = [S for S in SEMIRINGS if type(S).__name__ in built_in.__all__]
SEMIRINGS += [Regex(), Lexicographic(MinPlus(), MaxMin()), KBest(MaxTimes(), 2), BUDGET]


def test_the_list_is_complete():
    assert {type(S).__name__ for S in SEMIRINGS} == set(built_in.__all__)


@pytest.mark.parametrize("S", SEMIRINGS, ids=str)
def test_the_laws_hold(S):
    report = laws.check(S, examples=100)
    assert report
    assert {"star unfolds on the left", "star unfolds on the right", *S.properties} <= set(
        report.passed
    )


@pytest.mark.slow
@pytest.mark.parametrize("S", SEMIRINGS, ids=str)
def test_the_laws_hold_for_matrices(S, interpreted):
    matrices = define(
        f"2 × 2 over {S}",
        zero=Matrix.zeros((2, 2), S),
        one=Matrix.identity(2, S),
        add=lambda A, B: A + B,
        mul=lambda A, B: A @ B,
        star=Matrix.closure,
    )
    row = st.lists(chosen(S, None).strategy, min_size=2, max_size=2)
    elements = st.lists(row, min_size=2, max_size=2).map(lambda rows: Matrix(rows, S))
    assert laws.check(matrices, elements, examples=20)
