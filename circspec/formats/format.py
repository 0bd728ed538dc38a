"""Defines `Format`, which each format module declares."""

from collections.abc import Callable, Mapping

from msgspec import Struct, field

from circspec.diagnostics import Log
from circspec.formats.io.source import Source
from circspec.formats.table import Request, Shape, Table

# A format supports these `data` keys if it reads the file with `load` and `assemble`.
TABLE_OPTIONS = ("columns", "delimiter", "header", "decimal", "one_based")


class Format(Struct, frozen=True):
    """Describes one file format, with the functions that recognise and read it.

    `read` is only asked for a shape in `shapes`, or for `records`. `formats.read` does the rest for every format: it
    handles an empty file, orders the columns, adds a null `LINE`, and derives `sectors` from the extents of the rows
    and `flows` from links.
    """

    name: str  # the value of `format:`
    summary: str
    endings: tuple[str, ...]  # file extensions in lower case, with the dot and without .gz
    shapes: tuple[Shape, ...]  # what it can be read as; the first is what `records` means
    coordinates: str  # its coordinate system, for the docs
    columns: str  # its columns beyond the positions, for the docs
    recognises: Callable[[Source], bool]  # from content alone
    read: Callable[[Source, Request, Log], Table]
    # The TABLE_OPTIONS that `read` supports. Any other is an error, but `columns` is then applied after reading.
    options: tuple[str, ...] = ()
    aliases: tuple[str, ...] = ()  # other values of `format:`
    # For a format with fixed fields: the field that gives each standard column, where its name differs.
    fields: Mapping[str, str] = field(default_factory=dict)
    guesses: str = ""  # for the docs: what the reader infers that the format does not say, and the key that settles it
    # If only the look of its rows points to this format: how they are read. Detection then gives a note.
    guessed_as: Callable[[Source], str | None] = lambda source: None
    has_breakpoints: bool = False  # its links are structural variants or read pairs, whatever their columns show
    allows_points: bool = False  # once `format` names it, rows that end at their start are no sign of counting from 1
    generic: bool = False  # tried only when no other format recognises the content
