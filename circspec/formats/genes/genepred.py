"""Reads UCSC gene tables: genePred, genePredExt and refFlat, each with or without the bin column."""

from functools import partial

import polars as pl

from circspec.diagnostics import Log
from circspec.formats.format import TABLE_OPTIONS, Format
from circspec.formats.intervals.bed import is_list, is_strand, with_blocks
from circspec.formats.io.source import Source
from circspec.formats.table import Request, Table
from circspec.formats.text.assemble import ColumnLayout, assemble
from circspec.formats.text.number_formats import approximate, is_whole
from circspec.formats.text.sample import Sample

_FIELDS = ("chrom", "strand", "txStart", "txEnd", "cdsStart", "cdsEnd", "exonCount", "exonStarts", "exonEnds")
_EXTENDED = ("score", "name2", "cdsStartStat", "cdsEndStat", "exonFrames")
_MAX_BINS = 50_000
_COMPLETENESS = ("none", "unk", "incmpl", "cmpl")


def _leading_names(sample: Sample) -> tuple[str, ...] | None:
    """Returns the names of the columns before `chrom`, or None if this is not a gene table."""
    tests = (is_strand, is_whole, is_whole, is_whole, is_whole, is_whole, is_list, is_list)
    if sample.width <= len(_FIELDS):
        return None
    if [name.lower() for name in sample.header or ()][2:5] == ["start", "end", "strand"]:
        return None  # featureCounts writes its counts where the exons would be
    binned = sample.matches_column(0, lambda cell: approximate(cell) < _MAX_BINS)
    leading = (
        ("name",),
        ("bin", "name") if binned else ("geneName", "transcript_id"),
        ("bin", "geneName", "transcript_id"),
    )
    return next((names for names in leading if sample.matches_columns(*tests, at=len(names) + 1)), None)


def _is_extended(sample: Sample, leading: tuple[str, ...]) -> bool:
    return sample.matches_column(len(leading) + len(_FIELDS) + 2, lambda cell: cell in _COMPLETENESS)


def _kind(source: Source) -> str | None:
    leading = _leading_names(source.sample)
    if leading is None:
        return None
    return "refFlat" if "geneName" in leading else "genePredExt" if _is_extended(source.sample, leading) else "genePred"


def _read(source: Source, request: Request, log: Log, default_leading: tuple[str, ...]) -> Table:
    sample = source.sample
    leading = _leading_names(sample) or default_leading
    if default_leading[0] == "geneName" and leading == ("bin", "name"):
        leading = default_leading  # genes may be named by number
    names = [*leading, *_FIELDS]
    roles = {"chrom": "chrom", "start": "txStart", "end": "txEnd", "strand": "strand"}
    roles["name"] = "geneName" if "geneName" in leading else "name"
    extra = _EXTENDED if _is_extended(sample, leading) else ()
    verbatim = ("transcript_id", "name2", "exonStarts", "exonEnds", "exonFrames")
    parsed = assemble(
        source, request, log, ColumnLayout([*names, *extra], roles, required=len(names), verbatim=verbatim)
    )
    cells, shift = parsed.cells, int(bool(request.one_based))
    starts, ends = cells.lists("exonStarts") - pl.Series([shift]), cells.lists("exonEnds")
    cells.check_list_lengths("exonCount", {"exonStarts": starts, "exonEnds": ends})
    rows = with_blocks(parsed, starts, ends, log) if parsed.roles["start"] == "txStart" else parsed.rows
    rows = rows.with_columns(thickStart=cells.positions("cdsStart") - shift, thickEnd=cells.positions("cdsEnd"))
    return Table(rows, skipped=parsed.skipped)


def _format(name: str, summary: str, endings: tuple[str, ...], columns: str, leading: tuple[str, ...]) -> Format:
    return Format(
        name=name,
        summary=summary,
        endings=endings,
        shapes=("intervals", "sectors"),
        coordinates="0-based, half-open",
        columns=f"{columns}, `strand`, `thickStart`, `thickEnd`, `exonCount`, exons",
        recognises=lambda source: _kind(source) == name,
        read=partial(_read, default_leading=leading),
        options=TABLE_OPTIONS,
    )


FORMATS = (
    _format("genePred", "UCSC gene predictions", (".genepred", ".gp"), "`name`", ("name",)),
    _format("genePredExt", "UCSC gene predictions, extended", (".genepredext",), "`name`, `name2`, `score`", ("name",)),
    _format(
        "refFlat",
        "UCSC genes with their symbols",
        (".refflat",),
        "`name` (the gene), `transcript_id`",
        ("geneName", "transcript_id"),
    ),
)
