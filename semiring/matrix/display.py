"""A matrix as text, HTML or LaTeX."""

from __future__ import annotations

import html
import re
from dataclasses import dataclass

import numpy as np

from semiring.matrix.labels import Labels
from semiring.storage import Block
from semiring.support.text import html_table, legible, shorten, show, show_element, text_table

GAP = "…"
LINE_WIDTH = 100
_LATEX = {c: "\\" + c for c in "#$%&_{}"} | {
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "|": r"\textbar{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "[": "{[}",
    "∞": r"$\infty$",
    "∅": r"$\emptyset$",
    GAP: r"$\cdots$",
    "−": "$-$",
}
_GREEK = (
    "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi mathit{o} pi rho "
    "varsigma sigma tau upsilon varphi chi psi omega"
)
_LATEX |= {chr(code): f"$\\{name}$" for code, name in enumerate(_GREEK.split(), ord("α"))}
_LATEX |= {chr(ord("₀") + digit): f"$_{digit}$" for digit in range(10)}


@dataclass(frozen=True)
class Grid:
    """The part of a matrix that is shown. The first row and the first column hold labels."""

    title: str
    cells: list[list[str]]
    zeros: set[tuple[int, int]]

    @classmethod
    def of(cls, block: Block, rows: Labels, columns: Labels, most: tuple[int, int] | None) -> Grid:
        height, width = block.shape
        i, j = (
            _ends(size, limit) for size, limit in zip(block.shape, most or block.shape, strict=True)
        )
        part = block.take(
            np.array([x for x in i if x >= 0], int), np.array([x for x in j if x >= 0], int)
        )
        values = iter(block.engine.values(part.to_cells()).reshape(-1).tolist())
        present = iter(block.engine.nonzero(part.to_cells()).flat)
        cells, zeros = [["", *(GAP if y < 0 else show(columns.values[y]) for y in j)]], set()
        for x in i:
            cells.append([GAP if x < 0 else show(rows.values[x])])
            for y in j:
                if x >= 0 and y >= 0 and not next(present):
                    zeros.add((len(cells) - 1, len(cells[-1])))
                cells[-1].append(GAP if x < 0 or y < 0 else show_element(next(values)))
        return cls(
            f"{height:,} × {width:,} matrix over {show(block.engine.algebra.name)}", cells, zeros
        )

    def text(self) -> str:
        """Zeros are shown as dots."""
        cells = [
            [legible("·" if (i, j) in self.zeros else shorten(x, 40)) for j, x in enumerate(row)]
            for i, row in enumerate(self.cells)
        ]
        widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
        fitting = max(2, int(np.searchsorted(np.cumsum(np.add(widths, 2)), LINE_WIDTH, "right")))
        if fitting < len(widths):
            cells = [[*row[:fitting], GAP] for row in cells]
        lines = text_table(cells, str.rjust).split("\n")
        return legible("\n".join([self.title, *filter(None, lines)]))

    def html(self) -> str:
        def cell(i: int, j: int, text: str) -> str:
            tag = "td" if i and j else "th"
            muted = ' style="opacity:0.3"' if (i, j) in self.zeros else ""
            return f"<{tag}{muted}>{html.escape(shorten(text, 80))}</{tag}>"

        rows = (
            "<tr>" + "".join(cell(i, j, text) for j, text in enumerate(row)) + "</tr>"
            for i, row in enumerate(self.cells)
        )
        return html_table(self.title, rows)

    def latex(self) -> str:
        def escaped(cell: str) -> str:
            text = cell.translate(str.maketrans(_LATEX))
            return re.sub(r"^-(?=[\d$])", "$-$", text).replace("$-$$", "$-")

        header, *rows = (" & ".join(map(escaped, row)) + r" \\" for row in self.cells)
        opening = r"\begin{tabular}{l|" + "r" * (len(self.cells[0]) - 1) + "}"
        return "\n".join(
            [opening, header, r"\hline", *("{}" + row for row in rows), r"\end{tabular}"]
        )


def _ends(size: int, most: int) -> list[int]:
    """The first and the last few positions, with −1 for those left out."""
    if size <= most:
        return list(range(size))
    return [*range(most // 2), -1, *range(size - most // 2, size)]
