from math import inf

import pytest
from hypothesis import given
from hypothesis import strategies as st

from algorithms import graph_center
from algorithms.teaching import (
    bellman_ford_steps,
    bottleneck_steps,
    center_steps,
    dijkstra_steps,
    elimination_steps,
    floyd_steps,
    product_steps,
    squaring_steps,
    sum_steps,
)
from semiring import (
    Boolean,
    DistanceFlow,
    DivergenceError,
    InputError,
    Matrix,
    MaxMin,
    MinPlus,
    Real,
    Regex,
    read_graph,
)
from tests.cases import CASES, graphs
from tests.helpers import PAPER
from tests.instances.test_catalogue import fronts
from tests.oracles import simple_paths


@pytest.mark.parametrize("name", ["boolean", "min-plus", "distance-flow", "words", "counting"])
@given(data=st.data())
def test_round_k_sums_the_paths_through_the_first_k_vertices(name, data):
    case = CASES[name]
    n, edges = data.draw(graphs(case.weights, case.acyclic, most=4))
    before = A = Matrix.from_edges(edges, case.semiring, range(n))
    *rounds, last = floyd_steps(A)
    for k, step in enumerate(rounds):
        paths = simple_paths(edges, range(n), range(k + 1), reflexive=False)
        expected = {(u, v): case.answer(paths[u, v]) for u in range(n) for v in range(n)}
        assert {pair: step.matrix[pair] for pair in expected} == expected
        changed = {pair: new for pair, new in expected.items() if new != before[pair]}
        assert {(c.row, c.column): c.new for c in step.changes} == changed
        assert step.pivot == k
        before = step.matrix
    assert last.matrix == A.closure() == list(squaring_steps(A))[-1].matrix


@pytest.mark.parametrize("name", ["boolean", "min-plus", "distance-flow", "words", "counting"])
@given(data=st.data())
def test_round_k_of_bellman_ford_sums_the_paths_of_up_to_k_edges(name, data):
    case = CASES[name]
    n, edges = data.draw(graphs(case.weights, case.acyclic, most=4))
    A, paths = Matrix.from_edges(edges, case.semiring, range(n)), simple_paths(edges, range(n))
    for k, step in enumerate(bellman_ford_steps(A, 0)):
        short = [[path for path in paths[0, v] if len(path) <= k] for v in range(n)]
        assert [step.matrix[0, v] for v in range(n)] == list(map(case.answer, short))
    assert step.matrix == A.closure(sources=[0])


@pytest.mark.parametrize("name", ["boolean", "max-min"])
@given(data=st.data())
def test_dijkstra_settles_each_vertex_once_at_its_final_weight(name, data):
    case = CASES[name]
    n, edges = data.draw(graphs(case.weights, case.acyclic, most=5))
    A, paths = Matrix.from_edges(edges, case.semiring, range(n)), simple_paths(edges, range(n))
    expected = [case.answer(paths[0, v]) for v in range(n)]
    _, *settling = dijkstra_steps(A, 0)
    assert all(step.matrix[0, step.pivot] == expected[step.pivot] for step in settling)
    assert sorted(settling[-1].marked) == [v for v in range(n) if expected[v] != A.semiring.zero]
    assert settling[-1].matrix == A.closure(sources=[0])


@pytest.mark.parametrize("name", ["min-plus", "distance-flow", "words", "counting"])
@given(data=st.data())
def test_elimination_joins_the_vertices_that_remain_through_those_removed(name, data):
    case = CASES[name]
    n, edges = data.draw(graphs(case.weights, case.acyclic, most=4))
    *rounds, last = elimination_steps(A := Matrix.from_edges(edges, case.semiring, range(n)))
    for k, step in enumerate(rounds, 1):
        paths = simple_paths(edges, range(n), range(k), reflexive=False)
        pairs = [(u, v) for u in range(k, n) for v in range(k, n)]
        assert [step.matrix[pair] for pair in pairs] == [case.answer(paths[x]) for x in pairs]
    assert last.matrix == A.closure()


def test_elimination_removes_a_state_of_an_automaton():
    moves = [("q", "q", "b"), ("p", "q", "a"), ("q", "r", "c")]
    step = next(elimination_steps(Matrix.from_edges(moves, Regex())))
    assert (step.pivot, step.matrix.at["p", "r"]) == ("q", "ab*c")


def test_searches_on_a_negative_cycle_and_on_a_series():
    A = Matrix([[None, 1], [-2, None]], MinPlus(), "ab")
    with pytest.raises(DivergenceError):
        list(bellman_ford_steps(A, "a"))
    with pytest.raises(InputError, match="'b' → 'a' weighs -2"):
        list(dijkstra_steps(A, "a"))
    series = bellman_ford_steps(Matrix([[0.5]], Real()), 0)
    assert [step.matrix[0, 0] for step in series] == [1, 1.5, 2]


def test_a_change_is_spelt_out():
    A = Matrix.from_edges([("a", "b", 0.2), ("b", "c", 0.4)], MinPlus())
    step = list(floyd_steps(A))[1]
    assert step.sentence == "Paths may now pass through b, which changes 1 entry."
    assert str(step.changes[0]) == "a → c: ∞ ⊕ 0.2 ⊗ 0 ⊗ 0.4 = 0.6"
    assert (
        next(floyd_steps(Matrix([[0.5]], Real()))).changes[0].formula == "0.5 ⊕ 0.5 ⊗ 2 ⊗ 0.5 = 1"
    )


def test_squaring_doubles_the_length():
    chain = Matrix.from_edges([(i, i + 1) for i in range(8)], Boolean())
    assert [step.matrix[0, :].sum() for step in squaring_steps(chain)] == [2, 4, 8, 8, 9]


def test_the_bisection_for_the_centre():
    chain = Matrix.from_edges([(i, i + 1) for i in range(6)], Boolean())
    steps = list(center_steps(chain))
    assert [step.matrix[0, :].sum() - 1 for step in steps] == [0, 1, 2, 4, 6, 6, 5, 6]
    assert steps[-1].sentence == f"The least is {graph_center(chain).radius} hops: enough for 0."


def test_the_bisection_for_the_bottleneck_ends():
    steps = list(bottleneck_steps(read_graph(PAPER).matrix(MaxMin())))
    assert len(steps) <= 5
    assert steps[-1].sentence == "The bottleneck is 9."
    assert len(steps[-1].matrix.entries()) == 8


@given(fronts.filter(bool), fronts.filter(bool))
def test_the_merges_take_linear_time_and_end_at_the_answer(x, y):
    for watch, operation in (sum_steps, DistanceFlow().add), (product_steps, DistanceFlow().mul):
        steps = list(watch(x, y))
        assert len(steps) <= len(x) + len(y)
        assert steps[-1].front == operation(x, y)


def test_a_merge_explains_itself():
    assert list(sum_steps([(1, 5)], [(2, 3)]))[1].sentence == (
        "The shortest pair left is (2, 3). Drop it: (1, 5) is as short and as wide."
    )
    assert next(product_steps([(0.2, inf)], [(0.4, 3)])).pair == (0.6, 3)
