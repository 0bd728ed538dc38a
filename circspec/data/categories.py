"""Text values as the categories of an axis, and the order of a column's categories."""

import polars as pl

from circspec.common.columns import evaluate
from circspec.common.records import replace
from circspec.data.dataset import Dataset
from circspec.data.ledger import SEQ, TABLE_ROW
from circspec.diagnostics import BadValueError
from circspec.formats.table import LINE

MAX_CATEGORIES = 2000


def in_table_order(data: Dataset, source: str, values: pl.Series) -> list[str]:
    """Returns the distinct values: as the table that has the column `source` lists them, or else as the rows do."""
    rows, table = data.rows, data.assembly.table
    if TABLE_ROW + source in rows.columns:
        values = pl.DataFrame({"value": values}).sort(rows[TABLE_ROW + source], nulls_last=True, maintain_order=True)[
            "value"
        ]
    elif table is not None and source in table.columns and source not in rows.columns:
        lines = evaluate(rows, pl.lit(table[LINE]).gather(SEQ))
        values = pl.DataFrame({"value": values}).sort(lines, nulls_last=True, maintain_order=True)["value"]
    return values.cast(pl.String).drop_nulls().unique(maintain_order=True).to_list()


def on_category_axis(data: Dataset, categories: list[str]) -> Dataset:
    """Replaces each text by its place on the axis. The first category has the highest, so it is outermost."""
    if len(categories) > MAX_CATEGORIES:
        message = f"the values are {len(categories):,} different texts, but the limit is {MAX_CATEGORIES:,} categories"
        raise BadValueError(message, "name a column of numbers or of categories in 'value'")
    place = pl.col("value").cast(pl.String).cast(pl.Enum(categories[::-1])).to_physical().cast(pl.Float64)
    return replace(data, rows=data.rows.with_columns(place), categories=tuple(categories))
