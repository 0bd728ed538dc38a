"""A bar for each row, from the baseline to its value."""

from typing import Annotated, Any, Literal

import numpy as np
import polars as pl

from circspec.arrays import Floats
from circspec.data.dataset import Dataset
from circspec.data.ledger import RECORD, SEQ, SERIES
from circspec.ir import Batch
from circspec.layout.ring import Ring
from circspec.lower.frame import Frame, Look
from circspec.lower.layer import Layer, Marks
from circspec.lower.simplify import wedges
from circspec.lower.tracks.base import outlined
from circspec.lower.tracks.valued import ValueTrack
from circspec.spec.style import StrokeProperty, StrokeWidthProperty
from circspec.spec.values import Share, doc


class Histogram(ValueTrack, frozen=True, tag="histogram"):
    """A bar for each row. A file with no values draws its density."""

    bars: Annotated[
        Literal["stacked", "grouped", "filled"],
        doc("How series share a place: on top of each other, side by side, or stacked as shares of their sum."),
    ] = "stacked"
    width: Annotated[Share, doc("The share of its interval that a bar fills.")] = 1
    stroke: StrokeProperty = None
    stroke_width: StrokeWidthProperty = None

    draws_density = True
    from_baseline = True

    def defaults(self, data: Dataset, look: Look, color: int) -> dict[str, Any]:
        return super().defaults(data, look, color) | outlined(self, look)

    def reach(self, layer: Layer, marks: Marks) -> list[Floats]:
        return [self._ends(layer, marks)[1]]

    def draw(self, layer: Layer, ring: Ring, frame: Frame) -> list[Batch]:
        marks = layer.spans(frame.axis)
        low, high = self._ends(layer, marks)
        base = self.base_radius(layer, ring, marks.sector)
        foot = base if low is None else np.where(np.isnan(low), base, ring.radius(low, marks.sector))
        top = ring.radius(high, marks.sector)
        series = max(len(layer.data.series), 1) if self.bars == "grouped" else 1
        slots = marks if (self.width, series) == (1, 1) else marks.slots(self.width, series)
        return [wedges(layer, slots, np.minimum(foot, top), np.maximum(foot, top), ring.middle, bars=True)]

    def _ends(self, layer: Layer, marks: Marks) -> tuple[Floats | None, Floats]:
        """The values at each bar's foot and top. A foot that is None or NaN is on the baseline."""
        rows = layer.data.rows
        if SERIES not in rows.columns or self.bars == "grouped":
            return None, marks.column("value")
        place = [RECORD] if RECORD in rows.columns else [SEQ, "start", "end"]
        value = pl.col("value")
        if self.bars == "filled":
            rows = rows.with_columns((value / value.abs().sum().over(place)).fill_nan(0))
        # Positive and negative values grow apart from zero.
        stack = [*place, (value < 0).alias("_negative")]
        ends = rows.select(
            top=value.cum_sum().over(stack, order_by=SERIES),
            foot=value.cum_sum().shift().over(stack, order_by=SERIES),
        ).with_columns(foot=pl.when(pl.col("foot") != 0).then("foot"))
        return ends["foot"].to_numpy()[marks.row], ends["top"].to_numpy()[marks.row]
