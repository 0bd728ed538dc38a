"""Keys and values, such as a row's attributes or options, as a column a key."""

import polars as pl

from circspec.data.readers.cells import Cells

MAX_KEYS = 2000


def spread(
    cells: Cells,
    column: str,
    pairs: pl.Series,
    separator: str = "=",
    bare: str = "true",
    loose_key: str | None = None,
    last_wins: bool = False,
) -> list[pl.Series]:
    """Text columns, in order of first use, from each row's list of `key=value`. A key alone has the value `bare`.

    With `loose_key`, a word alone is instead a value of that key. A key that a row repeats has its values joined by
    commas, unless `last_wins`. `column` is where the pairs came from, for errors.
    """
    parts = pl.col("pair").str.strip_chars().str.splitn(separator, 2).struct.rename_fields(["key", "value"])
    completed = [pl.col("value").fill_null(pl.col("key") if loose_key else bare)]
    if loose_key:
        completed.append(pl.when(pl.col("value").is_null()).then(pl.lit(loose_key)).otherwise("key").alias("key"))
    found = (
        pairs.to_frame("pair")
        .lazy()
        .with_row_index("row")
        .explode("pair")
        .select("row", parts.struct.unnest())
        .filter(pl.col("key") != "")
        .with_columns(completed)
        .collect()
    )
    return spread_found(cells, column, found, len(pairs), last_wins)


def spread_found(
    cells: Cells, column: str, found: pl.DataFrame, height: int, last_wins: bool = False
) -> list[pl.Series]:
    """As `spread`, from a frame of `row`, `key` and `value` in row order."""
    keys = found["key"].unique(maintain_order=True)
    if len(keys) > MAX_KEYS:
        row = found.filter(pl.col("key") == keys[MAX_KEYS])["row"][0]
        message = f"{column} has more than {MAX_KEYS:,} different keys"
        raise cells.fail(row, column, message, "check that each key and its value are written as the format asks")
    columns = []
    for (key,), group in found.partition_by("key", as_dict=True, include_key=False, maintain_order=True).items():
        if (group["row"].diff() == 0).any():
            merged = pl.col("value").last() if last_wins else pl.col("value").str.join(",")
            group = group.group_by("row", maintain_order=True).agg(merged)
        values = group["value"]
        if group.height < height:
            index = pl.repeat(None, height, dtype=pl.UInt32, eager=True)
            values = values.gather(index.scatter(group["row"], pl.int_range(group.height, dtype=pl.UInt32, eager=True)))
        columns.append(values.alias(key))
    return columns
