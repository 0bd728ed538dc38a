"""Reads NCBI's five-column feature table, which Prokka writes as `.tbl`."""

import re

import polars as pl

from circspec.diagnostics import Log, error
from circspec.formats.format import Format
from circspec.formats.io.source import Source
from circspec.formats.table import BLOCK_ENDS, BLOCK_STARTS, LINE, Request, Table
from circspec.formats.text.columns_key import with_free_name
from circspec.formats.text.loading import read_lines
from circspec.formats.text.splitting import TEXT

_SEQUENCE = r"^>Features?\s+(\S+)"
_INTERVAL = r"^([<>]?)(\d{1,15})\^?\s+([<>]?)(\d{1,15})(?:\s+(\S+))?\s*$"
_QUALIFIER = r"^\s+([A-Za-z]\w*)(?:\s+(.*?))?\s*$"
_OFFSET = r"^\[offset=(-?\d{1,15})\]"
_NAMES = ("gene", "locus_tag", "product")
_MOST_QUALIFIERS = 2000


def _classified_lines(source: Source) -> pl.DataFrame:
    """Returns each line with its sequence, its offset and the number of its feature."""
    text = pl.col(TEXT)
    is_header = text.str.contains(_SEQUENCE)
    lines = read_lines(source).with_columns(
        text.str.extract_groups(_INTERVAL).struct.rename_fields(["open", "first", "close", "last", "type"]).alias("at"),
        text.str.extract_groups(_QUALIFIER).struct.rename_fields(["key", "content"]).alias("qualifier"),
        chrom=text.str.extract(_SEQUENCE).forward_fill(),
        offset=pl.when(is_header).then(0).otherwise(text.str.extract(_OFFSET).cast(pl.Int64)).forward_fill(),
    )
    lines = lines.unnest("at", "qualifier")
    opens = pl.col("type").is_not_null()
    lines = lines.with_columns(feature=pl.when(opens).then(LINE).when(is_header).then(0).forward_fill())
    is_part = (pl.col("first").is_not_null() | pl.col("key").is_not_null()) & (pl.col("feature") > 0)
    is_valid = (is_header | text.str.contains(_OFFSET) | is_part) & pl.col("chrom").is_not_null()
    if (bad := lines.filter(~is_valid.fill_null(False))).height:
        message = "expected `>Feature` and a name, a start, an end and a type, or an indented qualifier of a feature"
        raise error("bad_data", message, source.place(bad[LINE][0]), "fix the line")
    return lines


def _features(lines: pl.DataFrame) -> pl.DataFrame:
    first, last = (pl.col(name).cast(pl.Int64) + pl.col("offset") for name in ("first", "last"))
    parts = lines.drop_nulls("first").with_columns(
        start=pl.min_horizontal(first, last) - 1, end=pl.max_horizontal(first, last), minus=first > last
    )
    return parts.group_by("feature", maintain_order=True).agg(
        pl.first("chrom", "type", LINE),
        pl.min("start"),
        pl.max("end"),
        pl.col("start").sort().alias(BLOCK_STARTS),
        pl.col("end").sort_by("start").alias(BLOCK_ENDS),
        strand=pl.when(pl.col("minus").any()).then(pl.lit("-")).otherwise(pl.lit("+")),
        partial=(pl.col("open") + pl.col("close") != "").any(),
    )


def _read(source: Source, request: Request, log: Log) -> Table:
    lines = _classified_lines(source)
    rows = _features(lines)
    qualifiers = lines.drop_nulls("key").group_by("key", "feature", maintain_order=True)
    joined = qualifiers.agg(pl.col("content").fill_null("true").str.join(", "))
    if joined["key"].n_unique() > _MOST_QUALIFIERS:
        message = f"this file has more than {_MOST_QUALIFIERS:,} different qualifiers"
        raise error("bad_data", message, source.place(), "check the file's `format`")
    for (key,), own in joined.partition_by("key", as_dict=True).items():
        column = rows.select("feature").join(own, on="feature", how="left", maintain_order="left")["content"]
        rows = rows.with_columns(with_free_name(column.alias(str(key)), [*rows.columns, "name"]))
    names = [name for name in _NAMES if name in rows.columns]
    return Table(rows.with_columns(name=pl.coalesce(*names, "type")).drop("feature"))


def _recognises(source: Source) -> bool:
    """A FASTA record may be named `Feature` too."""
    lines = [line for line in source.head[:200] if line.strip()]
    return bool(lines and re.match(_SEQUENCE, lines[0])) and not any(line.strip().isalpha() for line in lines[1:2])


FEATURE_TABLE = Format(
    name="feature-table",
    summary="NCBI's five-column feature table, such as Prokka's `.tbl`",
    endings=(),  # HMMER and RepeatMasker also use .tbl
    shapes=("intervals", "sectors"),
    coordinates="1-based, inclusive; start is after end on the minus strand",
    columns="`type`, `strand`, `name` (the gene, or else the locus tag or the product), `partial`, and each qualifier",
    recognises=_recognises,
    read=_read,
    aliases=("tbl", "prokka"),
    fields={"chrom": ">Feature", "start": "column1", "end": "column2", "type": "column3", "strand": "their order"}
    | {"name": "gene, locus_tag or product"},
)
