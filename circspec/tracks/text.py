"""Labels from data, placed so that they do not overlap."""

from typing import Annotated, Any, ClassVar

import numpy as np
import polars as pl

from circspec.common.arrays import Floats, Ints, has_row
from circspec.common.records import replace
from circspec.data.dataset import Dataset
from circspec.data.ledger import RowCounts
from circspec.data.query import RowNeeds
from circspec.diagnostics import listing
from circspec.ir import Batch, Box, Texts
from circspec.layout.label_fan import LabelArea, LabelSizes, Tier, by_preference, fan_out
from circspec.layout.label_stack import stack
from circspec.layout.packing import pack
from circspec.layout.ring import Ring
from circspec.layout.ring_stack import RingTraits
from circspec.lower.context import DrawContext, degrees
from circspec.lower.geometry import outlines
from circspec.lower.layer import Drawing, Layer
from circspec.lower.leaders import leaders, stems
from circspec.lower.marks import Marks
from circspec.lower.text import PlacedText, UnplacedText, around, corners
from circspec.spec.nodes import Node
from circspec.spec.option_types import ColumnOrExpression, Count, Facing, Length, Options, doc, pixels
from circspec.spec.style import FontSizeProperty, StrokeProperty, StrokeWidthProperty
from circspec.spec.track_options import Orientation
from circspec.style.metrics import BOX_HEIGHT, CAP_HEIGHT
from circspec.style.properties import flag_property
from circspec.style.sheet import StyleTraits
from circspec.style.theme import Theme
from circspec.tracks.base.track import Track

_PRIORITY = "_priority"
_DEEPEST = {True: 0.75, False: 0.45}  # of the radius, outside and inside the ideogram


class Stack(Options, frozen=True):
    """The options for stacking labels. Each label sits on those that it would overlap, up to the ring's edge."""

    nudge: Annotated[Length, doc("How far a label may move sideways to sit lower in the stack.")] = 0
    spacing: Annotated[Length, doc("The space between labels that are side by side.")] = 0
    gap: Annotated[Length, doc("The space below each label, where its leader line is drawn.")] = 6


