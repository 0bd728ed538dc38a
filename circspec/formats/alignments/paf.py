"""Reads PAF, which minimap2, wfmash and similar mappers write."""

import re

import polars as pl

from circspec.diagnostics import Log
from circspec.formats.alignments.pairwise import LENGTHS, SHAPES, alignment_table, percent, span
from circspec.formats.format import Format
from circspec.formats.io.source import Source
from circspec.formats.table import Request, Table
from circspec.formats.text.loading import split
from circspec.formats.text.resaved import first_lines, record_lines
from circspec.formats.text.tags import add_file_columns, typed_tags

_FIELDS = (
    "qname",
    "qlen",
    "qstart",
    "qend",
    "strand",
    "tname",
    "tlen",
    "tstart",
    "tend",
    "matches",
    "length",
    "mapq",
    "tags",
)
_RECORD = re.compile(r"\s*[^\s#]\S*\s+(?:[0-9]+\s+){3}[-+*]\s+\S+(?:\s+[0-9]+){6}(?:\s+\w\w:[AifZHB]:|\s*$)")


def _identity(rows: pl.DataFrame) -> pl.Expr:
    """Returns the identity.

    Without base-level alignment `matches` counts only seeds, so the mapper's estimate is used.
    """

    def tag(name: str) -> pl.Expr:
        return pl.col(name).cast(pl.Float64, strict=False) if name in rows.columns else pl.lit(None, pl.Float64)

    aligned = pl.any_horizontal(
        False, *(pl.col(name).is_not_null() for name in ("cg", "cs", "NM") if name in rows.columns)
    )
    # MashMap writes `id` as a fraction, and some versions of wfmash as a percentage.
    estimate = pl.coalesce(100 * (1 - tag("dv")), pl.when(tag("id") <= 1).then(100 * tag("id")).otherwise(tag("id")))
    return pl.coalesce(pl.when(~aligned).then(estimate), percent(pl.col("matches"), pl.col("length")))


def _read(source: Source, request: Request, log: Log) -> Table:

    cells = split(source, record_lines(source), _FIELDS, required=len(_FIELDS) - 1, rest=True)
    target = cells.required("tname")
    rows = pl.DataFrame(
        [
            target.set(target == "*", None).alias("chrom"),
            *span(cells, "tstart", "tend"),
            cells.required("qname").alias("chrom2"),
            *span(cells, "qstart", "qend", "2"),
            cells.strands("strand").alias("strand2"),
            cells.integers("tlen").alias(LENGTHS[0]),
            cells.integers("qlen").alias(LENGTHS[1]),
            *map(cells.integers, ("matches", "length", "mapq")),
            cells.lines,
        ]
    ).with_columns(strand=pl.lit("+"), identity=None)
    tagged = cells.with_columns(pl.col("tags").str.replace_all(r" +(\w\w:[AifZHB]:)", "\t${1}"))
    rows = add_file_columns(rows, typed_tags(tagged, "tags"), "tag")
    return alignment_table(source, request, log, rows.with_columns(identity=_identity(rows)))


PAF = Format(
    name="paf",
    summary="Pairwise mappings. The first end is the target",
    endings=(".paf",),
    shapes=SHAPES,
    coordinates="0-based, half-open",
    columns="`name` (the query), `matches`, `length`, `mapq`, `target_length`, `query_length`, each tag, and "
    "`identity`: `matches` divided by `length`, or from `dv` or `id` if there is no base-level alignment",
    recognises=lambda source: any(map(_RECORD.match, first_lines(source))),
    read=_read,
)
