"""Bytes in any encoding and with any line ends, as UTF-8 with LF."""

import codecs
import re
import unicodedata

FALLBACK = "cp1252"

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_UNDECODED = re.compile("[\udc80-\udcff]+")
_INVISIBLE = ("\ufeff", "\u200b")


def evident_encoding(start: bytes) -> str | None:
    """The encoding that a byte-order mark shows, or the zero in every other byte of UTF-16."""
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    even, odd = start[0:512:2], start[1:512:2]
    for zeros, letters, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if len(zeros) > 1 and zeros.count(0) > 0.8 * len(zeros) and 0 not in letters:
            return encoding
    return None


def with_fallback(text: str) -> str:
    """Text decoded with `surrogateescape`, its stray bytes taken from the Windows code page."""
    if text.isascii():
        return text
    return _UNDECODED.sub(lambda run: run[0].encode(errors="surrogateescape").decode(FALLBACK, "replace"), text)


def composed(text: str) -> str:
    """Names that look the same are then equal, whichever system stored their accents and spaces."""
    return unicodedata.normalize("NFC", text).replace("\u00a0", " ")


def tidy(text: bytes) -> bytes:
    """UTF-8 with LF line ends, and without the marks that editors hide."""
    if not text.isascii():
        for mark in _INVISIBLE:
            text = text.replace(mark.encode(), b"")
    if b"\r" in text:
        text = text.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return text.removesuffix(b"\x1a")
