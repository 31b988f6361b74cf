"""What can go wrong. Each message says what, where, and what to do about it."""

from __future__ import annotations

import importlib
import sys
import warnings
from collections.abc import Hashable
from types import FrameType
from typing import Any


class SemiringError(ValueError):
    """The base of every error that this library raises."""


class InputError(SemiringError):
    """A file, a value or an option cannot be used as given."""


class DivergenceError(SemiringError):
    """Going round a cycle never stops changing the sum. `vertex` lies on that cycle.

    In a selective semiring, `cycle` holds its vertices in order, each once.
    """

    cycle: tuple[Hashable, ...] | None = None

    def __init__(self, message: str = "the sum does not settle", vertex: Hashable = None) -> None:
        super().__init__(message)
        self.vertex = vertex

    def _renumber(self, numbers: Any) -> None:
        """Blame the vertices of a graph, for those of the part of it that has these numbers."""
        if isinstance(self.vertex, int):
            self.vertex = int(numbers[self.vertex])
            self.cycle = self.cycle and tuple(int(numbers[v]) for v in self.cycle)


class PivotError(DivergenceError, ZeroDivisionError):
    """A semiring's own `star` failed, as 1 / (1 − a) does at a = 1."""


class NoCenterError(SemiringError):
    """No choice of centre reaches every vertex. `pair` is two vertices with no path between."""

    def __init__(self, message: str, pair: tuple[Hashable, Hashable] | None = None) -> None:
        super().__init__(message)
        self.pair = pair


class TooLargeError(SemiringError):
    """The job is beyond this machine's memory or a stated limit."""


class SemiringWarning(UserWarning):
    """Something was assumed, or will be slow."""


def warn(message: str) -> None:
    """Warn, blaming the nearest caller outside this library."""
    frame: FrameType | None = sys._getframe()
    level = 1
    ours = ("semiring", "algorithms", "functools", "contextlib")
    while frame and frame.f_globals.get("__name__", "").split(".")[0] in ours:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, SemiringWarning, stacklevel=level)


def require(module: str, extra: str) -> Any:
    """Import an optional dependency, or say how to install it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        package = module.split(".")[0]
        raise ImportError(
            f"this needs {package}, from the extra '{extra}'. Run `pip install {package}`, "
            f'or `pip install ".[{extra}]"` in the source folder of semiring'
        ) from error


def check_choice(option: str, given: object, choices: tuple[str, ...]) -> None:
    """Refuse an option that is none of the known words."""
    if not isinstance(given, str) or given not in choices:
        raise InputError(f"unknown {option} {given!r}; choose from {', '.join(choices)}")
