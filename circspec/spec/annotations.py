"""Texts and arrows on the page."""

from typing import Annotated, Literal

from msgspec import Meta

from circspec.spec.figure import Corner
from circspec.spec.option_types import Color, Dash, Length, Offset, Options, Position, SignedLength, Text, doc


class TrackPlace(Options, frozen=True):
    """A position on a sector, in a track or on the ideogram."""

    chrom: Annotated[Text, doc("The name of the sector.")]
    position: Annotated[Position | None, doc("The position on the sector. Default: its middle.")] = None
    track: Annotated[Text | None, doc("The id of the track. Default: the outer edge of the ideogram.")] = None
    value: Annotated[float | None, doc("The value in the track. Default: the middle of its ring.")] = None


PagePoint = Annotated[list[SignedLength], Meta(min_length=2, max_length=2)]


class PageAnnotation(Options, frozen=True):
    """A text, an arrow, or a text with an arrow. The page grows to hold it."""

    text: Annotated[Text | None, doc("The text. `*stars*` make italics, and `\\n` breaks a line.")] = None
    at: Annotated[
        PagePoint | Corner | TrackPlace | None,
        doc(
            "Where the text is, or where the arrow starts: `[x, y]` from the circle's centre, a corner such as "
            "`top-left`, or a place in a track. A number is in radii, a length has a unit, and y points up. "
            "Default: outside the circle, near `to`."
        ),
    ] = None
    to: Annotated[PagePoint | TrackPlace | None, doc("Where an arrow points: `[x, y]` or a place in a track.")] = None
    panel: Annotated[
        Text | None, doc("The id, title, letter or number of the panel that `at` and `to` are in. Default: the first.")
    ] = None
    offset: Annotated[Offset | None, doc("The lengths by which `at` is moved to the right and up.")] = None
    align: Annotated[
        Literal["left", "center", "right"] | None,
        doc("The part of the text that is at `at`. Default: the side nearest to `to` or the corner, or the middle."),
    ] = None
    color: Annotated[Color | None, doc("The colour of the text and the arrow.")] = None
    font_size: Annotated[Length | None, doc("The font size of the text.")] = None
    bold: Annotated[bool, doc("Whether the text is bold.")] = False
    stroke_width: Annotated[Length | None, doc("The width of the arrow's line.")] = None
    dash: Annotated[Dash | None, doc("The dashes of the arrow's line.")] = None
