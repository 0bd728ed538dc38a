"""What the tracks that have a value axis share."""

from typing import Annotated, ClassVar, Literal

import numpy as np
import polars as pl
from msgspec import Meta

from circspec.common.arrays import Floats, Ints
from circspec.common.columns import finite, with_columns
from circspec.common.ranges import Range, tick_text
from circspec.data.dataset import Dataset
from circspec.diagnostics import error, listing
from circspec.formats.table import WEIGHT
from circspec.layout.ring import Ring
from circspec.lower.context import Frame
from circspec.lower.layer import Layer, Marks
from circspec.spec.nodes import Node
from circspec.spec.option_types import Color, ColumnOrExpression, Length, Options, ScaleKind, Text, doc, pixels
from circspec.tracks.base.track import Orientation, Scale, Track

Series = Annotated[ColumnOrExpression | None, doc("A column that names each row's series, such as its sample.")]
_NO_VALUE = r"^(?i:|\.|-|#?n/?a|null|none)$"
_MOST_NUMBERED_CATEGORIES = 20
_Values = Annotated[list[float], Meta(max_length=1000)] | None


class ValueAxis(Options, frozen=True):
    """The labels of the value axis."""

    at: Annotated[_Values, doc("The values to label. Default: round ones that fit.")] = None
    font_size: Annotated[Length | None, doc("Default: that of the ticks.")] = None
    color: Annotated[Color | None, doc("Default: the theme's.")] = None


