"""Gives the bytes and text of a data file, whatever its compression, encoding and line endings."""

import copy
import io
import re
import threading
from collections.abc import Iterator
from contextlib import AbstractContextManager
from functools import cached_property
from pathlib import Path
from typing import IO

import polars as pl
from msgspec import Struct, field

from circspec.common.encoding import (
    FALLBACK,
    apply_fallback,
    decode,
    detect_encoding,
    normalize_line_ends,
    normalize_lines,
    normalize_unicode,
)
from circspec.diagnostics import CircspecError, Log, Place, error
from circspec.formats.io import compression, containers
from circspec.formats.table import Finding, Request
from circspec.formats.text.sample import Sample, sample_frame, sample_lines
from circspec.formats.text.splitting import is_comment

_HEAD_BYTES = (1 << 16, 1 << 20, 1 << 24)  # the head grows until it reaches past the comments
_HEAD_RECORDS = 3
_HEADER_MARKS = ("#", "@HD\t", "@SQ\t", "@RG\t", "@PG\t", "@CO\t")
_SPREAD_ROWS = 200
QUOTED_CHARACTERS = 1 << 16
_COMPRESSED_ENDING = re.compile(r"\.(gz|bgz|bgzf|gzip|bz2|xz)$")


class Findings(Struct):
    """What a reader has found out about a file. It becomes the table's `Reading`."""

    columns: dict[str, Finding] = field(default_factory=dict)  # by role
    coordinates: Finding | None = None  # where the file decides them, and not its format
    strands: Finding | None = None  # what the two strands of a link mean, where the format does not say
    sample: Sample | None = None  # if it was read as a table


