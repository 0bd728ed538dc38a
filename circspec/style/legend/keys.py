"""What a layer's scales and rules offer to the legend."""

from collections.abc import Mapping
from typing import Any, Literal, NamedTuple

from msgspec import Struct

LegendMark = Literal["box", "line", "glyph"]
MOST_STRIPES = 6  # colours in the sample of a whole layer
_SAMPLED = ("color", "size", "shape", "stroke", "stroke_width", "opacity", "dash")


class LegendEntry(Struct, frozen=True):
    """One line of a legend: a label beside a sample of the mark."""

    label: str
    color: int | None = None  # None is the layer's own
    size: float | None = None
    shape: int | None = None
    stroke: int | None = None
    stroke_width: float | None = None
    opacity: float | None = None
    dash: str | None = None
    mark: LegendMark = "box"
    from_data: bool = False  # so its asterisks are literal
    detail: str = ""  # a smaller line under the label
    colors: tuple[int, ...] = ()  # for a whole layer, in place of `color`: all that it has
    is_ramp: bool = False  # `colors` are steps along a colour bar
    has_layer_color: bool = False  # `color` is its layer's, and not part of what it explains

    @classmethod
    def showing(cls, label: str, style: Mapping[str, Any], from_data: bool = False) -> "LegendEntry":
        """Makes an entry with those of the style properties that a sample can show."""
        return cls(label, from_data=from_data, **{name: style[name] for name in _SAMPLED if name in style})


class KeySource(Struct, frozen=True):
    """Where a key comes from, which decides what it merges with and what is said under its title."""

    field: str | None = None  # its title where several layers have it
    is_value: bool = False  # the field is the layer's `value`
    is_rules: bool = False
    colors_all_rows: bool = False  # it is the scale of the layer's own `color`
    owners: tuple[str, ...] = ()  # the names or the letters of its layers
    owner_kind: str = "Ring"
    is_lettered: bool = False  # the owners are letters
    panels: tuple[str, ...] = ()  # their letters or names, if the page has several
    rank: int | None = None  # of its ring, from the outside
    note: str | None = None  # the size of the bins


class Swatches(Struct, frozen=True):
    """A list of entries, for categories, steps or rules."""

    title: str | None
    entries: tuple[LegendEntry, ...]
    source: KeySource = KeySource()
    caption: str = ""


class ColorBar(Struct, frozen=True):
    """A bar of colours over a range of numbers."""

    title: str | None
    colors: tuple[int, ...]  # equal steps from the low end to the high end
    ticks: tuple[tuple[float, str], ...]  # a fraction of the way along, and its label
    open_ends: tuple[bool, bool] = (False, False)  # whether some values are below the range, and above it
    ends: tuple[str, ...] = ()  # the lowest and the highest value, as text
    source: KeySource = KeySource()
    caption: str = ""


class RingRow(NamedTuple):
    """One line of the key to the rings."""

    letter: str | None
    entry: LegendEntry


class RingKey(Struct, frozen=True):
    """The names of the rings, from the outermost inward."""

    rows: tuple[RingRow, ...]
    title: str | None = None


ScaleKey = Swatches | ColorBar
LegendKey = ScaleKey | RingKey


def literal(text: str) -> str:
    """Returns text from data so that its asterisks make no italics, and cut short if it is very long."""
    return (text if len(text) <= 200 else text[:199] + "…").replace("*", "\\*")
