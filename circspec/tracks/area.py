"""The area between a line and its baseline."""

from typing import Any

import numpy as np

from circspec.common.records import replace
from circspec.data.dataset import Dataset
from circspec.ir import NO_COLOR, Batch
from circspec.layout.axis import Axis
from circspec.layout.ring import Ring
from circspec.layout.value_ranges import AxisValues
from circspec.lower.context import DrawContext
from circspec.lower.geometry import polylines
from circspec.lower.layer import Drawing, Layer
from circspec.spec.style import DashProperty, StrokeProperty, StrokeWidthProperty
from circspec.style.theme import Theme
from circspec.tracks.base.joined_track import JoinedTrack
from circspec.tracks.base.layer_type import outline_defaults


class Area(JoinedTrack, frozen=True, tag="area"):
    """The filled area between a line and the baseline. `stroke` draws the line itself."""

    stroke: StrokeProperty = None
    stroke_width: StrokeWidthProperty = None
    dash: DashProperty = None

    def style_defaults(self, data: Dataset, theme: Theme, color: int) -> dict[str, Any]:
        opacity = 0.6 if len(data.series) > 1 else 1.0
        return (
            super().style_defaults(data, theme, color)
            | outline_defaults(self.dash or self.stroke_width, theme, 0.8)
            | {"opacity": opacity}
        )

    def value_axis(self, layer: Layer, axis: Axis) -> AxisValues:
        return replace(super().value_axis(layer, axis), from_baseline=True)

    def draw(self, layer: Layer, ring: Ring, context: DrawContext) -> Drawing:
        runs = self.runs(layer, ring, context)
        firsts, stops = runs.offsets[:-1], runs.offsets[1:]
        # Each run drops to the baseline and comes back along it.
        corners = np.repeat(stops, 2)
        angle = np.insert(runs.angle, corners, np.column_stack([runs.angle[stops - 1], runs.angle[firsts]]).ravel())
        r = np.insert(runs.r, corners, np.repeat(ring.base_radius(runs.marks.sector), 2))
        offsets = runs.offsets + 2 * np.arange(len(runs.offsets))
        area = polylines(angle, r, offsets, True, replace(runs.marks.filled(), stroke=NO_COLOR))
        batches: list[Batch] = [replace(area, probes=runs.probes)]
        if np.any(runs.marks.style("stroke") != NO_COLOR):
            batches.append(polylines(runs.angle, runs.r, runs.offsets, False, runs.marks.stroked("stroke")))
        return Drawing(batches, runs.counts)
