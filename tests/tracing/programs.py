"""A grammar of small Python functions, made of every primitive that the tracer has a rule for."""

import random
import re
from dataclasses import dataclass
from math import inf

from hypothesis import strategies as st

PRELUDE = """
import heapq, math, operator
from dataclasses import dataclass, replace
from math import inf
from typing import NamedTuple
import numpy as np

class Named(NamedTuple):
    x: float
    n: int
    ok: bool

class Reversed(NamedTuple):
    x: float
    n: int
    def __gt__(self, other):
        return self.x < other.x

@dataclass(frozen=True, order=True)
class Frozen:
    x: float
    n: int
    ok: bool

class Plain:
    def __init__(self, x, n, ok):
        self.x, self.n, self.ok = x, n, ok

FLOATS, WHOLES, GRID = [0.5, -2.0, inf], (3, -1, 0, 7), [[1, 2], [3, 4]]
ARRAY, BYTES = np.array([0.25, -1.0, 8.0]), np.array([0, 100, 200], np.uint8)
OPTIONS, SOME, K = {"scale": 2.0, "on": True}, {0, 2, 7}, 3

def attempted(function, otherwise):
    try:
        return function()
    except (ArithmeticError, AttributeError, TypeError, ValueError):
        return otherwise
"""

# In a template F, I and B stand for a float, an integer and a truth, and N for any of the three.
_UNARY = "exp expm1 log log1p log2 log10 sqrt sin cos tan asin acos atan sinh cosh tanh fabs"
_BINARY = "minimum maximum fmin fmax logaddexp add subtract multiply hypot copysign atan2"
TEMPLATES = {
    "F": [
        *(f"(N {op} F)" for op in ("+", "-", "*", "/", "//", "%")),
        *(f"(F {op} N)" for op in ("+", "-", "*", "/", "//", "%")),
        *(f"{home}.{name}(F)" for home in ("math", "np") for name in _UNARY.split()),
        *(f"np.{name}(F, N)" for name in _BINARY.split()),
        *(f"math.{name}(N)" for name in ("erf", "erfc", "gamma", "lgamma", "sqrt")),
        *(f"math.{name}(N, N)" for name in ("pow", "hypot", "copysign", "atan2", "log")),
        *"""
        (I / I); (-F); (+F); abs(F); np.abs(F); float(N); np.float64(N); (F ** 2); (abs(F) ** F)
        min(F, F); max(F, F); min(F, F, F); max([F, F], key=abs); min(F, F, key=lambda z: -z)
        sorted([F, F, F])[1]; sorted((F, F), reverse=True)[0]; heapq.nsmallest(2, [F, F, F])[1]
        heapq.nlargest(1, [F, F])[0]; (F if B else F); (F if N else F); (F or F); (F and F)
        float(np.where(B, F, F)); FLOATS[I]; ARRAY[I]; ARRAY[1:][I]; divmod(F, F)[1]; sum([F, F])
        min((F, I), (F, I))[0]; max(Reversed(F, I), Reversed(F, I)).x; (F).real
        min(Frozen(F, I, B), Frozen(F, I, B)).x; (F * OPTIONS["scale"]); operator.sub(F, F)
        attempted(lambda: F / F, 0.5); attempted(lambda: (F).value, 1.5); getattr(F, "op", 2.5)
        """.replace("\n", ";").split(";"),
    ],
    "I": [
        *(f"(I {op} I)" for op in ("+", "-", "*", "//", "%", "&", "|", "^")),
        *(f"math.{name}(F)" for name in ("floor", "ceil", "trunc")),
        *(f"np.{name}(I, I)" for name in ("minimum", "fmax", "add", "multiply", "bitwise_or")),
        *"""
        (-I); (~I); abs(I); int(N); round(N); (I ** 2); (I << I % 70); (I >> I % 70); (I * I % I)
        pow(I, I % 9, I); math.gcd(I, I); math.lcm(I, I); (I).bit_count(); min(I, I); max(I, I)
        (I if B else I); (I or I); WHOLES[I]; GRID[I][I]; GRID[B][I]; BYTES[I]; (B + B); (B * I)
        (-B); divmod(I, I)[0]; divmod(7, I)[1]; sum([B, I]); sorted([I, I, I])[0]; np.abs(I)
        max((F, I), (F, I))[1]; sorted([(F, I), (F, I)], key=lambda z: z[0])[0][1]
        """.replace("\n", ";").split(";"),
    ],
    "B": [
        *(f"(N {op} N)" for op in ("<", "<=", ">", ">=", "==", "!=")),
        *(f"(B {op} B)" for op in ("&", "|", "^", "and", "or")),
        *(f"{home}.is{name}(N)" for home in ("math", "np") for name in ("finite", "inf", "nan")),
        *"""
        (not N); bool(N); (B is True); (N is not False); (B is B); (N is None); (N < N <= N)
        math.isclose(N, N); np.logical_or(N, N); np.logical_and(N, N); np.logical_not(N)
        (~np.isfinite(F)); bool(~(np.exp(F) > 1)); (I in SOME); (N in WHOLES); (F in FLOATS)
        any([B, B]); all(z > 0 for z in (N, N)); ((N, N) == (N, N)); ((N, N) < (N, N))
        isinstance(N, float); isinstance(N, int | float); (type(N) is int); (type(K) is int)
        hasattr(N, "is_integer"); hasattr(N, "kind"); (F).is_integer(); callable(N)
        isinstance(OPTIONS, dict); isinstance(FLOATS, tuple); (OPTIONS["on"] is True)
        isinstance(min(I, F), int); ((N).__class__ == float); operator.is_(B, False)
        """.replace("\n", ";").split(";"),
    ],
}
TEMPLATES = {kind: [x.strip() for x in found if x.strip()] for kind, found in TEMPLATES.items()}
CONSTANTS = {
    "F": ["0.0", "1.0", "(-1.5)", "0.1", "inf", "(-inf)", "1e308"],
    "I": ["0", "1", "2", "(-3)", "255", "(2**62)"],
    "B": ["True", "False"],
}
VALUES = {
    "F": [0.0, -0.0, 1.0, -1.0, 0.5, 2.0, 2.5, -7.25, 0.1, 1e-300, 1e300, 710.0, inf, -inf],
    "I": [0, 1, -1, 2, 3, -4, 63, 64, 255, 2**31, 2**53 + 1, 2**63 - 1, 1 - 2**63],
    "B": [False, True],
}


