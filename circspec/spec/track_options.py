"""The keys that all tracks have, and those of tracks with a value axis."""

from typing import Annotated, Literal

from msgspec import Meta

from circspec.spec.layer_options import LayerOptions
from circspec.spec.option_types import (
    Color,
    ColumnOrExpression,
    Dash,
    Length,
    Options,
    Radial,
    ScaleKind,
    Selector,
    Text,
    doc,
    for_import,
)
from circspec.spec.style import Radius

Orientation = Annotated[
    Literal["out", "in"] | None,
    doc("The direction in which values, lanes or rows grow: `out` is away from the centre, and `in` is towards it."),
]
Label = Annotated[
    ColumnOrExpression | None,
    doc(
        "The column or expression that gives each row a label: on its mark if it fits, and else outside the circle. "
        "A `text` track has more options."
    ),
]
# A value, or a percentage of the ring's range, such as `25%`.
Level = float | Annotated[str, Meta(pattern=r"^-?[0-9]{1,6}(\.[0-9]+)?%$")]
Levels = Annotated[list[Level], Meta(max_length=1000)] | None


class Grid(Options, frozen=True):
    """Grid lines around the ring at some values. `25%` is a quarter of the way across the ring, for any range."""

    at: Annotated[Levels, doc("The values that get a line. Default: the values on the axis.")] = None
    step: Annotated[
        Annotated[float, Meta(gt=0)] | Annotated[str, Meta(pattern=r"^(?=.*[1-9])[0-9]{1,6}(\.[0-9]+)?%$")] | None,
        doc("The distance between lines, as a value or in %, instead of `at`."),
    ] = None
    origin: Annotated[
        Level | None,
        for_import("The value that `step` counts from. Default: 0, or `0%` for a step in %."),
    ] = None
    min: Annotated[Level | None, doc("The lowest value that may have a line.")] = None
    max: Annotated[Level | None, doc("The highest value that may have a line.")] = None
    skip: Annotated[Levels, for_import("The values whose lines are left out.")] = None
    color: Annotated[Color | None, doc("The colour of the lines. Default: from the theme.")] = None
    stroke_width: Annotated[Length | None, doc("The width of the lines. Default: a thin line.")] = None
    dash: Annotated[Dash | None, doc("The dashes of the lines. Default: `solid`.")] = None


class BackgroundBand(Options, frozen=True):
    """A band of background colour between two values."""

    color: Annotated[Color, doc("The colour of the band.")]
    min: Annotated[
        Level | None, doc("The value where the band starts, or a percentage such as `25%`. Default: the ring's edge.")
    ] = None
    max: Annotated[
        Level | None, doc("The value where the band ends, or a percentage such as `75%`. Default: the ring's edge.")
    ] = None
    stroke: Annotated[Color | None, doc("The colour of the band's outline. Default: no outline.")] = None
    stroke_width: Annotated[Length | None, doc("The width of the band's outline. Default: a thin line.")] = None


class Border(Options, frozen=True):
    """A line around each cell. A cell is the part of a ring on one sector."""

    color: Annotated[Color | None, doc("The colour of the border. Default: from the theme.")] = None
    stroke_width: Annotated[Length | None, doc("The width of the border. Default: a thin line.")] = None


Background = Annotated[
    bool | Color | list[BackgroundBand] | None,
    doc("The background of each cell: a colour, a list of bands between values, or `false` for none."),
]
CellBorder = Annotated[
    bool | Color | Border | None, doc("The border around each cell: `true`, a colour, or its options.")
]


class CellOptions(Options, frozen=True):
    """The options of one cell, which override those of the track. A cell is the part of a ring on one sector."""

    background: Background = None
    border: CellBorder = None
    min: Annotated[float | None, doc("The lowest value of the cell's range.")] = None
    max: Annotated[float | None, doc("The highest value of the cell's range.")] = None


