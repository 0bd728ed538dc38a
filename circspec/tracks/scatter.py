"""A glyph at each row's middle and value."""

from typing import Any, ClassVar

import numpy as np
import polars as pl

from circspec.common.arrays import Bools, Floats, has_row
from circspec.data.dataset import Dataset
from circspec.genome.selection import Selection
from circspec.ir import Batch, Glyphs, to_xy
from circspec.layout.ring import Ring
from circspec.lower.context import Frame, Look
from circspec.lower.layer import Layer, Marks, midpoints
from circspec.lower.simplify import is_simplified, merge_spots
from circspec.spec.style import ShapeProperty, SizeProperty, StrokeProperty, StrokeWidthProperty
from circspec.tracks.base.track import Label, outlined
from circspec.tracks.base.value_track import ValueTrack


class Scatter(ValueTrack, frozen=True, tag="scatter"):
    """A point for each row."""

    size: SizeProperty = None
    shape: ShapeProperty = None
    stroke: StrokeProperty = None
    stroke_width: StrokeWidthProperty = None
    label: Label = None

    legend_mark = "glyph"
    glyph_scale: ClassVar[float] = 1

    def visible(self, rows: pl.DataFrame, selection: Selection) -> Bools:
        return has_row(selection.split(*midpoints(rows)).row, rows.height)

    def defaults(self, data: Dataset, look: Look, color: int) -> dict[str, Any]:
        size = round(float(np.interp(np.log10(data.rows.height + 1), (2, 3, 4, 5), (4.4, 3, 2, 1.4))) * look.unit, 1)
        return (
            super().defaults(data, look, color) | outlined(self, look) | {"size": size * self.glyph_scale, "shape": 0}
        )

    def draw(self, layer: Layer, ring: Ring, frame: Frame) -> list[Batch]:
        return [glyphs(*spots(layer, ring, frame), crowd=is_simplified(layer))]


def spots(layer: Layer, ring: Ring, frame: Frame) -> tuple[Marks, Floats]:
    """The points to draw, and their radii."""
    marks = layer.points(frame.axis)
    radius = ring.radius(marks.column("value"), marks.sector)
    if not is_simplified(layer):
        return marks, radius
    merged = merge_spots(layer, marks, *to_xy(marks.at_start, radius))
    return merged.marks, radius[merged.values["last"].to_numpy()]


def glyphs(marks: Marks, radius: Floats, crowd: bool = False) -> Glyphs:
    angle = marks.at_start
    return Glyphs(*to_xy(angle, radius), marks.style("size"), marks.style("shape"), angle, marks.filled(), crowd)
