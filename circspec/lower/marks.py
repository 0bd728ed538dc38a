"""Rows as marks on the circle: their angles and their styles, as arrays."""

from typing import Any

import numpy as np
import polars as pl

from circspec.common.arrays import Bools, Floats, Ints
from circspec.common.records import replace
from circspec.data.ledger import SERIES, RowCounts
from circspec.ir import NO_COLOR, Columns, Dashes, Details, Rgba, Style
from circspec.layout.axis import Axis
from circspec.layout.ring import Ring
from circspec.lower.context import MIN_WIDTH, DrawContext, degrees
from circspec.style.colors import faded
from circspec.style.dashes import dashes_of
from circspec.style.properties import STYLE, varies

_SEAM = 0.3  # px


class Marks(Columns, frozen=True):
    """What is drawn for some rows. A row that an axis break cuts has several marks, and merged rows have one."""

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

    @property
    def counts(self) -> RowCounts:
        """The number of marks that were merged into these."""
        return RowCounts(merged=0 if self.copies is None else int(self.copies.sum()) - len(self))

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
    def origin_offset(self) -> Floats:
        """The offset from a mark's positions to its row's: the circumference past the origin, and else 0."""
        selection = self.axis.selection
        lengths = selection.assembly.lengths[selection.seq[self.stretch]]
        return np.where(self.start < np.minimum(self.column("start"), self.column("end")), lengths, 0)

    def slots(self, width: Floats | float, count: int, slot: Ints | None = None) -> "Marks":
        """Narrows the marks to one of `count` slots in a fraction of their width. By default, that of their series."""
        step = (self.at_end - self.at_start) * width / count
        own = 0 if count == 1 else self.series if slot is None else slot
        first = self.middle + step * (own - count / 2)
        return replace(self, at_start=first, at_end=first + step)

    def column(self, name: str) -> Any:
        return self.rows[name].to_numpy()[self.row]

    def extent(self, radius: Floats | float, least: Floats | float = MIN_WIDTH) -> tuple[Floats, Floats]:
        """Returns each mark's clockwise angles: at least `least` px apart at `radius`, and in its cell if possible."""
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
        """Returns a style property: one value if it is equal in all rows, and else an array."""
        column = self.rows[STYLE + name]
        if column.null_count() == len(column):
            return None if len(column) or column.dtype == pl.String else column.to_numpy()
        if column.dtype != pl.String and not varies(column):
            return column[0]
        return column.to_numpy()[self.row]

    def radial(self, name: str, radius: Floats | float, thickness: float, default: Floats | float) -> Floats:
        """Returns a radial property in px, given the ideogram's radius and thickness."""
        column = self.rows[STYLE + name]
        if column.null_count() == len(column):
            return np.broadcast_to(default, len(self)).astype(float)
        fractions, offsets = column.struct["fraction"], column.struct["px"] - column.struct["inner"] * thickness
        px = fractions.to_numpy()[self.row] * radius + offsets.to_numpy()[self.row]
        return np.where(np.isnan(px), default, np.maximum(px, 0))

    def edges(self, ring: Ring, context: DrawContext) -> tuple[Floats, Floats]:
        """Returns each mark's own `r0` and `r1`, or else the ring's."""
        return (
            self.radial("r0", context.radius, context.thickness, ring.r0),
            self.radial("r1", context.radius, context.thickness, ring.r1),
        )

    def paint(self, name: str) -> int | Rgba:
        color = faded(self.style(name), self.style("opacity"))
        if self.copies is not None and np.any((alpha := color & 0xFF) % 0xFF):
            color = faded(color | np.uint32(0xFF), 1 - (1 - alpha / 255) ** self.copies)
        return color if color.ndim else int(color)

    @property
    def details(self) -> Details:
        return Details(self.rows, self.row, self.copies)

    def _with_details(self, style: Style) -> Style:
        return replace(style, tooltip=self.style("tooltip"), url=self.style("url"), details=self.details)

    def filled(self, seal: bool | Bools = False, seal_width: float | None = None) -> Style:
        """`seal` strokes opaque marks with their own colour, so that no seam shows between two that touch."""
        fill, stroke, width = self.paint("color"), self.paint("stroke"), self.style("stroke_width")
        if np.any(seal) and np.all(stroke == NO_COLOR) and np.all(fill & 0xFF == 0xFF):
            stroke = fill if np.all(seal) else np.where(seal, fill, NO_COLOR).astype(np.uint32)
            width = seal_width or _SEAM
            return self._with_details(Style(fill, stroke, width))
        return self._with_details(Style(fill, stroke, width, self.dashes()))

    def stroked(self, color: str = "color") -> Style:
        return self._with_details(Style(NO_COLOR, self.paint(color), self.style("stroke_width"), self.dashes()))

    def dashes(self) -> Dashes:
        return dashes_of(self.style("dash"), self.style("stroke_width")) if STYLE + "dash" in self.rows.columns else ()

    def text_style(self) -> Style:
        return self._with_details(Style(self.paint("color")))
