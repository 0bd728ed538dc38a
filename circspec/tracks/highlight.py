"""Intervals that fill the ring."""

from typing import Any

import numpy as np

from circspec.data.dataset import Dataset
from circspec.ir import Batch
from circspec.layout.ring import Ring
from circspec.lower.context import Frame, Look
from circspec.lower.layer import Layer
from circspec.lower.simplify import wedges
from circspec.spec.style import StrokeProperty, StrokeWidthProperty
from circspec.tracks.base.track import Label, Track, outlined


class Highlight(Track, frozen=True, tag="highlight"):
    """A wedge for each interval. With `overlay` or `r0` and `r1` it lies across other tracks; a row may set both."""

    label: Label = None
    stroke: StrokeProperty = None
    stroke_width: StrokeWidthProperty = None

    usual_height = 0.04
    backdrop = True

    def defaults(self, data: Dataset, look: Look, color: int) -> dict[str, Any]:
        # Ours is a wash where it may cover other marks; a stated colour is used as it is.
        covers = self.overlay is not False or (self.r0 is not None and self.r1 is not None)
        washed = color & 0xFFFFFF4D if covers else color
        return super().defaults(data, look, washed) | outlined(self, look) | {"r0": None, "r1": None}

    def draw(self, layer: Layer, ring: Ring, frame: Frame) -> list[Batch]:
        marks = layer.spans(frame.axis)
        edges = (("r0", ring.r0), ("r1", ring.r1))
        r0, r1 = np.sort([marks.radial(name, frame.radius, frame.thickness, edge) for name, edge in edges], axis=0)
        return [wedges(layer, marks, r0, r1, (r0 + r1) / 2)]
