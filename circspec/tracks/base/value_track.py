"""The base of the tracks that have a value axis."""

from typing import cast

import numpy as np
import polars as pl

from circspec.common.arrays import Floats
from circspec.common.columns import finite
from circspec.common.records import replace
from circspec.data.dataset import Dataset
from circspec.data.ledger import GAP
from circspec.data.query import RowNeeds
from circspec.data.scope import ploidy
from circspec.data.transforms.statistics import Op, reduced
from circspec.data.value_column import drop_missing_values, drop_off_scale, values_as_numbers, with_values
from circspec.guides.ring_names import AxisLabels
from circspec.guides.value_axis import value_axis_labels
from circspec.ir import Batch
from circspec.layout.axis import Axis
from circspec.layout.ring import Ring
from circspec.layout.ring_stack import RingTraits
from circspec.layout.value_ranges import AxisValues
from circspec.lower.clamp_marks import edge_signs
from circspec.lower.context import DrawContext
from circspec.lower.layer import Layer
from circspec.lower.marks import Marks
from circspec.spec.nodes import Node
from circspec.spec.track_options import ValueTrackOptions
from circspec.tracks.base.track import Track


class ValueTrack(Track, ValueTrackOptions, frozen=True):
    """A track that shows each row's value as a radius."""

    def row_needs(self) -> RowNeeds:
        all_values = self.baseline in ("mean", "median", "ploidy")
        has_one_range = self.scale in (None, "linear") and self.autoscale == "track" and not self.cells
        return RowNeeds(
            fourth_column="value",
            takes_series=True,
            spreads=True,
            series=self.series,
            all_values=all_values,
            value_limits=(self.min, self.max) if has_one_range else None,
            shares_range=bool(self.overlay if self.share_scale is None else self.share_scale),
        )

    def before_rules(self, data: Dataset, node: Node) -> Dataset:
        return with_values(data, node)

    def after_rules(self, data: Dataset, node: Node) -> Dataset:
        if data.categories:
            texts = data.rows["value"].cast(pl.String).drop_nulls().unique(maintain_order=True)
            return drop_missing_values(replace(data, categories=tuple(dict.fromkeys([*data.categories, *texts]))))
        return drop_off_scale(drop_missing_values(values_as_numbers(data, node)), pl.col("value"), self.scale)

    def value_axis(self, layer: Layer, axis: Axis) -> AxisValues:
        marks = layer.spans(axis)
        if count := len(layer.data.categories):
            rows = replace(self, min=-0.5, max=count - 0.5, nice=False)
            return AxisValues(rows, [marks.column("value")], marks.row, marks.sector, None)
        return AxisValues(self, self.reached_values(layer, marks), marks.row, marks.sector, self._baseline(layer))

    def reached_values(self, layer: Layer, marks: Marks) -> list[Floats]:
        """Returns the values that the marks reach, which the range must include."""
        return [marks.column("value")]

    def ring_traits(self) -> RingTraits:
        return RingTraits(0.14, "stretch", self.orientation)

    def axis_labels(self, layer: Layer, ring: Ring, context: DrawContext) -> list[AxisLabels]:
        return value_axis_labels(self, layer, ring, context.theme)

    def clamp_marks(self, layer: Layer, ring: Ring, context: DrawContext) -> list[Batch]:
        marks = self.value_places(layer, ring, context)
        sides = (ring.scale.clamped_sides(values, marks.sector) for values in self.reached_values(layer, marks))
        return [batch for own in sides for batch in edge_signs(marks, own, ring, context)]

    def value_places(self, layer: Layer, ring: Ring, context: DrawContext) -> Marks:
        """Returns marks at the angles at which the rows' values are drawn."""
        return layer.points(context.axis)

    def _baseline(self, layer: Layer) -> float | None:
        if self.baseline == "ploidy":
            return layer.data.rows.select(ploidy()).item()
        if self.baseline in ("mean", "median") and GAP in layer.data.rows.columns:
            return _over_bases(layer.data.rows, "mean" if self.baseline == "mean" else "median")
        if self.baseline in ("mean", "median"):
            values = finite(layer.data.rows["value"])
            return cast(float | None, values.mean() if self.baseline == "mean" else values.median())
        if isinstance(self.baseline, str):
            return None if self.baseline == "min" else np.inf
        value = 0.0 if self.baseline is None else self.baseline
        return None if self.scale == "log" and value <= 0 else value


def _over_bases(rows: pl.DataFrame, op: Op) -> float | None:
    """Returns the mean or the median depth, with each gap counted by its length."""
    values, sizes = rows.select("value", size=pl.col("end") - pl.col("start")).drop_nulls().to_numpy().T
    return float(reduced(op, np.zeros(len(values), np.int64), values, sizes, 1)[0]) if len(values) else None
