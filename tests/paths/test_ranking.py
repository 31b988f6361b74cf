"""Paths and walks, best first."""

from itertools import islice

import networkx as nx
import pytest
from scipy import sparse

from algorithms import ranked_paths
from semiring import (
    KBest,
    Matrix,
    MinPlus,
    define,
)
from tests.shapes import components


@pytest.mark.parametrize("seed", range(3))
def test_ranked_paths_beside_networkx(seed, either_way):
    X, name = components([1, 25, 1, 12], seed)
    X = sparse.csr_array(X + X.T)
    G, (u, v) = nx.from_scipy_sparse_array(X, create_using=nx.DiGraph), name[[3, -1]].tolist()
    expected = [
        nx.path_weight(G, p, "weight")
        for p in islice(nx.shortest_simple_paths(G, u, v, "weight"), 40)
    ]
    found = list(islice(ranked_paths(Matrix(X, MinPlus()), u, v), 40))
    assert (
        [p.weight for p in found]
        == [nx.path_weight(G, p.vertices, "weight") for p in found]
        == expected
    )
    assert len({p.vertices for p in found if len(set(p.vertices)) == len(p.vertices)}) == 40
    walks = islice(ranked_paths(Matrix(X, MinPlus()), u, v, simple=False), 12)
    K = Matrix(X, KBest(MinPlus(), 12))
    rows = [K.closure(sources=[u], method=method)[0, v] for method in ("search", "elimination")]
    assert rows == [tuple(p.weight for p in walks)] * 2


def least(a, b):
    return b if a is None else a if b is None else min(a, b)


def test_a_late_walk_may_need_wider_numbers():
    S = define(
        "whole", zero=None, one=0, add=least, mul=lambda a, b: None if None in (a, b) else a + b
    )
    walks = ranked_paths(Matrix([[2**60, 1], [None, None]], S), 0, 1, simple=False)
    assert [p.weight for p in islice(walks, 12)] == [k * 2**60 + 1 for k in range(12)]
