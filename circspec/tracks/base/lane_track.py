"""The base of the tracks that pack overlapping intervals into lanes."""

from typing import Annotated, Any, ClassVar, Literal, NamedTuple

import numpy as np
import polars as pl

from circspec.common.arrays import Bools, Floats, Ints, has_row
from circspec.common.records import replace
from circspec.data.dataset import Dataset
from circspec.data.ledger import RowCounts
from circspec.data.query import RowNeeds
from circspec.formats.table import FEATURE_COLOR
from circspec.layout.packing import pack, pack_into
from circspec.layout.ring import Ring
from circspec.layout.ring_stack import RingTraits
from circspec.lower.context import DrawContext, degrees
from circspec.lower.feature_labels import Features, height_for_labels
from circspec.lower.layer import Layer
from circspec.lower.marks import Marks
from circspec.spec.option_types import (
    Color,
    Count,
    Distance,
    Length,
    Radial,
    doc,
    for_import,
    pixels,
    position,
    radial_pixels,
)
from circspec.spec.style import ColorScale, DashProperty, StrokeProperty, StrokeWidthProperty
from circspec.spec.track_options import Label
from circspec.style.properties import COLOR, STYLE, styled
from circspec.style.theme import Theme
from circspec.tracks.base.layer_type import outline_defaults
from circspec.tracks.base.track import Track

_FILL = 0.84  # of a lane; the rest separates it from the next
_TALLEST = 0.22  # of the radius


class Packed(NamedTuple):
    """The marks that are drawn, with their inner and outer radii, and those that are hidden, with their counts."""

    marks: Marks
    r0: Floats
    r1: Floats
    counts: RowCounts
    hidden: Marks


class Places(NamedTuple):
    """Where marks are across the ring. A crowd of `rows` thin rows shares the `depth` lanes from `lane` on."""

    lane: Ints
    depth: Ints | int = 1
    row: Ints | int = 0
    rows: Ints | int = 1
    is_excess: Bools | bool = False  # the mark needs a lane beyond `layers`
    alternate: bool = True  # with `orientation: center`, the lanes go to each side in turn


