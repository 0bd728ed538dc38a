"""Options of the page and the legend."""

from typing import Annotated, Literal

from msgspec import Meta

from circspec.spec.option_types import Color, Count, Length, Options, Text, doc

Corner = Literal["top-left", "top-right", "bottom-left", "bottom-right"]
LegendPosition = Literal["right", "left", "top", "bottom", "center", Corner]


class FigureOptions(Options, frozen=True):
    """The titles, size, fonts and theme of the page."""

    title: Annotated[Text | None, doc("The title above the circle. `*stars*` make italics.")] = None
    subtitle: Annotated[Text | None, doc("The text under the title.")] = None
    center: Annotated[Text | None, doc("The text in the middle of the circle. It is wrapped to fit.")] = None
    description: Annotated[Text | None, doc("The text for screen readers. Default: a list of the layers.")] = None
    width: Annotated[
        Length | None,
        doc("The width of the whole page, with its legend and titles. Default: at most 180mm, unless `size` is set."),
    ] = None
    height: Annotated[
        Length | None, doc("The height of the whole page, with its legend and titles. Default: as much as it needs.")
    ] = None
    size: Annotated[
        Length,
        doc("The side of the square that holds one circle and its labels. Unless it is set, it follows the page."),
    ] = "180mm"
    columns: Annotated[
        Count | None, doc("The number of panels in a row. Default: a grid that is about as wide as it is high.")
    ] = None
    letters: Annotated[
        Literal["upper", "lower", "none"],
        doc("Whether several panels are lettered A, B, C, or a, b, c, or not at all."),
    ] = "upper"
    radius: Annotated[
        Length | None, doc("The radius of the ideogram's outer edge. Default: the largest that fits.")
    ] = None
    view: Annotated[
        Annotated[list[Annotated[float, Meta(ge=-100, le=100)]], Meta(min_length=4, max_length=4)] | None,
        doc(
            "The part of the circle to show, as `[x0, x1, y0, y1]`. The radius is 1, and y points up. The longer side "
            "of this part has the length `size`."
        ),
    ] = None
    theme: Annotated[
        Literal["default", "dark", "circos"],
        doc(
            "The set of default colours. `circos` also follows Circos in colour names, default guides and the radii "
            "of rows."
        ),
    ] = "default"
    background: Annotated[
        Color | None, doc("The colour of the page; `none` is transparent. Default: from the theme.")
    ] = None
    font: Annotated[str | None, doc("The font family. Text is always measured as Arial, which is the default.")] = None
    font_size: Annotated[
        Length | None,
        doc("The font size of sector names. Other text is scaled with it. Default: 8px to 10px or more, by the page."),
    ] = None
    data_path: Annotated[str | list[str] | None, doc("More folders to search for data files.")] = None


class LegendOptions(Options, frozen=True):
    """The legend, which is made from the scales, rules and names of the layers."""

    position: Annotated[
        LegendPosition | None,
        doc(
            "Where the legend goes: at a side of the circle, in its middle, or in a corner. "
            "Default: where it takes least room."
        ),
    ] = None
    title: Annotated[Text | None, doc("The heading above all entries of the legend.")] = None
    font_size: Annotated[Length | None, doc("The font size of the legend's entries.")] = None
    rings: Annotated[
        Literal["auto", "key", "letters"],
        doc(
            "Where track names go. `auto` puts them in a narrow gap in the circle if they fit, and `key` always puts "
            "them in the legend. `letters` marks the ideogram, the rings and the links a, b, c, and explains the "
            "letters in the legend."
        ),
    ] = "auto"
