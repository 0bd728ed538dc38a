"""What a layer's scales and rules offer to the legend."""

from typing import Literal

from msgspec import Struct

Mark = Literal["box", "line", "glyph"]


class Entry(Struct, frozen=True):
    label: str
    color: int | None = None  # None is the layer's own
    size: float | None = None
    shape: int | None = None
    stroke: int | None = None
    stroke_width: float | None = None
    opacity: float | None = None
    mark: Mark = "box"
    from_data: bool = False  # so its stars are literal
    detail: str = ""  # under the label, quieter


class Swatches(Struct, frozen=True):
    title: str | None
    entries: tuple[Entry, ...]


class Ramp(Struct, frozen=True):
    title: str | None
    colors: tuple[int, ...]  # equal steps from the low end to the high end
    ticks: tuple[tuple[float, str], ...]  # a share of the way along, and its label
    stepped: bool = False


class Rings(Struct, frozen=True):
    """Track names from the outermost ring inward, each numbered by its ring."""

    count: int
    entries: tuple[tuple[int, Entry], ...]  # a ring's rank among `count`, and its entry
    title: str | None = None


Key = Swatches | Ramp | Rings
