"""What a format module declares."""

from collections.abc import Callable
from dataclasses import dataclass

from circspec.data.readers.source import Source
from circspec.data.table import Request, Shape, Table
from circspec.diagnostics import Log


@dataclass(frozen=True)
class Format:
    name: str  # the value of `format:`
    summary: str
    endings: tuple[str, ...]  # lower case, with the dot and without .gz
    shapes: tuple[Shape, ...]  # what it can be read as; the first is what `records` means
    coordinates: str  # how the file counts, for the docs
    columns: str  # its columns beyond the positions, for the docs
    recognises: Callable[[Source], bool]  # from content alone
    read: Callable[[Source, Request, Log], Table]
