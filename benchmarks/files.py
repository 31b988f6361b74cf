"""Reading edge lists, and k centres on the OR-Library's files."""

from __future__ import annotations

import json
import tempfile
from pathlib import Path

import numpy as np
import pandas
import polars

from algorithms import k_center
from benchmarks import networks
from benchmarks.harness import Side, compare, comparisons, duration, heading, row, verdict
from semiring import Graph, Matrix, MinPlus, read_graph


def reading(m: int, prefix: str, folder: Path) -> None:
    rng = np.random.default_rng(0)
    tails, heads = rng.integers(0, m // 10, (2, m)).tolist()
    rows = zip(tails, heads, rng.uniform(1, 100, m).tolist(), strict=True)
    path = folder / "edges.csv"
    path.write_text(
        "source,target,cost\n" + "".join(f"{prefix}{u},{prefix}{v},{w:.3f}\n" for u, v, w in rows)
    )
    compare(
        f"Read {m:,} edges, {'text' if prefix else 'integer'} labels",
        Side("ours", lambda _: read_graph(path), answer=lambda graph: graph.columns["cost"]),
        Side(
            "`pandas.read_csv`",
            lambda _: pandas.read_csv(path),
            answer=lambda frame: frame["cost"],
            target=0.333 if m == 10**6 else None,
        ),
    )
    if m != 10**6:
        return
    table = polars.read_csv(path)
    table.write_parquet(columnar := folder / "edges.parquet")
    for name, job in (
        ("Parquet", lambda _: read_graph(columnar)),
        ("Polars", lambda _: Graph.from_frame(table)),
    ):
        ours = Side("ours", job, answer=lambda graph: graph.columns["cost"])
        csv = Side("`pandas.read_csv`", lambda _: pandas.read_csv(path), target=0.5)
        csv.answer = lambda frame: frame["cost"]
        compare(f"The same from {name}", ours, csv)


def centers() -> None:
    heading("k centres", "Vertices", "k", "Radius", "Time", "Target")
    problems = [("generated grid", Matrix(networks.grid(20), MinPlus()), 5, None)]
    if (answers := networks.DATA / "expected.json").exists():
        problems = []
        for name, radius in json.loads(answers.read_text())["k_center_radius"].items():
            path = networks.DATA / name
            A = read_graph(path, format="pmed").matrix(MinPlus())
            problems.append((path.stem, A, int(path.read_text().split()[2]), radius))
    for title, A, k, radius in problems:
        side = Side("ours", lambda _, A=A, k=k: k_center(A, k))
        side.once()
        seconds, found = side.once()
        if not found.optimal or radius not in (None, found.radius):
            raise SystemExit(f"{title}: radius {found.radius}, where the published one is {radius}")
        figures = f"{A.shape[0]}", f"{k}", f"{found.radius:g}", duration(seconds)
        row(title, *figures, verdict(title, "5 s", seconds < 5))


def run() -> None:
    comparisons()
    with tempfile.TemporaryDirectory() as folder:
        for prefix in ("", "stop"):
            for m in (10**5, 10**6):
                reading(m, prefix, Path(folder))
    centers()
