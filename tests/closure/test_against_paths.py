"""Every method, compiled and not, beside the list of all paths."""

import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from semiring import Matrix
from tests.cases import CASES, few_paths, graphs
from tests.oracles import simple_paths

QUICK = ("boolean", "min-plus", "max-min", "distance-flow", "2 × 2")
OBJECTS = ("fractions", "counting", "shortest, counted", "provenance", "words")
COMPILED = [
    name if name in QUICK else pytest.param(name, marks=pytest.mark.slow)
    for name in CASES
    if name not in OBJECTS
]
# The tile is 3 × 4, panels and blocks are 32 and 96 deep, and a word has 64 bits.
BOUNDARIES = (2, 3, 4, 5, 12, 13, 31, 32, 33, 63, 64, 65, 95, 96, 97, 127, 128, 129)


def assert_agrees(case, found, paths, rows, columns, method):
    assert (found.row_labels, found.column_labels) == (tuple(rows), tuple(columns))
    for u, row in zip(rows, found.to_numpy().tolist(), strict=True):
        for v, entry in zip(columns, row, strict=True):
            assert case.agrees(entry, case.answer(paths[u, v])), (method, u, v)


def check_small_graph(case, draw):
    n, edges = draw(graphs(case.weights, case.acyclic))
    some = st.none() | st.lists(st.integers(0, n - 1), unique=True)
    sources, targets, through, reflexive = draw(st.tuples(some, some, some, st.booleans()))
    A = Matrix.from_edges(edges, case.semiring, range(n))
    if draw(st.booleans()):
        A = Matrix(A.to_numpy(), case.semiring, range(n))
    rows, columns = (range(n) if chosen is None else chosen for chosen in (sources, targets))
    paths = simple_paths(edges, rows, through, reflexive)
    for method in case.methods:
        found = A.closure(
            sources=sources, targets=targets, through=through, reflexive=reflexive, method=method
        )
        assert_agrees(case, found, paths, rows, columns, method)


@pytest.mark.parametrize("name", CASES)
@given(data=st.data())
def test_small_graphs_interpreted(name, interpreted, data):
    check_small_graph(CASES[name], data.draw)


@pytest.mark.slow
@pytest.mark.parametrize("name", COMPILED)
@given(data=st.data())
def test_small_graphs_compiled(name, compiled, data):
    check_small_graph(CASES[name], data.draw)


def check_size(case, n, methods=None):
    rng = random.Random(n)
    root, edges = few_paths(n, case, rng)
    A = Matrix.from_edges(edges, case.semiring, range(n))
    rows = sorted({*root, 0, n - 2, n - 1, *rng.sample(range(n), 2)})
    paths = simple_paths(edges, rows)
    expected = [[case.answer(paths[u, v]) for v in range(n)] for u in rows]
    closures = {method: A.closure(method=method) for method in methods or case.methods}
    for method, whole in closures.items():
        assert case.agrees(whole[rows, :].to_numpy().tolist(), expected), (method, n)
        assert case.rounds or whole == closures["auto"], (method, n)
    assert case.agrees(A.closure(sources=rows).to_numpy().tolist(), expected), n


@pytest.mark.slow
@pytest.mark.parametrize("name", COMPILED)
def test_sizes_around_each_boundary_compiled(name, compiled):
    for n in BOUNDARIES:
        check_size(CASES[name], n)


@pytest.mark.slow
@pytest.mark.parametrize("name", QUICK)
def test_sizes_around_each_boundary_interpreted(name, interpreted):
    for n in (12, 13, 32, 33, *((63, 64, 65) if name == "boolean" else ())):
        check_size(CASES[name], n)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["boolean", "min-plus", "max-min"])
@pytest.mark.parametrize("n", [511, 512, 513, 577, 1025])
def test_sizes_around_the_large_blocks(name, n, compiled):
    check_size(CASES[name], n, ("auto", "blocked", "elimination", "search"))


@pytest.mark.parametrize("name", CASES)
@given(data=st.data())
def test_solve_and_factor_sum_the_paths_to_the_right_side(name, interpreted, data):
    case = CASES[name]
    n, edges = data.draw(graphs(case.weights, case.acyclic, most=5))
    exit_edge = st.tuples(
        st.integers(0, n - 1), st.integers(n, n + 1), st.sampled_from(case.weights)
    )
    exits = data.draw(st.lists(exit_edge, max_size=4))
    whole = Matrix.from_edges(edges + exits, case.semiring, range(n + 2))
    A, B, paths = whole[:n, :n], whole[:n, n:], simple_paths(edges + exits, range(n))
    for X in (A.solve(B), A.factor().solve(B)):
        assert_agrees(case, X, paths, range(n), (n, n + 1), "solve")
        assert X == A @ X + B
