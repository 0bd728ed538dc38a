"""A line through the rows' middles."""

from typing import Any

from circspec.common.records import replace
from circspec.data.dataset import Dataset
from circspec.layout.ring import Ring
from circspec.lower.context import DrawContext
from circspec.lower.geometry import polylines
from circspec.lower.layer import Drawing, Layer
from circspec.spec.style import DashProperty, StrokeWidthProperty
from circspec.style.sheet import StyleTraits
from circspec.style.theme import Theme
from circspec.tracks.base.joined_track import JoinedTrack


class Line(JoinedTrack, frozen=True, tag="line"):
    """A line through the rows of each sector, in order of position. It breaks where a value is missing."""

    stroke_width: StrokeWidthProperty = None
    dash: DashProperty = None

    def style_traits(self) -> StyleTraits:
        return StyleTraits("line", thin=True)

    def style_defaults(self, data: Dataset, theme: Theme, color: int) -> dict[str, Any]:
        width = 1.0 if data.rows.height <= 500 * max(len(data.series), 1) else 0.6
        return super().style_defaults(data, theme, color) | {"stroke_width": width * theme.unit}

    def draw(self, layer: Layer, ring: Ring, context: DrawContext) -> Drawing:
        runs = self.runs(layer, ring, context)
        line = polylines(runs.angle, runs.r, runs.offsets, False, runs.marks.stroked())
        return Drawing([replace(line, probes=runs.probes)], runs.counts)
