"""The links of a chain. To add one, write a function here and mark it with `@operation`.

It draws its operands from the chain `c`, and gives `c.keep` the library's matrix and the rows
expected of it. That compares the two, and offers the matrix to later operations.
"""

import pickle
from contextlib import suppress
from functools import reduce
from itertools import pairwise, permutations, product

import numpy as np
import pytest

from algorithms import best_paths, edge_marginals, nearest, ranked_paths
from semiring import Boolean, DivergenceError, InputError, Matrix, stacks
from tests.chains.models import NoSumError, near, transposed

OPERATIONS = []
SPECIAL = "squaring", "search", "relaxation", "iteration", "spanning"
METHODS = "auto", "floyd", "blocked", "elimination", "topological", *SPECIAL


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
    (A, x), k = c.square(), c.pick(0, 1, 2, 3)
    c.keep(A**k, reduce(c.model.times, [x] * k, c.model.identity(len(x))))


@operation
def transpose(c):
    A, x = c.matrix()
    c.keep(A.T, transposed(x))


@operation
def take(c):
    A, x = c.matrix()
    ends = slice(None), slice(None, None, -1), slice(None, None, 2), slice(2)
    i, j = c.pick(*ends, c.some(len(x))), c.pick(*ends)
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
    if c.pick(False, False, True):  # some methods are for symmetric matrices alone
        A, x = A + A.T, c.model.plus(x, transposed(x))
    sources, targets, through = (c.some_or_all(len(x)) for _ in range(3))
    options = {"through": through, "reflexive": c.pick(True, False)}
    method, everyone = c.pick(*METHODS), range(len(x))
    try:
        found = expecting(
            lambda: A.closure(sources=sources, targets=targets, method=method, **options),
            lambda: star(c, x, sources or everyone, targets or everyone, **options),
        )
    except InputError as error:
        assert "does not apply" in str(error)
        assert method in SPECIAL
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
            c.keep(F.solve(B.T, side="right"), c.model.times(transposed(y), closure))
            F = c.pick(F, pickle.loads(pickle.dumps(F)))


@operation
def best_path(c):
    if c.subject.selective:
        A, x = c.square()
        u, v = (c.pick(*range(len(x))) for _ in "uv")
        if found := expecting(lambda: A.path(u, v), lambda: star(c, x, [u], [v])[0][0]):
            check_path(c, x, u, v, *found)


def check_path(c, x, u, v, path, weight, through=None):
    assert (path is None) == (weight == c.model.zero)
    if path:
        assert (path.vertices[0], path.vertices[-1]) == (u, v)
        assert len(set(path.vertices)) == len(path.vertices) or (u == v and u not in through)
        assert through is None or set(path.vertices[1:-1]) <= set(through)
        edges = [x[i][j] for i, j in pairwise(path.vertices)]
        c.check([path.weight] * 2, [weight, reduce(c.model.mul, edges, c.model.one)])
        assert [edge[:2] for edge in path.edges] == list(pairwise(path.vertices))
        c.check([w for _, _, w in path.edges], edges)


@operation
def entrywise(c):
    (A, x), a, m = c.matrix(), c.pick(*c.subject.weights), c.model
    B, y = c.matrix(*A.shape)
    c.keep(A * B, [list(map(m.mul, *rows)) for rows in zip(x, y, strict=True)])
    c.keep(a * A, [[m.mul(m.read(a), w) for w in row] for row in x])
    c.keep(A * a, [[m.mul(w, m.read(a)) for w in row] for row in x])


@operation
def kronecker(c):
    (A, x), (B, y) = c.matrix(), c.matrix(c.pick(1, 2), c.pick(1, 2))
    c.keep(A.kron(B), [[c.model.mul(a, b) for a in p for b in q] for p in x for q in y])


