"""A tree whose leaves are the sectors."""

from typing import Annotated, Any

import numpy as np
from msgspec import Meta

from circspec.common.ranges import Range, fitted, tick_text
from circspec.common.records import replace
from circspec.data.dataset import Dataset
from circspec.data.query import RowNeeds
from circspec.data.transforms import DataContext
from circspec.data.trees import PARENT_DEPTH, PARENT_RANK, RANK, tree_rows
from circspec.guides.ring_names import AxisLabels
from circspec.inputs.files import Input
from circspec.ir import NO_COLOR, Paths, Style, to_xy
from circspec.layout.ring import Ring
from circspec.layout.ring_stack import RingTraits
from circspec.lower.context import DrawContext
from circspec.lower.geometry import spokes
from circspec.lower.layer import Drawing, Layer
from circspec.spec.nodes import Node
from circspec.spec.option_types import Text, doc
from circspec.spec.style import ColorScale, DashProperty, StrokeWidthProperty
from circspec.spec.track_options import Orientation
from circspec.style.sheet import StyleTraits
from circspec.style.theme import HAIRLINE, Theme
from circspec.tracks.base.track import Track


class Tree(Track, frozen=True, tag="tree"):
    """A Newick, NEXUS or phyloXML tree. Each leaf is a sector, so other tracks need only a column of leaf names.

    Rules can use each branch's `name`, `length`, `support`, `depth`, `leaf`, `leaves` and `clade`.
    """

    lengths: Annotated[
        bool, doc("Whether branches have the lengths in the file. With `false`, the leaves are aligned.")
    ] = True
    clades: Annotated[
        dict[str, Annotated[list[Text], Meta(min_length=1)]] | None,
        doc(
            "The clades to name and colour, such as `{Birds: [hen, finch]}`. A clade is the common ancestor of these "
            "leaves and all its descendants."
        ),
    ] = None
    leaders: Annotated[bool, doc("Whether dotted lines join each leaf to the ring's edge.")] = True
    axis: Annotated[bool, doc("Whether an axis shows the distance from the root.")] = True
    orientation: Orientation = None
    stroke_width: StrokeWidthProperty = None
    dash: DashProperty = None

    unused_keys = ("row_options", "backwards")

    def row_needs(self) -> RowNeeds:
        return RowNeeds(draws="tree")

    def after_sectors(self, node: Node, context: DataContext) -> list[Input]:
        if len(context.inputs) > 1:
            raise (node / "data").error("bad_value", "a tree track takes one file", "give each tree its own track")
        (each,) = context.inputs
        ranks = context.ranks((leaf.name for leaf in each.table.sequences), each.source.group)
        with (node / "clades").blamed():
            rows = tree_rows(each.table.rows, ranks, self.lengths, self.clades or {})
        return [replace(each, table=replace(each.table, rows=rows, sequences=()))]

    def style_traits(self) -> StyleTraits:
        return StyleTraits("line", thin=True, color_cycle=None)

    def style_defaults(self, data: Dataset, theme: Theme, color: int) -> dict[str, Any]:
        width = float(np.interp(np.log10(data.rows.height + 1), (1.5, 3.3), (1.3, 0.4)))
        return super().style_defaults(data, theme, theme.palette.muted) | {"stroke_width": round(width * theme.unit, 1)}

    def style_overrides(self, data: Dataset, theme: Theme) -> dict[str, Any]:
        by_clade = (
            ColorScale(field="clade", domain=list(self.clades), title=self.name or "Clade") if self.clades else None
        )
        return super().style_overrides(data, theme) | {"color": self.color or by_clade}

    def ring_traits(self) -> RingTraits:
        return RingTraits(0.5, "fill", self.orientation)

    def axis_labels(self, layer: Layer, ring: Ring, context: DrawContext) -> list[AxisLabels]:
        if not (self.axis and self.lengths and layer.data.rows.height and layer.data.rows["length"].abs().sum() > 0):
            return []
        span = _depths(layer)
        marks = [(float(ring.at(span.fraction(depth))), tick_text(depth)) for depth in span.ticks(7)]
        # Near the centre the gap is too narrow for a label.
        marks = [mark for mark in marks if mark[0] > 0.45 * ring.r1]
        return [AxisLabels(marks, context.theme.small_font, context.theme.palette.muted)] if marks else []

    def draw(self, layer: Layer, ring: Ring, context: DrawContext) -> Drawing:
        marks, span = layer.anchors(context.axis), _depths(layer)
        leaves = ((context.axis.at_start + context.axis.at_end) / 2)[layer.selection.active]
        angle, fork = (np.interp(marks.column(name), np.arange(len(leaves)), leaves) for name in (RANK, PARENT_RANK))
        tip, base = (ring.at(span.fraction(marks.column(name))) for name in ("depth", PARENT_DEPTH))
        numbers = np.column_stack([*to_xy(fork, base), base, fork, angle, *to_xy(angle, tip)])
        dotted = Style(NO_COLOR, context.theme.palette.ideogram, HAIRLINE * context.theme.unit, (0.8, 1.4))
        short = marks.column("leaf") & (np.abs(tip - ring.at(1.0)) > 1) & self.leaders
        leaders = spokes(angle[short], tip[short], float(ring.at(1.0)), dotted)
        return Drawing([leaders, Paths("MAL", numbers, marks.stroked())])


def _depths(layer: Layer) -> Range:
    depths = layer.data.rows["depth"].to_numpy()
    return fitted(None, None, (min(float(depths.min()), 0), float(depths.max())), "linear", nice=False)
