"""The rows that rank first."""

from typing import Annotated, Literal

import polars as pl

from circspec.data.ledger import SEQ, SERIES, ends_of
from circspec.data.scope import scope_of
from circspec.data.transforms.base import DataContext, Transform
from circspec.data.transforms.order import in_order, is_circular, sequence_length
from circspec.diagnostics import BadValueError, listing
from circspec.expr import compile_column
from circspec.spec.option_types import ColumnOrExpression, Count, doc

_RANK, _ROW, _SECTOR = "_rank", "_row", "_sector"


class Top(Transform, frozen=True):
    """Keeps the highest or lowest of the rows that are shown. Each series is ranked separately."""

    top: Annotated[Count, doc("The number of rows to keep.")]
    by: Annotated[ColumnOrExpression, doc("The column or expression to rank by.")] = "value"
    keep: Annotated[Literal["highest", "lowest"], doc("Whether the highest or the lowest rows are kept.")] = "highest"
    per: Annotated[
        Literal["layer", "sector"], doc("Whether `top` is the number of rows for the whole layer or for each sector.")
    ] = "layer"

    @property
    def sources(self) -> list[str]:
        return [self.by, *(["chrom"] if self.per == "sector" else [])]

    @property
    def needs_values(self) -> bool:
        return self.by == "value"

    def apply(self, rows: pl.DataFrame, context: DataContext) -> pl.DataFrame:
        scope, ledger = scope_of(rows, context.assembly, context.ledger), context.ledger
        if self.by == "value" and not scope.has("value"):
            numbers = (name for name in scope.names if scope.column(name).kind == "number")
            raise BadValueError("the rows have no values to rank by", f"name a column in 'by': {listing(numbers, 12)}")
        if self.per == "sector" and rows.height and "chrom" not in rows.columns:
            raise BadValueError("the rows have no sectors yet", "move this step after those that join or split")
        rank = compile_column(self.by, scope).number().fill_nan(None) * (-1 if self.keep == "highest" else 1)
        rows = rows.with_columns(rank.alias(_RANK), _sectors(rows, context).alias(_SECTOR))
        rows = ledger.drop(rows, pl.col(_SECTOR).is_null(), "hidden")
        keys = [name for name in (SERIES, *([_SECTOR] if self.per == "sector" else [])) if name in rows.columns]
        place = pl.int_range(pl.len()).over(keys) if keys else pl.int_range(pl.len())
        # Only rows that rank or tie within the top need their ties settled.
        standing = pl.col(_RANK).fill_null(float("inf")).rank("min")
        near = rows.with_row_index(_ROW).filter(
            (standing.over(keys) if keys else standing) <= min(self.top, rows.height)
        )
        kept = in_order(near, [_RANK, SEQ if SEQ in rows.columns else _ROW]).filter(place < min(self.top, rows.height))[
            _ROW
        ]
        is_kept = pl.repeat(False, rows.height, eager=True).scatter(kept, True)
        return ledger.drop(rows.drop(_RANK, _SECTOR), ~is_kept, "top")


def _sectors(rows: pl.DataFrame, context: DataContext) -> pl.Series:
    """Returns the first sector that each row's first end overlaps, or null if any end is not shown."""
    if SEQ not in rows.columns:
        return (
            rows["chrom"].rank("dense").fill_null(0)
            if "chrom" in rows.columns
            else pl.zeros(rows.height, pl.UInt32, eager=True)
        )
    if "start" not in rows.columns or context.assembly.origin.unit == "amounts":  # chords get their places later
        shown = context.shown.unique(SEQ, keep="first")
        return rows[SEQ].replace_strict(shown[SEQ], shown["sector"], default=-1, return_dtype=pl.Int64)
    shown = context.shown.select(SEQ, pl.col("sector").cast(pl.UInt32).alias(_SECTOR), first="start", last="end")
    low, high, first, last = map(pl.col, ("low", "high", "first", "last"))
    reaches = ((low < last) & (high > first)) | ((low == high) & low.is_between(first, last))
    over_origin = is_circular(context.assembly) & (high - sequence_length(context.assembly) > first)
    found = []
    for end in ends_of(rows):
        edges = [f"start{end}", f"end{end}"]
        places = rows.select(pl.col(SEQ + end).alias(SEQ), low=pl.min_horizontal(edges), high=pl.max_horizontal(edges))
        parts = places.with_row_index(_ROW).join(shown, on=SEQ).filter(reaches | over_origin).group_by(_ROW).min()
        found.append(pl.repeat(None, rows.height, dtype=pl.UInt32, eager=True).scatter(parts[_ROW], parts[_SECTOR]))
    return found[0].set(found[-1].is_null(), None)
