"""Decodes the text of specs, data files and Circos configurations, whatever its encoding and line endings."""

import codecs
import re
import unicodedata

FALLBACK = "cp1252"

# The UTF-32 marks come first, because the little-endian one starts like that of UTF-16.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_UNDECODED = re.compile("[\udc80-\udcff]+")
_INVISIBLE = ("\ufeff", "\u200b")


def decode(raw: bytes, encoding: str | None) -> str:
    """Returns the text without its byte-order mark. Invalid bytes never raise an error.

    With no encoding, the text is read as UTF-8 and only the invalid bytes as `FALLBACK`, because a file that was
    joined from several may have both.
    """
    text = raw.decode(encoding, "replace") if encoding else apply_fallback(raw.decode(errors="surrogateescape"))
    return text.removeprefix("\ufeff")


def detect_encoding(start: bytes) -> str | None:
    """Returns the encoding that a byte-order mark or the zero bytes of UTF-16 show. It is safe on binary files."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if start.startswith(mark):
            return encoding
    even, odd = start[0:512:2], start[1:512:2]
    for zeros, letters, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if len(zeros) > 1 and zeros.count(0) > 0.8 * len(zeros) and 0 not in letters:
            return encoding
    return None


def guess_encoding(raw: bytes) -> str:
    """Returns one encoding for the whole of a file that is known to be text, such as a spec."""
    if encoding := detect_encoding(raw):
        return encoding
    # UTF-16 in a non-Latin script has few zero bytes, but YAML starts with an ASCII character.
    if b"\0" in raw[:2]:
        return "utf-16-be" if raw[0] == 0 else "utf-16-le"
    return "utf-8" if is_utf8(raw) else FALLBACK


def is_utf8(raw: bytes) -> bool:
    try:
        raw.decode()
    except UnicodeDecodeError:
        return False
    return True


def apply_fallback(text: str) -> str:
    """Reads as `FALLBACK` the bytes that `surrogateescape` left undecoded. Streams need this in place of `decode`."""
    if text.isascii():
        return text
    return _UNDECODED.sub(lambda run: run[0].encode(errors="surrogateescape").decode(FALLBACK, "replace"), text)


def normalize_unicode(text: str) -> str:
    """Composes accents (NFC) and replaces no-break spaces, so that names that look equal are equal."""
    return unicodedata.normalize("NFC", text).replace("\u00a0", " ")


def normalize_lines(text: bytes) -> bytes:
    """Converts the line endings of UTF-8 text to LF, and removes the invisible marks that editors add."""
    if not text.isascii():
        for mark in _INVISIBLE:
            text = text.replace(mark.encode(), b"")
    return normalize_line_ends(text)


def normalize_line_ends(text: bytes) -> bytes:
    if b"\r" in text:
        text = text.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return text.removesuffix(b"\x1a")
