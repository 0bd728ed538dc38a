"""What everything on one circle is drawn with."""

from dataclasses import dataclass

import numpy as np

from circspec.arrays import Floats
from circspec.layout.axis import Axis
from circspec.layout.collisions import Placer
from circspec.style.palette import Palette

HAIRLINE = 0.4  # px
MIN_WIDTH = 0.8  # px: the narrowest that a mark is drawn, so that one base of a genome shows
_FIVE_POINTS = 5 * 96 / 72


@dataclass(frozen=True)
class Look:
    palette: Palette
    font_size: float

    @property
    def small_font(self) -> float:
        """For ticks and axes."""
        return max(0.7 * self.font_size, min(self.font_size, _FIVE_POINTS))

    @property
    def label_font(self) -> float:
        """For labels from data, track names and the legend."""
        return max(0.85 * self.font_size, self.small_font)

    @property
    def unit(self) -> float:
        """Scales default strokes and glyphs with the type."""
        return self.font_size / 10


@dataclass(frozen=True)
class Frame:
    axis: Axis
    radius: float
    look: Look
    placer: Placer


def degrees(px: Floats | float, radius: Floats | float) -> Floats:
    return np.degrees(px / np.maximum(radius, 1e-3))


def arc_px(angle: Floats | float, radius: Floats | float) -> Floats:
    return np.radians(angle) * radius
