"""Reads BED3 to BED12, with any extra columns."""

import math
from collections.abc import Sequence

import polars as pl

from circspec.common.records import replace
from circspec.diagnostics import Log, counted
from circspec.formats.evidence.measures import counts_rows
from circspec.formats.format import TABLE_OPTIONS, Format
from circspec.formats.intervals.headerless import is_word, with_fourth_as_strand, with_next_column
from circspec.formats.io.source import Source
from circspec.formats.table import BLOCK_ENDS, BLOCK_STARTS, INTERVAL_COLUMNS, Request, Table
from circspec.formats.tables.guessed import guess_layout, read_guessed
from circspec.formats.tables.plain import read_table
from circspec.formats.text.assemble import ColumnLayout, ParsedRows, assemble
from circspec.formats.text.delimiter import majority
from circspec.formats.text.number_formats import approximate, is_missing, is_number, is_whole
from circspec.formats.text.sample import Sample
from circspec.formats.text.splitting import column_name
from circspec.formats.text.track_line import first_track, row_colors

FIELDS = (
    *(*INTERVAL_COLUMNS, "name", "score", "strand"),
    *("thickStart", "thickEnd", "itemRgb", "blockCount", "blockSizes", "blockStarts"),
)
_TEXT_FIELDS = ("itemRgb", "blockSizes", "blockStarts")


def is_strand(cell: str) -> bool:
    return cell in ("+", "-", ".", "*", "?")


def is_score(cell: str) -> bool:
    return is_number(cell) or is_missing(cell)


def is_list(cell: str) -> bool:
    return cell.replace(",", "").replace(" ", "").removesuffix(".0").isdecimal()


def without_bin(sample: Sample) -> tuple[tuple[str, ...], Sample]:
    """Returns the name of UCSC's leading `bin` column if it is present, and the sample without that column."""
    if not sample.matches_columns(is_whole, is_word, is_whole, is_whole):
        return (), sample
    return ("bin",), replace(sample, rows=[row[1:] for row in sample.rows], header=sample.header and sample.header[1:])


def standard_fields(sample: Sample) -> int:
    """Returns the number of standard BED columns, which is 3 if the sixth column is not a strand."""
    if not sample.matches_columns(is_number, is_number, None, None, is_strand, at=1):
        return 3
    votes = [vote for vote in map(_has_thick_part, sample.rows) if vote is not None]
    if not sample.matches_columns(is_score, is_score, at=6) or (votes and not majority(votes)):
        return 6
    if not sample.matches_column(8, lambda cell: is_list(cell) or cell[0] in "#."):
        return 8
    return 12 if sample.matches_columns(is_whole, is_list, is_list, at=9) else 9


def _has_thick_part(row: list[str]) -> bool | None:
    """Whether the seventh and eighth fields are a thick part. Returns None if the row does not show."""
    if len(row) < 8:
        return None
    start, end, first, last = (approximate(row[index]) for index in (1, 2, 6, 7))
    if not math.isnan(start + end + first + last) and (first or last):
        return start - 1 <= first <= last + 1 <= end + 2
    # Zeros and dots stand for no thick part, but bedtools also adds them to BED6 where nothing overlaps.
    if len(row) > 8 and approximate(row[8]) == end - start > 0:
        return False  # the length, from bedtools coverage
    has_color_or_blocks = any(cell.count(",") > 1 or cell.startswith("#") or cell.endswith(",") for cell in row[8:12])
    return has_color_or_blocks or None


def read_fields(source: Source, request: Request, log: Log, layout: ColumnLayout) -> ParsedRows:
    """Reads a file that starts with BED's columns, with its blocks and colours. `layout` gives the other roles."""
    names = layout.names
    roles = {name: name for name in FIELDS[:6] if name in names} | dict(layout.roles)
    parsed = assemble(source, request, log, replace(layout, roles=roles, verbatim=(*_TEXT_FIELDS, *layout.verbatim)))
    cells, rows = parsed.cells, parsed.rows
    if "thickEnd" in names:
        shift = int(bool(request.one_based))
        rows = rows.with_columns(cells.positions("thickStart", True) - shift, cells.positions("thickEnd", True))
    if "blockStarts" in names and roles["start"] == "start":
        sizes, starts = cells.lists("blockSizes"), cells.lists("blockStarts") + rows["start"].cast(pl.Int64)
        cells.check_list_lengths("blockCount", {"blockSizes": sizes, "blockStarts": starts})
        rows = with_blocks(replace(parsed, rows=rows), starts, starts + sizes, log)
    return replace(parsed, rows=rows.with_columns(row_colors(source, rows)))


