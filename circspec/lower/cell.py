"""What a Python function gets for each cell: its rows, its extent, and methods that draw in its coordinates."""

from collections.abc import Iterable

import numpy as np
import polars as pl
from msgspec import Struct, field
from numpy.typing import ArrayLike

from circspec.common.arrays import Floats
from circspec.common.records import replace
from circspec.diagnostics import BadValueError, Log
from circspec.ir import NO_COLOR, Batch, Glyphs, Rgba, Style, Wedges, to_xy
from circspec.layout.ring import Ring
from circspec.lower.context import DrawContext
from circspec.lower.geometry import outlines, polylines
from circspec.lower.layer import Layer
from circspec.lower.marks import Marks
from circspec.lower.text import UnplacedText, around
from circspec.spec.option_types import Facing
from circspec.style.colors import faded
from circspec.style.properties import SHARED_PROPERTIES

CellColor = str | Iterable[str] | None


class CellOutput(Struct):
    """What a function has drawn in the cells of one track, and the messages about it."""

    batches: list[Batch] = field(default_factory=list)
    log: Log = field(default_factory=Log)


class Cell:
    """One sector of one track. Positions and values may be numbers or arrays; marks with a missing one are skipped.

    `color` is one colour or a list, and is the track's colour by default. Sizes are px.
    """

    def __init__(
        self, layer: Layer, marks: Marks, sector: int, ring: Ring, context: DrawContext, output: CellOutput
    ) -> None:
        axis, span = context.axis, ring.range_of(sector)
        self._layer, self._ring, self._context = layer, ring, context
        self._batches, self._log = output.batches, output.log
        self._stretch = int(np.searchsorted(axis.selection.sector, sector))
        own = axis.selection.sectors[sector]
        if own.merged:
            raise layer.node.error(
                "conflict", "a function cannot draw on merged sectors", "leave them out with 'sectors'"
            )
        self.rows: pl.DataFrame = marks.rows[marks.row].select(pl.exclude("^_.*$"))
        """The track's rows on this sector."""
        self.sector: str = own.name
        self.index: int = sector
        self.start, self.end = float(own.stretches[0].start), float(own.stretches[0].end)
        self.min, self.max = span.low, span.high
        self.start_angle, self.end_angle = float(axis.at_start[self._stretch]), float(axis.at_end[self._stretch])
        self.r0, self.r1 = ring.r0 / context.radius, ring.r1 / context.radius

    def points(
        self, at: ArrayLike, value: ArrayLike, *, color: CellColor = None, size: ArrayLike = 3, shape: str = "circle"
    ) -> None:
        """Draws a glyph at each position and value."""
        angle, r, sizes = self._place(at, value, size)
        index = SHARED_PROPERTIES["shape"].parse(shape, self._context.theme)
        glyphs = Glyphs(*to_xy(angle, r), sizes, index, angle, Style(self._colors(color, len(r))))
        self._batches.append(glyphs.take(np.isfinite(angle + r + sizes)))

    def line(self, at: ArrayLike, value: ArrayLike, *, color: str | None = None, stroke_width: float = 1) -> None:
        """Draws a line through the points, with a gap where a value is missing."""
        angle, r = self._place(at, value)
        present = np.isfinite(angle + r)
        offsets = np.unique([0, *np.cumsum(present)[~present], present.sum()])
        style = Style(NO_COLOR, int(self._colors(color, 1)[0]), stroke_width)
        self._batches.append(polylines(angle[present], r[present], offsets, False, style))

    def polygon(self, at: ArrayLike, value: ArrayLike, *, color: str | None = None) -> None:
        """Draws a filled shape with these corners."""
        angle, r = self._place(at, value)
        if len(present := np.flatnonzero(np.isfinite(angle + r))):
            around_once = np.append(present, present[0])
            style = Style(int(self._colors(color, 1)[0]))
            self._batches.append(
                polylines(angle[around_once], r[around_once], np.array([0, len(around_once)]), True, style)
            )

    def segments(
        self,
        at: ArrayLike,
        value: ArrayLike,
        at2: ArrayLike,
        value2: ArrayLike,
        *,
        color: CellColor = None,
        stroke_width: float = 1,
    ) -> None:
        """Draws a line from each first point to its second point."""
        a0, r0, a1, r1 = np.broadcast_arrays(*self._place(at, value), *self._place(at2, value2))
        kept = np.isfinite(a0 + r0 + a1 + r1)
        style = Style(NO_COLOR, self._colors(color, len(a0))[kept], stroke_width)
        self._batches.append(outlines([(a0[kept], r0[kept]), (a1[kept], r1[kept])], style, closed=False))

    def rects(
        self, at: ArrayLike, value: ArrayLike, at2: ArrayLike, value2: ArrayLike, *, color: CellColor = None
    ) -> None:
        """Draws a rectangle between each pair of opposite corners."""
        a0, r0, a1, r1 = np.broadcast_arrays(*self._place(at, value), *self._place(at2, value2))
        (low, high), (inner, outer) = np.sort([a0, a1], axis=0), np.sort([r0, r1], axis=0)
        wedges = Wedges(low, high, inner, outer, Style(self._colors(color, len(a0))))
        self._batches.append(wedges.take(np.isfinite(a0 + r0 + a1 + r1)))

    def text(
        self,
        at: ArrayLike,
        value: ArrayLike,
        label: str | Iterable[object],
        *,
        color: CellColor = None,
        font_size: float | None = None,
        facing: Facing = "tangential",
    ) -> None:
        """Draws each label upright and centred on its point."""
        labels = np.array([label] if isinstance(label, str) else [str(each) for each in label], object)
        angle, r, labels = np.broadcast_arrays(*self._place(at, value), labels)
        theme, kept = self._context.theme, np.isfinite(angle + r)
        words = UnplacedText.of(labels, font_size or theme.label_font, Style(theme.palette.ink))
        words = words if color is None else replace(words, style=Style(self._colors(color, len(r))))
        placed_text = around(words.take(kept), angle[kept], r[kept], facing, 0)
        self._batches.append(placed_text.admitted(self._context.placer, force=True).texts)

    def _place(self, at: ArrayLike, value: ArrayLike, *more: ArrayLike) -> list[Floats]:
        positions, values, *rest = np.broadcast_arrays(
            *(np.atleast_1d(np.asarray(each, float)) for each in (at, value, *more))
        )
        angle = self._context.axis.angle(np.full(len(positions), self._stretch), positions)
        self._warn_if_outside(angle, values)
        return [angle, self._ring.radius(values, np.full(len(values), self.index)), *rest]

    def _warn_if_outside(self, angles: Floats, values: Floats) -> None:
        log, place, axis = self._log, self._layer.node.place, self._context.axis
        if ((angles < axis.cell_start[self.index] - 1e-6) | (angles > axis.cell_end[self.index] + 1e-6)).any():
            hint = "keep positions between the cell's 'start' and 'end'"
            log.warn("outside_cell", f"the function draws past an end of {self.sector}", place, hint)
        fractions = self._ring.range_of(self.index).fraction(values)
        if self._ring.scale.clamp and ((fractions < -1e-9) | (fractions > 1 + 1e-9)).any():
            hint = "widen 'min' and 'max', or set 'overflow: true'"
            log.note("clamped", "values that the function draws are clamped to the track's range", place, hint)

    def _colors(self, color: CellColor, count: int) -> Rgba:
        theme, options = self._context.theme, self._layer.options
        texts = [] if color is None else [color] if isinstance(color, str) else list(color)
        parsed = {text: theme.color_names.parse(text) for text in set(texts)}
        packed = (
            [parsed[text] for text in texts] if color is not None else [self._layer.style.color or theme.palette.ink]
        )
        if len(packed) not in (1, count):
            raise BadValueError(f"there are {len(packed)} colours for {count} marks")
        opacity = options.opacity if isinstance(options.opacity, int | float) else 1
        return np.broadcast_to(faded(np.array(packed, np.uint32), opacity), count)
