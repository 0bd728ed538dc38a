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
from circspec.formats.genes.meaning import HYPOTHETICAL
from circspec.ir import Batch, Box, Texts
from circspec.layout.label_fan import LabelArea
from circspec.layout.label_stack import stack
from circspec.layout.packing import pack
from circspec.layout.ring import Ring
from circspec.layout.ring_stack import RingTraits
from circspec.lower.context import DrawContext, degrees
from circspec.lower.geometry import outlines
from circspec.lower.label_set import LabelSet, TrackLabels, count_undrawn, label_area, usual_depth
from circspec.lower.layer import Drawing, Layer
from circspec.lower.leaders import stems
from circspec.lower.marks import Marks
from circspec.lower.text import PlacedText, UnplacedText, around, corners
from circspec.spec.nodes import Node
from circspec.spec.option_types import ColumnOrExpression, Count, Facing, Length, Options, doc, for_import, pixels
from circspec.spec.style import FontSizeProperty, StrokeProperty, StrokeWidthProperty
from circspec.spec.track_options import Orientation
from circspec.style.metrics import BOX_HEIGHT, CAP_HEIGHT
from circspec.style.properties import flag_property
from circspec.style.sheet import StyleTraits
from circspec.style.theme import Theme
from circspec.tracks.base.track import Track

