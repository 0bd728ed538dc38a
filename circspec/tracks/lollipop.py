"""A glyph on a stem."""

import polars as pl

from circspec.common.records import replace
from circspec.data.dataset import Dataset
from circspec.data.ledger import SEQ, SERIES
from circspec.formats.table import WEIGHT
from circspec.ir import NO_COLOR, Batch, Style
from circspec.layout.ring import Ring
from circspec.lower.context import Frame
from circspec.lower.geometry import spokes
from circspec.lower.layer import Layer
from circspec.spec.nodes import Node
from circspec.tracks.scatter import Scatter, glyphs, spots


class Lollipop(Scatter, frozen=True, tag="lollipop"):
    """A point on a stem from the baseline. Rows with no values are counted where they coincide, as mutations are."""

    from_baseline = True
    glyph_scale = 1.35

    def arrange(self, data: Dataset, node: Node) -> Dataset:
        if "value" not in data.rows.columns:
            place = [name for name in (SEQ, "start", "end", SERIES) if name in data.rows.columns]
            counts = data.rows.with_columns(pl.sum(WEIGHT).over(place), value=pl.len().over(place))
            data = replace(data, rows=counts.unique(place, keep="first", maintain_order=True), value_name="count")
        return super().arrange(data, node)

    def draw(self, layer: Layer, ring: Ring, frame: Frame) -> list[Batch]:
        marks, top = spots(layer, ring, frame)
        style = Style(NO_COLOR, marks.paint("color"), 0.7 * frame.look.unit)
        return [spokes(marks.at_start, self.base_radius(layer, ring, marks.sector), top, style), glyphs(marks, top)]
