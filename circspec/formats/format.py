"""What a format module declares."""

from collections.abc import Callable

from msgspec import Struct

from circspec.diagnostics import Log
from circspec.formats.io.source import Source
from circspec.formats.table import Request, Shape, Table

# The keys that a format honours by loading its cells through `text.load` and its columns through `assemble`.
GRID_OPTIONS = ("columns", "delimiter", "header", "decimal", "one_based")


class Format(Struct, frozen=True):
    """One file format.

    `read` is only asked for a shape in `shapes`, or for `records`. It may leave these to the registry: an empty
    file, the order of columns, a null `LINE`, `sectors` from the rows' extents, and `flows` from links.
    """

    name: str  # the value of `format:`
    summary: str
    endings: tuple[str, ...]  # lower case, with the dot and without .gz
    shapes: tuple[Shape, ...]  # what it can be read as; the first is what `records` means
    coordinates: str  # how the file counts, for the docs
    columns: str  # its columns beyond the positions, for the docs
    recognises: Callable[[Source], bool]  # from content alone
    read: Callable[[Source, Request, Log], Table]
    # Which of GRID_OPTIONS `read` honours. The registry applies `columns` by name for the rest, and refuses the others.
    options: tuple[str, ...] = ()
    aliases: tuple[str, ...] = ()  # other values of `format:`
    generic: bool = False  # tried only when no other format knows the content
