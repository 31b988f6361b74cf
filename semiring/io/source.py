"""From a path to text, within limits."""

from __future__ import annotations

import gzip
import io
import os
import re
import sys
import unicodedata
import zlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from typing import IO, Any

from semiring.errors import InputError, warn
from semiring.graph.directions import oriented
from semiring.graph.edges import EdgeTable
from semiring.io.charsets import declared_encoding, guessed_encoding, is_mostly_utf8
from semiring.support.text import printable

Line = tuple[int, str]  # its number, and its text

MOST_BYTES = 2 << 30
LONGEST_LINE = 16 << 20
MOST_VERTICES = 50_000_000
DEEPEST = 100  # of brackets or tags inside each other
MOST_EXPANSION = 200  # of an archive, once it has given FREE_EXPANSION bytes
FREE_EXPANSION = 32 << 20
CHUNK = 1 << 20
_UNLINED = (b"PAR1", b"{")  # Parquet and JSON need no line ends
_FENCE = re.compile(
    r"(?:\A\s*?^ *(?:```|~~~)[\w-]* *$)|(?:^ *(?:```|~~~) *(?=\s*\Z))", re.MULTILINE
)


@dataclass(frozen=True)
class Options:
    """The keyword arguments of `read_graph`."""

    directed: bool | None = None
    encoding: str | None = None
    endpoints: Sequence[str | int] | None = None
    delimiter: str | None = None
    decimal: str | None = None
    header: bool | None = None
    sheet: str | None = None


@dataclass
class Source:
    name: str
    data: bytes
    options: Options

    def error(self, message: str, line: int | None = None) -> InputError:
        return InputError(f"{self.at(line)}: {message}")

    def warn(self, message: str, line: int | None = None) -> None:
        warn(f"{self.at(line)}: {message}")

    def at(self, line: int | None) -> str:
        return self.name if line is None else f"{self.name}, line {line}"

    def oriented(self, edges: EdgeTable) -> EdgeTable:
        """With the edges turned as their columns, or the option `directed`, say."""

        def place(row: int) -> str:
            return self.at(None if edges.lines is None else edges.lines[row])

        return oriented(edges, self.options.directed, place)

    def check_vertex_count(self, count: int, line: int) -> None:
        if count > MOST_VERTICES:
            raise self.error(f"it claims {count:,} vertices; the limit is {MOST_VERTICES:,}", line)

    def check_count(self, claimed: int, found: int, what: str, line: int) -> None:
        if claimed != found:
            raise self.error(
                f"the header promises {claimed:,} {what}, but there are {found:,}. The file may be "
                "cut short; if it is whole, correct the count on this line",
                line,
            )

    def check_nesting(self, brackets: str, deepest: int = DEEPEST) -> None:
        """`brackets` are those of the text that count, in order."""
        if max(accumulate(1 if x in "[{" else -1 for x in brackets), default=0) > deepest:
            raise self.error(f"its brackets are nested beyond the limit of {deepest}")

    @cached_property
    def text(self) -> str:
        """With every line ending in a line feed alone, and each accent spelt in one way."""
        text = unicodedata.normalize("NFC", self._decoded().lstrip("\ufeff").removesuffix("\x1a"))
        if "\r" in text:
            text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
        if (position := text.find("\0")) >= 0:
            line = text.count("\n", 0, position) + 1
            raise self.error("this is not text; if it should be, give its encoding=", line)
        if text.lstrip()[:3] in ("```", "~~~"):
            self.warn("the Markdown fence round the file was skipped")
            return _FENCE.sub(lambda fence: "\n" * fence[0].count("\n"), text)
        return text

    def lines(self) -> Iterator[Line]:
        return enumerate((line[0] for line in re.finditer("^.*", self.text, re.MULTILINE)), 1)

    def _decoded(self) -> str:
        encoding = self.options.encoding or declared_encoding(self.data)
        try:
            return self.data.decode(encoding or "utf-8")
        except LookupError:
            raise InputError(f"unknown encoding {encoding!r}") from None
        except UnicodeDecodeError as error:
            line = self.data.count(b"\n", 0, error.start) + 1
            if encoding or is_mostly_utf8(self.data):
                raise self.error(
                    f"this is not {encoding or 'UTF-8'}; mend it, or give the right encoding=", line
                ) from None
        guess = guessed_encoding(self.data)
        self.warn(
            f"this is not UTF-8, so it was read as {guess}; if that is wrong, give encoding=", line
        )
        return self.data.decode(guess, errors="backslashreplace")


def load(path: Any, options: Options) -> Source:
    """`path` is a file name, "-" for standard input, or an open file."""
    if hasattr(path, "read"):
        name = printable(str(getattr(path, "name", "the stream")))
        return _from_stream(name, path, options)
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"read_graph takes a path or an open file, not {type(path).__name__}")
    if path == "-":
        return _from_stream("standard input", getattr(sys.stdin, "buffer", sys.stdin), options)
    name = printable(os.fspath(path))
    try:
        with open(os.path.expanduser(path), "rb") as file:
            return _from_stream(name, file, options)
    except FileNotFoundError:
        raise MissingFileError(f"{name}: there is no such file") from None
    except OSError as error:
        raise InputError(f"{name}: {error.strerror or error}") from None


class MissingFileError(InputError, FileNotFoundError):
    pass


def _from_stream(name: str, stream: IO[Any], options: Options) -> Source:
    data = _read(name, stream)
    if data.startswith(b"\x1f\x8b"):
        packed = io.BytesIO(data)
        try:
            data = _read(name, gzip.GzipFile(fileobj=packed), packed)
        except (OSError, EOFError, zlib.error) as error:
            raise InputError(
                f"{name}: the gzip archive is damaged or cut short ({error})"
            ) from None
    return Source(name, data, options)


def check_size(name: str, size: int, packed_size: int) -> None:
    if size > MOST_BYTES:
        raise InputError(f"{name}: it is over the limit of {MOST_BYTES >> 30} GiB")
    if size > max(FREE_EXPANSION, packed_size * MOST_EXPANSION):
        raise InputError(
            f"{name}: the archive expands beyond the limit of {MOST_EXPANSION} times its size; "
            "if it is sound, unpack it first"
        )


def _read(name: str, stream: IO[Any] | gzip.GzipFile, packed: IO[bytes] | None = None) -> bytes:
    chunks, size, line = [], 0, 0
    while chunk := stream.read(CHUNK):
        chunks.append(chunk := chunk.encode() if isinstance(chunk, str) else chunk)
        size += len(chunk)
        last_break = max(chunk.rfind(b"\n"), chunk.rfind(b"\r"))
        line = line + len(chunk) if last_break < 0 else len(chunk) - last_break
        if line > LONGEST_LINE and not chunks[0].startswith(_UNLINED):
            raise InputError(f"{name}: a line is over the limit of {LONGEST_LINE >> 20} MiB")
        check_size(name, size, packed.tell() if packed else size)
    return b"".join(chunks)
