"""Pairs up records that name each other, such as breakends and paired reads."""

import polars as pl

from circspec.formats.table import WEIGHT

MATE = "_mate"  # UInt32: the row of a record's mate, null if the file lacks it


def find_mates(own: pl.Series, other: pl.Series) -> pl.Series:
    """Returns `MATE` from each record's key and the key of its mate. Repeated pairs are matched in file order."""
    records = pl.DataFrame({"own": own, "other": other}).with_row_index("row").drop_nulls()
    occurrence = pl.int_range(pl.len()).over("own", "other")
    # Both ends of a fold-back have one key, so there the first pairs with the second.
    records = records.with_columns(
        occurrence=occurrence, wanted=occurrence.xor((pl.col("own") == pl.col("other")).cast(pl.Int64))
    )
    pairs = records.join(records, left_on=["other", "own", "wanted"], right_on=["own", "other", "occurrence"])
    mates = pl.repeat(None, len(own), dtype=pl.UInt32, eager=True).alias(MATE)
    return mates.scatter(pairs["row"], pairs["row_right"])


def each_pair_once(rows: pl.DataFrame) -> pl.DataFrame:
    """Keeps the earlier record of each pair, with the weight of both."""
    mate, weight = pl.col(MATE), pl.col(WEIGHT)
    rows = rows if WEIGHT in rows.columns else rows.with_columns(pl.lit(1, pl.Int64).alias(WEIGHT))
    rows = rows.with_columns(weight + weight.gather(mate).fill_null(0))
    return rows.filter(mate.is_null() | (mate > pl.int_range(pl.len()))).drop(MATE)


def skip_rows(rows: pl.DataFrame, **causes: pl.Expr) -> tuple[pl.DataFrame, dict[str, int]]:
    """Drops the rows that meet any condition. Each dropped row is counted under the first cause that applies."""
    skipped = {}
    for cause, condition in causes.items():
        kept = rows.filter(~condition.fill_null(False))
        if kept.height < rows.height:
            skipped[cause] = rows.height - kept.height
        rows = kept
    return rows, skipped
