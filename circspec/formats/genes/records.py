"""Builds the table that GenBank, EMBL and SnapGene files give: sequences with their features."""

import re
from collections.abc import Callable, Iterable, Iterator
from typing import Any

import polars as pl
from msgspec import Struct

from circspec.common.records import replace
from circspec.diagnostics import Log, counted, error
from circspec.formats.genes.locations import Location, LocationPart, locate, locate_apart, looks_trans_spliced
from circspec.formats.io.compression import CHUNK_BYTES
from circspec.formats.io.source import Source
from circspec.formats.sequence_tables import sequence_table
from circspec.formats.table import BLOCK_ENDS, BLOCK_STARTS, LINE, WEIGHT, Biosource, Request, Sequence, Table
from circspec.formats.text.cells import Cells
from circspec.formats.text.key_values import pivot_lists
from circspec.formats.text.tags import add_file_columns

_BARE = "\0"  # stands for the value of a qualifier that has none
_BETWEEN = "\x1f"  # the qualifiers of a feature
_NAME_KEYS = ("label", "gene", "name", "standard_name", "locus_tag", "product", "mobile_element_type", "organism")
_TRANS_SPLICING = re.compile(r"(?i)trans_splicing|exception=.*trans.?splic")
_PLACEHOLDER = re.compile(r"(?i)exported|untitled|unnamed|unknown|plasmid|\.")  # names that plasmid editors fill in
_SCHEMA: dict[str, Any] = {
    "chrom": pl.String,
    "type": pl.String,
    "strand": pl.String,
    "partial": pl.Boolean,
    BLOCK_STARTS: pl.String,
    BLOCK_ENDS: pl.String,
    LINE: pl.UInt32,
    WEIGHT: pl.Int64,
}
FIELDS = {
    "start": "the location",
    "end": "the location",
    "strand": "the location",
    "type": "the feature's key",
    "name": "the first of /label, /gene, /name, /standard_name, /locus_tag and /product",
}


class Feature(Struct, frozen=True):
    """One entry of a feature table."""

    kind: str
    parts: list[LocationPart]  # without those on other sequences
    qualifiers: list[str]  # each as `key=value`, or as `key` alone
    partial: bool = False
    line: int | None = None


class Record(Struct, frozen=True):
    """One sequence of the file. Its features are parsed only if they are needed."""

    line: int | None
    locus: str  # the name that its author gave it
    length: int
    circular: bool
    letters: bytes
    features: Callable[[], Iterable[Feature]]
    accessions: tuple[str, ...] = ()  # with its version, and without
    other_names: tuple[str, ...] = ()
    biosource: Biosource | None = None


def _sequences(source: Source, records: list[Record]) -> list[Sequence]:
    """Names each sequence by its accession, or by its locus if records have the same accession."""
    choices = (
        [(*record.accessions, record.locus, *record.other_names) for record in records],
        [(record.locus,) for record in records],
        [(*record.other_names, record.locus) for record in records],
    )
    names = next((each for each in choices if len({own[0] for own in each}) == len(records)), choices[1])
    sequences = []
    for record, own in zip(records, names, strict=True):
        name, *aliases = dict.fromkeys(filter(None, own)) or [source.path.name.partition(".")[0]]
        sequences.append(
            Sequence(
                name,
                record.length,
                label=source.path.stem if _PLACEHOLDER.fullmatch(name) and len(records) == 1 else None,
                circular=record.circular,
                aliases=tuple(aliases),
                biosource=record.biosource,
            )
        )
    return sequences


def _locations(feature: Feature, record: Record, splits: bool) -> list[Location]:
    parts = feature.parts
    if splits and len(parts) > 1:
        is_marked = any(map(_TRANS_SPLICING.match, feature.qualifiers))
        if is_marked or looks_trans_spliced(parts, record.length, record.circular):
            return locate_apart(parts, record.length)
    return [locate(parts, record.length, record.circular)] if parts else []


