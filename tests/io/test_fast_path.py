"""The compiled reader beside the careful one, and beside Python's own reading of numbers."""

import random
import warnings
from decimal import Decimal

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from semiring import InputError
from semiring.io import fast_path
from semiring.io.source import Options, Source
from tests.io.test_formats import damaged
from tests.io.test_text import read

CELLS = ["1", "2", "-3", "007", "-0", "0", "1.5", "1.234", "2e-03", "9" * 19, str(2**53 + 1), "a"]
CELLS += ["", " 4", "4 ", '"5"', '"a b"', '""', "é", "#x", "1,5", "inf", "5.", "-", "\xa0"]


@st.composite
def tables(draw):
    cell = st.sampled_from(draw(st.lists(st.sampled_from(CELLS), min_size=1, max_size=4)))
    row = st.lists(cell, min_size=3, max_size=3) | st.lists(cell, max_size=4)
    rows = [["from", "to", "cost"], ["1", "2", "3"], *draw(st.lists(row, max_size=4))]
    return "\n".join(map(draw(st.sampled_from(",;\t ")).join, rows)) + draw(
        st.sampled_from(["", "\n"])
    )


def outcome(content, mode):
    with pytest.MonkeyPatch.context() as patch, warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        patch.setenv("SEMIRING_COMPILE", mode)
        try:
            graph = read(content)
        except InputError as error:
            return str(error).partition(": ")[0]
    columns = {
        name: [x if x == x else None for x in c.tolist()] for name, c in graph.columns.items()
    }
    lines = None if graph._lines is None else graph._lines.tolist()
    return graph.edges, columns, lines, [str(warning.message) for warning in caught]


@pytest.mark.slow
@settings(max_examples=25 * settings().max_examples)
@given(tables() | damaged())
@example(b"3 - 1\n1 2 5\n2 3 5\n")
def test_both_readers_agree(content):
    assert outcome(content, "always") == outcome(content, "never")


def compiled_column(cells):
    text = "\n".join(cells)
    return fast_path.read(Source("", b"", Options()), text, 1, 1, ",", ()).columns[0]


def test_floats_are_rounded_as_python_rounds_them(compiled):
    rng = random.Random(0)
    cells = [repr(rng.uniform(0.1, 1) * 10 ** rng.randrange(-4, 14)) for _ in range(100_000)]
    cells += [
        f"-{rng.randrange(10**17, 10**18)}e-{rng.randrange(8, 23):02}" for _ in range(100_000)
    ]
    assert compiled_column(cells).tolist() == list(map(float, cells))


def test_many_labels_keep_apart(compiled):
    rng = random.Random(0)
    cells = ["".join(rng.choices("abé", k=rng.randrange(1, 12))) for _ in range(50_000)]
    assert compiled_column(cells).tolist() == cells


def test_a_tie_is_left_to_python(compiled):
    tie = str(Decimal(2**52) + Decimal("1.5"))
    assert compiled_column([tie]).tolist() == [tie]
