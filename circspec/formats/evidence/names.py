"""Whether a cell is the name of a sequence."""

import re

from circspec.formats.table import KnownSectors

# How the sequences of common assemblies are named.
_USUAL_NAME = re.compile(
    r"(?i:chr|scaf|contig|ctg|super|lg[_-]?\d|node_\d|[a-z]{1,2}tg\d|tig\d)"
    r"|(?:hs|mm|rn|pt|cf|dm|dr|ce|sc|at|os|zm|sb|bt|gg|rm)(?:\d{1,2}|[XY])$"
    r"|(?:[1-9]\d?[A-DLR]?|[XYZW]|MT?|[IVX]{1,5})$|(?:N[CTWZ]_|[A-Z]{2}\d{6})"
)
_HAS_POSITION = re.compile(r":\s*\d")  # a locus or a variant, which only starts with the name of a sequence
_SAVED_AS_FLOAT = re.compile(r"\d+\.0")
is_fraction = re.compile(r"\d+\.(?!0$)\d+").fullmatch


def without_decimal(cell: str, sectors: KnownSectors | None) -> str:
    """pandas saves chromosome 1 as `1.0` if its column has an empty cell. A sector may have that very name, though."""
    if not _SAVED_AS_FLOAT.fullmatch(cell):
        return cell
    is_meant = sectors is None or (sectors.length_of(cell) is None and sectors.length_of(cell[:-2]) is not None)
    return cell[:-2] if is_meant else cell


def is_sequence_name(cell: str, sectors: KnownSectors | None) -> bool:
    """If the sectors are not known yet, the test is whether the cell is spelled as sequences usually are."""
    if sectors is not None:
        return sectors.length_of(cell) is not None
    return _USUAL_NAME.match(cell) is not None and not _HAS_POSITION.search(cell)
