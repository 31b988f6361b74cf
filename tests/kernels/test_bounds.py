"""No kernel reads or writes astray."""

import pytest

from tests.helpers import python


@pytest.mark.slow
def test_the_kernels_stay_within_bounds():
    files = ["tests/storage", "tests/closure", "tests/paths"]
    options = ["-q", "-n2", "-m", "not slow", "-k", "not interpreted", *files]
    code = "import sys, pytest; sys.exit(pytest.main(sys.argv[1:]))"
    assert " passed" in python(code, *options, NUMBA_BOUNDSCHECK=1)
