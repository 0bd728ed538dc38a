"""Files of chromosomes and their bands: Circos karyotypes and UCSC cytoBand tables."""

import re

import polars as pl

from circspec.common.records import replace
from circspec.diagnostics import Log, counted, suggest
from circspec.formats.format import GRID_OPTIONS, Format
from circspec.formats.io.source import Source
from circspec.formats.sequences.chrom_sizes import check_lengths
from circspec.formats.shapes import extents, sector_rows, sequences_of
from circspec.formats.table import INTERVAL_COLUMNS, LINE, Band, Request, Sequence, Table
from circspec.formats.text.assemble import Layout, Reading, assemble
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


def _check_bands(reading: Reading, bands: pl.Series) -> None:
    backwards = bands & (reading.rows["start"] > reading.rows["end"])
    reading.cells.refuse(backwards, reading.roles["end"], "this band ends at {}, before it starts", "swap the two")


def _recognises_karyotype(source: Source) -> bool:
    """A faulty line must not hide the format, so `chr -` alone is enough."""
    sample = source.sample
    if not sample.holds(0, lambda cell: cell.lower() in ("chr", "band")):
        return False
    banded = "band" in map(str.lower, sample.column(0))
    return "-" in sample.column(1) or (sample.fits(is_number, is_number, at=4) and (banded or not sample.is_numeric(1)))


def _read_karyotype(source: Source, request: Request, log: Log) -> Table:
    roles = {"chrom": "parent", **{name: name for name in _KARYOTYPE_FIELDS if name not in ("parent", "color")}}
    reading = assemble(source, request, log, Layout(_KARYOTYPE_FIELDS, roles, verbatim=["color"], free_form=True))
    kind = reading.cells.required("type").str.to_lowercase()
    hint = "a line is `chr - NAME LABEL START END COLOR` or `band CHROM NAME LABEL START END COLOR`"
    reading.cells.refuse(~kind.is_in(["chr", "band"]), "type", "expected chr or band, found {}", hint)
    is_band = kind == "band"
    reading.cells.filter(~is_band).required("name")
    rows = reading.rows.with_columns(kind, chrom=pl.when(is_band).then("chrom").otherwise(reading.cells.text("name")))
    chromosomes, bands = rows.filter(~is_band), rows.filter(is_band)
    check_lengths(reading.cells.filter(~is_band), chromosomes, "name", "end")
    _check_bands(reading, is_band)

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
    return Table(rows, sequences, reading.skipped)


def _warn_of_stray_bands(source: Source, bands: pl.DataFrame, chromosomes: pl.DataFrame, log: Log) -> None:
    limits = chromosomes.select("chrom", length="end")
    placed = bands.select("chrom", "end", LINE).join(limits, on="chrom", how="left", maintain_order="left")
    unknown, beyond = placed.filter(pl.col("length").is_null()), placed.filter(pl.col("end") > pl.col("length"))
    if not unknown.is_empty():
        name, _, line, _ = unknown.row(0)
        message = f"{counted(unknown.height, 'band')} left out: no chr line defines '{name}'"
        log.warn("stray_band", message, source.place(line), suggest(name, limits["chrom"], "chromosomes"))
    if not beyond.is_empty():
        name, end, line, length = beyond.row(0)
        message = (
            f"{counted(beyond.height, 'band')} past the end: this one reaches {end:,}, but {name} ends at {length:,}"
        )
        log.warn("stray_band", message, source.place(line), "check that both are of one assembly")


def _recognises_cytoband(source: Source) -> bool:
    sample = source.sample
    stained = sample.holds(4, _STAIN.match) or sample.names[4:5] == ["gieStain"]
    return stained and sample.fits(None, is_number, is_number)


def _read_cytoband(source: Source, request: Request, log: Log) -> Table:
    roles = {name: name for name in _CYTOBAND_FIELDS[:4]}
    reading = assemble(source, request, log, Layout(_CYTOBAND_FIELDS, roles, verbatim=["gieStain"]))
    rows = reading.rows
    _check_bands(reading, rows["chrom"].is_not_null())
    if request.shape != "sectors":
        return reading.table()
    sectors = extents(rows)
    bands = rows.filter(pl.col("name").is_not_null() | pl.col("gieStain").is_not_null())
    return Table(sectors, _with_bands(sequences_of(sectors), bands, "gieStain"))


KARYOTYPE = Format(
    name="karyotype",
    summary="Circos karyotype: chr and band lines",
    endings=(),
    shapes=("sectors", "intervals"),
    coordinates="as written",
    columns="`name`, `type`, `label`, `color`; as intervals, the bands",
    recognises=_recognises_karyotype,
    read=_read_karyotype,
    options=GRID_OPTIONS,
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
    options=GRID_OPTIONS,
    aliases=("cytoBandIdeo",),
)
