"""A line through the rows' middles."""

from typing import Any

from circspec.common.records import replace
from circspec.data.dataset import Dataset
from circspec.ir import Batch
from circspec.layout.ring import Ring
from circspec.lower.context import Frame, Look
from circspec.lower.geometry import polylines
from circspec.lower.layer import Layer
from circspec.spec.style import StrokeWidthProperty
from circspec.tracks.base.joined_track import JoinedTrack


class Line(JoinedTrack, frozen=True, tag="line"):
    """A line through the rows of each sector, in order of position. It breaks where a value is missing."""

    stroke_width: StrokeWidthProperty = None

    legend_mark = "line"

    def defaults(self, data: Dataset, look: Look, color: int) -> dict[str, Any]:
        width = 1.0 if data.rows.height <= 500 * max(len(data.series), 1) else 0.6
        return super().defaults(data, look, color) | {"stroke_width": width * look.unit}

    def draw(self, layer: Layer, ring: Ring, frame: Frame) -> list[Batch]:
        runs = self.runs(layer, ring, frame)
        return [replace(polylines(runs.angle, runs.r, runs.offsets, False, runs.marks.stroked()), probes=runs.probes)]
