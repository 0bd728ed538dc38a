"""Reads copy-number tables: SEG and CNVkit."""

from circspec.diagnostics import Log
from circspec.formats.format import TABLE_OPTIONS, Format
from circspec.formats.io.source import Source
from circspec.formats.table import INTERVAL_COLUMNS, Request, Table
from circspec.formats.tables.plain import read_table
from circspec.formats.tables.with_roles import read_with_roles
from circspec.formats.text import headers
from circspec.formats.text.column_roles import interval_roles
from circspec.formats.text.number_formats import is_number

_MEANS = ("segmean", "segmentmean", "segcn", "meanlog2copyratio", "log2copyratioposterior50")
_SAMPLES = ("sample", "id", "sampleid", "samplename", "gdcaliquot")
_CNVKIT = ("chromosome", "start", "end", "gene", "log2")


def _has_positions(source: Source) -> bool:
    return set(INTERVAL_COLUMNS) <= interval_roles(source.sample).keys()


def _recognises_seg(source: Source) -> bool:
    return headers.find(source.sample.names, _MEANS) is not None and _has_positions(source)


def _read_seg(source: Source, request: Request, log: Log) -> Table:
    sample = source.sample
    names = sample.names
    roles = interval_roles(sample)
    if not _has_positions(source):
        if not sample.matches_columns(None, None, is_number, is_number, None):
            return read_table(source, request, log)
        roles = dict(zip(INTERVAL_COLUMNS, names[1:], strict=False))
    free = [name for index, name in enumerate(names) if name not in roles.values() and sample.is_numeric(index)]
    if mean := headers.find(names, _MEANS) or next(reversed(free), None):
        roles["value"] = mean
    if sample_column := headers.find(names, _SAMPLES) or (names[0] if names[0] not in roles.values() else None):
        roles["name"] = sample_column
    parsed = read_with_roles(source, request, log, roles, one_based=True)
    rows = parsed.rows
    # No 1-based file has a segment at 0, and several tools write SEG from 0.
    if request.one_based is None and (rows["start"] < 0).any():
        rows = rows.with_columns(rows["start"] + 1)
    return Table(rows.with_columns(sample=rows["name"]) if sample_column else rows, skipped=parsed.skipped)


def _read_cnvkit(source: Source, request: Request, log: Log) -> Table:
    log2 = headers.find(source.sample.names, ["log2"])
    if log2 is None or not _has_positions(source):
        return read_table(source, request, log)
    return read_with_roles(source, request, log, interval_roles(source.sample) | {"value": log2}).table()


SEG = Format(
    name="seg",
    summary="Copy-number segments, as DNAcopy, GATK, GISTIC and IGV write them",
    endings=(".seg",),
    shapes=("intervals", "sectors"),
    coordinates="1-based, inclusive; 0-based if a segment starts at 0",
    columns="`value` (the mean), `sample`, and each column under its header",
    recognises=_recognises_seg,
    read=_read_seg,
    options=TABLE_OPTIONS,
)

CNVKIT = Format(
    name="cnvkit",
    summary="CNVkit bins and segments",
    endings=(".cns", ".cnr", ".cnn"),
    shapes=("intervals", "sectors"),
    coordinates="0-based, half-open",
    columns="`value` (log2), `name` (gene), and each column under its header",
    recognises=lambda source: set(_CNVKIT) <= set(map(headers.normalize_header, source.sample.names)),
    read=_read_cnvkit,
    options=TABLE_OPTIONS,
    aliases=("cns", "cnr", "cnn"),
)
