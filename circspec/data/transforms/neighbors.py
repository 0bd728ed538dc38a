"""Steps that keep every row, and give it a value from the rows near it."""

import math
from typing import Annotated, Literal

import polars as pl

from circspec.common.arrays import within_finite
from circspec.data.ledger import GAP
from circspec.data.scope import middle
from circspec.data.transforms.base import DataContext, Size, Transform, is_automatic
from circspec.data.transforms.depth_windows import smoothed_depths
from circspec.data.transforms.order import in_order, is_circular, lines_of, sequence_length
from circspec.data.transforms.statistics import with_numbers
from circspec.diagnostics import BadValueError
from circspec.formats.table import VALUES
from circspec.spec.option_types import MAX_POSITION, doc

_AUTOMATIC_WINDOW = 5  # bins or rows
_AT, _ROW, _CIRCUMFERENCE, _FINITE = "_at", "_row", "_circumference", "_finite"


class Rainfall(Transform, frozen=True):
    """Gives each row its `distance` to a neighbouring row, and the log10 of that distance as its value."""

    rainfall: Annotated[
        bool | Literal["previous", "nearest"],
        doc("Whether the distance is to the `previous` row or to the `nearest` row. `true` means `previous`."),
    ]

    reads = "intervals"

    @property
    def measures(self) -> bool:
        return True

    def apply(self, rows: pl.DataFrame, context: DataContext) -> pl.DataFrame:
        line, start, length = lines_of(rows), pl.col("start"), sequence_length(context.assembly)
        over_origin = pl.when(is_circular(context.assembly)).then(length - (start.max() - start.min()).over(line))
        before = pl.coalesce((start - start.shift()).over(line), over_origin)
        after = pl.coalesce((start.shift(-1) - start).over(line), over_origin)
        found = pl.min_horizontal(before, after) if self.rainfall == "nearest" else pl.coalesce(before, after)
        distance = pl.col("distance")
        least = pl.min_horizontal(distance.filter(distance > 0).min(), 1.0)
        return (
            in_order(rows, [*line, "start", "end"])
            .with_columns(distance=pl.coalesce(found, length))
            .with_columns(value=pl.max_horizontal(distance, least).log10())
            .drop(VALUES, strict=False)
        )

    def value_name(self, name: str | None, rows: pl.DataFrame, context: DataContext) -> str:
        return "log10 distance"


class Smooth(Transform, frozen=True):
    """Replaces each value with the mean or median of the values in a window that is centred on its row."""

    smooth: Annotated[
        Size, doc("The width of the window, such as `5Mb`. `auto` or `true` is five automatic bins, or five rows.")
    ]
    unit: Annotated[
        Literal["positions", "rows"], doc("Whether the width of the window is in positions or in rows.")
    ] = "positions"
    op: Annotated[Literal["mean", "median"], doc("How the values in a window are combined.")] = "mean"

    reads = "intervals"

    @property
    def needs_values(self) -> bool:
        return True

    def apply(self, rows: pl.DataFrame, context: DataContext) -> pl.DataFrame:
        rows = with_numbers(rows, "'smooth'")
        if GAP in rows.columns:
            return smoothed_depths(rows, *self._bases_reached(context), self.op, context.assembly)
        line = lines_of(rows)
        rows = in_order(rows.with_columns(middle().alias(_AT)), [*line, _AT])
        places, before, after = self._places(rows, context)
        finite = pl.Series(_FINITE, within_finite(rows["value"].to_numpy()), nan_to_null=True)
        points = rows.select(*line, "value", finite, *places).with_row_index(_ROW)
        at, length, value = pl.col(_AT), pl.col(_CIRCUMFERENCE), pl.col("value")
        # On a circular sequence the rows near each end are also seen from the other.
        near_ends = ((-1, at - length >= at.min().over(line) - before), (1, at + length <= at.max().over(line) + after))
        wrapped = (
            points.filter(near).with_columns(pl.lit(None, pl.UInt32).alias(_ROW), at + length * side)
            for side, near in near_ends
        )
        combined = (pl.col(_FINITE).mean() if self.op == "mean" else value.median()).alias("smooth")
        ordered = pl.concat([points, *wrapped]).sort(*line, _AT, "value", maintain_order=True)
        windows = (
            ordered.rolling(_AT, period=f"{before + after + 1}i", offset=f"{-before}i", closed="left", group_by=line)
            .agg(combined, low=value.min(), high=value.max(), members=pl.len())
            .sort(*line, _AT, maintain_order=True)
        )
        found = ordered.hstack(windows.select("smooth", "low", "high", "members")).drop_nulls(_ROW).sort(_ROW)
        if self.unit == "positions" and found["members"].max() == 1 and found.select(line).is_duplicated().any():
            hint = "widen the window, or count it in rows with 'unit: rows'"
            context.ledger.log.warn(
                "no_effect", "no window of 'smooth' has more than one row", context.ledger.places[0](None), hint
            )
        # A running sum keeps rounding errors from earlier values. The clip removes them where the data is flat.
        smooth = (
            pl.when(length <= before + after).then(combined.over(line)).otherwise(pl.col("smooth").clip("low", "high"))
        )
        return rows.drop(_AT).with_columns(found.select(value=pl.when(value.is_not_null()).then(smooth)))

    def _rows_reached(self, context: DataContext) -> tuple[int, int]:
        """Returns how many rows a window has before its middle, and how many after it."""
        count = _AUTOMATIC_WINDOW if is_automatic(self.smooth) else context.size(self.smooth)
        if count % 1:
            raise BadValueError("a window in rows must be a whole number", "give one such as 5, or remove 'unit'")
        return int(count) // 2, (int(count) - 1) // 2

    def _width(self, context: DataContext) -> float:
        return context.size(self.smooth) * (_AUTOMATIC_WINDOW if is_automatic(self.smooth) else 1)

    def _bases_reached(self, context: DataContext) -> tuple[int, int]:
        """In a depth file, each base is a row, whether it is listed or not."""
        longest = int(context.assembly.lengths.max())
        before, after = self._rows_reached(context) if self.unit == "rows" else [int(self._width(context) / 2)] * 2
        return min(before, longest), min(after, longest)

    def _places(self, rows: pl.DataFrame, context: DataContext) -> tuple[list[pl.Expr], int, int]:
        """Returns as integers each row's position, the circumference, and a window's reach before and after."""
        assembly = context.assembly
        if self.unit == "rows":
            at, length = pl.int_range(pl.len()).over(lines_of(rows)), pl.len().over(lines_of(rows))
            before, after = self._rows_reached(context)
        else:
            reach = float(max(2 * assembly.ends.max(), -2 * assembly.starts.min()))
            width = min(self._width(context), 4 * reach)
            scale = max(10.0 ** math.floor(math.log10(MAX_POSITION / reach / 100)), 2.0)
            at, length = (pl.col(_AT) * scale).round(), (sequence_length(assembly) * scale).round()
            before = after = round(width / 2 * scale)
        circular_length = pl.when(is_circular(assembly)).then(length)
        return [at.cast(pl.Int64).alias(_AT), circular_length.cast(pl.Int64).alias(_CIRCUMFERENCE)], before, after
