"""A tree whose leaves are the sectors."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal

import numpy as np
from msgspec import Meta

from circspec.common.ranges import Range, fitted, tick_text
from circspec.common.records import replace
from circspec.data.dataset import Dataset
from circspec.data.transforms import DataContext
from circspec.data.trees import PARENT_DEPTH, PARENT_RANK, RANK, tree_rows
from circspec.ir import NO_COLOR, Batch, Paths, Style, to_xy
from circspec.layout.ring import Ring
from circspec.lower.context import HAIRLINE, Frame, Look
from circspec.lower.geometry import spokes
from circspec.lower.layer import Layer
from circspec.spec.nodes import Node
from circspec.spec.option_types import Text, doc
from circspec.spec.style import ColorScale, StrokeWidthProperty
from circspec.style.colors import ColorNames
from circspec.tracks.base.track import Orientation, Scale, Track


class Tree(Track, frozen=True, tag="tree"):
    """A Newick tree. Each leaf is a sector, so other tracks need only a column of leaf names.

    Rules see each branch's `name`, `length`, `support`, `depth`, `leaf`, `leaves` and `clade`.
    """

    lengths: Annotated[bool, doc("Whether branches are as long as the file says; `false` lines up the leaves.")] = True
    clades: Annotated[
        dict[str, Annotated[list[Text], Meta(min_length=1)]] | None,
        doc("Names and colours the common ancestor of some leaves, and all below it: `{Birds: [hen, finch]}`."),
    ] = None
    leaders: Annotated[bool, doc("Dotted lines from each leaf to the ring's edge.")] = True
    axis: Annotated[bool, doc("A scale of the distance from the root.")] = True
    orientation: Orientation = None
    stroke_width: StrokeWidthProperty = None

    legend_mark = "line"
    takes_turn = None
    refuses = ("row_options", "backwards")
    usual_height = 0.5
    fills = True

    @property
    def reads(self) -> Literal["tree"]:
        return "tree"

    def dataset(self, node: Node, context: DataContext) -> Dataset:
        if len(context.inputs) > 1:
            raise (node / "data").error("bad_value", "a tree track takes one file", "give each tree a track")
        (each,) = context.inputs
        ranks = context.ranks((leaf.name for leaf in each.table.sequences), each.source.group)
        with (node / "clades").blamed():
            rows = tree_rows(each.table.rows, ranks, self.lengths, self.clades or {})
        return super().dataset(
            node, replace(context, inputs=[replace(each, table=replace(each.table, rows=rows, sequences=()))])
        )

    def defaults(self, data: Dataset, look: Look, color: int) -> dict[str, Any]:
        width = float(np.interp(np.log10(data.rows.height + 1), (1.5, 3.3), (1.3, 0.4)))
        return super().defaults(data, look, look.palette.theme.muted) | {"stroke_width": round(width * look.unit, 1)}

    def stated(self, data: Dataset, colors: ColorNames) -> Mapping[str, Any]:
        by_clade = (
            ColorScale(field="clade", domain=list(self.clades), title=self.name or "Clade") if self.clades else None
        )
        return {**super().stated(data, colors), "color": self.color or by_clade}

    def scales(self, layer: Layer, ring: Ring, frame: Frame) -> list[Scale]:
        if not (self.axis and self.lengths and layer.data.rows.height and layer.data.rows["length"].abs().sum() > 0):
            return []
        span = _depths(layer)
        marks = [(float(ring.at(span.share(depth))), tick_text(depth)) for depth in span.ticks(7)]
        # Near the centre the gap is too narrow for a label.
        marks = [mark for mark in marks if mark[0] > 0.45 * ring.r1]
        return [Scale(marks, frame.look.small_font, frame.look.palette.theme.muted)] if marks else []

    def draw(self, layer: Layer, ring: Ring, frame: Frame) -> list[Batch]:
        marks, span = layer.anchors(frame.axis), _depths(layer)
        leaves = ((frame.axis.at_start + frame.axis.at_end) / 2)[layer.selection.active]
        angle, fork = (np.interp(marks.column(name), np.arange(len(leaves)), leaves) for name in (RANK, PARENT_RANK))
        tip, base = (ring.at(span.share(marks.column(name))) for name in ("depth", PARENT_DEPTH))
        numbers = np.column_stack([*to_xy(fork, base), base, fork, angle, *to_xy(angle, tip)])
        dotted = Style(NO_COLOR, frame.look.palette.theme.ideogram, HAIRLINE * frame.look.unit, (0.8, 1.4))
        short = marks.column("leaf") & (np.abs(tip - ring.at(1.0)) > 1) & self.leaders
        return [spokes(angle[short], tip[short], float(ring.at(1.0)), dotted), Paths("MAL", numbers, marks.stroked())]


def _depths(layer: Layer) -> Range:
    depths = layer.data.rows["depth"].to_numpy()
    return fitted(None, None, (min(float(depths.min()), 0), float(depths.max())), "linear", nice=False)
