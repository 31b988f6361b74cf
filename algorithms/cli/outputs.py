"""Standard output and files: results as text, JSON, tables and pictures."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

from typer import Option

from algorithms._connectivity import links
from algorithms.cli.console import tell
from algorithms.cli.options import AsJson
from semiring import InputError, Matrix, write_matrix
from semiring.errors import require
from semiring.extend import complete
from semiring.io import writer
from semiring.io.atomic import replacing, unwritable
from semiring.io.cells import csv_cell, to_json
from semiring.support.text import counted, show, text_table

MOST_ROWS, MOST_JSON_ENTRIES = 600, 100_000
PICTURES = (".png", ".svg", ".pdf")


@dataclass
class Output:
    as_json: AsJson = False
    output: Annotated[
        Path | None,
        Option("--output", "-o", metavar="FILE", help="Write the result, in the suffix's format."),
    ] = None
    plot: Annotated[Path | None, Option(metavar="FILE", help="Draw it: .png, .svg or .pdf.")] = None

    def check(self, file: str, suffixes: Sequence[str] = (".json", ".csv")) -> None:
        """Refuse a bad name now, not after the work is done."""
        for path, allowed in (self.output, suffixes), (self.plot, PICTURES):
            check_path(path, allowed, file)
        if self.plot:
            require("matplotlib", "plot")

    def facts(self, data: Mapping[str, Any], text: str, rows: Sequence[Sequence[Any]]) -> None:
        """A small result. `rows`, of which the first is the header, is its form as CSV."""
        if self.output:
            with replacing(self.output) as file:
                as_csv = "".join(",".join(map(csv_cell, row)) + "\n" for row in rows)
                file.write(as_csv if self.output.suffix.lower() == ".csv" else to_json(data) + "\n")
        print(to_json(data) if self.as_json else text)

    def matrix(
        self, matrix: Matrix[Any], noun: str, extra: Mapping[str, Any] | None = None
    ) -> None:
        """A result that may be large, in which case only its summary is printed."""
        connected, count = len(matrix.entries()), len(matrix.entries(split=True))
        summary = {"shape": matrix.shape, "connected": connected, "pairs": count, **(extra or {})}
        if self.output:
            write_matrix(matrix, self.output)
        whole = not self.output and count <= (MOST_JSON_ENTRIES if self.as_json else MOST_ROWS)
        if not self.as_json:
            print(_matrix_text(matrix) if whole else "", end="")
            sizes = "{:,} × {:,}".format(*matrix.shape)
            items = f", with {counted(count, noun)}" if matrix.semiring.zero == () else ""
            print(f"{connected:,} of the {sizes} pairs of vertices are connected{items}")
        elif whole:
            writer.write_json(matrix, sys.stdout, summary)
        else:
            print(to_json({"semiring": complete(matrix.semiring).name, **summary}))
        if not whole and not self.output:
            tell(
                "note",
                "too many to print; narrow them with --from and --to, or save them with --output",
            )

    def picture(self, draw: Callable[[Any], object]) -> None:
        if self.plot:
            figure = require("matplotlib.figure", "plot").Figure((7, 6), layout="constrained")
            draw(figure.subplots())
            with replacing(self.plot, binary=True) as file:
                figure.savefig(file, format=self.plot.suffix[1:].lower(), dpi=150)


def check_path(path: Path | None, suffixes: Sequence[str], read: str) -> None:
    if path and os.path.realpath(path.expanduser()) == os.path.realpath(os.path.expanduser(read)):
        raise InputError(f"{read} is the input, which this would replace; give another name")
    if path and path.suffix.lower() not in suffixes:
        raise unwritable(path, f"the name must end in one of {', '.join(suffixes)}")
    if path and not path.expanduser().parent.is_dir():
        raise unwritable(path, "there is no such folder")


def _matrix_text(matrix: Matrix[Any]) -> str:
    """The whole matrix as a grid if that is narrow enough, and else an entry to a line."""
    if 1 < min(matrix.shape) and max(matrix.shape) <= 30:  # noqa: SIM300
        present = links(matrix).to_numpy()
        rows = [
            [show(label), *(show(x) if there else "·" for x, there in zip(row, marks, strict=True))]
            for label, row, marks in zip(
                matrix.row_labels, matrix.to_numpy().tolist(), present, strict=True
            )
        ]
        grid = text_table([["", *map(show, matrix.column_labels)], *rows], str.rjust)
        if max(map(len, grid.splitlines())) <= 120:
            return grid + "\n"
    listed = [list(map(show, entry)) for entry in matrix.entries()]
    return text_table([["from", "to", "weight"], *listed]) + "\n"
