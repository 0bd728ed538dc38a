"""The legend: colour bars, swatches, size keys and the ring key, in blocks beside the circle."""

import numpy as np
from msgspec import Struct, field

from circspec.common.arrays import Floats
from circspec.common.records import replace
from circspec.ir import MIDDLE, NO_COLOR, START, Batch, Box, Glyphs, Paths, Style, Texts
from circspec.lower.text import UnplacedText, flat
from circspec.spec.figure import LegendOptions
from circspec.spec.option_types import pixels
from circspec.style.colors import faded
from circspec.style.legend_keys import ColorBar, LegendEntry, LegendKey, RingKey, Swatches
from circspec.style.metrics import text_width, wrap
from circspec.style.theme import HAIRLINE, Theme

MAX_ENTRIES = 40  # in one block
_WRAP = 17.0  # font sizes
_BAR = 9.5  # font sizes


class _Block(Struct):
    """One block of the legend, which is drawn downward from its own top left corner."""

    theme: Theme
    size: float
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
        for line in wrap(marked, _WRAP, bold):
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


def _literal(text: str) -> str:
    return (text if len(text) <= 200 else text[:199] + "…").replace("*", "\\*")


def _moved(batch: Texts | Paths | Glyphs, dx: float, dy: float) -> Batch:
    if not isinstance(batch, Paths):
        return replace(batch, x=batch.x + dx, y=batch.y + dy)
    return replace(batch, numbers=batch.numbers + np.resize([dx, dy], batch.numbers.shape[1]))


def _swatches(block: _Block, key: Swatches) -> None:
    column = max(block.size, *(entry.size or 0 for entry in key.entries))
    shown = key.entries if len(key.entries) <= MAX_ENTRIES else key.entries[: MAX_ENTRIES - 1]
    for entry in shown:
        block.entry(entry, 0, column)
    if len(shown) < len(key.entries):
        block.lines(f"and {len(key.entries) - len(shown):,} more", 0, block.theme.palette.muted)


def _rings(block: _Block, key: RingKey) -> None:
    for rank, entry in key.entries:
        block.text(
            str(rank + 1),
            0.45 * block.size,
            block.height + 0.7 * block.size,
            block.theme.palette.muted,
            anchor=MIDDLE,
        )
        block.entry(entry, 1.3 * block.size, block.size, swatch=entry.color is not None)


def _color_bar(block: _Block, key: ColorBar) -> None:
    palette, small = block.theme.palette, min(block.size, block.theme.small_font)
    length = max(_BAR * block.size, 1.35 * small * sum(text_width(text) + 0.5 for _, text in key.ticks))
    left = max(0.0, *(text_width(text) * small / 2 - fraction * length for fraction, text in key.ticks))
    top = block.height + 0.2 * block.size
    bottom = top + 0.9 * block.size
    edges = left + np.linspace(0, length, len(key.colors) + 1)
    colors = np.array(key.colors, np.uint32)
    # Each opaque step extends under the next, so that no seam shows.
    overlap = np.where(colors & 0xFF == 0xFF, 0.5, 0)
    block.boxes(edges[:-1], np.minimum(edges[1:] + overlap, edges[-1]), top, bottom, Style(colors))
    block.boxes(edges[:1], edges[-1:], top, bottom, Style(NO_COLOR, palette.outline, HAIRLINE))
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


def _block(key: LegendKey, theme: Theme, size: float) -> _Block:
    block = _Block(theme, size)
    title = key.title or ("Rings, from the outside" if isinstance(key, RingKey) else None)
    if title:
        block.lines(title, 0, theme.palette.ink, bold=True)
        block.height += 0.15 * size
    if isinstance(key, ColorBar):
        _color_bar(block, key)
    elif isinstance(key, RingKey):
        _rings(block, key)
    else:
        _swatches(block, key)
    return block


def _gathered(keys: list[LegendKey]) -> list[LegendKey]:
    """Returns each key once, with all untitled swatches in one block."""
    loose = dict.fromkeys(entry for key in keys if isinstance(key, Swatches) and not key.title for entry in key.entries)
    titled = [key for key in dict.fromkeys(keys) if key.title or not isinstance(key, Swatches)]
    return [key for key in (*titled, Swatches(None, tuple(loose))) if not isinstance(key, Swatches) or key.entries]


def draw_legend(keys: list[LegendKey], options: LegendOptions, around: Box, theme: Theme) -> tuple[list[Batch], Box]:
    """Draws the legend beside the box `around`. Also returns the box that holds both."""
    size = theme.label_font if options.font_size is None else pixels(options.font_size)
    blocks = [_block(key, theme, size) for key in _gathered(keys)]
    if not blocks:
        return [], around
    if options.title:
        blocks.insert(0, _Block(theme, 1.15 * size))
        blocks[0].lines(options.title, 0, theme.palette.ink, bold=True)
    beside = options.position in ("right", "left")
    places, width, height = _flow(blocks, beside, (around.height if beside else around.width) - 2 * size, 1.5 * size)
    left = {"right": around.right + size, "left": around.left - size - width}.get(
        options.position, around.left + (around.width - width) / 2
    )
    top = {"bottom": around.bottom + size, "top": around.top - size - height}.get(
        options.position, around.top + (around.height - height) / 2
    )
    batches = [batch for block, (x, y) in zip(blocks, places, strict=True) for batch in block.moved(left + x, top + y)]
    return batches, around.union(Box(left, top, left + width, top + height).grown(size))


def _flow(
    blocks: list[_Block], downward: bool, limit: float, space: float
) -> tuple[list[tuple[float, float]], float, float]:
    """Arranges blocks in columns or rows that wrap at `limit`. Returns their places and the total width and height."""
    places, along, across, thickest, longest = [], 0.0, 0.0, 0.0, 0.0
    for block in blocks:
        length, thickness = (block.height, block.width) if downward else (block.width, block.height)
        if along and along + length > limit:
            along, across, thickest = 0.0, across + thickest + space, 0.0
        places.append((across, along) if downward else (along, across))
        longest, thickest = max(longest, along + length), max(thickest, thickness)
        along += length + space * (1 if downward else 1.5)
    return (places, across + thickest, longest) if downward else (places, longest, across + thickest)
