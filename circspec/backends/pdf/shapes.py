"""Writes a batch of shapes as content, one column at a time: each step of a path is a row of a table."""

import io
from collections.abc import Callable, Iterator

import numpy as np
import polars as pl
from msgspec import Struct

from circspec.backends.long_paths import within_limits
from circspec.backends.markup import LARGEST
from circspec.backends.pdf.inks import Inks, is_plain_and_opaque, is_visible
from circspec.backends.pdf.objects import UNITS_PER_PX
from circspec.backends.pdf.outlines import MOVE, Outlines, Shapes, dots, outlines_of
from circspec.common.arrays import Bools, Ints, counting
from circspec.common.records import replace
from circspec.ir import Columns, Glyphs, Polylines, Style, Wedges

_CHUNK = 50_000  # elements written at a time, to bound memory
# PDFium leaves out part of a path that passes through more than about four million pixels.
_LONGEST_PATH = 500_000  # pixels
_MOST_JOINED, _LONGEST_JOINED = 200, 10_000  # elements and pixels in one path; more are slower to paint
_OPERATORS = pl.Series([f"{verb}{paint}" for paint in ("", " f", " S", " B") for verb in "mlch"])


class Coats(Columns, frozen=True):
    """The times that a path is painted. An ink that is not used is 0."""

    element: Ints
    fill: Ints
    stroke: Ints
    width: Ints


