"""From a path to text, within limits."""

from __future__ import annotations

import codecs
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
from typing import IO, Any

from semiring.errors import InputError, warn
from semiring.support.text import printable

Line = tuple[int, str]  # its number, and its text

MOST_BYTES = 2 << 30
LONGEST_LINE = 16 << 20
MOST_VERTICES = 50_000_000
MOST_EXPANSION = 200  # of an archive, once it has given FREE_EXPANSION bytes
FREE_EXPANSION = 32 << 20
CHUNK = 1 << 20
CODE_PAGES = ("cp1252", "cp1250", "cp1254", "cp1251", "cp1253")
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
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
        return InputError(self._at(line) + message)

    def warn(self, message: str, line: int | None = None) -> None:
        warn(self._at(line) + message)

    def _at(self, line: int | None) -> str:
        return f"{self.name}: " if line is None else f"{self.name}, line {line}: "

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

    @cached_property
    def text(self) -> str:
        """With every line ending in a line feed alone, and each accent spelt in one way."""
        text = unicodedata.normalize("NFC", self._decoded().lstrip("\ufeff").removesuffix("\x1a"))
        if "\r" in text:
            text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
        if (position := text.find("\0")) >= 0:
            line = text.count("\n", 0, position) + 1
            raise self.error("this is not text; if it should be, give its encoding=", line)
        return text

    def lines(self) -> Iterator[Line]:
        return enumerate((line[0] for line in re.finditer("^.*", self.text, re.MULTILINE)), 1)

    def _decoded(self) -> str:
        encoding = self.options.encoding or _wide_encoding(self.data)
        try:
            return self.data.decode(encoding or "utf-8")
        except LookupError:
            raise InputError(f"unknown encoding {encoding!r}") from None
        except UnicodeDecodeError as error:
            line = self.data.count(b"\n", 0, error.start) + 1
            if encoding or self.data.startswith(codecs.BOM_UTF8) or _is_mostly_utf8(self.data):
                raise self.error(
                    f"this is not {encoding or 'UTF-8'}; mend it, or give the right encoding=", line
                ) from None
        guess = max(CODE_PAGES, key=lambda page: _plausibility(self.data, page))
        self.warn(
            f"this is not UTF-8, so it was read as {guess}; if that is wrong, give encoding=", line
        )
        return self.data.decode(guess, errors="backslashreplace")


def _is_mostly_utf8(data: bytes) -> bool:
    """Then a code page would garble the accents that are right."""
    unusual = re.findall(r"[^\0-\x7f]", data[:CHUNK].decode(errors="replace"))
    return 3 * unusual.count("\ufffd") < len(unusual)


def _wide_encoding(data: bytes) -> str | None:
    if marked := next((name for mark, name in _MARKS if data.startswith(mark)), None):
        return marked
    even, odd = data[0:400:2].count(0), data[1:400:2].count(0)
    if max(even, odd) > len(data[:400]) / 5 > 10 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


_ALPHABETS = {
    "cp1252": ("àâçéèêëîïôùûüœ", "áéíóúñü", "äöüßé", "åäöé", "åæøé",
               "ãõáàâçéêíóôú", "àèéìòù", "áéíóúýæöðþ"),
    "cp1250": ("ąćęłńóśźż", "áčďéěíňóřšťúůýž", "áéíóöőúüű", "ăâîşţ", "čćđšž"),
    "cp1254": ("çğıİöşüâî",),
}  # fmt: skip


def _plausibility(data: bytes, page: str) -> float:
    """The share of the unusual bytes that are letters of one language in this code page."""
    words = [
        word.decode(page, "replace")
        for word in re.findall(rb"[A-Za-z]*[\x80-\xff][A-Za-z\x80-\xff]*", data[:CHUNK])
    ]
    unusual = [c for word in words for c in word if not c.isascii()] or ["?"]
    if page in _ALPHABETS:
        known = (
            sum(c in letters + letters.upper() for c in unusual) for letters in _ALPHABETS[page]
        )
        return max(known) / len(unusual) + 0.1 * (page == "cp1252" and "\ufffd" not in unusual)
    # Greek and Cyrillic words have no Latin letters in them.
    pure = sum(
        len(w)
        for w in words
        if len(w) > 2 and all(not c.isascii() and unicodedata.category(c)[0] == "L" for c in w)
    )
    return 1.2 * pure / len(unusual)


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
        if line > LONGEST_LINE:
            raise InputError(f"{name}: a line is over the limit of {LONGEST_LINE >> 20} MiB")
        check_size(name, size, packed.tell() if packed else size)
    return b"".join(chunks)
