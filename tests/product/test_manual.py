"""Every example in the manual, and in those of the releases, runs and prints what it shows."""

import re
import shlex
import shutil

import jupytext
import pytest
from nbclient import NotebookClient
from typer.testing import CliRunner

from algorithms.cli.app import app
from tests.helpers import PAPER, ROOT

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
RELEASED = sorted(ROOT.glob("tests/product/released/manual-*/*.txt"))
REWORDED = {  # the one message in them that now says more
    "not machine numbers or tuples of them.": "made of Fraction. Use floats, integers or records "
    "of them, of one length; or list a `carrier` of up to 256 elements."
}
LESSONS = sorted(ROOT.glob("docs/course/[0-9]*.md"))
EXAMPLE = re.compile(r"^```(python|console)\n(.*?)^```\n(?:```text\n(.*?)^```)?", re.M | re.S)


def name(path):
    return path.name


@pytest.mark.parametrize(
    "page",
    [
        *(page for page in PAGES if EXAMPLE.search(page.read_text("utf-8"))),
        *(pytest.param(page, marks=pytest.mark.slow) for page in RELEASED),
    ],
    ids=lambda page: f"{page.parent.name}/{page.name}",
)
def test_examples(page, tmp_path, monkeypatch, capsys):
    (tmp_path / "docs").mkdir()
    shutil.copy(PAPER, tmp_path / "docs")
    monkeypatch.chdir(tmp_path)
    names = {"__name__": "__main__"}
    for language, code, shown in EXAMPLE.findall(page.read_text("utf-8")):
        if language == "python":
            exec(code, names)
            for old, new in REWORDED.items():
                shown = shown.replace(old, new)
            assert capsys.readouterr().out == shown
            continue
        for transcript in code.split("$ semiring ")[1:]:
            command, _, expected = transcript.partition("\n")
            assert CliRunner().invoke(app, shlex.split(command)).output == expected


def test_links_lead_somewhere():
    for page in [*PAGES, *ROOT.glob("docs/course/*.md")]:
        prose = re.sub(r"```.*?```|`.*?`", "", page.read_text("utf-8"), flags=re.S)
        for file, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", prose):
            target = page.parent / file if file else page
            assert target.exists(), (page.name, file)
            if anchor:
                headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.M)
                assert anchor in [h.lower().replace(" ", "-") for h in headings], page.name


def test_the_source_files_that_it_names_exist():
    files = [
        x.as_posix()
        for top in ("semiring", "algorithms", "tests")
        for x in (ROOT / top).rglob("*.py")
    ]
    for page in ROOT / "docs" / "architecture.md", ROOT / "docs" / "paper.md":
        named = re.findall(r"`([\w/]+\.py)`", page.read_text("utf-8"))
        assert named
        assert [x for x in named if not any(file.endswith(f"/{x}") for file in files)] == []


@pytest.mark.slow
@pytest.mark.parametrize("solved", [False, True], ids=["as given", "solved"])
@pytest.mark.parametrize("lesson", LESSONS, ids=name)
def test_a_lesson_runs_as_a_notebook_and_checks_its_exercises(lesson, solved):
    notebook = jupytext.read(lesson)
    solutions = re.findall(r"~~~python\n(.*?)~~~", lesson.read_text("utf-8"), re.S)
    answers = [cell for cell in notebook.cells if "# your answer" in cell.source]
    for cell, solution in zip(answers, solutions, strict=True):
        cell.source = solution if solved else cell.source
    NotebookClient(notebook, resources={"metadata": {"path": lesson.parent}}).execute()
    checks = [cell for cell in notebook.cells if "Not yet." in cell.source]
    printed = ["".join(piece.text for piece in cell.outputs) for cell in checks]  # sent in pieces
    assert printed == ["Right.\n" if solved else "Not yet.\n"] * len(answers)
    assert answers
