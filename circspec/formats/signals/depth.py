"""Reads the depth at each base, as samtools and bedtools write it."""

from itertools import pairwise

import polars as pl

from circspec.common.records import replace
from circspec.diagnostics import Log, Place
from circspec.formats.format import TABLE_OPTIONS, Format
from circspec.formats.io.source import Source
from circspec.formats.table import Request, Table
from circspec.formats.text.assemble import ColumnLayout, assemble
from circspec.formats.text.delimiter import majority
from circspec.formats.text.number_formats import approximate, is_whole

_MIN_DEPTH_ROWS = 20
_ABRUPT_DEPTH = 5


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


def _note_regions(rows: pl.DataFrame, source: Source, request: Request, log: Log) -> None:
    """Where reads run out, the depth falls to about 1 first. A file of chosen regions stops at any depth."""
    if request.format or rows.height < _MIN_DEPTH_ROWS or "value" not in rows.columns:
        return
    is_first = (pl.col("start") != pl.col("end").shift()).fill_null(True)
    edges = rows.select("chrom", "end", "value").filter(
        rows.select(is_first | is_first.shift(-1, fill_value=True)).to_series()
    )
    if not edges.select(((pl.col("value") >= _ABRUPT_DEPTH) | (pl.col("value") == 0)).mean() > 0.5).item():
        return
    sectors, ends = request.sectors, edges.group_by("chrom").agg(pl.max("end"))
    length = sum((sectors and sectors.length_of(name)) or end for name, end in ends.iter_rows())
    if 2 * rows.height < length:
        message = "this file seems to have some regions only, and every position outside them is taken to have depth 0"
        hint = "set `format: depth` to confirm this; if the depth there is not known, also set `filter: value > 0`"
        log.note("depth_of_regions", message, Place(source.name), hint)


def _read_depth(source: Source, request: Request, log: Log) -> Table:
    roles = {"chrom": "chrom", "start": "position", "value": "depth"}
    parsed = assemble(source, request, log, ColumnLayout(list(roles.values()), roles, one_based=True, required=3))
    if request.shape == "intervals" and request.one_based is not False:
        _note_regions(parsed.rows, source, request, log)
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
