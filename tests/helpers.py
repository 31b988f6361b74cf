"""Where the inputs are, and how to start a new process."""

import json
import os
import subprocess
import sys
import textwrap
import warnings
from functools import cache
from pathlib import Path

import pytest

from semiring import SemiringWarning, read_graph

ROOT = Path(__file__).parents[1]
PAPER = ROOT / "docs" / "paper-example.csv"
DATA = Path(os.environ.get("SEMIRING_DATA", ROOT.parent / "shared" / "data"))


def data(name):
    if not (DATA / name).exists():
        pytest.skip(f"the third-party file {name} is absent; SEMIRING_DATA names its folder")
    return DATA / name


def published(section):
    return json.loads(data("expected.json").read_text())[section]


@cache
def network(name, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", SemiringWarning)
        return read_graph(data(name), **options)


def start(code, *arguments, **environment):
    return subprocess.Popen(
        [sys.executable, "-c", textwrap.dedent(code), *map(str, arguments)],
        env=os.environ | {name: str(value) for name, value in environment.items()},
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        cwd=ROOT,
    )


def finish(process):
    out, errors = process.communicate(timeout=1200)
    assert process.returncode == 0, errors
    return out.strip()


def python(code, *arguments, **environment):
    """What the code prints in a new process."""
    return finish(start(code, *arguments, **environment))
