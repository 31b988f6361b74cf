"""Compiled and interpreted code give the same answer or the same error."""

import functools
import math
import operator
from dataclasses import dataclass
from math import inf

import numpy as np
import pytest

from semiring import (
    Matrix,
    SemiringError,
    backend,
    define,
)
from tests.cases import Modular, X, ordinary, tropical
from tests.gallery import Soft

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
