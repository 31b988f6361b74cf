"""Products beside NumPy's broadcasting, on both sides of each tile, panel and word."""

import math
import operator
from functools import partial, reduce

import numpy as np
import pytest
from scipy import sparse

from semiring import (
    Boolean,
    Log,
    Matrix,
    MaxMin,
    MinPlus,
    Real,
    define,
    set_threads,
)
from semiring.compiler.lanes import OnShortLanes
from semiring.extend import objects
from semiring.inference import discovery
from semiring.inference.intake import default_form
from semiring.inference.knowledge import know
from semiring.storage import finite, products
from tests.cases import OWN_MIN_PLUS
from tests.gallery import GALLERY
from tests.helpers import python
from tests.shapes import scale_free

SMALL = [(h, d, w) for h in (0, 1, 2, 3, 4) for d in (0, 1, 3, 4, 5) for w in (0, 1, 9)]
LARGE = [(7, d, w) for d in (63, 64, 65, 95, 96, 97, 193) for w in (31, 32, 33, 63, 64, 65)]
LARGE += [(49, 9, w) for w in (511, 512, 513, 1023, 1024, 1025, 2047, 2048, 2049)] + [
    (130, 130, 1090)
]


def min_plus(a, b):
    return np.reshape(
        [(row[:, None] + b).min(0, initial=np.inf) for row in a], (len(a), b.shape[1])
    )


def max_min(a, b):
    return np.minimum(a[:, :, None], b).max(1, initial=0)


KINDS = {
    "float64": (MinPlus(), min_plus),
    "float32": (MinPlus("float32"), min_plus),
    "max-min": (MaxMin(), max_min),
    "real": (Real(), np.matmul),
    "boolean": (Boolean(), lambda a, b: a @ b > 0),
}


def check(kind, shape, storages):
    (S, multiply), rng = KINDS[kind], np.random.default_rng(shape)
    arrays, forms = [], []
    for size in (shape[:2], shape[1:]):
        present = rng.random(size) < (1.5 / (shape[1] + 1) ** 0.5)
        arrays.append(np.where(present, rng.integers(1, 99, size) / 4, S.zero))
        stored = sparse.coo_array((arrays[-1][present], np.nonzero(present)), size)
        forms.append({"dense": Matrix(arrays[-1], S), "sparse": Matrix(stored, S)})
        forms[-1]["transposed"] = Matrix(arrays[-1].T, S).T
    for left, right in storages:
        assert np.array_equal(forms[0][left] @ forms[1][right], multiply(*arrays)), shape


@pytest.mark.parametrize("kind", KINDS)
def test_small_shapes(kind, either_way):
    for shape in SMALL:
        check(kind, shape, [("dense", "dense")])


@pytest.mark.parametrize("kind", KINDS)
def test_shapes_around_each_boundary(kind, compiled):
    for shape in LARGE:
        check(kind, shape, [("dense", "dense"), ("transposed", "transposed")])


@pytest.mark.parametrize("kind", ["float64", "boolean"])
def test_any_two_storages(kind, either_way):
    storages = [("sparse", "sparse"), ("sparse", "dense"), ("dense", "sparse")]
    for shape in [*SMALL[::7], (70, 65, 66)]:
        check(kind, shape, storages)


@pytest.mark.parametrize("S", [MinPlus(), OWN_MIN_PLUS], ids=str)
@pytest.mark.parametrize("low", [0, -50])
def test_a_large_product_with_empty_rows_and_columns(S, low):
    rng = np.random.default_rng(0)
    a, b = rng.uniform(low, 100, (515, 601)), rng.uniform(low, 100, (601, 530))
    a[7], b[:, 11], b[300] = np.inf, np.inf, np.inf
    assert np.array_equal(Matrix(a, S) @ Matrix(b, S), min_plus(a, b))


def test_whole_weights_multiply_exactly_in_narrow_integers():
    a = np.random.default_rng(0).integers(0, 4000, (260, 260)).astype(float)
    a[a > 3000], a[5] = np.inf, np.inf
    assert np.array_equal(Matrix(a, MinPlus()) @ Matrix(a, MinPlus()), min_plus(a, a))


@pytest.mark.parametrize("threads", [1, 3, 7])
def test_any_number_of_threads(threads):
    set_threads(threads)
    try:
        check("float64", (301, 200, 600), [("dense", "dense")])
        check("boolean", (2100, 700, 1100), [("dense", "dense")])
    finally:
        set_threads(None)


def relation(a, b):
    """Of two relations on {0, 1}, each as four bits."""
    cells = ((i, k, j) for i in (0, 1) for k in (0, 1) for j in (0, 1))
    return sum({1 << 2 * i + j for i, k, j in cells if a >> 2 * i + k & b >> 2 * k + j & 1})


def in_gf4(a, b):
    return (0, 1, 2, 3, 1, 2)[a + b - 1] if a and b else 0


