import json
import os
import re
import subprocess
import sys

import numpy as np
import pytest
import zarr
from typer.testing import CliRunner

from algorithms.cli.app import app
from semiring import MinPlus, read_graph
from tests.helpers import PAPER, data

OWN = """
from semiring import define
reliable = define("reliable", zero=0.0, one=1.0, add=max, mul=lambda a, b: a * b)
average = define("average", zero=0.0, one=1.0, add=lambda a, b: (a + b) / 2, mul=min)
"""
pytestmark = pytest.mark.filterwarnings("default::semiring.SemiringWarning")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "own.py").write_text(OWN)
    (tmp_path / "apart.csv").write_text("from,to,cost\na,b,0.5\nb,a,0.5\nc,b,0.5\nd,b,0.5\n")
    return tmp_path


def run(*words, code=0, stdin=None):
    result = CliRunner().invoke(app, list(map(str, words)), input=stdin, catch_exceptions=False)
    assert result.exit_code == code, result.output
    return result


def answer(*words):
    return json.loads(run(*words, "--json").stdout, parse_constant=pytest.fail)


def test_closure():
    assert "1  0  1  1  1  2  2  2  3" in run("closure", PAPER).stdout
    assert run("closure", PAPER, "--from", 4, "--to", 1).stdout == "4 → 1: 3\npath: 4 → 6 → 8 → 1\n"
    assert answer("closure", PAPER, "--capacity", "capacity", "--from", 1)["entries"][0][2] == "inf"
    best = answer("closure", PAPER, "--semiring", "KBest(MinPlus, 2)", "--from", 4, "--to", 1)
    assert (best["weight"], best["path"]) == ([3, 3], None)
    own = answer(
        "closure", "apart.csv", "--semiring", "own.py:reliable", "--from", "c", "--to", "a"
    )
    assert (own["weight"], own["path"]) == (0.25, ["c", "b", "a"])


def test_center():
    assert run("center", PAPER).stdout == "centre: 1, 4, 5, 8\nradius: 3, by cost\n"
    assert answer("center", PAPER, "--direction", "both")["vertices"] == [1, 8]
    assert answer("center", PAPER, "-k", 2)["radius"] == 2
    assert answer("center", PAPER, "--median")["total"] == 12


def test_bottleneck():
    found = answer("bottleneck", PAPER)
    assert (found["value"], found["edges"]) == (9, [[2, 5], [7, 8]])
    assert [found["path"][0], found["path"][-1]] == found["pair"]


def test_all_flows():
    found = answer("all-flows", PAPER, "--from", 4, "--to", 1, "--flow", "3:20")
    assert [route["demands"] for route in found["routes"]] == [[3, 5], [5, 8], [8, 9]]
    assert found["unserved"] == [9, 20]
    assert answer("all-flows", PAPER)["pairs"] == 133
    assert [4, 1, 7] in answer("all-flows", PAPER, "--flow", 9)["entries"]


def test_a_large_result_prints_a_summary():
    chicago = data("tntp/ChicagoSketch_net.tntp")
    result = run("all-flows", chicago, "--cost", "free_flow_time", "--capacity", "capacity")
    assert "2,336,523" in result.stdout
    assert len(result.stdout) < 200


def test_zones():
    anaheim = data("tntp/Anaheim_net.tntp"), "--cost", "free_flow_time"
    assert answer("closure", *anaheim)["connected"] == 159296
    assert "38 zones, but not pass" in run("closure", *anaheim, "--from", 1).stderr
    result = run("center", *anaheim, "--largest-component")
    assert "left out the 38 zones" in result.stderr
    assert "graph.through" not in result.stderr


def test_a_graph_in_pieces_names_a_pair_and_the_option():
    advice = "no path from .?a.? to .?c.*--largest-component"
    assert re.search(advice, run("center", "apart.csv", code=1).stderr)
    assert re.search(advice, run("bottleneck", "apart.csv").stdout)
    assert answer("bottleneck", "apart.csv", "--largest-component")["value"] == 0.5


def test_check():
    assert "all 10 laws hold" in run("check", "own.py:reliable").stdout
    assert "✗ add is associative" in run("check", "own.py:average", code=1).stdout


def test_demo_answers_all_three_questions():
    text = run("demo", PAPER).stdout
    assert all(part in text for part in ("radius: 3", "edges: 2 → 5, 7 → 8", "4 → 6 → 8 → 1"))
    assert "bottleneck: 1" in run("demo", "-", stdin="a b\nb a\n").stdout


def test_outputs(folder):
    expected = read_graph(PAPER).matrix(MinPlus()).closure()
    for suffix in ("csv", "mtx", "npy", "json", "zarr"):
        run("closure", PAPER, "--output", f"d.{suffix}")
    assert (
        read_graph("d.csv").matrix(MinPlus()) == read_graph("d.mtx").matrix(MinPlus()) == expected
    )
    assert len(json.loads((folder / "d.json").read_text())["entries"]) == 64
    store = zarr.open_array("d.zarr")
    assert np.array_equal(np.load("d.npy"), expected)
    assert np.array_equal(store[:], expected)
    assert (store.attrs["row_labels"], store.attrs["complete"]) == (list(range(1, 9)), True)
    run("center", PAPER, "--output", "c.csv")
    assert (folder / "c.csv").read_text().startswith("vertex,radius\n1,3\n")


@pytest.mark.parametrize("command", ["closure", "center", "bottleneck", "all-flows"])
def test_plot(command, folder):
    run(command, PAPER, "--plot", "p.svg")
    assert "<svg" in (folder / "p.svg").read_text()


