"""Finding the character encoding of a file."""

from __future__ import annotations

import codecs
import re

SAMPLE = 1 << 16
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
CODE_PAGES = "cp1250 cp1251 cp1252 cp1253 cp1254 cp1255 cp1256 cp1257"
CODE_PAGES += " cp932 cp949 gb18030 big5hkscs euc_jis_2004"

# A few place names are too little for chardet to tell the Latin pages apart. So a page is taken at
# once if all the accents that it shows are those of one language.
_WESTERN = "àâçéèêëîïôùûüœ áéíóúñü äöüßé åäöæøé ãõáàâçéêíóôú àèéìòù"
_ALPHABETS = (
    ("cp1252", _WESTERN),
    ("cp1254", "çğıİöşüâî"),
    ("cp1252", "áéíóúýæöðþ"),
    ("cp1250", "ąćęłńóśźż áčďéěíňóřšťúůýž áéíóöőúüű ăâîşţ čćđšž"),
    ("cp1252", _WESTERN.replace(" ", "")),
)
_SIGNS = set("€£°µ²×–—‘’“”…§\xa0")


def declared_encoding(data: bytes) -> str | None:
    """By a byte-order mark, the zeros of UTF-16, or an XML declaration."""
    if marked := next((name for mark, name in _MARKS if data.startswith(mark)), None):
        return marked
    even, odd = data[0:400:2].count(0), data[1:400:2].count(0)
    if max(even, odd) > len(data[:400]) / 5 > 10 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    said = re.match(rb"""<\?xml[^>]*encoding=["'](?!(?i:utf))([\w-]+)""", data[:200])
    return said[1].decode() if said else None


def is_mostly_utf8(data: bytes) -> bool:
    """Then a code page would garble the accents that are right."""
    unusual = re.findall(r"[^\0-\x7f]", _unusual_lines(data).decode(errors="replace"))
    return data.startswith(codecs.BOM_UTF8) or 3 * unusual.count("\ufffd") < len(unusual)


def guessed_encoding(data: bytes) -> str:
    lines = _unusual_lines(data)
    has_other_script = re.search(
        rb"(?<![A-Za-z\x80-\xff])[\x80-\xff]{2,}(?![A-Za-z\x80-\xff])", lines
    )
    for page, alphabets in () if has_other_script else _ALPHABETS:
        accents = {c for c in lines.decode(page, "replace") if not c.isascii()} - _SIGNS
        if any(accents <= set(letters + letters.upper()) for letters in alphabets.split()):
            return page
    import chardet

    words = b" ".join(re.findall(rb"[A-Za-z]*[\x80-\xff][^\s,;\"]*", lines))
    found = chardet.detect(words, include_encodings=CODE_PAGES.split(), compat_names=False)
    return found["encoding"] or "cp1252"


def _unusual_lines(data: bytes) -> bytes:
    """From the first that is not ASCII, for a while."""
    first = re.search(rb"[\x80-\xff]", data)
    start = max(first.start() - 100, 0) if first else 0
    end = data.rfind(b"\n", start + 200, start + SAMPLE) if len(data) > start + SAMPLE else -1
    return data[start : end if end > 0 else start + SAMPLE]
