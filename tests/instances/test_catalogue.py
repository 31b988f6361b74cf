"""The built-ins beside textbook answers and independent libraries."""

import itertools
import math
import pickle
import re
from math import inf

import networkx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from semiring import (
    Counting,
    DistanceFlow,
    DivergenceError,
    Expectation,
    InputError,
    KBest,
    Lexicographic,
    Log,
    Matrix,
    MaxMin,
    MaxPlus,
    MaxTimes,
    MinPlus,
    Pareto,
    Product,
    Provenance,
    Real,
    Regex,
    Semiring,
    backend,
)
from tests import oracles
from tests.cases import CASES, DENSE, LINKS, OWN_MIN_PLUS, graphs
from tests.helpers import published


@pytest.mark.parametrize("name", ["clrs_5_vertex", "clrs_exercise_25_2_1"])
@pytest.mark.parametrize("method", [*DENSE, "relaxation"])
def test_textbook_distances(name, method):
    example = published("textbook")[name]
    found = Matrix(example["weights"], MinPlus()).closure(method=method)
    assert found == Matrix(example["distances"], MinPlus())


def test_the_schulze_method():
    example = published("textbook")["schulze_45_voters"]
    votes, widest = (np.nan_to_num(np.array(example[key], float)) for key in ("pairwise", "widest"))
    strength = Matrix(votes * (votes > votes.T), MaxMin()).closure().to_numpy()
    np.fill_diagonal(strength, 0)
    assert np.array_equal(strength, widest)
    defeats = (strength < strength.T).sum(axis=1)
    assert [example["labels"][i] for i in np.argsort(defeats)] == example["ranking"]


@pytest.mark.parametrize("name", ["drunkards_walk", "drunkards_walk_biased"])
def test_absorbing_chains(name):
    chain = published("textbook")[name]
    Q, R = Matrix(chain["Q"], Real()), Matrix(chain["R"], Real())
    np.testing.assert_allclose(Q.closure(), chain["N"])
    np.testing.assert_allclose(Q.closure().reduce(1), chain["steps"])
    np.testing.assert_allclose(Q.solve(R), chain["absorption"], rtol=1e-6)
    timed = [M.map(lambda p: (p, p), Expectation()) for M in (Q, R)]
    np.testing.assert_allclose([x for _, x in timed[0].solve(timed[1]).reduce(1)], chain["steps"])


@pytest.mark.parametrize("method", DENSE)
def test_real_and_log_closures_are_the_inverse(method):
    x = np.random.default_rng(0).uniform(0, 0.09, (20, 20))
    inverse = np.linalg.inv(np.eye(20) - x)
    np.testing.assert_allclose(Matrix(x, Real()).closure(method=method), inverse)
    np.testing.assert_allclose(Matrix(np.log(x), Log()).closure(method=method), np.log(inverse))


@pytest.mark.parametrize("method", DENSE)
@pytest.mark.parametrize("n", [1, 3, 10, 50])
def test_a_stochastic_matrix_has_no_closure(method, n):
    x = np.random.default_rng(n).random((n, n)) ** 8
    x /= x.sum(axis=1, keepdims=True)
    for A in (Matrix(x, Real()), Matrix(2 * x, Real()), Matrix(np.log(x), Log())):
        with pytest.raises(DivergenceError):
            A.closure(method=method)


def test_log_is_stable():
    assert Log().add(-2000.0, -2000.0) == -2000 + math.log(2)
    assert Log().add(2000.0, -2000.0) == 2000
    assert Log().star(-1e-10) == pytest.approx(-math.log(1e-10))


def test_counts_are_exact_at_any_size_and_infinite_through_cycles():
    doubled = Matrix.from_edges([(i, i + 1) for i in range(1100)] * 2, Counting())
    assert doubled.closure(sources=[0])[0, 1100] == 2**1100
    looped = Matrix.from_edges([(0, 1), (1, 1), (1, 2), (3, 2)], Counting()).closure()
    assert [looped[0, 2], looped[3, 2], looped[2, 0]] == [inf, 1, 0]


def test_lexicographic_counts_shortest_paths():
    lattice = networkx.grid_2d_graph(6, 6)
    edges = [(u, v, 0.1) for u, v in lattice.edges]
    A = Matrix.from_edges(edges, Lexicographic(MinPlus(), Counting()), directed=False)
    assert A.closure().at[(0, 0), (5, 5)] == (1.0, math.comb(10, 5))


def test_widest_then_shortest_is_refused():
    with pytest.raises(InputError, match=r"not a semiring.*Counterexample: a = .*DistanceFlow"):
        Lexicographic(MaxMin(), MinPlus())


@given(graphs([1, 2, 5], most=4))
def test_k_best_counts_walks_round_cycles(graph):
    n, edges = graph
    found = Matrix.from_edges(edges, KBest(MinPlus(), 3), range(n)).closure()
    settled, pending = [[] for _ in range(n)], [(0, 0)]
    while pending:
        pending.sort()
        length, u = pending.pop(0)
        if len(settled[u]) < 3:
            settled[u].append(length)
            pending += [(length + w, head) for tail, head, w in edges if tail == u]
    assert found[0, :].tolist() == list(map(tuple, settled))


@given(graphs(["a", "b", "*"], most=4), st.sampled_from(["floyd", "blocked", "elimination"]))
def test_a_regular_expression_accepts_just_the_words_of_its_automaton(automaton, method):
    n, moves = automaton
    pattern = Matrix.from_edges(moves, Regex(), range(n)).closure(method=method)[0, n - 1]
    for word in (w for size in range(5) for w in itertools.product("ab*", repeat=size)):
        states = {0}
        for letter in word:
            states = {v for u, v, spelt in moves if u in states and spelt == letter}
        assert bool(re.fullmatch(pattern, "".join(word))) == (n - 1 in states)


