"""The blocks of a legend: colour bars, swatches, size keys and the ring key."""

import numpy as np
from msgspec import Struct, field

from circspec.common.arrays import Floats
from circspec.common.records import replace
from circspec.ir import MIDDLE, NO_COLOR, START, Batch, Glyphs, Paths, Style, Texts
from circspec.lower.text import UnplacedText, flat
from circspec.style.colors import faded
from circspec.style.legend_keys import ColorBar, LegendEntry, LegendKey, RingKey, Swatches
from circspec.style.metrics import text_width, wrap
from circspec.style.theme import HAIRLINE, Theme

MAX_ENTRIES = 40  # in one block
_WRAP = 17.0  # font sizes
_NARROWEST = 8.0  # font sizes
_BAR = 9.5  # font sizes


class Piece(Struct):
    """A part of a block that is never split. It is drawn downward from its own top left corner."""

    theme: Theme
    size: float
    longest_line: float = _WRAP  # in font sizes
    width: float = 0.0
    height: float = 0.0
    batches: list[Texts | Paths | Glyphs] = field(default_factory=list)

    def text(
        self,
        text: str,
        x: float,
        y: float,
        color: int,
        *,
        marked: bool = False,
        bold: bool = False,
        anchor: int = START,
        size: float | None = None,
    ) -> None:
        words = UnplacedText.of([text], size or self.size, Style(color), marked, bold)
        self.batches.append(flat(words, x, y, anchor).texts)
        self.width = max(self.width, x + float(words.widths[0]) * (1 - anchor / 2))

    def lines(self, marked: str, x: float, color: int, bold: bool = False, size: float | None = None) -> None:
        for line in wrap(marked, self.longest_line, bold):
            self.text(line, x, self.height + 0.62 * self.size, color, marked=True, bold=bold, size=size)
            self.height += 1.24 * self.size

    def boxes(self, left: Floats, right: Floats, top: float, bottom: float, style: Style) -> None:
        corners = np.broadcast_arrays(left, top, right, top, right, bottom, left, bottom)
        self.batches.append(Paths("MLLLZ", np.column_stack(corners), style))
        self.width = max(self.width, float(right.max()))

    def entry(self, entry: LegendEntry, x: float, column: float, swatch: bool = True) -> None:
        palette = self.theme.palette
        padding = max((entry.size or 0) - self.size, 0) / 2 + 0.08 * self.size
        self.height += padding
        if swatch:
            self._swatch(entry, x + column / 2, self.height + 0.62 * self.size)
        x += column + 0.5 * self.size
        if entry.label or not entry.detail:
            self.lines(_literal(entry.label) if entry.from_data else entry.label, x, palette.ink)
        if entry.detail:
            self.lines(_literal(entry.detail), x, palette.muted, size=min(self.size, self.theme.small_font))
        self.height += padding

    def _swatch(self, entry: LegendEntry, x: float, y: float) -> None:
        palette, half = self.theme.palette, self.size / 2
        color = int(
            faded(
                palette.outline if entry.color is None else entry.color, 1 if entry.opacity is None else entry.opacity
            )
        )
        style = Style(color, entry.stroke or NO_COLOR, entry.stroke_width or HAIRLINE)
        if entry.mark == "line":
            width = min(entry.stroke_width or 0.2 * self.size, self.size)
            self.batches.append(Paths("ML", np.array([[x - half, y, x + half, y]]), Style(NO_COLOR, color, width)))
        elif entry.mark == "glyph":
            size = entry.size if entry.size is not None else 0.7 * self.size
            self.batches.append(Glyphs(np.array([x]), np.array([y]), size, entry.shape or 0, 0.0, style))
        else:
            self.boxes(np.array([x - half]), np.array([x + half]), y - half, y + half, style)

    def moved(self, dx: float, dy: float) -> list[Batch]:
        return [_moved(batch, dx, dy) for batch in self.batches]


class Block(Struct, frozen=True):
    """One key of the legend: a heading, and rows that can be set in several columns."""

    heading: Piece
    rows: list[Piece]

    def row(self) -> Piece:
        """Adds an empty row, and returns it."""
        self.rows.append(Piece(self.heading.theme, self.heading.size, self.heading.longest_line))
        return self.rows[-1]


