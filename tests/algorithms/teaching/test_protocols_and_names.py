"""`propagation_steps`, the empty word, and short names."""

import io
import re

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from algorithms.teaching import explain, propagation_steps
from algorithms.teaching.names import short_names
from semiring import DivergenceError, InputError, Propagator, Regex, read_graph
from tests.cases import ring_of_routers

START = {0: (0, (0,))}


@pytest.mark.parametrize("n", [2, 4])
def test_the_steps_end_where_solve_does(n):
    *_, last = propagation_steps(ring_of_routers(n), START)
    assert last.values == ring_of_routers(n).solve(START).values


@pytest.mark.parametrize("n", [3, 5])
def test_an_odd_ring_comes_back_to_a_state(n):
    steps = []
    with pytest.raises(DivergenceError):
        steps.extend(propagation_steps(ring_of_routers(n), START))
    assert steps[-1].values == steps[steps[-1].repeats].values
    for step in (step for step in steps[1:] if step.vertex in step.values):
        assert step.values[step.vertex] == min(value for _, _, value in step.offers)


def test_merged_values_and_values_that_improve_for_ever():
    arcs = [("a", "c", {1}), ("a", "b", {2}), ("b", "c", {3})]
    facts = Propagator(arcs, extend=set.union, choose=set.union)
    assert "{1, 2, 3}, by merging" in repr(list(propagation_steps(facts, {"a": set()}))[-1])
    debts = Propagator([("a", "b", 1), ("b", "a", -2)], extend=lambda x, w: x + w)
    assert "never settle" in explain(debts, start={"a": 0}).html
    with pytest.raises(InputError, match="start="):
        explain(debts)


@pytest.mark.parametrize("empty", ["", "ε", "<eps>"])
def test_a_blank_or_epsilon_is_the_empty_word(empty):
    graph = read_graph(io.StringIO(f"from,to,symbol\np,q,01\nq,r,{empty}\nr,s,1\n"))
    assert re.fullmatch(graph.matrix(Regex(), "symbol").closure().at["p", "s"], "011")


def test_among_greek_letters_epsilon_is_one():
    graph = read_graph(io.StringIO("from,to,symbol\np,q,α\nq,r,ε\n"))
    assert graph.matrix(Regex(), "symbol").closure().at["p", "r"] == "αε"


NAMES = st.builds(
    "{}{}".format, st.sampled_from(["", "Frankfurt am Main "]), st.text("a 1北", max_size=30)
)


@given(st.lists(NAMES, unique=True, max_size=16))
@example(["10001", "20002"])
def test_short_names_differ_and_show_that_they_are_short(names):
    short = short_names(names, 12)
    assert len(set(short)) == len(names)
    assert all(
        len(x) <= 12 and (x == name or "…" in x) for x, name in zip(short, names, strict=True)
    )
