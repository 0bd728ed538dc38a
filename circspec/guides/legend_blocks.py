"""The blocks of a legend: colour bars, swatches, size keys and the ring key."""

from collections.abc import Iterable

import numpy as np
from msgspec import Struct, field

from circspec.common.arrays import Floats
from circspec.common.records import replace
from circspec.ir import MIDDLE, NO_COLOR, START, Batch, Glyphs, Paths, Style, Texts
from circspec.lower.text import UnplacedText, flat
from circspec.style.colors import faded
from circspec.style.dashes import dash_lengths
from circspec.style.legend.keys import ColorBar, LegendEntry, LegendKey, RingKey, Swatches, literal
from circspec.style.metrics import marked_width, text_width, wrap
from circspec.style.theme import HAIRLINE, Theme

MAX_ENTRIES = 40  # in one block
_WRAP = 17.0  # font sizes
_MANY_RINGS = 8  # more take one line each
_NARROWEST = 8.0  # font sizes
_DASHED = 2.2  # font sizes: the length of a sample that shows dashes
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

    def entry(self, entry: LegendEntry, x: float, column: float, swatch: bool = True, one_line: bool = False) -> None:
        """Adds a sample in the `column` that starts at `x`, and its words. `one_line` is for the detail too."""
        palette, small = self.theme.palette, min(self.size, self.theme.small_font)
        padding = max((entry.size or 0) - self.size, 0) / 2 + 0.08 * self.size
        self.height += padding
        y = self.height + 0.62 * self.size
        if len(entry.colors) > 1 or (entry.colors and entry.mark == "box"):
            self.strip(entry.colors, x, column, y - self.size / 2, y + self.size / 2)
        elif swatch:
            self._swatch(replace(entry, color=entry.colors[0]) if entry.colors else entry, x + column / 2, y)
        x += column + 0.5 * self.size
        label = literal(entry.label) if entry.from_data else entry.label
        if label or not entry.detail:
            self.lines(label, x, palette.ink)
        after = marked_width(label) + 0.5
        in_line = entry.detail.replace("\n", ", ")
        if in_line and one_line and after + text_width(in_line) * 0.85 <= self.longest_line:
            self.text(in_line, x + after * self.size, y + 0.36 * (self.size - small), palette.muted, size=small)
        elif entry.detail:
            self.lines("\n".join(map(literal, entry.detail.split("\n"))), x, palette.muted, size=small)
        self.height += padding

    def strip(self, colors: tuple[int, ...], left: float, length: float, top: float, bottom: float) -> Floats:
        """Adds equal steps of colour, and returns their edges."""
        edges, fills = left + np.linspace(0, length, len(colors) + 1), np.array(colors, np.uint32)
        # Each opaque step extends under the next, so that no seam shows.
        overlap = np.where(fills & 0xFF == 0xFF, 0.5, 0)
        self.boxes(edges[:-1], np.minimum(edges[1:] + overlap, edges[-1]), top, bottom, Style(fills))
        return edges

    def _swatch(self, entry: LegendEntry, x: float, y: float) -> None:
        palette, half = self.theme.palette, self.size / 2
        color = int(
            faded(
                palette.outline if entry.color is None else entry.color, 1 if entry.opacity is None else entry.opacity
            )
        )
        dashes = dash_lengths(entry.dash or "solid", 1)
        outline = entry.stroke or (palette.ink if dashes else NO_COLOR)
        style = Style(color, outline, entry.stroke_width or HAIRLINE, dashes)
        if entry.mark == "line":
            width = min(entry.stroke_width or 0.2 * self.size, self.size)
            half *= 1 if entry.dash is None else _DASHED
            line = np.array([[x - half, y, x + half, y]])
            self.batches.append(Paths("ML", line, Style(NO_COLOR, color, width, dashes)))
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


def _moved(batch: Texts | Paths | Glyphs, dx: float, dy: float) -> Batch:
    if not isinstance(batch, Paths):
        return replace(batch, x=batch.x + dx, y=batch.y + dy)
    return replace(batch, numbers=batch.numbers + np.resize([dx, dy], batch.numbers.shape[1]))


def _swatches(block: Block, key: Swatches) -> None:
    column = max(_sample_width(key.entries, block.heading.size), *(entry.size or 0 for entry in key.entries))
    shown = key.entries if len(key.entries) <= MAX_ENTRIES else key.entries[: MAX_ENTRIES - 1]
    for entry in shown:
        block.row().entry(entry, 0, column)
    if len(shown) < len(key.entries):
        block.row().lines(f"and {len(key.entries) - len(shown):,} more", 0, block.heading.theme.palette.muted)


def _sample_width(entries: Iterable[LegendEntry], size: float) -> float:
    """A sample of several colours is wider than a square."""
    most = max(len(entry.colors) if entry.dash is None else 4 for entry in entries)
    return size * (1 if most < 2 else 1.5 if most < 4 else 2.2)


def _rings(block: Block, key: RingKey) -> None:
    size, theme = block.heading.size, block.heading.theme
    # Letters are bold, as on the circle. The ranks of `theme: circos` are not on the circle, and are fainter.
    is_lettered = any(row.letter and row.letter[0].isalpha() for row in key.rows)
    letters = max(text_width(row.letter or "", is_lettered) for row in key.rows)
    room = max(letters, 0.9) * size if is_lettered else 0.9 * size * bool(letters)
    column, before = _sample_width((row.entry for row in key.rows), size), None
    one_line = len(key.rows) > _MANY_RINGS and theme.conventions.fitted_legend
    for letter, entry in key.rows:
        row = block.row()
        if letter and letter != before:
            color = theme.palette.ink if is_lettered else theme.palette.muted
            row.text(letter, room / 2, 0.7 * size, color, bold=is_lettered, anchor=MIDDLE)
        has_sample = entry.color is not None or bool(entry.colors)
        row.entry(entry, room and room + 0.4 * size, column, has_sample, one_line)
        before = letter


def _color_bar(block: Piece, key: ColorBar) -> None:
    palette, small = block.theme.palette, min(block.size, block.theme.small_font)
    length = max(_BAR * block.size, 1.35 * small * sum(text_width(text) + 0.5 for _, text in key.ticks))
    left = max(0.0, *(text_width(text) * small / 2 - fraction * length for fraction, text in key.ticks))
    point = 0.8 * block.size
    left = max(left, point * key.open_ends[0])
    top = block.height + 0.2 * block.size
    bottom = top + 0.9 * block.size
    edges = block.strip(key.colors, left, length, top, bottom)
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
    if not isinstance(key, RingKey) and key.caption:
        block.heading.lines(key.caption, 0, theme.palette.muted, size=min(size, theme.small_font))
    if title:
        block.heading.height += 0.15 * size
    if isinstance(key, ColorBar):
        _color_bar(block.row(), key)
    elif isinstance(key, RingKey):
        _rings(block, key)
    else:
        _swatches(block, key)
    return block