class Source:
    """One data file, with cached views of its content for detection and reading.

    `name` is the path to show in messages. The text of a workbook is one sheet, as tab-separated rows.
    """

    is_part = False

    def __init__(self, path: Path, name: str, encoding: str | None = None, request: Request | None = None) -> None:
        self.path = path
        self.name = name
        self.encoding = encoding
        self.request = request or Request()
        self.guessed_line: int | None = None  # the first line that is not UTF-8, once `text` is read
        self.is_ascii = False  # known once `text` is read
        self.findings = Findings()
        self.parsed: object = None  # `Table.parsed` from an earlier request
        self.measures: dict[str, float | None] = {}  # what the parts of a large file need to know of the whole
        self.lock = threading.Lock()  # for `measures`

    def with_request(self, request: Request) -> "Source":
        """Returns a copy that is sampled again under another request."""
        other = copy.copy(self)
        other.request = request
        vars(other).pop("sample", None)
        return other

    def open(self) -> AbstractContextManager[IO[bytes]]:
        """Opens the decompressed stream."""
        return compression.opened(self.path, self.name)

    def chunks(self) -> Iterator[bytes]:
        """Yields the decompressed bytes, a few megabytes at a time."""
        return compression.chunks(self.path, self.name)

    @property
    def file_name(self) -> str:
        """The name of the file in lower case, without a compression extension such as `.gz`."""
        return _COMPRESSED_ENDING.sub("", self.path.name.lower())

    @cached_property
    def compressed(self) -> bool:
        with self.open() as stream:
            return not isinstance(stream, io.BufferedReader)

    @cached_property
    def magic(self) -> bytes:
        """The first bytes after decompression, for telling binary formats apart."""
        return self._start(4096)

    @property
    def is_workbook(self) -> bool:
        return containers.is_workbook(self.magic)

    @property
    def can_stream(self) -> bool:
        """Whether the bytes can be read as text in parts, without decoding the whole file first."""
        return not self.encoding and not self.is_workbook and detect_encoding(self.magic) in (None, "utf-8")

    @cached_property
    def is_binary(self) -> bool:
        if self.is_workbook:
            return False
        wide = (self._codec or "").lower().replace("_", "-").startswith(("utf-16", "utf-32", "utf16", "utf32"))
        return b"\0" in self.magic and not wide

    @cached_property
    def head(self) -> list[str]:
        """The first lines, for telling text formats apart. A binary file has one empty line."""
        if self.is_binary:
            return [""]
        for size in _HEAD_BYTES:
            start = self.text[:size] if self.is_workbook else self._start(size)
            text = normalize_unicode(decode(start, self._codec))
            lines = normalize_lines(text.encode(errors="replace")).decode().split("\n")
            if len(start) < size:
                break
            whole = lines[:-1]
            if sum(bool(line.strip()) and not line.startswith(_HEADER_MARKS) for line in whole) >= _HEAD_RECORDS:
                return whole
        return lines

    @cached_property
    def sample(self) -> Sample:
        """The first rows as cells, with the detected delimiter and header."""
        if self.frame is not None:
            return sample_frame(self.frame, self.request)
        return sample_lines(self.head, self.request, "\t" if self.is_workbook else None)

    @cached_property
    def spread_rows(self) -> list[list[str]]:
        """Rows from all over a file that is longer than its sample, since the first rows are often not typical."""
        if self.frame is not None or not self.sample.is_cut_off:
            return []
        text, lines = self.text, {}
        for step in range(1, _SPREAD_ROWS):
            start = text.find(b"\n", len(text) * step // _SPREAD_ROWS) + 1
            if start:
                lines[start] = text[start : max(text.find(b"\n", start), start)].decode(errors="replace")
        return self.sample.split([line for line in lines.values() if line.strip() and not is_comment(line)])

    @cached_property
    def frame(self) -> pl.DataFrame | None:
        """The typed columns of a Parquet file."""
        return containers.parquet_frame(self.data, self.name) if containers.is_parquet(self.magic) else None

    @property
    def data(self) -> bytes:
        """The whole decompressed file. It is not cached, so that it is not in memory beside `text`."""
        if not self.compressed:
            with self.open() as stream:
                return stream.read()
        whole = io.BytesIO()
        whole.writelines(self.chunks())
        return whole.getvalue()

    @cached_property
    def text(self) -> bytes:
        """The whole file as UTF-8 with LF line ends and no byte-order mark."""
        if self.is_workbook:
            return normalize_lines(containers.sheet_text(self.data, self.path, self.name, self.request.sheet))
        data = self.data
        self.is_ascii = self._codec is None and data.isascii()
        text = normalize_line_ends(data) if self.is_ascii else normalize_lines(self._as_utf8(data))
        if (zero := text.find(b"\0")) >= 0:
            place = Place(self.name, None if self.is_binary else self.line_in_file(text.count(b"\n", 0, zero) + 1))
            raise error("binary_file", "expected text, found binary data", place, "check the file and its `format`")
        return text

    @property
    def is_in_memory(self) -> bool:
        """Whether `text` has been read. It is not if the file was read in parts."""
        return "text" in vars(self)

    def line_in_file(self, line: int) -> int:
        return line

    def warn_of_guessed_encoding(self, log: Log) -> None:
        if self.guessed_line:
            message = f"this line is not UTF-8, so it is read with the Windows encoding {FALLBACK}"
            hint = f"set `encoding: {FALLBACK}` if the text looks correct; if not, set the encoding that the file uses"
            log.warn("guessed_encoding", message, self.place(self.guessed_line), hint)

    def place(self, line: int | None = None, column: int | None = None) -> Place:
        try:
            text = None if line is None or self.is_binary else self._line(line)
        except (CircspecError, UnicodeError):
            text = None
        return Place(self.name, line, column, text)

    def _start(self, size: int) -> bytes:
        with self.open() as stream:
            return stream.read(size)

    @cached_property
    def _codec(self) -> str | None:
        if self.is_workbook:
            return None
        try:
            b"\n".decode(self.encoding or "utf-8", "replace")
        except (LookupError, ValueError):
            hint = "use an encoding such as utf-8, utf-16, cp1252 or shift_jis"
            raise error("bad_option", f"unknown encoding '{self.encoding}'", Place(self.name), hint) from None
        return detect_encoding(self.magic) or self.encoding

    def _as_utf8(self, data: bytes) -> bytes:
        try:
            return normalize_unicode(data.decode(self._codec or "utf-8")).encode()
        except UnicodeDecodeError as fault:
            line = normalize_lines(decode(data[: fault.start], self._codec).encode()).count(b"\n") + 1
        except UnicodeError:
            line = 1
        if self._codec:
            hint = "set `encoding` to the one that the file was saved in, or copy the file again"
            raise error("bad_encoding", f"this line is not valid {self._codec}", self.place(line), hint)
        self.guessed_line = line
        return normalize_unicode(decode(data, None)).encode()

    def _line(self, number: int) -> str | None:
        """Returns one line, without reading the rest of the file."""
        with io.BytesIO(self.text) if self.is_workbook else self.open() as stream:
            reader = io.TextIOWrapper(stream, self._codec or "utf-8", "replace" if self._codec else "surrogateescape")
            try:
                to_skip = number - 1
                while (block := reader.read(1 << 20)) and block.count("\n") < to_skip:
                    to_skip -= block.count("\n")
                rest = block.split("\n", to_skip)[-1] + reader.readline(QUOTED_CHARACTERS)
            finally:
                reader.detach()
        return apply_fallback(rest.partition("\n")[0][:QUOTED_CHARACTERS]).lstrip("\ufeff") if block else None


class FrameSource(Source):
    """A source for rows that are already in memory."""

    def __init__(self, frame: pl.DataFrame, name: str, request: Request) -> None:
        super().__init__(Path(), name, request=request)
        self.frame = containers.with_standard_types(frame)
        self.magic = b"\0"
