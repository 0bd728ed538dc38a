"""What a track type is. Its fields are its options in the spec, and its methods lower it."""

from collections.abc import Mapping
from typing import Annotated, Any, ClassVar, Literal

import polars as pl
from msgspec import Meta, Struct

from circspec.common.records import replace
from circspec.data.dataset import Dataset, forwards
from circspec.inputs.files import Files, Input
from circspec.ir import NO_COLOR, Batch, Box
from circspec.layout.ring import Ring
from circspec.lower.context import Frame, Look
from circspec.lower.layer import Drawable, Layer
from circspec.spec.nodes import Node
from circspec.spec.option_types import Color, ColumnOrExpression, Length, Options, Radial, Selector, Text, doc
from circspec.spec.style import Radius
from circspec.style.colors import ColorNames

Orientation = Annotated[
    Literal["out", "in"] | None, doc("Which way values, lanes or rows grow: away from the centre, or towards it.")
]
Label = Annotated[
    ColumnOrExpression | None,
    doc("A column or an expression: labels the rows that have one, outside the circle. A text track can do more."),
]
# A value, or a share of the way through the ring's range, such as `25%`.
Level = float | Annotated[str, Meta(pattern=r"^-?[0-9]{1,6}(\.[0-9]+)?%$")]
Levels = Annotated[list[Level], Meta(max_length=1000)] | None


class Grid(Options, frozen=True):
    """Lines round the ring at some values. `25%` is a quarter of the way across the ring, whatever its range."""

    at: Annotated[Levels, doc("The values. Default: those of the axis.")] = None
    step: Annotated[
        Annotated[float, Meta(gt=0)] | Annotated[str, Meta(pattern=r"^(?=.*[1-9])[0-9]{1,6}(\.[0-9]+)?%$")] | None,
        doc("Between lines, in place of `at`."),
    ] = None
    origin: Annotated[Level | None, doc("Where the steps count from. Default: 0, or `0%` for a step in %.")] = None
    min: Annotated[Level | None, doc("No line lies below this.")] = None
    max: Annotated[Level | None, doc("No line lies above this.")] = None
    skip: Annotated[Levels, doc("Lines to leave out.")] = None
    color: Annotated[Color | None, doc("Default: the theme's.")] = None
    stroke_width: Annotated[Length | None, doc("Default: a hairline.")] = None


class Band(Options, frozen=True):
    """A background behind some of the values."""

    color: Annotated[Color, doc("Its colour.")]
    min: Annotated[Level | None, doc("The value, or `25%`, at which it starts. Default: the ring's edge.")] = None
    max: Annotated[Level | None, doc("The value, or `75%`, at which it ends. Default: the ring's edge.")] = None
    stroke: Annotated[Color | None, doc("Its outline. Default: none.")] = None
    stroke_width: Annotated[Length | None, doc("Of the outline. Default: a hairline.")] = None


class Border(Options, frozen=True):
    """A line round each cell."""

    color: Annotated[Color | None, doc("Default: the theme's.")] = None
    stroke_width: Annotated[Length | None, doc("Default: a hairline.")] = None


Background = Annotated[
    bool | Color | list[Band] | None, doc("Behind each cell: a colour, `false`, or bands between values.")
]
CellBorder = Annotated[bool | Color | Border | None, doc("A line round each cell: `true`, or its colour.")]


class Cell(Options, frozen=True):
    """What one sector's cell has of its own."""

    background: Background = None
    border: CellBorder = None
    min: Annotated[float | None, doc("The cell's lowest value.")] = None
    max: Annotated[float | None, doc("The cell's highest value.")] = None


class Scale(Struct, frozen=True):
    """Labels for a ring's radial axis."""

    marks: list[tuple[float, str]]  # radius and text
    font_size: float
    color: int
    sector: int = 0  # the sector at whose start they stand
    is_numeric: bool = True


