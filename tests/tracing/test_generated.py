"""Generated functions give the same when traced, when compiled, and when called."""

import math
import re
import warnings
from contextlib import contextmanager, suppress

import numpy as np
import pytest
from hypothesis import event, given, settings

from semiring import Matrix, TooLargeError, backend, define
from semiring.elements.forms import Machine
from semiring.inference.intake import default_form
from semiring.inference.knowledge import know
from semiring.tracing.evaluation import evaluator
from tests.tracing.programs import PRELUDE, operands, programs

pytestmark = pytest.mark.filterwarnings(
    "ignore::RuntimeWarning", "ignore::SyntaxWarning", "ignore:.*which is slow at this size"
)
EXAMPLES = settings().max_examples
NAMES = {}
exec(PRELUDE, NAMES)


def numbers(x):
    if isinstance(x, tuple) or hasattr(x, "ok"):
        return [
            n for part in (x if isinstance(x, tuple) else vars(x).values()) for n in numbers(part)
        ]
    return [x]


def agree(x, y):
    """Two libraries of mathematics may round a last digit apart."""
    return x == y or (x != x and y != y) or (type(x) is float and math.isclose(x, y, rel_tol=1e-11))


class RoundedByC:
    """NumPy, but where AVX-512 gives a last digit of its own, that of the C library."""

    def __getattr__(self, name):
        theirs = getattr(np, name)
        if not (isinstance(theirs, np.ufunc) and hasattr(math, name)):
            return theirs

        def rounded(*numbers):
            x = theirs(*numbers)
            with suppress(ArithmeticError, TypeError, ValueError):
                y = getattr(math, name)(*numbers)
                if type(x) is np.float64 and y != x and agree(y, x):
                    return np.float64(y)
            return x

        return rounded


@contextmanager
def excusing_last_digits(source):
    """The audit rightly leaves to Python a function that branches on NumPy's own rounding."""
    by_c, tried = RoundedByC(), np.linspace(0.01, 0.99, 500)
    names = [name for name in re.findall(r"np\.(\w+)\(", source) if hasattr(math, name)]
    with warnings.catch_warnings():
        for name in names:
            theirs, other = getattr(np, name), getattr(by_c, name)
            if theirs is not other and any(
                theirs(*x) != other(*x) for x in zip(*(tried, 1 - tried)[: theirs.nin], strict=True)
            ):
                warnings.filterwarnings("ignore", ".*cannot be followed")
        yield


def outcome(mul, a, b):
    try:
        with np.errstate(all="ignore"):
            return mul(a, b)
    except Exception as error:
        return type(error)


def loaded(program):
    """The semiring, and pairs of operands with Python's own result or the class of its error.

    A pair is left out if its result hangs on which library rounds, as that of sinh(710) % 710 does.
    """
    names, by_c, cases = dict(NAMES), NAMES | {"np": RoundedByC()}, []
    exec(program[0], names)
    exec(program[0], by_c)
    for a, b in (eval(f"{a}, {b}", names) for a, b in operands(*program)):
        expected = outcome(names["mul"], a, b)
        if all(map(agree, numbers(expected), numbers(outcome(by_c["mul"], a, b)))):
            cases.append((a, b, expected))
    one = names["ONE"]
    return define("generated", zero=one, one=one, add=lambda a, b: a, mul=names["mul"]), cases


@settings(max_examples=10 * EXAMPLES)
@given(programs())
def test_a_circuit_agrees_with_its_function(program):
    S, cases = loaded(program)
    with excusing_last_digits(program[0]):
        circuit = know(S, default_form(S)).circuit("mul")
    event("traced" if circuit and not circuit.calls_numba else "left to Python")
    if circuit and not circuit.calls_numba:
        evaluate = evaluator(circuit)
        for a, b, expected in cases:
            values = evaluate(numbers((a, b)))
            if not values[circuit.guard]:
                assert not isinstance(expected, type), (a, b)
                found = [values[i] for i in circuit.outputs]
                assert all(map(agree, numbers(expected), found)), (a, b)


def check_machine_code(program):
    S, cases = loaded(program)
    with pytest.MonkeyPatch.context() as patch, excusing_last_digits(program[0]):
        patch.setenv("SEMIRING_COMPILE", "always")
        for a, b, expected in cases:
            try:
                found = (Matrix([[a]], S) * Matrix([[b]], S))[0, 0]
            except TooLargeError:
                assert any(x != x for x in numbers(expected)), (a, b)
            except Exception as error:
                assert type(error) is expected or "overflow" in str(error), (a, b)
            else:
                assert not isinstance(expected, type), (a, b)
                assert all(map(agree, numbers(expected), numbers(found))), (a, b)
        with warnings.catch_warnings(action="ignore"):
            event("compiled" if backend(S).compiled else "left to Python")


@settings(max_examples=EXAMPLES // 8)
@given(programs())
def test_machine_code_agrees_with_its_function(program):
    check_machine_code(program)


@pytest.mark.slow
@given(programs(depth=3))
def test_machine_code_agrees_with_a_deeper_function(program):
    check_machine_code(program)


def test_numpy_refuses_a_long_integer_as_it_does_in_python():
    S = define("or", zero=0, one=1, add=max, mul=lambda a, b: int(np.logical_or(a, 255 - b)))
    circuit = know(S, Machine(np.dtype(np.int64))).circuit("mul")
    assert [evaluator(circuit)([1, b])[circuit.guard] for b in (7, 1 - 2**63)] == [False, True]
