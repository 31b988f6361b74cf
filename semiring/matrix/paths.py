"""Small frozen answers."""

from __future__ import annotations

from dataclasses import dataclass, fields
from typing import Any

from semiring.matrix.labels import Label
from semiring.support.text import html_facts, legible, listing, show


class Result:
    """Shows the fields of a dataclass as words in a terminal, and as a table in a notebook."""

    def _facts(self) -> dict[str, str]:
        shown = {f.name: getattr(self, f.name) for f in fields(self) if f.repr}  # type: ignore[arg-type]
        return {
            name.replace("_", " "): listing(value, 20)
            if name in ("vertices", "edges")
            else show(value)
            for name, value in shown.items()
        }

    def __str__(self) -> str:
        return legible("; ".join(f"{name}: {value}" for name, value in self._facts().items()))

    def _repr_html_(self) -> str:
        return html_facts(type(self).__name__, self._facts())


@dataclass(frozen=True)
class Path(Result):
    """The vertices of a path, none of them twice, and the product of its edges."""

    vertices: tuple[Label, ...]
    weight: Any

    def _facts(self) -> dict[str, str]:
        return super()._facts() | {"vertices": " → ".join(map(show, self.vertices))}
