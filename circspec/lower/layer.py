"""A styled layer, and its rows as marks on the circle."""

from collections.abc import Mapping
from typing import Annotated, Any, ClassVar

import numpy as np
import polars as pl
from msgspec import Struct
from msgspec.structs import asdict

from circspec.common.arrays import Bools, Floats, Ints, has_row
from circspec.common.records import replace
from circspec.data.dataset import Dataset, prepare, read_inputs
from circspec.data.ledger import SEQ, SERIES
from circspec.data.transforms import DataContext
from circspec.formats.table import OPTION
from circspec.genome.selection import Pieces, Selection
from circspec.inputs.files import Files, Input
from circspec.ir import NO_COLOR, Details, Rgba, Style
from circspec.layout.axis import Axis
from circspec.lower.context import MIN_WIDTH, Look, degrees
from circspec.spec.layer_options import LayerOptions
from circspec.spec.nodes import Node
from circspec.spec.option_types import doc
from circspec.spec.style import ColorScale
from circspec.style.cascade import Recolor
from circspec.style.colors import ColorNames, faded
from circspec.style.legend_keys import Key, Mark
from circspec.style.properties import STYLE, varies

_SEAM = 0.3  # px


class Drawable(LayerOptions, frozen=True):
    """What tracks and links tell the passes before drawing. Each has a default that suits most."""

    row_options: Annotated[
        dict[str, str | bool] | None,
        doc("Which property an option in the data file sets, such as `{color: stroke}`; `false` ignores the option."),
    ] = None

    legend_mark: ClassVar[Mark] = "box"
    # Layers with the same word here take default colours in turn, so that neighbours differ.
    takes_turn: ClassVar[str | None] = "color"
    refuses: ClassVar[tuple[str, ...]] = ()  # shared keys that would do nothing here

    @property
    def kind(self) -> str:
        """The `type` of a track, or `links`."""
        return str(self.__struct_config__.tag or "links")

    def mark(self) -> Mark:
        return self.legend_mark

    def read(self, node: Node, files: Files, leaves: bool) -> list[Input]:
        """The layer's tables, before there are sectors."""
        return read_inputs(self, node, files, leaves)

    def dataset(self, node: Node, context: DataContext) -> Dataset:
        """Its rows, tied to the sectors."""
        return prepare(self, node, context)

    def arrange(self, data: Dataset, node: Node) -> Dataset:
        """Check and add columns, before rules see them."""
        return data

    def visible(self, rows: pl.DataFrame, selection: Selection) -> Bools:
        return has_row(selection.split(*intervals(rows)).row, rows.height)

    def defaults(self, data: Dataset, look: Look, color: int) -> dict[str, Any]:
        """The style properties that the type has, each with its default. `color` is the next in the palette."""
        return {"color": color, "opacity": 1.0, "z": 0.0, "show": True, "tooltip": None, "url": None}

    def stated(self, data: Dataset, colors: ColorNames) -> Mapping[str, Any]:
        """The layer's keys, with those that its rows imply."""
        implied = {}
        if self.color is None and len(data.series) > 1:
            implied["color"] = ColorScale(field="series")
        elif self.color is None and "color" in data.rows.columns and OPTION + "color" not in data.rows.columns:
            implied["color"] = ColorScale(field="color")
        return asdict(self) | implied

    def rechecked(self, data: Dataset, node: Node) -> Dataset:
        """Check the columns that rules may have changed."""
        return data

    def usable(self, data: Dataset) -> Dataset:
        """Leave out what cannot be drawn, after rules have had their say."""
        return data


class Layer(Struct, frozen=True):
    id: str
    options: Drawable
    node: Node
    data: Dataset
    selection: Selection  # active on the sectors that the layer is drawn on
    keys: tuple[Key, ...] = ()
    color: int | None = None
    uses_sector_colors: bool = False
    recolor: Recolor | None = None

    def spans(self, axis: Axis) -> "Marks":
        """A mark for each visible piece of each row."""
        return self.marks(axis, axis.split(self.selection, *intervals(self.data.rows)))

    def points(self, axis: Axis) -> "Marks":
        """A mark at the middle of each row."""
        return self.marks(axis, self.selection.split(*midpoints(self.data.rows)))

    def anchors(self, axis: Axis) -> "Marks":
        """One mark for each row: its widest visible piece."""
        marks = self.spans(axis)
        if len(marks) == self.data.rows.height:
            return marks
        order = np.lexsort((-np.abs(marks.at_end - marks.at_start), marks.row))
        return marks.take(np.sort(order[np.diff(marks.row[order], prepend=-1) > 0]))

    def marks(self, axis: Axis, pieces: Pieces) -> "Marks":
        at_start = axis.angle(pieces.stretch, pieces.start)
        at_end = at_start if pieces.end is pieces.start else axis.angle(pieces.stretch, pieces.end)
        return Marks(
            self.data.rows, axis, pieces.row, pieces.stretch, pieces.start, pieces.end, at_start, at_end
        ).by_z()