def _feature_rows(source: Source, records: list[Record], sequences: list[Sequence], splits: bool) -> pl.DataFrame:
    """With `splits`, each part of a trans-spliced feature is a row, because nothing of it lies between them."""
    features: list[tuple[Any, ...]] = []
    qualifiers = []
    for record, sequence in zip(records, sequences, strict=True):
        for feature in record.features():
            places: list[Location | None] = [*_locations(feature, record, splits)]
            for index, place in enumerate(places or [None]):
                starts, ends = (
                    (",".join(map(str, own)) for own in zip(*place.blocks, strict=True)) if place else (None, None)
                )
                strand, weight = place and place.strand, int(index == 0)
                features.append(
                    (sequence.name, feature.kind, strand, feature.partial, starts, ends, feature.line, weight)
                )
                qualifiers.append(_BETWEEN.join(feature.qualifiers))
    # Polars takes lists from Python one at a time, and splits texts far faster.
    rows = pl.DataFrame(features, _SCHEMA, orient="row")
    rows = rows.with_columns(pl.col(BLOCK_STARTS, BLOCK_ENDS).str.split(",").cast(pl.List(pl.Int64)))
    rows = rows if (rows[WEIGHT] == 0).any() else rows.drop(WEIGHT)
    cells = Cells(source, rows.select(LINE))
    texts = pivot_lists(
        cells, "the feature table", pl.Series(qualifiers, dtype=pl.String).str.split(_BETWEEN), bare=_BARE
    )
    flags = {text.name for text in texts if (text == _BARE).all()}
    cells = cells.with_columns(*(text.str.replace_many(["\n", _BARE], [" ", "true"]) for text in texts))
    joined = pl.col(BLOCK_STARTS).list.len() > 1
    rows = rows.with_columns(
        pl.when(joined).then(pl.col(BLOCK_STARTS, BLOCK_ENDS)).name.keep(),
        start=pl.col(BLOCK_STARTS).list.min(),
        end=pl.col(BLOCK_ENDS).list.max(),
        name=_name(cells),
    )
    typed = [cells.frame[key].is_not_null() if key in flags else cells.inferred(key) for key in cells.names]
    return add_file_columns(rows, typed, "qualifier")


def _name(cells: Cells) -> pl.Expr:
    """Returns the first qualifier that names a feature. For an RNA, the product is preferred to the locus tag."""
    given = {key: pl.lit(cells.frame[key]) for key in _NAME_KEYS if key in cells.names}
    names = list(given.values())
    if "product" in given and "locus_tag" in given:
        names.insert(
            list(given).index("locus_tag"), pl.when(pl.col("type").is_in(["tRNA", "rRNA"])).then(given["product"])
        )
    return pl.coalesce(*names, "type")


class Parsed(Struct):
    """The records of a file, and their rows once they are made. One parse serves every request."""

    records: list[Record]
    warnings: Log
    rows: dict[bool, pl.DataFrame] = {}  # by whether trans-spliced features are split


def record_table(source: Source, request: Request, log: Log, parse: Callable[[Source, Log], list[Record]]) -> Table:
    parsed = source.parsed
    if not isinstance(parsed, Parsed):
        parsed = Parsed(parse(source, warnings := Log()), warnings)
        source.warn_of_guessed_encoding(warnings)
    for warning in parsed.warnings.diagnostics:
        log.add(warning)
    return replace(_table(source, request, log, parsed), parsed=parsed)


def _table(source: Source, request: Request, log: Log, parsed: Parsed) -> Table:
    records = parsed.records
    sequences = _sequences(source, records)

    def bases() -> Iterator[tuple[str, int, bytes]]:
        for record, sequence in zip(records, sequences, strict=True):
            for offset in range(0, len(record.letters), CHUNK_BYTES):
                yield sequence.name, offset, record.letters[offset : offset + CHUNK_BYTES]

    bare = [record for record in records if not record.letters]
    if request.shape == "bases" and bare:
        hint = "download the full record, or use a FASTA file"
        message = f"{counted(len(bare), 'record')} with no bases"
        if len(bare) == len(records):
            raise error("no_bases", f"this file has only {message}", source.place(bare[0].line), hint)
        log.warn("no_bases", f"this file has {message}", source.place(bare[0].line), hint)
    if request.shape in ("sectors", "bases"):
        lines = pl.Series(LINE, [record.line for record in records], pl.UInt32)
        return sequence_table(source, request, sequences, bases, lines)
    if (splits := request.shape == "intervals") not in parsed.rows:
        parsed.rows[splits] = _feature_rows(source, records, sequences, splits)
    rows = parsed.rows[splits]
    elsewhere = rows["start"].null_count() if request.shape == "intervals" else 0
    table = Table(rows, tuple(sequences), bases=bases if len(bare) < len(records) else None)
    if elsewhere:
        return replace(table, rows=rows.drop_nulls("start"), skipped={"on_another_sequence": elsewhere})
    return table
