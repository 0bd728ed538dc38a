"""FASTA, which is never held whole, and FASTQ."""

import io
import re
from collections.abc import Callable, Iterator
from functools import partial

import polars as pl
from msgspec import Struct

from circspec.common.encoding import decode, is_utf8, normalize_lines
from circspec.diagnostics import CircspecError, Log, error
from circspec.formats.format import Format
from circspec.formats.io.source import Source
from circspec.formats.sequence_tables import sequence_table
from circspec.formats.table import LINE, Request, Sequence, Table

_MARKS = (b">", b";", b"#")  # a title, and the two kinds of comment
_MARKED_LINE = re.compile(rb"\n[ \t]*([>;#].*)")
_BLANKS = b" \t\n"
_NOT_SEQUENCE = re.compile(rb"[^A-Za-z*.\- \t\n]")
_LETTERS = re.compile(r"[A-Za-z*.\-\s]*$")
_MOST_HELD_BYTES = 1 << 20
# As Unicycler, Canu and NCBI mark a closed sequence.
_CIRCULAR = re.compile(r"(?i)circular=(?:true|y)|topology=circular")
_NCBI_ACCESSION = re.compile(r"(?:^|\|)(?:ref|gb|emb|dbj)\|([^|]+)")


class _Title(Struct):
    name: str
    description: str | None
    line: int
    length: int = 0


def _title(source: Source, text: bytes, line: int) -> _Title:
    if not is_utf8(text):
        source.guessed_line = source.guessed_line or line
    words = decode(text[1:], None).split(None, 1)
    if not words:
        raise error("bad_data", "this sequence has no name", source.place(line), "write one after the first character")
    return _Title(words[0], words[1].strip() if len(words) > 1 else None, line)


def _read(
    pieces: Callable[[Source], Iterator[tuple[_Title, bytes]]], source: Source, request: Request, log: Log
) -> Table:
    def bases() -> Iterator[tuple[str, int, bytes]]:
        return ((title.name, title.length - len(letters), letters) for title, letters in pieces(source) if letters)

    titles = [title for title, letters in pieces(source) if not letters]
    sequences = (
        Sequence(
            title.name,
            title.length,
            circular=bool(_CIRCULAR.search(title.description or "")),
            aliases=tuple(_NCBI_ACCESSION.findall(title.name)),
        )
        for title in titles
    )
    descriptions = pl.Series("description", [title.description for title in titles], pl.String)
    lines = pl.Series(LINE, [title.line for title in titles], pl.UInt32)
    return sequence_table(source, request, sequences, bases, descriptions, lines)


def _text_chunks(source: Source) -> Iterator[bytes]:
    """The text in pieces that cut only lines of sequence. A line that starts a piece has its line break before it."""
    if not source.can_stream:
        yield b"\n" + source.text
        return
    held = b"\n"
    for chunk in source.chunks():
        chunk = held + chunk
        cut = max(chunk.rfind(b"\n"), chunk.rfind(b"\r"))
        if cut < 0 or (len(chunk) - cut > _MOST_HELD_BYTES and not chunk.startswith(_MARKS, cut + 1)):
            cut = len(chunk)
        elif cut and chunk.startswith(b"\r\n", cut - 1):
            cut -= 1
        held = chunk[cut:]
        yield normalize_lines(chunk[:cut])
    yield normalize_lines(held)


def _fasta_pieces(source: Source) -> Iterator[tuple[_Title, bytes]]:
    """Each title with no letters, and then with each run of its letters, which `length` already counts."""
    title, line = None, 0
    for chunk in _text_chunks(source):
        parts = _MARKED_LINE.split(chunk) if any(mark in chunk for mark in _MARKS) else [chunk]
        for index, part in enumerate(parts):
            if index % 2:
                line += 1
                if part.startswith(b">"):
                    title = _title(source, part, line)
                    yield title, b""
                continue
            if letters := _letters(source, part, line):
                if title is None:
                    place = source.place(line + part[: len(part) - len(part.lstrip())].count(b"\n"))
                    raise error("bad_data", "expected a title", place, "start each sequence with a line such as >chr1")
                title.length += len(letters)
                yield title, letters
            line += part.count(b"\n")


def _letters(source: Source, text: bytes, line: int) -> bytes:
    letters = text.translate(None, _BLANKS)
    if not letters.isalpha() and (stray := _NOT_SEQUENCE.search(text)):
        place = source.place(line + text.count(b"\n", 0, stray.start()))
        message = f"expected letters of a sequence, found '{stray[0].decode(errors='replace')}'"
        raise error("bad_data", message, place, "a title takes a line of its own, which starts with >")
    return letters


def _fastq_pieces(source: Source) -> Iterator[tuple[_Title, bytes]]:
    """As `_fasta_pieces`. Qualities may start with @ or +, so only their count shows where a wrapped read ends."""
    lines = enumerate(map(bytes.strip, io.BytesIO(source.text)), 1)
    for number, text in lines:
        if not text or text.startswith(b"#"):
            continue
        if not text.startswith(b"@"):
            raise _bad_read(source, number, "expected a read's title, which starts with @")
        title, letters, qualities = _title(source, text, number), [], 0
        for number, text in lines:
            if text.startswith(b"+"):
                break
            letters.append(_letters(source, text, number))
        else:
            raise _bad_read(source, title.line, "this read has no + line")
        title.length = sum(map(len, letters))
        while qualities < title.length and (following := next(lines, None)):
            qualities += len(following[1])
        if qualities != title.length:
            raise _bad_read(
                source, title.line, f"this read does not have a quality for each of its {title.length} bases"
            )
        yield title, b""
        if title.length:
            yield title, b"".join(letters)


def _bad_read(source: Source, line: int, message: str) -> CircspecError:
    hint = "a read is a title, bases, a + line and qualities; if the file is cut short, copy it again"
    return error("bad_data", message, source.place(line), hint)


def _first_lines(source: Source) -> list[str]:
    return [line.strip() for line in source.head[:200] if line.strip() and not line.startswith((";", "#"))]


def _is_fasta(source: Source) -> bool:
    lines = _first_lines(source)[:2]
    titled = bool(lines) and lines[0].startswith(">")
    return titled and (lines[-1].startswith(">") or bool(_LETTERS.match(lines[-1][:1000])))


def _is_fastq(source: Source) -> bool:
    lines = _first_lines(source)
    return (
        len(lines) > 1 and lines[0].startswith("@") and bool(_LETTERS.match(lines[1][:1000])) and "\t" not in lines[1]
    )


FASTA = Format(
    name="fasta",
    summary="Sequences. The first word of a title is the name",
    endings=(".fa", ".fasta", ".fna", ".fas", ".faa", ".ffn", ".fsa", ".mfa"),
    shapes=("sectors", "bases"),
    coordinates="lengths",
    columns="`name`, `length`, `description`. `circular=true` or `topology=circular` in a title closes the sequence",
    recognises=_is_fasta,
    read=partial(_read, _fasta_pieces),
    aliases=("fa", "fna"),
)
FASTQ = Format(
    name="fastq",
    summary="Reads or contigs with qualities",
    endings=(".fq", ".fastq"),
    shapes=("sectors", "bases"),
    coordinates="lengths",
    columns="`name`, `length`, `description`",
    recognises=_is_fastq,
    read=partial(_read, _fastq_pieces),
    aliases=("fq",),
)