class Marks(Struct, frozen=True):
    rows: pl.DataFrame
    axis: Axis
    # These have an entry for each mark.
    row: Ints
    stretch: Ints
    start: Floats
    end: Floats
    at_start: Floats
    at_end: Floats
    copies: Ints | None = None  # how many merged marks each stands for

    def __len__(self) -> int:
        return len(self.row)

    def take(self, index: Ints | Bools) -> "Marks":
        arrays: dict[str, Any] = {
            name: value[index] for name, value in asdict(self).items() if isinstance(value, np.ndarray)
        }
        return replace(self, **arrays)

    def by_z(self) -> "Marks":
        z = self.style("z")
        return self.take(np.argsort(z, kind="stable")) if isinstance(z, np.ndarray) else self

    @property
    def sector(self) -> Ints:
        return self.axis.selection.sector[self.stretch]

    @property
    def middle(self) -> Floats:
        return (self.at_start + self.at_end) / 2

    @property
    def series(self) -> Ints:
        return self.column(SERIES).astype(int) if SERIES in self.rows.columns else np.zeros(len(self), int)

    @property
    def turn(self) -> Floats:
        """What to add to a mark's positions to count them as its row does: a turn, if it lies past the origin."""
        selection = self.axis.selection
        lengths = (selection.assembly.ends - selection.assembly.starts)[selection.seq[self.stretch]]
        return np.where(self.start < np.minimum(self.column("start"), self.column("end")), lengths, 0)

    def slots(self, width: Floats | float, series: int) -> "Marks":
        """Narrowed to a share of their width, which this many series take side by side."""
        step = (self.at_end - self.at_start) * width / series
        first = self.middle + step * ((self.series if series > 1 else 0) - series / 2)
        return replace(self, at_start=first, at_end=first + step)

    def column(self, name: str) -> Any:
        return self.rows[name].to_numpy()[self.row]

    def extent(self, radius: Floats | float, least: float = MIN_WIDTH) -> tuple[Floats, Floats]:
        """Each mark's angles, clockwise: at least `least` px apart at this radius, and inside its cell if it can be."""
        low, high = np.minimum(self.at_start, self.at_end), np.maximum(self.at_start, self.at_end)
        width = np.minimum(degrees(least, radius), 10)
        narrow = high - low < width
        if not narrow.any():
            return low, high
        middle = self.middle
        if not self.axis.closed:
            first, last = self.axis.cell_start[self.sector] + width / 2, self.axis.cell_end[self.sector] - width / 2
            middle = np.where(first < last, np.clip(middle, first, last), middle)
        return np.where(narrow, middle - width / 2, low), np.where(narrow, middle + width / 2, high)

    def style(self, name: str) -> Any:
        """A property: one value where all rows agree, else an array."""
        column = self.rows[STYLE + name]
        if column.null_count() == len(column):
            return None if len(column) or column.dtype == pl.String else column.to_numpy()
        if column.dtype != pl.String and not varies(column):
            return column[0]
        return column.to_numpy()[self.row]

    def radial(self, name: str, radius: Floats | float, thickness: float, default: Floats | float) -> Floats:
        """A radial property in px, given the ideogram's radius and thickness."""
        column = self.rows[STYLE + name]
        if column.null_count() == len(column):
            return np.broadcast_to(default, len(self)).astype(float)
        shares, offsets = column.struct["share"], column.struct["px"] - column.struct["inner"] * thickness
        px = shares.to_numpy()[self.row] * radius + offsets.to_numpy()[self.row]
        return np.where(np.isnan(px), default, np.maximum(px, 0))

    def paint(self, name: str) -> int | Rgba:
        color = faded(self.style(name), self.style("opacity"))
        if self.copies is not None and np.any((alpha := color & 0xFF) % 0xFF):
            color = faded(color | np.uint32(0xFF), 1 - (1 - alpha / 255) ** self.copies)
        return color if color.ndim else int(color)

    @property
    def details(self) -> Details:
        return Details(self.rows, self.row, self.copies)

    def _with_notes(self, style: Style) -> Style:
        return replace(style, tooltip=self.style("tooltip"), url=self.style("url"), details=self.details)

    def filled(self, seal: bool | Bools = False) -> Style:
        """`seal` strokes opaque marks with their own colour, so that no seam shows between two that touch."""
        fill, stroke, width = self.paint("color"), self.paint("stroke"), self.style("stroke_width")
        if np.any(seal) and np.all(stroke == NO_COLOR) and np.all(fill & 0xFF == 0xFF):
            stroke, width = fill if np.all(seal) else np.where(seal, fill, NO_COLOR).astype(np.uint32), _SEAM
        return self._with_notes(Style(fill, stroke, width))

    def stroked(self, color: str = "color") -> Style:
        return self._with_notes(Style(NO_COLOR, self.paint(color), self.style("stroke_width")))

    def lettered(self) -> Style:
        return self._with_notes(Style(self.paint("color")))


def intervals(rows: pl.DataFrame, end: str = "") -> tuple[Ints, Floats, Floats]:
    """Each row's sequence and its lower and higher position."""
    first, second = rows[f"start{end}"].to_numpy(), rows[f"end{end}"].to_numpy()
    if (first > second).any():
        first, second = np.minimum(first, second), np.maximum(first, second)
    return rows[SEQ + end].to_numpy(), first, second


def midpoints(rows: pl.DataFrame) -> tuple[Ints, Floats, Floats]:
    seq, start, end = intervals(rows)
    middle = (start + end) / 2
    return seq, middle, middle
