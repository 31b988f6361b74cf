"""Ordinary Python that could tell a trace from the real thing gives Python's own answer."""

import functools
import math
import operator
import sys
import types
from collections import OrderedDict
from dataclasses import dataclass, field
from math import inf
from typing import NamedTuple

import numpy as np
import pytest

from semiring import (
    Matrix,
    SemiringWarning,
    backend,
    define,
)
from semiring.tracing import primitives, proxies

pytestmark = pytest.mark.filterwarnings("ignore:.*which is slow at this size")


def tropical(mul, **members):
    return define(
        "test", **{"zero": inf, "one": 0.0, "add": min, "lawful": True} | members, mul=mul
    )


def product(S, a, b):
    return (Matrix([[a]], S) * Matrix([[b]], S))[0, 0]


class Link(NamedTuple):
    cost: float
    ok: bool


def test_is_true_is_modelled(either_way):
    def mul(a, b):
        return Link(a.cost + b.cost, True) if a.ok is True and b.ok is True else Link(inf, False)

    S = tropical(mul, zero=Link(inf, False), one=Link(0.0, True))
    A = Matrix.from_edges([(0, 1, Link(1.5, True)), (1, 2, Link(1.5, True))], S)
    assert A.closure()[0, 2] == (3, True)


class Cheaper(NamedTuple):
    cost: float

    def __gt__(self, other):
        return self.cost < other.cost


def test_max_asks_for_greater(compiled):
    S = tropical(
        lambda a, b: Cheaper(a.cost + b.cost), zero=Cheaper(inf), one=Cheaper(0.0), add=max
    )
    assert (Matrix([[Cheaper(1.5)]], S) + Matrix([[Cheaper(2.5)]], S))[0, 0] == (1.5,)
    assert backend(S).compiled


class Doubling:
    def __init__(self, function):
        functools.update_wrapper(self, function)

    def __call__(self, *args):
        return 2 * self.__wrapped__(*args)


class Options:
    def __init__(self):
        self.table, self.names = {"k": 2}, ["x"]


class Defaulting(dict):
    def __missing__(self, key):
        return 5.0


@functools.singledispatch
def scaled(x):
    return x


scaled.register(float, lambda x: 3 * x)
K, OPTIONS, ORDERED, FALLBACK, INF = 3, Options(), OrderedDict(k=2), Defaulting(), inf


def unwrapped(a):
    try:
        return a.value
    except AttributeError:
        return a + 1


def matched(a):
    match a > 1:
        case True:
            return 10.0
    return 20.0


COMPILING = [
    lambda a, b: inf if ~np.isfinite(a + b) else a + b,
    lambda a, b: float(np.fmin(a * inf - inf, b)),
    lambda a, b: 7.0 if np.isnan(np.minimum(b, a * inf - inf)) else a,
    lambda a, b: a + b if isinstance(OPTIONS.table, dict) else a,
    lambda a, b: a + b if isinstance(OPTIONS.names, list) and isinstance(OPTIONS, Options) else a,
    lambda a, b: a + b if type(K) is int and type(ORDERED) is OrderedDict else a,
    lambda a, b: a + b if hasattr(a, "is_integer") and not hasattr(a, "kind") else a,
    lambda a, b: unwrapped(a) + b,
    lambda a, b: matched(a) + b,
    lambda a, b: INF if a is INF and b is None else a + b,
    Doubling(lambda a, b: a + b),
    Doubling(max),
    np.logaddexp,
    lambda a, b: max(a, b) + math.log1p(math.exp(-abs(a - b))),
    lambda a, b: max(a, -b, key=abs),
    lambda a, b: a + b if any(x is True for x in (a > 1, b > 9)) else a,
]
LEFT_TO_PYTHON = [
    lambda a, b: a + FALLBACK["absent"],
    lambda a, b: scaled(a) + b,
    lambda a, b: a + len(a.hex()),
]


@pytest.mark.parametrize("mul", COMPILING + LEFT_TO_PYTHON)
def test_python_has_the_last_word(mul, either_way):
    assert product(tropical(mul), 1.5, 2.25) == pytest.approx(mul(1.5, 2.25), 1e-14)


@pytest.mark.parametrize("mul", COMPILING)
def test_what_is_modelled_is_traced(mul):
    assert Matrix([[1.5]], tropical(mul))._block.engine.known.circuit("mul").calls_numba is False


