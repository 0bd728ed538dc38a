"""The title above the figure, and the text in its middle."""

import numpy as np

from circspec.ir import MIDDLE, Batch, Box, Style
from circspec.layout.axis import Axis
from circspec.lower.context import DrawContext
from circspec.lower.text import UnplacedText, flat
from circspec.spec.figure import FigureOptions
from circspec.style.metrics import LINE_HEIGHT, marked_width, wrap
from circspec.style.theme import Theme


def draw_titles(figure: FigureOptions, page: Box, middle: float, theme: Theme) -> tuple[list[Batch], Box]:
    """Draws the titles above the page, centred on `middle`. Also returns the page, enlarged to hold them."""
    palette = theme.palette
    width = 2 * min(middle - page.left, page.right - middle) - 2 * theme.font_size
    batches: list[Batch] = []
    y, widest = page.top, 0.0
    for text, factor, color, bold in (
        (figure.subtitle, 1.1, palette.muted, False),
        (figure.title, 1.6, palette.ink, True),
    ):
        if text:
            size = factor * theme.font_size
            words = UnplacedText.of(
                wrap(text, width / max(size, 1e-3), bold), size, Style(color), marked=True, bold=bold
            )
            y -= len(words) * size * LINE_HEIGHT
            batches.insert(0, flat(words, middle, y + (np.arange(len(words)) + 0.5) * size * LINE_HEIGHT, MIDDLE).texts)
            widest = max(widest, float(words.widths.max()))
    if not batches:
        return [], page
    return batches, page.union(Box(middle - widest / 2, y, middle + widest / 2, y).grown(0.8 * theme.font_size))


def top_in_center(height: float, axis: Axis) -> float:
    """Returns the y at which a block in the middle starts. Over a half circle, the middle is on the figure's edge."""
    lift = float(np.cos(np.radians(axis.start_angle + axis.direction * axis.span / 2))) if axis.span <= 180 else 0
    return -(1 + lift) * height / 2


def draw_center(text: str | None, caption: str | None, hole: float, context: DrawContext) -> list[Batch]:
    """Draws the text and a smaller caption at the largest font size, up to a limit, that fits in the hole."""
    theme, palette = context.theme, context.theme.palette
    for size in np.linspace(1.6 * theme.font_size, theme.small_font, 10).tolist():
        width = 1.45 * hole / max(size, 1e-3)
        lines = [(line, size, palette.ink) for line in (wrap(text, width) if text else ())]
        small = max(0.65 * size, theme.small_font)
        lines += [(line, small, palette.muted) for line in (wrap(caption, width / 0.65) if caption else ())]
        heights = np.array([own * LINE_HEIGHT for _, own, _ in lines])
        if np.hypot(max((marked_width(line) * own for line, own, _ in lines), default=0), heights.sum()) <= 1.9 * hole:
            break
    colors = np.array([color for *_, color in lines], np.uint32)
    words = UnplacedText.of((line for line, *_ in lines), heights / LINE_HEIGHT, Style(colors), marked=True)
    y = np.cumsum(heights) - heights / 2 + top_in_center(float(heights.sum()), context.axis)
    return [flat(words, 0.0, y, MIDDLE).admitted(context.placer, force=True).texts]
