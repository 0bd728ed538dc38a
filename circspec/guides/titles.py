"""The title above the figure, and the text in its middle."""

import numpy as np

from circspec.ir import MIDDLE, Batch, Box, Style
from circspec.lower.context import Frame, Look
from circspec.lower.text import Words, flat
from circspec.spec.figure import FigureOptions
from circspec.style.metrics import LINE_HEIGHT, marked_width, wrap


def draw_titles(figure: FigureOptions, page: Box, middle: float, look: Look) -> tuple[list[Batch], Box]:
    """Centred on `middle` above the page, and the page that holds them too."""
    theme = look.palette.theme
    width = 2 * min(middle - page.left, page.right - middle) - 2 * look.font_size
    batches: list[Batch] = []
    y, widest = page.top, 0.0
    for text, factor, color, bold in ((figure.subtitle, 1.1, theme.muted, False), (figure.title, 1.6, theme.ink, True)):
        if text:
            size = factor * look.font_size
            words = Words.of(wrap(text, width / max(size, 1e-3), bold), size, Style(color), marked=True, bold=bold)
            y -= len(words) * size * LINE_HEIGHT
            batches.insert(0, flat(words, middle, y + (np.arange(len(words)) + 0.5) * size * LINE_HEIGHT, MIDDLE).texts)
            widest = max(widest, float(words.widths.max()))
    if not batches:
        return [], page
    return batches, page.union(Box(middle - widest / 2, y, middle + widest / 2, y).grown(0.8 * look.font_size))


def draw_center(text: str | None, caption: str | None, hole: float, frame: Frame) -> list[Batch]:
    """The largest type, up to a limit, at which the text and a quieter caption fit in the hole."""
    look, theme = frame.look, frame.look.palette.theme
    for size in np.linspace(1.6 * look.font_size, look.small_font, 10).tolist():
        width = 1.45 * hole / max(size, 1e-3)
        lines = [(line, size, theme.ink) for line in (wrap(text, width) if text else ())]
        small = max(0.65 * size, look.small_font)
        lines += [(line, small, theme.muted) for line in (wrap(caption, width / 0.65) if caption else ())]
        heights = np.array([own * LINE_HEIGHT for _, own, _ in lines])
        if np.hypot(max((marked_width(line) * own for line, own, _ in lines), default=0), heights.sum()) <= 1.9 * hole:
            break
    colors = np.array([color for *_, color in lines], np.uint32)
    words = Words.of((line for line, *_ in lines), heights / LINE_HEIGHT, Style(colors), marked=True)
    # Over a half circle, the middle is on the edge of the figure.
    y = np.cumsum(heights) - heights / 2 - heights.sum() / 2
    if frame.axis.span <= 180:
        y -= np.cos(np.radians(frame.axis.start_angle + frame.axis.turn * frame.axis.span / 2)) * heights.sum() / 2
    return [flat(words, 0.0, y, MIDDLE).admitted(frame.placer, force=True).texts]
