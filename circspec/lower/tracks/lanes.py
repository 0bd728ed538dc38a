"""What the tracks that pack overlapping intervals into lanes share."""

from typing import Annotated, Any, ClassVar, Literal

import numpy as np

from circspec.arrays import Floats, Ints, has_row
from circspec.data.dataset import Dataset
from circspec.layout.packing import pack
from circspec.layout.ring import Ring
from circspec.lower.frame import Frame, Look, degrees
from circspec.lower.layer import Layer, Marks
from circspec.lower.tracks.base import Label, Orientation, Track, outlined
from circspec.spec.style import StrokeProperty, StrokeWidthProperty
from circspec.spec.values import Count, Length, Radial, doc, pixels, radial_pixels

_FILL = 0.84  # of a lane; the rest parts it from the next
_TALLEST = 0.22  # of the radius


class LaneTrack(Track, frozen=True):
    layers: Annotated[Count | None, doc("The most lanes. Default: as many as the rows need.")] = None
    excess: Annotated[
        Literal["collapse", "hide"], doc("Rows beyond `layers` are drawn over the first lanes, or hidden and counted.")
    ] = "collapse"
    thickness: Annotated[Radial | None, doc("Of one lane's marks. Default: they fill the ring.")] = None
    spacing: Annotated[Length, doc("The least room between neighbours in a lane.")] = 0
    orientation: Orientation = None
    label: Label = None
    stroke: StrokeProperty = None
    stroke_width: StrokeWidthProperty = None

    lane_height: ClassVar[float] = 0.022  # a share of the radius

    def defaults(self, data: Dataset, look: Look, color: int) -> dict[str, Any]:
        return super().defaults(data, look, color) | outlined(self, look)

    def lanes(self, marks: Marks, frame: Frame) -> Ints:
        """Each mark's lane, however many that takes."""
        room = degrees(pixels(self.spacing), frame.radius) / 2
        low, high = np.sort([marks.at_start, marks.at_end], axis=0)
        return pack(low - room, high + room, frame.axis.closed)

    def wish(self, layer: Layer, frame: Frame, edge: float, outside: bool) -> float:
        count = self._count(self.lanes(layer.spans(frame.axis), frame))
        if self.thickness is not None:
            return radial_pixels(self.thickness, frame.radius) * (count - 1 + _FILL) / _FILL
        return float(np.clip(count * self.lane_height, 1.6 * self.lane_height, _TALLEST)) * frame.radius

    def _count(self, lanes: Ints) -> int:
        needed = int(lanes.max(initial=0)) + 1
        return min(needed, self.layers or needed)

    def packed(self, layer: Layer, ring: Ring, frame: Frame) -> tuple[Marks, Floats, Floats]:
        """The marks that are drawn, with their inner and outer radii."""
        marks = layer.spans(frame.axis)
        lanes = self.lanes(marks, frame)
        count = self._count(lanes)
        if self.excess == "hide":
            marks, lanes = marks.take(lanes < count), lanes[lanes < count]
            explanation = f"it needs a lane beyond the {count} allowed", "raise 'layers', or remove 'excess: hide'"
            lost = layer.data.rows.filter(~has_row(marks.row, layer.data.rows.height))
            layer.data.ledger.count(lost, "no_room", lambda _: explanation)
        thickness = _FILL / (count - 1 + _FILL)
        if self.thickness is not None:
            thickness = radial_pixels(self.thickness, frame.radius) / max(ring.height, 1e-9)
        pitch = min(thickness / _FILL, max(1 - thickness, 0) / max(count - 1, 1))
        foot = (lanes % count).astype(float) * pitch
        r0, r1 = np.sort([ring.at(foot), ring.at(foot + thickness)], axis=0)
        return marks, r0, r1