def with_blocks(parsed: ParsedRows, starts: pl.Series, ends: pl.Series, log: Log) -> pl.DataFrame:
    rows = parsed.rows
    outside = (starts.list.min() < rows["start"]) | (ends.list.max() > rows["end"])
    outside &= rows["start"] <= rows["end"]
    if outside.any():
        message = f"{counted(int(outside.sum()), 'row')} with blocks that extend outside the feature"
        log.warn("stray_block", message, parsed.cells.place(outside.arg_true()[0]), "check the blocks' positions")
    return rows.with_columns(starts.alias(BLOCK_STARTS), ends.alias(BLOCK_ENDS))


def field_names(sample: Sample, count: int, before: Sequence[str] = ()) -> list[str]:
    """Returns BED's first `count` names. A fifth column that is not a score is named by its number."""
    names = [*before, *FIELDS[:count]]
    if count > 4 and not sample.matches_column(4, is_score) and any(sample.column(4)):
        names[len(before) + 4] = column_name(len(before) + 4)
    return names


def _read(source: Source, request: Request, log: Log) -> Table:
    before, sample = without_bin(source.sample)
    count = standard_fields(sample)
    if sample.header is not None and count < 8:
        table = read_table(source, request, log)
        return replace(table, rows=table.rows.with_columns(row_colors(source, table.rows)))
    if count == 3 and not before and sample.header is None and (guessed := guess_layout(source, request, log)):
        return read_guessed(source, request, log, guessed)
    # Many tools write a number where BED has its name. It may be a value, or the number of the row.
    numeric = sample.is_numeric(3) and not counts_rows(sample.column(3))
    if numeric and request.uses_value and "value" not in request.columns and sample.width > 4:
        message = "the values are read from the fourth column, which has numbers where BED has names"
        hint = f"set `columns: {{value: {len(before) + 4}}}` to confirm this, or choose another column"
        log.note("guessed_value", message, source.place(sample.first_line), hint)
    fourth = request.fourth if numeric or request.fourth == "name" else None
    if count > 3:
        roles = {"value": "name"} if fourth == "value" else {}
        layout = ColumnLayout(field_names(sample, count, before), roles, free_form=True)
    else:
        fourth = "name" if sample.is_numeric(3) and not numeric else fourth
        layout = _short_layout(
            source, with_next_column(source.sample, (*before, *INTERVAL_COLUMNS), fourth), len(before)
        )
        layout = with_fourth_as_strand(source, request, log, layout)
    return read_fields(source, request, log, layout).table()


def _short_layout(source: Source, layout: ColumnLayout, shift: int) -> ColumnLayout:
    """Names the fifth column of a file with no strand in the sixth: a score, a strand, or mosdepth's mean depth."""
    sample, names = source.sample, list(layout.names)
    roles = {role: name for role, name in layout.roles.items() if role != "bin"}
    fifth = 4 + shift
    if sample.matches_column(fifth, lambda cell: cell in "+-"):
        names[fifth] = "strand"
    elif sample.is_numeric(fifth) and (sample.width == fifth + 1 or "name" in roles):
        names[fifth] = "score"
        if source.file_name.endswith(".regions.bed"):
            roles |= {"name": names[fifth - 1], "value": "score"}
    return replace(layout, names=names, roles=roles)


def _recognises(source: Source) -> bool:
    _, sample = without_bin(source.sample)
    count = standard_fields(sample)
    if sample.header is not None:
        return count >= 8
    scored = sample.width == 5 and sample.matches_columns(is_word, is_number, at=3) and sample.delimiter == "\t"
    return sample.matches_columns(None, is_whole, is_whole) and (count > 3 or scored or bool(first_track(source)))


BED = Format(
    name="bed",
    guesses="That numbers in the name column are values, unless they count the rows; and the position columns and "
    "the strand, as for `circos`. Set `columns`",
    summary="BED3 to BED12, with any extra columns",
    endings=(".bed", *(f".bed{count}" for count in range(3, 13))),
    shapes=("intervals", "sectors"),
    coordinates="0-based, half-open",
    columns="`name`, `score`, `strand`, `thickStart`, `thickEnd`, `itemRgb`, blocks. "
    "A numeric fourth column is `value`",
    recognises=_recognises,
    read=_read,
    options=TABLE_OPTIONS,
    aliases=tuple(f"bed{count}" for count in range(3, 13)),
    generic=True,
)
