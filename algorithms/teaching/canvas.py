"""What the pictures share. Each draws on `ax`, or on a new one, and returns it."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from semiring.errors import require

if TYPE_CHECKING:
    from matplotlib.axes import Axes

INK, QUIET, ACCENT, PAPER = "#22303c", "#a4b0bb", "#d9480f", "#ffffff"
ACCENTS = (ACCENT, "#1864ab", "#2b7a3e", "#7b3fc4", "#9c6f00")
LITERAL: dict[str, Any] = {"parse_math": False, "usetex": False}  # a label with $ is no formula
CENTRED: dict[str, Any] = {"ha": "center", "va": "center", **LITERAL}


def axes(ax: Axes | None, size: tuple[float, float]) -> Axes:
    if ax is None:
        _, ax = require("matplotlib.pyplot", "plot").subplots(figsize=size, layout="constrained")
    return ax
