"""The keys that all tracks have, and those of tracks with a value axis."""

from typing import Annotated, Literal

from msgspec import Meta

from circspec.spec.layer_options import LayerOptions
from circspec.spec.option_types import (
    Color,
    ColumnOrExpression,
    Length,
    Options,
    Radial,
    ScaleKind,
    Selector,
    Text,
    doc,
)
from circspec.spec.style import Radius

Orientation = Annotated[
    Literal["out", "in"] | None, doc("Which way values, lanes or rows grow: away from the centre, or towards it.")
]
Label = Annotated[
    ColumnOrExpression | None,
    doc("A column or an expression: labels the rows that have one, outside the circle. A text track can do more."),
]
# A value, or a share of the way through the ring's range, such as `25%`.
Level = float | Annotated[str, Meta(pattern=r"^-?[0-9]{1,6}(\.[0-9]+)?%$")]
Levels = Annotated[list[Level], Meta(max_length=1000)] | None


class Grid(Options, frozen=True):
    """Lines round the ring at some values. `25%` is a quarter of the way across the ring, whatever its range."""

    at: Annotated[Levels, doc("The values. Default: those of the axis.")] = None
    step: Annotated[
        Annotated[float, Meta(gt=0)] | Annotated[str, Meta(pattern=r"^(?=.*[1-9])[0-9]{1,6}(\.[0-9]+)?%$")] | None,
        doc("Between lines, in place of `at`."),
    ] = None
    origin: Annotated[Level | None, doc("Where the steps count from. Default: 0, or `0%` for a step in %.")] = None
    min: Annotated[Level | None, doc("No line lies below this.")] = None
    max: Annotated[Level | None, doc("No line lies above this.")] = None
    skip: Annotated[Levels, doc("Lines to leave out.")] = None
    color: Annotated[Color | None, doc("Default: the theme's.")] = None
    stroke_width: Annotated[Length | None, doc("Default: a hairline.")] = None


class BackgroundBand(Options, frozen=True):
    """A background behind some of the values."""

    color: Annotated[Color, doc("Its colour.")]
    min: Annotated[Level | None, doc("The value, or `25%`, at which it starts. Default: the ring's edge.")] = None
    max: Annotated[Level | None, doc("The value, or `75%`, at which it ends. Default: the ring's edge.")] = None
    stroke: Annotated[Color | None, doc("Its outline. Default: none.")] = None
    stroke_width: Annotated[Length | None, doc("Of the outline. Default: a hairline.")] = None


class Border(Options, frozen=True):
    """A line round each cell."""

    color: Annotated[Color | None, doc("Default: the theme's.")] = None
    stroke_width: Annotated[Length | None, doc("Default: a hairline.")] = None


Background = Annotated[
    bool | Color | list[BackgroundBand] | None, doc("Behind each cell: a colour, `false`, or bands between values.")
]
CellBorder = Annotated[bool | Color | Border | None, doc("A line round each cell: `true`, or its colour.")]


class CellOptions(Options, frozen=True):
    """What one sector's cell has of its own."""

    background: Background = None
    border: CellBorder = None
    min: Annotated[float | None, doc("The cell's lowest value.")] = None
    max: Annotated[float | None, doc("The cell's highest value.")] = None


class TrackOptions(LayerOptions, frozen=True, tag_field="type"):
    """The keys of a ring: where it is, and what lies behind and around its marks."""

    sectors: Annotated[Selector | list[Selector] | None, doc("Draws on these sectors only: names or globs.")] = None
    side: Annotated[Literal["inside", "outside"], doc("Of the ideogram.")] = "inside"
    overlay: Annotated[
        bool | Text | list[Text],
        doc("Draws in another track's ring: `true` for the previous one, its id, or a list of ids to span."),
    ] = False
    height: Annotated[Radial | None, doc("Of the ring. Default: a share of the room.")] = None
    margin: Annotated[
        Radial | Annotated[list[Radial], Meta(min_length=2, max_length=2)],
        doc("Room on both sides of the ring, or `[inner, outer]`."),
    ] = 0.012
    r0: Annotated[Radius | None, doc("The ring's inner edge, to place it exactly.")] = None
    r1: Annotated[Radius | None, doc("The ring's outer edge, to place it exactly.")] = None
    background: Background = None
    border: CellBorder = None
    grid: Annotated[
        bool | Grid | Annotated[list[Grid], Meta(max_length=100)] | None,
        doc(
            "Lines at round values; in a list, the later lie on top. Default: shown with a value axis, not on overlays."
        ),
    ] = None
    empty_cells: Annotated[bool, doc("Whether a sector with no rows has its background, grid and border.")] = True
    backwards: Annotated[
        Literal["drop", "swap"],
        doc("A row that ends before it starts is dropped with a warning, or turned round and marked `swapped`."),
    ] = "drop"
    cells: Annotated[
        dict[str, CellOptions] | None, doc("Backgrounds, borders and value ranges by sector name or glob.")
    ] = None


Series = Annotated[ColumnOrExpression | None, doc("A column that names each row's series, such as its sample.")]
_Values = Annotated[list[float], Meta(max_length=1000)] | None


class ValueAxis(Options, frozen=True):
    """The labels of the value axis."""

    at: Annotated[_Values, doc("The values to label. Default: round ones that fit.")] = None
    font_size: Annotated[Length | None, doc("Default: that of the ticks.")] = None
    color: Annotated[Color | None, doc("Default: the theme's.")] = None


class ValueTrackOptions(TrackOptions, frozen=True):
    """The keys of a value axis."""

    series: Series = None
    min: Annotated[float | None, doc("The lowest value. Default: from the data, rounded.")] = None
    max: Annotated[float | None, doc("The highest value. Default: from the data, rounded.")] = None
    scale: Annotated[ScaleKind | None, doc("Of the value axis. Default: `linear`.")] = None
    baseline: Annotated[
        float | Literal["mean", "median", "min", "max"] | None,
        doc("The value that bars and areas grow from, 0 by default. Other types draw a line there."),
    ] = None
    orientation: Orientation = None
    padding: Annotated[Annotated[float, Meta(ge=0, le=10)], doc("Widens the range by this share at each end.")] = 0
    nice: Annotated[
        bool, doc("Widens a range that is not stated to round values and the baseline; `false` fits the data exactly.")
    ] = True
    autoscale: Annotated[
        Literal["track", "cell"], doc("Whether a range that is not stated fits the whole track or each cell.")
    ] = "track"
    share_scale: Annotated[
        bool | Text | None,
        doc("The id of a track to share one range with. An overlay with no range of its own shares, unless `false`."),
    ] = None
    overflow: Annotated[bool, doc("Lets values beyond the range leave the ring, in place of being clamped.")] = False
    axis: Annotated[bool | ValueAxis | None, doc("Labels for the values. Default: shown, except on an overlay.")] = None

    @property
    def shares_overlay_scale(self) -> bool:
        """Whether, as an overlay, it uses the range of the track below it."""
        return self.share_scale is not False and (self.min, self.max, self.scale) == (None, None, None)
