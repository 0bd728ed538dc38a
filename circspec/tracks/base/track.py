"""The methods that the passes call on a track type, besides those of every layer."""

from typing import Any

import polars as pl

from circspec.common.records import replace
from circspec.data.binding import forwards
from circspec.data.dataset import Dataset
from circspec.data.query import RowQuery
from circspec.guides.ring_names import AxisLabels
from circspec.inputs.files import Files, Input
from circspec.ir import Batch, Box
from circspec.layout.axis import Axis
from circspec.layout.ring import Ring
from circspec.layout.ring_stack import RingTraits
from circspec.layout.value_ranges import AxisValues
from circspec.lower.context import DrawContext
from circspec.lower.feature_labels import Features
from circspec.lower.label_set import TrackLabels
from circspec.lower.layer import Drawing, Layer
from circspec.spec.track_options import TrackOptions
from circspec.style.theme import Theme
from circspec.tracks.base.layer_type import LayerType


class Track(LayerType, TrackOptions, frozen=True):
    """A type of layer that is drawn in a ring. A new type needs only its keys and `draw`."""

    def companions(self) -> dict[str, "Track"]:
        """Returns further layers that are drawn in its ring from its tables, by the key that asks for each."""
        return {}

    def read(self, query: RowQuery, files: Files) -> list[Input]:
        inputs = super().read(query, files)
        return [_swapped(each.with_all_parts()) for each in inputs] if self.backwards == "swap" else inputs

    def style_overrides(self, data: Dataset, theme: Theme) -> dict[str, Any]:
        # The track's own `r0` and `r1` place its ring, and not each mark.
        return super().style_overrides(data, theme) | {"r0": None, "r1": None}

    # Layout

    def value_axis(self, layer: Layer, axis: Axis) -> AxisValues | None:
        """Returns the values that the range must include, or None if the track has no value axis."""
        return None

    def ring_traits(self) -> RingTraits:
        return RingTraits()

    def preferred_height(self, layer: Layer, context: DrawContext, edge: float, outside: bool) -> float:
        """Returns the height in px that suits the rows, in a ring that starts at the radius `edge`."""
        return self.ring_traits().height * context.radius

    def bounds(self, layer: Layer, ring: Ring, context: DrawContext) -> Box:
        """Returns the bounding box of what the track draws."""
        return Box.square(ring.r1)

    def labels(self, layer: Layer, context: DrawContext) -> TrackLabels:
        """Returns the labels of a track whose ring `has_leaders`."""
        raise NotImplementedError

    def features(self, layer: Layer, ring: Ring, context: DrawContext) -> Features | None:
        """Returns the shapes that the track's `label` may lie on or point at. With None, labels point at the ring."""
        return None

    # Drawing

    def axis_labels(self, layer: Layer, ring: Ring, context: DrawContext) -> list[AxisLabels]:
        return []

    def draw(self, layer: Layer, ring: Ring, context: DrawContext) -> Drawing:
        """Returns the marks, and changes neither the layer nor the ring. It is called once for each sector radius."""
        raise NotImplementedError

    def clamp_marks(self, layer: Layer, ring: Ring, context: DrawContext) -> list[Batch]:
        """Returns the signs that show which values are clamped. It is called only if some are."""
        return []


def _swapped(each: Input) -> Input:
    if not {"start", "end"} <= set(each.table.rows.columns):
        return each
    rows = forwards(each.table.rows.with_columns(swapped=pl.col("start") > pl.col("end")))
    return replace(each, table=replace(each.table, rows=rows))
