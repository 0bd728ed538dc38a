"""Declares the tables of GATK and Picard, which start with a SAM header."""

from circspec.common.records import replace
from circspec.diagnostics import Log
from circspec.formats.alignments.sam import SAM, has_sam_header
from circspec.formats.intervals.bed import is_strand
from circspec.formats.io.source import Source
from circspec.formats.table import Request, Table
from circspec.formats.text.number_formats import is_whole
from circspec.formats.tool_tables.declaration import FieldLayout, HeaderLayout, tool_table

_INTERVAL_LIST = {"chrom": None, "start": is_whole, "end": is_whole, "strand": is_strand, "name": None}
_TABLES = tool_table(
    "gatk",
    "A table of GATK or a Picard `.interval_list`, below a SAM header that gives the lengths of the sequences",
    HeaderLayout(
        signature=(),
        roles={"chrom": "CONTIG", "start": "START|POSITION", "end": "END", "value": "LOG2_COPY_RATIO|COUNT"},
    ),
    FieldLayout(fields=_INTERVAL_LIST, widths=(4, 5), roles={name: name for name in _INTERVAL_LIST}),
    columns="`value` (`LOG2_COPY_RATIO` or `COUNT`) and each column under its header; in a list, `strand` and `name`",
    guesses="The value, if only one other column has measurements. Set `value`",
    aliases=("interval_list",),
)


def _read(source: Source, request: Request, log: Log) -> Table:
    if not any(line.startswith("@SQ") for line in source.head):
        return _TABLES.read(source, request, log)
    declared = SAM.read(source, Request(shape="sectors"), log)
    if request.shape == "sectors":
        return declared
    return replace(_TABLES.read(source, request, log), sequences=declared.sequences)


GATK = replace(_TABLES, recognises=lambda source: has_sam_header(source) and _TABLES.recognises(source), read=_read)
