"""A data file's bytes and text, whatever its compression, encoding and line ends."""

import gzip
from functools import cached_property
from pathlib import Path

from circspec.diagnostics import Place


class Source:
    """One data file. `name` is its path as messages show it."""

    def __init__(self, path: Path, name: str, encoding: str | None = None) -> None:
        self.path = path
        self.name = name
        self.encoding = encoding

    @cached_property
    def magic(self) -> bytes:
        """The first bytes after decompression, for telling binary formats apart."""
        return self.data[:4096]

    @cached_property
    def head(self) -> list[str]:
        """The first lines, for telling text formats apart."""
        return self.text[:65536].decode(errors="replace").split("\n")

    @cached_property
    def data(self) -> bytes:
        """The whole file after decompression."""
        raw = self.path.read_bytes()
        return gzip.decompress(raw) if raw.startswith(b"\x1f\x8b") else raw

    @cached_property
    def text(self) -> bytes:
        """The whole file as UTF-8 with LF line ends and no byte-order mark."""
        return self.data.decode(self.encoding or "utf-8-sig").replace("\r\n", "\n").encode()

    def place(self, line: int | None = None, column: int | None = None) -> Place:
        text = None if line is None else self.text.split(b"\n", line)[line - 1].decode()
        return Place(self.name, line, column, text)
