"""A glyph on a stem."""

from typing import Any

import polars as pl

from circspec.common.records import replace
from circspec.data.dataset import Dataset
from circspec.data.ledger import SEQ, SERIES
from circspec.data.query import RowNeeds
from circspec.formats.table import WEIGHT
from circspec.ir import NO_COLOR, Style
from circspec.layout.axis import Axis
from circspec.layout.ring import Ring
from circspec.layout.value_ranges import AxisValues
from circspec.lower.context import DrawContext
from circspec.lower.geometry import spokes
from circspec.lower.layer import Drawing, Layer
from circspec.spec.nodes import Node
from circspec.style.theme import Theme
from circspec.tracks.scatter import Scatter, glyph_positions, glyphs


class Lollipop(Scatter, frozen=True, tag="lollipop"):
    """A point on a stem from the baseline. If the rows have no values, it shows the number of rows at each position."""

    def row_needs(self) -> RowNeeds:
        return replace(super().row_needs(), draws_points=False)

    def before_rules(self, data: Dataset, node: Node) -> Dataset:
        if "value" not in data.rows.columns:
            place = [name for name in (SEQ, "start", "end", SERIES) if name in data.rows.columns]
            counts = data.rows.with_columns(pl.sum(WEIGHT).over(place), value=pl.len().over(place))
            data = replace(data, rows=counts.unique(place, keep="first", maintain_order=True), value_name="count")
        return super().before_rules(data, node)

    def style_defaults(self, data: Dataset, theme: Theme, color: int) -> dict[str, Any]:
        defaults = super().style_defaults(data, theme, color)
        return defaults | {"size": defaults["size"] * 1.35}

    def value_axis(self, layer: Layer, axis: Axis) -> AxisValues:
        return replace(super().value_axis(layer, axis), from_baseline=True)

    def draw(self, layer: Layer, ring: Ring, context: DrawContext) -> Drawing:
        marks, top = glyph_positions(layer, ring, context)
        style = Style(NO_COLOR, marks.paint("color"), 0.7 * context.theme.unit)
        stems = spokes(marks.at_start, ring.base_radius(marks.sector), top, style)
        return Drawing([stems, glyphs(marks, top)], marks.counts)
