"""Reads the depth at each base, as samtools and bedtools write it."""

from itertools import pairwise

from circspec.common.records import replace
from circspec.diagnostics import Log
from circspec.formats.format import TABLE_OPTIONS, Format
from circspec.formats.io.source import Source
from circspec.formats.table import Request, Table
from circspec.formats.text.assemble import ColumnLayout, assemble
from circspec.formats.text.delimiter import majority
from circspec.formats.text.number_formats import approximate, is_whole

_MIN_DEPTH_ROWS = 20


def _recognises_depth(source: Source) -> bool:
    """Whether the positions are consecutive and the third column does not rise with them, as an end would."""
    sample = source.sample
    if sample.header is not None:
        return sample.header[:2] == ["CHROM", "POS"] and sample.width > 2 and sample.header[2].endswith(("am", "-"))
    if not sample.matches_columns(None, is_whole, is_whole):
        return False
    pairs = [(approximate(row[1]), approximate(row[2])) for row in sample.rows if len(row) > 2]
    steps = [(after[0] - before[0], after[1] - before[1]) for before, after in pairwise(pairs)]
    if len(steps) < 2 or not majority(along == 1 for along, _ in steps):
        return False
    # Intervals that start at every base all have one width.
    uneven = len(pairs) >= _MIN_DEPTH_ROWS and majority(up != 1 for _, up in steps)
    return uneven or majority(depth < position for position, depth in pairs)


def _guessed_as(source: Source) -> str | None:
    is_stated = source.sample.header is not None or "depth" in source.file_name
    return None if is_stated else "a position and its depth in each row, and a depth of 0 where there is no row"


def _read_depth(source: Source, request: Request, log: Log) -> Table:
    roles = {"chrom": "chrom", "start": "position", "value": "depth"}
    parsed = assemble(source, request, log, ColumnLayout(list(roles.values()), roles, one_based=True, required=3))
    # With `one_based: false` the rows are points, which cover nothing.
    return replace(parsed.table(), unlisted_are_zero=request.one_based is not False)


DEPTH = Format(
    name="depth",
    guesses="With no header, and no `depth` in the file's name, that three columns are depths if the positions rise "
    "by 1 and the third column does not. Set `format`",
    summary="Depth at each base, from samtools depth or bedtools genomecov -d. A position that is left out has depth 0",
    endings=(),
    shapes=("intervals", "sectors"),
    coordinates="1-based",
    columns="`value` (the first sample's depth), `column4`...",
    recognises=_recognises_depth,
    guessed_as=_guessed_as,
    read=_read_depth,
    options=TABLE_OPTIONS,
)
