"""A bar for each row, from the baseline to its value."""

from typing import Annotated, Any, Literal

import numpy as np
import polars as pl

from circspec.common.arrays import Bools, Floats
from circspec.common.records import replace
from circspec.data.dataset import Dataset
from circspec.data.ledger import SEQ, SERIES
from circspec.data.query import RowNeeds
from circspec.formats.table import RECORD
from circspec.ir import NO_COLOR
from circspec.layout.axis import Axis
from circspec.layout.ring import Ring
from circspec.layout.value_ranges import AxisValues
from circspec.lower.context import DrawContext
from circspec.lower.geometry import outlines
from circspec.lower.layer import Drawing, Layer
from circspec.lower.marks import Marks
from circspec.lower.simplify import is_simplified, wedges
from circspec.spec.option_types import Distance, Fraction, doc, for_import, position
from circspec.spec.style import DashProperty, StrokeProperty, StrokeWidthProperty
from circspec.style.theme import Theme
from circspec.tracks.base.layer_type import outline_defaults
from circspec.tracks.base.value_track import ValueTrack

_LARGEST = 1e300  # stands for infinity in a sum


class Histogram(ValueTrack, frozen=True, tag="histogram"):
    """A bar for each row. If the rows have no values, their density is drawn."""

    bars: Annotated[
        Literal["stacked", "grouped", "filled"],
        doc(
            "How the bars of several series are arranged: `stacked` on each other, `grouped` side by side, or "
            "`filled`, which stacks them as fractions of their sum."
        ),
    ] = "stacked"
    width: Annotated[Fraction, doc("The fraction of its interval that a bar fills.")] = 1
    order: Annotated[
        Literal["series", "value"],
        doc(
            "The order of the series in a stack, from the baseline: `series` is as listed, and `value` is largest "
            "first."
        ),
    ] = "series"
    extend: Annotated[
        bool | Distance,
        for_import(
            "Whether bars are widened to meet their neighbours halfway. A size does this only for gaps up to that "
            "size. It does not apply to several series."
        ),
    ] = False
    outline: Annotated[
        Literal["bars", "steps"],
        for_import(
            "Where `stroke` is drawn: `bars` is around each bar, and `steps` is along the tops of bars that touch. "
            "`steps` does not apply to several series or to a simplified layer."
        ),
    ] = "bars"
    stroke: StrokeProperty = None
    stroke_width: StrokeWidthProperty = None
    dash: DashProperty = None

    def row_needs(self) -> RowNeeds:
        return replace(super().row_needs(), draws_density=True)

    def style_defaults(self, data: Dataset, theme: Theme, color: int) -> dict[str, Any]:
        return super().style_defaults(data, theme, color) | outline_defaults(self.dash or self.stroke_width, theme)

    def value_axis(self, layer: Layer, axis: Axis) -> AxisValues:
        values = replace(super().value_axis(layer, axis), from_baseline=True)
        if values.baseline == 0 or not self._stacks_cross(layer, axis, values.baseline):
            return values
        message = "the stacks start at zero, because from this baseline one series would cover another"
        layer.data.ledger.log.note("no_effect", message, (layer.node / "baseline").place, "use 'bars: grouped'")
        return replace(values, baseline=None if self.scale == "log" else 0.0)

    def _stacks_cross(self, layer: Layer, axis: Axis, baseline: float | None) -> bool:
        """Whether a bar of a stack starts between zero and the baseline, where the first bar also lies."""
        starts = self._ends(layer, layer.spans(axis))[0]
        if starts is None:
            return False
        return bool((np.sign(starts) * ((-np.inf if baseline is None else baseline) - starts) > 0).any())

    def reached_values(self, layer: Layer, marks: Marks) -> list[Floats]:
        return [self._ends(layer, marks)[1]]

    def value_places(self, layer: Layer, ring: Ring, context: DrawContext) -> Marks:
        series = max(len(layer.data.series), 1) if self.bars == "grouped" else 1
        return layer.spans(context.axis).slots(self.width, series)

    def draw(self, layer: Layer, ring: Ring, context: DrawContext) -> Drawing:
        marks = layer.spans(context.axis)
        steps = self.outline == "steps" and not is_simplified(layer)
        joined = None
        if (self.extend or steps) and not layer.data.series:
            marks, joined = self._joined(marks)
        low, high = self._ends(layer, marks)
        base = ring.base_radius(marks.sector)
        bottom = base if low is None else np.where(np.isnan(low), base, ring.radius(low, marks.sector))
        top = ring.radius(high, marks.sector)
        series = max(len(layer.data.series), 1) if self.bars == "grouped" else 1
        slots = marks if (self.width, series) == (1, 1) else marks.slots(self.width, series)
        if joined is None:
            bars, merged = wedges(
                layer, slots, np.minimum(bottom, top), np.maximum(bottom, top), ring.middle, bars=True
            )
            return Drawing([bars], merged)
        order = np.argsort(np.broadcast_to(marks.style("z"), len(marks)), kind="stable")
        r0, r1 = np.sort([bottom, top], axis=0)[:, order]
        bars, merged = wedges(layer, slots.take(order), r0, r1, ring.middle, bars=True)
        if not steps:
            return Drawing([bars], merged)
        joined &= self.width == 1
        rise, fall = np.where(joined, np.roll(top, 1), bottom), np.where(np.roll(joined, -1), top, bottom)
        corners = [(slots.at_start, rise), (slots.at_start, top), (slots.at_end, top), (slots.at_end, fall)]
        line = outlines([(a[order], r[order]) for a, r in corners], marks.take(order).stroked("stroke"), closed=False)
        return Drawing([replace(bars, style=replace(bars.style, stroke=NO_COLOR)), line], merged)

    def _joined(self, marks: Marks) -> tuple[Marks, Bools]:
        """Returns the bars, sorted by position and extended, and whether each touches the one before it."""
        marks = marks.take(np.lexsort((marks.start, marks.stretch)))
        gap = marks.start[1:] - marks.end[:-1]
        most = np.inf if self.extend is True else position(self.extend)
        neighbours = np.diff(marks.stretch) == 0
        meet = np.flatnonzero(neighbours & (gap > 0) & (gap <= most))
        start, end = marks.start.astype(float), marks.end.astype(float)
        start[meet + 1] = end[meet] = end[meet] + gap[meet] / 2
        at_start, at_end = (marks.axis.angle(marks.stretch, edge) for edge in (start, end))
        # Bins that are written 0-99, 100-199 touch too.
        joined = np.append(False, neighbours & (gap <= max(most, 1)))[: len(marks)]
        return replace(marks, start=start, end=end, at_start=at_start, at_end=at_end), joined

    def _ends(self, layer: Layer, marks: Marks) -> tuple[Floats | None, Floats]:
        """Returns the values at each bar's bottom and top. A bottom that is None or NaN is on the baseline."""
        rows = layer.data.rows
        if SERIES not in rows.columns or self.bars == "grouped":
            return None, marks.column("value")
        place = [RECORD] if RECORD in rows.columns else [SEQ, "start", "end"]
        value = pl.col("value")
        if self.bars == "filled":
            rows = rows.with_columns(value.clip(-_LARGEST, _LARGEST))
            rows = rows.with_columns((value / value.abs().sum().over(place)).fill_nan(0))
        # Positive and negative values are stacked separately, from zero.
        stack = [*place, (value < 0).alias("_negative")]
        order = [*([-value.abs()] if self.order == "value" else []), pl.col(SERIES)]
        ends = rows.select(
            top=value.cum_sum().over(stack, order_by=order),
            bottom=value.cum_sum().shift().over(stack, order_by=order),
        ).with_columns(bottom=pl.when(pl.col("bottom") != 0).then("bottom"))
        return ends["bottom"].to_numpy()[marks.row], ends["top"].to_numpy()[marks.row]
