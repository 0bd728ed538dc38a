"""Reads NCBI's five-column feature table, which Prokka writes as `.tbl`."""

import re
from itertools import pairwise
from typing import Any

import polars as pl

from circspec.common.records import replace
from circspec.diagnostics import Log, error
from circspec.formats.alignments.pairwise import strand_sign
from circspec.formats.format import Format
from circspec.formats.genes.locations import FAR_APART, Location, LocationPart, locate, locate_apart
from circspec.formats.io.source import Source
from circspec.formats.shapes import to_shape
from circspec.formats.table import BLOCK_ENDS, BLOCK_STARTS, LINE, WEIGHT, Request, Sequence, Table
from circspec.formats.text.columns_key import with_free_name
from circspec.formats.text.loading import read_lines
from circspec.formats.text.splitting import TEXT

_SEQUENCE = r"^>Features?\s+(\S+)"
_INTERVAL = r"^([<>]?)(\d{1,15})\^?\s+([<>]?)(\d{1,15})(?:\s+(\S+))?\s*$"
_QUALIFIER = r"^\s+([A-Za-z]\w*)(?:\s+(.*?))?\s*$"
_OFFSET = r"^\[offset=(-?\d{1,15})\]"
_NAMES = ("gene", "locus_tag", "product")
_TRANS_SPLICING = r"(?i)^\s+(?:trans_splicing|exception\s.*trans.?splic)"
_MOST_QUALIFIERS = 2000
_PLACED: dict[str, Any] = {
    "feature": pl.UInt32,
    "start": pl.Int64,
    "end": pl.Int64,
    BLOCK_STARTS: pl.List(pl.Int64),
    BLOCK_ENDS: pl.List(pl.Int64),
    "strand": pl.String,
    WEIGHT: pl.Int64,
}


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


def _parts(lines: pl.DataFrame) -> pl.DataFrame:
    """A single base shows no direction, so it is on the strand of its feature."""
    first, last = (pl.col(name).cast(pl.Int64) + pl.col("offset") for name in ("first", "last"))
    minus = (first > last) | ((first == last) & (first > last).any().over("feature"))
    return lines.drop_nulls("first").with_columns(
        start=pl.min_horizontal(first, last) - 1, end=pl.max_horizontal(first, last), strand=strand_sign(minus)
    )


def _features(parts: pl.DataFrame) -> pl.DataFrame:
    return parts.group_by("feature", maintain_order=True).agg(
        pl.first("chrom", "type", LINE),
        pl.min("start"),
        pl.max("end"),
        pl.col("start").sort().alias(BLOCK_STARTS),
        pl.col("end").sort_by("start").alias(BLOCK_ENDS),
        strand=strand_sign((pl.col("strand") == "-").any()),
        partial=(pl.col("open") + pl.col("close") != "").any(),
    )


def _locations(parts: list[LocationPart], length: int, is_marked: bool, splits: bool) -> list[Location]:
    """Parts that jump far back are trans-spliced, or cross the origin at a place that the file does not show."""
    whole = locate(parts, length, circular=False)
    is_apart = is_marked or len({part.strand for part in parts}) > 1
    if whole.blocks[-1][1] <= length:
        in_order = parts[::-1] if whole.strand == "-" else parts
        is_apart |= any(one.start - other.end > min(FAR_APART, length / 2) for one, other in pairwise(in_order))
    return locate_apart(parts, length) if splits and is_apart else [whole]


def _relocated(rows: pl.DataFrame, parts: pl.DataFrame, marked: set[int], request: Request) -> Table:
    """Places the features that have several parts. The file has no lengths, so a sequence ends at its last feature."""
    lengths = dict(parts.group_by("chrom").agg(pl.max("end")).iter_rows())
    if request.sectors:
        lengths = {name: int(request.sectors.length_of(name) or end) for name, end in lengths.items()}
    joined = parts.filter(pl.col("feature").is_duplicated()).group_by("feature", "chrom", maintain_order=True)
    found, circular = [], {}
    for feature, chrom, *own in joined.agg(*LocationPart._fields).iter_rows():
        length = lengths[chrom]
        places = _locations(list(map(LocationPart, *own)), length, feature in marked, request.shape == "intervals")
        for index, place in enumerate(places):
            starts, ends = zip(*place.blocks, strict=True)
            found.append((feature, starts[0], max(ends), starts, ends, place.strand, int(index == 0)))
            if max(own[1]) == length < max(ends):
                circular[chrom] = Sequence(chrom, length, circular=True)
    placed = pl.DataFrame(found, _PLACED, orient="row")
    others = rows.join(placed, on="feature", how="semi").drop(placed.columns[1:], strict=False)
    single = rows.join(placed, on="feature", how="anti").with_columns(pl.lit(1, pl.Int64).alias(WEIGHT))
    joins = placed.join(others, on="feature", maintain_order="left")
    rows = pl.concat([single, joins], how="diagonal_relaxed").sort("feature", maintain_order=True).drop("feature")
    return Table(rows if (rows[WEIGHT] == 0).any() else rows.drop(WEIGHT), tuple(circular.values()))


def _read(source: Source, request: Request, log: Log) -> Table:
    lines = _classified_lines(source)
    parts = _parts(lines)
    rows = _features(parts)
    qualifiers = lines.drop_nulls("key").group_by("key", "feature", maintain_order=True)
    joined = qualifiers.agg(pl.col("content").fill_null("true").str.join(", "))
    if joined["key"].n_unique() > _MOST_QUALIFIERS:
        message = f"this file has more than {_MOST_QUALIFIERS:,} different qualifiers"
        raise error("bad_data", message, source.place(), "check the file's `format`")
    for (key,), own in joined.partition_by("key", as_dict=True).items():
        column = rows.select("feature").join(own, on="feature", how="left", maintain_order="left")["content"]
        rows = rows.with_columns(with_free_name(column.alias(str(key)), [*rows.columns, "name"]))
    names = [name for name in _NAMES if name in rows.columns]
    rows = rows.with_columns(name=pl.coalesce(*names, "type"))
    marks = lines.drop_nulls("key").filter(pl.col(TEXT).str.contains(_TRANS_SPLICING))
    table = _relocated(rows, parts, set(marks["feature"]), request)
    if request.shape != "sectors":
        return table
    circular = {each.name: each for each in table.sequences}
    sectors = to_shape(Table(rows.drop("feature")), "sectors")
    return replace(sectors, sequences=tuple(circular.get(each.name, each) for each in sectors.sequences))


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
