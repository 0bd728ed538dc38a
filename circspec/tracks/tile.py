"""Intervals as boxes, in as many lanes as they need."""

from typing import Annotated, Literal

from circspec.common.arrays import Ints
from circspec.layout.packing import pack_in_turn
from circspec.layout.ring import Ring
from circspec.lower.context import DrawContext
from circspec.lower.layer import Drawing, Layer
from circspec.lower.marks import Marks
from circspec.lower.simplify import wedges
from circspec.lower.widening import widening
from circspec.spec.option_types import for_import
from circspec.tracks.base.lane_track import LaneTrack


class Tile(LaneTrack, frozen=True, tag="tile"):
    """A box for each interval. Intervals that overlap go in separate lanes."""

    lane_order: Annotated[
        Literal["position", "rows"],
        for_import(
            "The order in which tiles take the first lane that has room. `position` is by start, and then the longest "
            "first. `rows` is by `z`, and then in the order of the rows, which a `sort` step sets."
        ),
    ] = "position"

    def lanes(self, marks: Marks, context: DrawContext) -> Ints:
        if self.lane_order == "position":
            return super().lanes(marks, context)
        low, high, closed = self.occupied(marks, context)
        return pack_in_turn(low, high, self.layers if self.excess == "first" else None, closed)

    def draw(self, layer: Layer, ring: Ring, context: DrawContext) -> Drawing:
        marks, r0, r1, hidden, _ = self.packed(layer, ring, context)
        widened = widening(layer, marks, (r0 + r1) / 2, context)
        boxes, merged = wedges(layer, marks, r0, r1, ring.middle, widened.of(marks))
        return Drawing([boxes], hidden + merged + widened.counts)