@operation
def mask(c):
    (A, x), complement, zero = c.matrix(), c.pick(False, True), c.model.zero
    M, _ = c.matrix(*A.shape)
    present = {(i, j) for i, j, _ in M.entries()}
    kept = [
        [w if ((i, j) in present) != complement else zero for j, w in enumerate(row)]
        for i, row in enumerate(x)
    ]
    c.keep(A.masked(c.pick(M, M.map(lambda _: True, Boolean())), complement=complement), kept)


@operation
def diagonal(c):
    (A, x), zero = c.matrix(), c.model.zero
    places = range(min(A.shape))
    expected = [[x[i][i] if i == j else zero for j in places] for i in places]
    c.keep(Matrix.from_diagonal(A.diagonal(), c.semiring), expected)


@operation
def by_label(c):
    A, x = c.matrix()
    rows, columns = (c.some(size) for size in A.shape)
    c.keep(A.loc[rows, columns], part(x, rows, columns))
    c.keep(A.loc[:, columns], part(x, range(len(x)), columns))


@operation
def update(c):
    A, x = c.matrix()
    x, changes = [list(row) for row in x], []
    for i in c.some(len(x)):
        j, w = c.pick(*range(len(x[0]))), c.pick(None, *c.subject.weights)
        x[i][j] = c.model.zero if w is None else c.model.read(w)
        changes.append((i, j, w))
    c.keep(A.updated(changes), x)


def vector(c, size):
    """One of any kind, and its elements."""
    B, (y,) = c.matrix(1, size)
    return c.pick(
        B[0, :], B[0, :].tolist(), B.to_pandas().iloc[0], {j: w for _, j, w in B.entries()}
    ), y


def check_vector(c, found, given, expected):
    assert type(found) is (np.ndarray if type(given) is list else type(given))
    if isinstance(found, dict):
        found = [found.get(i, c.semiring.zero) for i in range(len(expected))]
    c.check(found if type(found) is list else found.tolist(), expected)


@operation
def times_vectors(c):
    A, x = c.matrix()
    (left, p), (right, q) = (vector(c, size) for size in A.shape)
    check_vector(c, left @ A, left, c.model.times([p], x)[0])
    check_vector(c, A @ right, right, transposed(c.model.times(x, transposed([q])))[0])


@operation
def solve_for_a_vector(c):
    A, x = c.square()
    b, y = vector(c, len(x))
    if found := expecting(lambda: A.solve(b), lambda: solved(c, x, transposed([y]))):
        check_vector(c, found[0], b, transposed(found[1])[0])


@operation
def short_paths(c):
    (A, x), k, m = c.square(), c.pick(0, 1, 2, 3, 5), c.model
    sources, targets, through = (c.some_or_all(len(x)) for _ in range(3))
    everyone, reflexive = range(len(x)), c.pick(True, False)
    steps = [
        row if through is None or i in through else [m.zero] * len(x) for i, row in enumerate(x)
    ]
    total, term = m.identity(len(x)) if reflexive else [[m.zero] * len(x)] * len(x), x
    for _ in range(k):
        total, term = m.plus(total, term), m.times(term, steps)
    found = A.closure(
        sources=sources, targets=targets, through=through, reflexive=reflexive, max_edges=k
    )
    c.keep(found, part(total, sources or everyone, targets or everyone))


@operation
def ask_factors(c):
    A, x = c.square()
    everyone, through = range(len(x)), c.some_or_all(len(x))
    like = c.pick(None, Matrix([[True] * len(x)] * len(x), Boolean()).factor())
    factored = expecting(
        lambda: A.factor(through=through, like=like),
        lambda: star(c, x, everyone, everyone, through),
    )
    if factored:
        (F, closure), sources, targets = factored, c.some(len(x)), c.some(len(x))
        c.keep(F.closure(sources=sources, targets=targets), part(closure, sources, targets))
        us, vs = zip(*product(sources, targets), strict=True)
        c.check(
            F.pairs(list(us), list(vs)).tolist(),
            [closure[u][v] for u, v in zip(us, vs, strict=True)],
        )
        c.check([F.at[us[0], vs[0]]], [closure[us[0]][vs[0]]])
        B, y = c.matrix(len(x))
        c.keep(F.solve(B), c.model.times(closure, y))
        c.keep(F.solve(B.T, side="right"), c.model.times(transposed(y), closure))
        if c.subject.selective:
            check_path(c, x, us[0], vs[0], F.path(us[0], vs[0]), closure[us[0]][vs[0]], through)
        if c.model.zero == ():
            check_walks(c, x, us[0], vs[0], F.paths(us[0], vs[0]), closure[us[0]][vs[0]], through)


