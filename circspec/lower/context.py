"""What everything on one circle is drawn with."""

import numpy as np
from msgspec import Struct

from circspec.common.arrays import Floats, Ints
from circspec.layout.axis import Axis
from circspec.layout.collisions import Placer
from circspec.spec.option_types import pixels
from circspec.spec.style import RadialSum, Radius, radius_pixels
from circspec.style.sector_colors import Palette

HAIRLINE = 0.4  # px
MIN_WIDTH = 0.8  # px: the narrowest that a mark is drawn, so that one base of a genome shows
_FIVE_POINTS = 5 * 96 / 72


class Look(Struct, frozen=True):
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

    def stroke_width(self, stated: float | str | None, usual: float = HAIRLINE) -> float:
        return usual * self.unit if stated is None else pixels(stated)


class Frame(Struct, frozen=True):
    axis: Axis
    radius: float
    look: Look
    placer: Placer
    thickness: float = 0  # of the ideogram

    def lift(self, sectors: Ints) -> Floats:
        """The px by which these sectors lie further out than the circle."""
        return (self.axis.radii[sectors] - 1) * self.radius

    def at(self, measure: Radius, sectors: Ints) -> Floats:
        """A stated radius in px, on each of these sectors."""
        share = (
            measure.share if isinstance(measure, RadialSum) else radius_pixels(measure, 1) - radius_pixels(measure, 0)
        )
        px = measure.px if isinstance(measure, RadialSum) else radius_pixels(measure, 0)
        return np.maximum(share * self.radius * self.axis.radii[sectors] + px, 0)


def degrees(px: Floats | float, radius: Floats | float) -> Floats:
    return np.degrees(px / np.maximum(radius, 1e-3))


def arc_px(angle: Floats | float, radius: Floats | float) -> Floats:
    return np.radians(angle) * radius