def test_a_type_that_a_cell_would_lose_keeps_objects(either_way):
    S = tropical(lambda a, b: a + b + isinstance(a, int))
    A = Matrix([[1, 1.5]], S)
    assert (A * A).to_numpy().tolist() == [[3, 3.0]]


NONE, BLOCKED = (-1.0, -1.0), (-2.0, -2.0)


@pytest.mark.parametrize("dtype", [None, "float64"])
@pytest.mark.filterwarnings("ignore:.*runs as plain Python")
def test_a_sentinel_keeps_its_identity(dtype, either_way):
    def add(a, b):
        return b if a is NONE else a if b is NONE else min(a, b)

    def mul(a, b):
        return NONE if a is NONE or b is NONE else (a[0] + b[0], a[1] + b[1])

    S = define("sentinel", zero=NONE, one=(0.0, 0.0), add=add, mul=mul, dtype=dtype)
    A = Matrix([[NONE, (1.0, 2.0), None], [None, NONE, (3.0, 4.0)], [NONE] * 3], S)
    assert A.closure()[0, 2] == (4, 6)
    assert not backend(A).compiled


def test_a_sentinel_other_than_zero_names_its_line(compiled):
    def mul(a, b):
        return BLOCKED if a is BLOCKED else (a[0] + b[0], a[1])

    S = tropical(mul, zero=(inf, inf), one=(0.0, 0.0))
    assert product(S, BLOCKED, (1.0, 1.0)) is BLOCKED
    assert "if a is BLOCKED" in backend(S).reason


@dataclass(frozen=True, order=True)
class Route:
    width: int
    next_hop: str = field(compare=False)


@pytest.mark.parametrize("n", [6, pytest.param(70, marks=pytest.mark.slow)])
def test_equal_elements_keep_their_own_fields(n, compiled):
    def mul(a, b):
        return Route(min(a.width, b.width), a.next_hop or b.next_hop) if min(a, b).width else zero

    zero = Route(0, "")
    S = define("routes", zero=zero, one=Route(99, ""), add=max, mul=mul)
    A = Matrix.from_edges([(i, (i + 1) % n, Route(5, f"via {i + 1}")) for i in range(n)], S)
    assert all(x.next_hop == f"via {u + 1}" for u, v, x in A.closure().entries() if u != v)


class Config:
    p = 1.0


def by_name(a, b):
    return a + b + getattr(Config, "P".lower())


def by_import(a, b):
    import settings_of_a_test

    return a + b + settings_of_a_test.p


def by_default(a, b, p=1.0):
    return a + b + p


class FromOutside:
    @property
    def p(self):
        return float(sys.settings_of_a_test)


OUTSIDE = FromOutside()


@pytest.mark.parametrize("mul", [by_name, by_import, by_default, lambda a, b: a + b + OUTSIDE.p])
def test_an_edit_is_seen(mul, compiled, monkeypatch):
    monkeypatch.setitem(sys.modules, "settings_of_a_test", module := types.ModuleType("settings"))
    S = tropical(mul)
    for p in (1.0, 5.0):
        monkeypatch.setattr(Config, "p", p)
        monkeypatch.setattr(by_default, "__defaults__", (p,))
        monkeypatch.setattr(sys, "settings_of_a_test", p, raising=False)
        module.p = p
        assert product(S, 1.5, 2.5) == 4 + p


def test_a_pydantic_model_can_be_read(either_way):
    from pydantic import BaseModel

    class Settings(BaseModel):
        toll: float = 0.5

    settings = Settings()
    assert product(tropical(lambda a, b: a + b + settings.toll), 1.5, 2.5) == 4.5


@pytest.mark.parametrize("weight", [1.5, 1234.5])
def test_a_wrong_rule_is_caught_by_the_audit(weight, compiled, monkeypatch):
    """The fault shows on ordinary numbers, or only on the job's own."""

    def faulty(x):
        return primitives.select(x * 2 == weight * 2, 0.0, x) if weight > 9 else x + 1

    monkeypatch.setitem(proxies._RULES, id(math.fabs), faulty)
    with pytest.warns(SemiringWarning, match="cannot be followed: mul.* only in Python"):
        assert product(tropical(lambda a, b: math.fabs(a) + b), weight, 1.0) == weight + 1


def test_a_loop_that_catches_errors_is_not_left_to_numba(compiled):
    def mul(a, b):
        try:
            while b > 0:
                a, b = a * 2, b >> 1
        except Exception:
            return 0
        return a

    assert product(define("shifts", zero=0, one=1, add=operator.or_, mul=mul), 2**62, 7) == 2**65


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
