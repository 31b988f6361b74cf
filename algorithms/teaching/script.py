"""What every view of the page shares. Vertices go by position, and texts by place in one list."""

from __future__ import annotations

import marshal
import re
from collections.abc import Iterable, Sequence
from typing import Any

from semiring import Path
from semiring.extend import Label
from semiring.support.text import show_element

Frame = dict[str, Any]  # what the page shows at one step
Run = list[Frame]


def first_sentence(error: Exception) -> str:
    reason = re.sub(r"^method '\w+' does not apply: ", "", str(error).partition(". ")[0])
    return f"{reason[:1].upper()}{reason[1:]}."


class Script:
    def __init__(self, vertices: Sequence[Label]) -> None:
        self.vertices, self.place = vertices, {vertex: i for i, vertex in enumerate(vertices)}
        self.texts: dict[str, int] = {}
        self._known: dict[Any, tuple[int, int]] = {}

    def text(self, text: str) -> int:
        return self.texts.setdefault(text, len(self.texts))

    def element(self, x: Any) -> int:
        return self._shown(x)[0]

    def length(self, x: Any) -> int:
        return self._shown(x)[1]

    def _shown(self, x: Any) -> tuple[int, int]:
        """Most entries come again and again. Equal ones may be shown differently, as 1 and True."""
        try:
            return self._known[key := (type(x), marshal.dumps(x, 2))]
        except KeyError:
            text = show_element(x)
            return self._known.setdefault(key, (self.text(text), len(text)))
        except ValueError:  # it is not made of Python's own types alone
            return self.text(text := show_element(x)), len(text)

    def places(self, vertices: Iterable[Label]) -> list[int]:
        return [self.place[vertex] for vertex in vertices]

    def path(self, path: Path) -> list[Any]:
        return [self.places(path.vertices), self.element(path.weight)]