_PRIORITY = "_priority"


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
            "The column or expression that ranks the labels. If not all labels fit, those with higher numbers are "
            "kept. Default: hypothetical proteins rank last."
        ),
    ] = None
    facing: Annotated[
        Facing | None,
        doc(
            "The text direction of the labels. They are never upside down, and `horizontal` ones are stacked in two "
            "columns. Default: `radial`, but `horizontal` outside a closed ring or among level labels, if they fit."
        ),
    ] = None
    leaders: Annotated[
        bool,
        doc(
            "Whether labels may move aside, with leader lines. With `false`, they stay at their positions and stack "
            "in layers."
        ),
    ] = True
    stack: Annotated[
        bool | Stack,
        for_import("Whether crowded labels are stacked tightly on each other, instead of in `layers` rings."),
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
        label = data.column(source, node / "label").text()
        usual = -label.str.contains(HYPOTHETICAL).cast(pl.Float64)
        with (node / "priority").blamed():
            priority = data.column(self.priority, node / "priority").number() if self.priority else usual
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
        moves = self.leaders and not self.stack
        return RingTraits(role="labels", orientation=self.orientation, has_text=True, has_leaders=moves)

    def labels(self, layer: Layer, context: DrawContext) -> TrackLabels:
        marks = layer.anchors(context.axis)
        return TrackLabels(marks, marks.column(_PRIORITY), self.facing, self.layers)

    # The rest is for labels that stay at their positions, in a stack or in layers.

    def preferred_height(self, layer: Layer, context: DrawContext, edge: float, outside: bool) -> float:
        marks, words, _ = self._words(layer, context)
        if not len(marks):
            return 0.0
        room = label_area(context, edge, 1 if outside else -1, usual_depth(context, edge, outside), bool(self.name))
        if self.stack:
            _, bottom, length = self._stacked(marks, words, room)
            return float(np.nan_to_num(bottom + length).max()) + 0.01
        lanes, pitch = self._lanes(marks, words, room)
        return (min(int(lanes.max()), self.layers - 1) + 1) * pitch

    def bounds(self, layer: Layer, ring: Ring, context: DrawContext) -> Box:
        # A few long labels may extend into the page's corners.
        marks, words, _ = self._words(layer, context)
        return Box.around(*corners(self._place_labels(marks, words, ring, context)[-1].texts).T)

    def draw(self, layer: Layer, ring: Ring, context: DrawContext) -> Drawing:
        marks, words, repeats = self._words(layer, context)
        room, places, placed_text = self._place_labels(marks, words, ring, context)
        # Stacked labels do not overlap, but they are closer than the page's overlap test allows.
        placed_text = placed_text.admitted(context.placer, force=bool(self.stack))
        drawn = has_row(placed_text.owner, len(marks))
        style = marks.stroked("stroke")
        lines: list[Batch] = []
        if self.leaders:
            (angle, depth), gap = places[:, drawn], pixels(self._stacking.gap)
            bends = ((marks.middle[drawn], 0.9), (marks.middle[drawn], 0.7), (angle, 0.3), (angle, 0.1))
            points = [(at, room.edge + room.side * (depth - gap * below)) for at, below in bends]
            lines.append(outlines(points, style.take(drawn), closed=False))
        if self.leaders and ring.reach is not None and not ring.inward:
            lines.append(stems(marks.middle[drawn], ring.reach, ring.r0, style.take(drawn), context.placer))
        merged = repeats[0, np.isin(repeats[1], marks.row[drawn])]
        counts = count_undrawn(layer, np.append(marks.row[drawn], merged)) + RowCounts(merged=len(merged))
        return Drawing([*lines, *_by_weight(placed_text, marks)], counts)

    @property
    def _facing(self) -> str:
        return self.facing or "radial"

    @property
    def _stacking(self) -> Stack:
        return self.stack if isinstance(self.stack, Stack) else Stack()

    def _stacked(self, marks: Marks, words: UnplacedText, room: LabelArea) -> tuple[Floats, Floats, Floats]:
        """Returns each label's angle, the depth where its gap starts, and its length in px from there."""
        options = self._stacking
        along, across = words.footprint(self._facing, marks.middle)
        unused_height = (BOX_HEIGHT - CAP_HEIGHT) * words.size
        along, length = along - unused_height + pixels(options.spacing), across - unused_height + pixels(options.gap)
        return *stack(marks.middle, along, length, room.edge, room.side, room.depth, pixels(options.nudge)), length

    def _place_labels(
        self, marks: Marks, words: UnplacedText, ring: Ring, context: DrawContext
    ) -> tuple[LabelArea, Floats, PlacedText]:
        """Places the labels, highest priority first. The owner of each label is the index of its mark.

        Returns the label area, the angles and depths, and the placed text.
        """
        room = label_area(context, float(ring.at(0.0)), -1 if ring.inward else 1, ring.height, bool(self.name))
        angle = marks.middle
        if self.stack:
            angle, bottom, _ = self._stacked(marks, words, room)
            depth = bottom + pixels(self._stacking.gap)
        else:
            lanes, pitch = self._lanes(marks, words, room)
            # Labels beyond the last layer are tried in the last layer, where `priority` decides.
            depth = np.minimum(lanes, np.clip(ring.height // pitch, 1, self.layers) - 1) * pitch
        order = np.argsort(-marks.column(_PRIORITY), kind="stable")
        order = order[~np.isnan(depth[order])]
        placed = around(words.take(order), angle[order], room.edge + room.side * depth[order], self._facing, room.side)
        return room, np.array([angle, depth]), placed.owned_by(order)

    def _words(self, layer: Layer, context: DrawContext) -> tuple[Marks, UnplacedText, Ints]:
        """Returns one mark and one label for each row, on its widest visible piece, in order of angle.

        Repeats get none. Their rows come third, above the rows that stand for them.
        """
        labels = self.labels(layer, context)
        marks, repeats = labels.marks, np.zeros((2, 0), np.int64)
        # In a stack, repeats show how many there are.
        if not self.stack and not context.theme.conventions.plain_labels:
            first = LabelSet.of([labels]).first_of_repeats()
            is_first = first == np.arange(len(first))
            marks, repeats = marks.take(is_first), np.array([marks.row, marks.row[first]])[:, ~is_first]
        marks = marks.take(np.lexsort((marks.rows["label"].rank("dense").to_numpy()[marks.row], marks.middle)))
        # If only some labels are bold, all are measured as bold.
        bold, italic = (np.broadcast_to(marks.style(name), len(marks)) for name in ("bold", "italic"))
        words = UnplacedText.of(
            marks.column("label"), marks.style("font_size"), marks.text_style(), bold=bool(bold.any())
        )
        return marks, words.slanted(italic), repeats

    def _lanes(self, marks: Marks, words: UnplacedText, room: LabelArea) -> tuple[Ints, float]:
        along, across = words.footprint(self._facing, marks.middle)
        pitch = float(across.max()) + 1
        half = degrees(along / 2, room.edge if room.side > 0 else max(room.edge - pitch * self.layers, room.edge / 2))
        return pack(marks.middle - half, marks.middle + half, closed=True), pitch


def _by_weight(placed_text: PlacedText, marks: Marks) -> list[Texts]:
    bold = marks.style("bold")
    if not isinstance(bold, np.ndarray):
        return [placed_text.texts]
    return [replace(placed_text.texts.take(bold[placed_text.owner] == weight), bold=weight) for weight in (False, True)]
