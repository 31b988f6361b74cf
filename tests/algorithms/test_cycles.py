"""Critical paths, and cycle means beside every cycle of small graphs."""

import re
from fractions import Fraction
from itertools import pairwise
from math import prod

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from algorithms import cycle_mean, edge_marginals
from semiring import (
    Boolean,
    DistanceFlow,
    InputError,
    Matrix,
    MaxMin,
    MaxPlus,
    MaxTimes,
    MinPlus,
    Real,
)
from tests.cases import OWN
from tests.helpers import data
from tests.oracles import simple_cycles
from tests.shapes import N, edge_lists


@pytest.mark.parametrize("name", ["j301_1.sm", "j1201_1.sm"])
def test_published_critical_paths(name):
    def numbers(heading):
        section = data(f"psplib/{name}").read_text().split(heading)[1].split("****")[0]
        rows = [line.split() for line in section.splitlines()]
        return [list(map(int, row)) for row in rows if row and row[0].isdigit()]

    duration = {row[0]: row[2] for row in numbers("REQUESTS/DURATIONS")}
    edges = [(row[0], v, duration[row[0]]) for row in numbers("PRECEDENCE") for v in row[3:]]
    A, published = Matrix.from_edges(edges, MaxPlus()), numbers("PROJECT INFORMATION")[0][-1]
    longest = {(u, v): w for u, v, w in edge_marginals(A, 1, max(duration)).entries()}
    assert (max(longest.values()), len(longest)) == (published, len(edges))
    assert {longest[step] for step in pairwise(A.path(1, max(duration)).vertices)} == {published}


@pytest.mark.parametrize(("S", "best"), [(MinPlus(), min), (MaxPlus(), max)], ids=str)
@given(edge_lists(st.sampled_from([-0.7, 0, 0.1, 0.2, 0.3, 1000, 1001])))
def test_the_true_mean_of_decimals_rounded_once(S, best, edges):
    A = Matrix.from_edges(edges, S, range(N))
    weights = {(u, v): Fraction(str(w)) for u, v, w in A.entries()}
    means = {cycle: sum(steps) / len(steps) for cycle, steps in simple_cycles(weights)}
    if (found := cycle_mean(A)) is None:
        assert not means
        return
    assert means[found.cycle] == best(means.values())
    assert found.value == float(means[found.cycle])
    assert np.isfinite(found.eigenvector).any()
    np.testing.assert_allclose(A @ found.eigenvector, found.value + found.eigenvector, atol=1e-9)


@given(edge_lists(st.sampled_from([0.1, 0.3, 0.9, 1, 7])))
def test_the_geometric_mean(edges):
    A = Matrix.from_edges(edges, MaxTimes(), range(N))
    cycles = simple_cycles({(u, v): w for u, v, w in A.entries()})
    if means := [prod(steps) ** (1 / len(steps)) for _, steps in cycles]:
        found = cycle_mean(A)
        assert found.value == pytest.approx(max(means), 1e-14)
        np.testing.assert_allclose(A @ found.eigenvector, found.value * found.eigenvector, 1e-12)


def test_the_mean_in_a_users_semiring_and_in_fractions():
    edges = [("a", "b", 1), ("b", "c", 1), ("c", "a", 2), ("d", "d", 2), ("a", "d", 0)]
    found = cycle_mean(Matrix.from_edges(edges, OWN))
    assert (found.value, found.cycle) == (4 / 3, ("a", "b", "c"))
    assert cycle_mean(Matrix.from_edges(edges, MinPlus(object))).value == Fraction(4, 3)
    assert cycle_mean(Matrix.from_edges(edges, MinPlus("float32"))).value == pytest.approx(4 / 3)


@pytest.mark.parametrize("S", [Real(), MaxMin(), Boolean(), DistanceFlow()], ids=str)
def test_a_semiring_with_no_mean_is_refused(S):
    with pytest.raises(InputError, match=re.escape(f"{S} has none")):
        cycle_mean(Matrix.identity(2, S))


@pytest.mark.parametrize(("n", "weight"), [(322, 0.1), (400, 0.1), (400, 10.0)])
def test_the_mean_of_a_long_cycle(n, weight):
    A = Matrix.from_edges([(i, (i + 1) % n, weight) for i in range(n)], MaxTimes())
    assert cycle_mean(A).value == pytest.approx(weight, 1e-14)
