"""What a layer's scales and rules offer to the legend."""

from collections.abc import Mapping
from typing import Any, Literal

from msgspec import Struct

LegendMark = Literal["box", "line", "glyph"]
_SAMPLED = ("color", "size", "shape", "stroke", "stroke_width", "opacity")


class LegendEntry(Struct, frozen=True):
    """One line of a legend: a label beside a sample of the mark."""

    label: str
    color: int | None = None  # None is the layer's own
    size: float | None = None
    shape: int | None = None
    stroke: int | None = None
    stroke_width: float | None = None
    opacity: float | None = None
    mark: LegendMark = "box"
    from_data: bool = False  # so its asterisks are literal
    detail: str = ""  # a smaller line under the label

    @classmethod
    def showing(cls, label: str, style: Mapping[str, Any], from_data: bool = False) -> "LegendEntry":
        """Makes an entry with those of the style properties that a sample can show."""
        return cls(label, from_data=from_data, **{name: style[name] for name in _SAMPLED if name in style})


class Swatches(Struct, frozen=True):
    """A list of entries, for categories, steps or rules."""

    title: str | None
    entries: tuple[LegendEntry, ...]


class ColorBar(Struct, frozen=True):
    """A bar of colours over a range of numbers."""

    title: str | None
    colors: tuple[int, ...]  # equal steps from the low end to the high end
    ticks: tuple[tuple[float, str], ...]  # a fraction of the way along, and its label
    open_ends: tuple[bool, bool] = (False, False)  # whether some values are below the range, and above it


class RingKey(Struct, frozen=True):
    """Track names from the outermost ring inward, each numbered by its ring."""

    entries: tuple[tuple[int, LegendEntry], ...]  # a ring's rank from the outside, and its entry
    title: str | None = None


LegendKey = Swatches | ColorBar | RingKey
