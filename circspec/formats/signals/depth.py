"""Reads the depth at each base, as samtools and bedtools write it."""

from itertools import pairwise

from circspec.diagnostics import Log
from circspec.formats.format import GRID_OPTIONS, Format
from circspec.formats.io.source import Source
from circspec.formats.table import Request, Table
from circspec.formats.text.assemble import Layout, assemble
from circspec.formats.text.delimiter import most
from circspec.formats.text.number_formats import is_whole, roughly

_LEAST_DEPTH_ROWS = 20


def _recognises_depth(source: Source) -> bool:
    """Base after base, with a third column that does not keep step as an end would."""
    sample = source.sample
    if sample.header is not None:
        return sample.header[:2] == ["CHROM", "POS"] and sample.width > 2 and sample.header[2].endswith(("am", "-"))
    if not sample.fits(None, is_whole, is_whole):
        return False
    pairs = [(roughly(row[1]), roughly(row[2])) for row in sample.rows if len(row) > 2]
    steps = [(after[0] - before[0], after[1] - before[1]) for before, after in pairwise(pairs)]
    if len(steps) < 2 or not most(along == 1 for along, _ in steps):
        return False
    level = len(pairs) >= _LEAST_DEPTH_ROWS and most(up <= 0 for _, up in steps)
    return level or most(depth < position for position, depth in pairs)


def _read_depth(source: Source, request: Request, log: Log) -> Table:
    roles = {"chrom": "chrom", "start": "position", "value": "depth"}
    return assemble(source, request, log, Layout(list(roles.values()), roles, one_based=True, required=3)).table()


DEPTH = Format(
    name="depth",
    summary="Depth at each base, from samtools depth or bedtools genomecov -d",
    endings=(),
    shapes=("intervals", "sectors"),
    coordinates="1-based",
    columns="`value` (the first sample's depth), `column4`...",
    recognises=_recognises_depth,
    read=_read_depth,
    options=GRID_OPTIONS,
)
