"""Intervals as boxes, in as many lanes as keep them apart."""

from circspec.ir import Batch, Wedges
from circspec.layout.ring import Ring
from circspec.lower.frame import Frame
from circspec.lower.layer import Layer
from circspec.lower.tracks.lanes import LaneTrack


class Tile(LaneTrack, frozen=True, tag="tile"):
    """A box for each interval. Those that overlap go in further lanes."""

    def draw(self, layer: Layer, ring: Ring, frame: Frame) -> list[Batch]:
        marks, r0, r1 = self.packed(layer, ring, frame)
        return [Wedges(*marks.extent(ring.middle), r0, r1, marks.filled())]
