"""Arrays, sets, wide integers and carried objects: generated functions, limits, and calls."""

import operator
import random
from dataclasses import dataclass, field
from itertools import pairwise
from math import inf

import numpy as np
import pytest
from hypothesis import event, example, given, settings
from hypothesis import strategies as st

from semiring import Matrix, backend, define
from semiring.elements.arrays import objects
from semiring.elements.forms import OBJECTS
from semiring.inference.discovery import _composite
from semiring.inference.intake import form_for
from semiring.inference.knowledge import know
from semiring.tracing.audit import numbers_of
from semiring.tracing.evaluation import evaluator
from tests.tracing.programs import PRELUDE, filled

pytestmark = pytest.mark.filterwarnings("ignore::RuntimeWarning", "ignore:.*slow at this size")

# V is a vector, M a matrix, R a matrix of truths, S a set, W a wide integer and T a text.
TEMPLATES = {
    "V": """
        (V + V); (V * F); (F - V); (V / V); (-V); np.minimum(V, V); np.fmax(V, F); np.abs(V)
        V[::-1]; np.roll(V, 1); np.sort(V); np.cumsum(V); np.convolve(V, V)[:2]; (M @ V); M[0]
        M.sum(axis=0); M.min(axis=1); np.diag(M); np.where(V < V, V, V); np.array([F, F])
        np.concatenate([V, V])[1:3]; (V if B else V); np.clip(V, 0, F); np.exp(V); V.copy()
        np.maximum.accumulate(V); np.full(2, F); M.T[1]; M.ravel()[[3, 0]]; (V * R[0])
    """,
    "M": """
        (M @ M); (M + V); M.T; np.outer(V, V); np.add.outer(V, V); np.stack([V, V]); np.tril(M)
        (M[:, :, None] + M[None]).max(axis=1); np.einsum("ij,kj->ik", M, M); R.astype(float)
        np.where(R, M, F); (np.eye(2) - M); np.diag(V); np.dot(M, M); np.sort(M, axis=0)
    """,
    "R": "(R | R); (R & ~R); (R @ R); (R + R); (M < M); R.T; np.isfinite(M); (R ^ R); (R != R)",
    "S": """
        (S | S); (S & S); (S - S); (S ^ S); S.union(S, S); S.intersection(S); (S or S)
        (S if B else S); (S | {"new"}); S.difference(["a"]); frozenset(S); max(S, S, key=len)
        frozenset.union(S, S); frozenset(); min(S, S)
    """,
    "W": "(W | W); (W & W); (W ^ W); (~W); (W & 255); (W | 1 << 90); (W if B else W); (W or W)",
    "T": '(T or T); min(T, T); max(T, T, key=len); (T if B else T); "other"; sorted([T, T])[1]',
    "F": "V[0]; V.sum(); M.max(); (V @ V); np.trace(M); float(len(S)); float(R.sum()); (F + F)",
    "B": """
        (S <= S); (S < S); (S == S); ("a" in S); S.isdisjoint(S); bool(S); (W == W); (not W)
        (T < T); (T == "b"); (T != T); bool(R.any()); np.array_equal(V, V); bool((V <= V).all())
        (F < F); (S >= {"b"})
    """,
}
TEMPLATES = {
    kind: [x.strip() for x in text.replace("\n", ";").split(";") if x.strip()]
    for kind, text in TEMPLATES.items()
}
KINDS = "VMRSWT"
FLOATS = [0.0, 1.0, -1.0, 0.5, 2.5, 1024.0, inf, -inf]  # BLAS has its own order of sums
READS = {kind: [f"a[{i}]", f"b[{i}]"] for i, kind in enumerate(KINDS)}
READS |= {"F": ["a[0][1]", "2.0"], "B": ["(a[3] != b[3])"]}


@st.composite
def expressions(draw, kind, depth):
    if depth == 0 or draw(st.integers(0, 4)) == 0:
        return draw(st.sampled_from(READS[kind]))
    template = draw(st.sampled_from(TEMPLATES[kind]))
    return filled(template, READS, lambda hole: draw(expressions(hole, depth - 1)))


