"""Short names for vertices, which differ from each other and show that they are short."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from os.path import commonprefix
from unicodedata import east_asian_width


def short_names(names: Sequence[str], room: int) -> list[str]:
    """Each takes about `room` columns at most. Where beginnings agree, the middle is left out."""
    short = [_cut(name, room) for name in names]
    for by_word in True, False:
        for twin in _repeated(short):
            group = [i for i, name in enumerate(short) if name == twin]
            shared = commonprefix([names[i] for i in group])  # noqa: RUF071
            skipped = (by_word and shared.rfind(" ") + 1) or len(shared)
            head = _cut(shared, room // 2).removesuffix("…")
            for i in (i for i in group if names[i] != twin):
                rest = names[i][skipped:] or names[i][-2:]
                short[i] = f"{head}…{_cut(rest, room - _width(head) - 1)}"
    twins = _repeated(short)
    return [f"{_cut(x, room - 3)}#{i + 1}" if x in twins else x for i, x in enumerate(short)]


def _repeated(names: list[str]) -> list[str]:
    return [name for name, count in Counter(names).items() if count > 1]


def _width(text: str) -> int:
    return sum(1 + (east_asian_width(x) in "WF") for x in text)


def _cut(text: str, room: int) -> str:
    if _width(text) <= room:
        return text
    text = text[:room]
    while _width(text) >= room:
        text = text[:-1]
    return text.rstrip() + "…"