SHUFFLED = [3, 0, 4, 1, 2]
FINITE = {
    "bits": (1, 360, math.lcm, math.gcd, [d for d in range(1, 361) if 360 % d == 0]),
    "bits, not commutative": (0, 9, operator.or_, relation, range(16)),
    "coordinates": (0, 1, operator.xor, in_gf4, range(4)),
    "counts": (0, 1, lambda a, b: (a + b) % 251, lambda a, b: a * b % 251, range(251)),
    "counts with a cap": (0, 1, lambda a, b: min(a + b, 9), lambda a, b: min(a * b, 9), range(10)),
    "ranks": (3, 2, *(partial(f, key=SHUFFLED.index) for f in (max, min)), SHUFFLED),
    "no code": (
        0,
        4,
        lambda a, b: (a // 3 + b // 3) % 3 * 3 + (a + b) % 3,
        lambda a, b: (a // 3) * (b // 3) % 3 * 3 + a * b % 3,
        range(9),
    ),
}


@pytest.fixture
def coded(monkeypatch):
    """For each product that is done on codes, whether its factors were swapped."""
    seen, add_product = [], finite.add_product

    def watched(engine, *rest):
        seen.append(engine.flipped)
        add_product(engine, *rest)

    monkeypatch.setattr(finite, "add_product", watched)
    return seen


def looked_up(operation, members):
    """Cheap arithmetic would be compiled as it is, and never meet the tables."""
    table = {(a, b): operation(a, b) for a in members for b in members}
    return lambda a, b: table[a, b]


@pytest.mark.parametrize("name", FINITE)
def test_large_products_in_finite_semirings(name, compiled, coded):
    zero, one, add, mul, members = FINITE[name]
    traced = mul if name in ("bits", "counts") else looked_up(mul, members)  # gcd and mod are slow
    S, rng = define(name, zero=zero, one=one, add=add, mul=traced), np.random.default_rng(0)
    a, b = (
        np.where(rng.random(shape) < 0.08, rng.choice(members, shape), zero)
        for shape in ((130, 300), (300, 600))
    )
    A, B = (Matrix(x.tolist(), S) for x in (a, b))
    C = (A @ B).to_numpy()
    assert bool(coded) == (name != "no code")
    for i, j in rng.integers(0, C.shape, (200, 2)):
        assert C[i, j] == reduce(add, map(mul, a[i].tolist(), b[:, j].tolist()))


def test_a_large_closure_in_a_finite_semiring_that_does_not_commute(compiled, coded):
    S = define("relations", zero=0, one=9, add=operator.or_, mul=looked_up(relation, range(16)))
    rng = np.random.default_rng(0)
    x = np.where(rng.random((200, 200)) < 0.012, rng.integers(0, 16, (200, 200)), 0)
    bits = [(i, j, 1 << 2 * i + j) for i in (0, 1) for j in (0, 1)]
    doubled = np.block([[x & bit > 0 for k, _, bit in bits if k == i] for i in (0, 1)])
    reach = np.isfinite(sparse.csgraph.shortest_path(doubled)).reshape(2, 200, 2, 200)
    expected, A = sum(bit * reach[i, :, j] for i, j, bit in bits), Matrix(x, S)
    assert np.array_equal(A.closure(method="blocked"), expected)
    assert np.array_equal(A.closure(targets=range(199), method="blocked"), expected[:, :199])
    assert set(coded) == {False, True}


def drawn(name, rng, shape):
    weights = [*GALLERY[name].weights, GALLERY[name].semiring.zero]
    return objects(weights)[rng.integers(0, len(weights), shape)]


ON_LANES = ["shortest, then widest", "two shortest", "Belnap's four values"]
ON_LANES += ["relations", "gen and kill", "next hop", "max-plus blocks"]


@pytest.mark.parametrize(
    "name", ["geodesics", *(pytest.param(x, marks=pytest.mark.slow) for x in ON_LANES)]
)
def test_lanes_agree_with_their_plain_twin(name, compiled, monkeypatch):
    S, rng, done = GALLERY[name].semiring, np.random.default_rng(0), []
    monkeypatch.setattr(discovery, "_closed", lambda *_: None)
    for height, depth, width in (1, 1, 1), (7, 97, 33), (13, 5, 260):
        A, B = (
            Matrix(drawn(name, rng, (height, depth)), S),
            Matrix(drawn(name, rng, (depth, width)), S),
        )
        for kernel in products._tiled, products._plain:
            monkeypatch.setattr(
                products, "KERNELS", [lambda p, k=kernel: done.append(k(p)) or True]
            )
            done.append(repr((A @ B).to_numpy().tolist()))
        assert False not in done
        assert done[-1] == done[len(done) // 2 - 1]
        done.clear()


SHORT = {
    "chooses": (min, True),
    "wraps": (lambda a, b: (a * b + a) & 63, True),
    "compares a sum": (lambda a, b: a if a + b > 100 else b, False),
    "compares a difference": (lambda a, b: a if a - b < 0 else b, False),
    "has a long constant": (lambda a, b: max(a, b) if a < 2**33 else 0, False),
}


@pytest.mark.parametrize("name", SHORT)
@pytest.mark.parametrize(
    "dtype", ["uint8", *(pytest.param(x, marks=pytest.mark.slow) for x in ("int8", "uint32"))]
)
def test_short_integers_stay_short_only_where_that_is_exact(name, dtype, compiled, monkeypatch):
    monkeypatch.setattr(discovery, "_closed", lambda *_: None)
    (mul, stays), limits = SHORT[name], np.iinfo(dtype)
    S = define(name, zero=0, one=1, add=operator.xor, mul=mul, dtype=dtype)
    x = np.random.default_rng(0).integers(limits.min, limits.max, (20, 20), dtype) | 1
    rows, A = x.tolist(), Matrix(x, S)
    expected = [[reduce(S.add, map(mul, r, c)) for c in zip(*rows, strict=True)] for r in rows]
    assert (A @ A).to_numpy().tolist() == expected
    circuit = know(S, default_form(S)).circuit("add_product")
    assert OnShortLanes.suit(circuit, x.dtype) == stays


def test_a_tile_whose_integers_could_overflow_is_done_again(compiled):
    S = define("ring", zero=0, one=1, add=operator.add, mul=operator.mul)
    x = np.random.default_rng(0).integers(-9, 9, (20, 20)).astype(object)
    for large in 2**31, -(2**31) - 1, 2**62:
        x[3, 17] = x[17, 5] = large
        assert (Matrix(x, S) @ Matrix(x, S)).to_numpy().tolist() == (x @ x).tolist()


@pytest.mark.parametrize("p", [257, 10_007, 2**26 + 15, 10**9 + 7, 2**61 - 1])
@pytest.mark.parametrize("shape", [(30, 40, 30), (3, 4200, 4)])
def test_residues_multiply_exactly_through_blas(p, shape, monkeypatch):
    S = define("residues", zero=0, one=1, add=lambda a, b: (a + b) % p, mul=lambda a, b: a * b % p)
    rng = np.random.default_rng(p)
    a, b = (p - 1 - rng.integers(0, min(p, 999), size) for size in (shape[:2], shape[1:]))
    a[0, 0] = -5
    monkeypatch.setattr(products, "KERNELS", [products._by_residues])
    monkeypatch.setattr(discovery, "_closed", lambda *_: None)
    expected = a.astype(object) @ b.astype(object) % p
    assert (Matrix(a, S) @ Matrix(b, S)).to_numpy().tolist() == expected.tolist()


@pytest.mark.parametrize(
    "mul", [lambda a, b: a * b % 1013, lambda a, b: a * a % 1009, lambda a, b: (a * b + 1) % 1009]
)
def test_what_only_looks_like_residues_is_not_taken_for_them(mul):
    S = define("other", zero=0, one=1, add=lambda a, b: (a + b) % 1009, mul=mul)
    assert know(S, default_form(S)).modulus is None


@pytest.mark.slow
@pytest.mark.parametrize("unit", [(16, 16), (32, 16), (64, 32)])
def test_other_vector_widths(unit):
    """LLVM splits vectors that are wider than the machine's."""
    code = f"""
        import numpy as np
        from semiring import Matrix, MinPlus
        from semiring.compiler import tiles
        tiles.vector_unit = lambda: {unit}
        for x in np.random.default_rng(0).random((2, 70, 70)) * [[[1]], [[0]]] + 1:
            A = Matrix(x, MinPlus())
            print(np.array_equal(A @ A, (x[..., None] + x).min(1)))
    """
    assert python(code, SEMIRING_COMPILE="always") == "True\nTrue"


def test_a_factor_that_underflows_in_a_power():
    X = np.full((100, 100), -250.0)
    X[0], X[0, 1], X[1, 2] = -300, -760, 400
    assert (Matrix(X, Log()) ** 2)[0, 2] == pytest.approx(-360)


@pytest.mark.parametrize("complement", [False, True])
def test_a_masked_product_beside_scipy(complement, either_way):
    X = scale_free(80)
    Y = sparse.csr_array(X.multiply(np.arange(1, 81)))
    A, B = Matrix(X, Real()), Matrix(Y, Real())
    expected = (X @ Y).toarray()
    assert ((A @ B).to_numpy() == expected).all()
    assert (
        A.matmul(B, mask=A, complement=complement).to_numpy()
        == expected * (X.toarray() != complement)
    ).all()


@pytest.mark.parametrize("late", [(0, 0), (6, 40), (29, 69)])
def test_rows_that_are_all_one_are_skipped_and_no_others(late, compiled):
    """One entry waits for the very last term, while all around it have long been `one`."""
    a, b = np.full((30, 300), np.inf), np.full((300, 70), np.inf)
    a[late[0], ::2], b[1::2, late[1]] = 1.5, 2.5
    b[-1, late[1]] = 7.5
    expected = np.minimum(a[:, :, None], b).max(axis=1)
    assert (expected < np.inf).sum() == 1
    assert ((Matrix(a, MaxMin()) @ Matrix(b, MaxMin())).to_numpy() == expected).all()