class ValueTrack(Track, frozen=True):
    series: Series = None
    min: Annotated[float | None, doc("The lowest value. Default: from the data, rounded.")] = None
    max: Annotated[float | None, doc("The highest value. Default: from the data, rounded.")] = None
    scale: Annotated[ScaleKind | None, doc("Of the value axis. Default: `linear`.")] = None
    baseline: Annotated[
        float | Literal["mean", "median", "min", "max"] | None,
        doc("The value that bars and areas grow from, 0 by default. Other types draw a line there."),
    ] = None
    orientation: Orientation = None
    padding: Annotated[Annotated[float, Meta(ge=0, le=10)], doc("Widens the range by this share at each end.")] = 0
    nice: Annotated[
        bool, doc("Widens a range that is not stated to round values and the baseline; `false` fits the data exactly.")
    ] = True
    autoscale: Annotated[
        Literal["track", "cell"], doc("Whether a range that is not stated fits the whole track or each cell.")
    ] = "track"
    share_scale: Annotated[
        bool | Text | None,
        doc("The id of a track to share one range with. An overlay with no range of its own shares, unless `false`."),
    ] = None
    overflow: Annotated[bool, doc("Lets values beyond the range leave the ring, in place of being clamped.")] = False
    axis: Annotated[bool | ValueAxis | None, doc("Labels for the values. Default: shown, except on an overlay.")] = None

    fourth_column: ClassVar[Literal["value", "name"] | None] = "value"
    takes_series = True
    usual_height = 0.14
    stretchy = True
    shaded = True
    from_baseline: ClassVar[bool] = False  # the range includes the baseline
    keeps_gaps: ClassVar[bool] = False  # rows with no value stay, so that a line breaks there

    def arrange(self, data: Dataset, node: Node) -> Dataset:
        return super().arrange(with_values(data, node), node)

    def rechecked(self, data: Dataset, node: Node) -> Dataset:
        return with_values(data, node) if data.rows.schema.get("value") == pl.String else data

    def usable(self, data: Dataset) -> Dataset:
        value = pl.col("value")
        missing = "it has no value", "leave such rows out on purpose with 'filter: not is_missing(value)'"
        rows = data.ledger.drop(data.rows, value.is_null(), "missing_value", lambda _: missing)
        rows = self.on_scale(data.with_rows(rows), value).rows
        if self.keeps_gaps and rows.height < data.rows.height:
            gaps = data.rows.filter(value.is_null() | ((value <= 0) & (self.scale == "log")))
            rows = pl.concat(
                [rows, gaps.with_columns(pl.lit(0, pl.Int64).alias(WEIGHT), value=pl.lit(None, pl.Float64))]
            )
        return data.with_rows(rows)

    def on_scale(self, data: Dataset, value: pl.Expr) -> Dataset:
        if self.scale != "log":
            return data
        explanation = "a value of zero or less has no place on a log scale", "'scale: symlog' takes such values"
        return data.with_rows(data.ledger.drop(data.rows, value <= 0, "not_positive", lambda _: explanation))

    def reach(self, layer: Layer, marks: Marks) -> list[Floats]:
        """The values that the marks reach, which the range must hold."""
        return [marks.column("value")]

    def base_value(self, layer: Layer) -> float | None:
        """None is the low edge of the ring, and infinity the high edge."""
        if self.baseline in ("mean", "median"):
            return getattr(layer.data.rows["value"], str(self.baseline))()
        if isinstance(self.baseline, str):
            return None if self.baseline == "min" else np.inf
        value = 0.0 if self.baseline is None else self.baseline
        return None if self.scale == "log" and value <= 0 else value

    def base_radius(self, layer: Layer, ring: Ring, sectors: Ints) -> Floats:
        value = self.base_value(layer)
        shares = ring.shares(np.full(len(sectors), np.nan if value is None else value), sectors)
        return ring.at(np.clip(np.nan_to_num(shares), 0, 1))

    def axis_values(self, span: Range, ring: Ring, frame: Frame) -> list[float]:
        if isinstance(self.axis, ValueAxis) and self.axis.at is not None:
            return [value for value in self.axis.at if -1e-9 <= span.share(value) <= 1 + 1e-9]
        room = ring.height / (2.2 * frame.look.small_font)
        ticks = span.ticks(max(room, 1))
        if (ticks[0], ticks[-1]) == (span.low, span.high) or room >= 3.5:
            return ticks
        zero_fits = span.kind != "log" and min(span.share(0.0), 1 - span.share(0.0)) * room > 0.65
        return [span.low, *([0.0] if zero_fits else []), span.high]

    def scales(self, layer: Layer, ring: Ring, frame: Frame) -> list[Scale]:
        by_default = frame.look.palette.theme.furnished and (self.overlay is False or not self.shares_overlay_scale)
        if not (by_default if self.axis is None else self.axis):
            return []
        options = self.axis if isinstance(self.axis, ValueAxis) else ValueAxis()
        look = frame.look
        size = look.small_font if options.font_size is None else pixels(options.font_size)
        own_color = layer.color if self.overlay is not False and layer.color else look.palette.theme.muted
        sectors = layer.selection.active_sectors.tolist()
        found = []
        for sector in sectors[: 60 if ring.cell_ranges else 1]:
            span = ring.range_of(sector)
            marks = [
                (float(ring.at(span.share(value))), tick_text(value)) for value in self.axis_values(span, ring, frame)
            ]
            found.append(Scale(marks, size, look.palette.color(options.color, own_color), sector))
        return found

    @property
    def shares_overlay_scale(self) -> bool:
        return self.share_scale is not False and (self.min, self.max, self.scale) == (None, None, None)


def with_values(data: Dataset, node: Node, categories: bool = False) -> Dataset:
    """Rows whose `value` is Float64, or text if `categories` will do."""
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
            # One word among many different numbers is a slip, not a category.
            if categories and (numbers.n_unique() <= _MOST_NUMBERED_CATEGORIES or 2 * words.sum() > len(words)):
                return data
            first = rows.filter(words).row(0, named=True)
            hint = "mend it, write NA for no value, or name another column in 'value'"
            raise error("bad_number", f"the value '{first['value']}' is not a number", data.ledger.place(first), hint)
    return data.with_rows(with_columns(rows, finite(numbers)))
