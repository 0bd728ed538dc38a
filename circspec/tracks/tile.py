"""Intervals as boxes, in as many lanes as keep them apart."""

from circspec.ir import Batch
from circspec.layout.ring import Ring
from circspec.lower.context import Frame
from circspec.lower.layer import Layer
from circspec.lower.simplify import wedges
from circspec.tracks.base.lane_track import LaneTrack


class Tile(LaneTrack, frozen=True, tag="tile"):
    """A box for each interval. Those that overlap go in further lanes."""

    def draw(self, layer: Layer, ring: Ring, frame: Frame) -> list[Batch]:
        marks, r0, r1 = self.packed(layer, ring, frame)
        return [wedges(layer, marks, r0, r1, ring.middle)]
