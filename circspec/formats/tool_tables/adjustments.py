"""The adjustments and tests that the tables of several tools share."""

from collections.abc import Callable

import numpy as np
import polars as pl

from circspec.diagnostics import Place
from circspec.formats.text.head_cells import Row
from circspec.formats.text.sample import Sample
from circspec.formats.tool_tables.tool_rows import Adjustment, ToolRows


def most_rows(test: Callable[[Row], bool], width: int) -> Callable[[Sample], bool]:
    """Returns a check that half of the rows pass, so that one bad line does not change the format."""
    return lambda sample: 2 * sum(len(row) >= width and test(row) for row in sample.rows) >= len(sample.rows)


def sum_of(*columns: str) -> Adjustment:
    """Returns an adjustment that makes `value` the sum of these columns."""

    def adjust(draft: ToolRows) -> ToolRows:
        if "value" in draft.cells.names:
            return draft
        total = pl.DataFrame(list(map(draft.numbers, columns))).sum_horizontal(ignore_nulls=False)
        return draft.with_computed("value", total, " + ".join(columns))

    return adjust


def name_from(*columns: str) -> Adjustment:
    """Returns an adjustment that gives a row with no name the first of these columns that it has."""

    def adjust(draft: ToolRows) -> ToolRows:
        if "name" not in draft.rows.columns or "name" in draft.request.columns:
            return draft
        return draft.with_columns(name=pl.coalesce("name", *map(draft.text, columns)))

    return adjust


def window_ends(draft: ToolRows) -> ToolRows:
    """Gives an end to windows that have only a start. They lie side by side, and the first starts at 0."""
    if "end" in draft.source.findings.columns or draft.rows.is_empty() or draft.rows["start"].dtype.is_float():
        return draft
    size = int(np.gcd.reduce(draft.rows["start"].to_numpy()))
    steps = draft.rows.select(pl.col("start").unique().sort().diff().drop_nulls().min().over("chrom")).to_series()
    if size > 1 and steps.min() == size:
        return draft.with_computed("end", pl.col("start") + size, f"the start + {size:,}, the step between windows")
    message = "the starts do not show how wide the windows are, so each is read as a point"
    draft.log.note(
        "no_window_size", message, Place(draft.source.name), "add a column of ends, and name it in `columns`"
    )
    return draft


def windows_within_sectors(draft: ToolRows) -> ToolRows:
    """Cuts the last windows at the end of their sequence, which the tool did not know."""
    sectors = draft.request.sectors
    if sectors is None or draft.rows.is_empty():
        return draft
    lengths = {name: sectors.length_of(name) for name in draft.rows["chrom"].unique()}
    length = pl.col("chrom").replace_strict(lengths, return_dtype=pl.Float64).cast(draft.rows["end"].dtype)
    is_last = (pl.col("start") < length) & (pl.col("end") > length)
    return draft.with_columns(end=pl.when(is_last).then(length).otherwise("end"))
