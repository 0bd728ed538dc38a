"""The geometry IR: groups of column batches, never an object for each datum.

Guarantees: lengths are px and angles are degrees clockwise from 12 o'clock; x runs right and y down from the
circle's centre, which a group's `offset` moves; colours are 0xRRGGBBAA; every number is finite; nothing refers to a
genome, a track or a spec.
"""

from collections.abc import Iterator
from typing import Any, Self

import numpy as np
from msgspec import Struct
from msgspec.structs import asdict
from numpy.typing import NDArray

from circspec.common.arrays import Bools, Floats, Ints
from circspec.common.records import replace

Rgba = NDArray[np.uint32]
Strings = NDArray[np.object_]  # of str or None
Point = tuple[float, float]
Dashes = tuple[float, ...] | NDArray[np.object_]  # the lengths of dashes and gaps; an array has such a tuple for each

NO_COLOR = 0
PANEL = "panel."  # starts the id of a panel's group
SHAPES = ("circle", "square", "triangle", "diamond", "cross")
START, MIDDLE, END = 0, 1, 2  # where a text is anchored
# How many numbers each step of a path takes. An arc is around the centre: radius, from angle, to angle.
VERB_SIZES = {"M": 2, "L": 2, "C": 6, "A": 3, "Z": 0}


class Columns(Struct, frozen=True):
    """A record of columns. An array field has one entry for each element, and any other field applies to all."""

    def take(self, index: Ints | Bools) -> Self:
        changes: dict[str, Any] = {
            name: value.take(index) if isinstance(value, Columns) else value[index]
            for name, value in asdict(self).items()
            if isinstance(value, Columns | np.ndarray)
        }
        return replace(self, **changes)


class Gradient(Columns, frozen=True):
    """A linear gradient from the element's colour at (x0, y0) to `color` at (x1, y1)."""

    x0: Floats
    y0: Floats
    x1: Floats
    y1: Floats
    color: Rgba


class Details(Columns, frozen=True):
    """Data for an interactive page: each element's row in a table, and the number of rows that it stands for."""

    table: Any  # a Polars table; columns that start with an underscore are not shown
    row: Ints
    copies: Ints | None = None


class Style(Columns, frozen=True):
    """How the elements of a batch are painted, with their tooltips and links."""

    fill: int | Rgba = NO_COLOR
    stroke: int | Rgba = NO_COLOR
    stroke_width: float | Floats = 0.0
    dash: Dashes = ()
    gradient: Gradient | None = None
    tooltip: Strings | None = None
    url: Strings | None = None
    details: Details | None = None

    def dash_patterns(self) -> tuple[list[tuple[float, ...]], Ints]:
        """Returns the distinct patterns of dashes, and the index of each element's, or one index for all."""
        own = [self.dash] if isinstance(self.dash, tuple) else self.dash.tolist()
        indexes = {pattern: at for at, pattern in enumerate(dict.fromkeys(own))}
        return list(indexes), np.array([indexes[pattern] for pattern in own], np.int64)


class Wedges(Columns, frozen=True):
    """Parts of rings, from `a0` clockwise to `a1`."""

    a0: Floats
    a1: Floats
    r0: float | Floats
    r1: float | Floats
    style: Style

    def __len__(self) -> int:
        return len(self.a0)


class Arcs(Columns, frozen=True):
    """Lines along the circle at radius `r`, from `a0` clockwise to `a1`."""

    a0: Floats
    a1: Floats
    r: float | Floats
    style: Style

    def __len__(self) -> int:
        return len(self.a0)


class Paths(Columns, frozen=True):
    """Paths that all have the same steps, which `verbs` lists. `numbers` has a row for each path."""

    verbs: str
    numbers: Floats
    style: Style

    def __len__(self) -> int:
        return len(self.numbers)


class Polylines(Struct, frozen=True):
    """Lines through points in polar form. Line i has the points from `offsets[i]` up to `offsets[i + 1]`.

    Two neighbours at the same radius are joined by an arc, and any others by a straight line.
    """

    angle: Floats
    r: Floats
    offsets: Ints
    closed: bool
    style: Style
    probes: "Glyphs | None" = None  # invisible points along the paths, which carry their details

    def __len__(self) -> int:
        return len(self.offsets) - 1


