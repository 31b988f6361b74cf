"""The links of a chain. To add one, write a function here and mark it with `@operation`.

It draws its operands from the chain `c`, and gives `c.keep` the library's matrix and the rows
expected of it. That compares the two, and offers the matrix to later operations.
"""

import pickle
from functools import reduce

import pytest
from hypothesis import strategies as st

from semiring import DivergenceError, InputError, Matrix
from tests.chains.models import NoSumError, transposed

OPERATIONS = []
METHODS = ["auto", "floyd", "blocked", "squaring", "elimination", "search", "relaxation"]


def operation(function):
    OPERATIONS.append(function)
    return function


def part(x, rows, columns):
    return [[x[i][j] for j in columns] for i in rows]


def star(c, x, sources, targets, through=None, reflexive=True):
    m = c.model
    passable = m.between(x, sources, targets, range(len(x)) if through is None else through)
    paths = m.paths(x, passable)
    return part(m.plus(paths, m.identity(len(x))) if reflexive else paths, sources, targets)


def solved(c, x, y):
    """Only the cycles that lead to the right side count."""
    everyone = range(len(x))
    exits = [i for i in everyone if any(w != c.model.zero for w in y[i])] or [0]
    zero = [[c.model.zero] * len(y[0])] * len(x)
    return zero if y == zero else c.model.times(star(c, x, everyone, exits), [y[i] for i in exits])


def expecting(call, model_call):
    """Both results; or None, having checked that both diverge."""
    try:
        expected = model_call()
    except NoSumError:
        with pytest.raises(DivergenceError):
            call()
        return None
    return call(), expected


@operation
def add(c):
    A, x = c.matrix()
    B, y = c.matrix(*A.shape)
    c.keep(A + B, c.model.plus(x, y))


@operation
def multiply(c):
    A, x = c.matrix()
    B, y = c.matrix(A.shape[1])
    c.keep(A @ B, c.model.times(x, y))


@operation
def power(c):
    (A, x), k = c.square(), c.draw(st.integers(0, 3))
    c.keep(A**k, reduce(c.model.times, [x] * k, c.model.identity(len(x))))


@operation
def transpose(c):
    A, x = c.matrix()
    c.keep(A.T, transposed(x))


@operation
def take(c):
    A, x = c.matrix()
    ends = st.sampled_from([slice(None), slice(None, None, -1), slice(None, None, 2), slice(2)])
    i, j = c.draw(ends | c.some(len(x))), c.draw(ends)
    rows = range(len(x))[i] if isinstance(i, slice) else i
    c.keep(A[i, j], part(x, rows, range(len(x[0]))[j]))
    c.check(A[rows[0], :].tolist(), x[rows[0]])
    c.check([A.at[rows[0], 0], A[-1, -1]], [x[rows[0]][0], x[-1][-1]])


@operation
def store(c):
    A, x = c.matrix()
    c.keep(copy := pickle.loads(pickle.dumps(A)), x)
    assert copy == A


@operation
def export(c):
    A, x = c.matrix()
    c.keep(Matrix(c.pick(A.to_numpy, A.to_pandas)(), c.semiring), x)
    c.check([w for _, _, w in A.entries()], [x[i][j] for i, j, _ in A.entries()])
    assert len(A.entries()) >= sum(w != c.model.zero for row in x for w in row)
    assert str(len(x)) in repr(A) + A.to_latex()


@operation
def map_entries(c):
    A, x = c.matrix()
    c.keep(A.map(lambda w: w, c.semiring), x)


@operation
def reduce_axis(c):
    (A, x), axis, m = c.matrix(), c.pick(0, 1), c.model
    lines = x if axis else transposed(x)
    c.check(A.reduce(axis).tolist(), [m.sum(line) for line in lines])
    c.check(A.reduce(axis, by="product").tolist(), [reduce(m.mul, line) for line in lines])
    if c.subject.selective:
        worst = [reduce(lambda a, b: b if m.add(a, b) == a else a, line) for line in lines]
        c.check(A.reduce(axis, by="worst").tolist(), worst)


@operation
def threshold(c):
    if c.subject.selective:
        (A, x), t, m = c.matrix(), c.pick(*c.subject.weights), c.model
        expected = [[w != m.zero and m.add(w, m.read(t)) == w for w in row] for row in x]
        assert A.at_least(t).to_numpy().tolist() == expected


@operation
def close(c):
    A, x = c.square()
    sources, targets, through = (c.draw(st.none() | c.some(len(x))) for _ in range(3))
    options = {"through": through, "reflexive": c.pick(True, False)}
    method, everyone = c.pick(*METHODS), range(len(x))
    try:
        found = expecting(
            lambda: A.closure(sources=sources, targets=targets, method=method, **options),
            lambda: star(c, x, sources or everyone, targets or everyone, **options),
        )
    except InputError as error:
        assert "does not apply" in str(error)
        assert method in ("squaring", "search", "relaxation")
    else:
        if found:
            c.keep(*found)


@operation
def rounds(c):
    A, x = c.square()
    if found := expecting(lambda: list(A.steps())[-1], lambda: c.model.paths(x, range(len(x)))):
        c.keep(*found)


@operation
def solve(c):
    A, x = c.square()
    B, y = c.matrix(len(x))
    if found := expecting(lambda: A.solve(B), lambda: solved(c, x, y)):
        c.keep(*found)


@operation
def factor(c):
    A, x = c.square()
    if found := expecting(A.factor, lambda: star(c, x, range(len(x)), range(len(x)))):
        F, closure = found
        for _ in range(2):
            B, y = c.matrix(len(x))
            c.keep(F.solve(B), c.model.times(closure, y))
            F = c.pick(F, pickle.loads(pickle.dumps(F)))


@operation
def best_path(c):
    if c.subject.selective:
        A, x = c.square()
        u, v = (c.pick(*range(len(x))) for _ in "uv")
        if found := expecting(lambda: A.path(u, v), lambda: star(c, x, [u], [v])[0][0]):
            check_path(c, x, u, v, *found)


def check_path(c, x, u, v, path, weight):
    assert (path is None) == (weight == c.model.zero)
    if path:
        assert (path.vertices[0], path.vertices[-1]) == (u, v)
        edges = [x[i][j] for i, j in zip(path.vertices, path.vertices[1:], strict=False)]
        c.check([path.weight] * 2, [weight, reduce(c.model.mul, edges, c.model.one)])