class LaneTrack(Track, frozen=True):
    """A track that packs overlapping intervals into lanes."""

    layers: Annotated[Count | None, doc("The largest number of lanes. Default: as many as the rows need.")] = None
    excess: Annotated[
        Literal["collapse", "first", "hide"],
        doc(
            "What to do with rows that need more lanes than `layers`. `collapse` uses the lanes again, `first` draws "
            "the rows in the first lane, and `hide` drops them with a warning."
        ),
    ] = "collapse"
    excess_color: Annotated[Color | None, for_import("The colour of the rows that need more lanes than `layers`.")] = (
        None
    )
    thickness: Annotated[
        Radial | None, doc("The radial thickness of the marks in one lane. Default: the lanes fill the ring.")
    ] = None
    spacing: Annotated[Length, doc("The smallest space between two marks in a lane.")] = 0
    clearance: Annotated[
        Distance | None,
        for_import(
            "The smallest distance between two marks in a lane, in positions, instead of `spacing`. Each sector is "
            "packed separately."
        ),
    ] = None
    lane_gap: Annotated[
        Length | None,
        for_import("The space between lanes. With `thickness`, it places the lanes exactly, even outside the ring."),
    ] = None
    orientation: Annotated[
        Literal["out", "in", "center"] | None,
        doc(
            "The direction in which lanes are added: away from the centre, towards it, or both ways from the ring's "
            "middle."
        ),
    ] = None
    label: Label = None
    stroke: StrokeProperty = None
    stroke_width: StrokeWidthProperty = None
    dash: DashProperty = None

    lane_height: ClassVar[float] = 0.022  # a fraction of the radius

    def row_needs(self) -> RowNeeds:
        return RowNeeds(label=self.label)

    def style_defaults(self, data: Dataset, theme: Theme, color: int) -> dict[str, Any]:
        defaults = super().style_defaults(data, theme, color) | outline_defaults(self.dash or self.stroke_width, theme)
        # A file's own colours include white, which needs an outline.
        return defaults | {"stroke": theme.palette.ink} if self._has_own_colors(data) else defaults

    def style_overrides(self, data: Dataset, theme: Theme) -> dict[str, Any]:
        own = {"color": ColorScale(field=FEATURE_COLOR)} if self._has_own_colors(data) else {}
        return super().style_overrides(data, theme) | own

    def _has_own_colors(self, data: Dataset) -> bool:
        return self.color is None and FEATURE_COLOR in data.rows.columns

    def lanes(self, marks: Marks, context: DrawContext) -> Ints:
        """Returns each mark's lane, which may be beyond `layers`."""
        low, high, closed = self.occupied(marks, context)
        return pack_into(low, high, self.layers) if self.excess == "first" and self.layers else pack(low, high, closed)

    def places(self, marks: Marks, context: DrawContext) -> Places:
        return self.within(self.lanes(marks, context), self.layers)

    def within(self, lanes: Ints, count: int | None) -> Places:
        """Moves the marks that are beyond `count` lanes, as `excess` says."""
        if count is None:
            return Places(lanes)
        is_excess = lanes >= count
        return Places(lanes % count if self.excess == "collapse" else lanes * ~is_excess, is_excess=is_excess)

    def occupied(self, marks: Marks, context: DrawContext, slack: float = 0) -> tuple[Floats, Floats, bool]:
        """Returns the interval that each mark occupies in a lane, and whether the ring is closed.

        If no spacing is specified, marks may overlap by `slack` px at each end.
        """
        if self.clearance is not None:
            selection, clear = context.axis.selection, position(self.clearance)
            apart = (np.cumsum(selection.end - selection.start + clear) - selection.end)[marks.stretch]
            return marks.start + apart, marks.end + apart + clear, False
        room = degrees(pixels(self.spacing) / 2 or -slack, context.radius)
        low, high = np.sort([marks.at_start, marks.at_end], axis=0)
        return low - room, high + room, context.axis.closed

    def ring_traits(self) -> RingTraits:
        return RingTraits(orientation="in" if self.orientation == "in" else "out")

    def preferred_height(self, layer: Layer, context: DrawContext, edge: float, outside: bool) -> float:
        count = self._count(self.places(layer.spans(context.axis), context))
        if self.thickness is not None and self.lane_gap is not None:
            return radial_pixels(self.thickness, context.radius) * count + pixels(self.lane_gap) * (count - 1)
        if self.thickness is not None:
            return radial_pixels(self.thickness, context.radius) * (count - 1 + _FILL) / _FILL
        usual = float(np.clip(count * self.lane_height, 1.6 * self.lane_height, _TALLEST)) * context.radius
        if self.label is None:
            return usual
        return max(usual, height_for_labels(layer, context, count / _FILL))

    def features(self, layer: Layer, ring: Ring, context: DrawContext) -> Features:
        packed = self.packed(layer, ring, context)
        return Features(packed.marks, packed.r0, packed.r1, hidden=packed.hidden)

    def _count(self, places: Places) -> int:
        return int((places.lane + places.depth).max(initial=1))

    def packed(self, layer: Layer, ring: Ring, context: DrawContext) -> Packed:
        marks = layer.spans(context.axis)
        places = self.places(marks, context)
        lanes, count, hidden = places.lane, self._count(places), RowCounts()
        is_excess = np.broadcast_to(places.is_excess, len(marks))
        left_out = marks.take(is_excess & (self.excess == "hide"))
        if len(left_out):
            marks, lanes = marks.take(~is_excess), lanes[~is_excess]
            hint = "increase 'layers', or remove 'excess: hide'"
            explanation = f"it needs more lanes than the {self.layers} allowed", hint
            lost = layer.data.rows.filter(~has_row(marks.row, layer.data.rows.height))
            hidden = layer.data.ledger.loss(lost, "no_room", lambda _: explanation)
        elif self.excess_color is not None:
            beyond = pl.Series(has_row(marks.row[is_excess], marks.rows.height))
            color = COLOR.literal(context.theme.color_names.parse(self.excess_color))
            recolored = pl.when(beyond).then(color).otherwise(styled("color")).alias(STYLE + "color")
            marks = replace(marks, rows=marks.rows.with_columns(recolored))
        gap = None if self.lane_gap is None else pixels(self.lane_gap) / max(ring.height, 1e-9)
        thickness = _FILL / (count - 1 + _FILL) if gap is None else max(1 + gap, count * gap) / count - gap
        if self.thickness is not None:
            thickness = radial_pixels(self.thickness, context.radius) / max(ring.height, 1e-9)
        pitch = min(thickness / _FILL, max(1 - thickness, 0) / max(count - 1, 1))
        pitch = pitch if gap is None else thickness + gap
        bottom = lanes.astype(float) * pitch
        if self.orientation == "center":
            # Lanes alternate outside and inside the first. With an even number, the middle is between two lanes.
            steps = np.where(lanes % 2, (lanes + 1) // 2, -(lanes // 2)) - (0 if (self.layers or count) % 2 else 0.5)
            bottom = 0.5 - thickness / 2 + (steps if places.alternate else lanes - (count - 1) / 2) * pitch
        row_pitch = (thickness + (places.depth - 1) * pitch) / (places.rows - 1 + _FILL)
        bottom = bottom + places.row * row_pitch
        r0, r1 = np.sort([ring.at(bottom), ring.at(bottom + _FILL * row_pitch)], axis=0)
        return Packed(marks, r0, r1, hidden, left_out)
