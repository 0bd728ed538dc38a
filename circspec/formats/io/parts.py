"""Cuts a large text file into parts, each of which a reader can take for a small file."""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from circspec.diagnostics import Place
from circspec.formats.io import compression
from circspec.formats.io.source import QUOTED_CHARACTERS, Source

PART_BYTES = 1 << 24
LARGE_TEXT_BYTES = 1 << 25  # a smaller file is read whole, with all its columns
_USUAL_EXPANSION = 8
_PROBE_BYTES, _PROBE_SPACING = 1 << 11, 1 << 17


class WholeFileNeededError(Exception):
    """The parts of this file cannot be read apart, as when two records in different parts belong together."""


class Part(Source):
    """The header of a file, and some of the lines below it.

    Its lines are numbered as if it were the whole file. `place` and `line_in_file` give the file's own numbers.
    """

    is_part = True

    def __init__(self, whole: Source, data: bytes, header_lines: int, lines_left_out: int) -> None:
        super().__init__(whole.path, whole.name, request=whole.request)
        self.whole, self._data = whole, data
        self.header_lines, self.lines_left_out = header_lines, lines_left_out
        self.magic, self.head, self.sample = whole.magic, whole.head, whole.sample

    @property
    def data(self) -> bytes:
        return self._data

    def line_in_file(self, line: int) -> int:
        return line if line <= self.header_lines else line + self.lines_left_out

    def place(self, line: int | None = None, column: int | None = None) -> Place:
        if line is None:
            return Place(self.name)
        # An error in decoding has a place too, and then there is no `text`.
        found = (self.text if self.is_in_memory else self.data).split(b"\n", line)[line - 1 : line]
        text = found[0][:QUOTED_CHARACTERS].decode(errors="replace") if found else None
        return Place(self.name, self.line_in_file(line), column, text)


def is_large(path: Path) -> bool:
    size = path.stat().st_size
    if size * compression.MAX_EXPANSION < LARGE_TEXT_BYTES or size >= LARGE_TEXT_BYTES:
        return size >= LARGE_TEXT_BYTES
    with suppress(OSError):
        # The genotypes of many samples expand far more than other text does.
        expansion = compression.expansion_at_start(path)
        return expansion > 0 and size * max(expansion, _USUAL_EXPANSION) >= LARGE_TEXT_BYTES
    return False


def parts_of(source: Source, header_lines: int) -> Iterator[Part]:
    """Yields the parts in order. Each starts with the file's first `header_lines` lines."""
    header, left_out = None, 0
    pending: list[Any] = []
    size = 0
    for chunk in source.chunks():
        end = chunk.rfind(b"\n") + 1
        size += len(chunk)
        if size < PART_BYTES or not end:
            pending.append(chunk)
            continue
        part = Part(source, b"".join([header or b"", *pending, memoryview(chunk)[:end]]), header_lines, left_out)
        records = count_byte(part.text, "\n") - header_lines
        if records <= 0:
            pending.append(chunk)
            continue
        header = part.data[: _end_of_lines(part.data, header_lines)] if header is None else header
        yield part
        pending, size, left_out = [chunk[end:]], 0, left_out + records
    if header is None or any(pending):
        yield Part(source, b"".join([header or b"", *pending]), header_lines, left_out)


def excerpt_of(source: Source, header_lines: int) -> Part:
    """Returns the header, a few lines from every 128 kB, and the last lines. Only the header's numbers are true."""
    first = next(parts_of(source, header_lines)).data
    start = _end_of_lines(first, header_lines)
    pieces = [first[:start]]
    for at, probe in enumerate(_probes(source, start)):
        pieces.append(probe[probe.find(b"\n") + 1 if at else 0 : probe.rfind(b"\n") + 1])
    return Part(source, b"".join(pieces), header_lines, 0)


def _probes(source: Source, start: int) -> Iterator[bytes]:
    if source.compressed:
        last = b""
        for last in source.chunks():
            yield from (last[at : at + _PROBE_BYTES] for at in range(start, len(last), _PROBE_SPACING))
            start = max(start - len(last), 0)
        yield last[-_PROBE_BYTES:]
        return
    size = source.path.stat().st_size
    with source.open() as stream:
        for at in (*range(start, size, _PROBE_SPACING), max(size - _PROBE_BYTES, start)):
            stream.seek(at)
            yield stream.read(_PROBE_BYTES)


def count_byte(text: bytes, character: str, start: int = 0) -> int:
    """Works like `bytes.count`, but is several times as fast, and lets other threads run."""
    codes, step = np.frombuffer(text, np.uint8), 1 << 19
    return sum(int(np.count_nonzero(codes[at : at + step] == ord(character))) for at in range(start, len(codes), step))


def _end_of_lines(data: bytes, count: int) -> int:
    end = 0
    for _ in range(count):
        end = data.find(b"\n", end) + 1
    if data.count(b"\r", 0, end) > data.count(b"\r\n", 0, end):
        raise WholeFileNeededError  # the header has two kinds of line end
    return end
