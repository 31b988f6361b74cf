"""Small frozen answers."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import fields
from typing import Any, TypeAlias

from semiring.support.text import html_facts, legible, listing, show

Label: TypeAlias = Any  # anything hashable
_LISTS = ("vertices", "edges", "cycle", "eigenvector")


def _worded(name: str, value: Any) -> str:
    is_list = name in _LISTS and isinstance(value, Collection) and not isinstance(value, str)
    return listing(value, 20) if is_list else show(value)


class Result:
    """Shows the fields of a dataclass as words in a terminal, and as a table in a notebook."""

    _between = "; "

    def _facts(self) -> dict[str, str]:
        shown = {f.name: getattr(self, f.name) for f in fields(self) if f.repr}  # type: ignore[arg-type]
        return {name.replace("_", " "): _worded(name, value) for name, value in shown.items()}

    def __str__(self) -> str:
        return legible(
            self._between.join(f"{name}: {value}" for name, value in self._facts().items())
        )

    def _repr_html_(self) -> str:
        return html_facts(type(self).__name__, self._facts())