class Text(Track, frozen=True, tag="text"):
    """A label for each row. Crowded labels move aside, with a leader line to their position in the colour `stroke`."""

    label: Annotated[
        ColumnOrExpression | None,
        doc(
            "The column or expression that gives the labels. Default: the column `label`, `name` or `value`, in that "
            "order."
        ),
    ] = None
    priority: Annotated[
        ColumnOrExpression | None,
        doc(
            "The column or expression that ranks the labels. If not all labels fit, those with higher numbers are kept."
        ),
    ] = None
    facing: Annotated[Facing, doc("The text direction of the labels. They are never upside down.")] = "radial"
    leaders: Annotated[
        bool,
        doc(
            "Whether labels may move aside, with leader lines. With `false`, they stay at their positions and stack "
            "in layers."
        ),
    ] = True
    stack: Annotated[
        bool | Stack, doc("Whether crowded labels are stacked tightly on each other, instead of in `layers` rings.")
    ] = False
    layers: Annotated[Count, doc("The largest number of rings of labels.")] = 3
    orientation: Orientation = None
    font_size: FontSizeProperty = None
    italic: Annotated[bool, doc("Whether all labels are italic, as gene symbols often are.")] = False
    bold: Annotated[bool, doc("Whether all labels are bold.")] = False
    stroke: StrokeProperty = None
    stroke_width: StrokeWidthProperty = None

    own_properties: ClassVar = {
        "bold": flag_property("Whether a label is bold."),
        "italic": flag_property("Whether a label is italic."),
    }

    def row_needs(self) -> RowNeeds:
        return RowNeeds(fourth_column="name")

    def before_rules(self, data: Dataset, node: Node) -> Dataset:
        source = self.label or next((name for name in ("label", "name", "value") if data.scope.has(name)), None)
        if source is None:
            raise node.error(
                "missing_label", "the rows have no labels", f"name a column in 'label': {listing(data.scope.names, 12)}"
            )
        with (node / "priority").blamed():
            priority = data.column(self.priority, node / "priority").number() if self.priority else pl.lit(0.0)
        label = data.column(source, node / "label").text()
        return data.with_rows(data.rows.with_columns(priority.fill_null(-np.inf).alias(_PRIORITY), label=label))

    def style_traits(self) -> StyleTraits:
        return StyleTraits(color_cycle=None)

    def style_defaults(self, data: Dataset, theme: Theme, color: int) -> dict[str, Any]:
        palette = theme.palette
        own = {"font_size": theme.label_font, "stroke": palette.outline, "stroke_width": 0.5 * theme.unit}
        own |= {"bold": False, "italic": False}
        return super().style_defaults(data, theme, palette.ink) | own

    def after_rules(self, data: Dataset, node: Node) -> Dataset:
        blank = pl.col("label").str.strip_chars().fill_null("") == ""
        explanation = "it has no label", "name another column in 'label', or leave such rows out with 'filter'"
        return data.with_rows(data.ledger.drop(data.rows, blank, "missing_label", lambda _: explanation))

    def ring_traits(self) -> RingTraits:
        return RingTraits(role="labels", orientation=self.orientation, has_text=True)

    def preferred_height(self, layer: Layer, context: DrawContext, edge: float, outside: bool) -> float:
        marks, words = self._words(layer, context)
        if not len(marks):
            return 0.0
        depth = min(_DEEPEST[outside] * context.radius, np.inf if outside else 0.8 * edge)
        room = self._label_area(context, edge, 1 if outside else -1, depth)
        if self.stack:
            _, bottom, length = self._stacked(marks, words, room)
            return float(np.nan_to_num(bottom + length).max()) + 0.01
        if not self.leaders:
            lanes, pitch = self._lanes(marks, words, room)
            return (min(int(lanes.max()), self.layers - 1) + 1) * pitch
        return max((tier.text_to for tier in self._fan(marks, words, room)), default=0.0) + 0.01

    def bounds(self, layer: Layer, ring: Ring, context: DrawContext) -> Box:
        # A few long labels may extend into the page's corners.
        return Box.around(*corners(self._place_labels(layer, ring, context)[-1].texts).T)

    def draw(self, layer: Layer, ring: Ring, context: DrawContext) -> Drawing:
        marks, room, tiers, places, placed_text = self._place_labels(layer, ring, context)
        # Stacked labels do not overlap, but they are closer than the page's overlap test allows.
        placed_text = placed_text.admitted(context.placer, force=bool(self.stack))
        drawn = has_row(placed_text.owner, len(marks))
        style = marks.stroked("stroke")
        lines: list[Batch] = [*leaders(tiers, room, style, drawn)]
        if self.leaders and self.stack:
            (angle, depth), gap = places[:, drawn], pixels(self._stacking.gap)
            bends = ((marks.middle[drawn], 0.9), (marks.middle[drawn], 0.7), (angle, 0.3), (angle, 0.1))
            points = [(at, room.edge + room.side * (depth - gap * below)) for at, below in bends]
            lines.append(outlines(points, style.take(drawn), closed=False))
        if self.leaders and ring.reach is not None and not ring.inward:
            lines.append(stems(marks.middle[drawn], ring.reach, ring.r0, style.take(drawn), context.placer))
        return Drawing([*lines, *_by_weight(placed_text, marks)], _count_undrawn(layer, marks.row[drawn]))

    @property
    def _stacking(self) -> Stack:
        return self.stack if isinstance(self.stack, Stack) else Stack()

    def _stacked(self, marks: Marks, words: UnplacedText, room: LabelArea) -> tuple[Floats, Floats, Floats]:
        """Returns each label's angle, the depth where its gap starts, and its length in px from there."""
        options = self._stacking
        along, across = words.footprint(self.facing, marks.middle)
        unused_height = (BOX_HEIGHT - CAP_HEIGHT) * words.size
        along, length = along - unused_height + pixels(options.spacing), across - unused_height + pixels(options.gap)
        return *stack(marks.middle, along, length, room.edge, room.side, room.depth, pixels(options.nudge)), length

    def _place_labels(
        self, layer: Layer, ring: Ring, context: DrawContext
    ) -> tuple[Marks, LabelArea, list[Tier], Floats, PlacedText]:
        """Places the labels, highest priority first. The owner of each label is the index of its mark.

        Returns the marks, the label area, the tiers, the angles and depths, and the placed text.
        """
        marks, words = self._words(layer, context)
        room = self._label_area(context, float(ring.at(0.0)), -1 if ring.inward else 1, ring.height)
        angle, depth = marks.middle, np.full(len(marks), np.nan)
        tiers = self._fan(marks, words, room) if self.leaders and not self.stack else []
        for tier in tiers:
            angle[tier.members[tier.stays]], depth[tier.members[tier.stays]] = tier.after[tier.stays], tier.text_from
        if self.stack:
            angle, bottom, _ = self._stacked(marks, words, room)
            depth = bottom + pixels(self._stacking.gap)
        elif not self.leaders:
            lanes, pitch = self._lanes(marks, words, room)
            # Labels beyond the last layer are tried in the last layer, where `priority` decides.
            depth = np.minimum(lanes, np.clip(ring.height // pitch, 1, self.layers) - 1) * pitch
        order = np.argsort(-marks.column(_PRIORITY), kind="stable")
        order = order[~np.isnan(depth[order])]
        placed = around(words.take(order), angle[order], room.edge + room.side * depth[order], self.facing, room.side)
        return marks, room, tiers, np.array([angle, depth]), PlacedText(placed.texts, order[placed.owner])

    def _words(self, layer: Layer, context: DrawContext) -> tuple[Marks, UnplacedText]:
        """Returns one mark and one label for each row, on its widest visible piece, in order of angle."""
        marks = layer.anchors(context.axis)
        marks = marks.take(np.lexsort((marks.rows["label"].rank("dense").to_numpy()[marks.row], marks.middle)))
        # If only some labels are bold, all are measured as bold.
        bold, italic = (np.broadcast_to(marks.style(name), len(marks)) for name in ("bold", "italic"))
        words = UnplacedText.of(
            marks.column("label"), marks.style("font_size"), marks.text_style(), bold=bool(bold.any())
        )
        return marks, words.slanted(italic)

    def _label_area(self, context: DrawContext, edge: float, side: int, depth: float) -> LabelArea:
        axis, bounds = context.axis, None
        if axis.span < 360 or (self.name and not axis.closed):
            bounds = float(axis.cell_start.min()), float(axis.cell_end.max())
        return LabelArea(edge, side, depth, bounds, 7 * context.theme.unit, 0.14 * context.radius)

    def _fan(self, marks: Marks, words: UnplacedText, room: LabelArea) -> list[Tier]:
        along, across = words.footprint(self.facing, marks.middle)
        if self.facing == "horizontal":
            # A label that moves meets the circle at another angle, so it gets room for the worst case.
            along = across = np.hypot(*words.footprint("tangential", marks.middle))
        labels = LabelSizes(marks.middle, along, across)
        preference = by_preference(labels.angle, marks.column(_PRIORITY), float(degrees(along.mean(), room.edge)))
        return fan_out(labels, preference, room, self.layers)

    def _lanes(self, marks: Marks, words: UnplacedText, room: LabelArea) -> tuple[Ints, float]:
        along, across = words.footprint(self.facing, marks.middle)
        pitch = float(across.max()) + 1
        half = degrees(along / 2, room.edge if room.side > 0 else max(room.edge - pitch * self.layers, room.edge / 2))
        return pack(marks.middle - half, marks.middle + half, closed=True), pitch


def _by_weight(placed_text: PlacedText, marks: Marks) -> list[Texts]:
    bold = marks.style("bold")
    if not isinstance(bold, np.ndarray):
        return [placed_text.texts]
    return [replace(placed_text.texts.take(bold[placed_text.owner] == weight), bold=weight) for weight in (False, True)]


def _count_undrawn(layer: Layer, drawn: Ints) -> RowCounts:
    rows = layer.data.rows
    hint = "choose labels with 'filter' or 'priority', or make room with 'font_size', 'layers' or the figure's 'size'"
    lost = rows.filter(~has_row(drawn, rows.height))
    return layer.data.ledger.loss(
        lost, "no_room", lambda row: (f"there is no room for the label '{row['label']}'", hint)
    )