def _literal(text: str) -> str:
    return (text if len(text) <= 200 else text[:199] + "…").replace("*", "\\*")


def _moved(batch: Texts | Paths | Glyphs, dx: float, dy: float) -> Batch:
    if not isinstance(batch, Paths):
        return replace(batch, x=batch.x + dx, y=batch.y + dy)
    return replace(batch, numbers=batch.numbers + np.resize([dx, dy], batch.numbers.shape[1]))


def _swatches(block: Block, key: Swatches) -> None:
    column = max(block.heading.size, *(entry.size or 0 for entry in key.entries))
    shown = key.entries if len(key.entries) <= MAX_ENTRIES else key.entries[: MAX_ENTRIES - 1]
    for entry in shown:
        block.row().entry(entry, 0, column)
    if len(shown) < len(key.entries):
        block.row().lines(f"and {len(key.entries) - len(shown):,} more", 0, block.heading.theme.palette.muted)


def _rings(block: Block, key: RingKey) -> None:
    for rank, entry in key.entries:
        row = block.row()
        row.text(str(rank + 1), 0.45 * row.size, 0.7 * row.size, row.theme.palette.muted, anchor=MIDDLE)
        row.entry(entry, 1.3 * row.size, row.size, swatch=entry.color is not None)


def _color_bar(block: Piece, key: ColorBar) -> None:
    palette, small = block.theme.palette, min(block.size, block.theme.small_font)
    length = max(_BAR * block.size, 1.35 * small * sum(text_width(text) + 0.5 for _, text in key.ticks))
    left = max(0.0, *(text_width(text) * small / 2 - fraction * length for fraction, text in key.ticks))
    point = 0.8 * block.size
    left = max(left, point * key.open_ends[0])
    top = block.height + 0.2 * block.size
    bottom = top + 0.9 * block.size
    edges = left + np.linspace(0, length, len(key.colors) + 1)
    colors = np.array(key.colors, np.uint32)
    # Each opaque step extends under the next, so that no seam shows.
    overlap = np.where(colors & 0xFF == 0xFF, 0.5, 0)
    block.boxes(edges[:-1], np.minimum(edges[1:] + overlap, edges[-1]), top, bottom, Style(colors))
    block.boxes(edges[:1], edges[-1:], top, bottom, Style(NO_COLOR, palette.outline, HAIRLINE))
    for is_open, end, reach in zip(key.open_ends, (0, -1), (-point, point), strict=True):
        if is_open:
            corners = np.array([[edges[end], top, edges[end] + reach, (top + bottom) / 2, edges[end], bottom]])
            block.batches.append(Paths("MLLZ", corners, Style(key.colors[end], palette.outline, HAIRLINE)))
            block.width = max(block.width, edges[end] + reach)
    taken = -np.inf
    for fraction, text in key.ticks:
        x, half = left + fraction * length, (text_width(text) + 0.4) * small / 2
        block.batches.append(
            Paths("ML", np.array([[x, bottom, x, bottom + 2]]), Style(NO_COLOR, palette.muted, HAIRLINE))
        )
        if x - half >= taken:
            block.text(text, x, bottom + 3 + small * 0.55, palette.muted, anchor=MIDDLE, size=small)
            taken = x + half
    block.height = bottom + 3 + small * 1.1


def heading(title: str | None, theme: Theme, size: float, width: float) -> Piece:
    """Makes a title in bold. Its lines, and those of its block, are wrapped to suit a legend of this `width`."""
    piece = Piece(theme, size, float(np.clip(width / max(size, 1e-3) - 3, _NARROWEST, _WRAP)))
    if title:
        piece.lines(title, 0, theme.palette.ink, bold=True)
    return piece


def make_block(key: LegendKey, theme: Theme, size: float, width: float) -> Block:
    title = key.title or ("Rings, from the outside" if isinstance(key, RingKey) else None)
    block = Block(heading(title, theme, size, width), [])
    if title:
        block.heading.height += 0.15 * size
    if isinstance(key, ColorBar):
        _color_bar(block.row(), key)
    elif isinstance(key, RingKey):
        _rings(block, key)
    else:
        _swatches(block, key)
    return block