def test_regular_expressions_are_simplified():
    S = Regex()
    assert [S.add("a", "a"), S.mul("", "a"), S.star(S.zero), S.star("a*")] == ["a", "a", "", "a*"]
    assert [S.add("", "aa*"), S.add("ab", "ac")] == ["a*", "a(b|c)"]
    assert S.add("<1,2><2,4>", "<1,3><3,4>") == "<1,2><2,4>|<1,3><3,4>"
    assert S.equal("(a|b)*", "(a*b*)*")
    assert not S.equal("(ab)*", "a*b*")


def test_provenance_names_an_edge_by_its_ends():
    A = Matrix.from_edges([("a", "b"), ("b", "c"), ("a", "c"), ("c", "a")], Provenance())
    assert A.closure().at["a", "c"] == {
        frozenset({("a", "c")}),
        frozenset({("a", "b"), ("b", "c")}),
    }


fronts = st.lists(st.tuples(st.integers(0, 9), st.integers(1, 9)), max_size=8).map(
    lambda pairs: oracles.unbeaten(pairs, -1)
)


@given(fronts, fronts)
def test_the_linear_merges_equal_the_definition(x, y):
    products = [(a + c, min(b, d)) for a, b in x for c, d in y]
    assert DistanceFlow().add(x, y) == oracles.unbeaten(x + y, -1)
    assert DistanceFlow().mul(x, y) == oracles.unbeaten(products, -1)


def test_a_product_is_a_front_even_where_distances_round_together():
    assert DistanceFlow().mul(((1e17, 9.0),), ((1.0, 2.0), (2.0, 3.0))) == ((1e17, 3.0),)


def test_fronts_are_put_in_normal_form():
    A = Matrix([[(3, 0), (inf, 4), [(5, 1), (2, 2), (7, 9)], (1, 2)]], DistanceFlow())
    assert A[0, :].tolist() == [(), (), ((2, 2), (7, 9)), ((1, 2),)]
    assert (DistanceFlow().zero, DistanceFlow().one) == ((), ((0, inf),))


@given(graphs(LINKS))
def test_distance_flow_is_a_pareto_semiring(graph):
    pareto = Pareto(MinPlus(), MaxMin())
    assert (pareto, hash(pareto)) == (DistanceFlow(), hash(DistanceFlow()))
    closures = [Matrix.from_edges(graph[1], S).closure() for S in (pareto, DistanceFlow())]
    assert closures[0] == closures[1]


@pytest.mark.parametrize(
    ("S", "weight"),
    [
        (MaxPlus(), 1),
        (MaxTimes(), 1.5),
        (KBest(MinPlus(), 2), -1),
        (DistanceFlow(), (-1, 5)),
        (Lexicographic(MinPlus(), Counting()), -1),
        (Product(MaxMin(), Real()), (1, 1)),
        (Expectation(), (1, 1)),
    ],
    ids=str,
)
def test_an_improving_cycle_diverges(S, weight):
    with pytest.raises(DivergenceError) as raised:
        Matrix.from_edges([("a", "b", weight), ("b", "c", weight), ("c", "b", weight)], S).closure()
    assert raised.value.vertex in ("b", "c")


@pytest.mark.parametrize(
    ("S", "value"),
    [
        (MaxMin(), -1),
        (MinPlus(), -inf),
        (MinPlus(), "3"),
        (MinPlus(), 1j),
        (MinPlus("float32"), 1e300),
        (Real(), -0.5),
        (Counting(), 1.5),
        (DistanceFlow(), (1, -2)),
        (DistanceFlow(), (math.nan, 2)),
        (DistanceFlow(), 3),
        (Regex(), "a("),
    ],
    ids=str,
)
def test_a_value_outside_the_semiring_is_refused(S, value):
    with pytest.raises(InputError, match=r"entry \(0, 1\)"):
        Matrix([[None, value]], S)


@pytest.mark.parametrize("name", [n for n in CASES if n not in ("own min-plus", "2 × 2", "words")])
def test_built_ins_are_immutable_values(name):
    S = CASES[name].semiring
    assert isinstance(S, Semiring)
    assert len({S, pickle.loads(pickle.dumps(S))}) == 1
    with pytest.raises(AttributeError):
        S.zero = 5


def test_combinators_compile_when_their_parts_do():
    assert backend(Product(OWN_MIN_PLUS, MaxMin())).compiled
    assert backend(Lexicographic(MinPlus(), Real())).compiled
    assert backend(KBest(OWN_MIN_PLUS, 2)).compiled
    assert backend(Lexicographic(MinPlus(), Counting())).compiled
    assert not backend(Product(MinPlus(), Regex())).compiled


@pytest.mark.parametrize("pattern", ["a+?", "a*?b", "a??b", "(ab)+?a", "(a+)?", r"\+?a"])
def test_a_lazy_quantifier_matches_the_same_words(pattern):
    stored = Matrix([[pattern]], Regex())[0, 0]
    for word in ("".join(x) for n in range(4) for x in itertools.product("ab+", repeat=n)):
        assert bool(re.fullmatch(stored, word)) == bool(re.fullmatch(pattern, word))


def test_a_possessive_quantifier_is_refused():
    with pytest.raises(InputError, match="possessive"):
        Matrix([["a*+a"]], Regex())