class Track(Drawable, frozen=True, tag_field="type"):
    sectors: Annotated[Selector | list[Selector] | None, doc("Draws on these sectors only: names or globs.")] = None
    side: Annotated[Literal["inside", "outside"], doc("Of the ideogram.")] = "inside"
    overlay: Annotated[
        bool | Text | list[Text],
        doc("Draws in another track's ring: `true` for the previous one, its id, or a list of ids to span."),
    ] = False
    height: Annotated[Radial | None, doc("Of the ring. Default: a share of the room.")] = None
    margin: Annotated[
        Radial | Annotated[list[Radial], Meta(min_length=2, max_length=2)],
        doc("Room on both sides of the ring, or `[inner, outer]`."),
    ] = 0.012
    r0: Annotated[Radius | None, doc("The ring's inner edge, to place it exactly.")] = None
    r1: Annotated[Radius | None, doc("The ring's outer edge, to place it exactly.")] = None
    background: Background = None
    border: CellBorder = None
    grid: Annotated[
        bool | Grid | Annotated[list[Grid], Meta(max_length=100)] | None,
        doc(
            "Lines at round values; in a list, the later lie on top. Default: shown with a value axis, not on overlays."
        ),
    ] = None
    empty_cells: Annotated[bool, doc("Whether a sector with no rows has its background, grid and border.")] = True
    backwards: Annotated[
        Literal["drop", "swap"],
        doc("A row that ends before it starts is dropped with a warning, or turned round and marked `swapped`."),
    ] = "drop"
    cells: Annotated[dict[str, Cell] | None, doc("Backgrounds, borders and value ranges by sector name or glob.")] = (
        None
    )

    usual_height: ClassVar[float] = 0.06  # a share of the radius
    stretchy: ClassVar[bool] = False  # grows when there is room to spare
    backdrop: ClassVar[bool] = False  # placed exactly, it lies behind other rings
    annotates: ClassVar[bool] = False  # points at the ring beside it, and its text has first claim to room
    fills: ClassVar[bool] = False  # takes the room that the others leave, to the centre
    shaded: ClassVar[bool] = False  # has a background by default

    def read(self, node: Node, files: Files, leaves: bool) -> list[Input]:
        inputs = super().read(node, files, leaves)
        return [_swapped(each) for each in inputs] if self.backwards == "swap" else inputs

    def arrange(self, data: Dataset, node: Node) -> Dataset:
        source = getattr(self, "label", None)
        return (
            data.with_rows(data.rows.with_columns(label=data.column(source, node / "label").text())) if source else data
        )

    def stated(self, data: Dataset, colors: ColorNames) -> Mapping[str, Any]:
        # The ring has these already.
        return {**super().stated(data, colors), "r0": None, "r1": None}

    def wish(self, layer: Layer, frame: Frame, edge: float, outside: bool) -> float:
        """The height in px that suits the rows, in a ring that starts at the radius `edge`."""
        return self.usual_height * frame.radius

    def bounds(self, layer: Layer, ring: Ring, frame: Frame) -> Box:
        """The box that holds what the track draws."""
        return Box.square(ring.r1)

    def grows_inward(self, outside: bool) -> bool:
        return getattr(self, "orientation", None) == "in"

    def scales(self, layer: Layer, ring: Ring, frame: Frame) -> list[Scale]:
        return []

    def draws(self, layer: Layer) -> bool:
        return not layer.data.rows.is_empty()

    def draw(self, layer: Layer, ring: Ring, frame: Frame) -> list[Batch]:
        raise NotImplementedError


def _swapped(each: Input) -> Input:
    if not {"start", "end"} <= set(each.table.rows.columns):
        return each
    rows = forwards(each.table.rows.with_columns(swapped=pl.col("start") > pl.col("end")))
    return replace(each, table=replace(each.table, rows=rows))


def outlined(options: Any, look: Look, width: float = 0.5) -> dict[str, Any]:
    """Defaults for a filled mark's outline: none, until its colour or its width is stated."""
    stated = options.stroke_width is not None
    return {"stroke": look.palette.theme.ink if stated else NO_COLOR, "stroke_width": width * look.unit}