@operation
def walks(c):
    if c.model.zero == ():
        A, x = c.square()
        u, v, through = (
            c.pick(*range(len(x))),
            c.pick(*range(len(x))),
            c.some_or_all(len(x)),
        )
        check_walks(
            c, x, u, v, A.paths(u, v, through=through), star(c, x, [u], [v], through)[0][0], through
        )


def check_walks(c, x, u, v, found, entry, through):
    c.check([tuple(path.weight for path in found)], [entry])
    for path, weight in zip(found, entry, strict=True):
        assert (path.vertices[0], path.vertices[-1]) == (u, v)
        assert through is None or set(path.vertices[1:-1]) <= set(through)
        own = [c.model.read((w,)) for _, _, w in path.edges]
        assert reduce(c.model.mul, own, c.model.one) == (weight,)
        choices = product(*(x[i][j] for i, j in pairwise(path.vertices)))
        assert (weight,) in {
            reduce(c.model.mul, zip(items, strict=True), c.model.one) for items in choices
        }


@operation
def close_whole(c):
    A, x = c.square()
    if found := expecting(A.closure, lambda: star(c, x, range(len(x)), range(len(x)))):
        c.keep(*found)


@operation
def marginals(c):
    (A, x), m = c.square(), c.model
    everyone = range(len(x))
    u, v = c.pick(*everyone), c.pick(*everyone)

    def expected():
        through = m.between(x, [u], [v], everyone)
        (before,), after = star(c, x, [u], everyone, through), star(c, x, everyone, [v], through)
        return [[m.mul(m.mul(before[i], x[i][j]), after[j][0]) for j in everyone] for i in everyone]

    if found := expecting(lambda: edge_marginals(A, u, v), expected):
        c.keep(*found)


@operation
def solve_on_the_right(c):
    A, x = c.square()
    B, y = c.matrix(None, len(x))
    everyone, zero = range(len(x)), c.model.zero
    starts = [j for j in everyone if any(row[j] != zero for row in y)]

    def expected():
        return (
            c.model.times(part(y, range(len(y)), starts), star(c, x, starts, everyone))
            if starts
            else y
        )

    if found := expecting(lambda: A.solve(B, side="right"), expected):
        c.keep(*found)


@operation
def masked_product(c):
    (A, x), complement = c.matrix(), c.pick(False, True)
    B, y = c.matrix(A.shape[1])
    M, _ = c.matrix(len(x), len(y[0]))
    present = {(i, j) for i, j, _ in M.entries()}
    kept = [
        [w if ((i, j) in present) != complement else c.model.zero for j, w in enumerate(row)]
        for i, row in enumerate(c.model.times(x, y))
    ]
    c.keep(A.matmul(B, mask=M, complement=complement), kept)


@operation
def within(c):
    if c.subject.selective and not c.subject.tolerance:
        (A, x), t, m = c.square(), c.pick(*c.subject.weights), c.model
        sources, targets, through = (c.some_or_all(len(x)) for _ in range(3))
        options, everyone = {"through": through, "reflexive": c.pick(True, False)}, range(len(x))
        if found := expecting(
            lambda: A.closure(sources=sources, targets=targets, within=t, **options),
            lambda: star(c, x, sources or everyone, targets or everyone, **options),
        ):
            c.keep(
                found[0], [[w if m.add(w, m.read(t)) == w else m.zero for w in r] for r in found[1]]
            )


