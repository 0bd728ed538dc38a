"""Style properties, their scales, and rules."""

from typing import Annotated, Any, Literal

import msgspec
from msgspec import Meta

from circspec.spec.option_types import (
    MAX_LENGTH,
    Color,
    ColumnOrExpression,
    Dash,
    DashName,
    Expression,
    Fraction,
    Length,
    Options,
    Paint,
    Radial,
    ScaleKind,
    Scheme,
    Text,
    checked,
    doc,
    for_import,
    radial_pixels,
)

Shape = Literal["circle", "square", "triangle", "diamond", "cross"]
Colors = Annotated[list[Color], Meta(min_length=1)]


class RadialSum(Options, frozen=True):
    """A radius as a fraction of the sector's radius plus an offset in px. The offset is the same on every sector."""

    share: Annotated[Annotated[float, Meta(ge=-10, le=10)], doc("The fraction of the sector's radius.")] = 0
    px: Annotated[
        Annotated[float, Meta(ge=-MAX_LENGTH, le=MAX_LENGTH)],
        doc("The offset in px. A positive offset is outward, and a negative one is inward."),
    ] = 0


Radius = Radial | RadialSum


def radius_pixels(measure: Radius, radius: float) -> float:
    if isinstance(measure, RadialSum):
        return max(measure.share * radius + measure.px, 0)
    return radial_pixels(measure, radius)


class Computed(Options, frozen=True):
    """A value that is computed for each row."""

    field: Annotated[ColumnOrExpression | None, doc("The column or expression to read the values from.")] = None
    expr: Annotated[Expression | None, doc("An expression whose result is used directly, with no scale.")] = None


class Scale(Computed, frozen=True):
    """The keys that all scales have. A scale maps a field to a style property."""

    scale: Annotated[
        Literal[ScaleKind, "category", "threshold", "identity"] | None,
        doc(
            "The type of the scale. `threshold` changes at each `domain` value, and `identity` uses the field "
            "unchanged. Default: `linear` for numbers, `category` for text."
        ),
    ] = None
    domain: Annotated[
        Annotated[list[float | str | bool], Meta(min_length=1)] | None,
        doc("The input of the scale: the lowest and highest value, the categories in order, or the thresholds."),
    ] = None
    title: Annotated[Text | None, doc("The heading of the scale in the legend.")] = None
    legend: Annotated[bool, doc("Whether the scale appears in the legend.")] = True


class ColorScale(Scale, frozen=True):
    """A scale from a field to colours. With no `field` or `expr`, the field is `value`."""

    range: Annotated[
        Colors | dict[str, Color] | Text | None,
        doc("The colours of the scale: in order, by category, or the column that has the colour of each category."),
    ] = None
    scheme: Annotated[
        Scheme | None,
        doc("The name of a colour scheme, such as `viridis`, `RdBu_r`, `Set2` or Circos's `spectral-9-div`."),
    ] = None
    mid: Annotated[
        float | None,
        doc("The value that gets the middle colour. Default: 0, if the scheme is diverging and the range crosses 0."),
    ] = None
    stepped: Annotated[
        bool, for_import("Whether numbers get only the colours of the range or scheme, with no shades between them.")
    ] = False
    missing: Annotated[Color | None, doc("The colour of a row with no value.")] = None


class NumberScale(Scale, frozen=True):
    """A scale from a field to numbers, such as sizes. With no `field` or `expr`, the field is `value`."""

    range: Annotated[
        Annotated[list[Length], Meta(min_length=1)] | dict[str, Length] | None,
        doc("The output of the scale: the numbers for the ends of the domain, or a number for each category."),
    ] = None


class ShapeScale(Scale, frozen=True):
    """A scale from a field to glyph shapes."""

    range: Annotated[
        Annotated[list[Shape], Meta(min_length=1)] | dict[str, Shape] | None,
        doc("The shapes of the scale, in order or by category."),
    ] = None


class DashScale(Scale, frozen=True):
    """A scale from a field to patterns of dashes."""

    range: Annotated[
        Annotated[list[DashName], Meta(min_length=1)] | dict[str, DashName] | None,
        doc("The patterns of the scale, in order or by category."),
    ] = None


AnyScale = ColorScale | NumberScale | ShapeScale | DashScale
ColorProperty = Annotated[
    Paint | Colors | ColorScale | None,
    doc(
        "The fill or line colour of a mark. A scheme name colours by value, or by series if it is a scheme for "
        "categories. A list gives a colour to each series, or to each sector if there are no series. `sector` uses "
        "the sector's colour. Links also take `source`, `target` and `gradient`."
    ),
]
OpacityProperty = Annotated[
    Fraction | NumberScale | None, doc("The opacity of a mark, from 0 (invisible) to 1 (solid).")
]
StrokeProperty = Annotated[Paint | ColorScale | None, doc("The colour of a mark's outline.")]
StrokeWidthProperty = Annotated[Length | NumberScale | None, doc("The width of a mark's line or outline.")]
DashProperty = Annotated[
    Dash | DashScale | None,
    doc("The dashes of a mark's line or outline: `solid`, `dashed`, `dotted`, or the lengths of dashes and gaps."),
]
SizeProperty = Annotated[Length | NumberScale | None, doc("The diameter of a glyph.")]
ShapeProperty = Annotated[Shape | ShapeScale | None, doc("The shape of a glyph.")]
FontSizeProperty = Annotated[Length | NumberScale | None, doc("The font size of the text.")]
ZProperty = Annotated[
    float | Computed | None, doc("The drawing order. A mark with a higher `z` is drawn over the others.")
]
ShowProperty = Annotated[bool | Computed | None, doc("Whether a row is drawn. Hidden rows are counted in the report.")]
TooltipProperty = Annotated[Text | Computed | None, doc("The text that is shown when the pointer is over a mark.")]
UrlProperty = Annotated[
    Annotated[str, checked("url")] | Computed | None,
    doc("The URL that a click on a mark opens. It may be http, https, mailto or relative."),
]


class Settings(dict[str, Any]):
    """The changes that a rule makes: style properties by name, and `value` and `label`.

    A track type may have properties of its own, so the compiler collects the keys and checks them.
    """


NewValue = Annotated[
    ColumnOrExpression | Computed | None, doc("A new value for the row. Later rules see the new value.")
]
NewLabel = Annotated[Text | Computed | None, doc("A new label for the row: text, a column or an expression.")]


class Rule(Options, frozen=True):
    """A rule changes the rows that match its condition. All matching rules apply, and the last one has priority."""

    set: Annotated[Settings, doc("The properties to change, with their new values.")] = msgspec.field(
        default_factory=Settings
    )
    when: Annotated[Expression | bool, doc("The condition that a row must match, such as `value > 2`.")] = True
    legend: Annotated[Text | None, doc("The text of a legend entry for the matching rows.")] = None
    stop: Annotated[bool, doc("Whether later rules skip the matching rows.")] = False


class FigureRule(Rule, frozen=True):
    """A rule for several layers. It is applied after their own rules."""

    tracks: Annotated[
        Text | list[Text] | None,
        doc(
            "The ids of the tracks or links that the rule applies to. Default: every layer that has the columns it "
            "uses."
        ),
    ] = None
