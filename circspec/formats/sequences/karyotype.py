"""Reads chromosomes and their bands from Circos karyotypes and UCSC cytoBand tables."""

import re

import polars as pl

from circspec.common.records import replace
from circspec.diagnostics import Log, counted, suggest
from circspec.formats.format import TABLE_OPTIONS, Format
from circspec.formats.io.source import Source
from circspec.formats.sequences.chrom_sizes import check_lengths
from circspec.formats.shapes import extents, sector_rows, sequences_of
from circspec.formats.table import INTERVAL_COLUMNS, LINE, Band, Request, Sequence, Table
from circspec.formats.text.assemble import ColumnLayout, ParsedRows, assemble
from circspec.formats.text.number_formats import is_number

_STAIN = re.compile(r"(?:gneg|gpos\d*|gvar|acen|stalk)$", re.IGNORECASE)
_KARYOTYPE_FIELDS = ("type", "parent", "name", "label", "start", "end", "color")
_CYTOBAND_FIELDS = (*INTERVAL_COLUMNS, "name", "gieStain")


def _with_bands(sequences: tuple[Sequence, ...], bands: pl.DataFrame, stain: str) -> tuple[Sequence, ...]:
    by_sequence: dict[str, list[Band]] = {}
    stains = pl.col(stain).replace("n/a", None).fill_null("gneg")
    described = bands.select(*INTERVAL_COLUMNS, pl.col("name").fill_null(""), stains)
    for chrom, *band in described.iter_rows():
        by_sequence.setdefault(chrom, []).append(Band(*band))
    return tuple(replace(each, bands=tuple(by_sequence.get(each.name, ()))) for each in sequences)


def _check_bands(parsed: ParsedRows, bands: pl.Series) -> None:
    backwards = bands & (parsed.rows["start"] > parsed.rows["end"])
    parsed.cells.refuse(
        backwards, parsed.roles["end"], "this band ends at {}, before it starts", "swap the start and the end"
    )


def _recognises_karyotype(source: Source) -> bool:
    """Accepts `chr -` alone, so that a bad line does not hide the format."""
    sample = source.sample
    if not sample.matches_column(0, lambda cell: cell.lower() in ("chr", "band")):
        return False
    banded = "band" in map(str.lower, sample.column(0))
    return "-" in sample.column(1) or (
        sample.matches_columns(is_number, is_number, at=4) and (banded or not sample.is_numeric(1))
    )


def _read_karyotype(source: Source, request: Request, log: Log) -> Table:
    roles = {"chrom": "parent", **{name: name for name in _KARYOTYPE_FIELDS if name not in ("parent", "color")}}
    parsed = assemble(source, request, log, ColumnLayout(_KARYOTYPE_FIELDS, roles, verbatim=["color"], free_form=True))
    kind = parsed.cells.required("type").str.to_lowercase()
    hint = "write each line as `chr - NAME LABEL START END COLOR` or `band CHROM NAME LABEL START END COLOR`"
    parsed.cells.refuse(~kind.is_in(["chr", "band"]), "type", "expected chr or band, found {}", hint)
    is_band = kind == "band"
    parsed.cells.filter(~is_band).required("name")
    rows = parsed.rows.with_columns(kind, chrom=pl.when(is_band).then("chrom").otherwise(parsed.cells.text("name")))
    chromosomes, bands = rows.filter(~is_band), rows.filter(is_band)
    check_lengths(parsed.cells.filter(~is_band), chromosomes, "name", "end")
    _check_bands(parsed, is_band)

    if chromosomes.is_empty():
        sequences = sequences_of(extents(bands))
    else:
        sequences = sequences_of(chromosomes)
        _warn_of_stray_bands(source, bands, chromosomes, log)
    sequences = _with_bands(sequences, bands, "color")
    if request.shape == "sectors":
        rows = sector_rows(sequences) if chromosomes.is_empty() else chromosomes
    elif request.shape == "intervals" and not bands.is_empty():
        rows = bands
    return Table(rows, sequences, parsed.skipped)


def _warn_of_stray_bands(source: Source, bands: pl.DataFrame, chromosomes: pl.DataFrame, log: Log) -> None:
    limits = chromosomes.select("chrom", length="end")
    placed = bands.select("chrom", "end", LINE).join(limits, on="chrom", how="left", maintain_order="left")
    unknown, beyond = placed.filter(pl.col("length").is_null()), placed.filter(pl.col("end") > pl.col("length"))
    if not unknown.is_empty():
        name, _, line, _ = unknown.row(0)
        message = f"skipped {counted(unknown.height, 'band')}: no chr line defines '{name}'"
        log.warn("stray_band", message, source.place(line), suggest(name, limits["chrom"], "chromosomes"))
    if not beyond.is_empty():
        name, end, line, length = beyond.row(0)
        message = (
            f"{counted(beyond.height, 'band')} past the chromosome's end: this one ends at {end:,}, "
            f"but {name} ends at {length:,}"
        )
        log.warn("stray_band", message, source.place(line), "check that bands and lengths are from the same assembly")


def _recognises_cytoband(source: Source) -> bool:
    sample = source.sample
    stained = sample.matches_column(4, _STAIN.match) or sample.names[4:5] == ["gieStain"]
    return stained and sample.matches_columns(None, is_number, is_number)


def _read_cytoband(source: Source, request: Request, log: Log) -> Table:
    roles = {name: name for name in _CYTOBAND_FIELDS[:4]}
    parsed = assemble(source, request, log, ColumnLayout(_CYTOBAND_FIELDS, roles, verbatim=["gieStain"]))
    rows = parsed.rows
    _check_bands(parsed, rows["chrom"].is_not_null())
    if request.shape != "sectors":
        return parsed.table()
    sectors = extents(rows)
    bands = rows.filter(pl.col("name").is_not_null() | pl.col("gieStain").is_not_null())
    return Table(sectors, _with_bands(sequences_of(sectors), bands, "gieStain"), parsed.skipped)


KARYOTYPE = Format(
    name="karyotype",
    summary="A Circos karyotype, with chr and band lines",
    endings=(),
    shapes=("sectors", "intervals"),
    coordinates="as written",
    columns="`name`, `type`, `label`, `color`. As intervals, the rows are the bands",
    recognises=_recognises_karyotype,
    read=_read_karyotype,
    options=TABLE_OPTIONS,
    aliases=("circos-karyotype",),
)
CYTOBAND = Format(
    name="cytoBand",
    summary="UCSC chromosome bands",
    endings=(".cytoband",),
    shapes=("intervals", "sectors"),
    coordinates="0-based, half-open",
    columns="`name`, `gieStain`",
    recognises=_recognises_cytoband,
    read=_read_cytoband,
    options=TABLE_OPTIONS,
    aliases=("cytoBandIdeo",),
)
