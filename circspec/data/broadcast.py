"""Repeats rows that name no sector on every sector that their layer is drawn on."""

import polars as pl

from circspec.common.records import replace
from circspec.data.ledger import SEQ
from circspec.data.transforms import DataContext
from circspec.formats.table import WEIGHT
from circspec.inputs.files import Input


def broadcast_to_sectors(context: DataContext) -> list[Input]:
    """A row with no `start` or `end` also gets those of its sector."""
    return [_broadcast(each, context) for each in context.inputs]


def _broadcast(each: Input, context: DataContext) -> Input:
    assembly, rows = context.assembly, each.table.rows
    blank = {"chrom": pl.String, "start": pl.Float64, "end": pl.Float64}
    rows = rows.with_columns(
        pl.lit(None, dtype).alias(name) for name, dtype in blank.items() if name not in rows.columns
    )
    rows = rows.with_columns(pl.col("chrom").cast(pl.String)).with_row_index("_row")
    shown = [assembly.names.qualified(seq) for seq in context.shown[SEQ].unique(maintain_order=True)]
    repeated = (
        rows.filter(pl.col("chrom").is_null())
        .drop("chrom")
        .join(pl.DataFrame({"chrom": shown}, {"chrom": pl.String}), how="cross", maintain_order="left_right")
    )
    rows = pl.concat([rows.drop_nulls("chrom"), repeated], how="diagonal").sort("_row", maintain_order=True)
    seqs = {
        name: found[0] for name in rows["chrom"].unique() if (found := assembly.names.find(name, each.source.group))
    }
    first, last = (
        pl.col("chrom").replace_strict(
            {name: edges[seq] for name, seq in seqs.items()}, default=0, return_dtype=pl.Float64
        )
        for edges in (assembly.starts.tolist(), assembly.ends.tolist())
    )
    rows = rows.with_columns(
        pl.col("_row").is_first_distinct().cast(pl.Int64).alias(WEIGHT),
        start=pl.coalesce("start", first),
        end=pl.coalesce("end", "start", last),
    )
    return replace(each, table=replace(each.table, rows=rows.drop("_row")))