class TrackOptions(LayerOptions, frozen=True, tag_field="type"):
    """The keys that every track has: the place of its ring, and its background, grid and border."""

    sectors: Annotated[
        Selector | list[Selector] | None,
        doc("The sectors to draw the track on, as names or globs. Default: all sectors."),
    ] = None
    side: Annotated[
        Literal["inside", "outside"],
        doc("Whether the track is inside or outside the ideogram."),
    ] = "inside"
    overlay: Annotated[
        bool | Text | list[Text],
        doc(
            "Draws the track in the ring of an earlier one: `true` for the previous track, an id, or a list of ids to "
            "cover several rings."
        ),
    ] = False
    height: Annotated[
        Radial | None, doc("The radial height of the ring. Default: chosen from the track type and the free space.")
    ] = None
    margin: Annotated[
        Radial | Annotated[list[Radial], Meta(min_length=2, max_length=2)],
        doc(
            "The space on each side of the ring: one size for both, or `[inner, outer]`. The default is narrower "
            "among more than ten rings."
        ),
    ] = 0.012
    padding: Annotated[
        Radial,
        doc(
            "The space between the marks and each edge of the ring, inside its background and border: a length, or "
            "a fraction of the value range or of the marks' height."
        ),
    ] = 0
    r0: Annotated[Radius | None, doc("The radius of the ring's inner edge, to place it exactly.")] = None
    r1: Annotated[Radius | None, doc("The radius of the ring's outer edge, to place it exactly.")] = None
    background: Background = None
    border: CellBorder = None
    grid: Annotated[
        bool | Grid | Annotated[list[Grid], Meta(max_length=100)] | None,
        doc(
            "The grid lines around the ring. In a list, later grids are drawn on top. Default: shown if the track has "
            "a value axis and is not an overlay."
        ),
    ] = None
    empty_cells: Annotated[
        bool, for_import("Whether the background, grid and border are also drawn on sectors that have no rows.")
    ] = True
    backwards: Annotated[
        Literal["drop", "swap"],
        for_import(
            "What to do with a row that ends before it starts. `drop` drops it with a warning. `swap` swaps its start "
            "and end, and sets the column `swapped`."
        ),
    ] = "drop"
    cells: Annotated[
        dict[str, CellOptions] | None,
        doc("The background, border and value range of single cells, by sector name or glob."),
    ] = None


Series = Annotated[ColumnOrExpression | None, doc("The column that gives each row's series, such as its sample.")]
_Values = Annotated[list[float], Meta(max_length=1000)] | None


class ValueAxis(Options, frozen=True):
    """The labels of the value axis."""

    at: Annotated[_Values, doc("The values that get a label. Default: round numbers that fit.")] = None
    font_size: Annotated[
        Length | None, doc("The font size of the labels. Default: a little smaller than the figure's `font_size`.")
    ] = None
    color: Annotated[Color | None, doc("The colour of the labels. Default: from the theme.")] = None


class ValueTrackOptions(TrackOptions, frozen=True):
    """The keys of a value axis."""

    series: Series = None
    min: Annotated[float | None, doc("The lowest value of the axis. Default: from the data, rounded.")] = None
    max: Annotated[float | None, doc("The highest value of the axis. Default: from the data, rounded.")] = None
    scale: Annotated[ScaleKind | None, doc("The type of scale of the value axis. Default: `linear`.")] = None
    baseline: Annotated[
        float | Literal["mean", "median", "min", "max", "ploidy"] | None,
        doc(
            "The value that bars, areas and stems grow from. Default: 0. Other track types draw a line at it, if it "
            "is specified. `ploidy` is the median over all bases, rounded to whole copies."
        ),
    ] = None
    orientation: Orientation = None
    nice: Annotated[
        bool,
        doc(
            "Whether an automatic range is widened to round numbers and to the baseline. `false` fits the data exactly."
        ),
    ] = True
    autoscale: Annotated[
        Literal["track", "cell"], doc("Whether an automatic range is fitted to the whole track or to each cell.")
    ] = "track"
    share_scale: Annotated[
        bool | Text | None,
        doc(
            "The id of a track to share the value range with, or `true` for the value track before this one. An "
            "overlay with no `min`, `max` or `scale` shares the range of the track below it, and a track shares that "
            "of the same track in other panels, unless this is `false`."
        ),
    ] = None
    overflow: Annotated[
        bool,
        doc(
            "Whether values outside the range are drawn outside the ring. With `false`, they are clamped to the "
            "ring's edge."
        ),
    ] = False
    axis: Annotated[
        bool | ValueAxis | None,
        doc(
            "Whether the value axis has labels, or their options. Default: shown, unless the ring already has an axis. "
            "The legend then gives an overlay's range, if that differs."
        ),
    ] = None

    @property
    def shares_overlay_scale(self) -> bool:
        """Whether, as an overlay, it uses the range of the track below it."""
        return self.share_scale is not False and (self.min, self.max, self.scale) == (None, None, None)
