"""The gallery compiles, gives plain Python's answers, passes the check, and its twins do not."""

import random
from functools import reduce

import numpy as np
import pytest

from semiring import KBest, Matrix, MinPlus, Product, backend, laws
from tests.gallery import GALLERY

each = pytest.mark.parametrize("name", GALLERY)
UNBOUNDED = {
    "shortest word",
    "exact chances",
    "polynomials",
    "short words",
}  # their elements are of any size


def parts(x):
    """What an element holds, with its class, for one that may have no `==`."""
    if isinstance(x, np.ndarray):
        return x.dtype, x.tolist()
    return (type(x), vars(x)) if type(x).__eq__ is object.__eq__ and x is not None else x


def acyclic(exhibit, n):
    rng, S = random.Random(0), exhibit.semiring
    return [
        [rng.choice(exhibit.weights) if i < j and rng.random() < 0.6 else S.zero for j in range(n)]
        for i in range(n)
    ]


def all_paths(S, rows):
    closure = []
    for i in range(len(rows)):
        row = [S.zero] * i + [S.one]
        for j in range(i + 1, len(rows)):
            row.append(reduce(S.add, (S.mul(row[k], rows[k][j]) for k in range(i, j))))
        closure += row
    return closure


# Values that are built like their zero and one are too few, or are not all elements.
NEED_WEIGHTS = {"blocks of a chain", "paths by length", "gen and kill", "next hop", "cut sets"}


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:the law check")
@each
def test_the_laws_hold_and_the_twin_is_caught(name):
    exhibit = GALLERY[name]
    elements = exhibit.weights if name in NEED_WEIGHTS else None
    report = laws.check(exhibit.semiring, elements, examples=60)
    assert report
    assert report.conclusive
    assert not laws.check(exhibit.twin, elements, examples=60)
    if elements:
        unaided = laws.check(exhibit.twin, examples=60)
        assert not (unaided and unaided.conclusive)


def check_closure(name, method):
    S, rows = GALLERY[name].semiring, acyclic(GALLERY[name], 7)
    found = Matrix(rows, S).closure(method=method).to_numpy().ravel().tolist()
    for ours, expected in zip(found, all_paths(S, rows), strict=True):
        if isinstance(expected, float):
            assert ours == pytest.approx(expected, 1e-12)
        else:
            assert parts(ours) == parts(expected)
            assert type(ours) is type(expected)


@each
def test_in_plain_python(name, interpreted):
    check_closure(name, "elimination")


@each
@pytest.mark.slow
def test_compiled(name, compiled):
    if name in UNBOUNDED:
        assert (
            "carrier" in backend(Matrix(acyclic(GALLERY[name], 7), GALLERY[name].semiring)).reason
        )
        return
    assert backend(Matrix(acyclic(GALLERY[name], 7), GALLERY[name].semiring)).compiled
    for method in ("floyd", "elimination"):
        check_closure(name, method)


@pytest.mark.slow
def test_records_and_tables_inside_combinators(compiled):
    links, levels = GALLERY["shortest, then widest"], GALLERY["clearance"]
    S = Product(links.semiring, levels.semiring, MinPlus())
    a, b = (links.weights[0], levels.weights[1], 0.1), (links.weights[1], levels.weights[2], 0.2)
    A = Matrix.from_edges([(0, 1, a), (1, 2, b)], S)
    assert A.closure()[0, 2] == ((3, 5), levels.weights[2], 0.3)
    B = Matrix.from_edges([(0, 1, a[0]), (0, 1, b[0]), (1, 2, b[0])], KBest(links.semiring, 2))
    assert [link.delay for link in B.closure()[0, 2]] == [3, 4]
    assert backend(A).compiled
    assert backend(B).compiled
