"""A glyph at each row's middle and value."""

from typing import Any

import numpy as np
import polars as pl

from circspec.common.arrays import Bools, Floats, has_row
from circspec.common.records import replace
from circspec.data.categories import in_table_order
from circspec.data.dataset import Dataset
from circspec.data.ledger import COPIES
from circspec.data.query import RowNeeds
from circspec.data.value_column import are_categories
from circspec.genome.selection import Selection
from circspec.ir import Glyphs, to_xy
from circspec.layout.ring import Ring
from circspec.lower.context import DrawContext
from circspec.lower.feature_labels import Features
from circspec.lower.layer import Drawing, Layer, midpoints
from circspec.lower.marks import Marks
from circspec.lower.simplify import is_simplified, merge_spots
from circspec.spec.nodes import Node
from circspec.spec.style import ShapeProperty, SizeProperty, StrokeProperty, StrokeWidthProperty
from circspec.spec.track_options import Label
from circspec.style.sheet import StyleTraits
from circspec.style.theme import Theme
from circspec.tracks.base.layer_type import outline_defaults
from circspec.tracks.base.value_track import ValueTrack


class Scatter(ValueTrack, frozen=True, tag="scatter"):
    """A point for each row."""

    size: SizeProperty = None
    shape: ShapeProperty = None
    stroke: StrokeProperty = None
    stroke_width: StrokeWidthProperty = None
    label: Label = None

    def row_needs(self) -> RowNeeds:
        return replace(super().row_needs(), label=self.label, draws_points=True)

    def visible(self, rows: pl.DataFrame, selection: Selection) -> Bools:
        return has_row(selection.split(*midpoints(rows)).row, rows.height)

    def before_rules(self, data: Dataset, node: Node) -> Dataset:
        values = data.rows.get_column("value", default=None)
        if values is None or not are_categories(values):
            return super().before_rules(data, node)
        for key in (key for key in ("min", "max", "scale", "baseline") if node.has(key)):
            raise (node / key).error("conflict", f"the values are text, so '{key}' has no meaning", "remove it")
        source = self.value if isinstance(self.value, str) else "value"
        return replace(data, categories=tuple(in_table_order(data, source, values)))

    def style_traits(self) -> StyleTraits:
        return StyleTraits("glyph", thin=True)

    def style_defaults(self, data: Dataset, theme: Theme, color: int) -> dict[str, Any]:
        count = data.rows[COPIES].sum() if COPIES in data.rows.columns else data.rows.height
        size = round(float(np.interp(np.log10(float(count) + 1), (2, 3, 4, 5), (4.4, 3, 2, 1.4))) * theme.unit, 1)
        return (
            super().style_defaults(data, theme, color)
            | outline_defaults(self.stroke_width, theme)
            | {"size": size, "shape": 0}
        )

    def features(self, layer: Layer, ring: Ring, context: DrawContext) -> Features:
        marks = layer.points(context.axis)
        radius, half = ring.radius(marks.column("value"), marks.sector), marks.style("size") / 2
        return Features(marks, radius - half, radius + half, holds_text=False)

    def draw(self, layer: Layer, ring: Ring, context: DrawContext) -> Drawing:
        marks, radius = glyph_positions(layer, ring, context)
        return Drawing([glyphs(marks, radius, crowd=is_simplified(layer))], marks.counts)


def glyph_positions(layer: Layer, ring: Ring, context: DrawContext) -> tuple[Marks, Floats]:
    """Returns the points to draw, and their radii."""
    marks = layer.points(context.axis)
    radius = ring.radius(marks.column("value"), marks.sector)
    if not is_simplified(layer):
        return marks, radius
    merged = merge_spots(marks, *to_xy(marks.at_start, radius))
    return merged.marks, radius[merged.values["last"].to_numpy()]


def glyphs(marks: Marks, radius: Floats, crowd: bool = False) -> Glyphs:
    angle = marks.at_start
    return Glyphs(*to_xy(angle, radius), marks.style("size"), marks.style("shape"), angle, marks.filled(), crowd)
