"""Answers found by listing every path, in exact arithmetic. Nothing here imports the library."""

import math
from collections import defaultdict
from fractions import Fraction
from itertools import pairwise, permutations
from math import inf


def exact(weight):
    """The decimal that a float was written as."""
    return Fraction(repr(float(weight))) if math.isfinite(weight) else weight


def simple_paths(edges, sources, through=None, reflexive=True):
    """(u, v) → the weights along each simple path, and where u = v, each simple cycle."""
    leaving, found = defaultdict(list), defaultdict(list)
    for u, v, weight in edges:
        leaving[u].append((v, weight))
    for source in sources:
        if reflexive:
            found[source, source].append(())
        pending = [(source, frozenset([source]), ())]
        while pending:
            u, seen, weights = pending.pop()
            for v, weight in leaving[u]:
                if v == source or v not in seen:
                    found[source, v].append((*weights, weight))
                if v not in seen and (through is None or v in through):
                    pending.append((v, seen | {v}, (*weights, weight)))
    return found


def length(path):
    return sum(map(exact, path))


def width(path):
    return min(path, default=inf)


def part(path, position):
    return [weight[position] for weight in path]


def shortest(paths):
    return float(min(map(length, paths), default=inf))


def widest(paths):
    return max(map(width, paths), default=0)


def unbeaten(pairs, sign):
    """The pairs that no other matches on both counts. With sign −1, a larger second is better."""
    pairs = set(pairs)
    kept = [
        a
        for a in pairs
        if not any(b != a and b[0] <= a[0] and sign * b[1] <= sign * a[1] for b in pairs)
    ]
    return tuple((float(first), float(second)) for first, second in sorted(kept))


def distance_flow(paths):
    pairs = ((length(part(path, 0)), width(part(path, 1))) for path in paths)
    return unbeaten((pair for pair in pairs if pair[1] > 0), -1)


def distances(n, edges):
    """A table of exact shortest distances between the vertices 0 … n − 1."""
    paths = simple_paths(edges, range(n))
    return [[min(map(length, paths[u, v]), default=inf) for v in range(n)] for u in range(n)]


def near(a, b, tolerance=1e-9):
    if isinstance(a, tuple | list):
        return len(a) == len(b) and all(near(x, y, tolerance) for x, y in zip(a, b, strict=True))
    return a == b or math.isclose(a, b, rel_tol=tolerance, abs_tol=tolerance)


def walks(edges, u, v, longest):
    """Each as its vertices and its weights."""
    found, level = [], [((u,), ())]
    for _ in range(longest + 1):
        found += [walk for walk in level if walk[0][-1] == v]
        level = [((*p, b), (*ws, w)) for p, ws in level for a, b, w in edges if a == p[-1]]
    return found


def simple_cycles(weights):
    vertices = sorted({u for u, _ in weights})
    for size in range(1, len(vertices) + 1):
        for cycle in permutations(vertices, size):
            steps = list(pairwise((*cycle, cycle[0])))
            if all(step in weights for step in steps):
                yield cycle, [weights[step] for step in steps]
