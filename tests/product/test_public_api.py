"""Programs and files made with a release keep working."""

import dataclasses
import doctest
import inspect
import re
from pathlib import Path

import pytest
import typer

import algorithms
import semiring
from algorithms import teaching
from algorithms.cli.app import app
from semiring import distributed, extend, laws
from tests.helpers import ROOT, python

HERE = Path(__file__).parent
MODULES = (semiring, laws, extend, distributed, algorithms, teaching)
OPERATORS = ("__add__", "__mul__", "__rmul__", "__matmul__", "__rmatmul__", "__pow__")
OPERATORS += ("__getitem__", "__array__", "__bool__")


def parameters(name, function):
    """A line for each, so that a new one adds a line and changes none."""
    yield name
    for position, p in enumerate(inspect.signature(function).parameters.values()):
        if p.name not in ("self", "args", "kwargs") and not p.name.startswith("_"):
            place = "keyword" if p.kind is p.KEYWORD_ONLY else position
            default = "" if p.default is p.empty else f" = {p.default!r}"
            yield f"{name}({place}: {p.name}{default})"


def members(name, cls):
    yield from parameters(name, cls) if inspect.isfunction(cls.__init__) else [name]
    ours = [base for base in cls.__mro__ if base.__module__.startswith(("semiring", "algorithms"))]
    fields = (
        [field.name for field in dataclasses.fields(cls)] if dataclasses.is_dataclass(cls) else []
    )
    for member in {*fields, *(member for base in ours for member in vars(base))}:
        if not member.startswith("_") or member in OPERATORS:
            value, full = getattr(cls, member, None), f"{name}.{member}"
            yield from parameters(full, value) if inspect.isfunction(value) else [full]


def surface():
    for module in MODULES:
        for short in module.__all__:
            name, value = f"{module.__name__}.{short}", getattr(module, short)
            if inspect.isclass(value):
                yield from members(name, value)
            elif inspect.isfunction(inspect.unwrap(value)):
                yield from parameters(name, value)
            else:  # a module, a constant or a type alias
                yield name
    for name, command in typer.main.get_command(app).commands.items():
        for option in command.params:
            yield from (f"semiring {name} {flag}" for flag in option.opts + option.secondary_opts)


def test_the_record_matches():
    recorded, present = set((HERE / "public_api.txt").read_text().splitlines()), set(surface())
    assert not recorded - present, "these were released, and must go on working"
    assert not present - recorded, "record these in public_api.txt, or make them private"


@pytest.mark.parametrize("module", MODULES, ids=lambda module: module.__name__)
def test_the_reference_has_every_name(module):
    words = set(re.findall(r"\w+", (ROOT / "docs" / "api.md").read_text("utf-8")))
    assert set(module.__all__) <= words


def documented():
    for module in MODULES:
        for name in module.__all__:
            if inspect.isclass(value := getattr(module, name)):
                ours = (
                    b for b in value.__mro__ if b.__module__.startswith(("semiring", "algorithms"))
                )
                names = {x for base in ours for x in vars(base) if not x.startswith("_")}
                yield from ((f"{name}.{x}", getattr(value, x)) for x in names)
            yield name, value


def test_every_public_name_has_a_docstring():
    for name, value in documented():
        if inspect.isfunction(value) or inspect.isclass(value) or isinstance(value, property):
            text = inspect.getdoc(value)
            assert text and not text.startswith(f"{name}("), name


def test_the_examples_in_the_docstrings(monkeypatch):
    monkeypatch.chdir(ROOT)
    runner, parser = doctest.DocTestRunner(), doctest.DocTestParser()
    for text in {inspect.getdoc(value) or "" for _, value in documented() if _is_ours(value)}:
        runner.run(parser.get_doctest(text, {}, text[:40], None, 0))
    assert (runner.failures, runner.tries > 40) == (0, True)


def _is_ours(value):
    return str(getattr(value, "__module__", "")).startswith(("semiring", "algorithms"))


TYPED = """
from typing import assert_type
from algorithms import best_paths
from semiring import Boolean, Matrix, MaxMin, MinPlus, Path, define
A, B = Matrix([[1]], MinPlus()), Matrix.from_edges([(0, 0, 1)], MaxMin())
fine: Matrix[MinPlus] = (A @ A + A).closure(method=str("auto")).T
def join(a: str, b: str) -> str: return a + b
W = Matrix([["a"]], define("words", zero="", one="", add=join, mul=join))
assert_type((A.at[0, 0], A[0, 0], A.factor().at[0, 0]), tuple[float, float, float])
assert_type((W.closure().at[0, 0], Matrix([[1]], Boolean()).at[0, 0]), tuple[str, bool])
assert_type((W.path(0, 0), best_paths(A).path(0, 0)), tuple[Path[str] | None, Path[float] | None])
assert_type((A.paths(0, 0)[0].weight, next(iter(W.entries()))[2]), tuple[float, str])
plain: Path | None = A.path(0, 0)
A @ B
"""


@pytest.mark.slow
def test_mypy_knows_the_elements_and_rejects_mixed_semirings(tmp_path):
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / "README.md").read_text("utf-8"), re.S)
    (tmp_path / "readme.py").write_text("\n".join(blocks), "utf-8")
    (tmp_path / "typed.py").write_text(TYPED)
    options = ["--strict", "--follow-imports=silent", "--cache-dir", tmp_path / "cache"]
    code = "import sys, mypy.api; print(mypy.api.run(sys.argv[1:])[0])"
    report = python(code, *options, tmp_path / "readme.py", tmp_path / "typed.py")
    last = str(TYPED.count("\n"))
    assert re.findall(r"(\w+)\.py:(\d+): error.*\[(.*)\]", report) == [("typed", last, "operator")]