@dataclass(frozen=True)
class Shape:
    """How an element is made of its numbers, and how each is read from `a`."""

    make: str
    kinds: str
    reads: tuple


_FIELDS = ("{}.x", "{}.n", "{}.ok")
SHAPES = [
    *(Shape("{}", kind, ("{}",)) for kind in "FIB"),
    Shape("({}, {}, {})", "FIB", ("{}[0]", "{}[1]", "{}[2]")),
    Shape("(({}, {}), {}, {})", "FFIB", ("{}[0][0]", "{}[0][1]", "{}[1]", "{}[2]")),
    *(Shape(name + "({}, {}, {})", "FIB", _FIELDS) for name in ("Named", "Frozen", "Plain")),
]


@st.composite
def expressions(draw, kind, shape, depth):
    kind = draw(st.sampled_from("FIB")) if kind == "N" else kind
    reads = [
        r.format(x)
        for x in "ab"
        for r, k in zip(shape.reads, shape.kinds, strict=True)
        if k == kind
    ]
    if depth == 0 or draw(st.integers(0, 5)) == 0:
        return draw(st.sampled_from(reads * (2 * len(CONSTANTS[kind])) + CONSTANTS[kind]))
    template = draw(st.sampled_from(TEMPLATES[kind]))
    if not shape.make.startswith("Frozen"):
        template = template.replace("Frozen", "Named")
    return filled(template, "FIBN", lambda hole: draw(expressions(hole, shape, depth - 1)))


def filled(template, holes, fill):
    return re.sub(rf"(?<![\w.])[{''.join(holes)}](?!\w)", lambda hole: fill(hole[0]), template)


@st.composite
def programs(draw, depth=2):
    """The source of `mul`, with its `one`, and the shape of its elements."""
    shape = draw(st.sampled_from(SHAPES))
    convert = {"F": "float({})", "I": "int({})", "B": "bool({})"}
    numbers = [convert[kind].format(draw(expressions(kind, shape, depth))) for kind in shape.kinds]
    one = shape.make.format(*({"F": "1.0", "I": "1", "B": "True"}[kind] for kind in shape.kinds))
    return f"ONE = {one}\ndef mul(a, b):\n    return {shape.make.format(*numbers)}\n", shape


def operands(source, shape):
    """The sources of awkward pairs, some of them equal."""
    rng = random.Random(source)
    values = [shape.make.format(*(rng.choice(VALUES[k]) for k in shape.kinds)) for _ in range(120)]
    return zip(values[:60], values[55:60] * 2 + values[70:], strict=True)
