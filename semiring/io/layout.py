"""Finding the delimiter, the comments, the title and the header of a table."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice

from semiring.errors import InputError
from semiring.graph import columns
from semiring.graph.conventions import key
from semiring.graph.evidence import named_ends
from semiring.graph.numerals import BLANKS, looks_numeric
from semiring.io.rows import WHITE_SPACE, Row, split_rows
from semiring.io.source import Line, Source
from semiring.support.text import quote

SAMPLE = 200
COMMENT_STARTS = ("#", "%", "//")
_RULE = re.compile(r"[ |:+]*--[ |:+-]*")  # under the header of a Markdown or SQL table
_PLAIN_COMMENT = re.compile(r"\s*(?:[#%]+|//)(?:\s|$|[-=*!]{2})")


def is_marked(line: str) -> bool:
    return line.lstrip().startswith(COMMENT_STARTS)


def find_delimiter(source: Source) -> str:
    if given := source.options.delimiter:
        return given
    if declared := re.match(r'"?sep=([,;|\t])"?\n', source.text):  # as Excel writes and reads it
        return declared[1]
    top = islice((line for _, line in source.lines() if line.strip()), 5 * SAMPLE)
    filled = [line for line in top if not _PLAIN_COMMENT.match(line)]
    lines = ([line for line in filled if not is_marked(line)] or filled)[:SAMPLE]
    bare = [re.sub(r'"[^"]*"', "x", line) for line in lines]
    words = [line.split() for line in bare]
    spaced_width, spaced_share = _usual([len(row) for row in words])
    found = {}
    for delimiter in "\t;,|，":
        counts = [line.count(delimiter) + 1 for line in bare]
        present = [count for count in counts if count > 1]
        if 2 * len(present) >= len(counts) > 0 or (present and min(counts[-2:]) > 1):
            found[delimiter] = _usual(counts)
    if len(found) > 1:
        found.pop("，", None)
    commas_in_numbers = not re.search(r"(?<!\d),|,(?!\d)", "\n".join(bare[1:] or bare))
    if commas_in_numbers and (len(found) > 1 or (spaced_width > 2 and spaced_share > 0.5)):
        found.pop(",", None)
    if "\t" in found and spaced_share == 1:  # tabs that only line up columns, or mix with spaces
        width, share = found["\t"]
        ends_in_numbers = all(looks_numeric(row[-1]) for row in words[1:])
        if share < 1 or (width == 2 < spaced_width and ends_in_numbers):
            del found["\t"]
    return max(found, key=lambda d: found[d][::-1], default=WHITE_SPACE)


def _usual(widths: Sequence[int]) -> tuple[int, float]:
    """The commonest width, or the latest of those that tie, and its share."""
    if not widths:
        return 0, 0.0
    width, count = Counter(reversed(widths)).most_common(1)[0]
    return width, count / len(widths)


def without_comments(source: Source, delimiter: str) -> Iterator[Line]:
    """A marked line stays if it is a header, or looks like a row."""
    plain = list(
        islice(((n, x) for n, x in source.lines() if x.strip() and not is_marked(x)), SAMPLE)
    )
    typical = _cells(source, plain[-1][1], delimiter) if plain else []
    first_plain = plain[0][0] if plain else source.text.count("\n") + 2
    has_header = any(named_ends(_cells(source, line, delimiter), False) for _, line in plain[:5])
    quoted = False
    for number, line in source.lines():
        if number == 1 and line.lstrip('"').startswith("sep="):
            continue
        if delimiter == "|" and number <= SAMPLE and _RULE.fullmatch(line):
            continue
        if not quoted and is_marked(line):
            bare = line.lstrip().lstrip("#%/").lstrip(" ")
            cells = _cells(source, bare, delimiter)
            names_ends = len(cells) == len(typical) and named_ends(cells, letters=False)
            if number < first_plain and names_ends and not has_header:
                line, has_header = bare, True
            elif (
                number == first_plain - 1
                and not has_header
                and re.match(r"\s*#\s*[,;\t|]", line)
                and len(cells) >= len(typical) - 1
            ):
                pass  # a header whose first column is called #
            elif (
                _PLAIN_COMMENT.match(line)
                or not _like(_cells(source, line, delimiter), typical)
                or (number < first_plain and has_header)
            ):
                continue
            elif (
                number <= SAMPLE
                and source.text.count(label := _cells(source, line, delimiter)[0]) == 1
            ):
                source.warn(
                    f"{quote(label)} was read as a label; a comment needs a space after its mark",
                    number,
                )
        quoted ^= delimiter != WHITE_SPACE and line.count('"') % 2 == 1
        yield number, line


def _cells(source: Source, line: str, delimiter: str) -> list[str]:
    with suppress(InputError, StopIteration):
        return next(split_rows(source, [(0, line)], delimiter))[1]
    return []


def _like(row: list[str], typical: list[str]) -> bool:
    if not typical or named_ends(typical, letters=False):
        return len(row) >= max(2, len(typical))
    numeric = [i for i in range(2, len(typical)) if looks_numeric(typical[i])]
    return len(row) == len(typical) and all(looks_numeric(row[i]) or not row[i] for i in numeric)


@dataclass(frozen=True)
class Layout:
    """`start` is how many rows come before the body."""

    names: list[str] | None
    start: int
    width: int


def filled_width(cells: list[str]) -> int:
    return max((i + 1 for i, cell in enumerate(cells) if cell), default=0)


def with_row_names_heading(rows: list[Row]) -> list[Row]:
    """R numbers the rows, and gives that column no heading at all."""
    (line, top), *body = rows
    numbered = all(
        cells[0] == str(i) and len(cells) == len(top) + 1 for i, (_, cells) in enumerate(body, 1)
    )
    if body and numbered and len(top) > 1 and not any(map(looks_numeric, top)):
        return [(line, ["", *top]), *body]
    return rows


def title_rows(source: Source, rows: list[Row]) -> int:
    """How many of the first rows are a title. Skipping one that could be more is not silent."""
    for i, (_, cells) in enumerate(rows[:20]):
        above_is_text = not any(_is_edge(row, len(cells)) for _, row in rows[:i])
        if above_is_text and _is_named_header(source, cells):
            return i
    width, _ = _usual([len(cells) for _, cells in rows])
    count = 0
    for line, cells in rows[:-1] if any(len(cells) > 1 for _, cells in rows) else ():
        filled = [cell for cell in cells if cell]
        alone = len(filled) == 1 and not (len(rows) == 2 and not cells[0])
        below = [row for _, row in rows[count + 1 :]]
        corner_left_out = len(cells) == width - 1 and {row[0] for row in below} <= set(cells)
        has_words = not all(map(looks_numeric, filled[2:] or filled))
        is_prose = len(cells) != width and has_words and not corner_left_out
        reappears = any(cells[0] in row[:2] or cells[1:2] == row[:1] for row in below)
        too_few_below = len(below) + (len(cells) < width) < 2
        if not alone and (not is_prose or reappears or too_few_below):
            break
        if not alone or looks_numeric(filled[0]):
            source.warn("this line was taken for a title and skipped", line)
        count += 1
    return count


def _is_edge(cells: list[str], width: int) -> bool:
    return (
        len(cells) == width
        and filled_width(cells) > 2
        and all(map(looks_numeric, filter(None, cells[2:])))
    )


def _is_named_header(source: Source, cells: list[str]) -> bool:
    if source.options.header is False:
        return False
    wanted = source.options.endpoints
    if isinstance(wanted, tuple | list) and all(isinstance(name, str) for name in wanted):
        return set(map(key, wanted)) <= set(map(key, cells))
    # A title such as "Roads from A to B" has both words too, but not side by side.
    ends = named_ends(cells, letters=False)
    prose = (
        ends is not None
        and abs(ends[0] - ends[1]) > 1
        and cells[ends[0]].casefold() == "from"
        and not any(map(columns.is_measure, cells))
    )
    return (
        ends is not None
        and not prose
        and not any(map(looks_numeric, (cells[i] for i in ends)))
        and not _is_edge(cells, len(cells))
    )


def edge_list_layout(source: Source, rows: list[Row], start: int) -> Layout:
    """`rows` is a sample from the top, of which the first `start` are a title."""
    (line, first), body = rows[start], [cells for _, cells in rows[start + 1 :]]
    header = source.options.header
    if header is None:
        header = (
            _is_named_header(source, first)
            or _heads_numbers(first, body)
            or _has_numbers_as_names(first, body)
        )
        is_seen_below = any(cell and cell in row for cell in first[:3] for row in body)
        lone = body and not any(map(looks_numeric, first)) and not is_seen_below
        if not header and lone:
            source.warn("this line was read as an edge; if it is a header, give header=True", line)
    if header:
        return Layout(first[: filled_width(first)], start + 1, filled_width(first))
    width, _ = _usual([len(cells) for cells in [first, *body]])
    return Layout(None, start, max(filled_width(cells[:width]) for cells in [first, *body]))


def _reappears(first: list[str], body: list[list[str]]) -> bool:
    return any(cell and cell in row[:2] for cell in first[:2] for row in body)


def _has_numbers_as_names(first: list[str], body: list[list[str]]) -> bool:
    """As in from,to,2020; or 0,1,2, which pandas writes for columns with no names."""
    names = first[not first[0] :]
    if len(names) > 1 and names == list(map(str, range(len(names)))):
        return not first[0] or (bool(body) and not any(looks_numeric(row[0]) for row in body))
    return bool(body and named_ends(first, letters=False)) and not _reappears(first, body)


def _heads_numbers(first: list[str], body: list[list[str]]) -> bool:
    """Whether a row of words stands above a column of numbers."""
    if any(map(looks_numeric, first[:3])):
        return False
    for i, cell in enumerate(first):
        below = [row[i] for row in body if i < len(row) and row[i].casefold() not in BLANKS]
        is_word = cell.casefold() not in BLANKS and not looks_numeric(cell)
        if is_word and below and 2 * sum(map(looks_numeric, below)) > len(below):
            return columns.is_measure(cell) or not _reappears(first, body)
    return any(map(columns.is_measure, first[2:]))