def test_explain(folder):
    run("explain", "apart.csv", "--semiring", "own.py:reliable", "--output", "p.html")
    page = (folder / "p.html").read_text("utf-8")
    assert all(f'"name":"{name}"' in page for name in ("reliable", "Shortest"))


def test_labels_stay_text_in_the_terminal():
    text = run("closure", "-", stdin="from,to,cost\n[red]x,\x1b[2Jy,1\n").stdout
    assert "[red]x" in text
    assert "\x1b" not in text


@pytest.mark.parametrize(
    ("words", "stdin", "message"),
    [
        (["closure", "absent.csv"], None, "no such file"),
        (["closure", "-"], "from,to,cost\na,b,x\n", "line 2"),
        (["closure", "-"], "from,to,cost\na,b,1\nb,c,\n", "--missing skip"),
        (["closure", "-"], "from,to,p,q\na,b,1,2\n", "--weight NAME.*p, q"),
        (["closure", "-"], "a b 1\nb a -2\n", "diverges at vertex"),
        (["closure", PAPER, "--from", 99], None, "no vertex '99'"),
        (["closure", PAPER, "--weight", "toll"], None, "no column 'toll'"),
        (["closure", PAPER, "--semiring", "tropical"], None, "one of Boolean"),
        (["closure", PAPER, "--semiring", "own.py:other"], None, "reliable, average"),
        (["closure", PAPER, "--output", "d.xls"], None, "must end in"),
        (["closure", PAPER, "--output", "no/d.csv"], None, "no such folder"),
        (["closure", "apart.csv", "--output", "apart.csv"], None, "is the input"),
        (["demo", "-"], "a b 1\nb c 2\n", "--undirected"),
        (["center", PAPER, "-k", 0], None, "from 1 up"),
        (["center", PAPER, "-k", 2, "--median"], None, "not both"),
        (["all-flows", PAPER, "--flow", "5:2"], None, "LOW:HIGH"),
        (["all-flows", "apart.csv"], None, "--cost NAME and --capacity NAME"),
    ],
)
def test_bad_input_gets_one_message(words, stdin, message):
    result = run(*words, code=1, stdin=stdin)
    assert not result.stdout
    assert re.fullmatch(f"error: .*{message}.*\n", result.stderr)


@pytest.mark.skipif(os.name != "posix", reason="it needs a pseudo-terminal")
def test_long_work_shows_a_progress_bar_on_a_terminal(folder):
    (folder / "ring.txt").write_text("".join(f"{i} {(i + 1) % 99} 1\n" for i in range(99)))
    code = "from algorithms.cli import console, main; console.PATIENCE = 0; main()"
    reader, terminal = os.openpty()
    command = [sys.executable, "-c", code, "closure", "ring.txt", "--method", "blocked", "--json"]
    environment = os.environ | {"TERM": "xterm", "SEMIRING_COMPILE": "never"}
    done = subprocess.run(command, stdout=subprocess.PIPE, stderr=terminal, env=environment)
    os.write(terminal, b"end")
    assert b"closing" in os.read(reader, 65536)
    assert json.loads(done.stdout)["connected"] == 99 * 99


def test_paths_and_cycles(folder):
    ends = "--from", 4, "--to", 1
    assert run("paths", PAPER, *ends).stdout == "weight  path\n3       4 → 6 → 8 → 1\n"
    fronts = answer("paths", PAPER, *ends, "--semiring", "distance-flow", "--plot", "p.svg")
    assert [path["weight"] for path in fronts["paths"]] == [[3, 2], [4, 5], [5, 8], [7, 9]]
    assert run("paths", "apart.csv", "--from", "a", "--to", "c").stdout == "a → c: no path\n"
    assert "one vertex each" in run("paths", PAPER, "--from", "1,2", "--to", 3, code=1).output

    (folder / "debts.csv").write_text("from,to,cost\na,b,0.1\nb,c,0.1\nc,a,-0.3\nc,d,1\n")
    found = answer("cycle", "debts.csv", "--plot", "p.svg")
    assert (found["value"], found["cycle"], found["diverges"]) == (-1 / 30, ["a", "b", "c"], True)
    assert run("cycle", "-", stdin="a b 1\nb c 2\n").stdout == "there is no cycle\n"
    assert "has none" in run("cycle", PAPER, "--semiring", "max-min", code=1).output
    refused = run("closure", "debts.csv", "--json", code=1)
    assert sorted(json.loads(refused.stdout)["cycle"]) == ["a", "b", "c"]
    assert "a → b" in refused.stderr


def test_a_cycle_by_its_column_of_times(folder):
    (folder / "net.csv").write_text("from,to,hours,tokens\na,b,3,0\nb,a,5,2\nb,a,4,1\n")
    options = "cycle", "net.csv", "--semiring", "max-plus", "--times", "tokens"
    assert run(*options, "--plot", "p.svg").stdout == "ratio: 7\ncycle: a → b → a\n"
    assert answer(*options)["edges"] == [["a", "b", 3, 0], ["b", "a", 4, 1]]
    assert "takes no time" in run(*options, "--undirected", code=1).output
    assert "no column 'days'" in run("cycle", "net.csv", "--times", "days", code=1).output


def test_within_and_the_best_simple_routes():
    near = answer("closure", PAPER, "--from", 4, "--within", 1)["entries"]
    assert [(v, weight) for _, v, weight in near] == [(3, 1), (4, 0), (6, 1), (7, 1)]
    assert run("closure", PAPER, "--from", 4, "--to", 1, "--within", 2).stdout == "4 → 1: no path\n"
    routes = answer("paths", PAPER, "--from", 4, "--to", 1, "--best", 3)["paths"]
    assert [route["weight"] for route in routes] == [3, 3, 4]