class Glyphs(Columns, frozen=True):
    """Small symbols, each centred on a point."""

    x: Floats
    y: Floats
    size: float | Floats
    shape: int | Ints  # an index into SHAPES
    rotation: float | Floats
    style: Style
    crowd: bool = False  # no glyph needs to be an element of its own

    def __len__(self) -> int:
        return len(self.x)


class Letters(Columns, frozen=True):
    """For texts that are the single letters of bent lines: each one's whole line, and whether it starts or ends it."""

    line: Strings
    is_first: Bools
    is_last: Bools


class Texts(Columns, frozen=True):
    """Lines of text. `x` and `y` are on the baseline, and each text is rotated around that point."""

    text: Strings
    x: Floats
    y: Floats
    rotation: float | Floats
    size: float | Floats
    anchor: int | Ints
    style: Style
    bold: bool = False
    # For each text, the offsets at which italics alternately start and stop.
    italics: NDArray[np.object_] | None = None
    letters: Letters | None = None

    def __len__(self) -> int:
        return len(self.x)


class Images(Columns, frozen=True):
    """One picture, drawn centred on each point."""

    data: bytes
    media_type: str
    x: Floats
    y: Floats
    width: Floats
    height: Floats
    rotation: Floats
    opacity: Floats
    style: Style

    def __len__(self) -> int:
        return len(self.x)


Batch = Wedges | Arcs | Paths | Polylines | Glyphs | Texts | Images


class Box(Struct, frozen=True):
    """A rectangle on the page, with sides parallel to the page's."""

    left: float
    top: float
    right: float
    bottom: float

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.bottom - self.top

    @classmethod
    def around(cls, x: Floats, y: Floats) -> "Box":
        """The box that holds these points and the circle's centre."""
        return cls(*(float(extreme(values, initial=0)) for extreme in (np.min, np.max) for values in (x, y)))

    @classmethod
    def square(cls, half: float) -> "Box":
        return cls(-half, -half, half, half)

    def moved(self, dx: float, dy: float) -> "Box":
        return Box(self.left + dx, self.top + dy, self.right + dx, self.bottom + dy)

    def union(self, other: "Box") -> "Box":
        return Box(
            min(self.left, other.left),
            min(self.top, other.top),
            max(self.right, other.right),
            max(self.bottom, other.bottom),
        )

    def grown(self, margin: float) -> "Box":
        return Box(self.left - margin, self.top - margin, self.right + margin, self.bottom + margin)


class Group(Struct, frozen=True):
    """A named list of batches and other groups, in drawing order."""

    id: str
    children: tuple["Batch | Group", ...]
    label: str | None = None  # a layer's name, for a reader
    clip: Box | None = None
    offset: Point | None = None  # where the origin of the children and of `clip` is, from that of the group around it

    def batches(self) -> Iterator[Batch]:
        """Yields every batch, each in the coordinates of its own group."""
        for child in self.children:
            yield from child.batches() if isinstance(child, Group) else (child,)

    def placed_batches(self, origin: Point = (0, 0)) -> Iterator[tuple[Batch, Point]]:
        """Yields every batch, with the place of its origin."""
        origin = self.origin(origin)
        for child in self.children:
            yield from child.placed_batches(origin) if isinstance(child, Group) else ((child, origin),)

    def origin(self, outer: Point) -> Point:
        """Returns the place of this group's origin, given that of the group around it."""
        return (outer[0] + self.offset[0], outer[1] + self.offset[1]) if self.offset else outer


class Scene(Struct, frozen=True):
    """A whole figure, which is all that a backend gets."""

    page: Box
    groups: tuple[Group, ...]
    background: int = NO_COLOR
    font: str | None = None
    title: str = ""
    description: str = ""


def to_xy(angle: float | Floats, radius: float | Floats) -> tuple[Floats, Floats]:
    radians = np.radians(angle)
    return radius * np.sin(radians), -radius * np.cos(radians)
