"""Random chains of operations, each on the results of the last, beside nested lists."""

import random
from contextlib import suppress
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import note, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, rule, run_state_machine_as_test

from semiring import Matrix
from tests.chains.models import TooCloseError, near, transposed
from tests.chains.operations import OPERATIONS
from tests.chains.subjects import SUBJECTS

QUICK_TO_COMPILE = ("min-plus",)


def is_tame(x):
    """Whether later results will stay within the digits that the semirings promise."""
    if isinstance(x, tuple | list):
        return all(map(is_tame, x))
    return not isinstance(x, Fraction) or x == 0 or 1e-9 < abs(x) < 1e6


class Chain(RuleBasedStateMachine):
    def __init__(self, subject):
        super().__init__()
        self.subject, self.semiring, self.model = subject, subject.semiring, subject.model
        self.kept = []

    @rule(seed=st.integers(0, 2**32))
    def step(self, seed):
        """One seed settles all the choices of a step, which is far quicker than drawing each."""
        self.rng = random.Random(seed * 100 + len(self.kept))
        operation = self.pick(*OPERATIONS)
        note(operation.__name__)
        with suppress(TooCloseError):
            operation(self)

    def pick(self, *options):
        return self.rng.choice(options)

    def some(self, n):
        return self.rng.sample(range(n), self.rng.randint(1, n))

    def some_or_all(self, n):
        return self.pick(None, self.some(n))

    def matrix(self, height=None, width=None):
        """A matrix and its rows: most often an earlier result, if one has this shape."""
        fit = [
            (A, x) for A, x in self.kept if height in (None, len(x)) and width in (None, len(x[0]))
        ]
        if fit and self.pick(True, True, True, False):
            return self.pick(*fit[-4:])
        return self._fresh(height or self._size(), width or self._size())

    def square(self):
        n = self.pick(*(len(x) for _, x in self.kept[-2:]), self._size())
        return self.matrix(n, n)

    def _size(self):
        return min(self.pick(1, 2, 3, 3, 4, 4), self.subject.most)

    def _fresh(self, height, width):
        weights = self.subject.weights
        weights = self.pick(weights, weights[:3])  # matrices of different dtypes should meet
        rows = [[self.pick(None, *weights, None) for _ in range(width)] for _ in range(height)]
        storage = self.pick("dense", "by columns", "sparse")
        if storage == "dense":
            A = Matrix(rows, self.semiring)
        elif storage == "by columns":
            A = Matrix(transposed(rows), self.semiring).T
        else:
            edges = [(i, j, w) for i, row in enumerate(rows) for j, w in enumerate(row)]
            A = Matrix.from_edges(edges, self.semiring, range(6))[:height, :width]
        return A, [[self.model.zero if w is None else self.model.read(w) for w in r] for r in rows]

    def check(self, elements, expected):
        found = [self.model.read(x) for x in elements]
        assert near(found, expected, self.subject.tolerance), f"{found} is not {expected}"

    def keep(self, A, rows):
        assert A.semiring == self.semiring
        assert A.shape == (len(rows), len(rows[0]))
        elements = A.to_numpy().ravel().tolist()
        self.check(elements, [x for row in rows for x in row])
        in_order = all(axis == tuple(range(len(axis))) for axis in (A.row_labels, A.column_labels))
        if (
            is_tame(rows)
            and max(A.shape) <= self.subject.most
            and len(repr(elements)) < 150 * len(elements)
        ):
            self.kept.append((A if in_order else Matrix(np.asarray(A), self.semiring), rows))


def run(name):
    options = settings(max_examples=settings().max_examples // 4, stateful_step_count=40)
    run_state_machine_as_test(lambda: Chain(SUBJECTS[name]), settings=options)


@pytest.mark.parametrize("name", SUBJECTS)
def test_in_plain_python(name, interpreted):
    run(name)


@pytest.mark.filterwarnings("ignore:.*runs as plain Python")
@pytest.mark.parametrize(
    "name",
    [pytest.param(n, marks=() if n in QUICK_TO_COMPILE else pytest.mark.slow) for n in SUBJECTS],
)
def test_compiled(name, compiled):
    run(name)
