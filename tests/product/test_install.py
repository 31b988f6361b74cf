"""The main job, in clean environments outside the checkout."""

import os
import re
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

from tests.helpers import PAPER, ROOT

pytestmark = [pytest.mark.slow, pytest.mark.skipif(os.name != "posix", reason="it uses bin/")]


def run(*command, cwd=None, code=0, **environment):
    inherited = {k: v for k, v in os.environ.items() if k not in ("PYTHONPATH", "VIRTUAL_ENV")}
    options = {"cwd": cwd, "env": inherited | environment, "capture_output": True, "text": True}
    done = subprocess.run(list(map(str, command)), **options)
    assert done.returncode == code, done.stdout[-3000:] + done.stderr[-3000:]
    return done.stdout + done.stderr


@pytest.fixture(scope="module")
def sources(tmp_path_factory):
    """A wheel, an sdist and a git URL, all made from the working tree."""
    copy = tmp_path_factory.mktemp("sources") / "project"
    shutil.copytree(ROOT, copy, ignore=shutil.ignore_patterns(".*", "__pycache__", "dist"))
    git = "git", "-c", "user.name=test", "-c", "user.email=test@example.invalid"
    for words in (["init"], ["add", "."], ["commit", "-m", "test"]):
        run(*git, *words, cwd=copy)
    run(sys.executable, "-m", "build", cwd=copy)
    (wheel,), (sdist,) = copy.glob("dist/*.whl"), copy.glob("dist/*.tar.gz")
    return {"wheel": wheel, "sdist": sdist, "git": f"git+{copy.as_uri()}"}


def find_python(version):
    pyenv = sorted(Path.home().glob(f".pyenv/versions/{version}.*/bin/python"))
    for program in filter(None, [sys.executable, *pyenv, shutil.which(f"python{version}")]):
        told = subprocess.run([program, "--version"], capture_output=True, text=True).stdout
        if told.startswith(f"Python {version}."):
            return program
    pytest.skip(f"there is no Python {version}")


def install(folder, python, *requirements):
    run(python, "-m", "venv", folder / "env")
    run(folder / "env/bin/python", "-m", "pip", "install", "--no-compile", *requirements)
    shutil.copy(PAPER, folder)
    return folder / "env/bin"


def main_job(programs, folder, *wrapper, **environment):
    environment |= {"SEMIRING_COMPILE": "always", "cwd": folder}
    words = "all-flows", PAPER.name, "--from", 4, "--to", 1
    assert "4 → 3 → 5 → 8 → 1" in run(*wrapper, programs / "semiring", *words, **environment)


@pytest.mark.parametrize(
    ("source", "version"), [("git", "3.11"), ("sdist", "3.12"), ("wheel", "3.13")]
)
def test_with_no_extras(source, version, sources, tmp_path):
    programs = install(tmp_path, find_python(version), sources[source])
    main_job(programs, tmp_path, SEMIRING_CACHE_DIR=str(tmp_path / "cache"))
    assert list((tmp_path / "cache").iterdir())
    assert "laws hold" in run(programs / "semiring", "check", "min-plus")
    run(programs / "semiring", "explain", PAPER.name, "--output", "page.html", cwd=tmp_path)
    refusal = run(
        programs / "semiring", "center", PAPER.name, "--plot", "p.png", cwd=tmp_path, code=1
    )
    assert "pip install matplotlib" in refusal


def test_with_all_extras_and_nowhere_to_write(sources, tmp_path):
    programs = install(tmp_path, sys.executable, f"{sources['wheel']}[all]")
    for option, file in ("--output", "d.zarr"), ("--plot", "p.png"):
        run(programs / "semiring", "closure", PAPER.name, option, file, cwd=tmp_path)
        assert (tmp_path / file).exists()
    # Root ignores permissions, unless it gives that right up.
    as_user = ["setpriv", "--bounding-set=-dac_override"] if os.geteuid() == 0 else []
    run("chmod", "-R", "a-w", tmp_path)
    try:
        run(*as_user, "touch", tmp_path / "env" / "probe", code=1)
        main_job(programs, tmp_path, *as_user, SEMIRING_CACHE_DIR=str(tmp_path / "cache"))
    finally:
        run("chmod", "-R", "u+w", tmp_path)


def test_the_lower_bounds_pass_the_tests(sources, tmp_path):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    extras = (x for extra in project["optional-dependencies"].values() for x in extra)
    oldest = [re.sub(">=", "==", x) for x in (*project["dependencies"], *extras) if ">=" in x]
    tools = "pytest", "igraph", "polars"
    programs = install(tmp_path, find_python("3.11"), sources["wheel"], *tools, *oldest)
    chosen = "io", "graph", "laws", "distributed", "closure/test_pitfalls.py", "algorithms/cli"
    chosen += "algorithms/test_centers.py", "algorithms/teaching/test_plots.py"
    chosen += ("matrix/test_algebra.py",)
    tests = (f"tests/{name}" for name in chosen)
    run(programs / "python", "-m", "pytest", "-m", "not slow", *tests, cwd=ROOT)
