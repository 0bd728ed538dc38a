"""Reads PAF, which minimap2, wfmash and similar mappers write."""

import re

import polars as pl

from circspec.common.records import replace
from circspec.diagnostics import Diagnostic, Log, counted
from circspec.formats.alignments.pairwise import LENGTHS, SHAPES, alignment_table, percent, side_fields, span
from circspec.formats.format import Format
from circspec.formats.io.source import Source
from circspec.formats.table import LINE, Request, Table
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
# Only a base-level alignment gives these tags. `de` is minimap2's, and `df` FastGA's.
_ALIGNED_TAGS = ("cg", "cs", "NM", "MD", "de", "df")
_UNKNOWN_MAPQ = 255


def _identity(rows: pl.DataFrame) -> pl.Expr:
    """Returns the identity, or null where the file does not have it.

    Without a base-level alignment, minimap2's `matches` counts only seeds, and its `dv` can be far too low.
    """

    def has_any(*names: str) -> pl.Expr:
        return pl.any_horizontal(False, *(pl.col(name).is_not_null() for name in names if name in rows.columns))

    def stated(name: str) -> pl.Expr:
        """wfmash and MashMap write a fraction or a percentage, depending on the version and the options."""
        value = pl.col(name).cast(pl.Float64, strict=False) if name in rows.columns else pl.lit(None, pl.Float64)
        return pl.when(value.is_between(0, 100)).then(pl.when(value <= 1).then(100 * value).otherwise(value))

    # Converters from other alignment formats have no mapping quality. `cm` counts the seeds of a mapper.
    converted = (pl.col("mapq") == _UNKNOWN_MAPQ) & ~has_any("cm", "id", "dv")
    ratio = percent(pl.col("matches"), pl.col("length"))
    # Seeds that cover every base leave no room for a difference.
    is_whole = pl.col("matches") == pl.col("length")
    return pl.coalesce(
        stated("bi"),
        pl.when(has_any(*_ALIGNED_TAGS) | converted).then(ratio),
        stated("id"),
        pl.when(is_whole).then(ratio),
    )


def _no_identity(source: Source, rows: pl.DataFrame) -> dict[str, Diagnostic]:
    lacking = rows.filter(pl.col("identity").is_null() & pl.col("chrom").is_not_null())
    if lacking.is_empty():
        return {}
    message = f"`identity` is missing for {counted(lacking.height, 'mapping')} with no sign of a base-level alignment"
    hint = "run minimap2 with -c, and keep its tags; if `matches` counts aligned bases, use `100 * matches / length`"
    return {"identity": Diagnostic("warning", "no_identity", message, source.place(lacking[LINE][0]), hint)}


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
    rows = rows.with_columns(identity=_identity(rows))
    if_used = _no_identity(source, rows)
    if if_used and "identity" in request.columns.values():
        log.add(if_used["identity"])
    return replace(alignment_table(source, request, log, rows), if_used=if_used)


PAF = Format(
    name="paf",
    summary="Pairwise mappings. The first end is the target",
    endings=(".paf",),
    shapes=SHAPES,
    coordinates="0-based, half-open",
    columns="`name` (the query), `matches`, `length`, `mapq`, `target_length`, `query_length`, each tag, and "
    "`identity`: `matches` divided by `length` if the bases were aligned, or else "
    "the `bi` or `id` of wfmash or MashMap. It is missing if minimap2 ran without `-c`",
    fields=side_fields(("tname", "tstart", "tend"), ("qname", "qstart", "qend"), "always +", "strand"),
    recognises=lambda source: any(map(_RECORD.match, first_lines(source))),
    read=_read,
)
