"""Reads UCSC chain files, which liftOver uses."""

import re

import polars as pl

from circspec.diagnostics import Log, error
from circspec.formats.alignments.pairwise import LENGTHS, SHAPES, alignment_table, on_forward_strand, side_fields, span
from circspec.formats.alignments.track_end import QUERY_BLOCKS, may_use_query
from circspec.formats.format import Format
from circspec.formats.io.source import Source
from circspec.formats.table import BLOCK_ENDS, BLOCK_STARTS, LINE, Request, Table
from circspec.formats.text.cells import TRUNCATED_HINT, Cells
from circspec.formats.text.loading import read_lines, split
from circspec.formats.text.splitting import TEXT, WHITESPACE

_FIELDS = (
    *("chain", "score", "tName", "tSize", "tStrand", "tStart", "tEnd"),
    *("qName", "qSize", "qStrand", "qStart", "qEnd", "id"),
)
_RECORD = re.compile(r"\s*chain\s+\S+(?:\s+\S+\s+[0-9]+\s+[-+]\s+[0-9]+\s+[0-9]+){2}")


def _blocks(cells: Cells, chain_indices: pl.Series, rows: pl.DataFrame, gap: str) -> pl.DataFrame:
    """Returns for each chain its `aligned` bases, the `reach` of its blocks on one side, and their positions."""
    steps = pl.DataFrame(
        [chain_indices.alias("chain"), cells.integers("size"), cells.integers(gap, optional=True).fill_null(0)]
    )
    size, step = pl.col("size"), pl.col("size") + pl.col(gap)
    chain = {name: pl.lit(rows[name]).gather(pl.col("chain")) for name in ("start", "strand", LENGTHS[0])}
    steps = steps.with_columns(offset=step.cum_sum().over("chain") - step)
    steps = steps.with_columns(**chain).with_columns(start=pl.col("start") + pl.col("offset"))
    steps = steps.with_columns(end=pl.col("start") + size).with_columns(on_forward_strand(LENGTHS[0]))
    totals = steps.group_by("chain").agg(
        pl.col("start").sort().alias(BLOCK_STARTS),
        pl.col("end").sort().alias(BLOCK_ENDS),
        aligned=size.sum(),
        reach=step.sum(),
    )
    chains = pl.DataFrame({"chain": pl.int_range(rows.height, dtype=pl.UInt32, eager=True)})
    return chains.join(totals, on="chain", how="left", maintain_order="left").drop("chain")


def _read(source: Source, request: Request, log: Log) -> Table:
    lines = read_lines(source)
    is_header = lines[TEXT].str.contains(r"^\s*chain\s")
    if lines.height and not is_header[0]:
        hint = "set `format` if this is not a chain file"
        raise error("bad_data", "expected a line that starts with 'chain'", source.place(lines[LINE][0]), hint)
    cells = split(source, lines.filter(is_header), _FIELDS, WHITESPACE, required=len(_FIELDS) - 1)
    rows = pl.DataFrame(
        [
            cells.required("tName").alias("chrom"),
            *span(cells, "tStart", "tEnd"),
            cells.required("qName").alias("chrom2"),
            *span(cells, "qStart", "qEnd", "2"),
            cells.numbers("score"),
            cells.strands("tStrand").alias("strand"),
            cells.strands("qStrand").alias("strand2"),
            cells.inferred("id"),
            cells.integers("tSize").alias(LENGTHS[0]),
            cells.integers("qSize").alias(LENGTHS[1]),
            cells.lines,
        ]
    )
    # A file of the chain lines alone, as grep leaves it, has no blocks to check.
    if request.shape != "sectors" and not is_header.all():
        steps = split(source, lines.filter(~is_header), ("size", "dt", "dq"), WHITESPACE, required=1)
        owners = (is_header.cum_sum() - 1).filter(~is_header)
        blocks = _blocks(steps, owners, rows, "dt")
        short = blocks["reach"].fill_null(0) != rows["end"] - rows["start"]
        cells.refuse(short, "tEnd", "this chain's blocks do not end at {}", TRUNCATED_HINT)
        rows = rows.hstack(blocks.drop("reach"))
        if may_use_query(request):
            query = rows.select(start="start2", strand="strand2", **{LENGTHS[0]: LENGTHS[1]})
            blocks = _blocks(steps, owners, query, "dq").select(BLOCK_STARTS, BLOCK_ENDS)
            rows = rows.with_columns(each.alias(name) for each, name in zip(blocks, QUERY_BLOCKS, strict=True))
    rows = rows.with_columns(*on_forward_strand(LENGTHS[0]), *on_forward_strand(LENGTHS[1], "2"))
    return alignment_table(source, request, log, rows)


CHAIN = Format(
    name="chain",
    summary="Chained alignments, one row per chain. The first end is the target",
    endings=(".chain",),
    shapes=SHAPES,
    coordinates="0-based, half-open; minus-strand positions count from the end of the sequence",
    columns="`name` (the query), `score`, `id`, `aligned` (bases in blocks), `target_length`, `query_length`",
    fields=side_fields(("tName", "tStart", "tEnd"), ("qName", "qStart", "qEnd"), "tStrand", "qStrand"),
    recognises=lambda source: any(map(_RECORD.match, source.head)),
    read=_read,
)
