"""Parses key=value pairs, such as attributes or options, into one column per key."""

from collections.abc import Callable

import polars as pl

from circspec.formats.text.cells import Cells

MAX_KEYS = 2000

Finish = Callable[[pl.Series], pl.Series]


def pivot_lists(
    cells: Cells, column: str, pairs: pl.Series, separator: str = "=", bare: str = "true"
) -> list[pl.Series]:
    """Returns a text column per key, in order of first use, from each row's list of pairs.

    A key without a value gets the value `bare`. `column` names the source of the pairs in errors.
    """
    found = find_pairs(pairs, pl.first(), separator, padded=True).with_columns(pl.col("value").fill_null(bare))
    return pivot_pairs(cells, column, found, len(pairs))


def find_pairs(rows: pl.Series, pairs: pl.Expr, separator: str, padded: bool) -> pl.DataFrame:
    """Returns `row`, `key` and `value` for each pair that the expression `pairs` extracts from `rows`."""
    pair = pl.col("pair").str.strip_chars() if padded else pl.col("pair")
    parts = pair.str.splitn(separator, 2).struct.rename_fields(["key", "value"])
    return (
        rows.to_frame("text")
        .lazy()
        .select(pairs.alias("pair"))
        .with_row_index("row")
        .explode("pair")
        .select("row", parts.struct.unnest())
        .filter(pl.col("key") != "")
        .cast({"key": pl.Categorical})  # far faster to partition by
        .collect()
    )


def pivot_pairs(
    cells: Cells, column: str, found: pl.DataFrame, height: int, last_wins: bool = False, finish: Finish | None = None
) -> list[pl.Series]:
    """Works like `pivot_lists`, on a frame of `row`, `key` and `value` in row order.

    If a row repeats a key, the values are joined by commas, unless `last_wins`. `finish` converts the values of each
    key before nulls are added for the other rows, which is much less work for a rare key.
    """
    keys = found["key"].unique(maintain_order=True)
    if len(keys) > MAX_KEYS:
        row = found.filter(pl.col("key") == keys[MAX_KEYS])["row"][0]
        message = f"{column} has more than {MAX_KEYS:,} different keys"
        raise cells.fail(row, column, message, "check that each key and its value are written as the format requires")
    columns = []
    for (key,), group in found.partition_by("key", as_dict=True, include_key=False, maintain_order=True).items():
        if (group["row"].diff() == 0).any():
            merged = pl.col("value").last() if last_wins else pl.col("value").str.join(",")
            group = group.group_by(pl.col("row").set_sorted(), maintain_order=True).agg(merged)
        values = group["value"].alias(key.lstrip("_*^") or "key")  # as for headers
        values = finish(values) if finish else values
        if group.height < height:
            index = pl.repeat(None, height, dtype=pl.UInt32, eager=True)
            values = values.gather(index.scatter(group["row"], pl.int_range(group.height, dtype=pl.UInt32, eager=True)))
        columns.append(values)
    return columns
