"""Options of the page and the legend."""

from typing import Annotated, Literal

from msgspec import Meta

from circspec.spec.option_types import Color, Length, Options, Text, doc


class FigureOptions(Options, frozen=True):
    """The page: titles, size, fonts and theme."""

    title: Annotated[Text | None, doc("Shown above the circle. `*stars*` make italics.")] = None
    subtitle: Annotated[Text | None, doc("Shown under the title.")] = None
    center: Annotated[Text | None, doc("Text in the middle of the circle, wrapped to fit.")] = None
    description: Annotated[Text | None, doc("What a screen reader says. Default: a list of the layers.")] = None
    size: Annotated[Length, doc("One side of the square that holds the circle and its labels.")] = "180mm"
    radius: Annotated[Length | None, doc("Of the ideogram's outer edge. Default: the largest that fits.")] = None
    view: Annotated[
        Annotated[list[Annotated[float, Meta(ge=-100, le=100)]], Meta(min_length=4, max_length=4)] | None,
        doc("`[x0, x1, y0, y1]` in radii, y upward: shows that part of the circle, its longer side `size` long."),
    ] = None
    theme: Annotated[
        Literal["default", "dark", "circos"],
        doc("The default colours. `circos` also follows Circos in colour names, default guides and the radii of rows."),
    ] = "default"
    background: Annotated[Color | None, doc("The page's colour; `none` is transparent. Default: the theme's.")] = None
    font: Annotated[str | None, doc("A font family. Text is always measured as Arial, the default.")] = None
    font_size: Annotated[
        Length | None, doc("Of sector names; other text follows it. Default: 10px, and more on a larger page.")
    ] = None
    data_path: Annotated[str | list[str] | None, doc("More folders in which to look for data files.")] = None


class LegendOptions(Options, frozen=True):
    """The legend, made from the layers' scales, rules and names."""

    position: Annotated[Literal["right", "left", "top", "bottom"], doc("The side that it extends.")] = "right"
    title: Annotated[Text | None, doc("A heading above all entries.")] = None
    font_size: Annotated[Length | None, doc("Of its entries.")] = None
    rings: Annotated[
        Literal["auto", "key"],
        doc("Where track names go: `auto` in a gap in the circle where they fit, `key` always in the legend."),
    ] = "auto"
