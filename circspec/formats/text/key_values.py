"""Keys and values, such as a row's attributes or options, as a column a key."""

from collections.abc import Callable

import polars as pl

from circspec.formats.text.cells import Cells

MAX_KEYS = 2000

Finish = Callable[[pl.Series], pl.Series]


def spread(cells: Cells, column: str, pairs: pl.Series, separator: str = "=", bare: str = "true") -> list[pl.Series]:
    """Text columns, in order of first use, from each row's list of `key=value`. A key alone has the value `bare`.

    `column` is where the pairs came from, for errors.
    """
    found = find_pairs(pairs, pl.first(), separator, padded=True).with_columns(pl.col("value").fill_null(bare))
    return spread_found(cells, column, found, len(pairs))


def find_pairs(rows: pl.Series, pairs: pl.Expr, separator: str, padded: bool) -> pl.DataFrame:
    """`row`, `key` and `value` for each of the `pairs` that an expression makes of `rows`."""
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


def spread_found(
    cells: Cells, column: str, found: pl.DataFrame, height: int, last_wins: bool = False, finish: Finish | None = None
) -> list[pl.Series]:
    """As `spread`, from a frame of `row`, `key` and `value` in row order.

    A key that a row repeats has its values joined by commas, unless `last_wins`. `finish` is given each key's
    values before the gaps go in, which for a rare key is far less work.
    """
    keys = found["key"].unique(maintain_order=True)
    if len(keys) > MAX_KEYS:
        row = found.filter(pl.col("key") == keys[MAX_KEYS])["row"][0]
        message = f"{column} has more than {MAX_KEYS:,} different keys"
        raise cells.fail(row, column, message, "check that each key and its value are written as the format asks")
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
