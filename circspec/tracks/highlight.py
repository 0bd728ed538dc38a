"""Intervals that fill the ring."""

from typing import Any

import numpy as np

from circspec.data.dataset import Dataset
from circspec.data.query import RowNeeds
from circspec.layout.ring import Ring
from circspec.layout.ring_stack import RingTraits
from circspec.lower.context import DrawContext
from circspec.lower.feature_labels import Features, height_for_labels
from circspec.lower.layer import Drawing, Layer
from circspec.lower.simplify import wedges
from circspec.lower.widening import widening
from circspec.spec.style import DashProperty, StrokeProperty, StrokeWidthProperty
from circspec.spec.track_options import Label
from circspec.style.theme import Theme
from circspec.tracks.base.layer_type import outline_defaults
from circspec.tracks.base.track import Track


class Highlight(Track, frozen=True, tag="highlight"):
    """A wedge across the ring for each interval.

    With `overlay`, or `r0` and `r1`, it can cover other tracks. A row can have its own `r0` and `r1`.
    """

    label: Label = None
    stroke: StrokeProperty = None
    stroke_width: StrokeWidthProperty = None
    dash: DashProperty = None

    def row_needs(self) -> RowNeeds:
        return RowNeeds(label=self.label)

    def style_defaults(self, data: Dataset, theme: Theme, color: int) -> dict[str, Any]:
        # The default colour is translucent where it may cover other marks. A specified colour is not changed.
        covers = self.overlay is not False or (self.r0 is not None and self.r1 is not None)
        default_color = color & 0xFFFFFF4D if covers else color
        return (
            super().style_defaults(data, theme, default_color)
            | outline_defaults(self.dash or self.stroke_width, theme)
            | {"r0": None, "r1": None}
        )

    def ring_traits(self) -> RingTraits:
        return RingTraits(0.04, "backdrop")

    def preferred_height(self, layer: Layer, context: DrawContext, edge: float, outside: bool) -> float:
        usual = super().preferred_height(layer, context, edge, outside)
        return usual if self.label is None else max(usual, height_for_labels(layer, context, 1))

    def features(self, layer: Layer, ring: Ring, context: DrawContext) -> Features:
        marks = layer.spans(context.axis)
        r0, r1 = np.sort(marks.edges(ring, context), axis=0)
        # On an overlay, a label would hide the marks that are highlighted.
        return Features(marks, r0, r1, holds_text=self.overlay is False)

    def draw(self, layer: Layer, ring: Ring, context: DrawContext) -> Drawing:
        marks = layer.spans(context.axis)
        r0, r1 = np.sort(marks.edges(ring, context), axis=0)
        widened = widening(layer, marks, (r0 + r1) / 2, context)
        shapes, merged = wedges(layer, marks, r0, r1, (r0 + r1) / 2, widened.of(marks))
        return Drawing([shapes], merged + widened.counts)