class ShapeWriter(Struct, frozen=True):
    inks: Inks
    pixel: float  # the size in px of the smallest pixel that the page is expected to be painted with
    thinnest: float  # px; PDFium paints a thinner line this wide

    def content(self, batch: Shapes) -> Iterator[bytes]:
        are_dots = isinstance(batch, Glyphs) and _are_plain_circles(batch)
        yield b"q 1 J\n" if are_dots else b"q\n"
        for chunk in self._chunks(batch):
            if are_dots and isinstance(chunk, Glyphs):
                steps, style = dots(chunk), Style(stroke=chunk.style.fill, stroke_width=chunk.size)
            else:
                steps, style = outlines_of(chunk), chunk.style
            coats = _coats(_faded(style, self.thinnest, are_dots), len(chunk), self.inks)
            if len(coats.element):
                yield self._painted(steps, coats, _turn_one_way(chunk), style)
        yield b"Q\n"

    def _chunks(self, batch: Shapes) -> Iterator[Shapes]:
        if isinstance(batch, Polylines):
            step = np.abs(np.diff(batch.r)).sum() / max(len(batch.r), 1) / self.pixel
            yield within_limits(batch, max(int(_LONGEST_PATH / (step + 1)), 16))
        elif len(batch) <= _CHUNK:
            yield batch
        else:
            yield from (batch.take(np.arange(at, min(at + _CHUNK, len(batch)))) for at in range(0, len(batch), _CHUNK))

    def _painted(self, steps: Outlines, coats: Coats, may_join_fills: bool, style: Style) -> bytes:
        sizes = np.bincount(steps.owner)
        if not np.array_equal(coats.element, np.arange(len(sizes))):
            firsts, sizes = (np.cumsum(sizes) - sizes)[coats.element], sizes[coats.element]
            steps = steps.take(np.repeat(firsts, sizes) + counting(sizes))
        firsts = np.cumsum(sizes) - sizes
        patterns, dashes = style.dash_patterns()
        dashes = dashes[coats.element % len(dashes)] + 1
        opens = self._opens_a_path(steps, coats, firsts, may_join_fills) | (np.diff(dashes, prepend=0) != 0)
        ends = np.append(opens[1:], True)
        operator = steps.verb.copy()
        operator[(firsts + sizes - 1)[ends]] += 4 * ((coats.fill != 0) + 2 * (coats.stroke != 0))[ends]
        settings = [
            (coats.fill, lambda ink: self.inks.setting(ink, stroking=False)),
            (coats.stroke, lambda ink: self.inks.setting(ink, stroking=True)),
            (coats.width, lambda width: f"{width} w"),
        ]
        if any(patterns):
            settings.append(
                (dashes, lambda at: f"[{' '.join(str(round(own * UNITS_PER_PX)) for own in patterns[at - 1])}]0 d")
            )
        columns = [_where_changed(values, coats, write, firsts, len(operator)) for values, write in settings]
        units = np.rint(steps.numbers.clip(-LARGEST, LARGEST) * UNITS_PER_PX).T
        columns += [pl.Series(own, nan_to_null=True).cast(pl.Int32) for own in units if not np.isnan(own).all()]
        columns.append(_OPERATORS[pl.Series(operator.astype(np.uint32))])
        return _spaced([column for column in columns if column is not None])

    def _opens_a_path(self, steps: Outlines, coats: Coats, firsts: Ints, may_join_fills: bool) -> Bools:
        """Opaque elements of one style share a path. That is quicker to read and to paint."""
        only_stroked = (coats.fill == 0) & is_plain_and_opaque(coats.stroke)
        only_filled = (coats.stroke == 0) & is_plain_and_opaque(coats.fill)
        joins = only_stroked | (only_filled & may_join_fills)
        if not joins.any():
            return ~joins
        lengths = np.nan_to_num(np.abs(np.diff(steps.numbers[:, 4:], axis=0, prepend=0)).sum(axis=1))
        lengths[steps.verb == MOVE] = 0
        stretch = np.cumsum(lengths)[firsts] / self.pixel // _LONGEST_JOINED
        for values in (coats.fill, coats.stroke, coats.width, stretch, np.arange(len(joins)) // _MOST_JOINED):
            joins &= np.diff(values, prepend=-1) == 0
        return ~joins


def _are_plain_circles(batch: Glyphs) -> bool:
    is_outlined = np.any((np.bitwise_and(batch.style.stroke, 0xFF) > 0) & np.greater(batch.style.stroke_width, 0))
    return not is_outlined and not np.any(batch.shape)


def _turn_one_way(batch: Shapes) -> bool:
    """Whether all the outlines run the same way round. If not, two that overlap in one path would leave a hole."""
    if isinstance(batch, Wedges):
        return bool(np.all(np.greater_equal(batch.r1, batch.r0)) and np.all(batch.a1 >= batch.a0))
    return isinstance(batch, Glyphs)


def _faded(style: Style, thinnest: float, are_dots: bool) -> Style:
    """Translucent lines add up to show a density, so one that is painted too wide must be fainter."""
    alpha, share = np.bitwise_and(style.stroke, 0xFF), np.divide(style.stroke_width, thinnest or 1e-9)
    is_thin = (share < 1) & (alpha < 0xFF)
    if style.gradient is not None or not np.any(is_thin):
        return style
    faded = np.where(is_thin, np.ceil(alpha * share.clip(0, 1) ** (2 if are_dots else 1)), alpha)
    return replace(style, stroke=(style.stroke - alpha + faded).astype(np.uint32))


def _coats(style: Style, count: int, inks: Inks) -> Coats:
    fill, stroke = (np.broadcast_to(colors, count).astype(np.int64) for colors in (style.fill, style.stroke))
    width = np.rint(np.broadcast_to(style.stroke_width, count).clip(0, LARGEST) * UNITS_PER_PX).astype(np.int64)
    if style.gradient is not None and is_visible(fill).any():
        fill = inks.with_gradients(fill, style.gradient)
    elif style.gradient is not None:
        stroke = inks.with_gradients(stroke, style.gradient)
    fill, stroke = fill * is_visible(fill), stroke * (is_visible(stroke) & (width > 0))
    coats = Coats(np.arange(count), fill, stroke, width * (stroke != 0))
    # In one coat, PDF would not let the fill show through the stroke.
    is_double = (fill != 0) & (stroke != 0) & ~(is_plain_and_opaque(stroke) & is_plain_and_opaque(fill))
    copies = ((fill != 0) | (stroke != 0)).astype(np.int64) + is_double
    coats = coats.take(np.repeat(coats.element, copies))
    is_second = counting(copies) == 1
    is_first = np.roll(is_second, -1)
    return replace(coats, fill=coats.fill * ~is_second, stroke=coats.stroke * ~is_first)


def _where_changed(
    values: Ints, coats: Coats, write: Callable[[int], str], firsts: Ints, steps: int
) -> pl.Series | None:
    """Returns a column with a setting at the first step of each coat that needs a new one."""
    # A gradient may leave a mask behind, which the next ink of either kind removes.
    is_new = (np.diff(values, prepend=0) != 0) | (np.diff((coats.fill | coats.stroke) >> 32, prepend=0) != 0)
    changed = np.flatnonzero(is_new & (values != 0))
    if not len(changed):
        return None
    distinct, index = np.unique(values[changed], return_inverse=True)
    cells = np.zeros(steps, np.uint32)
    cells[firsts[changed]] = index + 1
    return pl.Series([None, *map(write, distinct.tolist())], dtype=pl.String)[pl.Series(cells)]


def _spaced(columns: list[pl.Series]) -> bytes:
    """Writes a line for each row, with spaces between its cells."""
    frame = pl.DataFrame([own.alias(str(at)) for at, own in enumerate(columns)])
    frame.write_csv(buffer := io.BytesIO(), include_header=False, separator=" ", quote_style="never")
    return buffer.getvalue()