def is_simple_case(c, x):
    """Single weights that sums choose among, and no cycle that improves a path."""
    if not c.subject.selective or c.model.zero == ():
        return False
    with suppress(NoSumError):
        loops = [row[i] for i, row in enumerate(c.model.paths(x, range(len(x))))]
        return all(c.model.add(c.model.one, w) == c.model.one for w in loops)
    return False


@operation
def trees(c):
    A, x = c.square()
    if is_simple_case(c, x):
        everyone, sources, through = range(len(x)), c.some(len(x)), c.some_or_all(len(x))
        rows = star(c, x, sources, everyone, through)
        found = best_paths(A, sources=sources, through=through).predecessors.tolist()
        for u, row, before in zip(sources, rows, found, strict=True):
            for v in everyone:
                assert (before[v] < 0) == (v == u or row[v] == c.model.zero)
                if before[v] >= 0:
                    assert before[v] == u or through is None or before[v] in through
                    assert near(
                        c.model.mul(row[before[v]], x[before[v]][v]), row[v], c.subject.tolerance
                    )
        forest, best = (
            nearest(A, sources, through=through),
            [c.model.sum(z) for z in transposed(rows)],
        )
        c.check(forest.weights.tolist(), best)
        for v in everyone:
            check_path(c, x, forest.sources[v], v, forest.path(v), best[v], through)


@operation
def ranking(c):
    A, x = c.square()
    if is_simple_case(c, x):
        m, everyone, through = c.model, range(len(x)), c.some_or_all(len(x))
        u, v = c.pick(*everyone), c.pick(*everyone)
        inner = set(everyone if through is None else through) - {u, v}
        routes = (
            [(u, *p, v) for k in everyone for p in permutations(inner, k)] if u != v else [(u,)]
        )
        weights = {p: reduce(m.mul, (x[i][j] for i, j in pairwise(p)), m.one) for p in routes}
        found = list(ranked_paths(A, u, v, through=through))
        assert sorted(p.vertices for p in found) == sorted(
            p for p in routes if weights[p] != m.zero
        )
        c.check([p.weight for p in found], in_order := [weights[p.vertices] for p in found])
        assert all(near(m.add(a, b), a, c.subject.tolerance) for a, b in pairwise(in_order))


def stacked(c, *shapes):
    """An array of some matrices of one shape, and their rows."""
    drawn = [c.matrix(*shapes) for _ in range(c.pick(1, 2, 3))]
    stack = np.stack([A.to_numpy().astype(object) for A, _ in drawn])
    if any(type(x) is int for x in stack.flat):  # to which Python would not add a float exactly
        stack.flat = [int(x) if type(x) is float and x.is_integer() else x for x in stack.flat]
    return stack, [x for _, x in drawn]


def check_stack(c, found, expected):
    c.check(found.ravel().tolist(), [w for x in expected for row in x for w in row])


@operation
def stack_products(c):
    B, y = c.matrix()
    x, rows = stacked(c, c.pick(1, 2), len(y))
    check_stack(c, stacks.matmul(x, B.to_numpy(), c.semiring), [c.model.times(z, y) for z in rows])


@operation
def stack_closures(c):
    n, reflexive = c.pick(1, 2, c.subject.most // 2), c.pick(True, False)
    x, rows = stacked(c, n, n)
    if found := expecting(
        lambda: stacks.closure(x, c.semiring, reflexive=reflexive),
        lambda: [star(c, z, range(n), range(n), None, reflexive) for z in rows],
    ):
        check_stack(c, *found)


@operation
def stack_scans(c):
    X, (row,) = c.matrix(1, c.pick(1, 2))
    steps, matrices = stacked(c, len(row), len(row))
    W, weights = c.matrix(len(steps), len(row))
    expected, is_weighted = [], c.pick(True, False)
    for z, factors in zip(matrices, weights, strict=True):
        (row,) = c.model.times([row], z)
        expected.append(row := list(map(c.model.mul, row, factors)) if is_weighted else row)
    found = stacks.scan(X[0, :], steps, c.semiring, weights=W.to_numpy() if is_weighted else None)
    check_stack(c, found, [expected])
