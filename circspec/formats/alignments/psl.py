"""Reads PSL, from BLAT or from UCSC's tables."""

import re

import polars as pl

from circspec.diagnostics import Log
from circspec.formats.alignments.pairwise import LENGTHS, SHAPES, alignment_table, percent, side_fields, span
from circspec.formats.alignments.track_end import QUERY_BLOCKS, may_use_query
from circspec.formats.format import Format
from circspec.formats.io.source import Source
from circspec.formats.table import BLOCK_ENDS, BLOCK_STARTS, Request, Table
from circspec.formats.text.cells import Cells
from circspec.formats.text.loading import split
from circspec.formats.text.resaved import first_lines, record_lines
from circspec.formats.text.splitting import NOT_DATA, TEXT, WHITESPACE

_COUNTS = ("matches", "misMatches", "repMatches", "nCount", "qNumInsert", "qBaseInsert", "tNumInsert", "tBaseInsert")
_FIELDS = (
    *_COUNTS,
    *("strand", "qName", "qSize", "qStart", "qEnd", "tName", "tSize", "tStart", "tEnd"),
    *("blockCount", "blockSizes", "qStarts", "tStarts"),
)
# BLAT's five header lines, a table's column names, and settings wrapped from a track line.
_HEADER = r"^\s*(?:psLayout\b|match(?:es)?\b|bin\s|-{5,}|\w+=)"
_RECORD = re.compile(r"\s*(?P<bin>[0-9]+\s+)?(?:-?[0-9]+\s+){8}[-+]{1,2}\s+\S+\s+(?:[0-9]+\s+){3}\S+(?:\s+[0-9]|\s*$)")


def _unwrapped(lines: pl.DataFrame) -> pl.DataFrame:
    """Joins the records that UCSC's examples break over an indented second line."""
    text = pl.col(TEXT)
    continues = text.str.contains(r"^\s") & ~text.str.contains(r"\s[-+]{1,2}\s")
    if not lines.select(continues.any()).item():
        return lines
    records = lines.group_by((~continues).cum_sum().alias("record"), maintain_order=True)
    return records.agg(pl.exclude(TEXT).first(), text.str.join(" ")).drop("record")


def _blocks(rows: pl.DataFrame, sizes: pl.Series, starts: pl.Series) -> list[pl.Series]:
    """Returns the blocks on the forward strand of the sequence that `rows` and `starts` are on."""
    size, start, minus, length = pl.col("sizes"), pl.col("starts"), pl.col("strand") == "-", pl.col(LENGTHS[0])
    reach = pl.when(minus).then(length - pl.col("start")).otherwise("end")
    # The blocks of a protein query count amino acids, which shows in where the last one ends.
    scale = pl.when(start.list.last() + 3 * size.list.last() == reach).then(3).otherwise(1)
    end = start + size * scale
    blocks = rows.with_columns(sizes=sizes, starts=starts).select(
        pl.when(minus).then((length - end).list.reverse()).otherwise(start).alias(BLOCK_STARTS),
        pl.when(minus).then((length - start).list.reverse()).otherwise(end).alias(BLOCK_ENDS),
    )
    return blocks.get_columns()


def _block_list(cells: Cells, name: str) -> pl.Series:
    numbers = cells.lists(name)
    cells.check_list_lengths("blockCount", {name: numbers})
    return numbers


def _read(source: Source, request: Request, log: Log) -> Table:
    lines = _unwrapped(record_lines(source, f"{NOT_DATA}|{_HEADER}"))
    first = _RECORD.match(lines[TEXT][0]) if lines.height else None
    cells = split(source, lines, ("bin", *_FIELDS) if first and first["bin"] else _FIELDS, WHITESPACE)
    strands = cells.text("strand")
    cells.refuse(~strands.str.contains("^[-+]{1,2}$"), "strand", "expected one or two of + and -, found {}")
    sizes, starts = _block_list(cells, "blockSizes"), _block_list(cells, "tStarts")
    rows = pl.DataFrame(
        [
            cells.required("tName").alias("chrom"),
            *span(cells, "tStart", "tEnd"),
            cells.required("qName").alias("chrom2"),
            *span(cells, "qStart", "qEnd", "2"),
            (strands + "+").str.slice(1, 1),
            strands.str.head(1).alias("strand2"),
            cells.integers("tSize").alias(LENGTHS[0]),
            cells.integers("qSize").alias(LENGTHS[1]),
            *map(cells.integers, (*_COUNTS, "blockCount")),
            cells.lines,
        ]
    )
    matched = pl.col("matches") + pl.col("repMatches")
    rows = rows.with_columns(*_blocks(rows, sizes, starts), identity=percent(matched, matched + pl.col("misMatches")))
    if may_use_query(request):
        query = rows.select(start="start2", end="end2", strand="strand2", **{LENGTHS[0]: LENGTHS[1]})
        blocks = _blocks(query, sizes, _block_list(cells, "qStarts"))
        rows = rows.with_columns(each.alias(name) for each, name in zip(blocks, QUERY_BLOCKS, strict=True))
    return alignment_table(source, request, log, rows)


def _recognises(source: Source) -> bool:
    return any(line.startswith("psLayout") or _RECORD.match(line) for line in first_lines(source))


PSL = Format(
    name="psl",
    summary="BLAT alignments, also translated, pslx or with a bin column. The first end is the target",
    endings=(".psl", ".pslx"),
    shapes=SHAPES,
    coordinates="0-based, half-open",
    columns="`name` (the query), `identity` (of aligned bases), `target_length`, `query_length`, `blockCount`, "
    + ", ".join(f"`{name}`" for name in _COUNTS),
    fields=side_fields(("tName", "tStart", "tEnd"), ("qName", "qStart", "qEnd"), "strand", "strand"),
    recognises=_recognises,
    read=_read,
    aliases=("pslx",),
)
