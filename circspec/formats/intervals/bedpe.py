"""Reads BEDPE, which has pairs of intervals."""

from circspec.common.records import replace
from circspec.diagnostics import Log
from circspec.formats.format import TABLE_OPTIONS, Format
from circspec.formats.intervals.bed import is_score, is_strand
from circspec.formats.intervals.circos_links import has_two_ends
from circspec.formats.intervals.headerless import with_next_column
from circspec.formats.io.source import Source
from circspec.formats.table import LINK_COLUMNS, Request, Table
from circspec.formats.tables.with_roles import read_with_roles
from circspec.formats.text.assemble import ColumnLayout, assemble
from circspec.formats.text.circos_options import is_options
from circspec.formats.text.column_roles import link_roles
from circspec.formats.text.number_formats import is_number
from circspec.formats.text.splitting import column_name
from circspec.formats.text.track_line import parse_settings


def _recognises(source: Source) -> bool:
    sample = source.sample
    if not sample.matches_columns(None, is_number, is_number, None, is_number, is_number):
        return False
    if source.file_name.endswith(".bedpe"):
        return True
    if sample.header is not None or any(map(is_options, sample.column(6))):
        return False
    if sample.matches_columns(is_strand, is_strand, at=8):
        return True
    named = sample.matches_column(7, is_score) and not sample.is_numeric(6)
    return has_two_ends(source) and (named or "-1" in (*sample.column(1), *sample.column(4)))


def _read(source: Source, request: Request, log: Log) -> Table:
    sample = source.sample
    if roles := link_roles(sample):
        return read_with_roles(source, request, log, roles, may_be_unplaced=True).table()
    if sample.width <= len(LINK_COLUMNS) + 1:
        layout = with_next_column(sample, LINK_COLUMNS, None)
    else:
        names = [*LINK_COLUMNS, "name", "score" if sample.matches_column(7, is_score) else column_name(7)]
        names += ["strand", "strand2"] if sample.matches_columns(is_strand, is_strand, at=8) else []
        roles = {name: name for name in names if name != column_name(7)}
        layout = ColumnLayout([*names, *_extra_names(source)[len(names) :]], roles)
    return assemble(source, request, log, replace(layout, may_be_unplaced=True, free_form=False)).table()


def _extra_names(source: Source) -> list[str]:
    """Returns the column names, using IGV's comment such as `#columns color=11;thickness=12`."""
    comments = [line.replace(";", " ") for line in source.sample.comments if line.startswith("#columns")]
    by_number = {number: name for name, number in parse_settings(" ".join(comments)).items()}
    return [by_number.get(str(number), name) for number, name in enumerate(source.sample.names, 1)]


BEDPE = Format(
    name="bedpe",
    summary="Pairs of intervals. A pair with an unknown end is counted and skipped",
    endings=(".bedpe",),
    shapes=("links", "intervals", "flows", "sectors"),
    coordinates="0-based, half-open",
    columns="`name`, `score`, `strand`, `strand2`, `sv_class`",
    recognises=_recognises,
    read=_read,
    options=(*TABLE_OPTIONS, "strands"),
    has_breakpoints=True,
    guesses="Whether the strands are those of reads or of alignments, if no header or type column says. Set `strands`",
)
