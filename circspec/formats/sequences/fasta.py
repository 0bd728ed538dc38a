"""Reads FASTA, in chunks so that a genome is never in memory at once, and FASTQ."""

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
from circspec.formats.sequences.biosource import of_description
from circspec.formats.table import LINE, Request, Sequence, Table
from circspec.formats.text.cells import TRUNCATED_HINT

_MARKS = (b">", b";", b"#")  # a header line, and the two kinds of comment
_MARKED_LINE = re.compile(rb"\n[ \t]*([>;#].*)")
_BLANKS = b" \t\n"
_NOT_SEQUENCE = re.compile(rb"[^A-Za-z*.\- \t\n]")
_LETTERS = re.compile(r"[A-Za-z*.\-\s]*$")
_MAX_LEFTOVER_BYTES = 1 << 20
_MOST_DESCRIBED = 1000  # sequences whose headers are searched for their organism
# Unicycler, Canu and NCBI mark a circular sequence in these ways.
_CIRCULAR = re.compile(r"(?i)circular=(?:true|y)|topology=circular")
_NCBI_ACCESSION = re.compile(r"(?:^|\|)(?:ref|gb|emb|dbj)\|([^|]+)")
_FIELDS = {
    "chrom": "the header's first word",
    "start": "always 0",
    "end": "the number of bases",
    "name": "the header's first word",
}


class _Header(Struct):
    """The header line of a sequence, with the number of bases read so far."""

    name: str
    description: str | None
    line: int
    length: int = 0


def says_circular(description: str) -> bool:
    return _CIRCULAR.search(description) is not None


def _header(source: Source, text: bytes, line: int) -> _Header:
    if not is_utf8(text):
        source.guessed_line = source.guessed_line or line
    words = decode(text[1:], None).split(None, 1)
    if not words:
        raise error(
            "bad_data",
            "this sequence has no name",
            source.place(line),
            "write the name after the first character of the line",
        )
    return _Header(words[0], words[1].strip() if len(words) > 1 else None, line)


def _read(
    pieces: Callable[[Source], Iterator[tuple[_Header, bytes]]], source: Source, request: Request, log: Log
) -> Table:
    def bases() -> Iterator[tuple[str, int, bytes]]:
        return ((header.name, header.length - len(letters), letters) for header, letters in pieces(source) if letters)

    headers = [header for header, letters in pieces(source) if not letters]
    sequences = (
        Sequence(
            header.name,
            header.length,
            circular=says_circular(header.description or ""),
            aliases=tuple(_NCBI_ACCESSION.findall(header.name)),
            biosource=of_description(header.description) if header.description and at < _MOST_DESCRIBED else None,
        )
        for at, header in enumerate(headers)
    )
    descriptions = pl.Series("description", [header.description for header in headers], pl.String)
    lines = pl.Series(LINE, [header.line for header in headers], pl.UInt32)
    return sequence_table(source, request, sequences, bases, descriptions, lines)


def _text_chunks(source: Source) -> Iterator[bytes]:
    """Yields the text in chunks, and never cuts a header line.

    A chunk starts with the line break before its first line.
    """
    if not source.can_stream:
        yield b"\n" + source.text
        return
    leftover = b"\n"
    for chunk in source.chunks():
        chunk = leftover + chunk
        cut = max(chunk.rfind(b"\n"), chunk.rfind(b"\r"))
        if cut < 0 or (len(chunk) - cut > _MAX_LEFTOVER_BYTES and not chunk.startswith(_MARKS, cut + 1)):
            cut = len(chunk)
        elif cut and chunk.startswith(b"\r\n", cut - 1):
            cut -= 1
        leftover = chunk[cut:]
        yield normalize_lines(chunk[:cut])
    yield normalize_lines(leftover)


def _fasta_pieces(source: Source) -> Iterator[tuple[_Header, bytes]]:
    """Yields each header with no bases, and then with each run of its bases. `length` already includes the run."""
    header, line = None, 0
    for chunk in _text_chunks(source):
        parts = _MARKED_LINE.split(chunk) if any(mark in chunk for mark in _MARKS) else [chunk]
        for index, part in enumerate(parts):
            if index % 2:
                line += 1
                if part.startswith(b">"):
                    header = _header(source, part, line)
                    yield header, b""
                continue
            if letters := _letters(source, part, line):
                if header is None:
                    place = source.place(line + part[: len(part) - len(part.lstrip())].count(b"\n"))
                    raise error(
                        "bad_data", "expected a header line", place, "start each sequence with a line such as >chr1"
                    )
                header.length += len(letters)
                yield header, letters
            line += part.count(b"\n")


def _letters(source: Source, text: bytes, line: int) -> bytes:
    letters = text.translate(None, _BLANKS)
    if not letters.isalpha() and (invalid := _NOT_SEQUENCE.search(text)):
        place = source.place(line + text.count(b"\n", 0, invalid.start()))
        message = f"expected sequence letters, found '{invalid[0].decode(errors='replace')}'"
        raise error("bad_data", message, place, "put each header on its own line, and start it with >")
    return letters


def _fastq_pieces(source: Source) -> Iterator[tuple[_Header, bytes]]:
    """Works like `_fasta_pieces`. Qualities may start with @ or +, so only their count shows where a read ends."""
    lines = enumerate(map(bytes.strip, io.BytesIO(source.text)), 1)
    for number, text in lines:
        if not text or text.startswith(b"#"):
            continue
        if not text.startswith(b"@"):
            raise _bad_read(source, number, "expected the header line of a read, which starts with @")
        header, letters, qualities = _header(source, text, number), [], 0
        for number, text in lines:
            if text.startswith(b"+"):
                break
            letters.append(_letters(source, text, number))
        else:
            raise _bad_read(source, header.line, "this read has no + line")
        header.length = sum(map(len, letters))
        while qualities < header.length and (following := next(lines, None)):
            qualities += len(following[1])
        if qualities != header.length:
            raise _bad_read(
                source, header.line, f"this read does not have a quality for each of its {header.length} bases"
            )
        yield header, b""
        if header.length:
            yield header, b"".join(letters)


def _bad_read(source: Source, line: int, message: str) -> CircspecError:
    hint = f"each read needs a header line, bases, a + line and qualities; {TRUNCATED_HINT}"
    return error("bad_data", message, source.place(line), hint)


def _first_lines(source: Source) -> list[str]:
    return [line.strip() for line in source.head[:200] if line.strip() and not line.startswith((";", "#"))]


def _is_fasta(source: Source) -> bool:
    lines = _first_lines(source)[:2]
    has_header = bool(lines) and lines[0].startswith(">")
    return has_header and (lines[-1].startswith(">") or bool(_LETTERS.match(lines[-1][:1000])))


def _is_fastq(source: Source) -> bool:
    lines = _first_lines(source)
    return (
        len(lines) > 1 and lines[0].startswith("@") and bool(_LETTERS.match(lines[1][:1000])) and "\t" not in lines[1]
    )


FASTA = Format(
    name="fasta",
    summary="Sequences. The name is the first word of the header line",
    endings=(".fa", ".fasta", ".fna", ".fas", ".faa", ".ffn", ".fsa", ".mfa"),
    shapes=("sectors", "bases"),
    coordinates="lengths",
    columns="`name`, `length`, `description`. `circular=true` or `topology=circular` in the header makes it circular",
    recognises=_is_fasta,
    read=partial(_read, _fasta_pieces),
    aliases=("fa", "fna"),
    fields=_FIELDS,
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
    fields=_FIELDS,
)