def element(rng):
    return (
        np.array(rng.choices(FLOATS, k=2)),
        np.reshape(rng.choices(FLOATS, k=4), (2, 2)),
        np.reshape(rng.choices([False, True], k=4), (2, 2)),
        frozenset(rng.sample(["a", "b", "c", 1, (2, 3)], rng.randint(0, 3))),
        rng.choice([0, -1, 255, 3**70, -(5**40)]),
        rng.choice(["", "a", "b", "ab"]),
    )


def generated(parts):
    names = {}
    exec(f"{PRELUDE}\ndef mul(a, b):\n    return {', '.join(parts)}", names)
    rng = random.Random(str(parts))
    one, *values = (element(rng) for _ in range(25))
    S = define("generated", zero=None, one=one, add=lambda a, b: a, mul=with_none(names["mul"]))
    return S, values


def with_none(mul):
    return lambda a, b: None if a is None or b is None else mul(a, b)


def assert_alike(found, expected):
    for x, y in zip(found, expected, strict=True):
        assert type(x) is type(y)
        if isinstance(x, np.ndarray):
            assert x.dtype == y.dtype
            np.testing.assert_allclose(x, y, 1e-11)
        else:
            assert x == y


functions = st.tuples(*(expressions(kind, 2) for kind in KINDS))


@given(functions)
@example(
    (
        "a[0]",
        "np.sort((b[1][:, :, None] + b[1][None]).max(axis=1), axis=0)",
        *(f"a[{i}]" for i in range(2, 6)),
    )
)
def test_a_circuit_agrees_with_its_function(parts):
    S, values = generated(parts)
    form = _composite(know(S, form_for(S, objects(values)), watched=True), values, [])
    event("left to Python" if form == OBJECTS else "traced")
    if form != OBJECTS:
        circuit = know(S, form).circuit("mul")
        for a, b in zip(values, values[:4] + values[5:], strict=False):
            steps = evaluator(circuit)(numbers_of(form, a, b))
            if not steps[circuit.guard]:
                assert_alike(form.unflatten(steps[i] for i in circuit.outputs), S.mul(a, b))


@pytest.mark.slow
@settings(max_examples=settings().max_examples // 3)
@given(functions)
def test_machine_code_agrees_with_its_function(parts):
    S, values = generated(parts)
    pairs = [(a, b) for a, b in pairwise(values) if not has_nan(S.mul(a, b))]
    A, B = (Matrix([[pair[i] for pair in pairs]], S) for i in (0, 1))
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SEMIRING_COMPILE", "always")
        for found, (a, b) in zip((A * B)[0, :], pairs, strict=True):
            assert_alike(found, S.mul(a, b))


def has_nan(x):
    return np.isnan(x[0]).any() or np.isnan(x[1]).any()


def unions(weights):
    add = lambda a, b: b if a is None else a if b is None else a | b  # noqa: E731
    S = define("unions", zero=None, one=type(weights[0])(), add=add, mul=with_none(operator.or_))
    return Matrix.from_edges([(i, i + 1, w) for i, w in enumerate(weights)], S)


@pytest.mark.slow
@pytest.mark.parametrize("kind", [set, frozenset])
def test_sets_come_back_as_their_own_type(kind, compiled):
    A = unions([kind({i, -i}) for i in range(40)])
    assert "sets, as 2 words" in backend(A).reason
    C = A.closure()
    assert (C[1, 3], type(C[1, 3])) == ({1, -1, 2, -2}, kind)


def test_beyond_the_limits_the_reason_names_them():
    many = unions([frozenset(range(100 * i, 100 * i + 100)) for i in range(30)])
    assert "2,048 members" in backend(many).reason
    long = define("long", zero=np.full(65, inf), one=np.zeros(65), add=np.minimum, mul=np.add)
    assert "up to 64" in backend(long).reason


@dataclass(frozen=True)
class Fact:
    number: int
    source: str = field(compare=False)


def test_members_that_are_equal_but_not_the_same_stay_apart(compiled):
    A = unions([frozenset({Fact(i % 12, f"line {i}")}) for i in range(14)])
    assert [x.source for x in A.closure()[12, 13]] == ["line 12"]
