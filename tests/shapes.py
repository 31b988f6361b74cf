"""Graphs of many shapes."""

import random
from itertools import pairwise

import networkx as nx
import numpy as np
from hypothesis import strategies as st
from scipy import sparse


def grid(side, weights):
    index = np.arange(side * side).reshape(side, side)
    a = np.concatenate([index[:, :-1].ravel(), index[:-1].ravel()])
    b = np.concatenate([index[:, 1:].ravel(), index[1:].ravel()])
    values = np.random.default_rng(side).choice(weights, 2 * len(a))
    return sparse.csr_array((values, (np.concatenate([a, b]), np.concatenate([b, a]))))


def tangle(n, m):
    rng = np.random.default_rng(0)
    return sparse.csr_array((rng.uniform(1, 9, m), rng.integers(0, n, (2, m))), (n, n))


def components(sizes, seed=0):
    """Rings with chords, in a row with some short cuts, under shuffled numbers. Costs are 1 … 9."""
    rng, n, edges, first = random.Random(seed), sum(sizes), {}, 0
    for size in sizes:
        inside = range(first, first + size)
        ring = pairwise([*inside, first]) if size > 1 or rng.random() < 0.1 else ()
        chords = [(rng.choice(inside), rng.choice(inside)) for _ in range(size - 1)]
        onward = [(rng.choice(inside), min(first + size + k, n - 1)) for k in (0, rng.randrange(9))]
        edges |= {pair: rng.randint(1, 9) for pair in (*ring, *chords, *onward)}
        first += size
    name = np.random.default_rng(seed).permutation(n)
    ends = name[np.array(list(edges)).T]
    return sparse.csr_array((np.array(list(edges.values()), float), tuple(ends)), (n, n)), name


def scale_free(n):
    return nx.to_scipy_sparse_array(nx.barabasi_albert_graph(n, 3, seed=0), dtype=float)


N = 4


def edge_lists(weights, n=N, most=8):
    return st.lists(st.tuples(*[st.integers(0, n - 1)] * 2, weights), max_size=most)
