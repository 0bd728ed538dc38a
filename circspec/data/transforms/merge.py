"""Joins rows that overlap or are close together."""

from typing import Annotated

import numpy as np
import polars as pl
from msgspec import Meta

from circspec.data.ledger import FILE, SEQ, SEQ2, SERIES
from circspec.data.scope import scope_of
from circspec.data.transforms.base import DataContext, Transform
from circspec.data.transforms.order import is_circular, lines_of, own_columns, sequence_length
from circspec.data.transforms.statistics import Op, op_for, op_title, reduced, with_numbers
from circspec.data.transforms.tally import opens_run
from circspec.diagnostics import BadValueError
from circspec.expr import compile_column
from circspec.formats.table import LINE, WEIGHT
from circspec.genome.assembly import Assembly
from circspec.spec.option_types import MAX_POSITION, ColumnOrExpression, as_list, checked, doc, position

GROUP = "_group"

GroupOp = Annotated[
    Op | None, doc("How the values of joined rows are combined. The default is `mean` if the rows have values.")
]
GroupBy = Annotated[
    ColumnOrExpression | list[ColumnOrExpression] | None,
    doc("Rows are joined only if these columns or expressions are equal."),
]


class Merge(Transform, frozen=True):
    """Joins intervals that overlap, touch or are close together. Each new row has a `count`."""

    merge: Annotated[
        bool | Annotated[float, Meta(ge=0, le=MAX_POSITION)] | Annotated[str, checked("position")],
        doc("The largest gap between joined rows, such as `10kb`. `true` joins only rows that overlap or touch."),
    ]
    op: GroupOp = None
    by: GroupBy = None

    reads = "intervals"

    @property
    def measures(self) -> bool:
        return self.op == "count"

    def apply(self, rows: pl.DataFrame, context: DataContext) -> pl.DataFrame:
        gap, assembly = 0.0 if self.merge is True else position(self.merge), context.assembly
        if gap < 0:
            raise BadValueError("a gap cannot be below zero", "give a size such as 10kb, or true")
        rows, shared = with_keys(rows, self.by, context)
        keys = [*lines_of(rows), *shared]
        rows = _in_runs(rows, keys, gap)
        if assembly.circular.any():
            rows = _in_runs(_rejoined(rows, keys, gap, assembly), keys, gap)
        merged = combined(rows, self.op, pl.col("start").min(), pl.col("end").max())
        return merged.with_columns(pl.min_horizontal("end", pl.col("start") + sequence_length(assembly)))

    def value_name(self, name: str | None, rows: pl.DataFrame, context: DataContext) -> str | None:
        return group_title(self.op, name, rows)


def _in_runs(rows: pl.DataFrame, keys: list[str], gap: float) -> pl.DataFrame:
    return rows.sort(*keys, "start").with_columns((opens_run(keys, gap).cum_sum() - 1).alias(GROUP))


def _rejoined(rows: pl.DataFrame, keys: list[str], gap: float, assembly: Assembly) -> pl.DataFrame:
    """Adds the circumference to runs that a circular sequence's last run reaches over the origin, to join them."""
    reached = pl.col("start").min().over(GROUP) + sequence_length(assembly) <= pl.col("end").max().over(keys) + gap
    moves = is_circular(assembly) & reached & (pl.col(GROUP) < pl.col(GROUP).max().over(keys))
    return rows.with_columns(pl.col("start", "end") + pl.when(moves).then(sequence_length(assembly)).otherwise(0))


def with_keys(rows: pl.DataFrame, by: GroupBy, context: DataContext) -> tuple[pl.DataFrame, list[str]]:
    """Returns the rows with a column for each entry of `by`, and the names of those columns."""
    scope = scope_of(rows, context.assembly, context.ledger)
    terms = (compile_column(source, scope) for source in as_list(by))
    keys = {f"_by{at}": pl.lit(0) if term.kind == "missing" else term.expr for at, term in enumerate(terms)}
    return rows.with_columns(**keys), list(keys)


def group_title(op: Op | None, name: str | None, rows: pl.DataFrame) -> str | None:
    return op_title(op_for(op, rows), name) if op or "value" in rows.columns else name


def combined(rows: pl.DataFrame, op: Op | None, *made: pl.Expr) -> pl.DataFrame:
    """Returns a row for each `GROUP`, counted from 0. Other columns keep a value that is equal in all its rows."""
    if op is None and "value" in rows.columns and rows.schema["value"] != pl.String:
        op = "mean"
    if op not in (None, "count"):
        rows = with_numbers(rows, f"'op: {op}'")
    rows = rows.sort(GROUP, FILE, LINE)
    replaced = {"count", *(each.meta.output_name() for each in made), *(["value"] if op else [])}
    others = [name for name in own_columns(rows) if name not in replaced]
    follows = pl.col(GROUP) == pl.col(GROUP).shift()
    differs = {
        f"_differs{at}": follows & pl.col(name).ne_missing(pl.col(name).shift()) for at, name in enumerate(others)
    }
    groups = (
        rows.with_columns(**differs)
        .group_by(GROUP, maintain_order=True)
        .agg(
            *made,
            *(pl.when(~pl.col(flag).any()).then(pl.first(name)) for name, flag in zip(others, differs, strict=True)),
            *(pl.first(name) for name in (SEQ, SEQ2, SERIES, FILE, LINE) if name in rows.columns),
            pl.sum(WEIGHT),
            count=pl.len().cast(pl.Int64),
        )
        .drop(GROUP)
    )
    if op is None or op == "count":
        return groups.with_columns(value=pl.col("count").cast(pl.Float64)) if op else groups
    valued = rows.select(GROUP, "value").drop_nulls()
    group = valued[GROUP].to_numpy().astype(np.int64)
    values = reduced(op, group, valued["value"].to_numpy(), np.ones(valued.height), groups.height)
    values[np.bincount(group, minlength=groups.height) == 0] = np.nan
    return groups.with_columns(value=pl.Series(values, nan_to_null=True))
