"""Reduces values by group. The result is exactly the same for any order of the values."""

from typing import Literal

import numpy as np
import polars as pl

from circspec.common.arrays import Floats, Ints, within_finite
from circspec.diagnostics import BadValueError, listing

Op = Literal["count", "sum", "mean", "median", "min", "max"]


def op_for(specified: Op | None, rows: pl.DataFrame) -> Op:
    return specified or ("mean" if "value" in rows.columns else "count")


def op_title(op: Op, name: str | None) -> str:
    words = {"sum": "Total", "mean": "Mean", "median": "Median", "min": "Lowest", "max": "Highest"}
    return "Count" if op == "count" else f"{words[op]} {name or 'value'}"


def with_numbers(rows: pl.DataFrame, purpose: str) -> pl.DataFrame:
    """Returns the rows with a Float64 `value`. `purpose` names what needs it, for messages."""
    if rows.is_empty():
        return rows.with_columns(value=pl.lit(None, pl.Float64))
    if "value" not in rows.columns:
        numbers = [name for name, kind in rows.schema.items() if kind.is_numeric() and not name.startswith("_")]
        raise BadValueError(
            f"{purpose} needs values, and the rows have none", f"name a column in 'value': {listing(numbers, 12)}"
        )
    if rows.schema["value"] == pl.String and (texts := rows["value"].drop_nulls()).len():
        hint = "name a column of numbers in 'value'; to count categories, name their column in 'series'"
        raise BadValueError(f"{purpose} needs numbers, and the values are text, such as '{texts[0]}'", hint)
    return rows.with_columns(pl.col("value").cast(pl.Float64).fill_nan(None))


def total(group: Ints, amounts: Floats, count: int) -> Floats:
    """Sums by group. Unless the sum is exact, the amounts are sorted first, because order changes a float sum."""
    if (amounts != np.round(amounts)).any() or np.abs(amounts).max(initial=0) * len(amounts) > 2**53:
        order = np.argsort(amounts)
        group, amounts = group[order], amounts[order]
    return np.bincount(group, amounts, count).astype(float)


def reduced(op: Op, group: Ints, values: Floats, weights: Floats, count: int) -> Floats:
    """Returns one number for each of `count` groups. An empty group gives 0 for count and sum, and else NaN.

    Beside finite values in a sum or a mean, an infinite one counts as the lowest or highest finite value of all.
    """
    if op == "count":
        return total(group, weights, count)
    if op == "median":
        return _median(group, values, weights, count)
    with np.errstate(all="ignore"):
        lowest, highest = np.full(count, np.nan), np.full(count, np.nan)
        np.fmin.at(lowest, group, values)
        np.fmax.at(highest, group, values)
        if op in ("min", "max"):
            return lowest if op == "min" else highest
        sums = total(group, within_finite(values) * weights, count)
        if op == "sum":
            return np.where(np.isinf(lowest) & (lowest == highest), lowest, np.where(np.isfinite(sums), sums, np.nan))
        # The clip makes the mean of equal values exactly that value.
        return np.clip(sums / total(group, weights, count), lowest, highest)


def _median(group: Ints, values: Floats, weights: Floats, count: int) -> Floats:
    """Returns the value with half the weight on each side. Between two values, it is their mean."""
    weight, value = pl.col("weight"), pl.col("value")
    reached, half = weight.cum_sum(), weight.sum() / 2
    low, high = value.filter(reached >= half * (1 - 1e-12)).first(), value.filter(reached > half * (1 + 1e-12)).first()
    found = (
        pl.DataFrame({"group": group, "value": values, "weight": weights})
        .sort("group", "value", "weight")
        .group_by("group")
        .agg(median=low / 2 + high / 2)
    )
    medians = np.full(count, np.nan)
    medians[found["group"].to_numpy()] = found["median"].to_numpy()
    return medians
