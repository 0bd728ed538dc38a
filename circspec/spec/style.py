"""Style properties, their scales, and rules."""

from typing import Annotated, Literal

from msgspec import Meta

from circspec.spec.option_types import (
    MAX_LENGTH,
    Color,
    ColumnOrExpression,
    Expression,
    Length,
    Options,
    Paint,
    Radial,
    ScaleKind,
    Scheme,
    Share,
    Text,
    checked,
    doc,
    radial_pixels,
)

Shape = Literal["circle", "square", "triangle", "diamond", "cross"]
Colors = Annotated[list[Color], Meta(min_length=1)]


class RadialSum(Options, frozen=True):
    """A radius as a share of the sector's radius, plus px. It keeps its distance where a sector moves in or out."""

    share: Annotated[Annotated[float, Meta(ge=-10, le=10)], doc("Of the sector's radius.")] = 0
    px: Annotated[Annotated[float, Meta(ge=-MAX_LENGTH, le=MAX_LENGTH)], doc("Further out; below 0, further in.")] = 0


Radius = Radial | RadialSum
Twist = Literal["auto", "never", "literal", "always"]


def radius_pixels(measure: Radius, radius: float) -> float:
    if isinstance(measure, RadialSum):
        return max(measure.share * radius + measure.px, 0)
    return radial_pixels(measure, radius)


class Computed(Options, frozen=True):
    """A value for each row."""

    field: Annotated[ColumnOrExpression | None, doc("The column, or expression, to read.")] = None
    expr: Annotated[Expression | None, doc("An expression whose result is used as it is.")] = None


class Scale(Computed, frozen=True):
    scale: Annotated[
        Literal[ScaleKind, "category", "threshold", "identity"] | None,
        doc(
            "How the field maps. `threshold` steps at each `domain` value, and `identity` takes the field as it is. "
            "Default: `linear` for numbers, `category` for text."
        ),
    ] = None
    domain: Annotated[
        Annotated[list[float | str | bool], Meta(min_length=1)] | None,
        doc("The field's lowest and highest value, its categories in order, or its thresholds."),
    ] = None
    title: Annotated[Text | None, doc("Its heading in the legend.")] = None
    legend: Annotated[bool, doc("Whether it is in the legend.")] = True


class ColorScale(Scale, frozen=True):
    """Colours from a column. With no `field` or `expr`, the field is `value`."""

    range: Annotated[Colors | dict[str, Color] | None, doc("The colours in order, or by category.")] = None
    scheme: Annotated[Scheme | None, doc("Such as `viridis`, `RdBu_r`, `Set2` or Circos's `spectral-9-div`.")] = None
    mid: Annotated[float | None, doc("The value that gets the middle colour. Default: 0 in a diverging scheme.")] = None
    stepped: Annotated[bool, doc("Numbers fall into the colours of `range`, with no shades between them.")] = False
    missing: Annotated[Color | None, doc("The colour of a row with no value.")] = None


class NumberScale(Scale, frozen=True):
    """Numbers from a column. With no `field` or `expr`, the field is `value`."""

    range: Annotated[
        Annotated[list[Length], Meta(min_length=1)] | dict[str, Length] | None,
        doc("What the ends of the domain give, or what each category gives."),
    ] = None


class ShapeScale(Scale, frozen=True):
    """Shapes from a column."""

    range: Annotated[
        Annotated[list[Shape], Meta(min_length=1)] | dict[str, Shape] | None,
        doc("The shapes in order, or by category."),
    ] = None


ColorProperty = Annotated[
    Paint | Colors | ColorScale | None,
    doc(
        "The mark's main colour, whether fill or line. A scheme's name colours by value; a list colours each series, "
        "or else each sector, in turn; `sector` takes the sector's colour; links take `source`, `target`, `gradient`."
    ),
]
OpacityProperty = Annotated[Share | NumberScale | None, doc("From 0, invisible, to 1.")]
StrokeProperty = Annotated[Paint | ColorScale | None, doc("The outline's colour.")]
StrokeWidthProperty = Annotated[Length | NumberScale | None, doc("The width of the line or outline.")]
SizeProperty = Annotated[Length | NumberScale | None, doc("A glyph's diameter.")]
ShapeProperty = Annotated[Shape | ShapeScale | None, doc("A glyph's shape.")]
FontSizeProperty = Annotated[Length | NumberScale | None, doc("The size of the text.")]
ZProperty = Annotated[float | Computed | None, doc("Higher is drawn later, over the rest.")]
ShowProperty = Annotated[bool | Computed | None, doc("`false` leaves rows out; they are counted.")]
TooltipProperty = Annotated[Text | Computed | None, doc("Shown when the pointer rests on a mark.")]
UrlProperty = Annotated[
    Annotated[str, checked("url")] | Computed | None,
    doc("Where a click on a mark leads: http, https, mailto or relative."),
]
BendProperty = Annotated[
    Annotated[float, Meta(ge=-10, le=2)] | Computed | None,
    doc("How far a link is pulled in: 1 to the centre, 0 not at all, below 0 outward. Default: by its distance."),
]
CrestProperty = Annotated[
    Annotated[float, Meta(ge=-100, le=100)] | Computed | None,
    doc("With `bend_radius`: links leave their ends radially, for this share of the way to that radius."),
]
PurityProperty = Annotated[
    Annotated[float, Meta(ge=-100, le=100)] | Computed | None,
    doc("With `bend_radius`: 1, the default, pulls every link to that radius, and 0 leaves links straight."),
]


class Settings(Options, frozen=True):
    """What a rule changes."""

    color: ColorProperty = None
    opacity: OpacityProperty = None
    stroke: StrokeProperty = None
    stroke_width: StrokeWidthProperty = None
    size: SizeProperty = None
    shape: ShapeProperty = None
    font_size: FontSizeProperty = None
    z: ZProperty = None
    show: ShowProperty = None
    tooltip: TooltipProperty = None
    url: UrlProperty = None
    bend: BendProperty = None
    bend_radius: Annotated[Radial | Computed | None, doc("The radius that a link is pulled towards.")] = None
    crest: CrestProperty = None
    purity: PurityProperty = None
    twist: Annotated[Twist | None, doc("Whether a ribbon twists.")] = None
    bold: Annotated[bool | None, doc("Sets a label in bold.")] = None
    italic: Annotated[bool | None, doc("Sets a label in italics.")] = None
    radius: Annotated[Radial | Computed | None, doc("Where a link's first end lies.")] = None
    radius2: Annotated[Radial | Computed | None, doc("Where a link's second end lies.")] = None
    r0: Annotated[Radial | Computed | None, doc("A highlight's or a connector's inner edge.")] = None
    r1: Annotated[Radial | Computed | None, doc("A highlight's or a connector's outer edge.")] = None
    value: Annotated[ColumnOrExpression | Computed | None, doc("A new value, which later rules see.")] = None
    label: Annotated[Text | Computed | None, doc("A new label: text, a column or an expression.")] = None


class Rule(Options, frozen=True):
    """Changes the rows that match. Every matching rule applies, and the later wins."""

    set: Annotated[Settings, doc("What to change.")] = Settings()
    when: Annotated[Expression | bool, doc("Which rows match, such as `value > 2`.")] = True
    legend: Annotated[Text | None, doc("A legend entry for these rows.")] = None
    stop: Annotated[bool, doc("Later rules skip these rows.")] = False


class FigureRule(Rule, frozen=True):
    """A rule for many layers, applied after their own."""

    tracks: Annotated[
        Text | list[Text] | None, doc("The ids of tracks or links. Default: every layer that has the columns.")
    ] = None
