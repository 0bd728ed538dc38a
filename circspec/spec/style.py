"""Style properties, their scales, and rules."""

from typing import Annotated, Any, Literal

import msgspec
from msgspec import Meta

from circspec.spec.option_types import (
    MAX_LENGTH,
    Color,
    ColumnOrExpression,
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
    radial_pixels,
)

Shape = Literal["circle", "square", "triangle", "diamond", "cross"]
Colors = Annotated[list[Color], Meta(min_length=1)]


class RadialSum(Options, frozen=True):
    """A radius as a share of the sector's radius, plus px. It keeps its distance where a sector moves in or out."""

    share: Annotated[Annotated[float, Meta(ge=-10, le=10)], doc("Of the sector's radius.")] = 0
    px: Annotated[Annotated[float, Meta(ge=-MAX_LENGTH, le=MAX_LENGTH)], doc("Further out; below 0, further in.")] = 0


Radius = Radial | RadialSum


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
OpacityProperty = Annotated[Fraction | NumberScale | None, doc("From 0, invisible, to 1.")]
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


class Settings(dict[str, Any]):
    """What a rule changes: style properties by name, and `value` and `label`.

    A track type may have properties of its own, so the compiler gathers the keys and checks them.
    """


NewValue = Annotated[ColumnOrExpression | Computed | None, doc("A new value, which later rules see.")]
NewLabel = Annotated[Text | Computed | None, doc("A new label: text, a column or an expression.")]


class Rule(Options, frozen=True):
    """Changes the rows that match. Every matching rule applies, and the later wins."""

    set: Annotated[Settings, doc("What to change.")] = msgspec.field(default_factory=Settings)
    when: Annotated[Expression | bool, doc("Which rows match, such as `value > 2`.")] = True
    legend: Annotated[Text | None, doc("A legend entry for these rows.")] = None
    stop: Annotated[bool, doc("Later rules skip these rows.")] = False


class FigureRule(Rule, frozen=True):
    """A rule for many layers, applied after their own."""

    tracks: Annotated[
        Text | list[Text] | None, doc("The ids of tracks or links. Default: every layer that has the columns.")
    ] = None
