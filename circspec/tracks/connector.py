"""A line with two bends, from one position to another across the ring."""

from typing import Annotated, Any

import numpy as np
import polars as pl
from msgspec import Meta

from circspec.common.arrays import Bools, Floats, has_row
from circspec.data.dataset import Dataset
from circspec.data.ledger import SEQ
from circspec.data.query import RowNeeds
from circspec.genome.selection import Pieces, Selection
from circspec.layout.ring import Ring
from circspec.layout.ring_stack import RingTraits
from circspec.lower.context import DrawContext, arc_px
from circspec.lower.geometry import outlines
from circspec.lower.layer import Drawing, Layer
from circspec.lower.marks import Marks
from circspec.lower.simplify import is_simplified, merge, snapped
from circspec.spec.option_types import Fraction, doc
from circspec.spec.style import DashProperty, StrokeWidthProperty
from circspec.spec.track_options import Orientation
from circspec.style.sheet import StyleTraits
from circspec.style.theme import Theme
from circspec.tracks.base.track import Track


class Connector(Track, frozen=True, tag="connector"):
    """A line from each row's start, at the ring's inner edge, to its end, at the outer edge.

    A rule can give a row its own `r0` and `r1`. Options in the data file can too, if `row_options` names them.
    """

    orientation: Orientation = None
    stub: Annotated[
        Annotated[float, Meta(ge=0, le=0.5)] | Annotated[list[Fraction], Meta(min_length=2, max_length=2)],
        doc(
            "The length of the straight part at each end, as a fraction of the ring's height: one number, or `[start, "
            "end]`."
        ),
    ] = 0.3
    stroke_width: StrokeWidthProperty = None
    dash: DashProperty = None

    def row_needs(self) -> RowNeeds:
        return RowNeeds(directed=True)

    def visible(self, rows: pl.DataFrame, selection: Selection) -> Bools:
        return np.logical_and(*(has_row(_at(rows, edge, selection).row, rows.height) for edge in ("start", "end")))

    def style_traits(self) -> StyleTraits:
        return StyleTraits("line", thin=True, color_cycle=None)

    def style_defaults(self, data: Dataset, theme: Theme, color: int) -> dict[str, Any]:
        own = {"stroke_width": 0.7 * theme.unit} | dict.fromkeys(self._own_edges)
        return super().style_defaults(data, theme, theme.palette.muted) | own

    @property
    def _own_edges(self) -> tuple[str, ...]:
        """The radii that a row may set. They must be asked for, as a file may have them for another type of track."""
        by_option = {"r0", "r1"} & set((self.row_options or {}).values())
        by_rule = any("r0" in rule.set or "r1" in rule.set for rule in self.rules or ())
        return ("r0", "r1") if by_option or by_rule else ()

    def _radii(self, fractions: list[float], marks: Marks, ring: Ring, context: DrawContext) -> list[Floats]:
        if not self._own_edges:
            return [ring.at(fraction) for fraction in fractions]
        r0, r1 = marks.edges(ring, context)
        # As in Circos, it runs outwards from r0 even if r1 is lower.
        return [r0 + np.abs(r1 - r0) * (1 - fraction if ring.inward else fraction) for fraction in fractions]

    def ring_traits(self) -> RingTraits:
        return RingTraits(orientation=self.orientation)

    def draw(self, layer: Layer, ring: Ring, context: DrawContext) -> Drawing:
        marks, ends = (
            layer.marks(context.axis, _at(layer.data.rows, edge, layer.selection)) for edge in ("start", "end")
        )
        end_of_row = np.zeros(layer.data.rows.height)
        end_of_row[ends.row] = ends.at_start
        if is_simplified(layer):
            keys = [snapped(arc_px(angle, ring.r1)) for angle in (marks.at_start, end_of_row[marks.row])]
            marks = merge(marks, keys).marks
        start, end = marks.at_start, end_of_row[marks.row]
        if context.axis.closed:
            end = start + (end - start + 180) % 360 - 180
        first, last = self.stub if isinstance(self.stub, list) else (self.stub, self.stub)
        radii = self._radii([0.0, first, 1 - last, 1.0], marks, ring, context)
        points = list(zip((start, start, end, end), radii, strict=True))
        return Drawing([outlines(points, marks.stroked(), closed=False)], marks.counts)


def _at(rows: pl.DataFrame, edge: str, selection: Selection) -> Pieces:
    positions = rows[edge].to_numpy()
    return selection.split(rows[SEQ].to_numpy(), positions, positions)
