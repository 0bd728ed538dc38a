"""Intervals as boxes, in as many lanes as they need."""

from circspec.layout.ring import Ring
from circspec.lower.context import DrawContext
from circspec.lower.layer import Drawing, Layer
from circspec.lower.simplify import wedges
from circspec.tracks.base.lane_track import LaneTrack


class Tile(LaneTrack, frozen=True, tag="tile"):
    """A box for each interval. Intervals that overlap go in separate lanes."""

    def draw(self, layer: Layer, ring: Ring, context: DrawContext) -> Drawing:
        marks, r0, r1, hidden = self.packed(layer, ring, context)
        boxes, merged = wedges(layer, marks, r0, r1, ring.middle)
        return Drawing([boxes], hidden + merged)
