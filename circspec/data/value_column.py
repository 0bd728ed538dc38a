"""The `value` column as numbers, and the rows that have no place on a value axis."""

import polars as pl

from circspec.common.columns import with_columns, without_nan
from circspec.data.dataset import Dataset
from circspec.diagnostics import error, listing
from circspec.formats.text.number_formats import measured
from circspec.spec.nodes import Node
from circspec.spec.option_types import ScaleKind

_NO_VALUE = r"^(?i:|\.|-|#?n/?a|null|none)$"
_MOST_NUMBERED_CATEGORIES = 20


def are_categories(values: pl.Series) -> bool:
    """Whether most values are words. A few words among numbers are typos."""
    if values.dtype != pl.String:
        return False
    present = values.filter(~values.str.contains(_NO_VALUE))
    return 2 * present.cast(pl.Float64, strict=False).null_count() > len(present)


def with_values(data: Dataset, node: Node, categories: bool = False) -> Dataset:
    """Returns rows whose `value` is Float64. With `categories`, it may be text."""
    rows = data.rows
    if rows.is_empty():
        return data.with_rows(rows.with_columns(value=pl.lit(None, pl.Float64)))
    if "value" not in rows.columns:
        names = [name for name in data.scope.names if data.scope.column(name).kind == "number"]
        raise node.error("missing_value", "the rows have no values", f"name a column in 'value': {listing(names, 12)}")
    numbers = rows["value"].cast(pl.Float64, strict=False)
    if rows["value"].dtype == pl.String:
        words = numbers.is_null() & ~rows["value"].str.contains(_NO_VALUE).fill_null(True)
        if words.any():
            # One word among many different numbers is a typo, not a category.
            if categories and (numbers.n_unique() <= _MOST_NUMBERED_CATEGORIES or 2 * words.sum() > len(words)):
                return data
            first = rows.filter(words).row(0, named=True)
            hint = "fix it, write NA for a missing value, or name another column in 'value'"
            raise error("bad_number", f"the value '{first['value']}' is not a number", data.ledger.place(first), hint)
        numbers = measured(numbers, rows["value"])
    return data.with_rows(with_columns(rows, without_nan(numbers)))


def drop_missing_values(data: Dataset) -> Dataset:
    explanation = "it has no value", "to avoid this warning, use 'filter: not is_missing(value)'"
    return data.with_rows(
        data.ledger.drop(data.rows, pl.col("value").is_null(), "missing_value", lambda _: explanation)
    )


def drop_off_scale(data: Dataset, value: pl.Expr, scale: ScaleKind | None) -> Dataset:
    """Only a log scale has values that it cannot show."""
    if scale != "log":
        return data
    explanation = "a log scale cannot show a value of zero or less", "'scale: symlog' can show such values"
    return data.with_rows(data.ledger.drop(data.rows, value <= 0, "not_positive", lambda _: explanation))


def values_as_numbers(data: Dataset, node: Node) -> Dataset:
    """Converts values back to numbers, because a rule may have set them to text."""
    return with_values(data, node) if data.rows.schema.get("value") == pl.String else data
